/* SCOPE's dynamic programme. With the chance of every fragment being absent taken out, and that of
 * every peak being noise, a fragment changes Phi only at the peaks within its reach. So one row of
 * Phi is kept, and updated in place. */
#include "scoring/scope.h"

#include "base/logistic.h"
#include "scoring/mass_error.h"

#include <stdio.h>

/* However close the last peak lies, the error keeps this much room, in tolerances. */
static const double ROOM_MIN = 1e-3;

/* The log of the density per dalton that a fragment at `mz` is measured at `peak`. The left tail
 * is cut off at the peak before, and the rest is scaled up. */
static double log_measurement(const pt_scoring *scoring, double mz, const pt_observed_peak *peak) {
    const pt_observed *spectrum = scoring->finder->spectrum;
    const double sigma = ((const pt_scope *)scoring->parameters)->sigma;
    const double width = pt_tolerance_daltons(spectrum->tolerance, mz);
    const double before = peak == spectrum->peaks ? -1 : (peak[-1].mz - mz) / width;
    const double low = PT_CLAMP(before, -1, 1 - ROOM_MIN);
    if (scoring->options->scope_uniform)
        return -log((1 - low) * width);
    const double mass = pt_error_mass(low, sigma);
    return mass > 0 ? pt_error_log_density((peak->mz - mz) / width, sigma) - log(mass) - log(width)
                    : -INFINITY;
}

/* The odds of a noise fragment over the width of a peak: the noise peaks expected per dalton. */
static double noise_rate(const pt_scoring *scoring, const pt_observed_peak *peak) {
    const pt_scope *model = scoring->parameters;
    return (double)model->noise * (double)scoring->finder->spectrum->count * peak->density;
}

static bool take_step(const pt_scoring *scoring, pt_scope_step step, pt_diag *diag) {
    pt_scope_workspace *work = scoring->workspace;
    if (!PT_RESERVE(work->steps, work->step_capacity, work->step_count + 1, diag))
        return false;
    step.log_before = work->log_phi[step.peak];
    work->steps[work->step_count++] = step;
    double *log_phi = &work->log_phi[step.peak + 1];
    const double through = step.log_before + step.log_weight;
    *log_phi =
        scoring->options->scope_max ? PT_MAX(*log_phi, through) : pt_log_sum(*log_phi, through);
    return true;
}

/* Peaks are taken from the top, so that no path gives the fragment two of them. */
static bool offer_fragment(const pt_scoring *scoring, pt_scope_fragment *fragment, pt_diag *diag) {
    const pt_observed_peak *peaks = scoring->finder->spectrum->peaks;
    const pt_peak_span near = pt_finder_near(scoring->finder, fragment->mz);
    for (const pt_observed_peak *end = near.end; end != near.begin; end--) {
        const pt_observed_peak *peak = end - 1;
        const double log_odds = log(-expm1(fragment->log_absent)) - fragment->log_absent;
        const double log_weight = log_odds + log_measurement(scoring, fragment->mz, peak) -
                                  log(noise_rate(scoring, peak));
        if (!take_step(scoring, (pt_scope_step){(size_t)(peak - peaks), fragment, log_weight},
                       diag))
            return false;
    }
    return true;
}

/* Offer the noise fragments up to `mz`, from that of peak `*next`. */
static bool offer_noise(const pt_scoring *scoring, size_t *next, double mz, pt_diag *diag) {
    const pt_observed *spectrum = scoring->finder->spectrum;
    for (; *next < spectrum->count && spectrum->peaks[*next].mz <= mz; ++*next)
        if (!take_step(scoring, (pt_scope_step){*next}, diag))
            return false;
    return true;
}

static bool align(const pt_scoring *scoring, double *loglik, pt_diag *diag) {
    pt_scope_workspace *work = scoring->workspace;
    const size_t peaks = scoring->finder->spectrum->count;
    work->step_count = 0;
    work->log_phi[0] = 0;
    for (size_t i = 1; i <= peaks; i++)
        work->log_phi[i] = -INFINITY;
    double all_absent = 0;
    size_t next_noise = 0;
    for (size_t i = 0; i < work->space.count; i++) {
        pt_scope_fragment *fragment = &work->space.items[i];
        if (fragment->first != i)
            continue;
        all_absent += fragment->log_absent;
        if (!offer_noise(scoring, &next_noise, fragment->mz, diag) ||
            !offer_fragment(scoring, fragment, diag))
            return false;
    }
    if (!offer_noise(scoring, &next_noise, INFINITY, diag))
        return false;
    *loglik = all_absent + work->log_phi[peaks];
    return true;
}

