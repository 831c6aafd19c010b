/* Reading a pin file, or another tool's table, line by line. */
#include "base/number.h"
#include "exchange/foreign_row.h"
#include "exchange/importer.h"
#include "table/fields.h"
#include "table/table.h"

enum {
    PREAMBLE_LINES_MAX = 12,
    SAMPLE_BYTES = 1 << 20 /* Thousands of PSMs, of which some will have several proteins. */
};

/* By these mokapot groups its PSMs. They are the only text among a pin file's features. */
static const char GROUPING_COLUMNS[] = "ModifiedPeptide,Precursor,PeptideGroup,PCM";

/* Far above any weight that Percolator learns, and far from overflow. */
static const double WEIGHT_MAX = 1e9;

typedef struct {
    pt_importer *importer;
    pt_input *input;
    const pt_dialect *dialect;
    char separator; /* 0 until the header is found. */
    pt_row header, row;
    pt_foreign_layout layout;
    size_t *destinations; /* By column: the pool's, or PT_NO_COLUMN. */
    pt_buf run;           /* As Comet names it above the header. */
    bool padded;          /* The header ends in empty fields. */
    pt_buf held, next;    /* Name the PSM that may go on in the next row, and that row's. */
    pt_arena arena;
} table_reader;

static bool has_role(const table_reader *reader, size_t column) {
    for (size_t role = 0; role < PT_ROLE_COUNT; role++)
        if (reader->layout.columns[role] == column)
            return true;
    const char *dropped = reader->dialect->dropped;
    return dropped && pt_str_among(reader->header.fields[column], dropped);
}

static pt_str new_name(const pt_dialect *dialect, pt_str name) {
    pt_str rest = pt_str_of(dialect->renamed ? dialect->renamed : ""), ours, theirs;
    while (pt_str_split(&rest, ',', &ours))
        if (pt_str_split(&ours, '=', &theirs) && pt_str_alike(theirs, name))
            return ours;
    return name;
}

/* Comet, Crux and Percolator's converters add a proton to both masses. */
static void expect_masses(table_reader *reader) {
    pt_mass_check *masses = &reader->importer->masses;
    masses->form_is_open = reader->dialect->from_pin;
    if (masses->form_is_open && !reader->layout.has_hyperscore &&
        reader->layout.columns[PT_ROLE_MASS] != PT_NO_COLUMN)
        masses->form = PT_MASS_PROTONATED;
}

static bool keep_header(table_reader *reader, pt_diag *diag) {
    pt_row *header = &reader->header;
    const pt_place place = reader->row.place;
    const pt_str line = pt_str_copy(reader->row.line, &reader->arena, diag);
    if (!line.data || !pt_row_split(header, line, '\t', diag))
        return false;
    for (; header->fields[header->count - 1].size == 0; header->count--)
        reader->padded = true;
    if (header->count > PT_COLUMNS_MAX)
        return pt_fail_at(diag, place, "more columns than the limit of %d", PT_COLUMNS_MAX);
    pt_str sample;
    if (!pt_input_peek(reader->input, SAMPLE_BYTES, &sample, diag))
        return false;
    sample.size = PT_MIN(sample.size, SAMPLE_BYTES);
    reader->layout = pt_foreign_layout_of(reader->importer->format, header, sample);
    expect_masses(reader);
    header->count = reader->layout.width;
    reader->destinations = pt_arena_alloc(&reader->arena, header->count, sizeof(size_t), diag);
    for (size_t column = 0; column < header->count && pt_ok(diag); column++) {
        const pt_str name = header->fields[column];
        if (name.size && pt_row_find(header, name) != column)
            return pt_fail_at(diag, place, "two columns are named '%.*s'", PT_QUOTE(name));
        reader->destinations[column] =
            name.size == 0 || has_role(reader, column)
                ? PT_NO_COLUMN
                : pt_psm_pool_column_for(&reader->importer->pool, reader->dialect->tool,
                                         new_name(reader->dialect, name), diag);
        header->fields[column] = pt_str_copy(name, &reader->arena, diag);
    }
    reader->row.names = header->fields;
    return pt_ok(diag);
}

static bool read_weights(table_reader *reader, pt_diag *diag) {
    const pt_row *row = &reader->row;
    for (size_t column = 0; column < PT_MIN(row->count, reader->header.count); column++) {
        const size_t destination = reader->destinations[column];
        double weight;
        if (destination == PT_NO_COLUMN || pt_row_lacks(row, column) ||
            pt_str_is(row->fields[column], "-"))
            continue;
        if (!pt_row_number(row, column, &weight, diag))
            return false;
        reader->importer->pool.columns[destination].weight =
            PT_CLAMP(weight, -WEIGHT_MAX, WEIGHT_MAX);
    }
    return true;
}

/* Comet ends its rows with a tab. After ragged proteins, an empty last field may be a column's. */
static bool check_width(table_reader *reader, pt_diag *diag) {
    pt_row *row = &reader->row;
    const size_t width = reader->header.count;
    const bool may_end_empty = reader->layout.ragged && !reader->padded &&
                               reader->layout.columns[PT_ROLE_PROTEINS] + 1 < width;
    while (!may_end_empty && row->count > width && row->fields[row->count - 1].size == 0)
        row->count--;
    return row->count == width || (reader->layout.ragged && row->count > width) ||
           pt_fail_at(diag, row->place, "%zu fields, but the header has %zu%s", row->count, width,
                      row->count < width ? "; is the file cut short?" : "");
}

