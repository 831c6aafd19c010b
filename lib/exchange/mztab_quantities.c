#include "exchange/mztab_quantities.h"

#include "formats/file_names.h"
#include "table/text.h"

#include <math.h>

#define UNIT "-quantification_unit\t[PRIDE, PRIDE:0000393, Relative quantification unit, ]\n"

/* A term's name ends in its channel. */
static const pt_term REAGENTS[] = {
    {"MS:1002616", "TMT reagent 126"},   {"MS:1002617", "TMT reagent 127"},
    {"MS:1002618", "TMT reagent 128"},   {"MS:1002619", "TMT reagent 129"},
    {"MS:1002620", "TMT reagent 130"},   {"MS:1002621", "TMT reagent 131"},
    {"MS:1002763", "TMT reagent 127N"},  {"MS:1002764", "TMT reagent 127C"},
    {"MS:1002765", "TMT reagent 128N"},  {"MS:1002766", "TMT reagent 128C"},
    {"MS:1002767", "TMT reagent 129N"},  {"MS:1002768", "TMT reagent 129C"},
    {"MS:1002769", "TMT reagent 130N"},  {"MS:1002770", "TMT reagent 130C"},
    {"MS:1002623", "iTRAQ reagent 113"}, {"MS:1002624", "iTRAQ reagent 114"},
    {"MS:1002625", "iTRAQ reagent 115"}, {"MS:1002626", "iTRAQ reagent 116"},
    {"MS:1002627", "iTRAQ reagent 117"}, {"MS:1002628", "iTRAQ reagent 118"},
    {"MS:1002629", "iTRAQ reagent 119"}, {"MS:1002630", "iTRAQ reagent 121"}};

/* Of the values of one study variable. */
struct pt_mztab_moments {
    double count, mean, squares;
};

static bool has_values(const pt_matrix *matrix, size_t column) {
    for (size_t row = 0; row < matrix->row_count; row++)
        if (!isnan(pt_matrix_values(matrix, row)[column]))
            return true;
    return false;
}

static bool is_run(pt_exporter *exporter, pt_str field) {
    return pt_names_find(&exporter->results.runs, pt_decoded(field, &exporter->text)) != PT_NO_NAME;
}

/* Without a design, a column of the matrix is named RUN or RUN:CHANNEL. A blank run has no PSMs to
 * be known by, and needs none. */
static bool add_assay_of_column(const pt_matrix *matrix, size_t column, pt_exporter *exporter,
                                pt_diag *diag) {
    const pt_str name = matrix->samples.names[column];
    pt_quantity assay = {.sample = name, .run = name};
    const size_t after_colon = is_run(exporter, name) ? 0 : pt_str_past_last(name, ':');
    if (after_colon) {
        assay.run.size = after_colon - 1;
        assay.channel = pt_str_after(name, after_colon);
    }
    const bool is_blank = !has_values(matrix, column),
               has_design = exporter->quantities.design.count;
    if (is_blank && has_design)
        return true;
    if (is_blank || (!has_design && is_run(exporter, assay.run)))
        return pt_ion_values_assay(&exporter->quantities, &assay, diag) != PT_NO_NAME;
    return pt_fail(diag, "%s: the sample '%.*s' belongs to no run; give the --design of prot-quant",
                   exporter->settings->matrix_path, PT_QUOTE(name));
}

