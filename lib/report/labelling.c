#include "report/labelling.h"

#include "chemistry/unimod.h"

#include <math.h>

/* Dimethyl differs from formyl by 0.036 Da, and other tools round to two decimals. */
static const double TOLERANCE_DALTONS = 0.006;

/* Wrong matches give fewer labelled sites than the first share. Lysines are also methylated in the
 * cell, so they alone prove a reagent only beyond the second. */
static const double LABELLED_SHARE_MIN = 0.05, LABELLED_LYSINES_MIN = 0.5;

/* If the search allowed bare sites, about half of the wrong matches have one. */
enum { REJECTED_READ_MAX = 2000 };

typedef enum { BARE, REAGENT, HEAVY, OTHER } mark;

static mark mark_of(double shift, char site) {
    static const char *const REAGENTS[] = {"TMT", "iTRAQ", "mTRAQ", "Dimethyl"};
    if (shift == 0)
        return BARE;
    const pt_unimod *known = pt_unimod_nearest(shift, TOLERANCE_DALTONS, site);
    const pt_str name = pt_str_of(known ? known->name : "");
    for (size_t i = 0; i < PT_COUNT(REAGENTS); i++)
        if (pt_str_starts(name, REAGENTS[i]))
            return site == 'R' ? OTHER : REAGENT;
    return pt_str_starts(name, "Label:") ? HEAVY : OTHER;
}

static void count_site(pt_labelled_sites *sites, pt_label_site site, mark found, mark label) {
    if (found == label)
        sites->labelled[site]++;
    else if (found == BARE)
        sites->bare[site]++;
}

pt_labelled_sites pt_labelled_sites_of(const pt_peptide *peptide) {
    pt_labelled_sites sites = {{0}};
    /* A first residue that has lost water or ammonia has closed a ring with the N-terminus. */
    if (peptide->length && peptide->shifts[0] >= 0)
        count_site(&sites, PT_FREE_N_TERMINI, mark_of(peptide->n_shift, PT_N_TERMINUS), REAGENT);
    for (size_t i = 0; i < peptide->length; i++) {
        const char residue = peptide->residues[i];
        if (residue != 'K' && residue != 'R')
            continue;
        const mark found = mark_of(peptide->shifts[i], residue);
        count_site(&sites, PT_SILAC_RESIDUES, found, HEAVY);
        if (residue == 'K')
            count_site(&sites, PT_LYSINES, found, REAGENT);
    }
    return sites;
}

static void remove_label(double *shift, char site) {
    if (mark_of(*shift, site) != OTHER)
        *shift = 0;
}

void pt_remove_labels(pt_peptide *peptide) {
    remove_label(&peptide->n_shift, PT_N_TERMINUS);
    for (size_t i = 0; i < peptide->length; i++)
        remove_label(&peptide->shifts[i], peptide->residues[i]);
}

void pt_labelling_add(pt_labelling_sums *sums, const pt_labelled_sites *sites) {
    for (pt_label_site site = 0; site < PT_LABEL_SITES; site++) {
        sums->labelled[site] += sites->labelled[site];
        sums->bare[site] += sites->bare[site];
    }
}

void pt_labelling_add_rejected(pt_labelling_sums *sums, pt_str peptide) {
    pt_peptide parsed;
    if (sums->rejected++ >= REJECTED_READ_MAX || pt_peptide_parse(peptide, &parsed))
        return;
    const pt_labelled_sites sites = pt_labelled_sites_of(&parsed);
    for (pt_label_site site = 0; site < PT_LABEL_SITES; site++)
        sums->bare_in_rejected[site] |= sites.bare[site] > 0;
}

double pt_labelled_share(const pt_labelling_sums *sums, pt_label_site site) {
    const size_t sites = sums->labelled[site] + sums->bare[site];
    return sites ? (double)sums->labelled[site] / (double)sites : NAN;
}

pt_labelling_state pt_labelling_state_of(const pt_labelling_sums *sums, pt_label_site site) {
    const bool has_label = site == PT_SILAC_RESIDUES
                               ? pt_labelled_share(sums, site) > LABELLED_SHARE_MIN
                               : pt_labelled_share(sums, PT_FREE_N_TERMINI) > LABELLED_SHARE_MIN ||
                                     pt_labelled_share(sums, PT_LYSINES) > LABELLED_LYSINES_MIN;
    if (!has_label || isnan(pt_labelled_share(sums, site)))
        return PT_NOT_LABELLED;
    return sums->bare[site] || sums->bare_in_rejected[site] ? PT_LABELLING_MEASURED : PT_NONE_BARE;
}
