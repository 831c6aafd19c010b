/* The loss is the cross-entropy between the observed and the predicted shares of amplitude, the
 * square root of intensity, which gives weak ions a say. The optimiser is Adam with decay. */
#include "fragmentation/cleavage_fit.h"

#include "base/random.h"
#include "fragmentation/coverage.h"
#include "spectra/peaks.h"

#include <math.h>

enum {
    BATCH = 16,
    WEIGHT_COUNT = sizeof(pt_cleavage) / sizeof(float) + (size_t)(PT_LIBRARIES_MAX + 1) * PT_HIDDEN,
    NO_PEAK = UINT16_MAX
};

enum { EPOCHS = 30 };
static const double LEARNING_RATE = 0.004;
/* The pull toward the starting weights, or toward 0, is 1 at so many spectra, and falls as a power
 * of their number. Those of libraries do not count. */
static const double ANCHOR_SPECTRA = 1000, DECAY_SPECTRA = 3500, PULL_POWER = 1.5;
static const float MOMENTUM = 0.9F, VARIANCE_MOMENTUM = 0.999F, SMALL = 1e-6F;
/* On the grid of peptide masses, but no loss or residue away: only chance puts a peak there. */
static const double EMPTY_OFFSET_DALTONS = 9.0045;
/* This much of the target is spread over all ions, so that none is driven to nothing. */
static const float EVEN_SHARE = 0.03F;
/* What a library's spectrum counts for, beside one of the instrument that is to be predicted. */
static const float LIBRARY_WEIGHT = 0.5F;
static const double INITIAL_SPREAD = 0.1;

/* An ion that the peptide can give, and the peak that it would explain. */
typedef struct {
    float odds;
    uint16_t peak;
    uint8_t bond, charge_output, loss_output;
    bool has_loss;
} slot;

typedef struct {
    const pt_labelled *item;
    slot *slots;
    size_t slot_count;
    float chance_amplitude; /* What an ion that is not there finds, on average. */
} example;

/* A library's instrument shifts the hidden units by weights of its own, which are then discarded.
 */
typedef union {
    struct {
        pt_cleavage network;
        float of_library[PT_LIBRARIES_MAX + 1][PT_HIDDEN];
    };
    float all[WEIGHT_COUNT];
} weights;

typedef struct {
    weights current, anchor, gradient, mean, variance;
    float by_output[PT_OUTPUTS][PT_HIDDEN]; /* The current output layer, transposed. */
    pt_features features;
    pt_activations activations;
    float slopes[PT_PEPTIDE_MAX][PT_OUTPUTS]; /* Of the loss, by the network's outputs. */
    float amplitudes[PT_POSSIBLE_IONS_MAX], observed[PT_POSSIBLE_IONS_MAX];
    float claims[NO_PEAK]; /* The predicted intensity that falls on each peak. */
    slot slots[PT_POSSIBLE_IONS_MAX];
    size_t steps;
} trainer;

void pt_cleavage_randomise(pt_cleavage *network) {
    pt_random random = {1};
    *network = (pt_cleavage){0};
    for (size_t unit = 0; unit < PT_HIDDEN; unit++)
        for (size_t row = 0; row < PT_ROW_CAP_AND_BOND; row++)
            network->input[row][unit] = (float)(INITIAL_SPREAD * pt_random_normal(&random));
}

static float amplitude_near(const pt_labelled *item, double mz) {
    const size_t peak = pt_tallest_peak_near(&item->spectrum, mz, item->tolerance);
    const float root = peak < item->spectrum.peak_count ? item->spectrum.peaks[peak].intensity : 0;
    return root * root;
}

static example list_slots(const pt_labelled *item, const pt_coverage *coverage,
                          const pt_losses *losses, slot *slots) {
    float chance = 0;
    const size_t peak_count = PT_MIN(item->spectrum.peak_count, NO_PEAK);
    pt_ion ions[PT_POSSIBLE_IONS_MAX];
    const size_t possible = pt_possible_ions(losses, &item->peptide, item->charge, ions);
    size_t count = 0;
    for (const pt_ion *ion = ions; ion != ions + possible; ion++) {
        if (item->library && !pt_covers(coverage, ion))
            continue;
        const size_t peak = pt_tallest_peak_near(&item->spectrum, ion->mz, item->tolerance);
        chance += amplitude_near(item, ion->mz + EMPTY_OFFSET_DALTONS);
        slots[count++] =
            (slot){.odds = ion->intensity,
                   .peak = (uint16_t)(peak < peak_count ? peak : NO_PEAK),
                   .bond = (uint8_t)pt_ion_bond(ion, item->peptide.length),
                   .charge_output = (uint8_t)pt_charge_output(ion->series, ion->charge),
                   .loss_output = (uint8_t)pt_loss_output(ion->series, ion->loss),
                   .has_loss = ion->loss != PT_LOSS_NONE};
    }
    return (example){item, slots, count, chance / (float)PT_MAX(count, 1)};
}

