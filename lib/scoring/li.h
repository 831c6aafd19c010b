/* The score of Li, Eng and Stephens (section 2), shared by its scoring and its training.
 *
 * Each theoretical peak emits an observed one or not, with log odds mu + beta * its intensity
 * (2.5). The other observed peaks are noise, uniform over the spectrum's range. */
#ifndef PT_SCORING_LI_H
#define PT_SCORING_LI_H

#include "scoring/matching.h"
#include "scoring/scorer.h"

enum { PT_LI_BINS = 10, PT_LI_CHARGES = 3 /* The last stands for all higher ones. */ };

#define PT_LI_BETA_RANGE ((pt_range){0, 30})

typedef struct {
    float beta, sigma;                    /* Sigma is in tolerances. */
    float edges[PT_LI_BINS - 1];          /* Between the bins of observed intensity. */
    float f0[PT_LI_BINS], f1[PT_LI_BINS]; /* Each bin's share of noise, and of emitted peaks. */
} pt_li_model;

typedef struct {
    pt_li_model by_charge[PT_LI_CHARGES];
} pt_li;

extern const pt_scorer PT_SCORER_LI;

size_t pt_li_bin(const pt_li_model *model, float intensity);

/* A theoretical spectrum, in ascending m/z with stabilised intensities, and an observed one. */
typedef struct {
    const pt_peak *peaks;
    size_t count;
    const pt_observed *observed;
} pt_li_pair;

/* The likeliest mu if `emitted` peaks are emitted, which must be some and not all. */
double pt_li_intercept(const pt_li_pair *pair, double beta, size_t emitted);

typedef struct {
    double loglik; /* Relative to noise alone, so never negative. */
    size_t emitted;
} pt_li_optimum;

/* Maximise (2.7) over mu and the configurations, and leave the best of these in `matching`. An
 * ion's id is the position of its theoretical peak. */
bool pt_li_configure(const pt_li_model *model, const pt_li_pair *pair, pt_matching *matching,
                     pt_li_optimum *optimum, pt_diag *diag);

/* Climb to the estimate (2.6) from the values in `model`. */
bool pt_li_fit(pt_li_model *model, const pt_li_pair *pairs, size_t count, pt_diag *diag);

bool pt_li_train(void *parameters, pt_examples examples, pt_diag *diag);

#endif
