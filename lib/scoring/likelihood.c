#include "scoring/likelihood.h"

#include "base/approximate.h"

#include <math.h>
#include <stdio.h>

const uint16_t PT_TIER_STARTS[PT_TIERS + 1] = {
    0, 1, 2, 4, 7, 12, 19, 30, 46, 70, 105, 160, PT_OBSERVED_PEAKS_MAX};

static const float ZONE_DALTONS = 200;
/* The shape of the gamma prior on a spectrum's quality, whose mean is 1. */
static const double QUALITY_SHAPE = 6;
/* Student's density with three degrees of freedom, at 0. */
static const float STUDENT_PEAK = 0.36755F;
/* No ion is so sure that its absence costs more. */
static const float HAZARD_MAX = 6;

/* Before any training, the likelihood is taken to overstate the evidence about threefold. */
static const float PRESET_WEIGHT = 0.35F;

const char *pt_term_name(size_t term) {
    static const char *const NAMES[PT_TERM_FACTS] = {
        "loglik_b", "loglik_y", "loglik_multiple", "loglik_losses", "loglik_quality", "constant"};
    return term < PT_TERM_FACTS ? NAMES[term] : PT_FACT_NAMES[term - PT_TERM_FACTS];
}

/* The log of an ion's rank is about logistic, around a rank that grows as its share falls. */
static float preset_hazard(size_t level, size_t tier) {
    const double rank = PT_TIER_STARTS[tier] * 1.2 + 1, usual = 1.5 * pow(1.9, (double)level);
    const double reached = 1 / (1 + pow(usual / rank, 1.8));
    return (float)(reached / rank);
}

static void preset(void *parameters, pt_resolution resolution) {
    (void)resolution;
    pt_likelihood *model = parameters;
    for (size_t state = 0; state < PT_STATES; state++)

        for (size_t level = 0; level < PT_LEVELS; level++)
            for (size_t tier = 0; tier < PT_TIERS; tier++)
                model->hazard[state][level][tier] = preset_hazard(level, tier);
    for (size_t kind = 0; kind < PT_KINDS; kind++)
        model->spread_by_kind[kind] = 1;
    for (size_t term = 0; term <= PT_TERM_QUALITY; term++)
        model->weights[term] = PRESET_WEIGHT;
    for (size_t zone = 0; zone < PT_MZ_ZONES; zone++)
        model->spread_by_zone[zone] = 1;
    for (size_t tier = 0; tier < PT_TIERS; tier++) {
        model->spread_by_tier[tier] = 0.25F;
        for (size_t spacing = 0; spacing < PT_SPACINGS; spacing++)
            model->spacing_odds[0][tier][spacing] = model->spacing_odds[1][tier][spacing] = 1;
    }
    pt_likelihood_derive(model);
}

void pt_likelihood_derive(pt_likelihood *model) {
    for (size_t state = 0; state < PT_STATES; state++)
        for (size_t level = 0; level < PT_LEVELS; level++) {
            float passed = 0;
            for (size_t tier = 0; tier < PT_TIERS; tier++) {
                const float hazard = model->hazard[state][level][tier];
                const float width = (float)PT_MIN(PT_TIER_STARTS[tier + 1] - PT_TIER_STARTS[tier],
                                                  PT_TIER_STARTS[tier] + 1);
                model->passed[state][level][tier] = passed;
                model->emission[state][level][tier] =
                    expf(-PT_MIN(passed, HAZARD_MAX)) * -expm1f(-hazard * width) / width;
                passed += hazard * width;
            }
        }
}

