/* How many of a peptide's sites bear a label, whichever label it is. */
#ifndef PT_REPORT_LABELLING_H
#define PT_REPORT_LABELLING_H

#include "chemistry/peptide.h"

/* A reagent such as TMT or dimethyl takes to the first two. SILAC makes K and R heavy. */
typedef enum { PT_FREE_N_TERMINI, PT_LYSINES, PT_SILAC_RESIDUES, PT_LABEL_SITES } pt_label_site;

/* Sites that another modification blocks count as neither. */
typedef struct {
    uint8_t labelled[PT_LABEL_SITES], bare[PT_LABEL_SITES];
} pt_labelled_sites;

pt_labelled_sites pt_labelled_sites_of(const pt_peptide *peptide);

/* Take all labels off, so that the channels of one peptide read the same. */
void pt_remove_labels(pt_peptide *peptide);

/* The sums over accepted PSMs, and what rejected ones tell of the search. */
typedef struct {
    size_t labelled[PT_LABEL_SITES], bare[PT_LABEL_SITES];
    bool bare_in_rejected[PT_LABEL_SITES];
    size_t rejected;
} pt_labelling_sums;

void pt_labelling_add(pt_labelling_sums *sums, const pt_labelled_sites *sites);
void pt_labelling_add_rejected(pt_labelling_sums *sums, pt_str peptide);

/* NaN if there is no such site. */
double pt_labelled_share(const pt_labelling_sums *sums, pt_label_site site);

/* A search with a fixed label finds no bare site, however many the sample had. */
typedef enum { PT_NOT_LABELLED, PT_NONE_BARE, PT_LABELLING_MEASURED } pt_labelling_state;

pt_labelling_state pt_labelling_state_of(const pt_labelling_sums *sums, pt_label_site site);

#endif
