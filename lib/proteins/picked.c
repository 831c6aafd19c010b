#include "proteins/picked.h"

#include "base/logistic.h"
#include "base/random.h"
#include "statistics/decoy_tail.h"
#include "table/text.h"

#include <float.h>

static pt_ranked_group describe(const pt_inference *inference, size_t group) {
    const pt_evidence *evidence = inference->evidence;
    const pt_seen_protein *leader = pt_group_leader(evidence, &inference->groups, group);
    pt_ranked_group ranked = {.group = (uint32_t)group,
                              .decoy = leader->decoy,
                              .picked = true,
                              .log_odds = inference->log_odds[group],
                              .best_score = -INFINITY,
                              .coin = pt_random_mix(pt_str_hash(leader->id)) ^ leader->decoy,
                              .q = 1,
                              .model_q = 1};
    const pt_list peptides = pt_list_at(&inference->groups.peptides, group);
    for (size_t i = 0; i < peptides.count; i++)
        ranked.best_score = fmax(ranked.best_score, pt_oriented_score(evidence, peptides.items[i]));
    return ranked;
}

static int compare_groups(const void *left, const void *right) {
    const pt_ranked_group *a = left, *b = right;
    if (a->picked != b->picked)
        return a->picked ? -1 : 1;
    if (a->log_odds != b->log_odds)
        return a->log_odds > b->log_odds ? -1 : 1;
    if (a->best_score != b->best_score)
        return a->best_score > b->best_score ? -1 : 1;
    return (a->coin > b->coin) - (a->coin < b->coin);
}

/* A target keeps its id, even one that looks like a decoy's. The database knows the target of a
 * decoy whose id does not name it. */
static void put_pair_id(pt_buf *buf, const pt_seen_protein *protein) {
    const pt_protein *entry = protein->entry;
    if (!protein->decoy)
        pt_put_str(buf, protein->id);
    else if (entry && entry->decoy && entry->target_id.size)
        pt_put_item(buf, entry->target_id);
    else
        pt_put_target_id(buf, protein->id);
}

/* Number the proteins so that a target and its decoy have one number. */
static bool number_pairs(const pt_evidence *evidence, uint32_t *pair, pt_diag *diag) {
    pt_names targets = {0};
    pt_buf id = {0};
    for (size_t i = 0; i < evidence->protein_count && pt_ok(diag); i++) {
        id.size = 0;
        put_pair_id(&id, &evidence->proteins[i]);
        if (pt_buf_check(&id, diag))
            pair[i] = pt_names_add(&targets, pt_buf_str(&id), diag);
    }
    pt_names_free(&targets);
    pt_buf_free(&id);
    return pt_ok(diag);
}

static bool pick(const pt_inference *inference, pt_ranked_group *ranked, pt_diag *diag) {
    const size_t proteins = inference->evidence->protein_count;
    uint32_t *pair = pt_alloc(proteins, sizeof *pair, diag);
    bool(*taken)[2] = pt_alloc(proteins, sizeof *taken, diag); /* By a target, by a decoy. */
    const bool ok = pair && taken && number_pairs(inference->evidence, pair, diag);
    for (size_t rank = 0; ok && rank < inference->groups.count; rank++) {
        pt_ranked_group *group = &ranked[rank];
        const pt_list members = pt_list_at(&inference->groups.members, group->group);
        for (size_t i = 0; i < members.count; i++)
            group->picked &= !taken[pair[members.items[i]]][!group->decoy];
        for (size_t i = 0; group->picked && i < members.count; i++)
            taken[pair[members.items[i]]][group->decoy] = true;
    }
    free(pair);
    free(taken);
    return ok;
}

/* Raise q to the mean probability of absence of the targets so far, for groups with log odds
 * below `doubt`. */
static void raise_to_mean_absence(const pt_ranked_group *ranked, size_t count, double doubt,
                                  double *q) {
    double absent = 0, targets = 0;
    for (size_t rank = 0; rank < count; rank++) {
        absent += ranked[rank].decoy ? 0 : pt_logistic(-ranked[rank].log_odds);
        targets += !ranked[rank].decoy;
        if (ranked[rank].log_odds < doubt)
            q[rank] = fmax(q[rank], absent / fmax(targets, 1));
    }
}

/* The best score of the peptides that no other group holds. */
static double best_own_score(const pt_inference *inference, size_t group) {
    const pt_list peptides = pt_list_at(&inference->groups.peptides, group);
    double best = -DBL_MAX;
    for (size_t i = 0; i < peptides.count; i++)
        if (pt_list_at(&inference->groups.parents, peptides.items[i]).count == 1)
            best = fmax(best, pt_oriented_score(inference->evidence, peptides.items[i]));
    return best;
}

