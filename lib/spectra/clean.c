#include "spectra/clean.h"

#include "base/sort.h"
#include "chemistry/mass.h"
#include "spectra/reduced.h"

#include <math.h>

/* Weaker peaks than these many add more chance matches than evidence. */
enum { KEPT_PEAKS_MAX = 250, FRAGMENT_CHARGE_MAX = 4, PEAKS_ON_STACK = 512 };

typedef struct {
    double spacing_daltons, spacing_ppm; /* How closely isotopes keep their spacing. */
    double cluster_daltons;              /* Peaks this close are one. */
    double excess;                       /* How far an isotope may exceed its expected height. */
    double floor; /* The height, relative to its parent, it may always have. */
} pooling;

static const pooling LOW = {
    .spacing_daltons = 0.25, .cluster_daltons = 0.45, .excess = 1.5, .floor = 0.5};
static const pooling HIGH = {
    .spacing_daltons = 0.005, .spacing_ppm = 18, .excess = 2, .floor = 0.3};

static size_t drop_empty(pt_peak *peaks, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (peaks[i].intensity > 0)
            peaks[kept++] = peaks[i];
    return kept;
}

/* A cluster is replaced by its centre of mass. */
static size_t pool_clusters(pt_peak *peaks, size_t count, double width) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept == 0 || peaks[i].mz - peaks[kept - 1].mz >= width) {
            peaks[kept++] = peaks[i];
            continue;
        }
        pt_peak *cluster = &peaks[kept - 1];
        cluster->intensity += peaks[i].intensity;
        cluster->mz += (peaks[i].mz - cluster->mz) * peaks[i].intensity / cluster->intensity;
    }
    return kept;
}

static double spacing_width(double mz, const pooling *rule) {
    return rule->spacing_daltons + 1e-6 * rule->spacing_ppm * mz;
}

/* Most peaks are too far from the next to have an isotope at any charge. */
static bool may_be_isotopes(double mz, double next_mz, const pooling *rule) {
    return next_mz <= mz + PT_ISOTOPE_STEP + spacing_width(mz + PT_ISOTOPE_STEP, rule);
}

/* The tallest peak after `from` that can be isotope `order` of an ion, or `count`. */
static size_t find_isotope(const pt_peak *peaks, size_t count, size_t from, int charge, int order,
                           const pooling *rule) {
    const double mz = peaks[from].mz + PT_ISOTOPE_STEP / charge;
    const double width = spacing_width(mz, rule);
    size_t found = count;
    for (size_t i = from + 1; i < count && peaks[i].mz <= mz + width; i++)
        if (peaks[i].mz >= mz - width && peaks[i].intensity > 0 &&
            (found == count || peaks[i].intensity > peaks[found].intensity))
            found = i;
    if (found == count)
        return count;
    const double expected = mz * charge / PT_DALTONS_PER_HEAVY_ISOTOPE / order;
    const double tallest = peaks[from].intensity * (rule->floor + rule->excess * expected);
    return peaks[found].intensity <= tallest ? found : count;
}

/* Move the isotopes of peak `first`, if it has any at this charge, into it. */
static bool pool_envelope(pt_peak *peaks, size_t count, size_t first, int charge,
                          const pooling *rule) {
    float pooled = 0;
    size_t last = first;
    for (int order = 1;; order++) {
        const size_t next = find_isotope(peaks, count, last, charge, order, rule);
        pooled += peaks[last].intensity;
        peaks[last].intensity = 0;
        if (next == count)
            break;
        last = next;
    }
    peaks[first].intensity = pooled;
    peaks[first].charge = (uint8_t)(last == first ? 0 : charge);
    return last != first;
}

static int highest_fragment_charge(const pt_spectrum *spectrum) {
    if (spectrum->resolution == PT_RESOLUTION_LOW)
        return 1;
    int charge = FRAGMENT_CHARGE_MAX;
    while (charge > 1 && spectrum->charges && spectrum->charges >> charge == 0)
        charge--;
    return charge;
}

