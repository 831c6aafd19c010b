#include "quantities/peak_match.h"

#include "base/bisect.h"
#include "base/linear.h"
#include "base/sort.h"

#include <math.h>

/* TIME and MASS are log-likelihoods. FIRST to THIRD tell how much of the peak shows these isotopes.
 * SUPPORT and PROTEIN are priors, which a decoy has from its ion and so cannot be fooled by. */
enum { BIAS, TIME, MASS, ENVELOPE, SHAPE, HEIGHT, FIRST, SECOND, THIRD, FOREIGN, SUPPORT, PROTEIN };

const double PT_PEAK_WEIGHTS[PT_PEAK_FEATURES] = {
    [BIAS] = -2, [TIME] = 1,   [MASS] = 1,    [ENVELOPE] = -0.5, [SHAPE] = -1,    [HEIGHT] = 0.3,
    [FIRST] = 2, [SECOND] = 2, [THIRD] = 0.5, [FOREIGN] = -4,    [SUPPORT] = 0.5, [PROTEIN] = 1};
const double PT_PEAK_PRECISIONS[PT_PEAK_FEATURES] = {
    [BIAS] = 0.1, [TIME] = 8,   [MASS] = 8,  [ENVELOPE] = 4, [SHAPE] = 4,   [HEIGHT] = 4,
    [FIRST] = 1,  [SECOND] = 1, [THIRD] = 1, [FOREIGN] = 1,  [SUPPORT] = 4, [PROTEIN] = 4};

/* How far an ion is sought to either side: in spreads of its time, and at most in usual widths. */
static const double SEARCH_SPREADS = 5, SEARCH_WIDTHS_MAX = 30;
/* A misfit counts by its logarithm, from the level at which even right peaks lie. */
static const double USUAL_ENVELOPE_MISFIT = 0.01, USUAL_SHAPE_MISFIT = 0.05;
/* Beyond this, a taller peak is no surer. */
static const double LOG_HEIGHT_MAX = 4;
/* The least scatter of m/z that is believed, as a share of the tolerance. */
static const double SCATTER_SHARE_MIN = 0.05;
/* Two ions claim one peak if their apexes are closer than this share of its width. The identified
 * one keeps it, unless the other's m/z fits better by so many scatters. */
static const double SAME_APEX_WIDTHS = 0.5, CLAIM_SCATTERS = 2;
/* A protein of which a run lacks one expected ion is six times likelier to be absent. */
static const double PROTEIN_PRIOR_IONS = 0.2;

/* The peak of an identified ion, in one of its channels. */
typedef struct pt_claim {
    double mz;
    const pt_ms1_map *map;
    float apex_seconds;
    uint8_t charge;
} claim;

typedef struct {
    const pt_peak_matcher *matcher;
    const pt_extractor *extractor;
    const pt_expectation *expected;
    pt_peptide_ion ion;
    pt_peak_match best;
    double best_merit;
} search;

static bool list_claims(pt_peak_matcher *m, const pt_precursors *identified, pt_arena *arena,
                        pt_diag *diag) {
    enum { CHANNELS = PT_MS1_CHANNELS_MAX };
    pt_keyed *order = pt_alloc(CHANNELS * identified->count, sizeof *order, diag);
    for (size_t i = 0; order && i < identified->count; i++) {
        const pt_peptide_ion *ion = &m->table->ions[identified->items[i].ion].ion;
        for (size_t c = 0; identified->items[i].peak.map && c < ion->channel_count; c++)
            order[m->claim_count++] = (pt_keyed){pt_sort_key(pt_ion_mz(ion, c)), i * CHANNELS + c};
    }
    m->claims = pt_arena_alloc(arena, m->claim_count, sizeof *m->claims, diag);
    if (order && m->claims && pt_sort(order, m->claim_count, diag))
        for (size_t i = 0; i < m->claim_count; i++) {
            const pt_ms1_precursor *own = &identified->items[order[i].index / CHANNELS];
            const pt_peptide_ion *ion = &m->table->ions[own->ion].ion;
            m->claims[i] = (claim){pt_ion_mz(ion, order[i].index % CHANNELS), own->peak.map,
                                   (float)own->peak.apex_seconds, ion->charge};
        }
    free(order);
    return pt_ok(diag);
}

static bool learn_scatter(pt_peak_matcher *m, const pt_precursors *identified, pt_diag *diag) {
    pt_points scatters = {0};
    for (size_t i = 0; i < identified->count && pt_ok(diag); i++) {
        const pt_elution_peak *peak = &identified->items[i].peak;
        if (peak->map)
            pt_points_add(&scatters, peak->quality.log_height,
                          PT_SIGMA_PER_MAD * peak->quality.scatter_ppm, diag);
    }
    pt_curve_fit(&scatters, PT_CURVE_LEVEL, &m->scatter_ppm, diag);
    free(scatters.items);
    return pt_ok(diag);
}

/* The ion that is sought is not counted among those that might have been identified. */
static bool tally_proteins(pt_peak_matcher *m, const pt_precursors *identified, pt_arena *arena,
                           pt_diag *diag) {
    const double share = (double)identified->count / (double)m->table->ion_count;
    m->proteins = pt_arena_alloc(arena, m->table->proteins.count, sizeof *m->proteins, diag);
    if (!m->proteins)
        return false;
    for (size_t i = 0; i < m->table->proteins.count; i++)
        m->proteins[i].expected = -share;
    for (size_t ion = 0; ion < m->table->ion_count; ion++)
        pt_tally_add(&m->proteins[m->table->ions[ion].proteins],
                     (pt_tally){identified->of_ion[ion] != PT_NOT_IDENTIFIED, share});
    return true;
}

