#include "scoring/drift.h"

#include "base/sort.h"

#include <math.h>

enum { ROUNDS = 5, IONS_MIN = 10 };

static const float STRONG_SHARE = 0.02F;
static const double PIVOT_MZ = 700;
/* The priors of no offset and no slope, in ions. */
static const double OFFSET_PRIOR = 3, SLOPE_PRIOR = 10;
static const double SCALE_MIN = 0.01;

/* The error, in tolerances, is offset + slope * lever. At a tolerance in ppm the lever is in
 * 1 / m/z, and otherwise in m/z: in daltons either is a line. */
typedef struct {
    double error, lever;
} point;

static double lever_of(pt_tolerance tolerance, double mz) {
    return tolerance.ppm > 0 ? PIVOT_MZ / PT_MAX(mz, PIVOT_MZ / 10) - 1 : mz / PIVOT_MZ - 1;
}

static size_t gather(pt_examples examples, point *points, pt_finder *finder) {
    size_t count = 0;
    for (const pt_example *example = examples.items; example != examples.items + examples.count;
         example++) {
        const pt_prediction *prediction = example->candidate.prediction;
        const pt_tolerance tolerance = example->spectrum->tolerance;
        pt_finder_set(finder, example->spectrum);
        for (const pt_ion *ion = prediction->ions; ion != prediction->ions + prediction->count;
             ion++) {
            const bool strong =
                ion->intensity > STRONG_SHARE && ion->charge == 1 && ion->loss == PT_LOSS_NONE;
            const pt_observed_peak *peak = strong ? pt_finder_tallest(finder, ion->mz) : NULL;
            if (peak)
                points[count++] =
                    (point){(peak->mz - ion->mz) / pt_tolerance_daltons(tolerance, ion->mz),
                            lever_of(tolerance, ion->mz)};
        }
    }
    return count;
}

/* Least squares, reweighted as for a Cauchy distribution of the median residual's scale. */
static pt_drift fit_line(const point *points, size_t count, pt_tolerance tolerance,
                         double *scratch) {
    for (size_t i = 0; i < count; i++)
        scratch[i] = points[i].error;
    double offset = pt_median(scratch, count), slope = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < count; i++)
            scratch[i] = fabs(points[i].error - offset - slope * points[i].lever);
        const double scale = 2 * pt_median(scratch, count) + SCALE_MIN;
        double w = OFFSET_PRIOR, wx = 0, wxx = SLOPE_PRIOR, wy = 0, wxy = 0;
        for (size_t i = 0; i < count; i++) {
            const double x = points[i].lever, y = points[i].error;
            const double residual = (y - offset - slope * x) / scale,
                         weight = 1 / (1 + residual * residual);
            w += weight;
            wx += weight * x;
            wxx += weight * x * x;
            wy += weight * y;
            wxy += weight * x * y;
        }
        slope = (w * wxy - wx * wy) / (w * wxx - wx * wx);
        offset = (wy - slope * wx) / w;
    }
    if (tolerance.ppm > 0)
        return (pt_drift){.ppm = tolerance.ppm * (offset - slope),
                          .daltons = 1e-6 * tolerance.ppm * slope * PIVOT_MZ};
    return (pt_drift){.ppm = 1e6 * tolerance.daltons * slope / PIVOT_MZ,
                      .daltons = tolerance.daltons * (offset - slope)};
}

bool pt_drift_fit(pt_examples examples, pt_drift *drift, pt_diag *diag) {
    pt_arena arena = {0};
    size_t most = 0;
    for (size_t i = 0; i < examples.count; i++)
        most +=
            PT_MIN(examples.items[i].candidate.prediction->count, (size_t)(1 / STRONG_SHARE) + 1);
    point *points = pt_arena_alloc(&arena, most, sizeof *points, diag);
    double *scratch = pt_arena_alloc(&arena, most, sizeof *scratch, diag);
    pt_finder *finder = pt_arena_alloc(&arena, 1, sizeof *finder, diag);
    const size_t count = pt_ok(diag) ? gather(examples, points, finder) : 0;
    *drift = (pt_drift){0};
    if (count >= IONS_MIN)
        *drift = fit_line(points, count, examples.items[0].spectrum->tolerance, scratch);
    pt_arena_free(&arena);
    return pt_ok(diag);
}

void pt_drift_remove(pt_drift drift, pt_observed *spectrum) {
    /* Bounded, so that peaks keep their order and stay positive. */
    drift.ppm = PT_CLAMP(drift.ppm, -1e5, 1e5);
    for (size_t i = 0; i < spectrum->count; i++) {
        const double mz = spectrum->peaks[i].mz;
        spectrum->peaks[i].mz = (float)PT_MAX(mz - pt_tolerance_daltons(drift, mz), mz / 2);
    }
}
