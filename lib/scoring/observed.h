/* A cleaned spectrum as the scorers see it. */
#ifndef PT_SCORING_OBSERVED_H
#define PT_SCORING_OBSERVED_H

#include "base/vector.h"
#include "spectra/peaks.h"

/* Past this many peaks only the tallest are scored. Cleaning leaves far fewer. */
enum { PT_OBSERVED_PEAKS_MAX = 2000 };

enum { PT_POINTS_PER_NAT = 8, PT_SURPRISE_MAX = 100 };

typedef struct {
    float mz;
    float intensity;  /* Stabilised: the fourth root of its ratio to the 90th percentile. */
    float density;    /* The chance per dalton that a noise peak of this rank lies just here. */
    uint16_t rank;    /* 0 for the tallest. */
    uint8_t charge;   /* 0 if unknown. */
    uint8_t surprise; /* In points: the log odds for a fragment that falls on it, whatever its
                         predicted height. */
} pt_observed_peak;

typedef struct {
    pt_observed_peak *peaks; /* In ascending m/z, then one more at infinity. */
    size_t count;
    double precursor_mz;
    pt_tolerance tolerance;
    pt_resolution resolution;
    float total_intensity; /* Of all peaks, without the fourth root. */
} pt_observed;

/* Clean `spectrum`, which must have peaks, and describe it. The peaks live in `arena`. */
bool pt_observe(pt_spectrum *spectrum, pt_tolerance tolerance, pt_observed *observed,
                pt_arena *arena, pt_diag *diag);

/* How far from a peak a fragment may fall in the first stage: the outskirts of the tolerance hold
 * mostly chance matches. */
static inline float pt_observed_reach(const pt_observed *spectrum, float mz) {
    return 0.75F *
           ((float)spectrum->tolerance.daltons + 1e-6F * (float)spectrum->tolerance.ppm * mz);
}

/* For a spectrum that is needed next. Unless it is inlined, GCC drops this as having no effect. */
PT_INLINE void pt_observed_prefetch(const pt_observed *spectrum) {
    for (size_t i = 0; i < spectrum->count; i += PT_CACHE_LINE / sizeof *spectrum->peaks)
        __builtin_prefetch(&spectrum->peaks[i]);
}

static inline double pt_observed_linear(const pt_observed_peak *peak) {
    const double square = (double)peak->intensity * peak->intensity;
    return square * square;
}

#endif
