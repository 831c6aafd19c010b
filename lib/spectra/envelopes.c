#include "spectra/envelopes.h"

#include "base/sort.h"
#include "chemistry/mass.h"
#include "spectra/peaks.h"

#include <math.h>

enum { PEAKS_MAX = 256, ISOTOPES_MAX = 8, CHARGE_MAX = 6, ROUNDS_MAX = 8 };

static const double SAME_TIME_SECONDS = 20;
/* Half the window where the file gives none, and at most. Its edges are not sharp. */
static const double USUAL_HALF_WIDTH_MZ = 1, HALF_WIDTH_MZ_MAX = 4, SOFT_EDGE_MZ = 0.1;
/* An envelope may reach this far outside the window. */
static const double OVERHANG_MZ = 2.2;
static const double SPACING_PPM = 12;
/* Isotopes expected below this share of the tallest may well be lost in the noise. */
static const double FAINT_SHARE = 0.15;
/* Envelopes are taken by their height times a power of their fit, so that a good fit goes first. */
static const double FIT_MIN = 0.88, FIT_POWER = 6, EXCESS_MAX = 1.6, SHARE_MIN = 0.03;

typedef struct {
    double mz[PEAKS_MAX], left[PEAKS_MAX]; /* `left`: the intensity that no envelope has taken. */
    uint8_t charges[PEAKS_MAX]; /* Bit z is set if a peak may have a next isotope at charge z. */
    size_t count;
    double low_mz, high_mz, isolated;
} window;

typedef struct {
    size_t peaks[ISOTOPES_MAX], count; /* From the monoisotopic one, without a gap. */
    double expected[ISOTOPES_MAX];
    int charge;
    double fit, worth;
} envelope;

static bool is_isolated(const window *w, size_t peak) {
    return w->mz[peak] >= w->low_mz && w->mz[peak] <= w->high_mz;
}

static double half_width(double stated) {
    return SOFT_EDGE_MZ + (stated > 0 ? PT_MIN(stated, HALF_WIDTH_MZ_MAX) : USUAL_HALF_WIDTH_MZ);
}

static void cut_window(const pt_spectrum *survey, const pt_spectrum *spectrum, window *w) {
    const pt_isolation stated = spectrum->isolation;
    const bool has_target = fabs(stated.target_mz - spectrum->precursor_mz) < HALF_WIDTH_MZ_MAX;
    const double target = has_target ? stated.target_mz : spectrum->precursor_mz;
    w->low_mz = target - half_width(stated.below_mz);
    w->high_mz = target + half_width(stated.above_mz);
    w->count = 0;
    w->isolated = 0;
    for (size_t i = pt_first_peak_from(survey, w->low_mz - OVERHANG_MZ);
         i < survey->peak_count && survey->peaks[i].mz < w->high_mz + OVERHANG_MZ &&
         w->count < PEAKS_MAX;
         i++) {
        w->mz[w->count] = survey->peaks[i].mz;
        w->left[w->count] = survey->peaks[i].intensity;
        w->isolated += is_isolated(w, w->count++) ? survey->peaks[i].intensity : 0;
    }
}

/* Most peaks have no neighbour at an isotope's distance, and need not be tried in any round. */
static void find_spacings(window *w) {
    memset(w->charges, 0, sizeof w->charges);
    for (size_t i = 0; i < w->count && w->mz[i] <= w->high_mz; i++) {
        const double width = 1e-6 * (SPACING_PPM + 1) * (w->mz[i] + PT_ISOTOPE_STEP);
        unsigned charges = 0;
        for (size_t j = i + 1; j < w->count && w->mz[j] - w->mz[i] <= PT_ISOTOPE_STEP + width; j++)
            for (int charge = 1; charge <= CHARGE_MAX; charge++)
                charges |= (unsigned)(fabs(w->mz[j] - w->mz[i] - PT_ISOTOPE_STEP / charge) <= width)
                           << charge;
        w->charges[i] = (uint8_t)charges;
    }
}

/* The peak with most intensity left near `mz`, looking from `from` in its direction; or PEAKS_MAX.
 */
static size_t peak_near(const window *w, size_t from, double mz) {
    const double width = 1e-6 * SPACING_PPM * mz;
    size_t found = PEAKS_MAX;
    while (from > 0 && w->mz[from] > mz - width)
        from--;
    for (size_t i = from; i < w->count && w->mz[i] <= mz + width; i++)
        if (w->mz[i] >= mz - width && w->left[i] > (found == PEAKS_MAX ? 0 : w->left[found]))
            found = i;
    return found;
}

