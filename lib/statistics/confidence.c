#include "statistics/confidence.h"

#include "base/sort.h"
#include "statistics/decoy_tail.h"
#include "statistics/pep.h"

#include <math.h>

static size_t mark_targets(const pt_ranking *ranking, const double *q, double fdr, bool *accepted) {
    size_t count = 0;
    for (size_t i = 0; i < ranking->count; i++)
        count += accepted[i] = !ranking->decoy[i] && q[i] <= fdr;
    return count;
}

pt_acceptance pt_accept(const pt_ranking *ranking, const double *q, const double *model_q,
                        double fdr, bool *accepted, pt_diag *diag) {
    const size_t counted = mark_targets(ranking, q, fdr, accepted);
    if (counted)
        return (pt_acceptance){counted, 0};
    const size_t modelled = mark_targets(ranking, model_q, fdr, accepted);
    if (modelled)
        pt_warn(diag,
                "a small sample: counting decoys cannot reach %g%% FDR, so the accepted list rests "
                "on model_q, which extrapolates from the best decoys",
                100 * fdr);
    else if ((double)ranking->targets * fdr < 1)
        pt_warn(diag,
                "only %zu target%s: nothing can pass %g%% FDR with fewer than %.0f, since the "
                "estimate is (decoys + 1) / targets, and none stands clear enough of the decoys to "
                "pass by model_q",
                PT_PLURAL(ranking->targets), 100 * fdr, ceil(1 / fdr));
    return (pt_acceptance){modelled, modelled};
}

void pt_put_acceptance(pt_buf *buf, pt_acceptance acceptance, size_t targets, const char *things,
                       double fdr) {
    pt_put_format(buf, "%zu of %zu target %s at q <= %g", acceptance.count - acceptance.by_model,
                  targets, things, fdr);
    if (acceptance.by_model)
        pt_put_format(buf, "; %zu accepted at model_q <= %g", acceptance.by_model, fdr);
}

static void warn_of_weakness(const pt_ranking *ranking, bool had_decoys, const char *fallback,
                             pt_diag *diag) {
    if (ranking->decoys == 0 && had_decoys)
        pt_warn(diag, "no decoy won among %zu matches, so the q-values rest on one assumed decoy",
                ranking->count);
    else if (ranking->decoys == 0)
        pt_warn(diag,
                "no decoy among %zu matches, so the q-values rest on one assumed decoy; was the "
                "search run without decoys, or were they filtered out or labelled as targets?",
                ranking->count);
    else if (fallback)
        pt_warn(diag, "%s for a spline: the PEPs fall back to steps (isotonic regression)",
                fallback);
}

/* Storey's q-values: the p-value itself is the share of the null that passes. */
static void q_from_p_values(const pt_ranking *ranking, double pi0, double *q) {
    double least = 1, targets = (double)ranking->targets;
    for (size_t i = ranking->count; i-- > 0;) {
        if (!ranking->decoy[i])
            least = fmin(least, pi0 * -ranking->scores[i] * (double)ranking->targets / targets--);
        q[i] = least;
    }
}

/* Fill in the rest of a result that has its ranking and its arrays. */
static bool estimate(const pt_estimator *estimator, pt_confidence *result, pt_diag *diag) {
    const pt_ranking *ranking = &result->ranking;
    double weight = result->pi0 = 1;
    if (estimator->null != PT_COMPETITION && ranking->decoys && ranking->targets) {
        result->pi0 = pt_ranking_pi0(ranking);
        weight = result->pi0 * (double)ranking->targets / (double)ranking->decoys;
    } else if (estimator->null != PT_COMPETITION) {
        weight = (double)ranking->count; /* Without a null, nothing can be told from it. */
    }
    const char *fallback;
    if (!pt_pep(ranking, weight, PT_UNSEEN_DECOYS, estimator->bins, result->pep, &fallback, diag))
        return false;
    pt_pep_q(ranking, result->pep, result->pep_q);
    if (estimator->null == PT_P_VALUES) {
        q_from_p_values(ranking, result->pi0, result->q);
        memcpy(result->model_q, result->q, ranking->count * sizeof *result->q);
    } else {
        pt_ranking_q(ranking, weight, result->q);
        pt_model_q(ranking, weight, estimator->log_odds, result->model_q);
    }
    warn_of_weakness(ranking, estimator->had_decoys, fallback, diag);
    result->acceptance =
        pt_accept(ranking, result->q, result->model_q, estimator->fdr, result->accepted, diag);
    return true;
}

