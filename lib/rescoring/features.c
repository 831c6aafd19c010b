#include "rescoring/features.h"

#include "base/approximate.h"
#include "base/fingerprint.h"
#include "base/number.h"

#include <math.h>

/* A positive column that spans this factor, as E-values do, is taken on a log scale. */
static const double WIDE_SPAN = 1e4;
/* One from 0 to 1 is taken as log odds, since a step counts for more near either end: a similarity
 * of 0.95 lies further from 0.9 than 0.55 does from 0.5. This margin keeps the ends finite. */
static const float SHARE_MARGIN = 0.02F;
static const double VALUE_MAX = 1e15, LOG_FLOOR = 1e-37;

static bool read_features(const pt_psm_index *index, const pt_row *row, float *features,
                          pt_diag *diag) {
    int64_t charge = 0, component;
    double shift = 0;
    if (!pt_psm_component(index, row, &component, diag) ||
        !pt_row_optional_integer(row, index->columns.charge, 0, INT16_MAX, &charge, diag) ||
        !pt_row_optional_number(row, index->columns.shift, &shift, diag))
        return false;
    features[PT_FEATURE_CONSTANT] = 1;
    features[PT_FEATURE_RETENTION] = 0;
    features[PT_FEATURE_CHARGE_1] = charge == 1 ? 1 : 0;
    features[PT_FEATURE_CHARGE_3] = charge == 3 ? 1 : 0;
    features[PT_FEATURE_CHARGE_4_UP] = charge >= 4 ? 1 : 0;
    features[PT_FEATURE_FURTHER] = component > 1 ? 1 : 0;
    features[PT_FEATURE_SHIFTED] = shift != 0 ? 1 : 0;
    double values[PT_FEATURES_MAX];
    const size_t *columns = index->columns.features;
    if (!pt_row_optional_numbers(row, columns + PT_FEATURE_TABLE, index->width - PT_FEATURE_TABLE,
                                 values + PT_FEATURE_TABLE, diag))
        return false;
    for (size_t i = PT_FEATURE_TABLE; i < index->width; i++)
        features[i] = (float)(values[i] < -VALUE_MAX  ? -VALUE_MAX
                              : values[i] > VALUE_MAX ? VALUE_MAX
                                                      : values[i]);
    /* Only the score must not be lacking. */
    return index->score == PT_NO_COLUMN || !isnan(values[index->score]) ||
           pt_row_number(row, columns[index->score], &values[index->score], diag);
}

/* A scan may be any text. */
static bool read_time(const pt_psm_index *index, const pt_row *row, double *time, pt_diag *diag) {
    *time = NAN;
    if (!index->by_scan)
        return pt_row_optional_number(row, index->columns.time, time, diag);
    if (!pt_parse_number(pt_row_field(row, index->columns.scan), time))
        *time = NAN;
    return true;
}

/* A row without a peptide is taken to have one of its spectrum's own. */
static pt_str peptide_name(const pt_psm_index *index, const pt_row *row) {
    return row->fields[pt_row_lacks(row, index->columns.peptide) ? index->columns.spectrum
                                                                 : index->columns.peptide];
}

static bool read_unscaled(const pt_feature_table *psms, const pt_row *row, bool warns,
                          pt_feature_row *match, pt_elution *elution, float *features,
                          pt_diag *diag) {
    const pt_psm_index *index = psms->index;
    double time;
    match->given_score = 0;
    if (!pt_row_label(row, index->columns.label, &match->decoy, diag) ||
        !read_features(index, row, features, diag) || !read_time(index, row, &time, diag) ||
        !pt_row_optional_number(row, index->columns.score, &match->given_score, diag))
        return false;
    const pt_str name = peptide_name(index, row);
    const uint32_t run = pt_names_find(&index->runs, pt_row_field(row, index->columns.run));
    if (run == PT_NO_NAME)
        return pt_fail_at(diag, row->place, "was changed while it was being read");
    pt_peptide peptide;
    peptide.length = 0;
    const bool is_named = !pt_row_lacks(row, index->columns.peptide);
    if (is_named && warns)
        pt_peptide_read_or_warn(name, row->place, &peptide, diag);
    else if (is_named && pt_peptide_parse(name, &peptide))
        peptide.length = 0;
    match->fold = (uint8_t)(peptide.length ? pt_peptide_fold(&peptide, PT_RESCORING_FOLDS)
                                           : pt_str_hash(name) % PT_RESCORING_FOLDS);
    *elution = pt_elution_of(psms->network, &peptide, run, time);
    return true;
}

