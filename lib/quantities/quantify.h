/* From runs and their pooled PSMs to the table of quantities: the job of pep-quant. */
#ifndef PT_QUANTITIES_QUANTIFY_H
#define PT_QUANTITIES_QUANTIFY_H

#include "base/output.h"
#include "quantities/impurities.h"
#include "quantities/psm_reader.h"
#include "quantities/reporters.h"
#include "quantities/transfer.h"

typedef struct {
    pt_paths files;
    const char *run; /* NULL names each run after its file. */
    pt_label label;
    double max_q; /* As in pt_psm_selection. */
    bool no_transfer, keeps_decoys;
    pt_transfer_limits transfer_limits;
    pt_reporter_level reporter_level;
    const pt_impurities *impurities; /* NULL leaves the reporters as they were measured. */
    double min_purity;
    size_t threads;
    pt_progress *progress;
} pt_quantification;

/* Ions are counted once in each run. */
typedef struct {
    size_t runs, values;
    size_t identified, measured; /* Ions, or for reporters PSMs; and those of them with a value. */
    size_t sought, transferred;
    size_t impure, ms3_runs;
} pt_quantities_tally;

/* `psms` is a table of the kind PT_QUANTIFIED_PSMS. */
bool pt_quantify(const pt_quantification *settings, pt_table *psms, pt_output *output,
                 pt_quantities_tally *tally, pt_diag *diag);

#endif