static bool is_pin_feature(const table_reader *reader, size_t column) {
    return reader->layout.format == PT_FROM_PIN &&
           column < reader->layout.columns[PT_ROLE_PEPTIDE] &&
           !pt_str_among(reader->header.fields[column], GROUPING_COLUMNS);
}

static bool read_psm(table_reader *reader, pt_diag *diag) {
    pt_importer *importer = reader->importer;
    pt_row *row = &reader->row;
    if (!pt_foreign_row_read(&reader->layout, row, &importer->psm, &importer->scratch, diag))
        return false;
    pt_put_str(&importer->psm.run, pt_buf_str(&reader->run));
    for (size_t column = 0; column < reader->header.count; column++) {
        double feature;
        if (reader->destinations[column] == PT_NO_COLUMN)
            continue;
        if (!pt_parse_number(row->fields[column], &feature) && is_pin_feature(reader, column))
            return pt_row_number(row, column, &feature, diag);
        pt_psm_pool_set(&importer->pool, reader->destinations[column], row->fields[column],
                        row->place, diag);
    }
    return true;
}

static bool accept_held(table_reader *reader, pt_diag *diag) {
    return reader->held.size == 0 || pt_importer_accept(reader->importer, diag);
}

/* Rows that differ only in their protein and its flanks are one PSM. */
static bool read_unrolled(table_reader *reader, pt_diag *diag) {
    const size_t *columns = reader->layout.columns;
    const pt_row *row = &reader->row;
    pt_importer *importer = reader->importer;
    reader->next.size = 0;
    for (size_t column = 0; column < row->count; column++) {
        const pt_str field = row->fields[column];
        if (column != columns[PT_ROLE_PROTEINS])
            pt_put_field(&reader->next,
                         column == columns[PT_ROLE_PEPTIDE] ? pt_without_flanks(field) : field);
    }
    if (!pt_buf_check(&reader->next, diag))
        return false;
    if (pt_str_equal(pt_buf_str(&reader->next), pt_buf_str(&reader->held))) {
        pt_read_protein_list(&reader->layout.proteins, row->fields[columns[PT_ROLE_PROTEINS]],
                             &importer->psm, &importer->scratch, diag);
        return true;
    }
    if (!accept_held(reader, diag))
        return false;
    pt_buf_set(&reader->held, pt_buf_str(&reader->next));
    return pt_buf_check(&reader->held, diag) && read_psm(reader, diag);
}

static bool read_line(table_reader *reader, pt_str line, pt_diag *diag) {
    pt_row *row = &reader->row;
    pt_str version, run;
    if (reader->importer->format == PT_FROM_COMET && pt_str_starts(line, "CometVersion")) {
        if (pt_str_split(&line, '\t', &version) && pt_str_split(&line, '\t', &run))
            pt_buf_set(&reader->run, pt_str_trim(run));
        return pt_buf_check(&reader->run, diag);
    }
    if (!reader->separator) {
        reader->separator = pt_dialect_header(reader->dialect, line, row, diag);
        return reader->separator ? keep_header(reader, diag) : pt_ok(diag);
    }
    if (!pt_row_split(row, line, reader->separator, diag))
        return false;
    const bool blank = row->line.size + 1 == row->count;
    if (blank || pt_str_alike(row->line, reader->header.line))
        return true;
    if (pt_str_is(row->fields[0], "DefaultDirection"))
        return read_weights(reader, diag);
    if (!check_width(reader, diag))
        return false;
    return reader->dialect->unrolled
               ? read_unrolled(reader, diag)
               : read_psm(reader, diag) && pt_importer_accept(reader->importer, diag);
}

bool pt_read_foreign_table(pt_importer *importer, pt_input *input, pt_diag *diag) {
    table_reader reader = {
        .importer = importer, .input = input, .dialect = pt_dialect_of(importer->format)};
    pt_str line;
    while ((reader.separator || reader.row.place.line < PREAMBLE_LINES_MAX) &&
           pt_input_line(input, &line, diag) == PT_RECORD) {
        reader.row.place = pt_input_place(input);
        if (!pt_refuse_error_mark(line, reader.row.place, diag) || !read_line(&reader, line, diag))
            break;
    }
    const pt_place start = {pt_input_place(input).file, PT_MIN(reader.row.place.line, 1)};
    if (pt_ok(diag))
        accept_held(&reader, diag);
    if (!reader.separator)
        pt_fail_at(diag, start, "%s a %s file, whose header has %s",
                   start.line ? "not" : "is empty, and not", reader.dialect->tool,
                   reader.dialect->required);
    pt_row_free(&reader.header);
    pt_row_free(&reader.row);
    pt_buf_free(&reader.run);
    pt_buf_free(&reader.held);
    pt_buf_free(&reader.next);
    pt_arena_free(&reader.arena);
    return pt_ok(diag);
}
