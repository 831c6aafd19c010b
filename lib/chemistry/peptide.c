#include "chemistry/peptide.h"

#include "base/number.h"
#include "base/random.h"

enum { SHIFT_DECIMALS = 4 };

static void put_shift(pt_buf *buf, const char *before, double shift, const char *after) {
    if (shift == 0)
        return;
    pt_put(buf, before);
    pt_put(buf, shift > 0 ? "[+" : "[-");
    pt_put_fixed(buf, shift > 0 ? shift : -shift, SHIFT_DECIMALS);
    pt_put_char(buf, ']');
    pt_put(buf, after);
}

void pt_put_peptide(pt_buf *buf, const pt_peptide *peptide) {
    put_shift(buf, "", peptide->n_shift, "-");
    for (size_t i = 0; i < peptide->length; i++) {
        pt_put_char(buf, peptide->residues[i]);
        put_shift(buf, "", peptide->shifts[i], "");
    }
    put_shift(buf, "-", peptide->c_shift, "");
}

void pt_put_sequence(pt_buf *buf, const pt_peptide *peptide) {
    for (size_t i = 0; i < peptide->length; i++)
        pt_put_char(buf, pt_residue_fold(peptide->residues[i]));
}

size_t pt_find_residues(pt_str chain, pt_str residues, size_t from) {
    for (size_t at = from; at + residues.size <= chain.size; at++) {
        size_t same = 0;
        while (same < residues.size &&
               pt_residue_fold(chain.data[at + same]) == pt_residue_fold(residues.data[same]))
            same++;
        if (same == residues.size)
            return at;
    }
    return PT_NOT_FOUND;
}

double pt_peptide_mass(const pt_peptide *peptide) {
    double mass = PT_WATER + peptide->n_shift + peptide->c_shift;
    for (size_t i = 0; i < peptide->length; i++)
        mass += pt_residue_mass(peptide->residues[i]) + peptide->shifts[i];
    return mass;
}

size_t pt_peptide_fold(const pt_peptide *peptide, size_t folds) {
    uint64_t sum = 0;
    for (size_t i = 0; i < peptide->length; i++)
        sum += pt_random_mix((uint64_t)pt_residue_fold(peptide->residues[i]));
    return (size_t)(pt_random_mix(sum) % folds);
}
