/* Bytes as whole numbers, the same on processors of either byte order. */
#ifndef PT_BASE_BYTES_H
#define PT_BASE_BYTES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Up to eight bytes as a whole number. */
static inline uint64_t pt_unsigned_of(const char *bytes, size_t size, bool big_endian) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value |= (uint64_t)(uint8_t)bytes[i] << 8 * (big_endian ? size - 1 - i : i);
    return value;
}

/* Write up to eight bytes of `value`, the lowest first, and return their end. */
static inline char *pt_put_little_endian(char *out, uint64_t value, size_t size) {
    for (size_t i = 0; i < size; i++)
        out[i] = (char)(value >> 8 * i);
    return out + size;
}

/* The first eight of `size` bytes, or all of fewer, with the first as the lowest. */
static inline uint64_t pt_word_of(const char *bytes, size_t size) {
    uint64_t word;
    if (size < sizeof word)
        return pt_unsigned_of(bytes, size, false);
    memcpy(&word, bytes, sizeof word);
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

/* The reverse, for all eight. It is one store, where pt_put_little_endian may stay a loop. */
static inline void pt_put_word(char *out, uint64_t word) {
    word = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
    memcpy(out, &word, sizeof word);
}

static inline uint64_t pt_bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Searching a word's eight bytes at once. These mark the first byte that fits with its top bit, and
 * may mark later ones that do not. `bound` and `byte` are ASCII. */
#define PT_EACH_BYTE UINT64_C(0x0101010101010101)

static inline uint64_t pt_bytes_not_ascii(uint64_t word) { return word & 0x80 * PT_EACH_BYTE; }

static inline uint64_t pt_bytes_below(uint64_t word, uint8_t bound) {
    return pt_bytes_not_ascii((word - bound * PT_EACH_BYTE) & ~word);
}

static inline uint64_t pt_bytes_equal(uint64_t word, uint8_t byte) {
    return pt_bytes_below(word ^ byte * PT_EACH_BYTE, 1);
}

/* How many bytes come before the first that has a bit set: 8 if none has. */
static inline size_t pt_bytes_before(uint64_t marks) {
    return marks ? (size_t)__builtin_ctzll(marks) / 8 : sizeof marks;
}

#endif
