/* Stable sorting by a number, and the order statistics built on it. */
#ifndef PT_BASE_SORT_H
#define PT_BASE_SORT_H

#include "base/bytes.h"
#include "base/diag.h"

typedef struct {
    uint64_t key;
    size_t index;
} pt_keyed;

/* A key that sorts as the finite `value` does. Sort by its complement for descending order. */
static inline uint64_t pt_sort_key(double value) {
    const uint64_t bits = pt_bits_of(value + 0.0); /* -0 becomes 0. */
    return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

/* Sort by ascending key, keeping the order of equals. `scratch` has room for `count` items. */
void pt_sort_with(pt_keyed *items, pt_keyed *scratch, size_t count);

/* As pt_sort_with, with scratch space of its own. */
bool pt_sort(pt_keyed *items, size_t count, pt_diag *diag);

/* The value at position `rank` (from 0) of the ascending order. Rearranges `values`. */
double pt_select(double *values, size_t count, size_t rank);

/* The upper median, or 0 of nothing. Rearranges `values`. */
static inline double pt_median(double *values, size_t count) {
    return count ? pt_select(values, count, count / 2) : 0;
}

/* A normal distribution's standard deviation, in median absolute deviations. */
#define PT_SIGMA_PER_MAD 1.4826

/* How many of the ascending `values` are below `bound`. */
size_t pt_count_below(const double *values, size_t count, double bound);

#endif
