/* The model starts as the table's own score, calibrated. How far the other features may move it is
 * chosen by marginal likelihood, so that little data leaves it nearly as it was. */
#include "rescoring/fold.h"

#include "rescoring/learner.h"

#include <math.h>

enum { EXAMPLES_MAX = 60000 };

/* With fewer confident matches than this, retention is learned again from those of the new score.
 */
enum { ENOUGH_CONFIDENT = 1000 };

/* Priors, in log odds for each standard deviation of a feature among the decoys. */
static const double START_SLOPE = 2, START_SLOPE_SPREAD = 2, CONSTANT_SPREAD = 30;
static const double FREEDOMS[] = {0.03, 0.08, 0.2, 0.5, 1.2};
/* Calibrated log odds need only a little tempering. */
static const double CALIBRATED_SLOPE = 0.8, CALIBRATED_SLOPE_SPREAD = 0.15;
/* The retention feature is a log ratio already, and is believed for the most part. */
static const double RETENTION_WEIGHT = 0.7;
static const double RETENTION_SPREAD = 0.25;
/* Further and shifted matches may be wrong far more often than the others. Their classes are free
 * to say so however little the other features are, so that the error rate holds within each. */
static const double CLASS_SPREAD = 2;
/* The table's score is the start unless another feature separates this many times better. */
static const double BETTER_START = 2;
/* A confident match teaches retention. A sure one, target or decoy, has no say in the weights. */
static const float CONFIDENT_LOG_ODDS = 2.5F, SURE_LOG_ODDS = 12;

typedef struct {
    const pt_feature_table *psms;
    size_t fold;
    pt_fold_model *model;
    uint32_t *repeats; /* By peptide. */
    uint32_t *winners; /* By spectrum. */
    size_t *rows;      /* By example. */
    float *deficits;   /* By row: how far the start puts it behind its spectrum's winner. */
    uint32_t *leaders; /* By spectrum: that winner. */
    float *retention;  /* By row. */
    size_t confident;  /* How many matches taught it. */
    pt_training_rows examples;
    pt_equations equations;
    double deviations[PT_FEATURES_MAX], separations[PT_FEATURES_MAX];
    double chance_separation; /* One this large is not chance. */
    double means[PT_FEATURES_MAX], precisions[PT_FEATURES_MAX];
    pt_arena arena;
} fitter;

static void hold_back_stragglers(fitter *f) {
    float *scores = f->model->scores;
    for (size_t row = 0; row < f->psms->count; row++)
        if (f->deficits[row] > PT_OUT_OF_REACH)
            scores[row] = PT_MIN(scores[row], scores[f->leaders[f->psms->rows[row].spectrum]] -
                                                  f->deficits[row] + PT_OUT_OF_REACH);
}

static void note_deficits(fitter *f) {
    const float *scores = f->model->scores;
    memcpy(f->leaders, f->winners, f->psms->spectra * sizeof *f->leaders);
    for (size_t row = 0; row < f->psms->count; row++)
        f->deficits[row] = scores[f->leaders[f->psms->rows[row].spectrum]] - scores[row];
}

static void score_rows(fitter *f) {
    const double *weights = f->model->weights;
    for (size_t row = 0; row < f->psms->count; row++)
        f->model->scores[row] =
            (float)(pt_dot(weights, pt_features_of_row(f->psms, row), f->psms->width) +
                    weights[PT_FEATURE_RETENTION] * f->retention[row]);
    hold_back_stragglers(f);
}

/* Spectra of one peptide say much the same, and share one vote. */
static void weigh_examples(fitter *f) {
    const pt_feature_row *rows = f->psms->rows;
    memset(f->repeats, 0, f->psms->peptides * sizeof *f->repeats);
    for (size_t i = 0; i < f->examples.count; i++)
        f->repeats[rows[f->rows[i]].peptide]++;
    for (size_t i = 0; i < f->examples.count; i++)
        f->examples.weights[i] = 1 / (float)f->repeats[rows[f->rows[i]].peptide];
}

/* The examples are the spectra's winners under the current scores, save those of this fold. */
static void gather_examples(fitter *f, float highest_score) {
    const pt_feature_table *psms = f->psms;
    const float *scores = f->model->scores;
    pt_find_winners(psms, scores, 1, f->winners);
    pt_training_rows *examples = &f->examples;
    examples->count = 0;
    for (size_t spectrum = 0; spectrum < psms->spectra;
         spectrum += psms->spectra / EXAMPLES_MAX + 1) {
        const size_t row = f->winners[spectrum];
        if (psms->rows[row].fold == f->fold || scores[row] > highest_score)
            continue;
        float *features = memcpy(examples->features + examples->count * examples->width,
                                 pt_features_of_row(psms, row), examples->width * sizeof *features);
        features[PT_FEATURE_RETENTION] = f->retention[row];
        examples->decoy[examples->count] = psms->rows[row].decoy;
        f->rows[examples->count++] = row;
    }
    weigh_examples(f);
}