/* An average peptide's isotopes are about Poisson. The fit is the cosine between them and the
 * peaks, and a peak just before the first counts against it. */
static envelope envelope_from(const window *w, size_t first, int charge) {
    const double step = PT_ISOTOPE_STEP / charge,
                 mean = pt_mass_of(w->mz[first], charge) / PT_DALTONS_PER_HEAVY_ISOTOPE;
    envelope e = {{first}, 1, {1}, charge};
    double product = w->left[first], observed = product * product, expected = 1, tallest = 1,
           height = 1;
    for (size_t k = 1; k < ISOTOPES_MAX; k++) {
        height *= mean / (double)k;
        tallest = PT_MAX(tallest, height);
        if (k > 1 && height < FAINT_SHARE * tallest)
            break;
        const size_t peak = e.count == k
                                ? peak_near(w, e.peaks[k - 1], w->mz[first] + (double)k * step)
                                : PEAKS_MAX;
        expected += height * height;
        if (peak == PEAKS_MAX && k == 1)
            return e;
        if (peak == PEAKS_MAX)
            continue;
        e.expected[e.count] = height;
        e.peaks[e.count++] = peak;
        product += height * w->left[peak];
        observed += w->left[peak] * w->left[peak];
    }
    const size_t before = peak_near(w, first, w->mz[first] - step);
    observed += before == PEAKS_MAX ? 0 : w->left[before] * w->left[before];
    e.fit = product / sqrt(observed * expected);
    if (e.fit < FIT_MIN)
        return e;
    e.worth = product / sqrt(expected) * pow(e.fit, FIT_POWER);
    for (size_t k = 0; k < e.count; k++)
        e.expected[k] *= product / expected;
    return e;
}

static envelope best_envelope(const window *w) {
    envelope best = {0};
    for (size_t first = 0; first < w->count && w->mz[first] <= w->high_mz; first++)
        for (unsigned left = w->left[first] > 0 ? w->charges[first] : 0; left; left &= left - 1) {
            const envelope next = envelope_from(w, first, __builtin_ctz(left));
            if (next.worth > best.worth && w->mz[next.peaks[next.count - 1]] >= w->low_mz)
                best = next;
        }
    return best;
}

/* Take an envelope out of the window, and return the isolated intensity that was its own. A peak
 * far taller than expected belongs to another as well, and keeps its excess. */
static double take(window *w, const envelope *e) {
    double isolated = 0;
    for (size_t k = 0; k < e->count; k++) {
        double *left = &w->left[e->peaks[k]];
        const double own = *left > EXCESS_MAX * e->expected[k] ? e->expected[k] : *left;
        isolated += is_isolated(w, e->peaks[k]) ? own : 0;
        *left -= own;
    }
    return isolated;
}

static void keep_tallest_peaks(const window *w, pt_spectrum *spectrum) {
    double heights[PEAKS_MAX];
    size_t first = 0, count = 0;
    while (first < w->count && w->mz[first] < w->low_mz - PT_WINDOW_MARGIN_MZ)
        first++;
    for (; first + count < w->count && w->mz[first + count] <= w->high_mz + PT_WINDOW_MARGIN_MZ;
         count++)
        heights[count] = w->left[first + count];
    const double too_low = count > PT_WINDOW_PEAKS_MAX
                               ? pt_select(heights, count, count - PT_WINDOW_PEAKS_MAX - 1)
                               : 0;
    for (size_t i = first; i < first + count; i++)
        if (w->left[i] > too_low)
            spectrum->window_peaks[spectrum->window_peak_count++] =
                (pt_window_peak){w->mz[i], (float)PT_MIN(w->left[i] / w->isolated, 1)};
}

void pt_find_envelopes(const pt_spectrum *survey, pt_spectrum *spectrum) {
    window w;
    if (survey->has_rt && spectrum->has_rt &&
        fabs(survey->rt_seconds - spectrum->rt_seconds) > SAME_TIME_SECONDS)
        return;
    cut_window(survey, spectrum, &w);
    find_spacings(&w);
    if (w.isolated > 0)
        keep_tallest_peaks(&w, spectrum);
    for (int round = 0;
         round < ROUNDS_MAX && spectrum->envelope_count < PT_ENVELOPES_MAX && w.isolated > 0;
         round++) {
        const envelope best = best_envelope(&w);
        if (best.count == 0)
            break;
        const double share = take(&w, &best) / w.isolated;
        /* Singly charged ions are mostly not peptides. */
        if (share >= SHARE_MIN && best.charge > 1)
            spectrum->envelopes[spectrum->envelope_count++] =
                (pt_envelope){w.mz[best.peaks[0]], (float)share, best.charge};
    }
}
