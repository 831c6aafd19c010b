#include "sites/localisation.h"

#include "base/random.h"

/* A PSM's probabilities have three decimals, so 1 stands for no more than this. */
static const double STATED_MAX = 0.9995;

/* Whatever a table shows, a phosphate may be on any of these. */
static const char PHOSPHO_RESIDUES[] = "STY";

static bool may_bear(const pt_site_modification *modification, char residue) {
    return pt_residue_set_has(modification->bearers, residue) ||
           (fabs(modification->daltons - PT_PHOSPHO) <= PT_SAME_SHIFT_DALTONS &&
            strchr(PHOSPHO_RESIDUES, residue));
}

/* The share of the possible places that the form fills. A terminus is mistaken only for its own
 * residue. */
static double chance_of(const pt_peptide_sites *sites, size_t first, size_t end,
                        const pt_peptide *peptide, const pt_peptide_site *site) {
    const pt_site_modification *modification = &sites->modifications[site->modification];
    if (site->position == 0 || site->position > peptide->length)
        return may_bear(modification, peptide->residues[site->position ? peptide->length - 1 : 0])
                   ? 0.5
                   : 1;
    double filled = 0, places = 0;
    for (const pt_peptide_site *other = sites->items + first; other < sites->items + end; other++)
        filled += other->modification == site->modification && other->position >= 1 &&
                  other->position <= peptide->length;
    for (size_t i = 0; i < peptide->length; i++)
        places += may_bear(modification, peptide->residues[i]);
    return fmin(filled / places, 1);
}

/* Isomers are the forms with one sequence and the same modifications, wherever those sit. */
static uint64_t isomers_of(const pt_peptide_sites *sites, size_t first, size_t end,
                           const pt_peptide *peptide, bool decoy) {
    uint64_t hash = decoy;
    for (size_t i = 0; i < peptide->length; i++)
        hash = pt_random_mix(hash + (uint64_t)pt_residue_fold(peptide->residues[i]));
    for (size_t i = first; i < end; i++)
        hash += pt_random_mix((uint64_t)sites->items[i].modification + 1);
    return hash;
}

typedef struct {
    pt_names keys;
    size_t *psms; /* By key. */
} tally;

static uint32_t count_under(tally *counts, uint64_t isomers, uint64_t place, size_t psms,
                            pt_diag *diag) {
    const uint64_t key[] = {isomers, place};
    const uint32_t number =
        pt_names_add(&counts->keys, (pt_str){(const char *)key, sizeof key}, diag);
    if (number != PT_NO_NAME)
        counts->psms[number] += psms;
    return number;
}

/* Of many PSMs of one form a few are misplaced, some of them with confidence. So a place's prior
 * odds are taken to be those of its PSMs against the others. */
static float contradicted(double localisation, size_t psms_for, size_t psms_against) {
    if (psms_against <= psms_for)
        return (float)localisation;
    const double stated = fmin(localisation, STATED_MAX);
    const double here = stated * (double)psms_for, elsewhere = (1 - stated) * (double)psms_against;
    return (float)(here / (here + elsewhere));
}

/* The index after the last site of the form of site `first`. */
static size_t form_sites_end(const pt_peptide_sites *sites, size_t first) {
    size_t end = first;
    while (end < sites->count && sites->items[end].form == sites->items[first].form)
        end++;
    return end;
}

bool pt_settle_localisations(const pt_modified_forms *forms, pt_peptide_sites *sites,
                             pt_diag *diag) {
    tally counts = {.psms = pt_alloc(2 * sites->count, sizeof *counts.psms, diag)};
    struct {
        uint32_t isomers, place;
    } *keys = pt_alloc(sites->count, sizeof *keys, diag);
    for (size_t first = 0, end; first < sites->count && pt_ok(diag); first = end) {
        const pt_modified_form *form = &forms->items[sites->items[first].form];
        pt_peptide peptide;
        pt_form_peptide(form, &peptide);
        end = form_sites_end(sites, first);
        const uint64_t isomers = isomers_of(sites, first, end, &peptide, form->decoy);
        const uint32_t all = count_under(&counts, isomers, UINT64_MAX, form->psms, diag);
        for (size_t i = first; i < end; i++) {
            pt_peptide_site *site = &sites->items[i];
            keys[i].isomers = all;
            keys[i].place =
                count_under(&counts, isomers, (uint64_t)site->modification << 8 | site->position,
                            form->psms, diag);
            if (site->localisation < 0) {
                site->localisation = (float)chance_of(sites, first, end, &peptide, site);
                site->is_by_chance = site->localisation < 1;
            }
        }
    }
    for (size_t i = 0; i < sites->count && pt_ok(diag); i++) {
        const size_t all = counts.psms[keys[i].isomers],
                     here = PT_MIN(counts.psms[keys[i].place], all);
        sites->items[i].localisation = contradicted(sites->items[i].localisation, here, all - here);
    }
    pt_names_free(&counts.keys);
    free(counts.psms);
    free(keys);
    return pt_ok(diag);
}
