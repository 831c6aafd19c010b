/* One PSM as another tool states it. */
#ifndef PT_EXCHANGE_FOREIGN_PSM_H
#define PT_EXCHANGE_FOREIGN_PSM_H

#include "chemistry/peptide.h"

typedef enum { PT_LABEL_BY_PROTEINS, PT_LABEL_TARGET, PT_LABEL_DECOY } pt_stated_label;

/* Start from {0}. Text is the user's own, not escaped. What is not stated is empty or 0. */
typedef struct {
    pt_place place;
    pt_buf spectrum; /* Stated only by files that came from our own tables. */
    pt_buf id;       /* The PSM's, where nothing else names its spectrum. */
    pt_buf run;      /* A name, or a path that ends in one. */
    pt_buf native_id, title;
    int64_t file_index, scan, charge, rank;
    bool has_scan, has_rt;
    bool scan_repeats;     /* The native id is of a kind whose scans repeat within a run. */
    bool title_has_charge; /* The engine made it, as NAME.SCAN.SCAN.CHARGE. */
    bool apart_by_mass;    /* PSMs of one name compete only if they agree in measured mass. */
    double rt_seconds;
    double measured_mass, stated_mass; /* Of the precursor and of the peptide. */

    pt_peptide peptide;     /* Of length 0 if it cannot be read, */
    pt_buf peptide_name;    /* and then this is its text. */
    pt_peptide alternative; /* A less likely reading, for the masses to judge; or of length 0. */
    bool may_omit_fixed;    /* The writer may have left out the fixed modifications. */
    char before, after;

    pt_buf proteins; /* A list, as in our tables. */
    pt_stated_label label;

    /* Stated only by files that came from our own tables. */
    pt_buf classes;         /* See pt_foreign_psm_class: NAME=VALUE, each ended by a tab. */
    pt_buf shifted_peptide; /* With a shift that `peptide` and `stated_mass` lack. */
} pt_foreign_psm;

/* Empty the record, and keep its memory. */
void pt_foreign_psm_clear(pt_foreign_psm *psm);
void pt_foreign_psm_free(pt_foreign_psm *psm);
bool pt_foreign_psm_check(const pt_foreign_psm *psm, pt_diag *diag);

/* PEPTIDE of K.PEPTIDE.R; any other text as it is. */
pt_str pt_without_flanks(pt_str text);

/* Set the peptide, and the flanks of K.PEPTIDE.R. Set the charge and the masses first. Text that is
 * no peptide of ours is kept as a name, and counted in a warning. */
bool pt_foreign_psm_peptide(pt_foreign_psm *psm, pt_str text, pt_diag *diag);

/* Keep a value if its name is one of PT_CLASS_COLUMNS. */
void pt_foreign_psm_class(pt_foreign_psm *psm, pt_str name, pt_str value);

void pt_foreign_psm_add_protein(pt_foreign_psm *psm, pt_str id);

/* Keep a spectrum's name as its native id, its title, or a title and the id that it quotes. The
 * scan in a native id outranks the engine's, which may only count the spectra. */
void pt_foreign_psm_name(pt_foreign_psm *psm, pt_str name);

#endif
