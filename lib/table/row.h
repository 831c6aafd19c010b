/* One line of a table, split into fields. */
#ifndef PT_TABLE_ROW_H
#define PT_TABLE_ROW_H

#include "base/buf.h"

#define PT_NO_COLUMN SIZE_MAX

/* Of a line and of a list. A line of nothing but separators would otherwise take gigabytes. */
enum { PT_ITEMS_MAX = 2000000 };

/* Start from {0}, and reuse. Views last as long as the line that was split, and until the next. */
typedef struct {
    pt_str line; /* As we would have written it: tabs, no quotes, no padding. */
    pt_str *fields;
    size_t count, capacity;
    const pt_str *names; /* Of the columns, for messages. */
    pt_place place;
    pt_buf rewritten;
} pt_row;

/* Split `line` at `separator`. What a spreadsheet adds is undone: quotes, padding, and where the
 * separator is ';' the decimal comma. */
bool pt_row_split(pt_row *row, pt_str line, char separator, pt_diag *diag);

void pt_row_free(pt_row *row);

/* The field, or empty text for PT_NO_COLUMN. */
static inline pt_str pt_row_field(const pt_row *row, size_t column) {
    return column < row->count ? row->fields[column] : PT_STR("");
}

/* The first field that reads `name`, in any case and with spaces for underscores, or PT_NO_COLUMN.
 */
size_t pt_row_find(const pt_row *row, pt_str name);

/* One spelling for all that pt_row_find takes as this name. It replaces the contents of `scratch`.
 */
pt_str pt_folded_name(pt_str name, pt_buf *scratch);

/* Whether the column is absent, or its field is empty or R's NA. */
bool pt_row_lacks(const pt_row *row, size_t column);

/* The field, or empty text if the row lacks it. */
static inline pt_str pt_row_optional(const pt_row *row, size_t column) {
    return pt_row_lacks(row, column) ? PT_STR("") : row->fields[column];
}

/* These fail with the file, line, column and cause. The column must exist. */
bool pt_row_number(const pt_row *row, size_t column, double *value, pt_diag *diag);
bool pt_row_integer(const pt_row *row, size_t column, int64_t min, int64_t max, int64_t *value,
                    pt_diag *diag);
/* A label is `target` or `decoy`, or Percolator's 1 or -1. */
bool pt_row_label(const pt_row *row, size_t column, bool *decoy, pt_diag *diag);

/* As pt_row_number and pt_row_integer, but where the row lacks the field `value` stays as it is. */
static inline bool pt_row_optional_number(const pt_row *row, size_t column, double *value,
                                          pt_diag *diag) {
    return pt_row_lacks(row, column) || pt_row_number(row, column, value, diag);
}

static inline bool pt_row_optional_integer(const pt_row *row, size_t column, int64_t min,
                                           int64_t max, int64_t *value, pt_diag *diag) {
    return pt_row_lacks(row, column) || pt_row_integer(row, column, min, max, value, diag);
}

/* Many columns, quicker than one by one, with NaN for each field that the row lacks. */
bool pt_row_optional_numbers(const pt_row *row, const size_t *columns, size_t count, double *values,
                             pt_diag *diag);

/* A comma list of numbers, into an array that grows as by PT_RESERVE. */
typedef struct {
    double *values;
    size_t count, capacity;
} pt_numbers;
bool pt_row_numbers(const pt_row *row, size_t column, pt_numbers *list, pt_diag *diag);

#endif
