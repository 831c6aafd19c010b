#include "scoring/match.h"

#include "base/approximate.h"

#include <math.h>

const char *const PT_FACT_NAMES[PT_FACTS] = {"length",
                                             "multiple_charge",
                                             "log_peaks",
                                             "ions_predicted",
                                             "seen_b",
                                             "seen_y",
                                             "seen_long_b",
                                             "seen_long_y",
                                             "seen_losses",
                                             "longest_run",
                                             "longest_gap",
                                             "predicted_seen",
                                             "explained_intensity",
                                             "tall_peaks_explained",
                                             "similarity",
                                             "similarity_seen",
                                             "similarity_y",
                                             "similarity_flat",
                                             "intensity_scatter",
                                             "fragment_error_spread",
                                             "immonium_seen",
                                             "immonium_missing"};

/* Shorter fragments are shared by many peptides. */
enum { LONG_FRAGMENT = 4 };

/* The peak of rank r counts 1 / (r + RANK_SHIFT) toward the tall ones. */
static const float RANK_SHIFT = 4;
/* Priors that keep a match of one or two ions from looking perfect. */
static const float SEEN_SHARE_PRIOR = 0.02F, SCATTER_PRIOR = 1.5F;

/* For a cosine between predicted and observed values. */
typedef struct {
    float predicted, observed, product;
} cosine;

typedef struct {
    float weight, sum, squares;
} moments;

typedef struct {
    cosine roots, roots_of_y, fourth_roots;
    float predicted_seen;
    moments log_ratios, errors;
    float fragments[PT_PEPTIDE_MAX][PT_SERIES_COUNT]; /* The belief in each, by bond. */
    float peaks[PT_OBSERVED_PEAKS_MAX];
} sums;

static void add_moment(moments *m, float weight, float value) {
    m->weight += weight;
    m->sum += weight * value;
    m->squares += weight * value * value;
}

static float deviation(moments m, float prior_variance) {
    const float spread = m.weight > 0 ? PT_MAX(m.squares - m.sum * m.sum / m.weight, 0) : 0;
    return sqrtf((spread + PT_PRIOR_IONS * prior_variance) / (m.weight + PT_PRIOR_IONS));
}

static float ratio(float part, float whole) { return whole > 0 ? part / whole : 0; }

static float cosine_of(cosine c) { return ratio(c.product, sqrtf(c.predicted * c.observed)); }

static bool is_plain_y(const pt_ion *ion) {
    return (ion->series == PT_SERIES_Y) & (ion->loss == PT_LOSS_NONE) & (ion->charge == 1);
}

static void add_intact(sums *sum, const pt_ion_match *seen, const pt_observed *spectrum,
                       size_t length, pt_match *match) {
    const pt_ion *ion = seen->ion;
    const float error = (float)(seen->peak->mz - ion->mz),
                square = seen->peak->intensity * seen->peak->intensity;
    add_moment(&sum->errors, seen->belief,
               error / (float)pt_tolerance_daltons(spectrum->tolerance, ion->mz));
    add_moment(&sum->log_ratios, seen->belief,
               2 * pt_quick_log(square / sqrtf(ion->intensity + 1e-12F) + 1e-12F));
    match->mean_mz += seen->belief * (float)ion->mz;
    match->mean_error_daltons += seen->belief * error;
    if (ion->series != PT_SERIES_NONE) {
        float *fragment = &sum->fragments[pt_ion_bond(ion, length)][ion->series];
        *fragment = PT_MAX(*fragment, seen->belief);
    }
}

/* A peak's intensity is the fourth root already. */
static void add_seen(sums *sum, const pt_ion_match *seen, const pt_observed *spectrum,
                     size_t length, pt_match *match) {
    const float belief = seen->belief, fourth_root = seen->peak->intensity,
                root = fourth_root * fourth_root;
    const float predicted_root = sqrtf(seen->ion->intensity),
                for_y = is_plain_y(seen->ion) ? belief : 0;
    sum->roots.observed += belief * root * root;
    sum->roots.product += belief * root * predicted_root;
    sum->roots_of_y.observed += for_y * root * root;
    sum->roots_of_y.product += for_y * root * predicted_root;
    sum->fourth_roots.observed += belief * root;
    sum->fourth_roots.product += belief * fourth_root * sqrtf(predicted_root);
    sum->predicted_seen += belief * seen->ion->intensity;

    float *of_peak = &sum->peaks[seen->peak - spectrum->peaks];
    const float added = PT_MAX(belief - *of_peak, 0);
    *of_peak += added;
    match->facts[PT_FACT_EXPLAINED] += added * root * root;
    match->facts[PT_FACT_TALL_EXPLAINED] += added / ((float)seen->peak->rank + RANK_SHIFT);
    if (seen->ion->loss == PT_LOSS_NONE)
        add_intact(sum, seen, spectrum, length, match);

    else
        match->facts[PT_FACT_SEEN_LOSSES] += added;
}

