#include "fragmentation/ions.h"

#include "base/number.h"

#include <math.h>

const double PT_LOSS_MASSES[PT_LOSS_COUNT] = {
    0, PT_WATER, PT_AMMONIA, PT_CARBON_MONOXIDE, PT_PHOSPHO + PT_WATER, PT_CHNOS(1, 4, 0, 1, 1)};

static const char *const LOSS_NAMES[PT_LOSS_COUNT] = {"", "-H2O", "-NH3", "", "-H3PO4", "-CH4OS"};

static const struct {
    const char *letter, *suffix;
    double daltons;
} FORMS[PT_FORM_COUNT][PT_SERIES_COUNT] = {
    {{"b", "", 0}, {"y", "", 0}},
    {{"c", "", PT_C_DALTONS}, {"z", "", PT_Z_DALTONS}},
    {{"c", "-H", PT_C_DALTONS - PT_HYDROGEN}, {"z", "+H", PT_Z_DALTONS + PT_HYDROGEN}}};

/* The heaviest common isotope label, on arginine, adds 10.008. */
static const double LABEL_DALTONS_MAX = 10.5, SAME_SHIFT_DALTONS = 0.02;

void pt_prediction_normalise(pt_prediction *prediction) {
    double total = 0;
    for (size_t i = 0; i < prediction->count; i++)
        total += prediction->ions[i].intensity;
    const double scale = total > 0 ? 1 / total : 0;
    for (size_t i = 0; i < prediction->count; i++)
        prediction->ions[i].intensity = (float)(prediction->ions[i].intensity * scale);
}

bool pt_prediction_favours(const pt_prediction *prediction, pt_ion_form form) {
    static const float FAIR_SHARE = 0.2F;
    float of_electrons = 0;
    for (size_t i = 0; prediction && i < prediction->count; i++)
        of_electrons += prediction->ions[i].form == PT_FORM_BY ? 0 : prediction->ions[i].intensity;
    return (form == PT_FORM_BY ? 1 - of_electrons : of_electrons) >= FAIR_SHARE;
}

pt_prediction *pt_prediction_copy(const pt_prediction *prediction, pt_arena *arena, pt_diag *diag) {
    pt_prediction *copy = pt_arena_alloc(arena, 1, sizeof *copy, diag);
    pt_ion *ions = pt_arena_alloc(arena, prediction->count, sizeof *ions, diag);
    if (!copy || !ions)
        return NULL;
    *copy = (pt_prediction){ions, prediction->count, prediction->count};
    for (size_t i = 0; i < copy->count; i++)
        ions[i] = prediction->ions[i];
    return copy;
}

void pt_ladder_of(const pt_peptide *peptide, pt_ladder *ladder) {
    double prefix = peptide->n_shift;
    for (size_t i = 0; i < peptide->length; i++) {
        ladder->masses[i][PT_SERIES_B] = prefix;
        prefix += pt_residue_mass(peptide->residues[i]) + peptide->shifts[i];
    }
    ladder->whole = prefix + PT_WATER + peptide->c_shift;
    for (size_t i = 0; i < peptide->length; i++)
        ladder->masses[i][PT_SERIES_Y] = ladder->whole - ladder->masses[i][PT_SERIES_B];
}

double pt_form_daltons(pt_ion_form form, size_t series) { return FORMS[form][series].daltons; }

double pt_ion_mass(const pt_ion *ion, const pt_ladder *ladder, size_t bond) {
    return ladder->masses[bond][ion->series] + FORMS[ion->form][ion->series].daltons -
           PT_LOSS_MASSES[ion->loss];
}

pt_mark pt_mark_of(char residue, double shift) {
    if (fabs(shift) < LABEL_DALTONS_MAX || residue == 'C')
        return PT_MARK_NONE;
    if (residue == 'M' && fabs(shift - PT_OXYGEN) < SAME_SHIFT_DALTONS)
        return PT_MARK_OXIDISED;
    return fabs(shift - PT_PHOSPHO) < SAME_SHIFT_DALTONS ? PT_MARK_PHOSPHO : PT_MARK_OTHER;
}

pt_loss pt_loss_of_shift(char residue, double shift) {
    const pt_mark mark = pt_mark_of(residue, shift);
    if (mark == PT_MARK_PHOSPHO && (residue == 'S' || residue == 'T'))
        return PT_LOSS_PHOSPHATE;
    return mark == PT_MARK_OXIDISED ? PT_LOSS_SULFENIC : PT_LOSS_NONE;
}

void pt_put_ion_name(pt_buf *buf, const pt_ion *ion, bool isotope) {
    if (ion->series == PT_SERIES_NONE) {
        pt_put_char(buf, '?');
        return;
    }
    pt_put(buf, ion->loss == PT_LOSS_CARBONYL ? "a" : FORMS[ion->form][ion->series].letter);
    pt_put_integer(buf, ion->length);
    pt_put(buf, FORMS[ion->form][ion->series].suffix);
    pt_put(buf, LOSS_NAMES[ion->loss]);
    if (isotope)
        pt_put(buf, "+i");
    if (ion->charge > 1) {
        pt_put_char(buf, '^');
        pt_put_integer(buf, ion->charge);
    }
}

/* The case of the first letter counts, and an empty word is never found. */
static bool take(pt_str *text, const char *word) {
    return text->size && text->data[0] == word[0] && pt_str_take(text, word);
}

/* 0 if there is none, or it is above `max`. */
static uint8_t take_count(pt_str *text, unsigned max) {
    unsigned count = 0;
    for (; text->size && pt_is_digit(text->data[0]) && count <= max; *text = pt_str_after(*text, 1))
        count = 10 * count + (unsigned)(text->data[0] - '0');
    return (uint8_t)(count <= max ? count : 0);
}

static void take_letter(pt_str *name, pt_ion *ion) {
    if (take(name, "a")) {
        ion->series = PT_SERIES_B;
        ion->loss = PT_LOSS_CARBONYL;
        return;
    }
    for (pt_ion_form form = PT_FORM_BY; form <= PT_FORM_CZ; form++)
        for (size_t series = 0; series < PT_SERIES_COUNT; series++)
            if (take(name, FORMS[form][series].letter)) {
                ion->series = (uint8_t)series;
                pt_ion_set_form(ion, form);
                return;
            }
}

void pt_ion_parse_name(pt_str name, pt_ion *ion, bool *isotope) {
    const pt_ion nameless = {ion->mz, ion->intensity, .series = PT_SERIES_NONE, .charge = 1};
    *ion = nameless;
    take_letter(&name, ion);
    ion->length = take_count(&name, PT_PEPTIDE_MAX - 1);
    for (uint8_t loss = 0; loss < PT_LOSS_COUNT && !ion->loss; loss++)
        if (take(&name, LOSS_NAMES[loss]))
            ion->loss = loss;
    if (ion->form == PT_FORM_CZ && !ion->loss &&
        take(&name, FORMS[PT_FORM_TRANSFERRED][ion->series].suffix))
        pt_ion_set_form(ion, PT_FORM_TRANSFERRED);
    *isotope = take(&name, "+i");
    const unsigned charge = take(&name, "^") ? take_count(&name, PT_ION_CHARGE_MAX) : 1;
    ion->charge = charge & PT_HALF_BYTE;
    if (name.size || ion->series == PT_SERIES_NONE || ion->length == 0 || ion->charge == 0) {
        *ion = nameless;
        *isotope = false;
    }
}