/* Set the predicted amplitudes and the claims on the peaks, and return the amplitudes' sum. */
static float predict_amplitudes(trainer *t, const example *task) {
    float sum = 0;
    memset(t->claims, 0, PT_MIN(task->item->spectrum.peak_count, NO_PEAK) * sizeof *t->claims);
    for (size_t i = 0; i < task->slot_count; i++) {
        const slot *ion = &task->slots[i];
        const float *factors = t->activations.factors[ion->bond];
        const float intensity = factors[ion->charge_output] *
                                    (ion->has_loss ? ion->odds * factors[ion->loss_output] : 1) +
                                1e-30F;
        sum += t->amplitudes[i] = sqrtf(intensity);
        if (ion->peak != NO_PEAK)
            t->claims[ion->peak] += intensity;
    }
    return sum;
}

/* Ions that fall on one peak share it as their predictions do. */
static float observed_amplitude(const trainer *t, const example *task, size_t i) {
    const uint16_t peak = task->slots[i].peak;
    if (peak == NO_PEAK)
        return 0;
    const float root = task->item->spectrum.peaks[peak].intensity;
    return root * root * (t->amplitudes[i] / sqrtf(t->claims[peak]));
}

/* In a dense spectrum every ion finds some peak. Each is credited with the part of it that its
 * prediction, beside chance, accounts for. */
static void find_slopes(trainer *t, const example *task) {
    const float weight = task->item->library ? LIBRARY_WEIGHT : 1;
    const float predicted_sum = predict_amplitudes(t, task);
    float found_sum = 0, observed_sum = 0;
    for (size_t i = 0; i < task->slot_count; i++)
        found_sum += t->observed[i] = observed_amplitude(t, task, i);
    const float real_sum =
        PT_MAX(found_sum - task->chance_amplitude * (float)task->slot_count, found_sum / 3);
    for (size_t i = 0; i < task->slot_count; i++) {
        const float expected = real_sum * t->amplitudes[i] / predicted_sum;
        observed_sum += t->observed[i] *= expected / (expected + task->chance_amplitude + 1e-30F);
    }
    memset(t->slopes, 0, t->features.length * sizeof t->slopes[0]);
    for (size_t i = 0; isnormal(observed_sum) && i < task->slot_count; i++) {
        const slot *ion = &task->slots[i];
        const float slope = weight * (t->amplitudes[i] / predicted_sum -
                                      (1 - EVEN_SHARE) * t->observed[i] / observed_sum -
                                      EVEN_SHARE / (float)task->slot_count);
        t->slopes[ion->bond][ion->charge_output] += slope;
        t->slopes[ion->bond][ion->loss_output] += ion->has_loss ? slope : 0;
    }
}

PT_INLINE void add_scaled(float *restrict sums, const float *restrict values, float weight,
                          size_t count) {
    for (size_t i = 0; i < count; i++)
        sums[i] += weight * values[i];
}

PT_INLINE void add_to_row(trainer *t, size_t row, const float *slopes, float weight) {
    add_scaled(t->gradient.network.input[row], slopes, weight, PT_HIDDEN);
}

PT_INLINE void propagate_bond(trainer *t, size_t bond, float *restrict hidden_slopes) {
    const float *hidden = t->activations.hidden[bond], *slopes = t->slopes[bond];
    memset(hidden_slopes, 0, PT_HIDDEN * sizeof *hidden_slopes);
    for (size_t i = 0; i < PT_OUTPUTS; i++)
        add_scaled(hidden_slopes, t->by_output[i], slopes[i], PT_HIDDEN);
    for (size_t unit = 0; unit < PT_HIDDEN; unit++)
        hidden_slopes[unit] = hidden[unit] > 0 ? hidden_slopes[unit] : 0;
    for (size_t unit = 0; unit < PT_HIDDEN; unit++)
        add_scaled(t->gradient.network.output[unit], slopes, hidden[unit], PT_OUTPUTS);
    add_scaled(t->gradient.network.output[PT_HIDDEN], slopes, 1, PT_OUTPUTS);
    for (size_t i = 0; i < (t->features.has_marks ? PT_BOND_ROWS : PT_PLAIN_BOND_ROWS); i++)
        add_to_row(t, t->features.of_bond[bond][i], hidden_slopes, 1);
}

/* A residue is on the y side of the bonds before it, and on the b side of the rest. */
PT_INLINE void propagate(trainer *t, size_t library) {
    const pt_features *features = &t->features;
    float before[PT_HIDDEN] = {0}, of_bond[PT_HIDDEN];
    for (size_t bond = 1; bond < features->length; bond++) {
        propagate_bond(t, bond, of_bond);
        for (size_t unit = 0; unit < PT_HIDDEN; unit++)
            before[unit] += of_bond[unit];
        add_to_row(t, pt_content_row(features, bond, PT_SERIES_Y), before, PT_CONTENT_WEIGHT);
        add_to_row(t, pt_content_row(features, bond, PT_SERIES_B), before, -PT_CONTENT_WEIGHT);
    }
    for (size_t at = 0; at < features->length; at++)
        add_to_row(t, pt_content_row(features, at, PT_SERIES_B), before, PT_CONTENT_WEIGHT);
    for (size_t i = 0; i < PT_PEPTIDE_ROWS; i++)
        add_to_row(t, features->of_peptide[i], before, 1);
    if (library)
        add_scaled(t->gradient.of_library[library], before, 1, PT_HIDDEN);
}

