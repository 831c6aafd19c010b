/* SCOPE, of Bafna and Edwards, shared by its fragment space, its scoring and its training.
 *
 * Each fragment that the peptide could give is present or not, on its own, and a present one is
 * measured with an error. Each peak also has a noise fragment at its own m/z. Peaks and present
 * fragments pair off in order of m/z. */
#ifndef PT_SCORING_SCOPE_H
#define PT_SCORING_SCOPE_H

#include "scoring/scorer.h"

/* The ions of one cleavage come first, by series, loss and whether they have several charges. */
enum {
    PT_SCOPE_BACKBONE_TYPES = PT_SERIES_COUNT * PT_LOSS_COUNT * 2,
    PT_SCOPE_IMMONIUM = PT_SCOPE_BACKBONE_TYPES,
    PT_SCOPE_SHORT_INTERNAL,
    PT_SCOPE_LONG_INTERNAL,
    PT_SCOPE_TYPES,
    PT_SCOPE_CHARGES = 3 /* Of the precursor. The last stands for all higher ones. */
};

#define PT_SCOPE_PROBABILITY_RANGE ((pt_range){1e-4F, 0.999F})

typedef struct {
    float probability[PT_SCOPE_TYPES][PT_SCOPE_CHARGES];
    float peaks; /* How many of the tallest are scored. It is set, not learned. */
    float noise; /* The share of the peaks that are noise. */
    float sigma; /* In tolerances. */
} pt_scope;

extern const pt_scorer PT_SCORER_SCOPE;

static inline size_t pt_scope_type(size_t series, size_t loss, bool multiple) {
    return (series * PT_LOSS_COUNT + loss) * 2 + multiple;
}

static inline size_t pt_scope_charge(const pt_candidate *candidate) {
    return (size_t)PT_MIN(candidate->charge, PT_SCOPE_CHARGES) - 1;
}

typedef struct {
    double mz;
    size_t type;
    size_t first;      /* The position of the first fragment of this m/z, which stands for all. */
    double log_absent; /* In the first: the log of the chance that none of them is present, */
    double presence;   /* and, in training, the chance that they made a peak. */
} pt_scope_fragment;

/* The fragment space, in ascending m/z. Start from {0}, and reuse. */
typedef struct {
    pt_scope_fragment *items;
    size_t count, capacity;
} pt_scope_space;

/* Refill `space` with the candidate's fragments that lie in the finder's range. */
bool pt_scope_space_of(const pt_scoring *scoring, const pt_candidate *candidate,
                       pt_scope_space *space, pt_diag *diag);

/* One term of the recurrence: a fragment makes a peak. */
typedef struct {
    size_t peak;
    pt_scope_fragment *fragment; /* NULL for the peak's noise fragment. */
    double log_weight;           /* Relative to the peak being noise and the fragment absent. */
    double log_before;           /* Of the ways to explain the earlier peaks. */
} pt_scope_step;

/* The scorer's workspace. After a score it holds the fragments, and the steps that were taken. */
typedef struct {
    pt_observed_peak peaks[PT_OBSERVED_PEAKS_MAX + 1]; /* Those that are scored, */
    pt_observed spectrum;
    pt_finder finder; /* and a finder for them. */
    pt_scope_space space;
    pt_scope_step *steps;
    size_t step_count, step_capacity;
    double log_phi[PT_OBSERVED_PEAKS_MAX + 1];
} pt_scope_workspace;

bool pt_scope_train(void *parameters, pt_examples examples, pt_diag *diag);

#endif
