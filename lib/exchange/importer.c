#include "exchange/importer.h"

#include "base/number.h"
#include "exchange/foreign_labels.h"

enum { PRECURSOR_DECIMALS = 6 };

void pt_importer_start_file(pt_importer *importer, const char *path) {
    pt_foreign_namer *namer = &importer->namer;
    namer->sole_run = importer->settings->run;
    namer->shares_no_run = importer->format == PT_FROM_PIN && !importer->all_decoys;
    /* The decoys that go with a single file are of its run. */
    if (!importer->all_decoys || namer->file_number != 1)
        namer->path = path;
    importer->masses = (pt_mass_check){.fixed = &importer->settings->fixed};
    importer->decoy_prefix.size = 0;
    importer->first_row = importer->pool.count;
}

bool pt_importer_accept(pt_importer *importer, pt_diag *diag) {
    pt_foreign_psm *psm = &importer->psm;
    if (importer->all_decoys)
        psm->label = PT_LABEL_DECOY;
    pt_buf *precursor = &importer->scratch;
    precursor->size = 0;
    if (psm->apart_by_mass && psm->measured_mass > 0)
        pt_put_rounded(precursor, psm->measured_mass, PRECURSOR_DECIMALS);
    pt_check_masses(&importer->masses, psm, diag);
    const bool added =
        (psm->shifted_peptide.size == 0 ||
         pt_peptide_read(pt_buf_str(&psm->shifted_peptide), psm->place, &psm->peptide, diag)) &&
        pt_foreign_name(&importer->namer, psm, pt_buf_str(precursor), diag) &&
        pt_foreign_psm_check(psm, diag) && pt_buf_check(precursor, diag) &&
        pt_psm_pool_add(&importer->pool, psm, pt_buf_str(precursor), diag);
    pt_foreign_psm_clear(psm);
    return added;
}

bool pt_importer_end_file(pt_importer *importer, pt_diag *diag) {
    const pt_decoy_naming naming = {importer->settings->decoy_prefix,
                                    importer->settings->decoy_mark,
                                    pt_buf_str(&importer->decoy_prefix)};
    pt_warn_of_omitted_fixed(&importer->masses, diag);
    pt_foreign_namer_end_file(&importer->namer);
    return pt_buf_check(&importer->decoy_prefix, diag) &&
           pt_label_rows(&importer->pool, importer->first_row, naming, diag);
}

void pt_importer_free(pt_importer *importer) {
    pt_foreign_psm_free(&importer->psm);
    pt_psm_pool_free(&importer->pool);
    pt_foreign_namer_free(&importer->namer);
    pt_buf_free(&importer->scratch);
    pt_buf_free(&importer->decoy_prefix);
}