/* Each feature's deviation among the decoys, and the targets' lead in its deviations over all. */
static void describe_features(fitter *f) {
    static const double LEAST_SHARE_OF_ALL = 0.2, STANDARD_ERRORS = 4;
    static const double ROUNDING =
        1e-4; /* Less than this, of its mean, leaves a feature constant. */
    const pt_training_rows *examples = &f->examples;
    double counts[2] = {1e-9, 1e-9}, sums[2][PT_FEATURES_MAX] = {{0}},
           squares[2][PT_FEATURES_MAX] = {{0}};
    for (size_t i = 0; i < examples->count; i++) {
        const float *x = examples->features + i * examples->width;
        const bool decoy = examples->decoy[i];
        counts[decoy]++;
        for (size_t k = 0; k < examples->width; k++) {
            sums[decoy][k] += x[k];
            squares[decoy][k] += (double)x[k] * x[k];
        }
    }
    f->chance_separation = STANDARD_ERRORS * sqrt(1 / counts[0] + 1 / counts[1]);
    for (size_t k = 0; k < examples->width; k++) {
        const double mean = (sums[0][k] + sums[1][k]) / (counts[0] + counts[1]),
                     of_decoys = sums[1][k] / counts[1];
        const double over_all =
            sqrt(fmax((squares[0][k] + squares[1][k]) / (counts[0] + counts[1]) - mean * mean, 0));
        const bool varies = over_all > ROUNDING * fabs(mean) && over_all > 1e-30;
        f->deviations[k] =
            varies ? fmax(sqrt(fmax(squares[1][k] / counts[1] - of_decoys * of_decoys, 0)),
                          LEAST_SHARE_OF_ALL * over_all)
                   : 1;
        f->separations[k] = varies ? (sums[0][k] / counts[0] - of_decoys) / over_all : 0;
    }
}

static size_t choose_start(const fitter *f) {
    const size_t score = f->psms->index->score;
    size_t best = PT_FEATURE_TABLE;
    for (size_t k = PT_FEATURE_TABLE; k < f->psms->width; k++)
        best = fabs(f->separations[k]) > fabs(f->separations[best]) ? k : best;
    /* A lead within chance is no reason to leave the table's score. */
    const double lead = fabs(f->separations[best]);
    const bool trusted = score != PT_NO_COLUMN &&
                         (f->psms->index->score_is_calibrated || lead < f->chance_separation ||
                          lead < BETTER_START * fabs(f->separations[score]));
    return trusted ? score : best;
}

/* Fit a constant and a slope to the starting feature alone. */
static void calibrate_start(fitter *f, size_t start, double direction) {
    const pt_training_rows *all = &f->examples;
    double *weights = f->model->weights, sum = 0, decoys = 1e-9;
    pt_training_rows pairs = {all->count, 2, all->features, all->decoy, all->weights};
    for (size_t i = 0; i < all->count; i++) {
        const float value = all->features[i * all->width + start];
        pairs.features[2 * i] = 1;
        pairs.features[2 * i + 1] = value;
        sum += all->decoy[i] ? value : 0;
        decoys += all->decoy[i];
    }
    const bool calibrated = start == f->psms->index->score && f->psms->index->score_is_calibrated;
    const double slope =
        direction * (calibrated ? CALIBRATED_SLOPE : START_SLOPE / f->deviations[start]);
    const double spread =
        calibrated ? CALIBRATED_SLOPE_SPREAD : START_SLOPE_SPREAD / f->deviations[start];
    const double means[] = {-slope * sum / decoys - 2 * START_SLOPE, slope};
    const double precisions[] = {pow(CONSTANT_SPREAD, -2), pow(spread, -2)};
    double fitted[] = {means[0], means[1]};
    pt_learn(&pairs, (pt_weight_prior){2, means, precisions},
             &(pt_equations){2, f->equations.matrix, f->equations.vector}, fitted);
    const bool sensible = fitted[1] / slope > 0.1;
    memset(weights, 0, sizeof f->model->weights);
    weights[PT_FEATURE_CONSTANT] = sensible ? fitted[0] : means[0];
    weights[start] = f->model->start_slope = sensible ? fitted[1] : means[1];
    f->model->start = start;
}

/* Every winner outside the fold has a say, since each run needs some of its own. */
static bool learn_retention(fitter *f, pt_diag *diag) {
    const pt_feature_table *psms = f->psms;
    size_t *right = pt_arena_alloc(&f->arena, psms->spectra, sizeof *right, diag),
           *wrong = pt_arena_alloc(&f->arena, psms->spectra, sizeof *wrong, diag);
    size_t right_count = 0, wrong_count = 0;
    for (size_t spectrum = 0; right && wrong && spectrum < psms->spectra; spectrum++) {
        const size_t row = f->winners[spectrum];
        if (psms->rows[row].fold == f->fold)
            continue;
        if (psms->rows[row].decoy)
            wrong[wrong_count++] = row;
        else if (f->model->scores[row] > CONFIDENT_LOG_ODDS)
            right[right_count++] = row;
    }
    f->confident = right_count;
    if (!pt_ok(diag) || !pt_retention_odds_fit(&f->model->retention,
                                               (pt_elutions){psms->elutions, right, right_count},
                                               (pt_elutions){psms->elutions, wrong, wrong_count},
                                               psms->index->runs.count, &f->model->arena, diag))
        return false;
    for (size_t row = 0; row < psms->count; row++)
        f->retention[row] = pt_retention_evidence(&f->model->retention, &psms->elutions[row]);
    return true;
}

