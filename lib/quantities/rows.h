/* Writing the table of quantities: a row for each value. See pep-quant(1). */
#ifndef PT_QUANTITIES_ROWS_H
#define PT_QUANTITIES_ROWS_H

#include "quantities/precursors.h"

typedef struct {
    const pt_psm_table *table;
    const pt_label *label;
    size_t run;
    bool has_decoys; /* The table then ends with the column `label`. */
} pt_row_source;

void pt_put_quantities_header(pt_buf *buf, const pt_label *label, bool has_decoys);

/* These write a row for each channel that has a value, and return how many. */
size_t pt_put_precursor_rows(pt_buf *buf, pt_row_source source, const pt_ms1_precursor *precursor);
size_t pt_put_reporter_rows(pt_buf *buf, pt_row_source source, const pt_located_psm *psm,
                            const double *intensities, double purity);

#endif
