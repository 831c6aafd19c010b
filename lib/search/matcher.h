/* The second stage: a predicted spectrum and the full score for each entry of a shortlist. */
#ifndef PT_SEARCH_MATCHER_H
#define PT_SEARCH_MATCHER_H

#include "formats/psm_shift.h"
#include "scoring/residual.h"
#include "search/state.h"

enum { PT_RANKED_MAX = 2 * PT_SHORTLIST_MAX, PT_SHIFTED_PSMS_MAX = 32 };

/* What an open search has added to a peptide. */
typedef struct {
    double daltons;
    pt_placement placement;
    size_t site;        /* The residue, from 0. */
    double probability; /* Of that site, or of being labile. */
} pt_shift;

typedef struct {
    const pt_entry *entry;
    pt_entry own_entry; /* Which that may point to, where an open search has changed it. */
    pt_shift shift;
    pt_row row;
    pt_peptide peptide;
    pt_prediction prediction;
    pt_precursor precursor;
    pt_traits traits;
    uint64_t sequence; /* A hash that the forms of one sequence share. */
    pt_score score;
    double peptide_prior, error_prior, total;
} pt_scored_psm;

/* One thread's means to score matches. */
typedef struct {
    const pt_search *search;
    const pt_search_spectrum *spectrum;
    pt_finder finder;
    void *workspaces[PT_FOLDS_MAX];
    bool prepared[PT_FOLDS_MAX];
    pt_named_peaks peaks;
    pt_ion_match *ion_matches;
    size_t ion_match_capacity;

    pt_scored_psm *psms;
    size_t used, capacity;
    pt_scored_psm *ranked[PT_RANKED_MAX]; /* Best first. */
    size_t count;

    /* For a chimeric search; see components.h. */
    size_t component;
    pt_scored_psm *deferred[PT_RANKED_MAX];
    size_t deferred_count;
    pt_residual *residual;
} pt_matcher;

pt_matcher *pt_matchers_create(const pt_search *search, size_t count, pt_diag *diag);
void pt_matchers_free(pt_matcher *matchers, size_t count);

/* Turn to a spectrum, and then score one entry. */
void pt_matcher_begin(pt_matcher *matcher, const pt_search_spectrum *spectrum);
bool pt_matcher_score(pt_matcher *matcher, const pt_entry *entry, pt_scored_psm *psm,
                      pt_diag *diag);

/* Only parse an entry: all of the PSM but its prediction and scores. */
bool pt_matcher_parse(const pt_matcher *matcher, const pt_entry *entry, pt_scored_psm *psm,
                      pt_diag *diag);

/* The PSM's prediction as the model or the table gives it, before the run's adjustment. */
bool pt_matcher_predict(pt_matcher *matcher, pt_scored_psm *psm, pt_diag *diag);

/* Score the first `most` entries of the spectrum's shortlist, and rank them. */
bool pt_matcher_rank(pt_matcher *matcher, const pt_search_spectrum *spectrum, size_t most,
                     pt_diag *diag);

/* Then also score the peptides of the isolation window, and rank them among those. */
bool pt_matcher_rank_window(pt_matcher *matcher, pt_diag *diag);

/* Finish a PSM that has been parsed. `precursor_prior` is added to that of its precursor's error.
 */
bool pt_matcher_score_parsed(pt_matcher *matcher, pt_scored_psm *psm, double precursor_prior,
                             pt_diag *diag);

/* Put a PSM in its place among the ranked ones, after its equals. */
void pt_matcher_insert(pt_matcher *matcher, pt_scored_psm *psm);

/* Turn to other peaks of the same spectrum, and then score a PSM's prediction on them. */
void pt_matcher_look_at(pt_matcher *matcher, const pt_observed *observed);
bool pt_matcher_rescore(pt_matcher *matcher, pt_scored_psm *psm, pt_diag *diag);

static inline pt_candidate pt_scored_psm_candidate(const pt_scored_psm *psm) {
    return (pt_candidate){&psm->peptide, psm->entry->charge, &psm->prediction};
}

void pt_scored_psm_free(pt_scored_psm *psm);

#endif
