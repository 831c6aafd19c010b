/* Components too large to enumerate: a seeded Markov chain whose sweep costs one pass over the
 * edges. Gibbs steps alone would never hand a strong clue from one isoform to another, so a second
 * kind of step swaps a clue's only present holder for an absent one. */
#include "proteins/cover.h"

#include "base/random.h"
#include "base/sort.h"

#include <math.h>

/* A component gets as many sweeps as visit this many edges, within bounds. */
enum { EDGE_VISITS = 2000000, SWEEPS_MIN = 200, SWEEPS_MAX = 2000, BURN_IN_FRACTION = 5 };

/* exp() of this is finite, even summed over all sweeps. */
static const double LOG_ODDS_MAX = 600;

typedef struct {
    const pt_cover *problem;
    pt_lists clues; /* Of each group. */
    bool *present;
    uint32_t *covers; /* How many present groups hold each clue, */
    uint32_t *holder; /* and the XOR of their numbers: the holder, when there is just one. */
    pt_random random;
} chain;

static void flip(chain *state, uint32_t group) {
    const pt_list clues = pt_list_at(&state->clues, group);
    const bool enters = state->present[group] = !state->present[group];
    for (size_t i = 0; i < clues.count; i++) {
        state->covers[clues.items[i]] += enters ? 1 : UINT32_MAX;
        state->holder[clues.items[i]] ^= group;
    }
}

/* The log odds that a group is present, given the state of the others. */
static double gain(const chain *state, uint32_t group) {
    const pt_list clues = pt_list_at(&state->clues, group);
    double sum = state->problem->own[group];
    for (size_t i = 0; i < clues.count; i++)
        if (state->covers[clues.items[i]] == (uint32_t)state->present[group])
            sum += state->problem->worth[clues.items[i]];
    return sum;
}

/* Metropolis and Hastings: the reverse move picks the same clue from the other group's list. */
static void try_swap(chain *state) {
    const uint32_t in = (uint32_t)pt_random_below(&state->random, state->problem->group_count);
    const pt_list clues = pt_list_at(&state->clues, in);
    if (state->present[in] || clues.count == 0)
        return;
    const uint32_t clue = clues.items[pt_random_below(&state->random, clues.count)];
    if (state->covers[clue] != 1)
        return;
    const uint32_t out = state->holder[clue];
    const double bias = (double)clues.count / (double)pt_list_at(&state->clues, out).count;
    flip(state, out);
    const double change = gain(state, in) - gain(state, out);
    flip(state,
         pt_random_uniform(&state->random) < bias * exp(fmin(change, LOG_ODDS_MAX)) ? in : out);
}

/* Start near the parsimonious answer: the groups that would explain most enter first. */
static bool start(chain *state, pt_arena *scratch, pt_diag *diag) {
    const size_t count = state->problem->group_count;
    pt_keyed *order = pt_arena_alloc(scratch, count, sizeof *order, diag);
    for (uint32_t group = 0; order && group < count; group++)
        order[group] = (pt_keyed){~pt_sort_key(gain(state, group)), group};
    if (!order || !pt_sort(order, count, diag))
        return false;
    for (size_t i = 0; i < count; i++)
        if (gain(state, (uint32_t)order[i].index) > 0)
            flip(state, (uint32_t)order[i].index);
    return true;
}

/* Averaging each step's conditional probabilities, not its outcome, resolves odds far beyond the
 * number of sweeps. */
static void sweep(chain *state, double *for_presence, double *for_absence) {
    for (uint32_t group = 0; group < state->problem->group_count; group++) {
        const double log_odds = gain(state, group);
        const double odds = exp(PT_CLAMP(log_odds, -LOG_ODDS_MAX, LOG_ODDS_MAX));
        const double absence = 1 / (1 + odds);
        for_presence[group] += odds * absence;
        for_absence[group] += absence;
        if (state->present[group] != (pt_random_uniform(&state->random) > absence))
            flip(state, group);
        try_swap(state);
    }
}

bool pt_cover_sample(const pt_cover *problem, pt_cover_answer answer, pt_arena *scratch,
                     pt_diag *diag) {
    const size_t groups = problem->group_count, clues = problem->holders.count;
    chain state = {problem, .present = pt_arena_alloc(scratch, groups, sizeof(bool), diag),
                   .covers = pt_arena_alloc(scratch, clues, sizeof(uint32_t), diag),
                   .holder = pt_arena_alloc(scratch, clues, sizeof(uint32_t), diag)};
    double *for_presence = pt_arena_alloc(scratch, 2 * groups, sizeof *for_presence, diag);
    if (!pt_ok(diag) || !pt_lists_invert(&problem->holders, groups, &state.clues, scratch, diag) ||
        !start(&state, scratch, diag))
        return false;
    const size_t affordable = EDGE_VISITS / (pt_lists_total(&problem->holders) + 1);
    const size_t sweeps = PT_CLAMP(affordable, (size_t)SWEEPS_MIN, (size_t)SWEEPS_MAX);
    double *for_absence = for_presence + groups;
    for (size_t i = 0; i < sweeps / BURN_IN_FRACTION; i++)
        sweep(&state, for_presence, for_absence);
    memset(for_presence, 0, 2 * groups * sizeof *for_presence);
    memset(answer.covered, 0, clues * sizeof *answer.covered);
    for (size_t i = 0; i < sweeps; i++) {
        sweep(&state, for_presence, for_absence);
        for (size_t clue = 0; clue < clues; clue++)
            answer.covered[clue] += state.covers[clue] > 0;
    }
    for (size_t group = 0; group < groups; group++)
        answer.log_odds[group] = log(for_presence[group]) - log(for_absence[group]);
    for (size_t clue = 0; clue < clues; clue++)
        answer.covered[clue] /= (double)sweeps;
    return true;
}
