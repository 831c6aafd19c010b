#include "base/sort.h"

#include "base/bisect.h"
#include "base/memory.h"

enum { INSERTION_MAX = 24, DIGIT_BITS_MAX = 11 };

static void insertion_sort(pt_keyed *items, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const pt_keyed item = items[i];
        size_t at = i;
        for (; at > 0 && items[at - 1].key > item.key; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

static int bit_length(uint64_t value) { return value ? 64 - __builtin_clzll(value) : 0; }

/* A radix sort from the top. Each level spreads the range of its keys over about one bucket per
 * item, so it recurses at most 64 / log2(INSERTION_MAX) deep. */
void pt_sort_with(pt_keyed *items, pt_keyed *scratch, size_t count) {
    if (count <= INSERTION_MAX) {
        insertion_sort(items, count);
        return;
    }
    uint64_t low = UINT64_MAX, high = 0;
    for (size_t i = 0; i < count; i++) {
        low = PT_MIN(low, items[i].key);
        high = PT_MAX(high, items[i].key);
    }
    if (low == high)
        return;
    const int bits = PT_MIN(bit_length(count), DIGIT_BITS_MAX);
    const int shift = PT_MAX(bit_length(high - low) - bits, 0);
    const size_t buckets = (size_t)((high - low) >> shift) + 1;
    size_t next[(1 << DIGIT_BITS_MAX) + 1];
    memset(next, 0, (buckets + 1) * sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[((items[i].key - low) >> shift) + 1]++;
    for (size_t b = 1; b < buckets; b++)
        next[b] += next[b - 1];
    for (size_t i = 0; i < count; i++)
        scratch[next[(items[i].key - low) >> shift]++] = items[i];
    memcpy(items, scratch, count * sizeof *items);
    for (size_t b = 0, start = 0; b < buckets; start = next[b++])
        if (next[b] - start > 1)
            pt_sort_with(items + start, scratch, next[b] - start);
}

bool pt_sort(pt_keyed *items, size_t count, pt_diag *diag) {
    pt_keyed *scratch = pt_alloc(count, sizeof *scratch, diag);
    if (!scratch)
        return false;
    pt_sort_with(items, scratch, count);
    free(scratch);
    return true;
}

/* Move the values below `pivot`, or those not above it, to the front, and count them. Each is
 * swapped whether it belongs there or not, since a branch on it could not be foreseen. */
static inline size_t gather_low(double *values, size_t count, double pivot, bool with_equals) {
    size_t low = 0;
    for (size_t i = 0; i < count; i++) {
        const double value = values[i];
        values[i] = values[low];
        values[low] = value;
        low += (bool)(with_equals ? !(value > pivot) : value < pivot);
    }
    return low;
}

/* Quickselect. */
double pt_select(double *values, size_t count, size_t rank) {
    for (size_t first = 0, end = count;;) {
        const double pivot = values[rank];
        const size_t equals = first + gather_low(values + first, end - first, pivot, false);
        if (rank < equals)
            end = equals;
        else if ((first = equals + gather_low(values + equals, end - equals, pivot, true)) > rank)
            return pivot;
    }
}

size_t pt_count_below(const double *values, size_t count, double bound) {
    return pt_bisect(values, count, sizeof *values, 0, bound);
}
