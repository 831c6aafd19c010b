#include "rescoring/learner.h"

#include "base/approximate.h"
#include "rescoring/index.h"

#include <math.h>

enum { STEPS_MAX = 40, BATCH = 64 };

/* A right spectrum now and then goes to a decoy, which must not drag the weights. */
static const float STRAY_DECOYS = 0.002F;
static const double CONVERGED_GAIN = 0.05;
/* Matches that are surely right or surely wrong bend the likelihood too little to be worth adding.
 */
static const float CURVATURE_MIN = 1e-3F, SLOPE_MIN = 1e-5F;

/* What each of a batch of matches adds, apart from its weight. */
typedef struct {
    float loglik[BATCH], slope[BATCH], curvature[BATCH];
} contributions;

/* A loop of its own, free of calls, which the compiler takes many at a time. */
static void weigh_batch(const float *log_odds, const float *is_decoy, contributions *restrict of) {
    for (size_t i = 0; i < BATCH; i++) {
        const float right = 1 / (1 + pt_quick_exp(-log_odds[i]));
        const float as_decoy = 1 - right + STRAY_DECOYS, as_target = 1 + right,
                    change = right * (1 - right), as_it_is = is_decoy[i] > 0 ? as_decoy : as_target;
        of->loglik[i] = pt_quick_log(as_it_is);
        of->slope[i] = (1 - 2 * is_decoy[i]) * change / as_it_is;
        of->curvature[i] = change * change / (as_decoy * as_target);
    }
}

/* Return the log-likelihood, and add up its slope and expected curvature. */
static double assess(const pt_training_rows *training, size_t size, const double *weights,
                     const pt_equations *equations) {
    double loglik = 0;
    for (size_t first = 0; first < training->count; first += BATCH) {
        const size_t count = PT_MIN(training->count - first, BATCH);
        const float *features = training->features + first * training->width,
                    *votes = training->weights + first;
        float log_odds[BATCH] = {0}, is_decoy[BATCH] = {0};
        for (size_t i = 0; i < count; i++) {
            log_odds[i] = (float)pt_dot(weights, features + i * training->width, size);
            is_decoy[i] = training->decoy[first + i];
        }
        contributions of;
        weigh_batch(log_odds, is_decoy, &of);
        for (size_t i = 0; i < count; i++) {
            const float *x = features + i * training->width;
            loglik += votes[i] * of.loglik[i];
            if (fabsf(of.slope[i]) > SLOPE_MIN)
                pt_equations_add_vector(equations, x, votes[i] * of.slope[i]);
            if (of.curvature[i] > CURVATURE_MIN)
                pt_equations_add_square(equations, x, votes[i] * of.curvature[i]);
        }
    }
    return loglik;
}

static double log_prior(pt_weight_prior prior, const double *weights) {
    double sum = 0;
    for (size_t i = 0; i < prior.size; i++) {
        const double offset = weights[i] - prior.means[i];
        sum += log(prior.precisions[i]) - prior.precisions[i] * offset * offset;
    }
    return sum / 2;
}

/* Fisher's scoring. A step that loses is halved. */
double pt_learn(const pt_training_rows *training, pt_weight_prior prior,
                const pt_equations *equations, double *weights) {
    double tried[PT_FEATURES_MAX], step[PT_FEATURES_MAX] = {0}, best = -INFINITY,
                                   marginal = -INFINITY;
    memcpy(tried, weights, prior.size * sizeof *weights);
    for (int count = 0; count < STEPS_MAX; count++) {
        pt_equations_clear(equations);
        const double objective =
            assess(training, prior.size, tried, equations) + log_prior(prior, tried);
        const double gain = objective - best;
        if (gain > 0) {
            best = objective;
            memcpy(weights, tried, prior.size * sizeof *weights);
            for (size_t i = 0; i < prior.size; i++)
                pt_equations_add_prior(equations, i, prior.precisions[i],
                                       prior.means[i] - weights[i]);
            marginal = objective - pt_equations_solve(equations) / 2;
        }
        if (!(fabs(gain) > CONVERGED_GAIN) || best == -INFINITY)
            break;
        for (size_t i = 0; i < prior.size; i++) {
            step[i] = gain > 0 ? equations->vector[i] : step[i] / 2;
            tried[i] = weights[i] + step[i];
        }
    }
    return marginal;
}
