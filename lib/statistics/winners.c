#include "statistics/winners.h"

#include "base/number.h"
#include "base/random.h"
#include "base/sort.h"
#include "table/passes.h"

/* The scores' direction and the decoys' share are judged by so many rows, drawn at random. */
enum { ROWS_CHECKED_MAX = 200000 };

/* A competition's names are made of up to three fields. */
typedef struct {
    size_t columns[3];
    bool by_label;
} naming;

typedef struct {
    pt_fingerprint name;
    double score;
    bool decoy;
    size_t seat;
    pt_str line;
    size_t line_number, fields_start, fields_end;
    pt_place place;
} block_row;

/* The rows of one block. */
typedef struct {
    block_row *rows;
    size_t count, capacity;
    pt_buf name, fields;
} block;

typedef struct {
    pt_winners *winners;
    size_t label, score; /* Columns. */
    naming naming;
    block *blocks; /* By worker. */
    pt_competition competition;
    pt_sample checked; /* Losers too, as the wrong direction makes the true matches lose. */
    size_t rows;
    pt_random random;
    bool stores_lines;

    /* Where few rows will stay, their lines are fetched in a second pass. */
    size_t *line_numbers, line_capacity; /* By seat; NULL otherwise. */
    bool fetches_lines;
    bool *is_wanted;  /* By line. */
    pt_keyed *wanted; /* The winners by line. */
    size_t fetched;
} reader;

/* A nameless row has no rival: it is named by a `number` of its own. */
static pt_fingerprint name_of(const naming *by, const pt_row *row, bool decoy, size_t number,
                              pt_buf *name) {
    if (pt_row_field(row, by->columns[0]).size == 0) {
        pt_buf_set(name, PT_STR("\t\t"));
        pt_put_integer(name, (int64_t)number);
    } else {
        pt_buf_set(name, row->fields[by->columns[0]]);
        pt_put_char(name, by->by_label && decoy ? '\n' : '\t');
        pt_put_str(name, pt_row_field(row, by->columns[1]));
        if (pt_is_further_component(row, by->columns[2])) {
            pt_put_char(name, '\t');
            pt_put_str(name, row->fields[by->columns[2]]);
        }
    }
    return pt_fingerprint_of(pt_buf_str(name));
}

static block_row *add_row(block *own, const pt_row *row, size_t line, pt_diag *diag) {
    if (!PT_RESERVE(own->rows, own->capacity, own->count + 1, diag))
        return NULL;
    own->rows[own->count] =
        (block_row){.line = row->line, .line_number = line, .place = row->place};
    return &own->rows[own->count++];
}

static bool take_row(void *context, size_t worker, const pt_row *row, size_t line, pt_diag *diag) {
    const reader *r = context;
    block *own = &r->blocks[worker];
    block_row *next = add_row(own, row, line, diag);
    if (!next || !pt_row_number(row, r->score, &next->score, diag) ||
        !pt_row_label(row, r->label, &next->decoy, diag))
        return false;
    next->name = name_of(&r->naming, row, next->decoy, line, &own->name);
    next->fields_start = own->fields.size;
    for (size_t i = 0; i < r->winners->column_count; i++) {
        pt_put_str(&own->fields, row->fields[r->winners->columns[i]]);
        pt_put_char(&own->fields, '\t');
    }
    next->fields_end = own->fields.size;
    return pt_buf_check(&own->name, diag) && pt_buf_check(&own->fields, diag);
}

/* Reservoir sampling. */
static bool note_for_check(reader *r, const block_row *row, pt_diag *diag) {
    if (r->rows++ < ROWS_CHECKED_MAX)
        return pt_sample_add(&r->checked, row->score, row->decoy, diag);
    const size_t at = pt_random_below(&r->random, r->rows);
    if (at < ROWS_CHECKED_MAX) {
        r->checked.scores[at] = row->score;
        r->checked.decoy[at] = row->decoy;
    }
    return true;
}

static bool store_line(pt_winners *winners, size_t seat, double score, const block_row *row,
                       pt_diag *diag) {
    return pt_row_store_put(&winners->lines, (uint32_t)seat,
                            ~pt_sort_key(winners->rules.reversed ? -score : score), row->line,
                            row->place, diag);
}

