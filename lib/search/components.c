#include "search/components.h"

/* Sequences with a stretch this long in common are homologues or forms of one peptide. */
enum { SHARED_RESIDUES = 5 };

/* A further component is written even this far below "none of these", as psm-rescore needs wrong
 * ones to learn from and may raise it. Taking peaks away seldom lifts a candidate by over HOPE. */
static const double FURTHER_LOG_ODDS_MIN = -8, HOPE = 3;

/* A candidate that keeps less than this share of its likelihood needed the winner's peaks. */
static const double OWN_SHARE_MIN = 0.5;

static bool are_related(const pt_peptide *a, const pt_peptide *b) {
    const size_t wanted = PT_MIN(SHARED_RESIDUES, PT_MIN(a->length, b->length));
    for (size_t i = 0; i + wanted <= a->length; i++)
        if (pt_find_residues(pt_residues_of(b), (pt_str){a->residues + i, wanted}, 0) !=
            PT_NOT_FOUND)
            return true;
    return false;
}

/* Whether `psm` stands on peaks of its own; it then has its score on those. */
static bool stands_apart(pt_matcher *matcher, const pt_scored_psm *winner, pt_scored_psm *psm,
                         pt_diag *diag) {
    const double floor = pt_null_score(matcher->spectrum) + FURTHER_LOG_ODDS_MIN;
    if (psm->total + HOPE < floor || are_related(&winner->peptide, &psm->peptide))
        return false;
    const pt_score score = psm->score;
    const double total = psm->total;
    pt_residual_hide_ions(matcher->residual, &psm->prediction);
    if (pt_matcher_rescore(matcher, psm, diag) && psm->total >= floor &&
        psm->score.value >= OWN_SHARE_MIN * score.value)
        return true;
    psm->score = score;
    psm->total = total;
    return false;
}

pt_next pt_next_component(pt_matcher *matcher, pt_diag *diag) {
    if (matcher->component) {
        matcher->count = 0;
        for (size_t i = 0; i < matcher->deferred_count; i++)
            pt_matcher_insert(matcher, matcher->deferred[i]);
    }
    if (matcher->count == 0 || matcher->component == PT_COMPONENTS_MAX)
        return PT_END;
    if (!matcher->residual && !(matcher->residual = pt_alloc(1, sizeof *matcher->residual, diag)))
        return PT_FAILED;
    if (matcher->component++ == 0)
        pt_residual_start(matcher->residual, &matcher->spectrum->observed);
    pt_residual_take(matcher->residual, &matcher->ranked[0]->prediction);
    matcher->deferred_count = 0;
    if (matcher->residual->observed.count == 0)
        return PT_RECORD;

    pt_matcher_look_at(matcher, &matcher->residual->observed);
    size_t rivals = 1;
    for (size_t i = 1; i < matcher->count; i++) {
        pt_scored_psm *psm = matcher->ranked[i];
        if (stands_apart(matcher, matcher->ranked[0], psm, diag))
            matcher->deferred[matcher->deferred_count++] = psm;
        else
            matcher->ranked[rivals++] = psm;
    }
    matcher->count = rivals;
    return pt_ok(diag) ? PT_RECORD : PT_FAILED;
}