static void fields(void *parameters, pt_model_io *io) {
    static const char *const KINDS[PT_KINDS] = {"b", "y", "multiple", "loss"};
    static const pt_range HAZARD = {1e-9F, 10}, FACTOR = {1e-3F, 1e3F}, BIAS = {-1, 1},
                          WEIGHT = {-1e3F, 1e3F};
    pt_likelihood *model = parameters;
    char key[32];
    for (size_t state = 0; state < PT_STATES; state++)
        for (size_t level = 0; level < PT_LEVELS; level++) {
            snprintf(key, sizeof key, "%s/%zu/%zu", KINDS[state / PT_CONTEXTS], state % PT_CONTEXTS,
                     level);
            pt_model_field(io, "likelihood.hazard", key, model->hazard[state][level], PT_TIERS,
                           HAZARD);
        }
    pt_model_field(io, "likelihood.spread", "rank", model->spread_by_tier, PT_TIERS, FACTOR);
    pt_model_field(io, "likelihood.spread", "mz", model->spread_by_zone, PT_MZ_ZONES, FACTOR);
    pt_model_field(io, "likelihood.spread", "kind", model->spread_by_kind, PT_KINDS, FACTOR);
    pt_model_field(io, "likelihood.bias", "kind", model->bias_by_kind, PT_KINDS, BIAS);
    for (size_t term = 0; term < PT_TERMS; term++)
        pt_model_field(io, "likelihood.weight", pt_term_name(term), &model->weights[term], 1,
                       WEIGHT);
    for (size_t multiple = 0; multiple < 2; multiple++)
        for (size_t tier = 0; tier < PT_TIERS; tier++) {
            snprintf(key, sizeof key, "%s/%zu", multiple ? "multiple" : "single", tier);
            pt_model_field(io, "likelihood.spacing", key, model->spacing_odds[multiple][tier],
                           PT_SPACINGS, FACTOR);
        }
    pt_likelihood_derive(model);
}

static uint8_t tier_of(size_t rank) {
    uint8_t tier = 0;
    for (size_t i = 1; i < PT_TIERS; i++)
        tier = (uint8_t)(tier + (rank >= PT_TIER_STARTS[i]));
    return tier;
}

bool pt_likelihood_prepare(const pt_scoring *scoring, pt_diag *diag) {
    (void)diag;
    const pt_likelihood *model = scoring->parameters;
    const pt_observed *spectrum = scoring->finder->spectrum;
    pt_likelihood_workspace *work = scoring->workspace;
    for (size_t i = 0; i < spectrum->count; i++) {
        const pt_observed_peak *peak = &spectrum->peaks[i];
        const uint8_t tier = tier_of(peak->rank),
                      zone = (uint8_t)PT_MIN(peak->mz / ZONE_DALTONS, PT_MZ_ZONES - 1);
        work->peaks[i] = (pt_likelihood_peak){
            .per_density = 1 / peak->density,
            .per_tolerance = 1 / (float)pt_tolerance_daltons(spectrum->tolerance, peak->mz),
            .spread = model->spread_by_tier[tier] * model->spread_by_zone[zone],
            .tier = tier,
            .zone = zone};
    }
    work->last_tier = tier_of(spectrum->count - 1);
    work->ranks_in_last_tier = (float)(spectrum->count - PT_TIER_STARTS[work->last_tier]);
    work->candidate = 0;
    return true;
}

/* The fragments seen so far, as the ions pass in their order. */
typedef struct {
    uint8_t bond_seen[PT_PEPTIDE_MAX + 1];
    uint32_t seen_parent; /* The last intact ion that was seen. */
} ladder_state;

PT_INLINE uint32_t identity_of(const pt_ion *ion) {
    return (uint32_t)ion->series << 16 | (uint32_t)ion->length << 8 | ion->charge;
}

