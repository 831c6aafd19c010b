/* How far a log2 intensity scatters, learned from the disagreement between a protein's peptides. */
#ifndef PT_ROLLUP_NOISE_H
#define PT_ROLLUP_NOISE_H

#include "rollup/sparse.h"

enum { PT_NOISE_STEPS = 64 };

/* Faint values scatter more, and so may those that were matched between runs. */
typedef struct {
    double first_log2, steps_per_log2;
    float precisions[2][PT_NOISE_STEPS]; /* One over the variance: identified, then transferred. */
} pt_noise;

static inline float pt_noise_precision(const pt_noise *noise, double log2, bool transferred) {
    const double step = (log2 - noise->first_log2) * noise->steps_per_log2;
    return noise->precisions[transferred][(int)PT_CLAMP(step, 0, PT_NOISE_STEPS - 1)];
}

/* Group g has the rows from group_starts[g] to before group_starts[g + 1]. */
bool pt_noise_learn(const pt_sparse *table, const size_t *group_starts, size_t group_count,
                    pt_noise *noise, pt_diag *diag);

#endif