/* By feature. A missing value, NaN, fails every comparison. */
typedef struct {
    float least_positive[PT_FEATURES_MAX], min[PT_FEATURES_MAX], max[PT_FEATURES_MAX];
    double sum[PT_FEATURES_MAX], count[PT_FEATURES_MAX];
} summary;

static void summarise(const pt_feature_table *psms, summary *s) {
    for (size_t i = 0; i < psms->width; i++) {
        s->least_positive[i] = s->min[i] = INFINITY;
        s->max[i] = -INFINITY;
        s->sum[i] = s->count[i] = 0;
    }
    for (size_t row = 0; row < psms->count; row++) {
        const float *values = pt_features_of_row(psms, row);
        for (size_t i = 0; i < psms->width; i++) {
            const float value = values[i];
            s->least_positive[i] = PT_MIN(value > 0 ? value : INFINITY, s->least_positive[i]);
            s->min[i] = PT_MIN(value, s->min[i]);
            s->max[i] = PT_MAX(value, s->max[i]);
            s->sum[i] += isnan(value) ? 0 : value;
            s->count[i] += isnan(value) ? 0 : 1;
        }
    }
}

/* The table's own score is no share, whatever its range. */
static void choose_forms(pt_feature_table *psms, const summary *columns) {
    for (size_t i = PT_FEATURE_TABLE; i < psms->width; i++) {
        const double floor = PT_MAX(columns->least_positive[i], LOG_FLOOR);
        const bool is_wide = columns->max[i] >= WIDE_SPAN * floor &&
                             (columns->min[i] > 0 || floor <= 1 / WIDE_SPAN / WIDE_SPAN);
        const bool is_share = i != psms->index->score && columns->max[i] <= 1;
        if (columns->min[i] >= 0 && (is_wide || is_share))
            psms->scales[i] = (pt_feature_scale){is_wide ? PT_AS_LOG : PT_AS_LOG_ODDS, floor};
    }
}

/* A row that was not in the sample may lie outside the range that chose the form. */
static void give_forms(const pt_feature_table *psms, float *values) {
    for (size_t i = PT_FEATURE_TABLE; i < psms->width; i++) {
        const pt_feature_scale *scale = &psms->scales[i];
        if (scale->form == PT_AS_IT_IS || isnan(values[i]))
            continue;
        const float share = PT_CLAMP(values[i], 0, 1);
        values[i] = scale->form == PT_AS_LOG_ODDS
                        ? pt_quick_log((share + SHARE_MARGIN) / (1 - share + SHARE_MARGIN))
                    : scale->form == PT_AS_LOG ? (float)log(PT_MAX(values[i], scale->floor))
                                               : NAN;
    }
}

static void centre(const pt_feature_table *psms, float *values) {
    for (size_t i = PT_FEATURE_TABLE; i < psms->width; i++)
        values[i] = isnan(values[i]) ? 0 : (float)(values[i] - psms->scales[i].mean);
}

static void find_scales(pt_feature_table *psms) {
    summary columns = {0};
    summarise(psms, &columns);
    choose_forms(psms, &columns);
    for (size_t row = 0; row < psms->count; row++)
        give_forms(psms, psms->features + row * psms->width);
    summarise(psms, &columns);
    for (size_t i = 0; i < psms->width; i++)
        psms->scales[i].mean = columns.sum[i] / PT_MAX(columns.count[i], 1);
    for (size_t row = 0; row < psms->count; row++)
        centre(psms, psms->features + row * psms->width);
}

bool pt_feature_row_read(const pt_feature_table *psms, const pt_row *row, pt_feature_row *match,
                         pt_elution *elution, float *features, pt_diag *diag) {
    if (!read_unscaled(psms, row, true, match, elution, features, diag))
        return false;
    give_forms(psms, features);
    centre(psms, features);
    return true;
}