static bool read_matrix(pt_mztab_quantities *quantities, pt_exporter *exporter, pt_diag *diag) {
    const char *path = exporter->settings->matrix_path;
    const pt_matrix *matrix = &quantities->matrix;
    const pt_ion_values *all = &exporter->quantities;
    if (!pt_matrix_read(path, &quantities->matrix, diag))
        return false;
    if (matrix->samples.count == 0)
        return pt_fail(diag, "%s: the matrix has no samples", path);
    for (size_t row = 0; row < matrix->row_count; row++)
        if (pt_names_add(&quantities->groups, matrix->rows[row].proteins, diag) != row)
            return pt_fail(diag, "%s: the group '%.*s' has two rows", path,
                           PT_QUOTE(matrix->rows[row].proteins));
    for (size_t column = 0; column < matrix->samples.count && pt_ok(diag); column++) {
        size_t assay = 0;
        while (assay < all->assay_count &&
               !pt_str_equal(all->assays[assay].sample, matrix->samples.names[column]))
            assay++;
        if (assay == all->assay_count)
            add_assay_of_column(matrix, column, exporter, diag);
    }
    return pt_ok(diag);
}

/* A design may name a run by its file. */
static uint32_t run_of(pt_exporter *exporter, const pt_assay *assay, pt_diag *diag) {
    const pt_str file = pt_without_folders(assay->run), stem = pt_without_extensions(file);
    const pt_str run = stem.size < file.size && !is_run(exporter, assay->run) ? stem : assay->run;
    return pt_results_add_run(&exporter->results, pt_decoded(run, &exporter->text), diag);
}

/* Only an assay's own run can stand for it, so a sample of several runs is no assay. */
static bool samples_are_assays(const pt_mztab_quantities *quantities) {
    return quantities->samples.names.count == quantities->samples.assay_count;
}

/* A sample that is no assay must be a study variable to have a column. */
static bool plan(pt_mztab_quantities *quantities, pt_exporter *exporter, pt_diag *diag) {
    const pt_ion_values *all = &exporter->quantities;
    const size_t count = all->assay_count;
    pt_samples *samples = &quantities->samples;
    if (count == 0)
        return pt_fail(diag, "%s: the table has no rows", exporter->settings->quantities_path);
    quantities->run_of_assay = pt_arena_alloc(&samples->arena, count, sizeof(uint32_t), diag);
    quantities->variable_of_sample = pt_arena_alloc(&samples->arena, count, sizeof(uint32_t), diag);
    quantities->by_assay = pt_arena_alloc(&samples->arena, count, sizeof(double), diag);
    quantities->by_sample = pt_arena_alloc(&samples->arena, count, sizeof(double), diag);
    quantities->moments = pt_arena_alloc(&samples->arena, count, sizeof *quantities->moments, diag);
    if (!pt_samples_find(samples, all->assays, count, diag))
        return false;
    for (size_t i = 0; i < count; i++)
        quantities->run_of_assay[i] = run_of(exporter, &all->assays[i], diag);
    for (size_t i = 0; i < samples->names.count; i++) {
        const pt_assay *assay = samples->first_assays[i];
        quantities->variable_of_sample[i] = pt_names_add(
            &quantities->variables,
            samples_are_assays(quantities) ? pt_condition_of(assay) : assay->sample, diag);
    }
    return pt_ok(diag);
}

bool pt_mztab_quantities_read(pt_mztab_quantities *quantities, pt_exporter *exporter,
                              pt_diag *diag) {
    const pt_export_settings *settings = exporter->settings;
    if (!settings->matrix_path && !settings->quantities_path)
        return true;
    if (pt_ion_values_design(&exporter->quantities, settings->design_path, diag) &&
        settings->quantities_path) {
        pt_table *table =
            pt_table_open((pt_paths){&settings->quantities_path, 1}, PT_QUANTITY_TABLE, diag);
        if (table)
            pt_ion_values_read(&exporter->quantities, table, settings->q_max, false, diag);
        pt_table_close(table);
    }
    return pt_ok(diag) && (!settings->matrix_path || read_matrix(quantities, exporter, diag)) &&
           plan(quantities, exporter, diag);
}

/* iTRAQ's reporters are 113 to 121, and TMT's begin at 126. */
static bool is_itraq(pt_str channel) {
    return pt_is_reporter(channel) && pt_str_compare(channel, PT_STR("126")) < 0;
}

