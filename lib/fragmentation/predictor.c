#include "fragmentation/predictor.h"

#include "fragmentation/electron.h"

extern const pt_str pt_embedded_cid_tsv, pt_embedded_hcd_tsv;

static const char KIND[] = "fragmentation";

/* Added to each b and y ion of a usual charge, however unlikely the model finds it. Another
 * instrument or a label such as TMT may favour it, and a run can teach that only if it is listed.
 */
static const float BENEFIT_OF_DOUBT = 1.1F * PT_USEFUL_SHARE;

static void fields(pt_predictor *predictor, pt_model_io io) {
    for (io.folds = predictor->folds; io.fold < io.folds; io.fold++) {
        pt_losses_fields(&predictor->by_fold[io.fold].losses, &io);
        pt_cleavage_fields(&predictor->by_fold[io.fold].cleavage, &io);
    }
}

/* Lay `model` over `base`, or over zeros. */
static bool load(pt_predictor *predictor, pt_model *model, const pt_fragmentation *base,
                 pt_diag *diag) {
    *predictor = (pt_predictor){.vector = pt_vector_up_to(PT_VECTOR_AVX512)};
    if (!model || !pt_model_expect(model, KIND, diag))
        return false;
    predictor->folds = pt_model_folds(model);
    predictor->by_fold = pt_alloc_aligned(predictor->folds, sizeof *predictor->by_fold, diag);
    if (!predictor->by_fold)
        return false;
    for (size_t fold = 0; base && fold < predictor->folds; fold++)
        predictor->by_fold[fold] = *base;
    fields(predictor, (pt_model_io){.from = model, .diag = diag});
    pt_model_warn_of_unused(model, diag);
    return pt_ok(diag);
}

bool pt_predictor_builtin(pt_predictor *predictor, pt_activation activation, pt_diag *diag) {
    const pt_str text = activation == PT_ACTIVATION_CID ? pt_embedded_cid_tsv : pt_embedded_hcd_tsv;
    pt_model *model = pt_model_read(pt_input_of(text, "built-in model", diag), diag);
    load(predictor, model, NULL, diag);
    predictor->activation = activation;
    pt_model_free(model);
    return pt_ok(diag);
}

bool pt_predictor_from(pt_predictor *predictor, pt_model *model, pt_diag *diag) {
    pt_predictor base;
    *predictor = (pt_predictor){0};
    if (pt_predictor_builtin(&base, PT_ACTIVATION_HCD, diag))
        load(predictor, model, base.by_fold, diag);
    pt_predictor_free(&base);
    return pt_ok(diag);
}

pt_activation pt_builtin_named(const char *name) {
    const pt_activation activation = pt_activation_of(pt_str_of(name));
    return activation == PT_ACTIVATION_OTHER ? PT_ACTIVATION_UNKNOWN : activation;
}

bool pt_predictor_open(pt_predictor *predictor, const char *name, pt_diag *diag) {
    if (pt_builtin_named(name) != PT_ACTIVATION_UNKNOWN)
        return pt_predictor_builtin(predictor, pt_builtin_named(name), diag);
    *predictor = (pt_predictor){0};
    pt_model *model = pt_model_read(pt_input_open(name, diag), diag);
    const bool loaded = model && pt_predictor_from(predictor, model, diag);
    pt_model_free(model);
    return loaded;
}

void pt_put_predictor(pt_buf *file, pt_predictor *predictor) {
    pt_buf rows = {0};
    fields(predictor, (pt_model_io){.to = &rows});
    pt_put_model(file, KIND, predictor->folds, &rows);
    pt_buf_free(&rows);
}

void pt_predictor_free(pt_predictor *predictor) {
    free(predictor->by_fold);
    *predictor = (pt_predictor){0};
}

const pt_fragmentation *pt_predictor_for(const pt_predictor *predictor, const pt_peptide *peptide) {
    return &predictor
                ->by_fold[predictor->folds > 1 ? pt_peptide_fold(peptide, predictor->folds) : 0];
}

/* The losses that a peptide can suffer are the first so many. */
static size_t count_losses(const pt_loss_odds *odds, size_t length) {
    const float *prefix = odds->odds[length - 1][PT_SERIES_B], *suffix = odds->odds[1][PT_SERIES_Y];
    size_t count = PT_LOSS_COUNT;
    while (count > PT_LOSS_CARBONYL + 1 && prefix[count - 1] == 0 && suffix[count - 1] == 0)
        count--;
    return count;
}

