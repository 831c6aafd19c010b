#include "proteins/cover.h"

#include "base/logistic.h"
#include "base/threads.h"

static size_t set_of(pt_list groups) {
    size_t set = 0;
    for (size_t i = 0; i < groups.count; i++)
        set |= (size_t)1 << groups.items[i];
    return set;
}

/* Replace each of the 2^bits values by the sum over its subsets. */
static void sum_over_subsets(double *values, size_t bits) {
    for (size_t bit = 1; bit < (size_t)1 << bits; bit <<= 1)
        for (size_t set = bit; set < (size_t)1 << bits; set = (set + 1) | bit)
            values[set] += values[set ^ bit];
}

static double log_total(const double *logs, size_t count) {
    double top = logs[0], sum = 0;
    for (size_t i = 1; i < count; i++)
        top = PT_MAX(top, logs[i]);
    for (size_t i = 0; i < count; i++)
        sum += exp(logs[i] - top);
    return top + log(sum);
}

/* Sets are indexed by their absent groups: what a set loses against the one with all present is
 * then a sum over its subsets, of single groups and of clues alike. */
static bool enumerate(const pt_cover *problem, pt_cover_answer answer, pt_arena *scratch,
                      pt_diag *diag) {
    const size_t bits = problem->group_count, count = (size_t)1 << bits;
    double *weight = pt_arena_alloc(scratch, count, sizeof *weight, diag);
    double *chance = pt_arena_alloc(scratch, count, sizeof *chance, diag);
    if (!weight || !chance)
        return false;
    for (size_t group = 0; group < bits; group++)
        weight[(size_t)1 << group] = -problem->own[group];
    for (size_t clue = 0; clue < problem->holders.count; clue++)
        weight[set_of(pt_list_at(&problem->holders, clue))] -= problem->worth[clue];
    sum_over_subsets(weight, bits);

    const double total = log_total(weight, count);
    for (size_t absent = 0; absent < count; absent++)
        chance[(count - 1) ^ absent] = exp(weight[absent] - total);
    sum_over_subsets(chance, bits); /* Now that no group outside the index is present. */
    for (size_t clue = 0; clue < problem->holders.count; clue++) {
        const size_t others = (count - 1) ^ set_of(pt_list_at(&problem->holders, clue));
        answer.covered[clue] = fmax(1 - chance[others], 0);
    }
    for (size_t group = bits; group-- > 0;) {
        const size_t half = (size_t)1 << group;
        answer.log_odds[group] = log_total(weight, half) - log_total(weight + half, half);
        for (size_t i = 0; i < half; i++)
            weight[i] = pt_log_sum(weight[i], weight[half + i]);
    }
    return true;
}

typedef struct {
    const pt_cover *problem;
    pt_cover_answer answer;
    pt_lists groups, clues; /* Of each component. */
    uint32_t *position;     /* Of each group in its component. */
} partition;

static bool solve_component(void *context, size_t component, size_t worker, pt_diag *diag) {
    (void)worker;
    const partition *all = context;
    const pt_list groups = pt_list_at(&all->groups, component);
    const pt_list clues = pt_list_at(&all->clues, component);
    pt_arena scratch = {0};
    double *own = pt_arena_alloc(&scratch, groups.count, sizeof *own, diag);
    double *worth = pt_arena_alloc(&scratch, clues.count, sizeof *worth, diag);
    const pt_cover_answer answer = {pt_arena_alloc(&scratch, groups.count, sizeof *own, diag),
                                    pt_arena_alloc(&scratch, clues.count, sizeof *worth, diag)};
    pt_edges holds = {0};
    for (size_t i = 0; own && i < groups.count; i++)
        own[i] = all->problem->own[groups.items[i]];
    for (size_t i = 0; worth && i < clues.count; i++) {
        const pt_list holders = pt_list_at(&all->problem->holders, clues.items[i]);
        worth[i] = all->problem->worth[clues.items[i]];
        for (size_t k = 0; k < holders.count; k++)
            pt_edges_add(&holds, i, all->position[holders.items[k]], diag);
    }
    pt_cover part = {groups.count, own, .worth = worth};
    const bool ok =
        pt_lists_from(&holds, clues.count, &part.holders, &scratch, diag) &&
        (groups.count <= PT_COVER_EXACT_MAX ? enumerate(&part, answer, &scratch, diag)
                                            : pt_cover_sample(&part, answer, &scratch, diag));
    for (size_t i = 0; ok && i < groups.count; i++)
        all->answer.log_odds[groups.items[i]] = answer.log_odds[i];
    for (size_t i = 0; ok && i < clues.count; i++)
        all->answer.covered[clues.items[i]] = answer.covered[i];
    pt_arena_free(&scratch);
    return ok;
}