bool pt_peak_matcher_prepare(pt_peak_matcher *matcher, const pt_precursors *identified,
                             pt_arena *arena, pt_diag *diag) {
    return list_claims(matcher, identified, arena, diag) &&
           learn_scatter(matcher, identified, diag) &&
           tally_proteins(matcher, identified, arena, diag);
}

static bool is_claimed(const search *s, const pt_elution_peak *peak, double scatter_ppm) {
    const pt_peak_matcher *m = s->matcher;
    const double mz = pt_ion_mz(&s->ion, peak->strongest);
    const double error_ppm = peak->quality.error_ppm - s->extractor->trace.error_ppm;
    const double reach = 1e-6 * m->traits->error.tolerance_ppm * mz;
    for (size_t i = PT_COUNT_BELOW(claim, mz, m->claims, m->claim_count, mz - reach);
         i < m->claim_count && m->claims[i].mz <= mz + reach; i++) {
        const claim other = m->claims[i];
        if (other.map == peak->map && other.charge == s->ion.charge &&
            fabs(other.apex_seconds - peak->apex_seconds) <
                SAME_APEX_WIDTHS * s->extractor->smoothed.usual_seconds &&
            fabs(error_ppm + 1e6 * (mz / other.mz - 1)) <
                fabs(error_ppm) + CLAIM_SCATTERS * scatter_ppm)
            return true;
    }
    return false;
}

/* The log density of Student's distribution with four degrees of freedom, less a constant. */
static float log_density(double off, double spread, double unit) {
    const double z = off / spread;
    return (float)(-2.5 * log1p(z * z / 4) - log(spread / unit));
}

static pt_peak_match describe(const search *s, const pt_elution_peak *peak, double scatter_ppm) {
    const pt_peak_matcher *m = s->matcher;
    const pt_elution_quality *quality = &peak->quality;
    const pt_tally protein = m->proteins[m->table->ions[s->expected->ion].proteins];
    return (pt_peak_match){
        peak->map,
        (float)peak->apex_seconds,
        {[BIAS] = 1,
         [TIME] = log_density(peak->apex_seconds - s->expected->rt_seconds,
                              s->expected->spread_seconds, s->extractor->smoothed.usual_seconds),
         [MASS] = log_density(quality->scatter_ppm, scatter_ppm, m->traits->error.tolerance_ppm),
         [ENVELOPE] = (float)log1p(quality->envelope_misfit / USUAL_ENVELOPE_MISFIT),
         [SHAPE] = (float)log1p(quality->shape_misfit / USUAL_SHAPE_MISFIT),
         [HEIGHT] = (float)PT_CLAMP(quality->log_height, -LOG_HEIGHT_MAX, LOG_HEIGHT_MAX),
         [FIRST] = (float)quality->seen[0],
         [SECOND] = (float)quality->seen[1],
         [THIRD] = (float)quality->seen[2],
         [FOREIGN] = (float)quality->foreign,
         [SUPPORT] = (float)log(s->expected->support),
         [PROTEIN] = (float)log(fmin(pt_tally_ratio(protein, PROTEIN_PRIOR_IONS), 1))}};
}

/* Of an ion's own peaks, another run will have picked each in proportion to its area. */
static void consider(void *context, const pt_elution_peak *peak) {
    search *s = context;
    const double scatter_ppm = fmax(pt_curve_at(&s->matcher->scatter_ppm, peak->quality.log_height),
                                    SCATTER_SHARE_MIN * s->matcher->traits->error.tolerance_ppm);
    const pt_peak_match match = describe(s, peak, scatter_ppm);
    const double merit = pt_dot(PT_PEAK_WEIGHTS, match.features, PT_PEAK_FEATURES) +
                         log(peak->areas[peak->strongest]);
    if (isfinite(merit) && merit > s->best_merit && !is_claimed(s, peak, scatter_ppm)) {
        s->best = match;
        s->best_merit = merit;
    }
}

pt_peak_match pt_match_peak(const pt_peak_matcher *m, pt_extractor *extractor,
                            const pt_expectation *expected, double shift_daltons, pt_diag *diag) {
    const pt_known_ion *known = &m->table->ions[expected->ion];
    const pt_ms1_map *agreed = pt_agreed_map(m->run, known);
    const double width = pt_curve_at(&m->traits->width_seconds, expected->rt_seconds);
    const double reach = fmin(SEARCH_SPREADS * expected->spread_seconds, SEARCH_WIDTHS_MAX * width);
    search s = {m, extractor, expected, known->ion, .best_merit = -INFINITY};
    s.ion.mz += shift_daltons / s.ion.charge;
    for (const pt_ms1_map *map = m->run->maps; map < m->run->maps + m->run->map_count; map++)
        if (!agreed || map == agreed)
            pt_elutions_between(extractor, map, &s.ion, expected->rt_seconds - reach,
                                expected->rt_seconds + reach, consider, &s, diag);
    return s.best;
}