/* Both states are worked out, since a branch between them would be hard to foresee. */
PT_INLINE uint8_t state_of(const pt_ion *ion, size_t bond, const ladder_state *ladder) {
    static const uint8_t KINDS[2][PT_SERIES_NONE + 1] = {
        {PT_KIND_B, PT_KIND_Y, PT_KIND_Y}, {PT_KIND_MULTIPLE, PT_KIND_MULTIPLE, PT_KIND_MULTIPLE}};
    const bool multiple = ion->charge > 1;
    const int states[] = {
        KINDS[multiple][ion->series] * PT_CONTEXTS +
            (bond ? ladder->bond_seen[bond - 1] + 2 * ladder->bond_seen[bond] : 0),
        PT_KIND_LOSS * PT_CONTEXTS + (ladder->seen_parent == identity_of(ion)) + 2 * multiple};
    return (uint8_t)(states[0] + ((states[1] - states[0]) & -(ion->loss != PT_LOSS_NONE)));
}

/* Find the peak that the ion likeliest is. */
PT_INLINE void match(const pt_scoring *scoring, const pt_ion *ion, pt_peak_span near,
                     pt_emission *emission) {
    const pt_likelihood *model = scoring->parameters;
    const pt_likelihood_workspace *work = scoring->workspace;
    const size_t kind = emission->state / PT_CONTEXTS;
    const float scale = STUDENT_PEAK * pt_quick_exp(emission->hazard);
    for (const pt_observed_peak *peak = near.begin; peak != near.end; peak++) {
        const pt_likelihood_peak *known = &work->peaks[peak - scoring->finder->spectrum->peaks];
        const pt_spacing spacing =
            ion->series == PT_SERIES_NONE ? PT_SPACING_UNKNOWN : pt_spacing_of(peak, ion->charge);
        const float error =
            (float)(peak->mz - ion->mz) * known->per_tolerance - model->bias_by_kind[kind];
        const float spread = known->spread * model->spread_by_kind[kind];
        const float tail = 1 + error * error / (3 * spread * spread);
        const float odds = scale * model->emission[emission->state][emission->level][known->tier] *
                           model->spacing_odds[emission->multiple][known->tier][spacing] *
                           known->per_density * known->per_tolerance / (spread * tail * tail);
        if (odds > emission->odds) {
            emission->peak = peak;
            emission->odds = odds;
            emission->error = error;
            emission->spread = spread;
            emission->tier = known->tier;
            emission->zone = known->zone;
            emission->spacing = (uint8_t)spacing;
        }
    }
}

/* A peak is evidence once: of two ions that fall on it, the lesser gains nothing. */
PT_INLINE float claim(pt_likelihood_workspace *work, size_t peak, float evidence) {
    pt_likelihood_peak *known = &work->peaks[peak];
    const float earlier = known->claimed == work->candidate ? known->evidence : 0;
    known->claimed = work->candidate;
    known->evidence = PT_MAX(earlier, evidence);
    return evidence - PT_CLAMP(evidence, 0, earlier);
}

/* The gain from integrating over a factor on all hazards, given the expected number of matches
 * and the hazard that was run. Stirling's formula stands in for the gamma function. */
static double quality_gain(double matches, double exposure) {
    const double shape = QUALITY_SHAPE, after = shape + matches;
    return (after - 0.5) * log(after) + 0.5 * log(shape) - after * log(shape + exposure) - matches +
           exposure;
}

/* A sum for each kind of ion, in one register. */
typedef float by_kind __attribute__((vector_size(PT_KINDS * sizeof(float))));
static const by_kind ONLY_KIND[PT_KINDS] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};