/* A matrix without channels may hold spectral counts as well as areas. */
static void put_method(const pt_exporter *exporter) {
    const pt_str channel = exporter->quantities.assays[0].channel;
    const char *method = is_itraq(channel)         ? "MS:1001837, iTRAQ quantitation analysis"
                         : pt_is_reporter(channel) ? "MS:1002010, TMT quantitation analysis"
                         : channel.size            ? "MS:1002018, MS1 label-based analysis"
                                        : "MS:1001834, LC-MS label-free quantitation analysis";
    if (channel.size || exporter->settings->quantities_path)
        pt_put_format(exporter->buf, "MTD\tquantification_method\t[MS, %s, ]\n", method);
}

/* The name of an isotopic channel does not tell SILAC from dimethyl. */
static void put_reagent(pt_buf *buf, pt_str channel) {
    if (channel.size == 0) {
        pt_put(buf, "[MS, MS:1002038, label free sample, ]");
        return;
    }
    for (size_t i = 0; i < PT_COUNT(REAGENTS); i++)
        if (pt_str_is(channel, strrchr(REAGENTS[i].name, ' ') + 1)) {
            pt_put_format(buf, "[MS, %s, %s, ]", REAGENTS[i].accession, REAGENTS[i].name);
            return;
        }
    pt_put(buf, pt_is_reporter(channel) && !is_itraq(channel) ? "[MS, MS:1002615, TMT reagent, "
                                                              : "[, , label, ");
    pt_put_uri(buf, channel, "+-_.");
    pt_put_char(buf, ']');
}

static void put_description(pt_buf *buf, const char *thing, size_t number, pt_str field) {
    pt_buf text = {0};
    pt_put_format(buf, "MTD\t%s[%zu]-description\t", thing, number + 1);
    pt_put_text(buf, pt_decoded(field, &text));
    pt_put_char(buf, '\n');
    buf->failed |= text.failed;
    pt_buf_free(&text);
}

static void put_variable(const pt_mztab_quantities *quantities, size_t variable, pt_buf *buf) {
    const pt_samples *samples = &quantities->samples;
    pt_put_format(buf, "MTD\tstudy_variable[%zu]-assay_refs", variable + 1);
    char separator = '\t';
    for (size_t assay = 0; assay < samples->assay_count; assay++)
        if (quantities->variable_of_sample[samples->of_assay[assay]] == variable) {
            pt_put_format(buf, "%cassay[%zu]", separator, assay + 1);
            separator = ',';
        }
    pt_put_char(buf, '\n');
    put_description(buf, "study_variable", variable, quantities->variables.names[variable]);
}

void pt_put_mztab_assays(const pt_mztab_quantities *quantities, const pt_exporter *exporter) {
    pt_buf *buf = exporter->buf;
    const pt_export_settings *settings = exporter->settings;
    const pt_samples *samples = &quantities->samples;
    if (samples->assay_count == 0)
        return;
    put_method(exporter);
    pt_put(buf, settings->matrix_path || settings->proteins_path ? "MTD\tprotein" UNIT : "");
    pt_put(buf, settings->quantities_path ? "MTD\tpeptide" UNIT : "");
    for (size_t i = 0; i < samples->names.count; i++)
        put_description(buf, "sample", i, samples->names.names[i]);
    for (size_t i = 0; i < samples->assay_count; i++) {
        pt_put_format(buf, "MTD\tassay[%zu]-quantification_reagent\t", i + 1);
        put_reagent(buf, exporter->quantities.assays[i].channel);
        pt_put_format(buf, "\nMTD\tassay[%zu]-sample_ref\tsample[%u]\n", i + 1,
                      samples->of_assay[i] + 1);
        pt_put_format(buf, "MTD\tassay[%zu]-ms_run_ref\tms_run[%u]\n", i + 1,
                      quantities->run_of_assay[i] + 1);
    }
    for (size_t i = 0; i < quantities->variables.count; i++)
        put_variable(quantities, i, buf);
}

