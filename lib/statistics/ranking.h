/* Target and decoy scores in order, and the q-values that follow from counting them. */
#ifndef PT_STATISTICS_RANKING_H
#define PT_STATISTICS_RANKING_H

#include "base/memory.h"

/* Best first; equal scores keep their order. */
typedef struct {
    size_t count, targets, decoys;
    double *scores; /* Descending: negated where `reversed`. */
    bool *decoy;
    size_t *origin; /* Each one's position in the arrays that were ranked. */
    bool reversed;  /* Lower scores were better. */
} pt_ranking;

/* Rank finite scores. Free the ranking even after failure. */
bool pt_rank(const double *scores, const bool *decoy, size_t count, bool reversed,
             pt_ranking *ranking, pt_diag *diag);
void pt_ranking_free(pt_ranking *ranking);

/* The position after the block of tied scores that holds position `at`. */
static inline size_t pt_ranking_block_end(const pt_ranking *ranking, size_t at) {
    const double score = ranking->scores[at];
    while (at < ranking->count && ranking->scores[at] == score)
        at++;
    return at;
}

/* FDR-derived q-values by rank: the running minimum of weight * (decoys + 1) / targets, with tied
 * scores as one block. `weight` is the false targets that a decoy stands for: 1 after
 * competition. */
void pt_ranking_q(const pt_ranking *ranking, double weight, double *q);

/* The q-values of winners of a competition, in the order given. Higher scores are better. */
bool pt_q_values(const double *scores, const bool *decoy, size_t count, double *q, pt_diag *diag);

/* Storey's bootstrap estimate of the share of false targets, for separate searches. */
double pt_ranking_pi0(const pt_ranking *ranking);

#endif
