/* Reading the PSMs that are to be quantified, from our table or another engine's. */
#ifndef PT_QUANTITIES_PSM_READER_H
#define PT_QUANTITIES_PSM_READER_H

#include "quantities/psms.h"
#include "table/table.h"

#define PT_QUANTIFIED_PSMS ((pt_table_kind){"PSM", "peptide,charge"})

typedef struct {
    const pt_label *label;
    double max_q; /* Negative: go by the column `accepted`, or else by the usual rate. */
    bool keeps_donors;
    const pt_names *runs; /* Those whose own PSMs are wanted. */
    bool keeps_decoys;
} pt_psm_selection;

/* Read a table of the kind PT_QUANTIFIED_PSMS. Free `psms` even after failure. */
bool pt_psm_table_read(pt_table *table, const pt_psm_selection *selection, pt_psm_table *psms,
                       pt_diag *diag);

#endif
