#include "quantities/ms1_error.h"

enum { PSMS_MAX = 1500, REFINEMENTS = 2 };

/* The windows that are tried, from an Orbitrap's to an ion trap's, until one shows the ions. */
static const double WINDOWS_PPM[] = {20, 60, 200, 600};
/* Errors of peaks that lie in a window by chance have a spread of three quarters of it. */
static const double CHANCE_SPREAD_SHARE = 0.4;
/* The spread is that of peaks tall enough to be picked; faint ones err twice as much and more. */
static const double TOLERANCE_SPREADS = 4, TOLERANCE_MIN_PPM = 6;

typedef struct {
    pt_points by_time, by_mz;
    size_t tried;
} observations;

/* The error of the second isotope peak as well as the first, in the scan before each PSM. */
static bool observe_psm(const pt_located_psm *psm, const pt_ms1_error *error, observations *seen,
                        pt_diag *diag) {
    const double mz = pt_ion_mz(psm->ion, psm->psm->channel);
    const double expected_ppm = pt_ms1_error_ppm(error, mz, psm->rt_seconds);
    const pt_scan_range before = {
        pt_ms1_map_range(psm->map, psm->rt_seconds, psm->rt_seconds).first, 1};
    pt_signal signals[2];
    seen->tried += PT_COUNT(signals);
    for (size_t k = 0; k < PT_COUNT(signals); k++) {
        const double isotope_mz = mz + (double)k * PT_ISOTOPE_STEP / psm->ion->charge;
        if (!pt_ms1_map_trace(psm->map, before, isotope_mz * (1 + 1e-6 * expected_ppm),
                              1e-6 * error->tolerance_ppm * mz, &signals[k], NULL, diag))
            return pt_ok(diag);
    }
    for (size_t k = 0; k < PT_COUNT(signals); k++) {
        const double ppm = expected_ppm + 1e6 * signals[k].moment_mz / signals[k].intensity / mz;
        if (!pt_points_add(&seen->by_time, psm->rt_seconds, ppm, diag) ||
            !pt_points_add(&seen->by_mz, mz, ppm, diag))
            return false;
    }
    return true;
}

static bool observe(const pt_located_psms *psms, const pt_ms1_error *error, observations *seen,
                    pt_diag *diag) {
    const size_t count = PT_MIN(psms->count, PSMS_MAX);
    seen->by_time.count = seen->by_mz.count = seen->tried = 0;
    for (size_t i = 0; i < count && pt_ok(diag); i++) {
        const pt_located_psm *psm = &psms->items[i * psms->count / count];
        if (pt_can_be_traced(psm) && psm->ion->mz > 0)
            observe_psm(psm, error, seen, diag);
    }
    return pt_ok(diag);
}

/* Returns the spread that is left. */
static double fit(observations *seen, pt_ms1_error *error, pt_diag *diag) {
    pt_curve_fit(&seen->by_time, PT_CURVE_LEVEL, &error->by_time, diag);
    for (size_t i = 0; i < seen->by_mz.count; i++)
        seen->by_mz.items[i].y -= pt_curve_at(&error->by_time, seen->by_time.items[i].x);
    pt_curve_fit(&seen->by_mz, PT_CURVE_LEVEL, &error->by_mz, diag);
    return error->by_mz.spread;
}

bool pt_learn_ms1_error(const pt_located_psms *psms, pt_ms1_error *error, pt_diag *diag) {
    observations seen = {0};
    bool shown = false;
    for (size_t i = 0; i < PT_COUNT(WINDOWS_PPM) && !shown && pt_ok(diag); i++) {
        *error = (pt_ms1_error){.tolerance_ppm = WINDOWS_PPM[i]};
        shown = observe(psms, error, &seen, diag) && 3 * seen.by_time.count > seen.tried &&
                fit(&seen, error, diag) < CHANCE_SPREAD_SHARE * WINDOWS_PPM[i];
    }
    if (!shown)
        *error = (pt_ms1_error){.tolerance_ppm = WINDOWS_PPM[0]};
    /* A window that was off centre has cut the errors short on one side. */
    const double widest = WINDOWS_PPM[shown ? PT_COUNT(WINDOWS_PPM) - 1 : 0];
    for (int round = 0; round < REFINEMENTS && observe(psms, error, &seen, diag); round++) {
        const double tolerance = TOLERANCE_SPREADS * fit(&seen, error, diag);
        error->tolerance_ppm = PT_CLAMP(tolerance, TOLERANCE_MIN_PPM, widest);
    }
    free(seen.by_time.items);
    free(seen.by_mz.items);
    return pt_ok(diag);
}
