#include "exchange/psm_pool.h"

#include "base/number.h"
#include "base/sort.h"
#include "table/table.h"
#include "table/text.h"

enum { MASS_DECIMALS = 6, TIME_DECIMALS = 3, SCORE_DIGITS = 9 };

/* A column that is not `always` there is written only if some PSM has a value for it. */
static const struct {
    const char *name;
    bool always;
} OURS[PT_POOL_OURS] = {
    {"spectrum", true}, {"run", true},      {"scan", true},   {"native_id"},  {"title"},
    {"precursor_mz"},   {"rt_seconds"},     {"charge", true}, {"rank", true}, {"peptide", true},
    {"label", true},    {"proteins", true}, {"score", true},  {"mass", true}, {"measured_mass"},
    {"before"},         {"after"}};

static size_t add_column(pt_psm_pool *pool, pt_str name, pt_diag *diag) {
    if (pool->column_count == PT_COLUMNS_MAX) {
        pt_fail(diag, "more columns than the limit of %d", PT_COLUMNS_MAX);
        return PT_NO_COLUMN;
    }
    name = pt_str_copy(name, &pool->arena, diag);
    if (!name.data ||
        !PT_RESERVE(pool->columns, pool->column_capacity, pool->column_count + 1, diag))
        return PT_NO_COLUMN;
    pool->columns[pool->column_count] = (pt_pool_column){.name = name};
    return pool->column_count++;
}

bool pt_psm_pool_start(pt_psm_pool *pool, pt_diag *diag) {
    for (size_t i = 0; i < PT_POOL_OURS; i++) {
        if (add_column(pool, pt_str_of(OURS[i].name), diag) == PT_NO_COLUMN)
            return false;
        pool->columns[i].used = OURS[i].always;
    }
    return true;
}

void pt_psm_pool_free(pt_psm_pool *pool) {
    for (size_t i = 0; i < pool->column_count; i++)
        pt_buf_free(&pool->columns[i].cell);
    free(pool->columns);
    free(pool->rows);
    pt_names_free(&pool->spectra);
    pt_buf_free(&pool->scratch);
    pt_arena_free(&pool->arena);
}

size_t pt_psm_pool_find(const pt_psm_pool *pool, pt_str name) {
    for (size_t column = 0; column < pool->column_count; column++)
        if (pt_str_alike(pool->columns[column].name, name))
            return column;
    return PT_NO_COLUMN;
}

size_t pt_psm_pool_column_for(pt_psm_pool *pool, const char *tool, pt_str name, pt_diag *diag) {
    pt_buf *ours = &pool->scratch;
    ours->size = 0;
    if (pt_psm_pool_find(pool, name) < PT_POOL_OURS)
        pt_put_format(ours, "%s_", tool);
    pt_put_text(ours, name);
    if (!pt_buf_check(ours, diag))
        return PT_NO_COLUMN;
    const size_t column = pt_psm_pool_find(pool, pt_buf_str(ours));
    return column != PT_NO_COLUMN ? column : add_column(pool, pt_buf_str(ours), diag);
}

static bool is_not_finite(pt_str text) {
    if (pt_str_starts(text, "-") || pt_str_starts(text, "+"))
        text = pt_str_after(text, 1);
    return pt_str_is(text, "nan") || pt_str_is(text, "inf") || pt_str_is(text, "infinity");
}

void pt_psm_pool_set(pt_psm_pool *pool, size_t column, pt_str text, pt_place place, pt_diag *diag) {
    pt_buf *cell = &pool->columns[column].cell;
    double number;
    cell->size = 0;
    if (pt_scan_number(text, &number) == text.size)
        pt_put_str(cell, text);
    else if (pt_parse_number(text, &number))
        pt_put_significant(cell, number, SCORE_DIGITS);
    else if (is_not_finite(text))
        pt_warn_at(diag, place, "%s is '%.*s', and is left empty", pool->columns[column].name.data,
                   PT_QUOTE(text));
    else
        pt_put_text(cell, text);
}

static void put_flank(pt_buf *cell, char flank) {
    if (flank)
        pt_put_char(cell, flank);
}

