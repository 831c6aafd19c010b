/* Weighted least squares for value = level of its column + offset of its row.
 *
 * Only differences within a row bear on the levels, so with equal weights and no missing values
 * these are the levels that all pairwise ratios agree on best. No pair is ever formed: a step of
 * conjugate gradients takes one pass over the values. */
#ifndef PT_ROLLUP_TWO_WAY_H
#define PT_ROLLUP_TWO_WAY_H

#include "rollup/sparse.h"

/* Start from {0}, and reuse for one table after another. */
typedef struct {
    pt_sparse table;
    float *weights;               /* By cell, from the table's first; all above 0. */
    double *levels, *column_sums; /* By column: the result, and the sum of the weights. */
    double *offsets, *row_sums;   /* By row, likewise. */

    double *residual, *direction, *product, *moves; /* By column, for the solver. */
    size_t cell_capacity, row_capacity, column_capacity;
} pt_two_way;

/* Take up a table, with weights of 1 and levels of 0. */
bool pt_two_way_start(pt_two_way *fit, pt_sparse table, pt_diag *diag);

/* Solve for the present weights, starting from the present levels. Columns that no row links may be
 * any distance apart. Returns the most that a level moved. */
double pt_two_way_solve(const pt_two_way *fit);

/* `at` is an index into the table's cells. */
static inline double pt_two_way_fitted(const pt_two_way *fit, size_t row, size_t at) {
    return fit->offsets[row] + fit->levels[fit->table.cells[at].column];
}

static inline float *pt_two_way_weight(const pt_two_way *fit, size_t at) {
    return &fit->weights[at - fit->table.starts[0]];
}

void pt_two_way_free(pt_two_way *fit);

#endif
