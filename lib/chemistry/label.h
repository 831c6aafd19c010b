/* The labels that let one run hold several samples, each in a channel of its own. */
#ifndef PT_CHEMISTRY_LABEL_H
#define PT_CHEMISTRY_LABEL_H

#include "chemistry/mass.h"

enum { PT_CHANNELS_MAX = 18 };

typedef enum {
    PT_LABEL_FREE,
    PT_LABEL_ISOBARIC, /* TMT and iTRAQ: the channels share a mass, and differ in a reporter ion. */
    PT_LABEL_ISOTOPIC, /* SILAC and dimethyl: the channels differ in the peptide's mass. */
} pt_label_kind;

typedef struct {
    const char *name;   /* As the maker has it: 127N, 114; or light, medium and heavy. */
    double reporter_mz; /* Of the singly charged ion; 0 unless the label is isobaric. */
    /* What the label adds, in daltons: to each residue by letter from A, and to the N-terminus. */
    double shifts[PT_LETTERS], n_shift;
} pt_channel;

/* {0} is no label. */
typedef struct {
    pt_label_kind kind;
    const char *name;
    pt_channel channels[PT_CHANNELS_MAX]; /* From the lightest to the heaviest. */
    size_t channel_count;
} pt_label;

/* For the help of an option. */
#define PT_LABEL_NAMES                                                                             \
    "tmt6, tmt10, tmt11, tmt16, tmt18, itraq4, itraq8, silac, silac3, dimethyl, dimethyl3, or "    \
    "channels spelled as in 'none/K:Lys8'"

/* A pt_option parser, which sets a pt_label and keeps `text` as its name. It takes "none", a name
 * in any case, or two or three isotopic channels from light to heavy, joined by '/'. Each of those
 * is "none", or SITE:MASS items joined by ',', where SITE is residues or n-term. */
const char *pt_label_option(const char *text, void *label);

#endif
