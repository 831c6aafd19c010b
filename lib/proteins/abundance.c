#include "proteins/abundance.h"

#include "base/sort.h"
#include "proteins/counts.h"

#include <math.h>

enum { ITERATIONS_MAX = 200 };

/* The classes run from this many correct peptides on a protein of median length, up to the richest
 * protein's rate or at least this many times the lowest. */
static const double LOWEST_MEAN = 0.25, RATE_RANGE_MIN = 30;

/* The fit ends when no class changes by this share of the groups. */
static const double CHANGE_MIN = 2e-4;

/* Proteins added to every class, so that none dies out. */
static const double PSEUDOCOUNT = 0.1;

/* One group in the fit. Index PT_CLASSES is absence. */
typedef struct {
    float likelihood[PT_CLASSES + 1]; /* Of its peptides, up to a factor. */
    float visible[PT_CLASSES + 1];    /* The chance of being in the table at all. */
} observation;

/* The log of the product over the peptides of 1 + rate * strength, for each class. */
static void log_products(const pt_abundance *model, pt_list peptides, double *logs) {
    enum { RUN = 8 }; /* So many factors cannot overflow. */
    memset(logs, 0, PT_CLASSES * sizeof *logs);
    for (size_t start = 0; start < peptides.count; start += RUN) {
        double excess[PT_CLASSES] = {0}; /* Over 1, to stay exact when it is small. */
        for (size_t i = start; i < PT_MIN(start + RUN, peptides.count); i++)
            for (size_t j = 0; j < PT_CLASSES; j++)
                excess[j] += (1 + excess[j]) * model->rates[j] * model->strength[peptides.items[i]];
        for (size_t j = 0; j < PT_CLASSES; j++)
            logs[j] += log1p(excess[j]);
    }
}

/* The likelihood ratio of each class against absence is exp(the result) times `whole`, of which
 * `some_correct` is the part in which at least one peptide is correct. */
static double class_ratios(const pt_abundance *model, pt_list peptides, double length,
                           double *whole, double *some_correct) {
    double logs[PT_CLASSES], top = -INFINITY;
    log_products(model, peptides, logs);
    for (size_t j = 0; j < PT_CLASSES; j++)
        top = fmax(top, logs[j] - model->rates[j] * length);
    for (size_t j = 0; j < PT_CLASSES; j++) {
        whole[j] = exp(logs[j] - model->rates[j] * length - top);
        some_correct[j] = whole[j] * -expm1(-logs[j]);
    }
    return top;
}

double pt_abundance_log_odds(const pt_abundance *model, pt_list peptides, double length,
                             double *correct) {
    double whole[PT_CLASSES], some_correct[PT_CLASSES], odds = 0;
    const double scale = class_ratios(model, peptides, length, whole, some_correct);
    for (size_t j = 0; j < PT_CLASSES; j++)
        odds += model->odds[j] * some_correct[j];
    for (size_t i = 0; i < peptides.count; i++) {
        double sum = 0;
        for (size_t j = 0; j < PT_CLASSES; j++) {
            const double for_it = model->rates[j] * model->strength[peptides.items[i]];
            sum += model->odds[j] * whole[j] * for_it / (1 + for_it);
        }
        correct[i] = fmin(sum / odds, 1);
    }
    return peptides.count ? scale + log(odds) : -INFINITY;
}

double pt_abundance_rate(const pt_abundance *model, pt_list peptides, double length) {
    double whole[PT_CLASSES], some_correct[PT_CLASSES], odds = 0, sum = 0;
    class_ratios(model, peptides, length, whole, some_correct);
    for (size_t j = 0; j < PT_CLASSES; j++) {
        odds += model->odds[j] * whole[j];
        sum += model->odds[j] * whole[j] * model->rates[j];
    }
    return sum / odds;
}

/* f1 / f0 is a peptide's odds over those of all targets together. */
static void set_strengths(const pt_evidence *evidence, const double *log_odds,
                          pt_abundance *model) {
    double correct = 1, incorrect = 1;
    for (size_t i = 0; i < evidence->best.count; i++) {
        const double odds = model->strength[i] = exp(log_odds[i]);
        correct += evidence->best.decoy[i] ? 0 : odds / (1 + odds);
        incorrect += evidence->best.decoy[i] ? 0 : 1 / (1 + odds);
    }
    for (size_t i = 0; i < evidence->best.count; i++)
        model->strength[i] *= incorrect / correct / model->false_rate;
}

