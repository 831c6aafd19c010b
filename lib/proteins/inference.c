#include "proteins/inference.h"

#include "base/logistic.h"
#include "proteins/cover.h"
#include "proteins/rules.h"

/* Less than this cannot carry a mixture's dozen parameters. */
enum { PEPTIDES_FOR_DENSITIES_MIN = 50, TARGET_GROUPS_MIN = 10 };

/* A peptide tells proteins apart from these odds on, a PEP of 0.05. A weaker one is too often a
 * chance match, which would split a family of isoforms into halves that are each in doubt. */
static const double TELLING_ODDS = 19;

/* The odds that the holders of a peptide have together of being present with nothing of
 * their own to show: the price that parsimony puts on a second explanation. */
static const double SILENT_ODDS = 0.03;

/* What a group without any evidence is given, in place of minus infinity. */
static const double LOG_ODDS_MIN = -1000;

static double *new_numbers(pt_inference *result, size_t count, pt_diag *diag) {
    return pt_arena_alloc(&result->arena, count, sizeof(double), diag);
}

static bool form_groups(pt_inference *result, const bool *telling, pt_diag *diag) {
    return result->plan.sharing == PT_SHARED_ONCE
               ? pt_groups_form(result->evidence, telling, &result->groups, &result->arena, diag)
               : pt_groups_of_one(result->evidence, &result->groups, &result->arena, diag);
}

static bool fit_densities(pt_inference *result, bool *found, pt_diag *diag) {
    const pt_evidence *evidence = result->evidence;
    const pt_family null = result->plan.densities == PT_NORMAL_GAMMA ? PT_NORMAL : PT_GAMMA;
    if (!(result->log_ratio = new_numbers(result, evidence->best.count, diag)) ||
        !form_groups(result, NULL, diag) ||
        !pt_nested_fit(evidence, &result->groups, null, result->plan.threads, &result->nested,
                       result->log_ratio, found, diag))
        return false;
    for (size_t i = 0; *found && i < evidence->best.count; i++)
        result->flat_log_odds[i] = result->log_ratio[i] + pt_logit(result->nested.correct);
    return true;
}

/* Set the flat log odds, by the densities that were asked for if the data allow. */
static bool weigh_peptides(pt_inference *result, pt_diag *diag) {
    const pt_evidence *evidence = result->evidence;
    const bool enough = evidence->best.count >= PEPTIDES_FOR_DENSITIES_MIN;
    if (result->plan.densities == PT_LEARNED && !pt_sample_has_decoys(&evidence->best)) {
        pt_warn(diag,
                "no decoy among %zu peptides to learn from%s; was the search run without decoys, "
                "or were they filtered out or labelled as targets?",
                evidence->best.count, enough ? ": falling back to --densities normal,gamma" : "");
        result->plan.densities = enough ? PT_NORMAL_GAMMA : PT_LEARNED;
    }
    if (result->plan.densities != PT_LEARNED) {
        bool found = false;
        if (enough && (!fit_densities(result, &found, diag) || found))
            return pt_ok(diag);
        pt_warn(diag, "%s to fit the densities: falling back to the counts of targets and decoys",
                enough ? "the scores are too alike" : "too few peptides");
        result->plan.densities = PT_LEARNED;
    }
    return pt_peptide_odds(evidence, result->flat_log_odds, &result->learned, diag);
}

static bool group_by_telling_peptides(pt_inference *result, pt_diag *diag) {
    const size_t count = result->evidence->best.count;
    bool *telling = pt_arena_alloc(&result->arena, count, sizeof *telling, diag);
    for (size_t i = 0; telling && i < count; i++)
        telling[i] = result->flat_log_odds[i] >= log(TELLING_ODDS);
    return telling && form_groups(result, telling, diag);
}

static void choose_method(pt_inference *result, pt_diag *diag) {
    size_t targets = 0;
    for (size_t group = 0; group < result->groups.count; group++)
        targets += !pt_group_leader(result->evidence, &result->groups, group)->decoy;
    const bool blind =
        result->plan.densities == PT_LEARNED && !pt_sample_has_decoys(&result->evidence->best);
    if (result->plan.method == PT_NESTED && (targets < TARGET_GROUPS_MIN || blind)) {
        pt_warn(diag, "too few %s to fit the nested mixture: falling back to the product rule",
                blind ? "decoys" : "proteins");
        result->plan.method = PT_PRODUCT_RULE;
    }
}

