/* The nested mixture model as Li, MacCoss and Stephens (2010) give it, fitted by EM. */
#ifndef PT_PROTEINS_NESTED_H
#define PT_PROTEINS_NESTED_H

#include "proteins/density.h"
#include "proteins/groups.h"

/* Index 0 is an absent protein or an incorrect peptide, and index 1 a present or correct one. */
typedef struct {
    double absent;    /* pi0*: the share of the target proteins. */
    double incorrect; /* pi1: the share of the peptides on present proteins. */
    double rates[2];  /* c0, c1: peptides per residue. */
    pt_density densities[2];
    double traits[2][PT_TRAITS][PT_TRAIT_STATES];
    double correct; /* The share of all target peptides. */
    double log_likelihood;
} pt_nested;

/* Fit the model to the groups' assigned peptides from ten seeded starts, and set `log_ratio` to
 * log f1/f0 of each peptide. `*found` is false if the scores allow no fit. */
bool pt_nested_fit(const pt_evidence *evidence, const pt_groups *groups, pt_family null_family,
                   size_t threads, pt_nested *model, double *log_ratio, bool *found, pt_diag *diag);

/* The log odds of equation 7 are those of a protein of this length without peptides ... */
double pt_nested_bare_log_odds(const pt_nested *model, double length);

/* ... plus this for each peptide. */
double pt_nested_peptide_worth(const pt_nested *model, double log_ratio);

/* Equation 8: the probability that a peptide of a present protein is correct. */
double pt_nested_correct(const pt_nested *model, double log_ratio);

#endif