/* A library's shift rides for a moment on one of the rows that all the peptide's bonds share. */
PT_INLINE void add_gradient(trainer *t, const example *task) {
    pt_ladder ladder;
    float unshifted[PT_HIDDEN];
    pt_ladder_of(&task->item->peptide, &ladder);
    pt_features_of(&task->item->peptide, &ladder, task->item->charge, &t->features);
    float *row = t->current.network.input[t->features.of_peptide[0]];
    memcpy(unshifted, row, sizeof unshifted);
    add_scaled(row, t->current.of_library[task->item->library], 1, PT_HIDDEN);
    pt_cleavage_run(&t->current.network, &t->features, pt_vector_up_to(PT_VECTOR_AVX512),
                    &t->activations);
    memcpy(row, unshifted, sizeof unshifted);
    find_slopes(t, task);
    propagate(t, task->item->library);
}

PT_INLINE void transpose_output(trainer *t) {
    for (size_t i = 0; i < PT_OUTPUTS; i++)
        for (size_t unit = 0; unit < PT_HIDDEN; unit++)
            t->by_output[i][unit] = t->current.network.output[unit][i];
}

/* TINY keeps the averages of weights that no gradient reaches out of the slow, subnormal range. */
PT_INLINE void descend(trainer *t, float rate, float pull) {
    static const float TINY = 1e-15F;
    const float settled = 1 - powf(VARIANCE_MOMENTUM, (float)++t->steps);
    const float kept = 1 / (1 + rate * pull);
    for (size_t i = 0; i < WEIGHT_COUNT; i++) {
        const float slope = t->gradient.all[i] + TINY;
        const float mean = t->mean.all[i] += (1 - MOMENTUM) * (slope - t->mean.all[i]);
        const float variance = t->variance.all[i] +=
            (1 - VARIANCE_MOMENTUM) * (slope * slope - t->variance.all[i]);
        const float moved = t->current.all[i] - rate * mean / (sqrtf(variance / settled) + SMALL);
        const float anchor = t->anchor.all[i] + TINY;
        t->current.all[i] = anchor + kept * (moved - anchor);
        t->gradient.all[i] = 0;
    }
}

PT_INLINE void train(trainer *t, example *examples, size_t count, float pull) {
    pt_random random = {2};
    const size_t total = EPOCHS * count;

    for (size_t done = 0; done < total;) {
        const size_t at = done % count, other = at + pt_random_below(&random, count - at);
        const example task = examples[other];
        examples[other] = examples[at];
        examples[at] = task;
        if (done % BATCH == 0)
            transpose_output(t);
        add_gradient(t, &task);
        if (++done % BATCH == 0)
            descend(t, (float)(LEARNING_RATE * (1 - (double)done / (double)total)), pull);
    }
}

PT_FOR_AVX2 static void train_avx2(trainer *t, example *examples, size_t count, float pull) {
    train(t, examples, count, pull);
}

bool pt_cleavage_fit(pt_fragmentation *model, const pt_labelled_set *set, size_t fold, size_t folds,
                     bool anchored, pt_diag *diag) {
    pt_arena arena = {0};
    trainer *t = pt_arena_alloc(&arena, 1, sizeof *t, diag);
    example *examples = pt_arena_alloc(&arena, set->count, sizeof *examples, diag);
    size_t count = 0, own_count = 0;
    pt_coverage coverages[PT_LIBRARIES_MAX + 1] = {{0}};
    for (size_t library = 1; library <= PT_LIBRARIES_MAX; library++)
        coverages[library] = pt_coverage_of(set, library, &model->losses);
    for (size_t i = 0; pt_ok(diag) && i < set->count; i++) {
        if (!pt_trains_fold(&set->items[i].peptide, fold, folds))
            continue;
        example *task = &examples[count++];
        own_count += !set->items[i].library;
        *task =
            list_slots(&set->items[i], &coverages[set->items[i].library], &model->losses, t->slots);
        task->slots = pt_arena_alloc(&arena, task->slot_count, sizeof *task->slots, diag);
        if (task->slots)
            memcpy(task->slots, t->slots, task->slot_count * sizeof *task->slots);
    }
    if (pt_ok(diag)) {
        t->current.network = model->cleavage;
        if (anchored)
            t->anchor.network = model->cleavage;
        const float pull = (float)pow(
            (anchored ? ANCHOR_SPECTRA : DECAY_SPECTRA) / (double)PT_MAX(own_count, 1), PULL_POWER);
        if (pt_vector_up_to(PT_VECTOR_AVX2) == PT_VECTOR_AVX2)
            train_avx2(t, examples, count, pull);
        else
            train(t, examples, count, pull);
        model->cleavage = t->current.network;
    }
    pt_arena_free(&arena);
    return pt_ok(diag);
}