static bool make_room(pt_confidence *result, pt_diag *diag) {
    const size_t count = result->ranking.count;
    result->pep = pt_alloc(count, sizeof *result->pep, diag);
    result->q = pt_alloc(count, sizeof *result->q, diag);
    result->pep_q = pt_alloc(count, sizeof *result->pep_q, diag);
    result->model_q = pt_alloc(count, sizeof *result->model_q, diag);
    result->accepted = pt_alloc(count, sizeof *result->accepted, diag);
    return pt_ok(diag);
}

/* A part of a ranking is in order already. It has no origins. */
static bool rank_members(const pt_ranking *whole, const pt_keyed *members, size_t count,
                         pt_ranking *part, pt_diag *diag) {
    *part = (pt_ranking){count, .scores = pt_alloc(count, sizeof *part->scores, diag),
                         pt_alloc(count, sizeof *part->decoy, diag), .reversed = whole->reversed};
    for (size_t i = 0; part->scores && part->decoy && i < count; i++) {
        part->scores[i] = whole->scores[members[i].index];
        part->decoys += part->decoy[i] = whole->decoy[members[i].index];
    }
    part->targets = count - part->decoys;
    return part->scores && part->decoy;
}

/* Estimate for the scores whose ranks are the indices of `members`, and copy that to `whole`. */
static bool estimate_group(const pt_keyed *members, size_t count, const pt_estimator *estimator,
                           pt_confidence *whole, pt_diag *diag) {
    pt_confidence part = {0};
    const bool ok = rank_members(&whole->ranking, members, count, &part.ranking, diag) &&
                    make_room(&part, diag) && estimate(estimator, &part, diag);
    for (size_t i = 0; ok && i < part.ranking.count; i++) {
        whole->pep[members[i].index] = part.pep[i];
        whole->q[members[i].index] = part.q[i];
        whole->pep_q[members[i].index] = part.pep_q[i];
        whole->model_q[members[i].index] = part.model_q[i];
        whole->accepted[members[i].index] = part.accepted[i];
    }
    whole->acceptance.count += part.acceptance.count;
    whole->acceptance.by_model += part.acceptance.by_model;
    if (part.ranking.targets)
        whole->pi0 += part.pi0 * (double)part.ranking.targets / (double)whole->ranking.targets;
    pt_confidence_free(&part);
    return ok;
}

static bool estimate_groups(const uint32_t *group, const pt_estimator *estimator,
                            pt_confidence *whole, pt_diag *diag) {
    const size_t count = whole->ranking.count;
    pt_keyed *members = pt_alloc(count, sizeof *members, diag);
    for (size_t i = 0; members && i < count; i++)
        members[i] = (pt_keyed){group[whole->ranking.origin[i]], i};
    bool ok = members && pt_sort(members, count, diag);
    for (size_t start = 0, end = 0; ok && start < count; start = end) {
        while (end < count && members[end].key == members[start].key)
            end++;
        ok = estimate_group(members + start, end - start, estimator, whole, diag);
    }
    free(members);
    return ok;
}

bool pt_confidence_estimate(const pt_sample *sample, const uint32_t *group,
                            const pt_estimator *estimator, pt_confidence *result, pt_diag *diag) {
    const size_t count = sample->count;
    *result = (pt_confidence){0};
    if (count == 0) {
        pt_warn(diag, "there are no matches; the output is a header only");
        return true;
    }
    return pt_rank(sample->scores, sample->decoy, count, estimator->reversed, &result->ranking,
                   diag) &&
           make_room(result, diag) &&
           (group ? estimate_groups(group, estimator, result, diag)
                  : estimate(estimator, result, diag));
}

void pt_confidence_free(pt_confidence *result) {
    pt_ranking_free(&result->ranking);
    free(result->pep);
    free(result->q);
    free(result->pep_q);
    free(result->model_q);
    free(result->accepted);
    *result = (pt_confidence){0};
}
