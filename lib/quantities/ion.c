#include "quantities/ion.h"

#include "chemistry/sites.h"

#include <math.h>

/* Tools round a modification's mass to two decimals at worst. */
static const double SAME_SHIFT_DALTONS = 0.01;

/* Heavy atoms for each light one, in nature. Carbon and sulfur are counted, since they vary most
 * between peptides. The others, and modifications, are taken at a peptide's average. */
static const double CARBON_13 = 0.0108, SULFUR_34 = 0.0447;
static const double CARBONS_PER_DALTON = 0.0445;
static const double OTHERS_PER_DALTON = 5.9e-5, OXYGEN_18_PER_DALTON = 2.7e-5;

/* By letter, from A. */
static const uint8_t CARBONS[PT_LETTERS] = {3, 0,  3, 4, 5, 9, 2, 6, 6, 6,  6, 6, 5,
                                            4, 12, 5, 5, 6, 3, 4, 3, 5, 11, 0, 9, 0};

/* Sites are numbered as in chemistry/sites.h. No label is on the C-terminus. */
static double label_at(const pt_channel *channel, const pt_peptide *peptide, size_t site) {
    return site ? channel->shifts[peptide->residues[site - 1] - 'A'] : channel->n_shift;
}

/* What a site bears beside a channel's label. */
static pt_site rest_at(const pt_channel *channel, const pt_peptide *peptide, size_t site) {
    const pt_site whole = pt_site_at(peptide, site);
    return (pt_site){whole.name, whole.shift - label_at(channel, peptide, site)};
}

static bool takes_label(const pt_label *label, const pt_peptide *peptide, size_t site) {
    return label_at(&label->channels[label->channel_count - 1], peptide, site) != 0;
}

/* Some tools write the N-terminus's modification on the first residue, and sum what a site bears.
 */
static void move_label_to_n_terminus(pt_peptide *peptide, const pt_label *label) {
    for (size_t c = 0; peptide->n_shift == 0 && c < label->channel_count; c++) {
        const pt_channel *channel = &label->channels[c];
        const double rest = peptide->shifts[0] - channel->n_shift - label_at(channel, peptide, 1);
        const pt_unimod *known = pt_unimod_nearest(rest, SAME_SHIFT_DALTONS, peptide->residues[0]);
        const bool is_alone = fabs(rest) < SAME_SHIFT_DALTONS;
        if (channel->n_shift != 0 && (is_alone || (known && !takes_label(label, peptide, 1)))) {
            peptide->n_shift = channel->n_shift;
            peptide->shifts[0] = label_at(channel, peptide, 1) + (is_alone ? 0 : known->mass);
        }
    }
}

/* 2 if the site has just this channel's label, 1 if it has that and a known modification. */
static int label_evidence(const pt_channel *channel, const pt_peptide *peptide, size_t site) {
    const pt_site rest = rest_at(channel, peptide, site);
    if (fabs(rest.shift) < SAME_SHIFT_DALTONS)
        return 2;
    return pt_unimod_nearest(rest.shift, SAME_SHIFT_DALTONS, rest.name) != NULL;
}

static size_t channel_of(const pt_peptide *peptide, const pt_label *label) {
    size_t best = 0;
    int most = 0;
    for (size_t c = 0; c < label->channel_count; c++) {
        int evidence = 0;
        for (size_t site = 0; site <= peptide->length; site++)
            if (takes_label(label, peptide, site))
                evidence += label_evidence(&label->channels[c], peptide, site);
        best = evidence > most ? c : best;
        most = PT_MAX(most, evidence);
    }
    return best;
}

/* The shift of rest_at, without the rounding that would part the channels' forms. */
static double beside_label(const pt_channel *channel, const pt_peptide *peptide, size_t site) {
    const pt_site rest = rest_at(channel, peptide, site);
    if (fabs(rest.shift) < SAME_SHIFT_DALTONS)
        return 0;
    const pt_unimod *known = pt_unimod_nearest(rest.shift, SAME_SHIFT_DALTONS, rest.name);
    return known ? known->mass : rest.shift;
}