static bool store(reader *r, const block *own, const block_row *row, pt_diag *diag) {
    if (r->fetches_lines && PT_RESERVE(r->line_numbers, r->line_capacity, row->seat + 1, diag))
        r->line_numbers[row->seat] = row->line_number;
    if (r->stores_lines)
        store_line(r->winners, row->seat, row->score, row, diag);
    if (r->winners->column_count)
        pt_row_store_put(
            &r->winners->fields, (uint32_t)row->seat, 0,
            (pt_str){own->fields.data + row->fields_start, row->fields_end - row->fields_start},
            row->place, diag);
    return pt_ok(diag);
}

/* A leader is stored only once a row of another name leads, as most rivals come together. */
static bool enter_block(void *context, size_t worker, pt_diag *diag) {
    enum { LOOK_AHEAD = 16 };
    reader *r = context;
    block *own = &r->blocks[worker];
    const block_row *leader = NULL;
    for (size_t i = 0; i < own->count; i++) {
        block_row *row = &own->rows[i];
        if (i + LOOK_AHEAD < own->count)
            pt_fingerprints_expect(&r->competition.names, row[LOOK_AHEAD].name);
        if (!note_for_check(r, row, diag) ||
            !pt_competition_enter(&r->competition, row->name, row->score, row->decoy, &row->seat,
                                  diag))
            return false;
        if (row->seat == PT_LOST)
            continue;
        if (leader && leader->seat != row->seat && !store(r, own, leader, diag))
            return false;
        leader = row;
    }
    own->count = own->fields.size = 0;
    return !leader || store(r, own, leader, diag);
}

/* Make the competition's winners those of `winners`, and free the rest of it. */
static void conclude(pt_competition *competition, pt_winners *winners) {
    pt_sample_free(&winners->sample);
    winners->sample = competition->winners;
    competition->winners = (pt_sample){0};
    pt_competition_free(competition);
}

static uint32_t number_of(const pt_winners *winners, size_t i) {
    return winners->numbers ? winners->numbers[i] : (uint32_t)i;
}

static bool compete_by(pt_winners *winners, size_t column, bool by_label, pt_diag *diag) {
    pt_competition competition = {.reversed = winners->rules.reversed};
    const naming by = {{column, PT_NO_COLUMN, PT_NO_COLUMN}, by_label};
    const pt_sample *sample = &winners->sample;
    uint32_t *numbers = pt_alloc(sample->count, sizeof *numbers, diag);
    pt_row row = {0};
    pt_buf name = {0};
    bool ok = numbers;
    for (size_t i = 0, seat; ok && i < sample->count; i++) {
        ok = pt_winners_row(winners, i, &row, diag) &&
             pt_competition_enter(&competition, name_of(&by, &row, sample->decoy[i], i, &name),
                                  sample->scores[i], sample->decoy[i], &seat, diag) &&
             pt_buf_check(&name, diag);
        if (ok && seat != PT_LOST)
            numbers[seat] = number_of(winners, i);
    }
    conclude(&competition, winners);
    free(winners->numbers);
    winners->numbers = numbers;
    pt_row_free(&row);
    pt_buf_free(&name);
    return ok;
}

static bool compete_by_peptide(pt_winners *winners, pt_diag *diag) {
    const size_t pair = pt_table_column(winners->table, "pair");
    return compete_by(winners, pt_table_column(winners->table, "peptide"), true, diag) &&
           (pair == PT_NO_COLUMN || winners->rules.separate ||
            compete_by(winners, pair, false, diag));
}

static bool wants_line(const void *context, size_t line) {
    return ((const reader *)context)->is_wanted[line];
}

static bool take_line(void *context, size_t worker, const pt_row *row, size_t line, pt_diag *diag) {
    return add_row(&((reader *)context)->blocks[worker], row, line, diag);
}

static bool store_lines(void *context, size_t worker, pt_diag *diag) {
    reader *r = context;
    block *own = &r->blocks[worker];
    for (size_t i = 0; i < own->count && pt_ok(diag); i++) {
        const size_t winner = r->wanted[r->fetched++].index;
        store_line(r->winners, number_of(r->winners, winner), r->winners->sample.scores[winner],
                   &own->rows[i], diag);
    }
    own->count = 0;
    return pt_ok(diag);
}

static bool fetch_lines(reader *r, pt_passes *passes, pt_diag *diag) {
    static const pt_pass FETCH = {wants_line, take_line, store_lines, .needs_no_fields = true};
    const size_t count = r->winners->sample.count;
    if (!(r->is_wanted = pt_alloc(pt_passes_lines(passes), sizeof *r->is_wanted, diag)) ||
        !(r->wanted = pt_alloc(count, sizeof *r->wanted, diag)))
        return false;
    for (size_t i = 0; i < count; i++) {
        r->wanted[i] = (pt_keyed){r->line_numbers[number_of(r->winners, i)], i};
        r->is_wanted[r->wanted[i].key] = true;
    }
    return pt_sort(r->wanted, count, diag) && pt_passes_run(passes, &FETCH, r, diag);
}