/* SCOPE reads no intensity, so the weakest peaks would count as much as the tallest. */
static bool prepare(const pt_scoring *scoring, pt_diag *diag) {
    (void)diag;
    const pt_scope *model = scoring->parameters;
    const pt_observed *all = scoring->finder->spectrum;
    pt_scope_workspace *work = scoring->workspace;
    size_t kept = 0;
    for (size_t i = 0; i < all->count; i++)
        if ((float)all->peaks[i].rank < model->peaks)
            work->peaks[kept++] = all->peaks[i];
    work->peaks[kept] = all->peaks[all->count];
    work->spectrum = *all;
    work->spectrum.peaks = work->peaks;
    work->spectrum.count = kept;
    pt_finder_set(&work->finder, &work->spectrum);
    return true;
}

static bool score(const pt_scoring *scoring, const pt_candidate *candidate, pt_score *result,
                  pt_diag *diag) {
    pt_scope_workspace *work = scoring->workspace;
    const pt_scoring on_tallest = {&work->finder, scoring->parameters, scoring->options, work};
    *result = (pt_score){0};
    return pt_scope_space_of(&on_tallest, candidate, &work->space, diag) &&
           align(&on_tallest, &result->value, diag);
}

/* An ion type's key in a model, and its probability before training. */
typedef struct {
    const char *key;
    float single, multiple;
} backbone_type;

/* A y ion loses no carbonyl. */
static const backbone_type BACKBONE[PT_SERIES_COUNT][PT_LOSS_COUNT] = {{{"b", 0.5F, 0.06F},
                                                                        {"b-H2O", 0.2F, 0.03F},
                                                                        {"b-NH3", 0.15F, 0.03F},
                                                                        {"a", 0.1F, 0.02F},
                                                                        {"b-H3PO4", 0.4F, 0.1F},
                                                                        {"b-CH4OS", 0.2F, 0.05F}},
                                                                       {{"y", 0.7F, 0.15F},
                                                                        {"y-H2O", 0.15F, 0.05F},
                                                                        {"y-NH3", 0.1F, 0.05F},
                                                                        {NULL},
                                                                        {"y-H3PO4", 0.4F, 0.1F},
                                                                        {"y-CH4OS", 0.2F, 0.05F}}};

static void preset(void *parameters, pt_resolution resolution) {
    pt_scope *model = parameters;
    model->peaks = resolution == PT_RESOLUTION_LOW ? 100 : 250;
    model->noise = 0.7F;
    model->sigma = resolution == PT_RESOLUTION_LOW ? 0.32F : 0.25F;
    for (size_t charge = 0; charge < PT_SCOPE_CHARGES; charge++) {
        for (size_t series = 0; series < PT_SERIES_COUNT; series++)
            for (size_t loss = 0; loss < PT_LOSS_COUNT; loss++) {
                const backbone_type *type = &BACKBONE[series][loss];
                model->probability[pt_scope_type(series, loss, false)][charge] = type->single;
                model->probability[pt_scope_type(series, loss, true)][charge] = type->multiple;
            }
        model->probability[PT_SCOPE_IMMONIUM][charge] = 0.3F;
        model->probability[PT_SCOPE_SHORT_INTERNAL][charge] = 0.15F;
        model->probability[PT_SCOPE_LONG_INTERNAL][charge] = 0.03F;
    }
}

static void probability_field(pt_scope *model, size_t type, const char *key, pt_model_io *io) {
    pt_model_field(io, "scope.probability", key, model->probability[type], PT_SCOPE_CHARGES,
                   PT_SCOPE_PROBABILITY_RANGE);
}

static void fields(void *parameters, pt_model_io *io) {
    pt_scope *model = parameters;
    pt_model_field(io, "scope.peaks", "tallest", &model->peaks, 1,
                   (pt_range){1, PT_OBSERVED_PEAKS_MAX});
    pt_model_field(io, "scope.noise", "share", &model->noise, 1, PT_SCOPE_PROBABILITY_RANGE);
    pt_model_field(io, "scope.sigma", "all", &model->sigma, 1, PT_SIGMA_RANGE);
    for (size_t series = 0; series < PT_SERIES_COUNT; series++)
        for (size_t loss = 0; loss < PT_LOSS_COUNT; loss++) {
            const char *key = BACKBONE[series][loss].key;
            if (!key)
                continue;
            char multiple[sizeof "y-H3PO4^2"];
            snprintf(multiple, sizeof multiple, "%s^2", key);
            probability_field(model, pt_scope_type(series, loss, false), key, io);
            probability_field(model, pt_scope_type(series, loss, true), multiple, io);
        }
    probability_field(model, PT_SCOPE_IMMONIUM, "immonium", io);
    probability_field(model, PT_SCOPE_SHORT_INTERNAL, "short-internal", io);
    probability_field(model, PT_SCOPE_LONG_INTERNAL, "long-internal", io);
}

static void release(void *memory) {
    pt_scope_workspace *work = memory;
    free(work->space.items);
    free(work->steps);
}

const pt_scorer PT_SCORER_SCOPE = {.name = "scope",
                                   .has_p_values = true,
                                   .parameters_size = sizeof(pt_scope),
                                   .preset = preset,
                                   .fields = fields,
                                   .workspace_size = sizeof(pt_scope_workspace),
                                   .prepare = prepare,
                                   .score = score,
                                   .release = release};