/* Correct the odds of the losses by the network's factors, note the greatest of each fragment's,
 * and return the sum of all intensities. */
static float correct_odds(const pt_activations *network, size_t length, size_t charges,
                          pt_loss_odds *odds, float (*likeliest)[PT_SERIES_COUNT]) {
    float total = 0;
    for (size_t bond = 1; bond < length; bond++)
        for (size_t series = 0; series < PT_SERIES_COUNT; series++) {
            float *of_fragment = odds->odds[bond][series], over_losses = 1, over_charges = 0;
            float greatest = of_fragment[PT_LOSS_NONE];
            for (size_t loss = 1; loss < PT_LOSS_COUNT; loss++) {
                const float corrected = of_fragment[loss] *=
                    network->factors[bond][pt_loss_output(series, loss)];
                over_losses += corrected;
                greatest = PT_MAX(greatest, corrected);
            }
            for (size_t charge = 1; charge <= charges; charge++)
                over_charges += network->factors[bond][pt_charge_output(series, charge)];
            likeliest[bond][series] = greatest;
            total += over_losses * over_charges;
        }
    return total;
}

/* Every ion is written and only the strong are kept, since a branch would be hard to foresee. */
static inline pt_ion *add_ions(pt_ion *end, pt_ion parent, double mass, const float *odds,
                               size_t losses, float bonus, float least_share) {
    static const double PER_CHARGE[PT_ION_CHARGE_MAX + 1] = {0, 1, 1 / 2.0, 1 / 3.0};
    for (size_t loss = 0; loss < losses; loss++) {
        const double left = mass - PT_LOSS_MASSES[loss];
        const float intensity = parent.intensity * odds[loss] + (loss == PT_LOSS_NONE ? bonus : 0);
        *end = parent;
        end->mz = left * PER_CHARGE[parent.charge] + PT_PROTON;
        end->intensity = intensity;
        end->loss = (uint8_t)loss;
        end += (intensity > least_share) & (left > 0);
    }
    return end;
}

bool pt_predict(const pt_predictor *predictor, const pt_peptide *peptide, int charge,
                float least_share, pt_prediction *prediction, pt_diag *diag) {
    const size_t length = peptide->length, charges = (size_t)pt_ion_charges(charge);
    if (!PT_RESERVE(prediction->ions, prediction->capacity,
                    length * PT_SERIES_COUNT * charges * PT_LOSS_COUNT, diag))
        return false;
    prediction->count = 0;
    if (length < 2)
        return true;
    const pt_fragmentation *model = pt_predictor_for(predictor, peptide);
    pt_ladder ladder;
    pt_features features;
    _Alignas(PT_CACHE_LINE) pt_activations network;
    pt_loss_odds odds;
    pt_ladder_of(peptide, &ladder);
    pt_features_of(peptide, &ladder, charge, &features);
    pt_cleavage_run(&model->cleavage, &features, predictor->vector, &network);
    pt_loss_odds_of(&model->losses, peptide, &odds);

    float likeliest[PT_PEPTIDE_MAX][PT_SERIES_COUNT];
    const float scale = 1 / correct_odds(&network, length, charges, &odds, likeliest);
    const size_t losses = count_losses(&odds, length);
    pt_ion *end = prediction->ions;
    for (size_t bond = 1; bond < length; bond++)
        for (size_t series = 0; series < PT_SERIES_COUNT; series++) {
            for (size_t z = 1; z <= charges; z++) {
                const pt_ion parent =
                    pt_ion_at(length, bond, series, z,
                              scale * network.factors[bond][pt_charge_output(series, z)]);
                const float bonus = z == 1 || (z == 2 && charge > 2) ? BENEFIT_OF_DOUBT : 0;
                if (parent.intensity * likeliest[bond][series] + bonus > least_share)
                    end = add_ions(end, parent, ladder.masses[bond][series],
                                   odds.odds[bond][series], losses, bonus, least_share);
            }
        }
    prediction->count = (size_t)(end - prediction->ions);
    if (pt_uses_electrons(predictor->activation) &&
        !pt_add_electron_ions(predictor->activation, peptide, charge, least_share, prediction,
                              diag))
        return false;
    pt_prediction_normalise(prediction);
    return true;
}