static bool choose_columns(pt_winners *winners, const pt_winners_plan *plan, pt_diag *diag) {
    const pt_row *header = &winners->table->header;
    const char *const lists[] = {plan->columns ? plan->columns : "",
                                 plan->by_peptide ? "peptide,pair" : ""};
    bool is_chosen[PT_COLUMNS_MAX] = {0};
    if (!(winners->columns = pt_alloc(header->count, sizeof *winners->columns, diag)))
        return false;
    for (size_t i = 0; i < PT_COUNT(lists); i++)
        for (pt_str rest = pt_str_of(lists[i]), name; pt_str_split(&rest, ',', &name);) {
            const size_t column = pt_row_find(header, name);
            if (column == PT_NO_COLUMN || is_chosen[column])
                continue;
            is_chosen[column] = true;
            winners->columns[winners->column_count++] = column;
        }
    return true;
}

static void free_reader(reader *r, size_t threads) {
    for (size_t i = 0; r->blocks && i < threads; i++) {
        free(r->blocks[i].rows);
        pt_buf_free(&r->blocks[i].name);
        pt_buf_free(&r->blocks[i].fields);
    }
    free(r->blocks);
    free(r->line_numbers);
    free(r->is_wanted);
    free(r->wanted);
    pt_sample_free(&r->checked);
}

bool pt_winners_read(pt_table *table, pt_winners_plan plan, pt_winners *winners, pt_diag *diag) {
    static const pt_pass COMPETE = {.take = take_row, .finish = enter_block};
    const pt_rules rules = plan.rules;
    *winners = (pt_winners){table, rules, .fields.batch_bytes = PT_BATCH_BYTES,
                            .lines.batch_bytes = PT_BATCH_BYTES};
    reader r = {winners,
                pt_table_column(table, "label"),
                pt_table_column(table, rules.score),
                {{pt_table_column(table, "spectrum"), pt_table_column(table, "run"),
                  pt_table_column(table, "component")},
                 rules.separate},
                pt_alloc(plan.threads, sizeof *r.blocks, diag),
                .competition.reversed = rules.reversed,
                .fetches_lines =
                    plan.keeps_lines && plan.by_peptide && pt_are_plain_files(plan.files)};
    r.stores_lines = plan.keeps_lines && !r.fetches_lines;
    pt_passes *passes =
        pt_passes_start(table, r.fetches_lines ? plan.files : (pt_paths){0}, plan.threads, diag);
    bool ok =
        passes && choose_columns(winners, &plan, diag) && pt_passes_run(passes, &COMPETE, &r, diag);
    conclude(&r.competition, winners);
    winners->had_decoys = pt_sample_has_decoys(&r.checked);
    ok = ok &&
         pt_sample_check(&r.checked, rules.separate ? NULL : &winners->sample, rules.reversed,
                         diag) &&
         (!plan.by_peptide || compete_by_peptide(winners, diag)) &&
         (!r.fetches_lines || fetch_lines(&r, passes, diag));
    pt_passes_end(passes);
    free_reader(&r, plan.threads);
    return ok;
}

bool pt_winners_row(pt_winners *winners, size_t i, pt_row *row, pt_diag *diag) {
    const pt_row *header = &winners->table->header;
    if (!PT_RESERVE(row->fields, row->capacity, header->count, diag))
        return false;
    for (; row->count < header->count; row->count++)
        row->fields[row->count] = PT_STR("");
    row->names = header->fields;
    if (!pt_row_store_get(&winners->fields, number_of(winners, i), &row->line, &row->place, diag))
        return false;
    pt_str rest = row->line;
    for (size_t k = 0; k < winners->column_count; k++)
        pt_str_split(&rest, '\t', &row->fields[winners->columns[k]]);
    return true;
}

bool pt_winners_line(pt_winners *winners, size_t i, pt_str *line, pt_place *place, pt_diag *diag) {
    return pt_row_store_get(&winners->lines, number_of(winners, i), line, place, diag);
}

void pt_winners_free(pt_winners *winners) {
    pt_sample_free(&winners->sample);
    free(winners->numbers);
    free(winners->columns);
    pt_row_store_free(&winners->fields);
    pt_row_store_free(&winners->lines);
    *winners = (pt_winners){0};
}
