/* A peptide at one charge: where its isotope envelope stands in each channel, and its shape. */
#ifndef PT_QUANTITIES_ION_H
#define PT_QUANTITIES_ION_H

#include "chemistry/label.h"
#include "chemistry/peptide.h"

enum { PT_MS1_CHANNELS_MAX = 3, PT_ISOTOPES_LISTED = 16 };

typedef struct {
    double mz; /* Monoisotopic, of the lightest channel; 0 if unknown. */
    float offsets_mz[PT_MS1_CHANNELS_MAX]; /* Of each channel from the lightest. */
    float heavy_atoms[2]; /* How many it is expected to hold that add one neutron, and two. */
    uint8_t charge, channel_count;
} pt_peptide_ion;

static inline double pt_ion_mz(const pt_peptide_ion *ion, size_t channel) {
    return ion->mz + ion->offsets_mz[channel];
}

/* The ion of `peptide`, which an isotopic `label` turns into its lightest form. Returns the channel
 * that the peptide was in. An ion has one channel unless it bears an isotopic label. */
size_t pt_ion_of(pt_peptide *peptide, int charge, const pt_label *label, pt_peptide_ion *ion);

/* False for a peptide without the sites in which two channels differ. */
bool pt_channels_are_apart(const pt_peptide_ion *ion);

/* Whether any site of the peptide has the mass that some channel of the label gives it. */
bool pt_bears_label(const pt_peptide *peptide, const pt_label *label);

/* The share of each isotope peak in the whole envelope, from the monoisotopic one on. */
void pt_isotope_shares(const pt_peptide_ion *ion, float shares[PT_ISOTOPES_LISTED]);

#endif
