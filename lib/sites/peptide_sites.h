/* The sites of each modified form: which modification is where, and how sure that place is. */
#ifndef PT_SITES_PEPTIDE_SITES_H
#define PT_SITES_PEPTIDE_SITES_H

#include "sites/forms.h"

typedef struct {
    uint32_t form, modification;
    uint32_t site;     /* Of a protein; set by pt_protein_sites_find. */
    uint8_t position;  /* As in chemistry/sites.h. */
    bool is_by_chance; /* No PSM states the localisation, and the peptide leaves a choice. */
    float localisation;
} pt_peptide_site;

typedef struct {
    double daltons;
    unsigned unimod;        /* 0 if it has no number here. */
    pt_residue_set bearers; /* The residues that may bear it, as far as the table shows. */
} pt_site_modification;

/* Start from {0}. */
typedef struct {
    pt_peptide_site *items; /* In the order of the forms. */
    size_t count;
    pt_names names;                      /* Of the modifications, */
    pt_site_modification *modifications; /* which are numbered alike. */
    size_t capacity, modification_capacity;
} pt_peptide_sites;

bool pt_peptide_sites_find(const pt_modified_forms *forms, pt_peptide_sites *sites, pt_diag *diag);

void pt_peptide_sites_free(pt_peptide_sites *sites);

#endif
