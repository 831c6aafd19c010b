#include "proteins/nested.h"

#include "base/logistic.h"
#include "base/random.h"
#include "base/threads.h"
#include "proteins/counts.h"

/* The EM sees scores in bins, and peptides as cells: a bin and a state of each trait. */
enum {
    BINS = 512,
    KINDS = PT_TRAIT_STATES * PT_TRAIT_STATES,
    CELLS = BINS * KINDS,
    BINS_USED_MIN = 4
};

enum { STARTS = 10, ITERATIONS_MAX = 1000, DECOYS_FOR_START_MIN = 10 };

/* Every start runs until an iteration gains less log-likelihood than ROUGH_GAIN per peptide. The
 * best then goes on to FINE_GAIN, the paper's tolerance, or to FINE_GAIN_PER_PEPTIDE if larger. */
static const double ROUGH_GAIN = 1e-5, FINE_GAIN = 1e-3, FINE_GAIN_PER_PEPTIDE = 1e-8;

/* Added to every count, so that no share or rate becomes 0. */
static const double PSEUDOCOUNT = 0.01;

/* Scores beyond this are taken as equal, so that their squares stay finite. */
static const double SCORE_MAX = 1e100;

typedef struct {
    size_t protein_count, bin_count;
    size_t *starts;  /* Of each protein's cells. */
    uint16_t *cells; /* Of the peptides, protein by protein. */
    double *lengths;
    bool *is_decoy;
    size_t target_count;
    double values[BINS], low, width; /* The mean score of each bin in use, and where they lie. */
    uint16_t bin_of[BINS];           /* By position on the axis. */
    double totals[CELLS], decoys[CELLS];
    double start_rate;
    pt_family null_family;
    pt_nested fits[STARTS];
} problem;

/* The expected state of the data. */
typedef struct {
    double *weights[2];       /* That each protein is absent, and present. */
    double on_present[CELLS]; /* Peptides on present proteins. */
    double counts[2][CELLS];  /* Incorrect and correct peptides. */
} expectation;

double pt_nested_bare_log_odds(const pt_nested *model, double length) {
    const double absent = model->rates[0] * length, present = model->rates[1] * length;
    return -pt_logit(model->absent) - (present - absent) + log(expm1(-absent) / expm1(-present));
}

double pt_nested_peptide_worth(const pt_nested *model, double log_ratio) {
    return log(model->rates[1] / model->rates[0]) +
           pt_log_sum(log(model->incorrect), log1p(-model->incorrect) + log_ratio);
}

double pt_nested_correct(const pt_nested *model, double log_ratio) {
    return pt_logistic(log_ratio - pt_logit(model->incorrect));
}

static double bounded_score(const pt_evidence *evidence, size_t peptide) {
    return PT_CLAMP(pt_oriented_score(evidence, peptide), -SCORE_MAX, SCORE_MAX);
}

static size_t kind_of(const pt_seen_peptide *peptide) {
    return (size_t)peptide->states[PT_TERMINI] * PT_TRAIT_STATES +
           peptide->states[PT_MISSED_CLEAVAGES];
}

static double log_traits(const pt_nested *model, size_t correct, size_t kind) {
    return log(model->traits[correct][PT_TERMINI][kind / PT_TRAIT_STATES] *
               model->traits[correct][PT_MISSED_CLEAVAGES][kind % PT_TRAIT_STATES]);
}

static size_t position_of(const problem *data, double score) {
    return (size_t)fmin((score - data->low) / data->width, BINS - 1);
}

