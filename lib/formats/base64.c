#include "formats/base64.h"

#if PT_X86
#include <immintrin.h>
#endif

enum { VECTOR_DIGITS = 32, VECTOR_BYTES = 24 };
enum { SPACE = 64, PAD = 65, BAD = 66 };

#define VALUE(c)                                                                                   \
    (uint8_t)((c) >= 'A' && (c) <= 'Z'                     ? (c) - 'A'                             \
              : (c) >= 'a' && (c) <= 'z'                   ? (c) - 'a' + 26                        \
              : (c) >= '0' && (c) <= '9'                   ? (c) - '0' + 52                        \
              : (c) == '+'                                 ? 62                                    \
              : (c) == '/'                                 ? 63                                    \
              : (c) == '='                                 ? PAD                                   \
              : (c) == ' ' || ((c) >= '\t' && (c) <= '\r') ? SPACE                                 \
                                                           : BAD)
#define VALUES_4(c) VALUE(c), VALUE((c) + 1), VALUE((c) + 2), VALUE((c) + 3)
#define VALUES_16(c) VALUES_4(c), VALUES_4((c) + 4), VALUES_4((c) + 8), VALUES_4((c) + 12)
#define VALUES_64(c) VALUES_16(c), VALUES_16((c) + 16), VALUES_16((c) + 32), VALUES_16((c) + 48)

static const uint8_t VALUES[256] = {VALUES_64(0), VALUES_64(64), VALUES_64(128), VALUES_64(192)};

static uint32_t value_at(pt_str text, size_t at) { return VALUES[(uint8_t)text.data[at]]; }

/* Decode groups of four digits from `at` for as long as there are any. Returns where they end. */
static size_t decode_groups(pt_str text, size_t at, char **out) {
    char *to = *out;
    for (; at + 4 <= text.size; at += 4) {
        const uint32_t a = value_at(text, at), b = value_at(text, at + 1);
        const uint32_t c = value_at(text, at + 2), d = value_at(text, at + 3);
        if ((a | b | c | d) >= SPACE)
            break;
        const uint32_t bits = a << 18 | b << 12 | c << 6 | d;
        *to++ = (char)(bits >> 16);
        *to++ = (char)(bits >> 8);
        *to++ = (char)bits;
    }
    *out = to;
    return at;
}

#if PT_X86
/* A character is looked up by each half of its byte. The high half gives a class, as a bit, and
 * what turns its digits into their values. The low half gives the classes in which it is no digit.
 */
enum { NO_DIGITS = 1, SIGNS = 2, NUMERALS = 4, FROM_A = 8, TO_Z = 16 };

PT_FOR_AVX2 static __m256i look_up(const int8_t *table, __m256i halves) {
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table)),
                               halves);
}

PT_FOR_AVX2 static bool values_of(__m256i digits, __m256i *values) {
    enum { N = NO_DIGITS, NS = N | SIGNS, PAST_Z = N | NUMERALS | TO_Z };
    static const int8_t CLASSES[16] = {N, N, SIGNS, NUMERALS, FROM_A, TO_Z, FROM_A, TO_Z,
                                       N, N, N,     N,        N,      N,    N,      N};
    static const int8_t NO_DIGIT_IN[16] = {NS | FROM_A,
                                           NS,
                                           NS,
                                           NS,
                                           NS,
                                           NS,
                                           NS,
                                           NS,
                                           NS,
                                           NS,
                                           NS | NUMERALS,
                                           PAST_Z,
                                           PAST_Z | SIGNS,
                                           PAST_Z | SIGNS,
                                           PAST_Z | SIGNS,
                                           PAST_Z};
    /* The slash shares its high half with the plus, and so is looked up one place earlier. */
    static const int8_t OFFSETS[16] = {0,    63 - '/', 62 - '+', 52 - '0',
                                       -'A', -'A',     26 - 'a', 26 - 'a'};
    const __m256i half = _mm256_set1_epi8(0xf), high = _mm256_srli_epi16(digits, 4) & half;
    const __m256i is_slash = _mm256_cmpeq_epi8(digits, _mm256_set1_epi8('/'));
    *values = _mm256_add_epi8(digits, look_up(OFFSETS, _mm256_add_epi8(high, is_slash)));
    return _mm256_testz_si256(look_up(CLASSES, high), look_up(NO_DIGIT_IN, digits & half));
}

/* As decode_groups, eight at a time. It writes up to four bytes beyond those that it decodes. */
PT_FOR_AVX2 static size_t decode_vectors(pt_str text, size_t at, char **out) {
    const __m256i byte_order = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, -1, -1, -1, -1));
    char *to = *out;
    for (; at + VECTOR_DIGITS <= text.size; at += VECTOR_DIGITS, to += VECTOR_BYTES) {
        __m256i values;
        if (!values_of(_mm256_loadu_si256((const __m256i *)(text.data + at)), &values))
            break;
        /* Neighbours join by multiplying and adding: 6 bits into 12, and 12 into 24. */
        const __m256i pairs = _mm256_maddubs_epi16(values, _mm256_set1_epi16(1 << 8 | 1 << 6));
        const __m256i groups = _mm256_shuffle_epi8(
            _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 1 << 12)), byte_order);
        _mm_storeu_si128((__m128i *)to, _mm256_castsi256_si128(groups));
        _mm_storeu_si128((__m128i *)(to + VECTOR_BYTES / 2), _mm256_extracti128_si256(groups, 1));
    }
    *out = to;
    return at;
}
#endif

static size_t decode_run(pt_str text, size_t at, pt_vector vector, char **out) {
#if PT_X86
    if (vector != PT_VECTOR_PLAIN)
        at = decode_vectors(text, at, out);
#endif
    (void)vector;
    return decode_groups(text, at, out);
}

bool pt_base64_decode(pt_str text, pt_vector limit, pt_buf *bytes) {
    const pt_vector vector = pt_vector_up_to(limit);
    char *const start = pt_buf_room(bytes, text.size / 4 * 3 + VECTOR_BYTES), *out = start;
    if (!start)
        return true;
    uint32_t bits = 0, bit_count = 0;
    bool padded = false;
    for (size_t at = 0; at < text.size; at++) {
        if (bit_count == 0 && !padded && (at = decode_run(text, at, vector, &out)) == text.size)
            break;
        const uint32_t value = value_at(text, at);
        padded |= value == PAD;
        if (value == BAD || (padded && value < SPACE))
            return false;
        if (value >= SPACE)
            continue;
        bits = bits << 6 | value;
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            *out++ = (char)(bits >> bit_count);
        }
    }
    bytes->size += (size_t)(out - start);
    return bit_count != 6;
}
