/* Equation 2.6 by coordinate ascent: the best configurations given the parameters, then the best
 * parameters given the configurations. */
#include "scoring/li.h"

#include "base/logistic.h"
#include "base/sort.h"
#include "scoring/mass_error.h"
#include "scoring/theoretical.h"

/* The paper trains on 50 spectra of a charge, and converges within 30 rounds. */
enum { PAIRS_MIN = 10, PAIRS_MAX = 2000, ROUNDS_MAX = 30, BETA_STEPS = 3 };

static const double TOP_BIN_SHARE = 0.01, CONVERGED_NATS_PER_PAIR = 1e-3, BETA_STEP_MAX = 1;

/* What the parameters' estimates need of the configurations. */
typedef struct {
    size_t *emitted; /* By pair. */
    double loglik, matches, squared_errors;
    double emitting_intensity; /* In pairs where some peaks are emitted and some are not. */
    double peaks[PT_LI_BINS], emitted_peaks[PT_LI_BINS];
} match_counts;

/* Section 2.4: the tallest 1% of the peaks fill the last bin, and the rest share the others. */
static bool place_edges(pt_li_model *model, const pt_li_pair *pairs, size_t count, pt_diag *diag) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += pairs[i].observed->count;
    double *intensities = pt_alloc(total, sizeof *intensities, diag), *next = intensities;
    if (!intensities)
        return false;
    for (size_t i = 0; i < count; i++)
        for (size_t peak = 0; peak < pairs[i].observed->count; peak++)
            *next++ = pairs[i].observed->peaks[peak].intensity;
    for (size_t edge = 0; edge < PT_LI_BINS - 1; edge++) {
        const double share = (1 - TOP_BIN_SHARE) * (double)(edge + 1) / (PT_LI_BINS - 1);
        model->edges[edge] = (float)pt_select(intensities, total, (size_t)(share * (double)total));
    }
    free(intensities);
    return true;
}

static bool emits_some(const pt_li_pair *pair, size_t emitted) {
    return emitted > 0 && emitted < pair->count;
}

static void count_pair(match_counts *seen, const pt_li_model *model, const pt_li_pair *pair,
                       const pt_matching *matching, size_t emitted) {
    const pt_observed *observed = pair->observed;
    for (size_t peak = 0; peak < observed->count; peak++)
        seen->peaks[pt_li_bin(model, observed->peaks[peak].intensity)]++;
    for (size_t i = 0; i < matching->count; i++) {
        if (matching->ions[i].peak == PT_UNMATCHED)
            continue;
        const pt_peak *ion = &pair->peaks[matching->ions[i].id];
        const pt_observed_peak *peak = &observed->peaks[matching->ions[i].peak];
        const double error =
            (peak->mz - ion->mz) / pt_tolerance_daltons(observed->tolerance, ion->mz);
        seen->matches++;
        seen->squared_errors += error * error;
        seen->emitted_peaks[pt_li_bin(model, peak->intensity)]++;
        seen->emitting_intensity += emits_some(pair, emitted) ? ion->intensity : 0;
    }
}

static bool count_pairs(match_counts *seen, const pt_li_model *model, const pt_li_pair *pairs,
                        size_t count, pt_diag *diag) {
    pt_matching matching = {0};
    pt_li_optimum optimum;
    *seen = (match_counts){seen->emitted};
    for (size_t i = 0; i < count && pt_li_configure(model, &pairs[i], &matching, &optimum, diag);
         i++) {
        seen->emitted[i] = optimum.emitted;
        seen->loglik += optimum.loglik;
        count_pair(seen, model, &pairs[i], &matching, optimum.emitted);
    }
    pt_matching_free(&matching);
    return pt_ok(diag);
}

/* Newton's step for the logistic regression (2.5), with each spectrum's mu at its best. */
static double beta_step(const match_counts *seen, double beta, const pt_li_pair *pairs,
                        size_t count) {
    double slope = seen->emitting_intensity, curvature = 0;
    for (size_t i = 0; i < count; i++) {
        if (!emits_some(&pairs[i], seen->emitted[i]))
            continue;
        const double mu = pt_li_intercept(&pairs[i], beta, seen->emitted[i]);
        double weight = 0, first_moment = 0, second_moment = 0;
        for (size_t peak = 0; peak < pairs[i].count; peak++) {
            const double y = pairs[i].peaks[peak].intensity;
            const double chance = pt_logistic(mu + beta * y), variance = chance * (1 - chance);
            slope -= chance * y;
            weight += variance;
            first_moment += variance * y;
            second_moment += variance * y * y;
        }
        curvature += weight > 0 ? second_moment - first_moment * first_moment / weight : 0;
    }
    return curvature > 0 ? PT_CLAMP(slope / curvature, -BETA_STEP_MAX, BETA_STEP_MAX) : 0;
}