static void place_bins(const pt_evidence *evidence, problem *data) {
    double high = -INFINITY, sums[BINS] = {0}, counts[BINS] = {0};
    data->low = INFINITY;
    for (size_t i = 0; i < evidence->best.count; i++) {
        data->low = fmin(data->low, bounded_score(evidence, i));
        high = fmax(high, bounded_score(evidence, i));
    }
    data->width = fmax((high - data->low) / BINS, 1 / SCORE_MAX);
    for (size_t i = 0; i < evidence->best.count; i++) {
        const double score = bounded_score(evidence, i);
        sums[position_of(data, score)] += score;
        counts[position_of(data, score)]++;
    }
    for (size_t position = 0; position < BINS; position++) {
        data->bin_of[position] = (uint16_t)data->bin_count;
        if (counts[position] > 0)
            data->values[data->bin_count++] = sums[position] / counts[position];
    }
}

static void fill_cells(const pt_evidence *evidence, const pt_groups *groups, problem *data) {
    for (size_t group = 0, filled = 0; group < groups->count; group++) {
        const pt_list own = pt_list_at(&groups->assigned, group);
        for (size_t i = 0; i < own.count; i++) {
            const size_t peptide = own.items[i];
            const size_t bin = data->bin_of[position_of(data, bounded_score(evidence, peptide))];
            const size_t cell = bin * KINDS + kind_of(&evidence->peptides[peptide]);
            data->cells[filled++] = (uint16_t)cell;
            data->totals[cell]++;
            data->decoys[cell] += evidence->best.decoy[peptide];
        }
        if (own.count) {
            const bool decoy = pt_group_leader(evidence, groups, group)->decoy;
            data->target_count += !decoy;
            data->is_decoy[data->protein_count] = decoy;
            data->lengths[data->protein_count++] = groups->lengths[group];
            data->starts[data->protein_count] = filled;
        }
    }
}

/* Fit the score density and the traits of one kind of peptide. Returns their number. */
static double fit_peptides(const problem *data, const double *counts, size_t correct,
                           pt_nested *model) {
    double by_bin[BINS] = {0}, total = 0, (*traits)[PT_TRAIT_STATES] = model->traits[correct];
    memset(traits, 0, sizeof model->traits[correct]);
    for (size_t cell = 0; cell < data->bin_count * KINDS; cell++) {
        const double count = counts[cell] + PSEUDOCOUNT / (double)(data->bin_count * KINDS);
        by_bin[cell / KINDS] += count;
        traits[PT_TERMINI][cell % KINDS / PT_TRAIT_STATES] += count;
        traits[PT_MISSED_CLEAVAGES][cell % PT_TRAIT_STATES] += count;
        total += count;
    }
    for (size_t trait = 0; trait < PT_TRAITS; trait++)
        for (size_t state = 0; state < PT_TRAIT_STATES; state++)
            traits[trait][state] /= total;
    const pt_histogram scores = {data->values, by_bin, data->bin_count, data->width};
    const bool is_gamma = (data->null_family == PT_GAMMA) != (correct == 1);
    model->densities[correct] = pt_density_fit(is_gamma ? PT_GAMMA : PT_NORMAL, &scores);
    return total;
}

/* The E-step, in which a decoy is known to be absent. Returns the log-likelihood (4), less the
 * factorials of the counts. */
static double expect(const problem *data, const pt_nested *model, expectation *state) {
    const double log_absent = log(model->absent);
    double worth[CELLS], correct[CELLS], total = 0;
    for (size_t cell = 0; cell < data->bin_count * KINDS; cell++) {
        worth[cell] = correct[cell] = state->on_present[cell] = 0;
        if (data->totals[cell] == 0)
            continue;
        double logs[2];
        for (size_t j = 0; j < 2; j++)
            logs[j] = pt_density_log(&model->densities[j], data->values[cell / KINDS]) +
                      log_traits(model, j, cell % KINDS);
        worth[cell] = pt_nested_peptide_worth(model, logs[1] - logs[0]);
        correct[cell] = pt_nested_correct(model, logs[1] - logs[0]);
        total += data->totals[cell] * logs[0];
    }
    for (size_t k = 0; k < data->protein_count; k++) {
        const size_t start = data->starts[k], end = data->starts[k + 1];
        const double mean = model->rates[0] * data->lengths[k];
        double log_odds = pt_nested_bare_log_odds(model, data->lengths[k]);
        for (size_t i = start; i < end; i++)
            log_odds += worth[data->cells[i]];
        const double present = state->weights[1][k] = data->is_decoy[k] ? 0 : pt_logistic(log_odds);
        state->weights[0][k] = 1 - present;
        for (size_t i = start; i < end; i++)
            state->on_present[data->cells[i]] += present;
        total += (double)(end - start) * log(mean) - mean - log(-expm1(-mean));
        total += data->is_decoy[k] ? 0 : log_absent + pt_softplus(log_odds);
    }
    for (size_t cell = 0; cell < data->bin_count * KINDS; cell++) {
        state->counts[1][cell] = state->on_present[cell] * correct[cell];
        state->counts[0][cell] = fmax(data->totals[cell] - state->counts[1][cell], 0);
    }
    return total;
}

