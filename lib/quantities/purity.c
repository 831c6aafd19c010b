#include "quantities/purity.h"

#include <math.h>

/* To either side, where the file gives no window. */
static const double USUAL_HALF_WIDTH_MZ = 1;
/* An MS1 scan that is further away says nothing of this moment. */
static const double SAME_TIME_SECONDS = 20;

/* A table's peptide may lack its label; the scan's own precursor then stands in. */
static double monoisotopic_mz(const pt_located_psm *psm, double low_mz, double high_mz) {
    const double envelope_mz = (double)PT_ISOTOPES_LISTED / psm->ion->charge;
    return psm->ion->mz <= high_mz && psm->ion->mz >= low_mz - envelope_mz
               ? psm->ion->mz
               : psm->scan->precursor_mz;
}

/* What two successive scans would have shown at the PSM's time. */
static double intensity_near(const pt_located_psm *psm, pt_scan_range range, double mz,
                             double reach_mz, pt_diag *diag) {
    const pt_ms1_scan *scans = psm->map->scans + range.first;
    pt_signal signals[2];
    double sum = 0, weights = 0;
    pt_ms1_map_trace(psm->map, range, mz, reach_mz, signals, NULL, diag);
    for (size_t i = 0; i < range.count; i++) {
        const double distance = fabs(scans[i].rt_seconds - psm->rt_seconds);
        const double weight = distance <= SAME_TIME_SECONDS ? 1 / fmax(distance, 1e-9) : 0;
        sum += weight * signals[i].intensity;
        weights += weight;
    }
    return weights > 0 ? sum / weights : 0;
}

double pt_precursor_purity(const pt_located_psm *psm, const pt_ms1_error *error, pt_diag *diag) {
    if (!pt_can_be_traced(psm) || !psm->scan || psm->ion->charge == 0)
        return NAN;
    const pt_isolation window = psm->scan->isolation;
    const double target = window.target_mz > 0 ? window.target_mz : psm->scan->precursor_mz;
    const double low = target - (window.below_mz > 0 ? window.below_mz : USUAL_HALF_WIDTH_MZ);
    const double high = target + (window.above_mz > 0 ? window.above_mz : USUAL_HALF_WIDTH_MZ);
    const pt_scan_range range = pt_ms1_map_range(psm->map, psm->rt_seconds, psm->rt_seconds);
    const double first = monoisotopic_mz(psm, low, high);
    const double scale = 1 + 1e-6 * pt_ms1_error_ppm(error, first, psm->rt_seconds);
    const double all = intensity_near(psm, range, (low + high) / 2, (high - low) / 2, diag);
    double own = 0;
    for (int k = 0; k < PT_ISOTOPES_LISTED; k++) {
        const double mz = scale * (first + k * PT_ISOTOPE_STEP / psm->ion->charge);
        if (mz >= low && mz <= high)
            own += intensity_near(psm, range, mz, 1e-6 * error->tolerance_ppm * mz, diag);
    }
    return all > 0 ? fmin(own / all, 1) : NAN;
}