typedef struct {
    pt_feature_table *psms;
    uint32_t *row_of;         /* By line; PT_NO_NAME outside the sample. */
    pt_fingerprint *peptides; /* By row. */
} reader;

static bool is_in_sample(const void *context, size_t line) {
    return ((const reader *)context)->row_of[line] != PT_NO_NAME;
}

static bool read_row(void *context, size_t worker, const pt_row *row, size_t line, pt_diag *diag) {
    (void)worker;
    const reader *r = context;
    const pt_feature_table *psms = r->psms;
    const size_t at = r->row_of[line];
    r->peptides[at] = pt_fingerprint_of(peptide_name(psms->index, row));
    const bool is_only_reading = psms->count == psms->index->rows;
    return read_unscaled(psms, row, is_only_reading, &psms->rows[at], &psms->elutions[at],
                         psms->features + at * psms->width, diag);
}

/* Number the chosen spectra and their rows, and make room for these. */
static bool lay_out(reader *r, const bool *chosen, pt_diag *diag) {
    pt_feature_table *psms = r->psms;
    const pt_psm_index *index = psms->index;
    for (size_t line = 0; line < index->lines; line++) {
        const uint32_t spectrum = index->spectrum_of[line];
        r->row_of[line] =
            spectrum != PT_NO_NAME && chosen[spectrum] ? (uint32_t)psms->count++ : PT_NO_NAME;
    }
    psms->rows = pt_alloc_aligned(psms->count, sizeof *psms->rows, diag);
    psms->elutions = pt_alloc_aligned(psms->count, sizeof *psms->elutions, diag);
    psms->features = pt_alloc_aligned(psms->count, psms->width * sizeof *psms->features, diag);
    r->peptides = pt_alloc(psms->count, sizeof *r->peptides, diag);
    uint32_t *numbers = pt_alloc(index->spectra, sizeof *numbers, diag);
    for (size_t spectrum = 0; numbers && spectrum < index->spectra; spectrum++)
        numbers[spectrum] = chosen[spectrum] ? (uint32_t)psms->spectra++ : PT_NO_NAME;
    for (size_t line = 0; numbers && psms->rows && line < index->lines; line++)
        if (is_in_sample(r, line))
            psms->rows[r->row_of[line]].spectrum = numbers[index->spectrum_of[line]];
    free(numbers);
    return pt_ok(diag);
}

static bool number_peptides(const reader *r, pt_diag *diag) {
    pt_fingerprints peptides = {0};
    for (size_t row = 0; row < r->psms->count && pt_ok(diag); row++)
        r->psms->rows[row].peptide = pt_fingerprints_add(&peptides, r->peptides[row], diag);
    r->psms->peptides = peptides.count;
    pt_fingerprints_free(&peptides);
    return pt_ok(diag);
}

bool pt_feature_table_read(pt_feature_table *psms, const pt_psm_index *index, const bool *chosen,
                           pt_passes *passes, pt_diag *diag) {
    static const pt_pass READ = {is_in_sample, read_row};
    *psms = (pt_feature_table){index, .width = index->width,
                               .network = pt_alloc_aligned(1, sizeof *psms->network, diag)};
    reader r = {psms, pt_alloc(index->lines, sizeof *r.row_of, diag)};
    if (psms->network && r.row_of && pt_retention_network_load(psms->network, NULL, diag) &&
        lay_out(&r, chosen, diag) && pt_passes_run(passes, &READ, &r, diag) &&
        number_peptides(&r, diag))
        find_scales(psms);
    free(r.row_of);
    free(r.peptides);
    return pt_ok(diag);
}

void pt_find_winners(const pt_feature_table *psms, const float *scores, size_t stride,
                     uint32_t *winners) {
    memset(winners, 0xff, psms->spectra * sizeof *winners);
    for (uint32_t row = 0; row < psms->count; row++) {
        uint32_t *winner = &winners[psms->rows[row].spectrum];
        if (*winner == UINT32_MAX || scores[row * stride] > scores[*winner * stride])
            *winner = row;
    }
}

void pt_feature_table_free(pt_feature_table *psms) {
    free(psms->rows);
    free(psms->elutions);
    free(psms->features);
    free(psms->network);
    *psms = (pt_feature_table){0};
}
