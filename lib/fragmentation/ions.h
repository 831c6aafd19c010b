/* Fragment ions: what they are, where they lie, and what they are called. */
#ifndef PT_FRAGMENTATION_IONS_H
#define PT_FRAGMENTATION_IONS_H

#include "chemistry/peptide.h"

enum { PT_ION_CHARGE_MAX = 3 };

/* The end of the peptide that a fragment holds, named after its commonest ion: c ions are of the b
 * series, and z ions of the y series. A library's peak that has no name belongs to no series. */
typedef enum {
    PT_SERIES_B,
    PT_SERIES_Y,
    PT_SERIES_COUNT,
    PT_SERIES_NONE = PT_SERIES_COUNT
} pt_series;

typedef enum {
    PT_LOSS_NONE,
    PT_LOSS_WATER,
    PT_LOSS_AMMONIA,
    PT_LOSS_CARBONYL,  /* Makes an a ion of a b ion. */
    PT_LOSS_PHOSPHATE, /* H3PO4, from phosphorylated S and T. */
    PT_LOSS_SULFENIC,  /* CH3SOH, from oxidised M. */
    PT_LOSS_COUNT
} pt_loss;

extern const double PT_LOSS_MASSES[PT_LOSS_COUNT];

/* Collisions break the peptide bond, and electrons the bond after it. */
typedef enum {
    PT_FORM_BY,
    PT_FORM_CZ,
    PT_FORM_TRANSFERRED, /* The c ion has given a hydrogen atom to the z ion. */
    PT_FORM_COUNT
} pt_ion_form;

/* A c ion's mass less the b ion's, and the radical z ion's less the y ion's. */
#define PT_HYDROGEN PT_CHNOS(0, 1, 0, 0, 0)
#define PT_C_DALTONS PT_AMMONIA
#define PT_Z_DALTONS (PT_HYDROGEN - PT_AMMONIA)

/* The last two fields share a byte, to keep an ion at 16. */
typedef struct {
    double mz;
    float intensity;
    uint8_t series, loss; /* A pt_series and a pt_loss. */
    uint8_t length;
    uint8_t charge : 4, form : 4; /* The form is a pt_ion_form. */
} pt_ion;

enum { PT_HALF_BYTE = 0xF };

/* An intact b or y ion, without its m/z. Bond i follows the first i residues. */
static inline pt_ion pt_ion_at(size_t peptide_length, size_t bond, size_t series, size_t charge,
                               float intensity) {
    return (pt_ion){.intensity = intensity,
                    .series = (uint8_t)series,
                    .length = (uint8_t)(series == PT_SERIES_B ? bond : peptide_length - bond),
                    .charge = charge & PT_HALF_BYTE};
}

static inline void pt_ion_set_form(pt_ion *ion, pt_ion_form form) {
    ion->form = form & PT_HALF_BYTE;
}

/* A predicted spectrum, isotopes pooled. Intensities are shares of the whole. Ions are ordered by
 * bond, series, form, charge and loss, so that an ion comes just before its losses. Start from {0}.
 */
typedef struct {
    pt_ion *ions;
    size_t count, capacity;
} pt_prediction;

static inline void pt_prediction_free(pt_prediction *prediction) {
    free(prediction->ions);
    *prediction = (pt_prediction){0};
}

/* Make the intensities shares of their sum. */
void pt_prediction_normalise(pt_prediction *prediction);

/* Whether a score that knows no heights should seek the ions of `form`: PT_FORM_BY or PT_FORM_CZ.
 * It should if they have a fair share of the prediction. Without one, it seeks b and y. */
bool pt_prediction_favours(const pt_prediction *prediction, pt_ion_form form);

/* A copy that lives in `arena`, or NULL. */
pt_prediction *pt_prediction_copy(const pt_prediction *prediction, pt_arena *arena, pt_diag *diag);

static inline int pt_ion_charges(int precursor_charge) {
    return PT_MIN(precursor_charge, PT_ION_CHARGE_MAX);
}

static inline size_t pt_ion_bond(const pt_ion *ion, size_t peptide_length) {
    return ion->series == PT_SERIES_Y ? peptide_length - ion->length : ion->length;
}

/* The neutral masses of both fragments at each bond, from bond 1. */
typedef struct {
    double masses[PT_PEPTIDE_MAX][PT_SERIES_COUNT];
    double whole;
} pt_ladder;

void pt_ladder_of(const pt_peptide *peptide, pt_ladder *ladder);

/* The ring of a proline holds the halves together where electrons would part them. */
static inline bool pt_bond_gives(const pt_peptide *peptide, size_t bond, pt_ion_form form) {
    return form == PT_FORM_BY || peptide->residues[bond] != 'P';
}

/* What an ion of this form weighs more than the b or y ion of its bond. */
double pt_form_daltons(pt_ion_form form, size_t series);

/* The mass of a named ion at its bond, without its protons. */
double pt_ion_mass(const pt_ion *ion, const pt_ladder *ladder, size_t bond);

/* The kinds of modification that change how a residue fragments. Isotope labels and alkylated
 * cysteine count as none. */
typedef enum {
    PT_MARK_NONE,
    PT_MARK_OXIDISED,
    PT_MARK_PHOSPHO,
    PT_MARK_OTHER,
    PT_MARK_COUNT
} pt_mark;

pt_mark pt_mark_of(char residue, double shift);

/* What fragments lose of this modification on this residue, or PT_LOSS_NONE. */
pt_loss pt_loss_of_shift(char residue, double shift);

/* Names read as y4, b3-H2O, a2, y7-H3PO4^2, c5, z4, c5-H, z4+H and, with an isotope, y4+i.
 * A nameless ion is "?". */
void pt_put_ion_name(pt_buf *buf, const pt_ion *ion, bool isotope);

/* Set all of `ion` but its m/z and intensity. A name that is not ours makes it nameless. */
void pt_ion_parse_name(pt_str name, pt_ion *ion, bool *isotope);

#endif