static void put_names(const pt_mztab_quantities *quantities, const char *thing, bool by_assay,
                      pt_buf *buf) {
    static const char *const MEASURES[] = {"", "_stdev", "_std_error"};
    for (size_t i = 0; by_assay && i < quantities->samples.assay_count; i++)
        pt_put_format(buf, "\t%s_abundance_assay[%zu]", thing, i + 1);
    for (size_t i = 0; i < quantities->variables.count; i++)
        for (size_t measure = 0; measure < PT_COUNT(MEASURES); measure++)
            pt_put_format(buf, "\t%s_abundance%s_study_variable[%zu]", thing, MEASURES[measure],
                          i + 1);
}

/* The mean of each variable's samples, their standard deviation, and the mean's error. */
static void put_variables(const pt_mztab_quantities *quantities, pt_buf *buf) {
    struct pt_mztab_moments *moments = quantities->moments;
    for (size_t i = 0; i < quantities->variables.count; i++)
        moments[i] = (struct pt_mztab_moments){0};
    for (size_t sample = 0; sample < quantities->samples.names.count; sample++) {
        struct pt_mztab_moments *sums = &moments[quantities->variable_of_sample[sample]];
        const double value = quantities->by_sample[sample], step = value - sums->mean;
        if (isnan(value))
            continue;
        sums->mean += step / ++sums->count;
        sums->squares += step * (value - sums->mean);
    }
    for (size_t i = 0; i < quantities->variables.count; i++) {
        const double count = moments[i].count;
        const double deviation = count > 1 ? sqrt(moments[i].squares / (count - 1)) : NAN;
        pt_put_mztab_number(buf, count > 0 ? moments[i].mean : NAN);
        pt_put_mztab_number(buf, deviation);
        pt_put_mztab_number(buf, count > 1 ? deviation / sqrt(count) : NAN);
    }
}

void pt_put_protein_abundance_names(const pt_mztab_quantities *quantities, pt_buf *buf) {
    put_names(quantities, "protein", samples_are_assays(quantities), buf);
}

void pt_put_protein_abundances(const pt_mztab_quantities *quantities, uint32_t row, pt_buf *buf) {
    const pt_matrix *matrix = &quantities->matrix;
    for (size_t sample = 0; sample < quantities->samples.names.count; sample++) {
        const uint32_t column =
            pt_names_find(&matrix->samples, quantities->samples.names.names[sample]);
        quantities->by_sample[sample] =
            row == PT_NO_NAME || column == PT_NO_NAME ? NAN : pt_matrix_values(matrix, row)[column];
        if (samples_are_assays(quantities))
            pt_put_mztab_number(buf, quantities->by_sample[sample]);
    }
    put_variables(quantities, buf);
}

void pt_put_peptide_abundance_names(const pt_mztab_quantities *quantities, pt_buf *buf) {
    put_names(quantities, "peptide", true, buf);
}

void pt_put_peptide_abundances(const pt_mztab_quantities *quantities, const pt_ion_values *all,
                               const pt_quantified_ion *ion, pt_buf *buf) {
    pt_ion_sums(all, ion, quantities->by_assay);
    pt_samples_join(&quantities->samples, quantities->by_assay, quantities->by_sample);
    for (size_t i = 0; i < all->assay_count; i++)
        pt_put_mztab_number(buf, quantities->by_assay[i] > 0 ? quantities->by_assay[i] : NAN);
    for (size_t i = 0; i < quantities->samples.names.count; i++)
        if (quantities->by_sample[i] == 0)
            quantities->by_sample[i] = NAN;
    put_variables(quantities, buf);
}

void pt_mztab_quantities_free(pt_mztab_quantities *quantities) {
    pt_matrix_free(&quantities->matrix);
    pt_names_free(&quantities->groups);
    pt_names_free(&quantities->variables);
    pt_samples_free(&quantities->samples);
}
