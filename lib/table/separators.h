/* Finding the tabs of a line many bytes at a time. Fields are too short for memchr to pay. */
#ifndef PT_TABLE_SEPARATORS_H
#define PT_TABLE_SEPARATORS_H

#include "base/str.h"

#ifdef __SSE2__
#include <immintrin.h>
#endif

enum { PT_STRETCH_BYTES = 64 };

/* A bit for each byte of a stretch, the first byte's lowest. */
typedef struct {
    uint64_t tabs, marks; /* The marks are spaces and double quotes. */
} pt_stretch;

static inline pt_stretch pt_stretch_plainly(pt_str text) {
    pt_stretch found = {0};
    for (size_t i = 0; i < PT_MIN(text.size, PT_STRETCH_BYTES); i++) {
        found.tabs |= (uint64_t)(text.data[i] == '\t') << i;
        found.marks |= (uint64_t)(text.data[i] == ' ' || text.data[i] == '"') << i;
    }
    return found;
}

/* The stretch of `line` that starts at `at`, which is inside it. The last is read backward from the
 * line's end, or from a copy, so that no byte beyond it is touched. */
static inline pt_stretch pt_stretch_at(pt_str line, size_t at) {
#ifdef __SSE2__
    char padded[PT_STRETCH_BYTES];
    if (line.size < sizeof padded)
        line =
            (pt_str){memcpy(memset(padded, 0, sizeof padded), line.data, line.size), sizeof padded};
    const size_t from = PT_MIN(at, line.size - PT_STRETCH_BYTES);
    pt_stretch found = {0};
    for (size_t i = 0; i < PT_STRETCH_BYTES; i += sizeof(__m128i)) {
        const __m128i bytes = _mm_loadu_si128((const void *)(line.data + from + i));
        const __m128i tabs = _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\t'));
        const __m128i marks = _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(' ')),
                                           _mm_cmpeq_epi8(bytes, _mm_set1_epi8('"')));
        found.tabs |= (uint64_t)_mm_movemask_epi8(tabs) << i;
        found.marks |= (uint64_t)_mm_movemask_epi8(marks) << i;
    }
    return (pt_stretch){found.tabs >> (at - from), found.marks >> (at - from)};
#else
    return pt_stretch_plainly(pt_str_after(line, at));
#endif
}

#endif
