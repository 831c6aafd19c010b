#include "rollup/rollup.h"

#include "base/threads.h"
#include "rollup/loadings.h"
#include "rollup/profile.h"
#include "rollup/samples.h"

#include <math.h>

/* Even a spectrum whose precursor was not seen says a little. */
static const float PURITY_MIN = 0.1F;

typedef struct {
    pt_matrix *matrix;
    pt_sparse table;      /* A row for each series, in the order of the groups. */
    size_t *group_starts; /* Into the rows. */
    float *trust;         /* By row. */
    bool has_plexes;      /* No series reaches from one plex into another. */
    uint32_t *columns;    /* By sample: where its values are. */
    uint32_t *sets;       /* Like the matrix's values: the first sample that each is linked to. */
    pt_noise noise;
    pt_two_way *fits; /* By worker. */
    pt_arena arena;
} rollup;

/* Give each series its row, or PT_NO_NAME. The charges and spectra of a peptide share some of their
 * error, so n of them count as the root of n. */
static bool place_series(rollup *work, const pt_measurements *all, const uint32_t *groups,
                         uint32_t *rows, pt_diag *diag) {
    const size_t group_count = work->matrix->row_count;
    const bool by_spectrum = pt_has_reporters(all);
    size_t *next = pt_arena_alloc(&work->arena, group_count + 2, sizeof *next, diag);
    uint32_t *siblings = pt_arena_alloc(&work->arena, all->peptides.count, sizeof *siblings, diag);
    work->trust = pt_arena_alloc(&work->arena, all->series_count, sizeof *work->trust, diag);
    if (!pt_ok(diag))
        return false;
    for (size_t i = 0; i < all->series_count; i++) {
        const pt_value_series *series = &all->series[i];
        if (groups[series->peptide] != PT_NO_NAME && (by_spectrum || series->first_of_ion == i)) {
            next[groups[series->peptide] + 2]++;
            siblings[series->peptide]++;
        }
    }
    for (size_t group = 0; group < group_count; group++)
        next[group + 2] += next[group + 1];
    for (size_t i = 0; i < all->series_count; i++) {
        const pt_value_series *series = &all->series[i];
        const float purity = fmaxf(series->purity, PURITY_MIN);
        if (groups[series->peptide] == PT_NO_NAME) {
            rows[i] = PT_NO_NAME;
        } else if (by_spectrum || series->first_of_ion == i) {
            rows[i] = (uint32_t)next[groups[series->peptide] + 1]++;
            work->trust[rows[i]] = purity * purity / sqrtf((float)siblings[series->peptide]);
        } else {
            rows[i] = rows[series->first_of_ion];
        }
    }
    work->group_starts = next;
    work->has_plexes = by_spectrum;
    for (size_t i = 0; i < all->assay_count; i++)
        work->has_plexes |= all->assays[i].plex.size > 0;
    return true;
}

static bool fill_table(rollup *work, pt_measurements *all, const uint32_t *rows, pt_diag *diag) {
    pt_sparse *table = &work->table;
    const size_t row_count = work->group_starts[work->matrix->row_count];
    if (!pt_sparse_create(table, row_count + 1, all->value_count, all->assay_count, diag))
        return false;
    table->row_count = row_count;
    for (size_t i = 0; i < all->value_count; i++)
        if (rows[all->values[i].series] != PT_NO_NAME)
            table->starts[rows[all->values[i].series] + 2]++;
    for (size_t row = 0; row < row_count; row++)
        table->starts[row + 2] += table->starts[row + 1];
    for (size_t i = 0; i < all->value_count; i++)
        if (rows[all->values[i].series] != PT_NO_NAME)
            table->cells[table->starts[rows[all->values[i].series] + 1]++] = all->values[i].cell;
    free(all->values);
    all->values = NULL;
    all->value_count = all->value_capacity = 0;
    return true;
}

static pt_sparse rows_of_group(const rollup *work, size_t group) {
    return pt_sparse_rows(&work->table, work->group_starts[group], work->group_starts[group + 1]);
}