static void place_classes(const pt_groups *groups, double *scratch, pt_abundance *model) {
    memcpy(scratch, groups->lengths, groups->count * sizeof *scratch);
    const double lowest = LOWEST_MEAN / pt_median(scratch, groups->count);
    double highest = RATE_RANGE_MIN * lowest;
    for (size_t group = 0; group < groups->count; group++)
        highest = fmax(highest,
                       (double)pt_list_at(&groups->assigned, group).count / groups->lengths[group]);
    for (size_t j = 0; j < PT_CLASSES; j++) {
        model->rates[j] = lowest * pow(highest / lowest, (double)j / (PT_CLASSES - 1));
        model->odds[j] = -expm1(-model->false_rate * LOWEST_MEAN / lowest) / PT_CLASSES;
    }
}

static observation observe(const pt_abundance *model, pt_list peptides, double length) {
    double whole[PT_CLASSES], some_correct[PT_CLASSES];
    const double scale = class_ratios(model, peptides, length, whole, some_correct);
    const double shrink = exp(fmin(scale, 0));
    observation seen;
    for (size_t j = 0; j < PT_CLASSES; j++) {
        seen.likelihood[j] = (float)(some_correct[j] * shrink);
        seen.visible[j] = (float)-expm1(-model->rates[j] * length);
    }
    seen.likelihood[PT_CLASSES] = (float)exp(-fmax(scale, 0));
    seen.visible[PT_CLASSES] = (float)-expm1(-model->false_rate * length);
    return seen;
}

/* Add each class's share of `terms`, weighted by `odds`, without that last factor. The total is
 * taken in lanes, which the compiler may then add at once. */
static void add_shares(const float *terms, const double *odds, double *sums) {
    enum { LANES = 4 };
    _Static_assert(PT_CLASSES % LANES == 0, "the classes must fill the lanes");
    double lanes[LANES] = {terms[PT_CLASSES]};
    for (size_t j = 0; j < PT_CLASSES; j += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            lanes[lane] += odds[j + lane] * terms[j + lane];
    const double inverse = 1 / ((lanes[0] + lanes[1]) + (lanes[2] + lanes[3]));
    for (size_t j = 0; j <= PT_CLASSES; j++)
        sums[j] += terms[j] * inverse;
}

/* The likelihood is conditional on each group having a peptide. It is at its maximum where the
 * groups found in each class are as many as the class would put into the table. Returns the
 * largest change in a class, in groups. */
static double improve(const observation *seen, size_t count, pt_abundance *model) {
    double found[PT_CLASSES + 1] = {0}, expected[PT_CLASSES + 1] = {0};
    for (size_t k = 0; k < count; k++) {
        add_shares(seen[k].likelihood, model->odds, found);
        add_shares(seen[k].visible, model->odds, expected);
    }
    const double absence = (found[PT_CLASSES] + 1) / expected[PT_CLASSES];
    double change = 0;
    for (size_t j = 0; j < PT_CLASSES; j++) {
        const double members = model->odds[j] * found[j] + PSEUDOCOUNT;
        const double odds = members / expected[j] / absence;
        change = fmax(change, fabs(odds - model->odds[j]) * expected[j]);
        model->odds[j] = odds;
    }
    model->present = 1 - found[PT_CLASSES] / (double)count;
    return change;
}

bool pt_abundance_fit(const pt_evidence *evidence, const pt_groups *groups, const double *log_odds,
                      pt_abundance *model, pt_arena *arena, pt_diag *diag) {
    model->strength = pt_arena_alloc(arena, evidence->best.count, sizeof *model->strength, diag);
    double *scratch = pt_arena_alloc(arena, groups->count, sizeof *scratch, diag);
    observation *seen = pt_arena_alloc(arena, groups->count, sizeof *seen, diag);
    if (!pt_ok(diag) || !pt_false_rate(evidence, groups, &model->false_rate, diag))
        return false;
    set_strengths(evidence, log_odds, model);
    place_classes(groups, scratch, model);
    size_t count = 0;
    for (size_t group = 0; group < groups->count; group++) {
        const pt_list own = pt_list_at(&groups->assigned, group);
        if (own.count && !pt_group_leader(evidence, groups, group)->decoy)
            seen[count++] = observe(model, own, groups->lengths[group]);
    }
    for (int iteration = 0; iteration < ITERATIONS_MAX; iteration++)
        if (improve(seen, count, model) < CHANGE_MIN * (double)count)
            break;
    return true;
}
