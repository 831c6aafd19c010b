/* What the cleavage network is told of a bond. Each fact selects one row of its first layer. */
#ifndef PT_FRAGMENTATION_FEATURES_H
#define PT_FRAGMENTATION_FEATURES_H

#include "fragmentation/ions.h"

/* A residue is its letter or, in the place of B, X or Z, which cannot occur, one of these. */
enum {
    PT_TOKEN_PHOSPHO = 'B' - 'A',
    PT_TOKEN_BEYOND_END = 'X' - 'A',
    PT_TOKEN_OXIDISED = 'Z' - 'A'
};

/* What sits on the N-terminus. An acyl group takes its basicity away; an isobaric tag, such as TMT,
 * brings a base of its own. Either lets a b1 ion form. */
typedef enum { PT_CAP_NONE, PT_CAP_ACYL, PT_CAP_TAG, PT_CAP_COUNT } pt_cap;

enum {
    PT_NEIGHBOURS = 6, /* Residues seen around a bond. */
    PT_STEPS = 16,     /* Lengths, shares and ratios are told in this many steps. */
    PT_FEW = 5,        /* Counts are told up to one less than this. */

    /* The first row of each group, and how many rows the group before it has. */
    PT_ROW_CHARGE_AND_MOBILITY = 0,
    PT_ROW_PEPTIDE_LENGTH = PT_ROW_CHARGE_AND_MOBILITY + PT_FEW * PT_FEW,
    PT_ROW_FIRST_RESIDUE = PT_ROW_PEPTIDE_LENGTH + PT_STEPS,
    PT_ROW_LAST_RESIDUE = PT_ROW_FIRST_RESIDUE + PT_LETTERS,
    PT_ROW_NEIGHBOUR = PT_ROW_LAST_RESIDUE + PT_LETTERS,
    PT_ROW_FRAGMENT_LENGTH = PT_ROW_NEIGHBOUR + PT_NEIGHBOURS * PT_LETTERS,
    PT_ROW_FRAGMENT_MZ = PT_ROW_FRAGMENT_LENGTH + PT_SERIES_COUNT * PT_STEPS,
    PT_ROW_DISTANCE_TO_BASE = PT_ROW_FRAGMENT_MZ + PT_SERIES_COUNT * PT_STEPS,
    PT_ROW_BASES_ON_SIDES = PT_ROW_DISTANCE_TO_BASE + PT_SERIES_COUNT * PT_STEPS,
    PT_ROW_CONTENT = PT_ROW_BASES_ON_SIDES + 3 * 3 * 3,

    /* A model file may lack these rows, and only peptides with such marks select them. */
    PT_ROW_CAP_AND_BOND = PT_ROW_CONTENT + PT_SERIES_COUNT * PT_LETTERS,
    PT_ROW_TAGS_ON_SIDES = PT_ROW_CAP_AND_BOND + PT_CAP_COUNT * PT_FEW,
    PT_ROW_PHOSPHOTYROSINE_ON_SIDES = PT_ROW_TAGS_ON_SIDES + PT_CAP_COUNT * 2 * 2,
    PT_ROW_COUNT = PT_ROW_PHOSPHOTYROSINE_ON_SIDES + 2 * 2,

    PT_PEPTIDE_ROWS = 4,
    PT_PLAIN_BOND_ROWS = PT_NEIGHBOURS + 3 * PT_SERIES_COUNT + 1,
    PT_BOND_ROWS = PT_PLAIN_BOND_ROWS + 3
};

/* Besides these rows, each residue adds the PT_ROW_CONTENT row of its token and its side. */
typedef struct {
    size_t length;
    bool has_marks; /* Otherwise a bond has only PT_PLAIN_BOND_ROWS. */
    uint8_t tokens[PT_PEPTIDE_MAX];
    uint16_t of_peptide[PT_PEPTIDE_ROWS];
    uint16_t of_bond[PT_PEPTIDE_MAX][PT_BOND_ROWS];
} pt_features;

void pt_features_of(const pt_peptide *peptide, const pt_ladder *ladder, int charge,
                    pt_features *features);

static inline size_t pt_content_row(const pt_features *features, size_t at, pt_series side) {
    return PT_ROW_CONTENT + side * (size_t)PT_LETTERS + features->tokens[at];
}

#endif