PT_INLINE void walk(const pt_scoring *scoring, const pt_candidate *candidate, pt_score *score,
                    pt_emissions *emissions) {
    const pt_likelihood *model = scoring->parameters;
    const pt_finder *finder = scoring->finder;
    pt_likelihood_workspace *work = scoring->workspace;
    const pt_prediction *prediction = candidate->prediction;
    ladder_state ladder = {0};
    by_kind parts = {0};
    float matches = 0, exposure = 0;
    work->candidate++;
    pt_ion_match *next_match = work->ion_matches;
    const pt_ion *const end = prediction->ions + prediction->count;
    const size_t length = candidate->peptide->length;
    for (const pt_ion *ion = prediction->ions; ion != end; ion++) {
        if (!pt_finder_covers(finder, ion->mz))
            continue;
        const size_t bond = pt_ion_bond(ion, length);
        pt_emission emission = {.state = state_of(ion, bond, &ladder),
                                .level = pt_level_of(ion->intensity),

                                .multiple = ion->charge > 1};
        const float *passed = model->passed[emission.state][emission.level];
        emission.hazard = passed[work->last_tier] +
                          work->ranks_in_last_tier *
                              model->hazard[emission.state][emission.level][work->last_tier];
        emission.hazard = PT_MIN(emission.hazard, HAZARD_MAX);
        float evidence = -emission.hazard;
        exposure += emission.hazard;
        const pt_peak_span near = pt_finder_near(finder, ion->mz);
        if (near.begin != near.end)
            match(scoring, ion, near, &emission);
        float belief = 0;
        if (emission.peak) {
            belief = emission.odds / (1 + emission.odds);
            evidence = claim(work, (size_t)(emission.peak - finder->spectrum->peaks),
                             evidence + pt_quick_log(1 + emission.odds));
            matches += belief;
            exposure -= belief * PT_MAX(emission.hazard - passed[emission.tier], 0);
            if (emission.odds > 1 && ion->loss == PT_LOSS_NONE) {
                ladder.bond_seen[bond] = 1;
                ladder.seen_parent = identity_of(ion);
            }
        }
        parts += evidence * ONLY_KIND[emission.state / PT_CONTEXTS];
        if (emissions)
            emissions->items[emissions->count++] = emission;
        else
            *next_match++ = (pt_ion_match){ion, emission.peak, belief};
    }
    work->ion_match_count = emissions ? 0 : (size_t)(next_match - work->ion_matches);
    for (size_t kind = 0; kind < PT_KINDS; kind++)
        score->parts[kind] = parts[kind];
    score->parts[PT_TERM_QUALITY] = quality_gain(matches, exposure);
    if (emissions)
        emissions->quality = (QUALITY_SHAPE + matches) / (QUALITY_SHAPE + exposure);
}

void pt_likelihood_trace(const pt_scoring *scoring, const pt_candidate *candidate,
                         pt_emissions *emissions) {
    pt_score unused;
    emissions->count = 0;
    walk(scoring, candidate, &unused, emissions);
}

static bool score_candidate(const pt_scoring *scoring, const pt_candidate *candidate,
                            pt_score *result, pt_diag *diag) {
    const float *weights = ((const pt_likelihood *)scoring->parameters)->weights;
    pt_likelihood_workspace *work = scoring->workspace;
    if (!PT_RESERVE(work->ion_matches, work->ion_match_capacity, candidate->prediction->count + 1,
                    diag))
        return false;
    walk(scoring, candidate, result, NULL);
    pt_match_of(scoring->finder, candidate->peptide, candidate->charge, work->ion_matches,
                work->ion_match_count, &result->match);
    result->value = weights[PT_TERM_CONSTANT];
    for (size_t part = 0; part <= PT_TERM_QUALITY; part++)
        result->value += weights[part] * result->parts[part];
    for (size_t fact = 0; fact < PT_FACTS; fact++)
        result->value += weights[PT_TERM_FACTS + fact] * result->match.facts[fact];
    return true;
}

static void release(void *workspace) { free(((pt_likelihood_workspace *)workspace)->ion_matches); }

const pt_scorer PT_SCORER_LIKELIHOOD = {
    .name = "likelihood",
    .part_names = "loglik_b,loglik_y,loglik_multiple,loglik_losses,loglik_quality",
    .adapts = true,
    .describes_match = true,
    .parameters_size = sizeof(pt_likelihood),
    .preset = preset,
    .fields = fields,
    .workspace_size = sizeof(pt_likelihood_workspace),
    .prepare = pt_likelihood_prepare,
    .score = score_candidate,
    .release = release};
