/* The `score` of imported PSMs: one number from the other tool's columns, higher being better.
 * The labels have no say in it. */
#ifndef PT_EXCHANGE_STARTING_SCORE_H
#define PT_EXCHANGE_STARTING_SCORE_H

#include "exchange/psm_pool.h"

/* Score every row, and append to `source` a few words on how. It is the first of these that there
 * is: the column `choice`, if not NULL, negated with `reverse`; the weighted sum of the
 * standardised columns; the best known score; the first numeric column. */
bool pt_psm_pool_score(pt_psm_pool *pool, const char *choice, bool reverse, pt_buf *source,
                       pt_diag *diag);

#endif