static void apply_rule(pt_inference *result) {
    for (size_t group = 0; group < result->groups.count; group++) {
        const pt_list own = pt_list_at(&result->groups.assigned, group);
        result->log_odds[group] = result->plan.method == PT_PRODUCT_RULE
                                      ? pt_product_rule(result->flat_log_odds, own)
                                      : pt_two_peptide_rule(result->flat_log_odds, own);
    }
    for (size_t i = 0; i < result->evidence->best.count; i++)
        result->if_present[i] = result->probability[i] = pt_logistic(result->flat_log_odds[i]);
}

static bool is_shared(const pt_inference *result, size_t peptide) {
    return result->plan.sharing == PT_SHARED_ONCE &&
           pt_list_at(&result->groups.parents, peptide).count > 1;
}

/* A group's peptides that are not shared, and for each the probability of equation 8. */
typedef struct {
    uint32_t *peptides;
    double *correct;
    size_t count, rivals; /* The most groups that hold any one of its shared peptides, or 0. */
} own_peptides;

static void list_own(const pt_inference *result, size_t group, own_peptides *own) {
    const pt_list all = pt_list_at(&result->groups.peptides, group);
    own->count = own->rivals = 0;
    for (size_t i = 0; i < all.count; i++)
        if (is_shared(result, all.items[i]))
            own->rivals =
                PT_MAX(own->rivals, pt_list_at(&result->groups.parents, all.items[i]).count);
        else
            own->peptides[own->count++] = all.items[i];
}

static double silent_log_odds(const own_peptides *own) {
    return log(SILENT_ODDS / (double)own->rivals);
}

static double learned_log_odds(const pt_abundance *model, const own_peptides *own, double length) {
    const double shown =
        pt_abundance_log_odds(model, (pt_list){own->peptides, own->count}, length, own->correct);
    if (own->rivals == 0)
        return shown;
    const double silent = silent_log_odds(own);
    for (size_t i = 0; i < own->count; i++)
        own->correct[i] *= pt_logistic(shown - silent);
    return pt_log_sum(shown, silent);
}

static double paper_log_odds(const pt_inference *result, const own_peptides *own, double length) {
    double sum = pt_nested_bare_log_odds(&result->nested, length);
    for (size_t i = 0; i < own->count; i++) {
        const double log_ratio = result->log_ratio[own->peptides[i]];
        sum += pt_nested_peptide_worth(&result->nested, log_ratio);
        own->correct[i] = pt_nested_correct(&result->nested, log_ratio);
    }
    return own->count ? sum : fmin(sum, silent_log_odds(own));
}

/* Each group's log odds from the peptides that are its alone. */
static double *weigh_groups(pt_inference *result, pt_diag *diag) {
    const size_t peptides = result->evidence->best.count;
    double *log_odds = new_numbers(result, result->groups.count, diag);
    own_peptides own = {pt_arena_alloc(&result->arena, peptides, sizeof *own.peptides, diag),
                        new_numbers(result, peptides, diag)};
    if (!pt_ok(diag))
        return NULL;
    for (size_t group = 0; group < result->groups.count; group++) {
        const double length = result->groups.lengths[group];
        list_own(result, group, &own);
        log_odds[group] = result->plan.densities == PT_LEARNED
                              ? learned_log_odds(&result->abundance, &own, length)
                              : paper_log_odds(result, &own, length);
        for (size_t i = 0; i < own.count; i++)
            result->if_present[own.peptides[i]] =
                fmax(result->if_present[own.peptides[i]], own.correct[i]);
    }
    return log_odds;
}

/* What a shared peptide adds to the log odds of the first group that explains it. */
static double weigh_shared_peptide(pt_inference *result, size_t peptide, double rate) {
    if (result->plan.densities == PT_LEARNED) {
        const double odds = rate * result->abundance.strength[peptide];
        result->if_present[peptide] = odds / (1 + odds);
        return log1p(odds);
    }
    result->if_present[peptide] = pt_nested_correct(&result->nested, result->log_ratio[peptide]);
    return fmax(pt_nested_peptide_worth(&result->nested, result->log_ratio[peptide]), 0);
}

/* Whichever group explains a shared peptide is taken to be as abundant as the group to which the
 * peptide is assigned. */
