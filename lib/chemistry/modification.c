#include "chemistry/modification.h"

#include "base/number.h"
#include "chemistry/unimod.h"

#include <math.h>

/* The least shows in a peptide's four decimals; the greatest is above large glycans. */
static const double SHIFT_MIN = 0.001, SHIFT_MAX = 5000;

/* Whoever types C:57 means the default, not a second modification on top of it. */
static const double SAME_AS_DEFAULT_DALTONS = 0.05;

static bool covers(pt_position wide, pt_position narrow) {
    return wide == narrow || (wide == PT_ON_N_TERM && narrow == PT_ON_PROTEIN_N_TERM) ||
           (wide == PT_ON_C_TERM && narrow == PT_ON_PROTEIN_C_TERM);
}

bool pt_modification_applies(const pt_modification *modification, pt_position position,
                             char residue) {
    return covers(modification->position, position) &&
           pt_residue_set_has(modification->residues, residue);
}

static bool parse_site(pt_str site, pt_modification *modification) {
    static const struct {
        const char *name;
        pt_position position;
    } TERMINI[] = {{"n-term", PT_ON_N_TERM},
                   {"nterm", PT_ON_N_TERM},
                   {"c-term", PT_ON_C_TERM},
                   {"cterm", PT_ON_C_TERM},
                   {"protein-n-term", PT_ON_PROTEIN_N_TERM},
                   {"protein-c-term", PT_ON_PROTEIN_C_TERM}};
    for (size_t i = 0; i < PT_COUNT(TERMINI); i++) {
        if (!pt_str_starts(site, TERMINI[i].name))
            continue;
        modification->position = TERMINI[i].position;
        site = pt_str_after(site, strlen(TERMINI[i].name));
        if (site.size && site.data[0] != '-')
            return false;
        site = site.size ? pt_str_after(site, 1) : PT_STR("X");
        break;
    }
    return pt_residue_set_parse(site, &modification->residues) && modification->residues &&
           !memchr(site.data, 'B', site.size) && !memchr(site.data, 'Z', site.size);
}

static bool parse_shift(pt_str text, double *shift) {
    const pt_unimod *known = pt_unimod_find(text);
    if (known)
        *shift = known->mass;
    return known || pt_parse_number(text, shift);
}

/* Names hold colons too, so a count is looked for only if the whole is no shift. */
static const char *parse_shift_and_count(pt_str text, bool is_variable,
                                         pt_modification *modification) {
    if (parse_shift(text, &modification->shift))
        return NULL;
    const size_t after_colon = pt_str_past_last(text, ':');
    if (!is_variable || !after_colon ||
        !parse_shift((pt_str){text.data, after_colon - 1}, &modification->shift))
        return "MASS is neither a number nor a Unimod name or number that is known here";
    int64_t count;
    if (!pt_parse_integer(pt_str_after(text, after_colon), &count) || count < 1 ||
        count > PT_VARIABLE_MAX)
        return "the count after MASS must be from 1 to 10";
    modification->max_count = (size_t)count;
    return NULL;
}

/* Where two items give one site the same shift, the wider keeps the site, or else the newer. */
static void add(pt_modifications *list, pt_modification added) {
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        pt_modification old = list->items[i];
        if (old.shift == added.shift && old.position == added.position &&
            old.max_count == added.max_count)
            added.residues |= old.residues;
        if (fabs(old.shift - added.shift) < PT_TYPED_TWICE_DALTONS) {
            if (covers(added.position, old.position))
                old.residues &= ~added.residues;
            else if (covers(old.position, added.position))
                added.residues &= ~old.residues;
        }
        if (old.residues)
            list->items[kept++] = old;
    }
    if (added.residues)
        list->items[kept++] = added;
    list->count = kept;
}

static const char *parse_option(const char *text, bool is_variable, pt_modifications *list) {
    pt_str rest = pt_str_trim(pt_str_of(text)), site;
    if (pt_str_is(rest, "none")) {
        list->declines_default = true;
        return NULL;
    }
    pt_modification modification = {.max_count = PT_VARIABLE_MAX};
    if (!pt_str_split(&rest, ':', &site) || rest.size == 0)
        return "give SITE:MASS, as in STY:79.966331 or n-term:TMT6plex";
    if (!parse_site(pt_str_trim(site), &modification))
        return "SITE is residues in capitals, n-term, c-term, protein-n-term or protein-c-term";
    const char *fault = parse_shift_and_count(rest, is_variable, &modification);
    if (fault)
        return fault;
    if (fabs(modification.shift) < SHIFT_MIN || fabs(modification.shift) > SHIFT_MAX)
        return "a shift must be from 0.001 to 5000 Da, up or down";
    if (list->count + 1 == PT_MODIFICATIONS_MAX) /* The last place is the default's. */
        return "there are too many modifications";
    add(list, modification);
    return NULL;
}

const char *pt_fixed_option(const char *text, void *modifications) {
    return parse_option(text, false, modifications);
}

const char *pt_variable_option(const char *text, void *modifications) {
    return parse_option(text, true, modifications);
}

static bool is_modified(const pt_modifications *list, char residue, double shift,
                        double tolerance_daltons) {
    for (size_t i = 0; i < list->count; i++)
        if (pt_modification_applies(&list->items[i], PT_ON_RESIDUE, residue) &&
            fabs(list->items[i].shift - shift) < tolerance_daltons)
            return true;
    return false;
}

static bool add_default(pt_modifications *list, char residue, const char *name) {
    const double shift = pt_unimod_find(pt_str_of(name))->mass;
    if (list->declines_default || is_modified(list, residue, shift, SAME_AS_DEFAULT_DALTONS))
        return false;
    add(list, (pt_modification){PT_ON_RESIDUE, 1U << (residue - 'A'), shift, PT_VARIABLE_MAX});
    return true;
}

void pt_modifications_add_defaults(pt_modifications *fixed, pt_modifications *variable,
                                   pt_diag *diag) {
    const bool has_own_c =
        is_modified(fixed, 'C', 0, INFINITY) || is_modified(variable, 'C', 0, INFINITY);
    if (add_default(fixed, 'C', "Carbamidomethyl") && has_own_c)
        pt_warn(diag, "the modification of C comes on top of the default C+57.021464; "
                      "to replace that, add --fixed none");
    add_default(variable, 'M', "Oxidation");
}
