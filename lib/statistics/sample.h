/* Scores with their labels, and the signs that the labels cannot be trusted. */
#ifndef PT_STATISTICS_SAMPLE_H
#define PT_STATISTICS_SAMPLE_H

#include "base/memory.h"

#include <string.h>

/* Start from {0}. */
typedef struct {
    double *scores;
    bool *decoy;
    size_t count, score_capacity, decoy_capacity;
} pt_sample;

static inline bool pt_sample_add(pt_sample *sample, double score, bool decoy, pt_diag *diag) {
    if (!PT_RESERVE(sample->scores, sample->score_capacity, sample->count + 1, diag) ||
        !PT_RESERVE(sample->decoy, sample->decoy_capacity, sample->count + 1, diag))
        return false;
    sample->scores[sample->count] = score;
    sample->decoy[sample->count++] = decoy;
    return true;
}

void pt_sample_free(pt_sample *sample);

static inline bool pt_sample_has_decoys(const pt_sample *sample) {
    return sample->count && memchr(sample->decoy, true, sample->count);
}

/* Warn if the decoys beat the targets, which means that the scores run the other way. Given the
 * `winners` of a competition within the sample, or else NULL, also warn if the poorest matches,
 * being wrong, are far from half decoys. */
bool pt_sample_check(const pt_sample *sample, const pt_sample *winners, bool reversed,
                     pt_diag *diag);

#endif
