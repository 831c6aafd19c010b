#include "report/samples.h"

#include "report/json.h"
#include "rollup/matrix.h"

#include <math.h>

/* The quartiles come from so many values in all, and a heat map has at most so many rows. */
enum { SAMPLED_AMOUNTS_MAX = 5000000, CORRELATED_MAX = 200, CORRELATION_DECIMALS = 3 };

/* Whole numbers that go down to this are spectral counts, and no intensities. */
static const double LEAST_COUNT_MAX = 20;

static bool read_amount(pt_sample_summary *samples, const pt_row *row, size_t column, size_t sample,
                        float *kept, pt_diag *diag) {
    double amount;
    if (!pt_read_within(row, column, PT_ANY_VALUE, &amount, diag))
        return false;
    *kept = amount > 0 ? (float)amount : 0;
    if (*kept == 0)
        return true;
    samples->least = fmin(samples->least, amount);
    samples->has_fractions |= amount != floor(amount);
    return pt_reservoir_add(&samples->amounts[sample], amount, SAMPLED_AMOUNTS_MAX / samples->count,
                            diag);
}

/* A row for which there is no room is read into the place after the last. */
static bool read_row(pt_sample_summary *samples, const pt_row *row, const size_t *columns,
                     uint32_t group, pt_diag *diag) {
    pt_amount_block *block = &samples->first_rows;
    const size_t end = (block->rows + 1) * samples->count;
    if (!PT_RESERVE(block->amounts, samples->amount_capacity, end, diag) ||
        !PT_RESERVE(samples->groups, samples->group_capacity, block->rows + 1, diag))
        return false;
    float *amounts = block->amounts + end - samples->count;
    size_t values = 0;
    for (size_t i = 0; i < samples->count; i++) {
        if (!read_amount(samples, row, columns[i], i, &amounts[i], diag))
            return false;
        values += amounts[i] > 0;
    }
    samples->rows++;
    samples->rows_by_values[values]++;
    if (end <= PT_SHOWN_AMOUNTS_MAX)
        samples->groups[block->rows++] = group;
    return true;
}

bool pt_sample_summary_read(pt_sample_summary *samples, pt_table *table,
                            const pt_group_list *groups, pt_diag *diag) {
    const size_t width = table->header.count, proteins = pt_table_column(table, "proteins");
    if (samples->names)
        return pt_fail_at(diag, table->header.place, "a matrix has been given already");
    size_t *columns = pt_arena_alloc(&samples->arena, width, sizeof *columns, diag);
    samples->names = pt_arena_alloc(&samples->arena, width, sizeof *samples->names, diag);
    samples->amounts = pt_arena_alloc(&samples->arena, width, sizeof *samples->amounts, diag);
    samples->rows_by_values = pt_arena_alloc(&samples->arena, width, sizeof(size_t), diag);
    samples->least = INFINITY;
    for (size_t column = 0; pt_ok(diag) && column < width; column++)
        if (pt_matrix_is_sample(table->header.fields[column])) {
            columns[samples->count] = column;
            samples->names[samples->count++] =
                pt_str_copy(table->header.fields[column], &samples->arena, diag);
        }
    samples->first_rows.samples = samples->count;
    while (samples->count && pt_ok(diag) && pt_table_next(table, diag) == PT_RECORD)
        read_row(samples, &table->row, columns,
                 pt_listed_group_of(groups, table->row.fields[proteins]), diag);
    return pt_ok(diag);
}

static void put_distributions(pt_buf *json, const pt_sample_summary *samples, pt_diag *diag) {
    pt_json_open(json, "values", '[');
    for (size_t i = 0; i < samples->count; i++)
        pt_json_count(json, NULL, samples->amounts[i].seen);
    pt_json_close(json, ']');
    pt_json_open(json, "boxes", '[');
    for (size_t i = 0; i < samples->count; i++) {
        const pt_box box = pt_reservoir_box(&samples->amounts[i], diag);
        pt_json_numbers(json, NULL, box.values, PT_BOX_VALUES);
    }
    pt_json_close(json, ']');
    pt_json_counts(json, "completeness", samples->rows_by_values, samples->count + 1);
}

/* The lower triangle, of samples at even steps. */
static void put_correlations(pt_buf *json, const pt_log_amounts *logs) {
    const size_t count = PT_MIN(logs->samples, CORRELATED_MAX);
    pt_json_open(json, "correlated", '[');
    for (size_t i = 0; i < count; i++)
        pt_json_count(json, NULL, i * logs->samples / count);
    pt_json_close(json, ']');
    pt_json_open(json, "correlations", '[');
    for (size_t i = 0; i < count; i++) {
        pt_json_open(json, NULL, '[');
        for (size_t j = 0; j < i; j++)
            pt_json_rounded(
                json, NULL,
                pt_sample_correlation(logs, i * logs->samples / count, j * logs->samples / count),
                CORRELATION_DECIMALS);
        pt_json_close(json, ']');
    }
    pt_json_close(json, ']');
}

static void put_components(pt_buf *json, const pt_log_amounts *logs, pt_arena *arena,
                           pt_diag *diag) {
    pt_principal_components found;
    if (!pt_find_principal_components(logs, &found, arena, diag) || found.rows == 0)
        return;
    pt_json_open(json, "components", '{');
    pt_json_count(json, "rows", found.rows);
    pt_json_numbers(json, "shares", found.shares, PT_COMPONENTS);
    pt_json_numbers(json, "first", found.scores[0], logs->samples);
    pt_json_numbers(json, "second", found.scores[1], logs->samples);
    pt_json_close(json, '}');
}

static void put_protein_amounts(pt_buf *html, const pt_sample_summary *samples) {
    pt_json_begin(html, "protein-amounts");
    pt_json_open(html, "rows", '[');
    for (size_t row = 0; row < samples->first_rows.rows; row++)
        if (samples->groups[row] != PT_NO_GROUP) {
            pt_json_open(html, NULL, '[');
            pt_json_count(html, NULL, samples->groups[row]);
            pt_json_amounts(html, samples->first_rows.amounts + row * samples->count,
                            samples->count);
            pt_json_close(html, ']');
        }
    pt_json_close(html, ']');
    pt_json_end(html);
}

bool pt_put_sample_data(pt_buf *html, const pt_sample_summary *samples, pt_diag *diag) {
    if (samples->rows == 0)
        return true;
    pt_arena arena = {0};
    pt_log_amounts logs;
    pt_json_begin(html, "samples");
    pt_json_texts(html, "names", samples->names, samples->count);
    pt_json_count(html, "counts", !samples->has_fractions && samples->least <= LEAST_COUNT_MAX);
    pt_json_count(html, "rows", samples->rows);
    pt_json_count(html, "kept", samples->first_rows.rows);
    put_distributions(html, samples, diag);
    if (pt_log_amounts_of(&samples->first_rows, &logs, &arena, diag)) {
        put_correlations(html, &logs);
        put_components(html, &logs, &arena, diag);
    }
    pt_json_end(html);
    put_protein_amounts(html, samples);
    pt_arena_free(&arena);
    return pt_ok(diag);
}

void pt_sample_summary_free(pt_sample_summary *samples) {
    for (size_t i = 0; i < samples->count; i++)
        free(samples->amounts[i].values);
    free(samples->first_rows.amounts);
    free(samples->groups);
    pt_arena_free(&samples->arena);
}
