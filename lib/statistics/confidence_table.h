/* Writing PEPs and q-values, best first. */
#ifndef PT_STATISTICS_CONFIDENCE_TABLE_H
#define PT_STATISTICS_CONFIDENCE_TABLE_H

#include "base/output.h"
#include "statistics/confidence.h"
#include "statistics/winners.h"

/* Columns that a caller adds. `put` appends their values for one row, each after a tab. */
typedef struct {
    const char *names; /* Joined by commas; NULL if there are none. */
    bool (*put)(void *context, const pt_table *table, const pt_row *row, bool decoy, pt_buf *values,
                pt_diag *diag);
    void *context;
} pt_further_columns;

/* The winners' rows, with the columns pep, q, pep_q, model_q and accepted set. */
bool pt_confidence_write_rows(const pt_confidence *confidence, pt_winners *winners,
                              pt_further_columns further, size_t threads, pt_output *output,
                              pt_diag *diag);

/* The columns of the program qvality: Score, PEP and q-value, of the targets or of all. */
bool pt_confidence_write_list(const pt_confidence *confidence, bool with_decoys, pt_output *output,
                              pt_diag *diag);

#endif