/* Few decoys cannot make a peptide sure, so the odds of a group with one peptide stay modest
 * however far its score lies above theirs. Yet the group is present if that peptide is right. So
 * `model_q` is lowered to the worst that the groups so far have when they are ranked by their own
 * best scores. */
static void lower_to_best_peptides(const pt_inference *inference, const pt_ranked_group *ranked,
                                   const pt_ranking *picked, double *model_q, pt_diag *diag) {
    double *own = pt_alloc(picked->count, sizeof *own, diag);
    double *q = pt_alloc(picked->count, sizeof *q, diag);
    pt_ranking by_score = {0};
    for (size_t rank = 0; own && rank < picked->count; rank++)
        own[rank] = best_own_score(inference, ranked[rank].group);
    if (own && q && pt_rank(own, picked->decoy, picked->count, false, &by_score, diag)) {
        pt_model_q(&by_score, 1, inference->evidence->are_log_odds, q);
        for (size_t i = 0; i < picked->count; i++)
            own[by_score.origin[i]] = q[i];
        double worst = 0;
        for (size_t rank = 0; rank < picked->count && ranked[rank].log_odds > 0; rank++) {
            worst = fmax(worst, own[rank]);
            model_q[rank] = fmin(model_q[rank], worst);
        }
    }
    pt_ranking_free(&by_score);
    free(own);
    free(q);
}

/* The picked groups are in order already, and tie only if their best scores do too. */
static bool set_q_values(const pt_inference *inference, pt_ranked_group *ranked, double fdr,
                         pt_acceptance *acceptance, pt_diag *diag) {
    const size_t count = inference->groups.count;
    pt_ranking picked = {0};
    while (picked.count < count && ranked[picked.count].picked)
        picked.decoys += ranked[picked.count++].decoy;
    picked.targets = picked.count - picked.decoys;
    pt_arena arena = {0};
    double *q = pt_arena_alloc(&arena, picked.count, sizeof *q, diag);
    double *model_q = pt_arena_alloc(&arena, picked.count, sizeof *model_q, diag);
    bool *accepted = pt_arena_alloc(&arena, picked.count, sizeof *accepted, diag);
    picked.scores = pt_arena_alloc(&arena, picked.count, sizeof *picked.scores, diag);
    picked.decoy = pt_arena_alloc(&arena, picked.count, sizeof *picked.decoy, diag);
    if (count && pt_ok(diag)) {
        for (size_t rank = 0; rank < picked.count; rank++) {
            const bool tied = rank && ranked[rank].log_odds == ranked[rank - 1].log_odds &&
                              ranked[rank].best_score == ranked[rank - 1].best_score;
            picked.scores[rank] = tied ? picked.scores[rank - 1] : -(double)rank;
            picked.decoy[rank] = ranked[rank].decoy;
        }
        pt_ranking_q(&picked, 1, q);
        raise_to_mean_absence(ranked, picked.count, picked.targets == count ? INFINITY : 0, q);
        for (size_t rank = 0; rank < picked.count; rank++)
            picked.scores[rank] = ranked[rank].log_odds;
        pt_model_q(&picked, 1, true, model_q);
        raise_to_mean_absence(ranked, picked.count, INFINITY, model_q);
        if (picked.targets < count)
            lower_to_best_peptides(inference, ranked, &picked, model_q, diag);
        *acceptance = pt_accept(&picked, q, model_q, fdr, accepted, diag);
        for (size_t rank = 0; rank < picked.count; rank++) {
            ranked[rank].q = q[rank];
            ranked[rank].model_q = model_q[rank];
            ranked[rank].accepted = accepted[rank];
        }
    }
    pt_arena_free(&arena);
    return pt_ok(diag);
}

pt_ranked_group *pt_pick_groups(const pt_inference *inference, double fdr,
                                pt_acceptance *acceptance, pt_diag *diag) {
    const size_t count = inference->groups.count;
    pt_ranked_group *ranked = pt_alloc(count, sizeof *ranked, diag);
    if (!ranked)
        return NULL;
    for (size_t group = 0; group < count; group++)
        ranked[group] = describe(inference, group);
    qsort(ranked, count, sizeof *ranked, compare_groups);
    if (pick(inference, ranked, diag)) {
        qsort(ranked, count, sizeof *ranked, compare_groups);
        if (set_q_values(inference, ranked, fdr, acceptance, diag))
            return ranked;
    }
    free(ranked);
    return NULL;
}