static void fill_our_cells(pt_pool_column *columns, const pt_foreign_psm *psm) {
    pt_put_text(&columns[PT_POOL_RUN].cell, pt_buf_str(&psm->run));
    pt_put_text(&columns[PT_POOL_NATIVE_ID].cell, pt_buf_str(&psm->native_id));
    pt_put_text(&columns[PT_POOL_TITLE].cell, pt_buf_str(&psm->title));
    if (psm->has_scan)
        pt_put_integer(&columns[PT_POOL_SCAN].cell, psm->scan);
    if (psm->has_rt)
        pt_put_rounded(&columns[PT_POOL_RT_SECONDS].cell, psm->rt_seconds, TIME_DECIMALS);
    if (psm->charge)
        pt_put_integer(&columns[PT_POOL_CHARGE].cell, psm->charge);
    if (psm->measured_mass > 0)
        pt_put_rounded(&columns[PT_POOL_MEASURED_MASS].cell, psm->measured_mass, MASS_DECIMALS);
    if (psm->measured_mass > 0 && psm->charge)
        pt_put_rounded(&columns[PT_POOL_PRECURSOR_MZ].cell,
                       pt_mz_of(psm->measured_mass, (int)psm->charge), MASS_DECIMALS);
    if (psm->peptide.length) {
        pt_put_peptide(&columns[PT_POOL_PEPTIDE].cell, &psm->peptide);
        pt_put_rounded(&columns[PT_POOL_MASS].cell, pt_peptide_mass(&psm->peptide), MASS_DECIMALS);
    } else {
        pt_put_text(&columns[PT_POOL_PEPTIDE].cell, pt_buf_str(&psm->peptide_name));
    }
    put_flank(&columns[PT_POOL_BEFORE].cell, psm->before);
    put_flank(&columns[PT_POOL_AFTER].cell, psm->after);
}

/* Returns the component. A `mass_shift` is ours only beside a `shift_site`, even an empty one. */
static uint32_t fill_class_cells(pt_psm_pool *pool, const pt_foreign_psm *psm, pt_diag *diag) {
    int64_t component = 1;
    for (pt_str rest = pt_buf_str(&psm->classes), value, name;
         pt_str_split(&rest, '\t', &value) && pt_str_split(&value, '=', &name);) {
        const size_t column = pt_psm_pool_column_for(pool, "", name, diag);
        const size_t site = pt_str_is(name, "mass_shift")
                                ? pt_psm_pool_column_for(pool, "", PT_STR("shift_site"), diag)
                                : column;
        if (column == PT_NO_COLUMN || site == PT_NO_COLUMN)
            break;
        pt_psm_pool_set(pool, column, value, psm->place, diag);
        pool->columns[site].used = true;
        if (pt_str_is(name, "component") && !pt_parse_integer(value, &component))
            component = 1;
    }
    return (uint32_t)component;
}

/* Join the cells into a line that lives as long as the pool, and empty them. */
static pt_str take_line(pt_psm_pool *pool, pt_diag *diag) {
    pt_buf *line = &pool->scratch;
    line->size = 0;
    for (size_t i = 0; i < pool->column_count; i++) {
        pt_pool_column *column = &pool->columns[i];
        if (i)
            pt_put_char(line, '\t');
        pt_put_str(line, pt_buf_str(&column->cell));
        line->failed |= column->cell.failed;
        column->used |= column->cell.size > 0;
        column->cell.size = 0;
    }
    return pt_buf_check(line, diag) ? pt_str_copy(pt_buf_str(line), &pool->arena, diag)
                                    : (pt_str){0};
}

bool pt_psm_pool_add(pt_psm_pool *pool, const pt_foreign_psm *psm, pt_str precursor,
                     pt_diag *diag) {
    if (!PT_RESERVE(pool->rows, pool->capacity, pool->count + 1, diag))
        return false;
    pt_buf *key = &pool->scratch;
    key->size = 0;
    pt_put_text(key, pt_buf_str(&psm->spectrum));
    pt_put_char(key, '\t');
    pt_put_str(key, precursor);
    pt_pool_row row = {.place = psm->place,
                       .proteins = pt_str_copy(pt_buf_str(&psm->proteins), &pool->arena, diag),
                       .label = psm->label,
                       .spectrum = pt_names_add(&pool->spectra, pt_buf_str(key), diag)};
    row.component = fill_class_cells(pool, psm, diag);
    fill_our_cells(pool->columns, psm);
    /* Equal scores go by the tool's rank, then by chance: files often list their targets first. */
    const uint64_t chance = pt_str_hash(pt_buf_str(&pool->columns[PT_POOL_PEPTIDE].cell));
    row.tie_break = (uint64_t)PT_MAX(psm->rank, 0) << 32 | chance >> 32;
    row.line = take_line(pool, diag);
    pool->rows[pool->count++] = row;
    return pt_ok(diag);
}