/* Settle the clue if one of its holders is certain. */
static bool settle(const pt_cover *problem, size_t clue, pt_cover_answer answer) {
    const pt_list holders = pt_list_at(&problem->holders, clue);
    uint32_t strongest = holders.items[0];
    for (size_t i = 1; i < holders.count; i++)
        if (problem->own[holders.items[i]] > problem->own[strongest])
            strongest = holders.items[i];
    if (problem->own[strongest] < PT_COVER_CERTAIN)
        return false;
    answer.log_odds[strongest] += problem->worth[clue];
    answer.covered[clue] = 1;
    return true;
}

static uint32_t root_of(uint32_t *parent, uint32_t group) {
    while (parent[group] != group)
        group = parent[group] = parent[parent[group]];
    return group;
}

/* Join the holders of each open clue, and list the components that have such a clue. */
static bool find_components(partition *all, const bool *open, pt_arena *arena, pt_diag *diag) {
    const pt_lists *holders = &all->problem->holders;
    const size_t group_count = all->problem->group_count;
    uint32_t *parent = pt_arena_alloc(arena, group_count, sizeof *parent, diag);
    uint32_t *number = pt_arena_alloc(arena, group_count, sizeof *number, diag); /* From 1. */
    if (!parent || !number)
        return false;
    for (size_t group = 0; group < group_count; group++)
        parent[group] = (uint32_t)group;
    for (size_t clue = 0; clue < holders->count; clue++) {
        const pt_list list = pt_list_at(holders, clue);
        for (size_t i = 1; open[clue] && i < list.count; i++) {
            const uint32_t first = root_of(parent, list.items[0]);
            parent[root_of(parent, list.items[i])] = first;
        }
    }
    pt_edges clues = {0}, groups = {0};
    uint32_t count = 0;
    for (size_t clue = 0; clue < holders->count; clue++) {
        uint32_t *component = &number[root_of(parent, pt_list_at(holders, clue).items[0])];
        if (open[clue] && *component == 0)
            *component = ++count;
        if (open[clue])
            pt_edges_add(&clues, *component - 1, clue, diag);
    }
    for (uint32_t group = 0; group < group_count; group++)
        if (number[root_of(parent, group)])
            pt_edges_add(&groups, number[root_of(parent, group)] - 1, group, diag);
    pt_lists_from(&clues, count, &all->clues, arena, diag);
    return pt_lists_from(&groups, count, &all->groups, arena, diag);
}

bool pt_cover_solve(const pt_cover *problem, size_t threads, pt_cover_answer answer,
                    pt_diag *diag) {
    pt_arena arena = {0};
    partition all = {problem, answer};
    all.position = pt_arena_alloc(&arena, problem->group_count, sizeof *all.position, diag);
    bool *open = pt_arena_alloc(&arena, problem->holders.count, sizeof *open, diag);
    memcpy(answer.log_odds, problem->own, problem->group_count * sizeof *problem->own);
    for (size_t clue = 0; open && clue < problem->holders.count; clue++)
        open[clue] = !settle(problem, clue, answer);
    bool ok = open && all.position && find_components(&all, open, &arena, diag);
    for (size_t component = 0; ok && component < all.groups.count; component++) {
        const pt_list groups = pt_list_at(&all.groups, component);
        for (size_t i = 0; i < groups.count; i++)
            all.position[groups.items[i]] = (uint32_t)i;
    }
    ok = ok && pt_parallel(threads, all.groups.count, solve_component, &all, diag);
    pt_arena_free(&arena);
    return ok;
}