static double *weigh_shared(pt_inference *result, pt_diag *diag) {
    const pt_groups *groups = &result->groups;
    double *worth = new_numbers(result, result->evidence->best.count, diag);
    for (size_t group = 0; worth && group < groups->count; group++) {
        const pt_list assigned = pt_list_at(&groups->assigned, group);
        double rate = 0;
        for (size_t i = 0; i < assigned.count; i++) {
            if (!is_shared(result, assigned.items[i]))
                continue;
            if (rate == 0 && result->plan.densities == PT_LEARNED)
                rate = pt_abundance_rate(&result->abundance, assigned, groups->lengths[group]);
            worth[assigned.items[i]] = weigh_shared_peptide(result, assigned.items[i], rate);
        }
    }
    return worth;
}

/* Shared peptides with the same holders make one clue. */
static bool gather_clues(pt_inference *result, pt_cover *problem, uint32_t *clue_of,
                         pt_diag *diag) {
    const pt_lists *parents = &result->groups.parents;
    const double *of_peptide = weigh_shared(result, diag);
    double *worth = new_numbers(result, parents->count, diag);
    pt_names sets = {0};
    pt_edges holds = {0};
    for (size_t peptide = 0; peptide < parents->count && pt_ok(diag); peptide++) {
        if (!is_shared(result, peptide))
            continue;
        const pt_list holders = pt_list_at(parents, peptide);
        const size_t known = sets.count;
        const uint32_t clue = clue_of[peptide] = pt_names_add(&sets, pt_list_bytes(holders), diag);
        for (size_t i = 0; clue == known && i < holders.count; i++)
            pt_edges_add(&holds, clue, holders.items[i], diag);
        if (clue != PT_NO_NAME)
            worth[clue] += of_peptide[peptide];
    }
    problem->worth = worth;
    const bool ok = pt_lists_from(&holds, sets.count, &problem->holders, &result->arena, diag);
    pt_names_free(&sets);
    return ok;
}

/* Equation 9. Where a peptide counts for each of its proteins, the likeliest speaks for it. */
static void set_peptide_probabilities(pt_inference *result, const uint32_t *clue_of,
                                      const double *covered) {
    for (size_t peptide = 0; peptide < result->evidence->best.count; peptide++) {
        const pt_list parents = pt_list_at(&result->groups.parents, peptide);
        double best = -INFINITY;
        for (size_t i = 0; i < parents.count; i++)
            best = fmax(best, result->log_odds[parents.items[i]]);
        const double present =
            is_shared(result, peptide) ? covered[clue_of[peptide]] : pt_logistic(best);
        result->probability[peptide] = present * result->if_present[peptide];
    }
}

static bool apply_model(pt_inference *result, pt_diag *diag) {
    const size_t peptides = result->evidence->best.count;
    if (result->plan.densities == PT_LEARNED &&
        !pt_abundance_fit(result->evidence, &result->groups, result->flat_log_odds,
                          &result->abundance, &result->arena, diag))
        return false;
    pt_cover problem = {result->groups.count, weigh_groups(result, diag)};
    uint32_t *clue_of = pt_arena_alloc(&result->arena, peptides, sizeof *clue_of, diag);
    const pt_cover_answer answer = {result->log_odds, new_numbers(result, peptides, diag)};
    if (!pt_ok(diag) || !gather_clues(result, &problem, clue_of, diag) ||
        !pt_cover_solve(&problem, result->plan.threads, answer, diag))
        return false;
    set_peptide_probabilities(result, clue_of, answer.covered);
    return true;
}

bool pt_infer(const pt_evidence *evidence, pt_inference_plan plan, pt_inference *result,
              pt_diag *diag) {
    const size_t peptides = evidence->best.count;
    *result = (pt_inference){evidence, plan};
    if (peptides == 0) {
        pt_warn(diag, "there are no matches; the output is a header only");
        return true;
    }
    result->flat_log_odds = new_numbers(result, peptides, diag);
    result->if_present = new_numbers(result, peptides, diag);
    result->probability = new_numbers(result, peptides, diag);
    if (!pt_ok(diag) || !weigh_peptides(result, diag) || !group_by_telling_peptides(result, diag) ||
        !(result->log_odds = new_numbers(result, result->groups.count, diag)))
        return false;
    choose_method(result, diag);
    if (result->plan.method != PT_NESTED)
        apply_rule(result);
    else if (!apply_model(result, diag))
        return false;
    for (size_t group = 0; group < result->groups.count; group++)
        result->log_odds[group] = fmax(result->log_odds[group], LOG_ODDS_MIN);
    return true;
}

void pt_inference_free(pt_inference *result) {
    pt_arena_free(&result->arena);
    *result = (pt_inference){0};
}
