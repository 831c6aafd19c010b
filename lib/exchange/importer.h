/* What the readers of other tools' results share: they fill `psm`, set the pool's cells, and call
 * pt_importer_accept. */
#ifndef PT_EXCHANGE_IMPORTER_H
#define PT_EXCHANGE_IMPORTER_H

#include "exchange/foreign_names.h"
#include "exchange/import.h"
#include "exchange/psm_pool.h"
#include "exchange/stated_mass.h"

/* Start from {0} with `settings`, and start the pool. */
typedef struct {
    const pt_import_settings *settings;
    pt_foreign_psm psm;
    pt_psm_pool pool;
    pt_foreign_namer namer;
    pt_buf scratch;

    /* Of the file that is being read. */
    pt_import_format format;
    bool all_decoys;
    pt_mass_check masses;
    pt_buf decoy_prefix; /* If it states one. */
    size_t first_row;
} pt_importer;

/* Set `format` and `all_decoys` first. */
void pt_importer_start_file(pt_importer *importer, const char *path);

/* Complete `psm` (run, spectrum, fixed modifications), add it to the pool, and clear it. */
bool pt_importer_accept(pt_importer *importer, pt_diag *diag);

/* Label the PSMs of the file, and warn of what it seems to leave out. */
bool pt_importer_end_file(pt_importer *importer, pt_diag *diag);

void pt_importer_free(pt_importer *importer);

/* The readers. `input` stays the caller's. */
bool pt_read_foreign_table(pt_importer *importer, pt_input *input, pt_diag *diag);
bool pt_read_pepxml(pt_importer *importer, pt_input *input, pt_diag *diag);

#endif
