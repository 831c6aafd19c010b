/* A peptide with its modifications, and its text. */
#ifndef PT_CHEMISTRY_PEPTIDE_H
#define PT_CHEMISTRY_PEPTIDE_H

#include "base/buf.h"
#include "chemistry/mass.h"

enum { PT_PEPTIDE_MAX = 120 };

/* Shifts are in daltons; several on one site are summed. */
typedef struct {
    size_t length;
    char residues[PT_PEPTIDE_MAX]; /* Capital letters that have a mass. */
    double shifts[PT_PEPTIDE_MAX];
    double n_shift, c_shift;
} pt_peptide;

/* Read ProForma or another tool's spelling. Returns NULL, or what is wrong with `text`. */
const char *pt_peptide_parse(pt_str text, pt_peptide *peptide);

/* As pt_peptide_parse, with an error that names the place. */
bool pt_peptide_read(pt_str text, pt_place place, pt_peptide *peptide, pt_diag *diag);

/* For a reader that can do without the peptide: one that cannot be read gets length 0, and a
 * warning. */
void pt_peptide_read_or_warn(pt_str text, pt_place place, pt_peptide *peptide, pt_diag *diag);

/* ProForma with signed masses: [+42.0106]-AC[+57.0215]K. */
void pt_put_peptide(pt_buf *buf, const pt_peptide *peptide);

/* The residues alone, with I and J as L: what makes two peptides one sequence. */
void pt_put_sequence(pt_buf *buf, const pt_peptide *peptide);

static inline pt_str pt_residues_of(const pt_peptide *peptide) {
    return (pt_str){peptide->residues, peptide->length};
}

#define PT_NOT_FOUND SIZE_MAX

/* The first offset, from `from` on, at which `chain` has these residues, with I, J and L as one; or
 * PT_NOT_FOUND. */
size_t pt_find_residues(pt_str chain, pt_str residues, size_t from);

static inline bool pt_same_sequence(const pt_peptide *a, const pt_peptide *b) {
    return a->length == b->length && pt_find_residues(pt_residues_of(a), pt_residues_of(b), 0) == 0;
}

/* The neutral mass. */
double pt_peptide_mass(const pt_peptide *peptide);

/* Deal a peptide to one of `folds` by its composition, so that its decoy and all their modified
 * forms go with it, whichever tool shuffled them. */
size_t pt_peptide_fold(const pt_peptide *peptide, size_t folds);

#endif
