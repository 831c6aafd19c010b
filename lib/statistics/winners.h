/* The rows of a PSM table that survive competition. Only their scores and labels stay in memory. */
#ifndef PT_STATISTICS_WINNERS_H
#define PT_STATISTICS_WINNERS_H

#include "statistics/competition.h"
#include "table/row_store.h"
#include "table/table.h"

typedef struct {
    const char *score; /* The name of the column. */
    bool reversed;     /* Lower scores are better. */
    bool separate;     /* Targets compete with targets only, and decoys with decoys. */
} pt_rules;

typedef struct {
    pt_rules rules;
    bool by_peptide;     /* The spectra's winners compete again. */
    const char *columns; /* For pt_winners_row, joined by commas; the table need not have them. */
    bool keeps_lines;    /* For pt_winners_line. */
    pt_paths files;      /* Those of the table, if it may be read again. */
    size_t threads;
} pt_winners_plan;

typedef struct {
    const pt_table *table;
    pt_rules rules;
    pt_sample sample; /* The winners' scores and labels, in the order of their first rivals. */

    uint32_t *numbers; /* Each winner's in the stores; NULL if that is its position. */
    bool had_decoys;   /* Among the rows, whether or not any of them won. */
    size_t *columns, column_count;
    pt_row_store fields, lines;
} pt_winners;

/* Whether a row is of the second or a later peptide of its spectrum, by its `component`. */
static inline bool pt_is_further_component(const pt_row *row, size_t column) {
    return !pt_row_lacks(row, column) && !pt_str_is(row->fields[column], "1");
}

/* Keep the best row of each spectrum, or of each of its components, or every row if there is no
 * `spectrum` column. With `by_peptide`, then keep the best of each `peptide`; and of a target and
 * its decoy, if there is a `pair`. The table must have `label` and the score, and outlive
 * `winners`, which is to be freed even on failure. */
bool pt_winners_read(pt_table *table, pt_winners_plan plan, pt_winners *winners, pt_diag *diag);

/* Set the plan's columns of `row` to winner i's; the others are empty. `row` serves for nothing
 * else, and its fields last until the next call. This is quickest with ascending `i`. */
bool pt_winners_row(pt_winners *winners, size_t i, pt_row *row, pt_diag *diag);

/* Winner i's whole line, which lasts until the next call. This is quickest with the best first. */
bool pt_winners_line(pt_winners *winners, size_t i, pt_str *line, pt_place *place, pt_diag *diag);

void pt_winners_free(pt_winners *winners);

#endif
