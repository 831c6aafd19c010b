/* The odds that a peptide is correct, learned from the decoys and blind to its proteins. */
#ifndef PT_PROTEINS_PEPTIDE_ODDS_H
#define PT_PROTEINS_PEPTIDE_ODDS_H

#include "proteins/evidence.h"

typedef struct {
    double false_per_decoy;
    double trait_factors[PT_TRAITS][PT_TRAIT_STATES]; /* On the odds, given the score. */
} pt_peptide_fit;

/* Set each peptide's `log_odds` from the PEP curve of the best scores and from its traits. */
bool pt_peptide_odds(const pt_evidence *evidence, double *log_odds, pt_peptide_fit *fit,
                     pt_diag *diag);

#endif