static pt_keyed *order_rows(const pt_psm_pool *pool, pt_diag *diag) {
    pt_keyed *order = pt_alloc(2 * pool->count, sizeof *order, diag);
    if (!order)
        return NULL;
    for (size_t i = 0; i < pool->count; i++)
        order[i] = (pt_keyed){pool->rows[i].tie_break, i};
    pt_sort_with(order, order + pool->count, pool->count);
    for (size_t i = 0; i < pool->count; i++)
        order[i].key = ~pt_sort_key(pool->rows[order[i].index].score);
    pt_sort_with(order, order + pool->count, pool->count);
    for (size_t i = 0; i < pool->count; i++) {
        const pt_pool_row *row = &pool->rows[order[i].index];
        order[i].key = (uint64_t)row->spectrum << 32 | row->component;
    }
    pt_sort_with(order, order + pool->count, pool->count);
    return order;
}

/* The ids that stand for more than one precursor. */
static bool find_shared_ids(const pt_psm_pool *pool, pt_names *shared, pt_diag *diag) {
    pt_names seen = {0};
    for (size_t i = 0; i < pool->spectra.count && pt_ok(diag); i++) {
        pt_str key = pool->spectra.names[i], id;
        pt_str_split(&key, '\t', &id);
        pt_names_add(pt_names_find(&seen, id) == PT_NO_NAME ? &seen : shared, id, diag);
    }
    pt_names_free(&seen);
    return pt_ok(diag);
}

static void put_spectrum_id(pt_buf *table, pt_str key, const pt_names *shared) {
    pt_str id;
    pt_str_split(&key, '\t', &id);
    pt_put_str(table, id);
    if (key.size && pt_names_find(shared, id) != PT_NO_NAME) {
        pt_put_char(table, '@');
        pt_put_str(table, key);
    }
}

/* All columns but the first. */
static void put_cells(pt_buf *table, const pt_psm_pool *pool, const pt_pool_row *row, size_t rank) {
    pt_str rest = pt_str_after(row->line, 1), cell;
    for (size_t column = PT_POOL_RUN; column < pool->column_count; column++) {
        const bool present = pt_str_split(&rest, '\t', &cell);
        if (!pool->columns[column].used)
            continue;
        pt_put_char(table, '\t');
        if (column == PT_POOL_RANK)
            pt_put_integer(table, (int64_t)rank);
        else if (column == PT_POOL_SCORE)
            pt_put_significant(table, row->score, SCORE_DIGITS);
        else if (column == PT_POOL_LABEL)
            pt_put(table, row->label == PT_LABEL_DECOY ? "decoy" : "target");
        else if (column == PT_POOL_PROTEINS)
            pt_put_str(table, row->proteins);
        else if (present)
            pt_put_str(table, cell);
    }
    pt_put_char(table, '\n');
}

bool pt_psm_pool_write(const pt_psm_pool *pool, pt_buf *table, pt_diag *diag) {
    for (size_t column = 0; column < pool->column_count; column++)
        if (pool->columns[column].used)
            pt_put_format(table, "%s%s", column ? "\t" : "", pool->columns[column].name.data);
    pt_put_char(table, '\n');
    pt_names shared = {0};
    pt_keyed *order = find_shared_ids(pool, &shared, diag) ? order_rows(pool, diag) : NULL;
    for (size_t i = 0, rank = 0; order && i < pool->count; i++) {
        const pt_pool_row *row = &pool->rows[order[i].index];
        rank = i && order[i].key == order[i - 1].key ? rank + 1 : 1;
        put_spectrum_id(table, pool->spectra.names[row->spectrum], &shared);
        put_cells(table, pool, row, rank);
    }
    free(order);
    pt_names_free(&shared);
    return pt_buf_check(table, diag) && pt_ok(diag);
}
