/* Gathering measured mass shifts, which scatter, into peaks of one true mass each. */
#ifndef PT_SITES_SHIFT_PEAKS_H
#define PT_SITES_SHIFT_PEAKS_H

#include "base/memory.h"

#include <stdint.h>

/* Shifts this close need not be kept apart on their way here. */
#define PT_SHIFT_STEP_DALTONS 0.002

typedef struct {
    double daltons;
    size_t psms;   /* It may be 0, for a point that only asks for its peak. */
    uint32_t peak; /* Set by pt_find_shift_peaks. */
} pt_shift_point;

typedef struct {
    double daltons;           /* The mean of its core. */
    double tolerance_daltons; /* How far that may lie from the true mass. */
    size_t psms;
} pt_shift_peak;

typedef struct {
    pt_shift_peak *peaks; /* By falling height. */
    size_t count;
} pt_shift_peaks;

/* The scatter, which is the standard deviation of one measurement, is learned from the tallest
 * peak. The peaks live in `arena`. */
bool pt_find_shift_peaks(pt_shift_point *points, size_t count, pt_shift_peaks *found,
                         pt_arena *arena, pt_diag *diag);

#endif
