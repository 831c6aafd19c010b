#include "fragmentation/training.h"

#include "base/threads.h"
#include "fragmentation/cleavage_fit.h"
#include "fragmentation/loss_em.h"
#include "spectra/clean.h"

static const float UNINFORMED_ODDS = 0.03F;

typedef struct {
    pt_predictor *predictor;
    const pt_labelled_set *set;
    bool anchored;
} training_job;

static bool fit_losses(void *context, size_t fold, size_t worker, pt_diag *diag) {
    (void)worker;
    const training_job *job = context;
    pt_losses *losses = &job->predictor->by_fold[fold].losses;
    pt_loss_em *em = pt_loss_em_create(job->set, fold, job->predictor->folds, losses, diag);
    if (em)
        pt_loss_em_finish(em, losses);
    pt_loss_em_free(em);
    return pt_ok(diag);
}

static bool fit_cleavage(void *context, size_t fold, size_t worker, pt_diag *diag) {
    (void)worker;
    const training_job *job = context;
    return pt_cleavage_fit(&job->predictor->by_fold[fold], job->set, fold, job->predictor->folds,
                           job->anchored, diag);
}

static void start_from_nothing(pt_fragmentation *model) {
    for (pt_event event = 0; event < PT_EVENT_COUNT; event++)
        for (size_t letter = 0; letter < PT_LETTERS; letter++)
            model->losses.odds[event][letter] = UNINFORMED_ODDS;
    pt_cleavage_randomise(&model->cleavage);
}

static bool start_from_base(pt_predictor *predictor, const char *name, pt_diag *diag) {
    pt_predictor base;
    if (pt_predictor_open(&base, name, diag) && base.folds != 1 && base.folds != predictor->folds)
        pt_fail(diag, "%s: has %zu folds, but %zu are asked for", name, base.folds,
                predictor->folds);
    for (size_t fold = 0; pt_ok(diag) && fold < predictor->folds; fold++)
        predictor->by_fold[fold] = base.by_fold[fold % base.folds];
    pt_predictor_free(&base);
    return pt_ok(diag);
}

bool pt_predictor_train(pt_predictor *predictor, pt_labelled_set *set, const pt_training *training,
                        pt_diag *diag) {
    const size_t folds = training->folds;
    const char *base =
        training->base ? training->base : pt_activation_name(pt_labelled_activation(set));
    training_job job = {predictor, set, .anchored = strcmp(base, "none") != 0};
    *predictor = (pt_predictor){pt_alloc(folds, sizeof *predictor->by_fold, diag), folds};
    if (!predictor->by_fold || (job.anchored && !start_from_base(predictor, base, diag)))
        return false;
    for (size_t fold = 0; !job.anchored && fold < folds; fold++)
        start_from_nothing(&predictor->by_fold[fold]);
    pt_parallel(training->threads, folds, fit_losses, &job, diag);
    for (size_t i = 0; pt_ok(diag) && i < set->count; i++)
        pt_clean(&set->items[i].spectrum, diag);
    return pt_parallel(training->threads, folds, fit_cleavage, &job, diag);
}
