#include "scoring/training.h"

#include "base/threads.h"
#include "fragmentation/predictor.h"
#include "scoring/background.h"
#include "scoring/drift.h"
#include "scoring/weights_fit.h"

enum { SCORERS_MAX = 16, PASSES_FROM_NOTHING = 3 };

typedef struct {
    pt_arena arena;
    pt_example *examples;
    pt_observed **spectra;
    size_t count, folds, passes;
    pt_parameters parameters[SCORERS_MAX];
    size_t scorer_count;
} training_job;

static bool add_example(training_job *job, pt_labelled *item, const pt_predictor *predictor,
                        pt_prediction *scratch, pt_diag *diag) {
    pt_observed *spectrum = pt_arena_alloc(&job->arena, 1, sizeof *spectrum, diag);
    if (!spectrum || !pt_observe(&item->spectrum, item->tolerance, spectrum, &job->arena, diag) ||
        !pt_predict(predictor, &item->peptide, item->charge, PT_USEFUL_SHARE, scratch, diag))
        return false;
    if (job->count && spectrum->resolution != job->spectra[0]->resolution)
        return pt_fail_at(diag, item->spectrum.place,
                          "a scoring model is for one resolution, but the spectra are of both; "
                          "train on each apart");
    const pt_prediction *prediction = pt_prediction_copy(scratch, &job->arena, diag);
    job->spectra[job->count] = spectrum;
    job->examples[job->count++] =
        (pt_example){spectrum, {&item->peptide, item->charge, prediction}};
    return pt_ok(diag);
}

static bool gather(training_job *job, pt_labelled_set *set, const char *fragmentation,
                   pt_diag *diag) {
    pt_predictor predictor;
    pt_prediction scratch = {0};
    pt_drift drift;
    pt_predictor_open(
        &predictor, fragmentation ? fragmentation : pt_activation_name(pt_labelled_activation(set)),
        diag);
    job->examples = pt_arena_alloc(&job->arena, set->count, sizeof *job->examples, diag);
    job->spectra = pt_arena_alloc(&job->arena, set->count, sizeof *job->spectra, diag);
    for (size_t i = 0; pt_ok(diag) && i < set->count; i++)
        add_example(job, &set->items[i], &predictor, &scratch, diag);
    pt_prediction_free(&scratch);
    pt_predictor_free(&predictor);
    if (!pt_ok(diag) || !pt_weigh_background(job->spectra, job->count, 1, diag) ||
        !pt_drift_fit((pt_examples){job->examples, job->count}, &drift, diag))
        return false;
    for (size_t i = 0; i < job->count; i++)
        pt_drift_remove(drift, job->spectra[i]);
    return true;
}

static bool load_starts(training_job *job, const pt_scoring_training *training, pt_diag *diag) {
    const bool from_nothing = training->base && strcmp(training->base, "none") == 0;
    const pt_resolution resolution = job->count ? job->spectra[0]->resolution : PT_RESOLUTION_HIGH;
    pt_model *base = training->base && !from_nothing
                         ? pt_model_read(pt_input_open(training->base, diag), diag)
                         : NULL;
    if (base)
        pt_parameters_check(base, diag);
    job->passes = from_nothing ? PASSES_FROM_NOTHING : 1;
    for (const pt_scorer *const *scorer = PT_SCORERS; *scorer && pt_ok(diag); scorer++) {
        pt_parameters start;
        if (pt_trainer_of(*scorer) &&
            (!training->only || training->only == *scorer || training->rivals) &&
            pt_parameters_load(&start, *scorer, resolution, base, from_nothing, &job->arena, diag))
            pt_parameters_copy(&job->parameters[job->scorer_count++], &start, job->folds,
                               &job->arena, diag);
    }
    pt_model_free(base);
    return pt_ok(diag) && (job->scorer_count || pt_fail(diag, "that scorer has nothing to learn"));
}

static bool train_one(void *context, size_t task, size_t worker, pt_diag *diag) {
    (void)worker;
    const training_job *job = context;
    const pt_parameters *parameters = &job->parameters[task / job->folds];
    const size_t fold = task % job->folds;
    pt_example *examples = pt_alloc(job->count, sizeof *examples, diag);
    size_t count = 0;
    for (size_t i = 0; examples && i < job->count; i++)
        if (pt_trains_fold(job->examples[i].candidate.peptide, fold, job->folds))
            examples[count++] = job->examples[i];
    for (size_t pass = 0; pt_ok(diag) && pass < job->passes; pass++)
        pt_trainer_of(parameters->scorer)(parameters->by_fold[fold], (pt_examples){examples, count},
                                          diag);
    free(examples);
    return pt_ok(diag);
}

bool pt_scorers_train(pt_labelled_set *set, const pt_scoring_training *training, pt_buf *file,
                      pt_diag *diag) {
    training_job job = {.folds = training->folds};
    pt_buf rows = {0};
    if (gather(&job, set, training->fragmentation, diag) && load_starts(&job, training, diag) &&
        (training->rivals ? pt_weights_fit(job.parameters, training->rivals, set, diag)
                          : pt_parallel(training->threads, job.scorer_count * job.folds, train_one,
                                        &job, diag))) {
        /* Without a spectrum there is no telling which built-in model to write. A model that has
         * no rows leaves either as it is. */
        for (size_t i = 0; (job.count || training->base) && i < job.scorer_count; i++)
            pt_put_parameters(&rows, &job.parameters[i]);
        pt_put_model(file, PT_SCORING_MODEL, job.folds, &rows);
    }
    pt_buf_free(&rows);
    pt_arena_free(&job.arena);
    return pt_ok(diag);
}