/* Each bin starts with one peak, so that no intensity is impossible. */
static void fit_shares(pt_li_model *model, const match_counts *seen) {
    double noise = -seen->matches;
    for (size_t bin = 0; bin < PT_LI_BINS; bin++)
        noise += seen->peaks[bin];
    for (size_t bin = 0; bin < PT_LI_BINS; bin++) {
        const double emitted = seen->emitted_peaks[bin];
        model->f0[bin] = (float)((seen->peaks[bin] - emitted + 1) / (noise + PT_LI_BINS));
        model->f1[bin] = (float)((emitted + 1) / (seen->matches + PT_LI_BINS));
    }
}

bool pt_li_fit(pt_li_model *model, const pt_li_pair *pairs, size_t count, pt_diag *diag) {
    if (count < PAIRS_MIN)
        return true;
    pt_li_model next = *model;
    match_counts seen = {pt_alloc(count, sizeof *seen.emitted, diag)};
    const bool ready = seen.emitted && place_edges(&next, pairs, count, diag);
    for (int round = 0; ready && round < ROUNDS_MAX; round++) {
        const double before = seen.loglik;
        if (!count_pairs(&seen, &next, pairs, count, diag) || seen.matches < PAIRS_MIN ||
            fabs(seen.loglik - before) < CONVERGED_NATS_PER_PAIR * (double)count)
            break;
        fit_shares(&next, &seen);
        next.sigma = pt_error_fit(seen.squared_errors / seen.matches);
        for (int step = 0; step < BETA_STEPS; step++) {
            const float beta = (float)(next.beta + beta_step(&seen, next.beta, pairs, count));
            next.beta = PT_CLAMP(beta, PT_LI_BETA_RANGE.min, PT_LI_BETA_RANGE.max);
        }
        *model = next;
    }
    free(seen.emitted);
    return pt_ok(diag);
}

static bool make_pair(const pt_example *example, pt_li_pair *pair, pt_arena *arena, pt_diag *diag) {
    pt_finder finder;
    pt_spectrum theoretical = {0};
    pt_finder_set(&finder, example->spectrum);
    pt_theoretical_of(example->candidate.prediction, &finder, &theoretical, diag);
    pt_peak *peaks = pt_arena_alloc(arena, theoretical.peak_count, sizeof *peaks, diag);
    for (size_t i = 0; peaks && i < theoretical.peak_count; i++)
        peaks[i] = theoretical.peaks[i];
    *pair = (pt_li_pair){peaks, theoretical.peak_count, example->spectrum};
    pt_spectrum_free(&theoretical);
    return pt_ok(diag);
}

static bool has_charge(const pt_example *example, int charge) {
    return PT_MIN(example->candidate.charge, PT_LI_CHARGES) == charge;
}

static bool train_charge(pt_li_model *model, int charge, pt_examples examples, pt_diag *diag) {
    size_t available = 0, passed = 0, count = 0;
    for (size_t i = 0; i < examples.count; i++)
        available += has_charge(&examples.items[i], charge);
    pt_arena arena = {0};
    pt_li_pair *pairs = pt_arena_alloc(&arena, PAIRS_MAX, sizeof *pairs, diag);
    for (size_t i = 0; pt_ok(diag) && i < examples.count; i++)
        if (has_charge(&examples.items[i], charge) && count * available < ++passed * PAIRS_MAX)
            make_pair(&examples.items[i], &pairs[count++], &arena, diag);
    if (pt_ok(diag))
        pt_li_fit(model, pairs, count, diag);
    pt_arena_free(&arena);
    return pt_ok(diag);
}

bool pt_li_train(void *parameters, pt_examples examples, pt_diag *diag) {
    pt_li *li = parameters;
    for (int charge = 1; charge <= PT_LI_CHARGES && pt_ok(diag); charge++)
        train_charge(&li->by_charge[charge - 1], charge, examples, diag);
    return pt_ok(diag);
}