/* No match is a count of 0, unless the sample has none at all. */
static bool add_counts(const rollup *work, pt_diag *diag) {
    const pt_matrix *matrix = work->matrix;
    bool *has_any = pt_alloc(matrix->samples.count, sizeof *has_any, diag);
    if (!has_any)
        return false;
    for (size_t at = 0; at < pt_sparse_size(&work->table); at++)
        has_any[work->table.cells[at].column] = true;
    for (size_t group = 0; group < matrix->row_count; group++) {
        const pt_sparse table = rows_of_group(work, group);
        double *counts = pt_matrix_values(matrix, group);
        for (size_t sample = 0; sample < matrix->samples.count; sample++)
            counts[sample] = has_any[sample] ? 0 : NAN;
        for (size_t at = table.starts[0]; at < table.starts[table.row_count]; at++)
            counts[table.cells[at].column] += table.cells[at].value;
        matrix->rows[group].linked_sets = table.row_count > 0;
    }
    free(has_any);
    return true;
}

static uint32_t *sets_of(const rollup *work, size_t group) {
    return work->sets + group * work->matrix->samples.count;
}

static bool fit_group(void *context, size_t group, size_t worker, pt_diag *diag) {
    const rollup *work = context;
    double *amounts = pt_matrix_values(work->matrix, group);
    uint32_t *sets = sets_of(work, group);
    if (!pt_fit_profile(&work->fits[worker], rows_of_group(work, group),
                        work->trust + work->group_starts[group], &work->noise, amounts, sets, diag))
        return false;
    for (size_t sample = 0; sample < work->table.column_count; sample++)
        work->matrix->rows[group].linked_sets += !isnan(amounts[sample]) && sets[sample] == sample;
    return true;
}

static bool fit_groups(rollup *work, size_t threads, pt_diag *diag) {
    const size_t groups = work->matrix->row_count;
    for (size_t at = 0; at < pt_sparse_size(&work->table); at++)
        work->table.cells[at].value = log2f(work->table.cells[at].value);
    work->fits = pt_arena_alloc(&work->arena, threads, sizeof *work->fits, diag);
    work->sets =
        pt_arena_alloc(&work->arena, groups * work->table.column_count, sizeof(uint32_t), diag);
    if (pt_ok(diag) && pt_noise_learn(&work->table, work->group_starts, groups, &work->noise, diag))
        pt_parallel(threads, groups, fit_group, work, diag);
    for (size_t i = 0; work->fits && i < threads; i++)
        pt_two_way_free(&work->fits[i]);
    return pt_ok(diag);
}

/* Add a row to `table` for each of the group's linked sets. `ends` has room for the samples. */
static void add_sets(const rollup *work, size_t group, size_t *ends, pt_sparse *table) {
    const double *amounts = pt_matrix_values(work->matrix, group);
    const uint32_t *sets = sets_of(work, group);
    memset(ends, 0, table->column_count * sizeof *ends);
    for (size_t sample = 0; sample < table->column_count; sample++)
        ends[sets[sample]] += isnan(amounts[sample]) ? 0U : 1U;
    for (size_t sample = 0; sample < table->column_count; sample++) {
        if (isnan(amounts[sample]))
            continue;
        if (sets[sample] == sample) {
            const size_t start = table->starts[table->row_count];
            table->starts[++table->row_count] = start + ends[sample];
            ends[sample] = start;
        }
        table->cells[ends[sets[sample]]++] =
            (pt_cell){sample & INT32_MAX, false, (float)amounts[sample]};
    }
}

static void take_off(const pt_matrix *matrix, const pt_loading *loadings, pt_diag *diag) {
    for (size_t sample = 0; sample < matrix->samples.count; sample++) {
        bool has_values = false;
        for (size_t group = 0; !loadings[sample].is_known && group < matrix->row_count; group++)
            has_values |= !isnan(pt_matrix_values(matrix, group)[sample]);
        if (has_values && matrix->samples.count > 1)
            pt_warn(diag,
                    "the sample '%.*s' has fewer than %d groups in common with the others, and is "
                    "not normalised",
                    PT_QUOTE(matrix->samples.names[sample]), PT_LOADING_ROWS_MIN);
    }
    for (size_t group = 0; group < matrix->row_count; group++)
        for (size_t sample = 0; sample < matrix->samples.count; sample++)
            pt_matrix_values(matrix, group)[sample] -= loadings[sample].log2;
}