static double sum_of(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

/* The M-step: equations 17, 19 and 20, and a Newton step for each rate. */
static void maximise(const problem *data, const expectation *state, pt_nested *model) {
    const size_t proteins = data->protein_count;
    const double all = (double)data->starts[proteins];
    const double on_present = sum_of(state->on_present, data->bin_count * KINDS);
    const double peptides[2] = {all - on_present, on_present};
    fit_peptides(data, state->counts[0], 0, model);
    const double correct = fit_peptides(data, state->counts[1], 1, model);
    model->correct = correct / (all - sum_of(data->decoys, CELLS) + 2 * PSEUDOCOUNT);
    model->incorrect = 1 - correct / (on_present + 2 * PSEUDOCOUNT);
    model->absent = 1 - (sum_of(state->weights[1], proteins) + PSEUDOCOUNT) /
                            ((double)data->target_count + 2 * PSEUDOCOUNT);
    for (size_t j = 0; j < 2; j++)
        if (peptides[j] >= 1)
            model->rates[j] = pt_rate_improve(model->rates[j], peptides[j] + PSEUDOCOUNT,
                                              data->lengths, state->weights[j], proteins);
}

/* Section 2.6. f0 starts from the decoys, or without them from all peptides below a random
 * quantile; f1 from the targets above it. */
static void initialise(const problem *data, size_t seed, expectation *state, pt_nested *model) {
    pt_random random = {seed};
    const size_t cells = data->bin_count * KINDS, proteins = data->protein_count;
    const double all = (double)data->starts[proteins];
    const bool has_decoys = sum_of(data->decoys, cells) >= DECOYS_FOR_START_MIN;
    double below = all * (1 + pt_random_uniform(&random)) * 0.475;
    for (size_t cell = 0; cell < cells; cell++) {
        const double low = PT_CLAMP(below, 0, data->totals[cell]);
        below -= data->totals[cell];
        state->counts[0][cell] = has_decoys ? data->decoys[cell] : low;
        state->counts[1][cell] = fmax(data->totals[cell] - low - data->decoys[cell], 0);
    }
    for (size_t j = 0; j < 2; j++)
        fit_peptides(data, state->counts[j], j, model);
    model->rates[0] = data->start_rate;
    model->rates[1] = model->rates[0] * 1.5 * (1 + pt_random_uniform(&random));
    model->absent = pt_random_uniform(&random);
    model->incorrect = pt_random_uniform(&random);
}

/* Run the EM on fit number `start`: from its beginning roughly, or on from where it is. */
static bool climb(problem *data, size_t start, bool rough, pt_diag *diag) {
    pt_nested *model = &data->fits[start];
    expectation *state = pt_alloc(1, sizeof *state, diag);
    double *weights = pt_alloc(2 * data->protein_count, sizeof *weights, diag);
    const double all = (double)data->starts[data->protein_count];
    const double enough = fmax(FINE_GAIN, all * (rough ? ROUGH_GAIN : FINE_GAIN_PER_PEPTIDE));
    if (state && weights) {
        state->weights[0] = weights;
        state->weights[1] = weights + data->protein_count;
        if (rough)
            initialise(data, start, state, model);
        double before = -INFINITY;
        for (int iteration = 0; iteration < ITERATIONS_MAX; iteration++) {
            model->log_likelihood = expect(data, model, state);
            if (!(fabs(model->log_likelihood - before) >= enough))
                break;
            before = model->log_likelihood;
            maximise(data, state, model);
        }
    }
    free(state);
    free(weights);
    return pt_ok(diag);
}

static bool climb_roughly(void *context, size_t start, size_t worker, pt_diag *diag) {
    (void)worker;
    return climb(context, start, true, diag);
}

/* A fit in which the correct peptides score lower has its labels crossed. */
static bool is_sound(const pt_nested *model) {
    return isfinite(model->log_likelihood) && model->densities[1].mean > model->densities[0].mean;
}

static double log_density_ratio(const pt_nested *model, double score) {
    return pt_density_log(&model->densities[1], score) -
           pt_density_log(&model->densities[0], score);
}

/* A normal and a gamma cross again far out in a tail. Scores are held at the points where the
 * ratio turns back, so that a better score is never weaker evidence. */
static void set_log_ratios(const problem *data, const pt_evidence *evidence, const pt_nested *model,
                           double *log_ratio) {
    const double middle = (model->densities[0].mean + model->densities[1].mean) / 2;
    double low = middle, high = middle;
    for (size_t bin = 0; bin < data->bin_count; bin++) {
        const double score = data->values[bin], ratio = log_density_ratio(model, score);
        low = score < middle && ratio < log_density_ratio(model, low) ? score : low;
        high = score > middle && ratio > log_density_ratio(model, high) ? score : high;
    }
    for (size_t i = 0; i < evidence->best.count; i++) {
        const size_t kind = kind_of(&evidence->peptides[i]);
        const double score = bounded_score(evidence, i);
        log_ratio[i] = log_density_ratio(model, PT_CLAMP(score, low, high)) +
                       log_traits(model, 1, kind) - log_traits(model, 0, kind);
    }
}

static bool fit_best(problem *data, size_t threads, pt_nested *model, bool *found, pt_diag *diag) {
    if (!pt_parallel(threads, STARTS, climb_roughly, data, diag))
        return false;
    size_t best = STARTS;
    for (size_t start = 0; start < STARTS; start++)
        if (is_sound(&data->fits[start]) &&
            (best == STARTS || data->fits[start].log_likelihood > data->fits[best].log_likelihood))
            best = start;
    if (best < STARTS && climb(data, best, false, diag)) {
        *model = data->fits[best];
        *found = is_sound(model);
    }
    return pt_ok(diag);
}

bool pt_nested_fit(const pt_evidence *evidence, const pt_groups *groups, pt_family null_family,
                   size_t threads, pt_nested *model, double *log_ratio, bool *found,
                   pt_diag *diag) {
    pt_arena arena = {0};
    problem *data = pt_arena_alloc(&arena, 1, sizeof *data, diag);
    *found = false;
    if (data) {
        data->null_family = null_family;
        data->starts = pt_arena_alloc(&arena, groups->count + 1, sizeof *data->starts, diag);
        data->lengths = pt_arena_alloc(&arena, groups->count, sizeof *data->lengths, diag);
        data->is_decoy = pt_arena_alloc(&arena, groups->count, sizeof *data->is_decoy, diag);
        data->cells =
            pt_arena_alloc(&arena, pt_lists_total(&groups->assigned), sizeof *data->cells, diag);
    }
    if (data && pt_ok(diag) && pt_false_rate(evidence, groups, &data->start_rate, diag)) {
        place_bins(evidence, data);
        fill_cells(evidence, groups, data);
        if (data->bin_count >= BINS_USED_MIN && fit_best(data, threads, model, found, diag) &&
            *found)
            set_log_ratios(data, evidence, model, log_ratio);
    }
    pt_arena_free(&arena);
    return pt_ok(diag);
}
