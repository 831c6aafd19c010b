/* Which groups are present, when a shared peptide counts once however many of them hold it.
 *
 * A set of present groups has the log weight
 *
 *     the sum of `own` over its groups + the sum of `worth` over the clues that it covers,
 *
 * where a clue, one or more shared peptides, is covered if any of its holders is in the set. */
#ifndef PT_PROTEINS_COVER_H
#define PT_PROTEINS_COVER_H

#include "proteins/lists.h"

/* Components of up to so many groups are enumerated; larger ones are sampled. */
enum { PT_COVER_EXACT_MAX = 12 };

/* A group with such log odds of its own is taken as present, which cuts its component apart. */
#define PT_COVER_CERTAIN 30.0

typedef struct {
    size_t group_count;
    const double *own;
    pt_lists holders;    /* Of each clue. */
    const double *worth; /* Not negative. */
} pt_cover;

typedef struct {
    double *log_odds; /* That each group is present. */
    double *covered;  /* The probability that each clue is. */
} pt_cover_answer;

/* Fill in the answer's arrays, one connected component at a time. Log odds above PT_COVER_CERTAIN
 * only rank: there a clue's whole worth goes to its strongest holder. */
bool pt_cover_solve(const pt_cover *problem, size_t threads, pt_cover_answer answer, pt_diag *diag);

/* Solve one component approximately, with working memory from `scratch`. */
bool pt_cover_sample(const pt_cover *problem, pt_cover_answer answer, pt_arena *scratch,
                     pt_diag *diag);

#endif
