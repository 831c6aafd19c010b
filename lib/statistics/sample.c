#include "statistics/sample.h"

#include "base/sort.h"

#include <math.h>

/* Each end of the scores is this fraction of them, and the ends differ at this many standard
 * errors: chance does that to one table in 30,000. */
enum { END_FRACTION = 10, END_STANDARD_ERRORS = 4 };

/* Fewer matches cannot tell even a share of 0 from a half. */
enum { POOREST_MIN = 30 };

/* Right matches among the poorest, and the size of the two databases, move the share of decoys by
 * a few hundredths. Chance adds 3.5 standard errors to one table in 2,000. */
static const double USUAL_IMBALANCE = 0.05, STANDARD_ERRORS = 3.5;

void pt_sample_free(pt_sample *sample) {
    free(sample->scores);
    free(sample->decoy);
    *sample = (pt_sample){0};
}

typedef struct {
    double count, decoys;
} scores_end;

/* The `wanted` highest or lowest scores, and those that tie with them. */
static scores_end end_of(const pt_sample *sample, bool highest, size_t wanted, pt_diag *diag) {
    scores_end end = {0};
    double *scratch = pt_alloc(sample->count, sizeof *scratch, diag);
    if (!scratch)
        return end;
    memcpy(scratch, sample->scores, sample->count * sizeof *scratch);
    const double bound =
        pt_select(scratch, sample->count, highest ? sample->count - wanted : wanted - 1);
    free(scratch);
    for (size_t i = 0; i < sample->count; i++)
        if (highest ? sample->scores[i] >= bound : sample->scores[i] <= bound) {
            end.count++;
            end.decoys += sample->decoy[i];
        }
    return end;
}

/* Whether the best scores are richer in decoys than the poorest, beyond chance. */
static bool decoys_win(const pt_sample *sample, bool reversed, pt_diag *diag) {
    if (sample->count < END_FRACTION)
        return false;
    const size_t wanted = sample->count / END_FRACTION + 1;
    const scores_end best = end_of(sample, !reversed, wanted, diag);
    const scores_end poorest = end_of(sample, reversed, wanted, diag);
    const double share = (best.decoys + poorest.decoys) / (best.count + poorest.count);
    const double error = sqrt(share * (1 - share) * (1 / best.count + 1 / poorest.count));
    return best.decoys / best.count - poorest.decoys / poorest.count > END_STANDARD_ERRORS * error;
}

/* 1 if far more than half of the `poorest` matches are decoys, -1 if far fewer, and else 0. About
 * twice as many matches are wrong as there are decoys; the poorest quarter of them is used. */
static int imbalance(const pt_sample *sample, bool reversed, scores_end *poorest, pt_diag *diag) {
    size_t decoys = 0;
    for (size_t i = 0; i < sample->count; i++)
        decoys += sample->decoy[i];
    const size_t wanted = PT_MAX(decoys / 2, POOREST_MIN);
    if (decoys == 0 || sample->count < 2 * wanted)
        return 0;
    *poorest = end_of(sample, reversed, wanted, diag);
    const double surplus = poorest->decoys / poorest->count - 0.5;
    const double allowed = USUAL_IMBALANCE + STANDARD_ERRORS * 0.5 / sqrt(poorest->count);
    return (surplus > allowed) - (surplus < -allowed);
}

/* A right target leaves its own decoy among the losers, where that harms no q-value. So a surplus
 * of decoys counts only if the winners have it too. */
static void check_balance(const pt_sample *sample, const pt_sample *winners, bool reversed,
                          pt_diag *diag) {
    scores_end poorest = {0};
    const int sign = imbalance(sample, reversed, &poorest, diag);
    if (sign < 0 || (sign > 0 && imbalance(winners, reversed, &poorest, diag) > 0))
        pt_warn(diag,
                "%.0f of the %.0f poorest matches are decoys, and about half should be: the "
                "q-values %s",
                poorest.decoys, poorest.count,
                sign < 0 ? "may be far too low; does every target have a decoy, and is the "
                           "table unfiltered?"
                         : "may be wrong; is there one decoy for each target, and is the score "
                           "blind to the label?");
}

bool pt_sample_check(const pt_sample *sample, const pt_sample *winners, bool reversed,
                     pt_diag *diag) {
    if (decoys_win(sample, reversed, diag))
        pt_warn(diag, "the decoys win, scoring %s --reverse (-r)",
                reversed ? "lower than the targets: if higher is better, leave out"
                         : "higher than the targets: if lower is better, as for E-values, give");
    else if (winners)
        check_balance(sample, winners, reversed, diag);
    return pt_ok(diag);
}