static bool normalise(const rollup *work, pt_diag *diag) {
    const pt_matrix *matrix = work->matrix;
    const size_t samples = matrix->samples.count;
    size_t values = 0, rows = 0;
    for (size_t i = 0; i < matrix->row_count * samples; i++)
        values += isnan(matrix->values[i]) ? 0U : 1U;
    const size_t stride = pt_loading_stride(values, samples);
    for (size_t group = 0; group < matrix->row_count; group += stride)
        rows += matrix->rows[group].linked_sets;
    pt_sparse table;
    size_t *ends = pt_alloc(samples, sizeof *ends, diag);
    pt_loading *loadings = pt_alloc(samples, sizeof *loadings, diag);
    if (pt_sparse_create(&table, rows, PT_MIN(values, rows * samples), samples, diag) && ends &&
        loadings) {
        for (size_t group = 0; group < matrix->row_count; group += stride)
            add_sets(work, group, ends, &table);
        if (pt_find_loadings(&table, loadings, diag))
            take_off(matrix, loadings, diag);
    }
    pt_sparse_free(&table);
    free(ends);
    free(loadings);
    return pt_ok(diag);
}

typedef struct {
    double sum, count;
} mean;

/* A reporter's height depends on when its spectrum was taken, and so says nothing between plexes.
 * Those that no reference links are given the same mean. */
static bool centre_plexes(const rollup *work, pt_diag *diag) {
    const size_t samples = work->matrix->samples.count;
    mean *means = pt_alloc(samples, sizeof *means, diag);
    size_t unlinked = 0;
    for (size_t group = 0; means && group < work->matrix->row_count; group++) {
        if (work->matrix->rows[group].linked_sets < 2)
            continue;
        double *amounts = pt_matrix_values(work->matrix, group);
        const uint32_t *sets = sets_of(work, group);
        mean all = {0};
        memset(means, 0, samples * sizeof *means);
        for (size_t i = 0; i < samples; i++)
            if (!isnan(amounts[i])) {
                means[sets[i]] = (mean){means[sets[i]].sum + amounts[i], means[sets[i]].count + 1};
                all = (mean){all.sum + amounts[i], all.count + 1};
            }
        for (size_t i = 0; i < samples; i++)
            if (!isnan(amounts[i]))
                amounts[i] += all.sum / all.count - means[sets[i]].sum / means[sets[i]].count;
        unlinked++;
    }
    if (unlinked)
        pt_warn(diag,
                "no common sample links the plexes of %zu group%s, so each plex is given the same "
                "mean there; --design names reference channels",
                PT_PLURAL(unlinked));
    free(means);
    return pt_ok(diag);
}

/* A sample's values are in its own column or an earlier one. */
static void finish_values(const rollup *work, bool are_logarithms) {
    for (size_t group = 0; group < work->matrix->row_count; group++) {
        double *values = pt_matrix_values(work->matrix, group);
        for (size_t sample = work->matrix->samples.count; sample--;) {
            const double value = values[work->columns[sample]];
            values[sample] = are_logarithms ? exp2(value) : value;
        }
    }
}

static bool estimate(rollup *work, pt_rollup_settings settings, pt_diag *diag) {
    return fit_groups(work, settings.threads, diag) &&
           (settings.keeps_loadings || normalise(work, diag)) &&
           (!work->has_plexes || centre_plexes(work, diag));
}

bool pt_roll_up(pt_measurements *measurements, const pt_assignment *assignment,
                pt_rollup_settings settings, pt_matrix *matrix, pt_diag *diag) {
    const pt_assay_rule rule = settings.adds_counts      ? PT_ADD_COUNTS
                               : settings.keeps_loadings ? PT_JOIN_AS_MEASURED
                                                         : PT_JOIN_NORMALISED;
    const size_t samples = matrix->samples.count;
    rollup work = {matrix};
    uint32_t *rows = pt_arena_alloc(&work.arena, measurements->series_count, sizeof *rows, diag);
    work.columns = pt_arena_alloc(&work.arena, samples, sizeof *work.columns, diag);
    if (pt_ok(diag) && place_series(&work, measurements, assignment->groups, rows, diag) &&
        fill_table(&work, measurements, rows, diag) &&
        pt_join_assays(&work.table, measurements, &matrix->samples, rule, work.columns, diag) &&
        PT_RESERVE(matrix->values, matrix->value_capacity, matrix->row_count * samples + 1, diag) &&
        (settings.adds_counts ? add_counts(&work, diag) : estimate(&work, settings, diag)))
        finish_values(&work, !settings.adds_counts);
    pt_sparse_free(&work.table);
    pt_arena_free(&work.arena);
    return pt_ok(diag);
}
