/* SCOPE's parameters by expectation maximisation. The paper would count the fragments seen; here a
 * fragment counts by the chance that it, and not noise, made a peak. */
#include "scoring/scope.h"

#include "base/logistic.h"
#include "scoring/mass_error.h"

enum { EXAMPLES_MIN = 10, EXAMPLES_MAX = 3000, ROUNDS = 6 };

/* The starting probability of an ion type counts as this many fragments. */
static const double PRIOR_FRAGMENTS = 20;

typedef struct {
    double possible[PT_SCOPE_TYPES][PT_SCOPE_CHARGES], present[PT_SCOPE_TYPES][PT_SCOPE_CHARGES];
    double peaks, matches, squared_errors;
} expectations;

/* Run the steps backward, and give each its share of the sum over all assignments. */
static void count_matches(const pt_scope_workspace *work, expectations *expected) {
    const pt_observed *spectrum = &work->spectrum;
    double log_after[PT_OBSERVED_PEAKS_MAX + 1];
    for (size_t i = 0; i <= spectrum->count; i++)
        log_after[i] = i == spectrum->count ? 0 : -INFINITY;
    for (size_t i = work->step_count; i-- > 0;) {
        const pt_scope_step *step = &work->steps[i];
        const double onward = step->log_weight + log_after[step->peak + 1];
        log_after[step->peak] = pt_log_sum(log_after[step->peak], onward);
        if (!step->fragment)
            continue;
        const double share = exp(step->log_before + onward - work->log_phi[spectrum->count]);
        const double error = (spectrum->peaks[step->peak].mz - step->fragment->mz) /
                             pt_tolerance_daltons(spectrum->tolerance, step->fragment->mz);
        step->fragment->presence += share;
        expected->matches += share;
        expected->squared_errors += share * error * error;
    }
    expected->peaks += (double)spectrum->count;
}

/* Fragments of one m/z share their peak by their probabilities. */
static void count_fragments(const pt_scope *model, const pt_scope_space *space, size_t charge,
                            expectations *expected) {
    for (size_t i = 0; i < space->count; i++) {
        const size_t type = space->items[i].type;
        const pt_scope_fragment *first = &space->items[space->items[i].first];
        expected->possible[type][charge]++;
        expected->present[type][charge] +=
            first->presence * model->probability[type][charge] / -expm1(first->log_absent);
    }
}

static bool expect(const pt_scope *model, const pt_scorer_options *options, pt_examples examples,
                   expectations *expected, pt_diag *diag) {
    pt_finder finder;
    pt_scope_workspace work = {0};
    const pt_scoring scoring = {&finder, model, options, &work};
    *expected = (expectations){0};
    for (size_t i = 0; i < examples.count; i += examples.count / EXAMPLES_MAX + 1) {
        const pt_candidate *candidate = &examples.items[i].candidate;
        pt_score unused;
        pt_finder_set(&finder, examples.items[i].spectrum);
        if (!PT_SCORER_SCOPE.prepare(&scoring, diag) ||
            !PT_SCORER_SCOPE.score(&scoring, candidate, &unused, diag))
            break;
        count_matches(&work, expected);
        count_fragments(model, &work.space, pt_scope_charge(candidate), expected);
    }
    PT_SCORER_SCOPE.release(&work);
    return pt_ok(diag);
}

static float probability_of(double share) {
    return PT_CLAMP((float)share, PT_SCOPE_PROBABILITY_RANGE.min, PT_SCOPE_PROBABILITY_RANGE.max);
}

static void fit_types(pt_scope *model, const pt_scope *start, const expectations *expected,
                      size_t first, size_t end) {
    for (size_t type = first; type < end; type++)
        for (size_t charge = 0; charge < PT_SCOPE_CHARGES; charge++)
            model->probability[type][charge] =
                probability_of((expected->present[type][charge] +
                                PRIOR_FRAGMENTS * start->probability[type][charge]) /
                               (expected->possible[type][charge] + PRIOR_FRAGMENTS));
}

/* The ions that come only on request are learned last, so that the rest suits a search without. */
bool pt_scope_train(void *parameters, pt_examples examples, pt_diag *diag) {
    static const pt_scorer_options BACKBONE = {0},
                                   ALL = {.scope_immonium = true, .scope_internal = true};
    pt_scope *model = parameters;
    const pt_scope start = *model;
    expectations expected;
    if (examples.count < EXAMPLES_MIN)
        return true;
    for (int round = 0; round < ROUNDS; round++) {
        if (!expect(model, &BACKBONE, examples, &expected, diag) || expected.matches < EXAMPLES_MIN)
            return pt_ok(diag);
        fit_types(model, &start, &expected, 0, PT_SCOPE_BACKBONE_TYPES);
        model->noise = probability_of(1 - expected.matches / expected.peaks);
        model->sigma = pt_error_fit(expected.squared_errors / expected.matches);
    }
    for (int round = 0; round < ROUNDS && expect(model, &ALL, examples, &expected, diag); round++)
        fit_types(model, &start, &expected, PT_SCOPE_BACKBONE_TYPES, PT_SCOPE_TYPES);
    return pt_ok(diag);
}
