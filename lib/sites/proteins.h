/* The proteins of the forms: which one leads each list, and where a peptide lies in it. */
#ifndef PT_SITES_PROTEINS_H
#define PT_SITES_PROTEINS_H

#include "proteins/entries.h"
#include "proteins/lists.h"
#include "sites/forms.h"

/* Start from {0}. */
typedef struct {
    pt_names ids;               /* As items of a list. */
    const pt_protein **entries; /* By protein; NULL where the database has none. */
    size_t *psms;               /* By protein: the accepted ones, modified or not. */
    pt_lists of_list;           /* The proteins of each of the forms' lists. */
    pt_arena arena;
} pt_site_proteins;

/* `database` may be empty. */
bool pt_site_proteins_find(const pt_modified_forms *forms, const pt_database *database,
                           pt_site_proteins *proteins, pt_diag *diag);

/* The first offset, from `from` on, at which `entry`, which may be NULL, has the peptide's
 * residues, with I and L as one; or PT_NOT_FOUND. */
size_t pt_next_occurrence(const pt_protein *entry, const pt_peptide *peptide, size_t from);

/* The residue at `offset`, or '-' at a break and beyond either end. SIZE_MAX stands for -1. */
static inline char pt_flank_at(const pt_protein *entry, size_t offset) {
    return pt_flank_of(offset < entry->sequence.size ? pt_str_after(entry->sequence, offset)
                                                     : PT_STR("-"));
}

typedef struct {
    uint32_t protein; /* PT_NO_NAME if the form names none. */
    size_t offset;    /* Of the peptide, or PT_NOT_FOUND. */
} pt_form_locus;

/* The leading protein is the one with most PSMs, of those in which the peptide is found if there
 * are any. Of several occurrences in it, the first with the form's flanks is taken. */
pt_form_locus pt_locate_form(const pt_site_proteins *proteins, const pt_modified_form *form,
                             const pt_peptide *peptide);

void pt_site_proteins_free(pt_site_proteins *proteins);

#endif