static void describe_ladder(const sums *sum, size_t length, float *facts) {
    float b_run = 0, y_run = 0, gap = 0;
    for (size_t bond = 1; bond < length; bond++) {
        const float b = sum->fragments[bond][PT_SERIES_B], y = sum->fragments[bond][PT_SERIES_Y];
        facts[PT_FACT_SEEN_B] += b;
        facts[PT_FACT_SEEN_Y] += y;
        facts[PT_FACT_SEEN_LONG_B] += bond >= LONG_FRAGMENT ? b : 0;
        facts[PT_FACT_SEEN_LONG_Y] += length - bond >= LONG_FRAGMENT ? y : 0;
        b_run = b * (b_run + 1);
        y_run = y * (y_run + 1);
        gap = (1 - b) * (1 - y) * (gap + 1);
        facts[PT_FACT_LONGEST_RUN] = PT_MAX(facts[PT_FACT_LONGEST_RUN], PT_MAX(b_run, y_run));
        facts[PT_FACT_LONGEST_GAP] = PT_MAX(facts[PT_FACT_LONGEST_GAP], gap);
    }
}

/* The aromatic residues give tall immonium ions, where the scan reaches so low. */
static void describe_immonium(const pt_finder *finder, const pt_peptide *peptide, float *facts) {
    for (const char *residue = "FHWY"; *residue; residue++) {
        const double mz = pt_mz_of(pt_residue_mass(*residue) - PT_CARBON_MONOXIDE, 1);
        const char *found = pt_finder_covers(finder, mz)
                                ? memchr(peptide->residues, *residue, peptide->length)
                                : NULL;
        if (!found || peptide->shifts[found - peptide->residues] != 0)
            continue;
        const pt_observed_peak *peak = pt_finder_tallest(finder, mz);
        if (peak)
            facts[PT_FACT_IMMONIUM_SEEN] +=
                pt_quick_log((float)finder->spectrum->count / ((float)peak->rank + RANK_SHIFT)) - 1;
        else
            facts[PT_FACT_IMMONIUM_MISSING]++;
    }
}

void pt_match_of(const pt_finder *finder, const pt_peptide *peptide, int charge,
                 const pt_ion_match *ion_matches, size_t count, pt_match *match) {
    const pt_observed *spectrum = finder->spectrum;
    float *facts = match->facts;
    sums sum;
    memset(&sum, 0, offsetof(sums, fragments) + peptide->length * sizeof sum.fragments[0]);
    memset(sum.peaks, 0, spectrum->count * sizeof sum.peaks[0]);
    *match = (pt_match){0};
    for (const pt_ion_match *seen = ion_matches; seen != ion_matches + count; seen++) {
        sum.roots.predicted += seen->ion->intensity;
        sum.roots_of_y.predicted += (float)is_plain_y(seen->ion) * seen->ion->intensity;
        sum.fourth_roots.predicted += sqrtf(seen->ion->intensity);
        if (seen->peak)
            add_seen(&sum, seen, spectrum, peptide->length, match);
    }
    facts[PT_FACT_LENGTH] = (float)peptide->length;
    facts[PT_FACT_MULTIPLE_CHARGE] = charge > 2 ? 1 : 0;
    facts[PT_FACT_LOG_PEAKS] = pt_quick_log((float)spectrum->count);
    facts[PT_FACT_IONS] = (float)count;
    facts[PT_FACT_PREDICTED_SEEN] = ratio(sum.predicted_seen, sum.roots.predicted);
    facts[PT_FACT_EXPLAINED] = ratio(facts[PT_FACT_EXPLAINED], spectrum->total_intensity);
    facts[PT_FACT_SIMILARITY] = cosine_of(sum.roots);
    facts[PT_FACT_SIMILARITY_SEEN] = cosine_of(
        (cosine){sum.predicted_seen + SEEN_SHARE_PRIOR, sum.roots.observed, sum.roots.product});
    facts[PT_FACT_SIMILARITY_Y] = cosine_of(sum.roots_of_y);
    facts[PT_FACT_SIMILARITY_FLAT] = cosine_of(sum.fourth_roots);
    facts[PT_FACT_INTENSITY_SCATTER] = deviation(sum.log_ratios, SCATTER_PRIOR);
    facts[PT_FACT_ERROR_SPREAD] = deviation(sum.errors, PT_SPREAD_PRIOR * PT_SPREAD_PRIOR);
    match->mean_mz = ratio(match->mean_mz, sum.errors.weight);
    match->mean_error_daltons = ratio(match->mean_error_daltons, sum.errors.weight);
    describe_ladder(&sum, peptide->length, facts);
    describe_immonium(finder, peptide, facts);
}

size_t pt_match_ions_plainly(const pt_finder *finder, const pt_prediction *prediction,
                             pt_ion_match *ion_matches) {
    size_t count = 0;
    for (size_t i = 0; i < prediction->count; i++)
        if (pt_finder_covers(finder, prediction->ions[i].mz))
            ion_matches[count++] = (pt_ion_match){
                &prediction->ions[i], pt_finder_tallest(finder, prediction->ions[i].mz), 1};
    return count;
}