/* A label that is grown into a residue is always there. One that a reagent adds, to the lightest
 * channel too, is missing where something else has taken the site. */
static size_t make_lightest(pt_peptide *peptide, const pt_label *label, double *offsets) {
    move_label_to_n_terminus(peptide, label);
    const size_t own = channel_of(peptide, label);
    for (size_t site = 0; site <= peptide->length; site++) {
        const double lightest = label_at(&label->channels[0], peptide, site);
        if (!takes_label(label, peptide, site) ||
            (lightest != 0 && !label_evidence(&label->channels[own], peptide, site)))
            continue;
        for (size_t c = 0; c < label->channel_count; c++)
            offsets[c] += label_at(&label->channels[c], peptide, site) - lightest;
        const double shift = lightest + beside_label(&label->channels[own], peptide, site);
        *pt_shift_at(peptide, site) = shift;
    }
    return own;
}

size_t pt_ion_of(pt_peptide *peptide, int charge, const pt_label *label, pt_peptide_ion *ion) {
    double offsets[PT_MS1_CHANNELS_MAX] = {0}, carbons = 0, sulfurs = 0, unmodified = PT_WATER;
    const bool is_isotopic = label->kind == PT_LABEL_ISOTOPIC;
    const size_t own = is_isotopic ? make_lightest(peptide, label, offsets) : 0;
    const double mass = pt_peptide_mass(peptide);
    for (size_t i = 0; i < peptide->length; i++) {
        carbons += CARBONS[peptide->residues[i] - 'A'];
        sulfurs += peptide->residues[i] == 'C' || peptide->residues[i] == 'M';
        unmodified += pt_residue_mass(peptide->residues[i]);
    }
    carbons += CARBONS_PER_DALTON * (mass - unmodified);
    *ion = (pt_peptide_ion){.charge = (uint8_t)charge, .channel_count = 1};
    if (charge == 0 || !(mass > 0 && carbons > 0))
        return own;
    ion->mz = pt_mz_of(mass, charge);
    ion->heavy_atoms[0] = (float)(CARBON_13 * carbons + OTHERS_PER_DALTON * mass);
    ion->heavy_atoms[1] = (float)(SULFUR_34 * sulfurs + OXYGEN_18_PER_DALTON * mass);
    for (size_t c = 1; is_isotopic && c < label->channel_count; c++)
        ion->offsets_mz[ion->channel_count++] = (float)(offsets[c] / charge);
    return own;
}

bool pt_channels_are_apart(const pt_peptide_ion *ion) {
    for (size_t c = 1; c < ion->channel_count; c++)
        if ((ion->offsets_mz[c] - ion->offsets_mz[c - 1]) * (float)ion->charge <
            PT_ISOTOPE_STEP / 2)
            return false;
    return true;
}

bool pt_bears_label(const pt_peptide *peptide, const pt_label *label) {
    pt_peptide spelled = *peptide;
    move_label_to_n_terminus(&spelled, label);
    for (size_t c = 0; c < label->channel_count; c++)
        for (size_t site = 0; site <= spelled.length; site++) {
            const double wanted = label_at(&label->channels[c], &spelled, site);
            if (wanted != 0 && fabs(pt_site_at(&spelled, site).shift - wanted) < SAME_SHIFT_DALTONS)
                return true;
        }
    return false;
}

/* Both kinds of heavy atom are Poisson; Panjer's recursion gives the distribution of their sum. */
void pt_isotope_shares(const pt_peptide_ion *ion, float shares[PT_ISOTOPES_LISTED]) {
    const float single = ion->heavy_atoms[0], twofold = ion->heavy_atoms[1];
    shares[0] = expf(-single - twofold);
    shares[1] = single * shares[0];
    for (size_t k = 2; k < PT_ISOTOPES_LISTED; k++)
        shares[k] = (single * shares[k - 1] + 2 * twofold * shares[k - 2]) / (float)k;
}
