/* Normalisation: how much material each sample had, judged by the rows that do not change.
 *
 * A median is dragged along when many proteins move one way. So from the medians we climb to the
 * densest cluster of rows: a row counts the more the flatter it is across all samples, and a value
 * the more the nearer it lies to its row's mean. */
#ifndef PT_ROLLUP_LOADINGS_H
#define PT_ROLLUP_LOADINGS_H

#include "rollup/sparse.h"

/* With fewer rows in common with other samples, there is no majority to take as unchanged. */
enum { PT_LOADING_ROWS_MIN = 3 };

typedef struct {
    double log2; /* To be taken off the sample's values. The known ones average 0. */
    bool is_known;
} pt_loading;

/* Find the loading of each column of a table of log2 values. */
bool pt_find_loadings(const pt_sparse *table, pt_loading *loadings, pt_diag *diag);

/* The step between the rows that are enough to find the loadings of a table of this size. */
static inline size_t pt_loading_stride(size_t cells, size_t columns) {
    enum { CELLS_PER_COLUMN = 5000 };
    return 1 + cells / (CELLS_PER_COLUMN * (columns + 1));
}

#endif
