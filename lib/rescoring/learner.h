/* Learning which matches are right from labels that say only target or decoy.
 *
 * A wrong match is as likely a target as a decoy, and a right one is a target. If the log odds
 * that a match is right are f = w . x + log 2, it is thus a decoy with probability
 * (1 - logistic(w . x)) / 2. The weights maximise that likelihood under a normal prior. No match
 * has to be declared right first, so a few hundred will do. */
#ifndef PT_RESCORING_LEARNER_H
#define PT_RESCORING_LEARNER_H

#include "base/linear.h"

typedef struct {
    size_t count, width;
    float *features; /* `width` for each match. */
    bool *decoy;
    float *weights;
} pt_training_rows;

/* Over the first `size` features. */
typedef struct {
    size_t size;
    const double *means, *precisions;
} pt_weight_prior;

/* Improve `weights`, and return the log of the prior's marginal likelihood, by Laplace's method.
 * `equations` is scratch space of the prior's size. */
double pt_learn(const pt_training_rows *training, pt_weight_prior prior,
                const pt_equations *equations, double *weights);

#endif