static void pool_isotopes(pt_spectrum *spectrum, const pooling *rule) {
    pt_peak *peaks = spectrum->peaks;
    const int highest = highest_fragment_charge(spectrum);
    for (size_t i = 0; i < spectrum->peak_count; i++) {
        peaks[i].charge = 0;
        if (i + 1 == spectrum->peak_count || !may_be_isotopes(peaks[i].mz, peaks[i + 1].mz, rule))
            continue;
        for (int charge = highest; charge > 0 && peaks[i].intensity > 0; charge--)
            if (pool_envelope(peaks, spectrum->peak_count, i, charge, rule))
                break;
    }
    spectrum->peak_count = drop_empty(peaks, spectrum->peak_count);
}

/* The intensity at position `rank` of the ascending order. */
static bool select_intensity(const pt_peak *peaks, size_t count, size_t rank, double *intensity,
                             pt_diag *diag) {
    double on_stack[PEAKS_ON_STACK];
    double *values = count <= PEAKS_ON_STACK ? on_stack : pt_alloc(count, sizeof *values, diag);
    if (!values)
        return false;
    for (size_t i = 0; i < count; i++)
        values[i] = peaks[i].intensity;
    *intensity = pt_select(values, count, rank);
    if (values != on_stack)
        free(values);
    return true;
}

bool pt_keep_tallest(pt_spectrum *spectrum, size_t most, pt_diag *diag) {
    pt_peak *peaks = spectrum->peaks;
    const size_t count = spectrum->peak_count;
    double least;
    if (count <= most)
        return true;
    if (!select_intensity(peaks, count, count - most, &least, diag))
        return false;
    size_t room_for_ties = most;
    for (size_t i = 0; i < count; i++)
        room_for_ties -= peaks[i].intensity > least;
    for (size_t i = 0; i < count; i++)
        if (peaks[i].intensity == least && room_for_ties)
            room_for_ties--;
        else if (peaks[i].intensity <= least)
            peaks[i].intensity = 0;
    spectrum->peak_count = drop_empty(peaks, count);
    return true;
}

/* The last two steps: divide by the 90th percentile and take the fourth root. */
static bool stabilise(pt_peak *peaks, size_t count, pt_diag *diag) {
    double percentile = 1;
    if (count && !select_intensity(peaks, count, count * 9 / 10, &percentile, diag))
        return false;
    for (size_t i = 0; i < count; i++)
        peaks[i].intensity = (float)sqrt(sqrt(peaks[i].intensity / percentile));
    return true;
}

/* Scorers take the fourth power of a stabilised intensity, which must fit a float. No instrument
 * comes near this limit, but a table that calls its raw intensities cleaned does. */
static void limit_heights(pt_peak *peaks, size_t count) {
    static const float HEIGHT_MAX = 1e4F, HEIGHT_MIN = (float)PT_INTENSITY_MIN;
    float tallest = 0;
    for (size_t i = 0; i < count; i++)
        tallest = PT_MAX(tallest, peaks[i].intensity);
    for (size_t i = 0; tallest > HEIGHT_MAX && i < count; i++)
        peaks[i].intensity = PT_MAX(peaks[i].intensity / tallest * HEIGHT_MAX, HEIGHT_MIN);
}

static bool clean_raw(pt_spectrum *spectrum, pt_diag *diag) {
    const pooling *rule = spectrum->resolution == PT_RESOLUTION_LOW ? &LOW : &HIGH;
    spectrum->cleaned = true;
    spectrum->peak_count =
        pool_clusters(spectrum->peaks, spectrum->peak_count, rule->cluster_daltons);
    pool_isotopes(spectrum, rule);
    if (pt_uses_electrons(spectrum->activation))
        pt_remove_precursors(spectrum);
    return pt_keep_tallest(spectrum, KEPT_PEAKS_MAX, diag) &&
           stabilise(spectrum->peaks, spectrum->peak_count, diag);
}

bool pt_clean(pt_spectrum *spectrum, pt_diag *diag) {
    if (!spectrum->cleaned && !clean_raw(spectrum, diag))
        return false;
    limit_heights(spectrum->peaks, spectrum->peak_count);
    return true;
}
