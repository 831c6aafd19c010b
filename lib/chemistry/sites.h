/* The sites of a peptide: position 0 is the N terminus, the residues count from 1, and the
 * C terminus comes last. */
#ifndef PT_CHEMISTRY_SITES_H
#define PT_CHEMISTRY_SITES_H

#include "chemistry/peptide.h"
#include "chemistry/unimod.h"

#include <math.h>

enum { PT_SITE_KINDS = PT_LETTERS + 2 };

typedef struct {
    char name; /* A capital letter, PT_N_TERMINUS or PT_C_TERMINUS. */
    double shift;
} pt_site;

static inline size_t pt_site_count(const pt_peptide *peptide) { return peptide->length + 2; }

static inline pt_site pt_site_at(const pt_peptide *peptide, size_t position) {
    if (position == 0)
        return (pt_site){PT_N_TERMINUS, peptide->n_shift};
    if (position > peptide->length)
        return (pt_site){PT_C_TERMINUS, peptide->c_shift};
    return (pt_site){peptide->residues[position - 1], peptide->shifts[position - 1]};
}

static inline double *pt_shift_at(pt_peptide *peptide, size_t position) {
    if (position == 0)
        return &peptide->n_shift;
    return position > peptide->length ? &peptide->c_shift : &peptide->shifts[position - 1];
}

static inline pt_unimod_place pt_unimod_place_of(const pt_peptide *peptide, size_t position) {
    return (pt_unimod_place){
        pt_site_at(peptide, position).name, (char)(position <= 1 ? peptide->residues[0] : 0),
        (char)(position >= peptide->length ? peptide->residues[peptide->length - 1] : 0)};
}

/* Below PT_SITE_KINDS. */
static inline size_t pt_site_index(char name) {
    return pt_is_upper(name) ? (size_t)(name - 'A') : PT_LETTERS + (size_t)(name == PT_C_TERMINUS);
}

/* The residue that starts `text`, '-' for a protein's end or anything else, or 0 if it is empty. */
static inline char pt_flank_of(pt_str text) {
    return (char)(text.size == 0 ? 0 : pt_is_upper(text.data[0]) ? text.data[0] : '-');
}

/* Shifts this close are one modification. Our peptides have four decimals, and other tools' often
 * three. */
#define PT_SAME_SHIFT_DALTONS 0.001

/* To the decimals of our peptides. */
static inline double pt_shift_rounded(double shift) { return round(shift * 1e4) / 1e4; }

/* A Unimod entry that a site's shift may stand for, or NULL. */
static inline const pt_unimod *pt_site_unimod(pt_site site) {
    return pt_unimod_nearest(site.shift, PT_SAME_SHIFT_DALTONS, site.name);
}

#endif
