/* SCOPE's fragment space: every m/z that a peptide might give. */
#include "scoring/scope.h"

#include <math.h>

enum { SHORT_INTERNAL_MAX = 3 };

/* Fragments of one formula differ by no more than the rounding of their modifications. */
static const double SAME_MZ = 1e-4;

typedef struct {
    pt_scope_space *space;
    const pt_finder *finder;
    pt_diag *diag;
} collector;

static void add(const collector *to, double mass, int charge, size_t type) {
    pt_scope_space *space = to->space;
    const double mz = pt_mz_of(mass, charge);
    if (mass > 0 && pt_finder_covers(to->finder, mz) &&
        PT_RESERVE(space->items, space->capacity, space->count + 1, to->diag))
        space->items[space->count++] = (pt_scope_fragment){mz, type};
}

/* A bit for each pt_loss that the residue lets a fragment have. */
static unsigned losses_of(const pt_peptide *peptide, size_t at) {
    const char residue = peptide->residues[at];
    return (strchr("STDE", residue) ? 1U << PT_LOSS_WATER : 0) |
           (strchr("RKQN", residue) ? 1U << PT_LOSS_AMMONIA : 0) |
           1U << pt_loss_of_shift(residue, peptide->shifts[at]);
}

static void add_series(const collector *to, const pt_candidate *candidate, const pt_ladder *ladder,
                       pt_series series) {
    const pt_peptide *peptide = candidate->peptide;
    const bool forward = series == PT_SERIES_B;
    unsigned losses = 1U << PT_LOSS_NONE | (forward ? 1U << PT_LOSS_CARBONYL : 0);
    for (size_t length = 1; length < peptide->length; length++) {
        const size_t bond = forward ? length : peptide->length - length;
        losses |= losses_of(peptide, forward ? bond - 1 : bond);
        for (size_t loss = 0; loss < PT_LOSS_COUNT; loss++)
            for (int z = 1; losses >> loss & 1 && z <= pt_ion_charges(candidate->charge); z++)
                add(to, ladder->masses[bond][series] - PT_LOSS_MASSES[loss], z,
                    pt_scope_type(series, loss, z > 1));
    }
}

/* A c or z ion has the probability of an intact b or y ion. */
static void add_electron_ions(const collector *to, const pt_candidate *candidate,
                              const pt_ladder *ladder) {
    for (size_t bond = 1; bond < candidate->peptide->length; bond++)
        for (size_t series = 0;
             pt_bond_gives(candidate->peptide, bond, PT_FORM_CZ) && series < PT_SERIES_COUNT;
             series++)
            for (int z = 1; z <= pt_ion_charges(PT_MAX(candidate->charge - 1, 1)); z++)
                add(to, ladder->masses[bond][series] + pt_form_daltons(PT_FORM_CZ, series), z,
                    pt_scope_type(series, PT_LOSS_NONE, z > 1));
}

static void add_immonium(const collector *to, const pt_peptide *peptide) {
    for (size_t i = 0; i < peptide->length; i++)
        add(to, pt_residue_mass(peptide->residues[i]) + peptide->shifts[i] - PT_CARBON_MONOXIDE, 1,
            PT_SCOPE_IMMONIUM);
}

/* Two residues or more between two bonds, as a b ion. */
static void add_internal(const collector *to, const pt_ladder *ladder, size_t length) {
    for (size_t start = 1; start < length; start++)
        for (size_t end = start + 2; end < length; end++)
            add(to, ladder->masses[end][PT_SERIES_B] - ladder->masses[start][PT_SERIES_B], 1,
                end - start <= SHORT_INTERNAL_MAX ? PT_SCOPE_SHORT_INTERNAL
                                                  : PT_SCOPE_LONG_INTERNAL);
}

static int compare_fragments(const void *first, const void *second) {
    const pt_scope_fragment *a = first, *b = second;
    if (a->mz != b->mz)
        return a->mz < b->mz ? -1 : 1;
    return (a->type > b->type) - (a->type < b->type);
}

/* A mass is present unless all its fragments are absent. */
static void merge_equal_masses(pt_scope_space *space, const pt_scope *model, size_t charge) {
    pt_scope_fragment *items = space->items;
    for (size_t first = 0, end = 0; first < space->count; first = end) {
        items[first].log_absent = 0;
        for (; end < space->count && items[end].mz - items[first].mz < SAME_MZ; end++) {
            items[end].first = first;
            items[first].log_absent += log(1 - (double)model->probability[items[end].type][charge]);
        }
    }
}

bool pt_scope_space_of(const pt_scoring *scoring, const pt_candidate *candidate,
                       pt_scope_space *space, pt_diag *diag) {
    const collector to = {space, scoring->finder, diag};
    pt_ladder ladder;
    pt_ladder_of(candidate->peptide, &ladder);
    space->count = 0;
    if (pt_prediction_favours(candidate->prediction, PT_FORM_BY)) {
        add_series(&to, candidate, &ladder, PT_SERIES_B);
        add_series(&to, candidate, &ladder, PT_SERIES_Y);
    }
    if (pt_prediction_favours(candidate->prediction, PT_FORM_CZ))
        add_electron_ions(&to, candidate, &ladder);
    if (scoring->options->scope_immonium)
        add_immonium(&to, candidate->peptide);
    if (scoring->options->scope_internal)
        add_internal(&to, &ladder, candidate->peptide->length);
    if (space->count)
        qsort(space->items, space->count, sizeof *space->items, compare_fragments);
    merge_equal_masses(space, scoring->parameters, pt_scope_charge(candidate));
    return pt_ok(diag);
}