static double learn_with(fitter *f, size_t start, double freedom, double *weights) {
    for (size_t k = 0; k < f->psms->width; k++)
        f->precisions[k] = pow(f->deviations[k] / (k == start ? 3 * freedom : freedom), 2);
    f->precisions[PT_FEATURE_CONSTANT] = pow(CONSTANT_SPREAD, -2);
    f->precisions[PT_FEATURE_RETENTION] = pow(RETENTION_SPREAD, -2);
    f->precisions[PT_FEATURE_FURTHER] = f->precisions[PT_FEATURE_SHIFTED] = pow(CLASS_SPREAD, -2);
    return pt_learn(&f->examples, (pt_weight_prior){f->psms->width, f->means, f->precisions},
                    &f->equations, weights);
}

static double choose_freedom(fitter *f, size_t start) {
    double weights[PT_FEATURES_MAX], best = -INFINITY;
    size_t chosen = 0;
    memcpy(weights, f->model->weights, sizeof weights);
    for (size_t i = 0; i < PT_COUNT(FREEDOMS) && i <= chosen + 1 + (i == 2); i++) {
        const double marginal = learn_with(f, start, FREEDOMS[i], weights);
        if (marginal > best) {
            best = marginal;
            chosen = i;
            memcpy(f->model->weights, weights, sizeof weights);
        }
    }
    return FREEDOMS[chosen];
}

static void rank_by(fitter *f, size_t feature, double direction) {
    memset(f->model->weights, 0, sizeof f->model->weights);
    f->model->weights[feature] = direction;
    score_rows(f);
    gather_examples(f, INFINITY);
    describe_features(f);
}

static bool fit(fitter *f, pt_diag *diag) {
    const size_t score = f->psms->index->score;
    rank_by(f, score == PT_NO_COLUMN ? PT_FEATURE_CONSTANT : score, 1);
    const size_t start = choose_start(f);
    const bool reversed = f->separations[start] < (start == score ? -f->chance_separation : 0);
    if (start != score || reversed)
        rank_by(f, start, reversed ? -1 : 1);
    calibrate_start(f, start, reversed ? -1 : 1);
    score_rows(f);
    note_deficits(f);
    if (!learn_retention(f, diag))
        return false;
    f->model->weights[PT_FEATURE_RETENTION] = RETENTION_WEIGHT;
    memcpy(f->means, f->model->weights, sizeof f->means);
    gather_examples(f, SURE_LOG_ODDS);
    const double freedom = choose_freedom(f, start);
    score_rows(f);
    if (f->confident < ENOUGH_CONFIDENT) {
        pt_find_winners(f->psms, f->model->scores, 1, f->winners);
        if (!learn_retention(f, diag))
            return false;
        score_rows(f);
    }
    gather_examples(f, SURE_LOG_ODDS);
    learn_with(f, start, freedom, f->model->weights);
    score_rows(f);
    return true;
}

bool pt_fold_fit(const pt_feature_table *psms, size_t fold, pt_fold_model *model, pt_diag *diag) {
    const size_t most = PT_MIN(psms->spectra, EXAMPLES_MAX);
    fitter f = {psms, fold, model, .examples.width = psms->width};
    model->scores = pt_arena_alloc(&model->arena, psms->count, sizeof *model->scores, diag);
    f.winners = pt_arena_alloc(&f.arena, psms->spectra, sizeof *f.winners, diag);
    f.repeats = pt_arena_alloc(&f.arena, psms->peptides, sizeof *f.repeats, diag);
    f.examples.weights = pt_arena_alloc(&f.arena, most, sizeof *f.examples.weights, diag);
    f.leaders = pt_arena_alloc(&f.arena, psms->spectra, sizeof *f.leaders, diag);
    f.deficits = pt_arena_alloc(&f.arena, psms->count, sizeof *f.deficits, diag);
    f.rows = pt_arena_alloc(&f.arena, most, sizeof *f.rows, diag);
    f.retention = pt_arena_alloc(&f.arena, psms->count, sizeof *f.retention, diag);
    f.examples.features = pt_alloc_aligned(most, psms->width * sizeof *f.examples.features, diag);
    f.examples.decoy = pt_arena_alloc(&f.arena, most, sizeof *f.examples.decoy, diag);
    if (pt_equations_create(&f.equations, psms->width, &f.arena, diag) && pt_ok(diag))
        fit(&f, diag);
    free(f.examples.features);
    pt_arena_free(&f.arena);
    return pt_ok(diag);
}
