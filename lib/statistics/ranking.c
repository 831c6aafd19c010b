#include "statistics/ranking.h"

#include "base/sort.h"

#include <math.h>

/* The grid of lambda is 0.05, 0.1 ... 0.5. Beyond that the estimates rest on so few scores that
 * their least, which the bootstrap takes for the truth, is mostly noise. */
enum { LAMBDA_STEPS = 20, LAMBDAS = LAMBDA_STEPS / 2 };

bool pt_rank(const double *scores, const bool *decoy, size_t count, bool reversed,
             pt_ranking *ranking, pt_diag *diag) {
    *ranking = (pt_ranking){.count = count, .reversed = reversed};
    const double sign = reversed ? -1 : 1;
    pt_keyed *order = pt_alloc(count, sizeof *order, diag);
    for (size_t i = 0; order && i < count; i++)
        order[i] = (pt_keyed){~pt_sort_key(sign * scores[i]), i};
    const bool ok = order && pt_sort(order, count, diag) &&
                    (ranking->scores = pt_alloc(count, sizeof *ranking->scores, diag)) &&
                    (ranking->decoy = pt_alloc(count, sizeof *ranking->decoy, diag)) &&
                    (ranking->origin = pt_alloc(count, sizeof *ranking->origin, diag));
    for (size_t i = 0; ok && i < count; i++) {
        const size_t origin = ranking->origin[i] = order[i].index;
        ranking->scores[i] = sign * scores[origin];
        ranking->decoy[i] = decoy[origin];
        ranking->decoys += decoy[origin];
    }
    ranking->targets = count - ranking->decoys;
    free(order);
    return ok;
}

void pt_ranking_free(pt_ranking *ranking) {
    free(ranking->scores);
    free(ranking->decoy);
    free(ranking->origin);
    *ranking = (pt_ranking){0};
}

void pt_ranking_q(const pt_ranking *ranking, double weight, double *q) {
    size_t decoys = ranking->decoys;
    double least = 1;
    for (size_t end = ranking->count; end > 0; end--) {
        const bool ends_block =
            end == ranking->count || ranking->scores[end] != ranking->scores[end - 1];
        if (ends_block && end > decoys)
            least = fmin(least, weight * (double)(decoys + 1) / (double)(end - decoys));
        q[end - 1] = least;
        decoys -= ranking->decoy[end - 1];
    }
}

bool pt_q_values(const double *scores, const bool *decoy, size_t count, double *q, pt_diag *diag) {
    pt_ranking ranking;
    const bool ok = pt_rank(scores, decoy, count, false, &ranking, diag);
    if (ok) {
        pt_ranking_q(&ranking, 1, q);
        memcpy(ranking.scores, q, count * sizeof *q);
        for (size_t i = 0; i < count; i++)
            q[ranking.origin[i]] = ranking.scores[i];
    }
    pt_ranking_free(&ranking);
    return ok;
}

/* pi0 at each lambda, from the targets that a share lambda of the decoys beat, and the variance
 * that resampling both lists would give it. Returns how many lambdas leave a decoy. */
static size_t pi0_by_lambda(const pt_ranking *ranking, double *pi0, double *variance) {
    const double targets = (double)ranking->targets, decoys = (double)ranking->decoys;
    size_t at = 0, decoys_above = 0, count = 0;
    for (; count < LAMBDAS; count++) {
        while (decoys_above * LAMBDA_STEPS < (count + 1) * ranking->decoys)
            for (const size_t end = pt_ranking_block_end(ranking, at); at < end; at++)
                decoys_above += ranking->decoy[at];
        if (decoys_above == ranking->decoys)
            break;
        const double decoys_below = decoys - (double)decoys_above;
        const double targets_below = fmax(targets - (double)(at - decoys_above), 1);
        pi0[count] = targets_below / targets / (decoys_below / decoys);
        variance[count] = pi0[count] * pi0[count] *
                          (1 / targets_below - 1 / targets + 1 / decoys_below - 1 / decoys);
    }
    return count;
}

/* The bootstrap's mean square error is variance plus squared bias, so no sample need be drawn. */
double pt_ranking_pi0(const pt_ranking *ranking) {
    double pi0[LAMBDAS], variance[LAMBDAS], sorted[LAMBDAS];
    const size_t count = ranking->targets ? pi0_by_lambda(ranking, pi0, variance) : 0;
    if (count == 0)
        return 1;
    memcpy(sorted, pi0, count * sizeof *pi0);
    const double reference = pt_select(sorted, count, count / 10);
    double best = 1, least_error = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double error = variance[i] + (pi0[i] - reference) * (pi0[i] - reference);
        if (error < least_error) {
            least_error = error;
            best = pi0[i];
        }
    }
    return fmin(best, 1);
}
