#include "report/inputs.h"

#include "base/sort.h"
#include "formats/spectrum_format.h"
#include "report/key_set.h"
#include "table/table.h"

#include <sys/stat.h>

/* The header is sought in the first lines, and a repeated peptide in some thousand rows. */
enum { HEADER_BYTES = 16 << 10, HEADER_LINES = 12, FIRST_ROWS_BYTES = 2 << 20 };

/* Files are sorted by a key with their content above so many bits of precedence. */
enum { PRECEDENCE_BITS = 56 };

/* The first whose columns a table has is what it holds. A matrix's samples may have any name. */
static const struct {
    const char *columns;
    pt_content holds;
} SIGNS[] = {{"proteins,linked_sets", PT_HOLDS_MATRIX},
             {"parameter,key,value", PT_HOLDS_MODEL},
             {"precursor_mz,mz,intensity,resolution", PT_HOLDS_SPECTRA_TABLE},
             {"precursor_mz,mz,intensity", PT_HOLDS_SPECTRA},
             {"sample,peptide,intensity", PT_HOLDS_QUANTITIES},
             {"proteins,position,residue,modification", PT_HOLDS_SITES},
             {"spectrum,label", PT_HOLDS_PSMS},
             {"peptide,label", PT_HOLDS_PSMS},
             {"proteins,probability", PT_HOLDS_PROTEINS},
             {"mass_shift,psms", PT_HOLDS_SHIFTS}};

static bool has_columns(const pt_row *header, const char *columns) {
    for (pt_str rest = pt_str_of(columns), name; pt_str_split(&rest, ',', &name);)
        if (pt_row_find(header, name) == PT_NO_COLUMN)
            return false;
    return true;
}

static bool is_header(pt_report_input *file, pt_str line, pt_row *row, pt_diag *diag) {
    for (const char *at = "\t,;"; *at && pt_row_split(row, line, *at, diag); at++)
        for (size_t i = 0; i < PT_COUNT(SIGNS); i++)
            if (has_columns(row, SIGNS[i].columns)) {
                file->holds = SIGNS[i].holds;
                file->columns = row->count;
                return true;
            }
    return false;
}

/* A matrix of many samples has a long first line. */
static bool peek_past_first_line(pt_input *input, pt_str *start, pt_diag *diag) {
    for (size_t size = HEADER_BYTES; pt_input_peek(input, size, start, diag); size *= 2)
        if (start->size < size || size >= FIRST_ROWS_BYTES || pt_str_has(*start, "\n"))
            return true;
    return false;
}

/* What is nothing else is read as PSMs, whose reader says best what is wrong with it. */
static void find_content(pt_report_input *file, pt_input *input, pt_diag *diag) {
    pt_str start, line;
    pt_row row = {0};
    bool found = !peek_past_first_line(input, &start, diag);
    for (size_t i = 0; !found && i < HEADER_LINES && pt_str_split(&start, '\n', &line); i++)
        found = is_header(file, line, &row, diag);
    pt_row_free(&row);
    if (found)
        return;
    pt_spectrum_format format;
    const bool is_peak_list =
        pt_spectrum_format_of(input, &format, &PT_DIAG_INIT) && format != PT_FORMAT_SPECTRA_TABLE;
    file->holds = is_peak_list ? PT_HOLDS_SPECTRA : PT_HOLDS_PSMS;
}

/* The first rows as a table. Its faults are left for the reader of the whole to report. */
static pt_table *first_rows(pt_input *input, pt_diag *trial, pt_diag *diag) {
    pt_str start;
    if (!pt_input_peek(input, FIRST_ROWS_BYTES, &start, diag))
        return NULL;
    start.size = PT_MIN(start.size, FIRST_ROWS_BYTES);
    return pt_table_from(pt_input_of(start, "", trial), (pt_table_kind){"", "label"}, trial);
}

bool pt_first_rows_pass(pt_input *input, const char *column, bool (*test)(void *, pt_str),
                        void *context, pt_diag *diag) {
    pt_diag trial = PT_DIAG_INIT;
    pt_table *table = first_rows(input, &trial, diag);
    const size_t at = table ? pt_table_column(table, column) : PT_NO_COLUMN;
    bool pass = table != NULL;
    while (pass && pt_table_next(table, &trial) == PT_RECORD)
        pass = test(context, pt_row_field(&table->row, at));
    pt_table_close(table);
    return pass;
}

/* A table of peptides has each once, though another tool's decoy may be spelt as its target. */
static void weigh_matches(pt_report_input *file, pt_input *input, uint64_t bytes, pt_diag *diag) {
    pt_diag trial = PT_DIAG_INIT;
    pt_table *table = first_rows(input, &trial, diag);
    if (!table)
        return;
    const size_t peptide = pt_table_column(table, "peptide"),
                 label = pt_table_column(table, "label");
    pt_key_set seen = {0};
    bool repeats = false, decoy;
    while (!repeats && pt_table_next(table, &trial) == PT_RECORD &&
           pt_row_label(&table->row, label, &decoy, &trial)) {
        const uint64_t hash = pt_str_hash(pt_row_field(&table->row, peptide));
        repeats = pt_key_set_mark(&seen, decoy ? ~hash : hash, 1, diag);
    }
    if (!repeats)
        file->holds = PT_HOLDS_PSMS_OR_PEPTIDES;
    file->precedence =
        pt_input_in_hand(input).size < FIRST_ROWS_BYTES ? seen.count : FIRST_ROWS_BYTES + bytes;
    /* Positions make the rows of peptides longer than those of their PSMs. */
    if (pt_table_column(table, "start") == PT_NO_COLUMN)
        file->precedence += UINT64_C(1) << (PRECEDENCE_BITS - 1);
    pt_key_set_free(&seen);
    pt_table_close(table);
}

static bool classify(pt_report_input *file, pt_diag *diag) {
    struct stat status;
    const bool is_regular =
        strcmp(file->path, "-") != 0 && stat(file->path, &status) == 0 && S_ISREG(status.st_mode);
    pt_input *input = pt_input_open(file->path, diag);
    if (!input)
        return false;
    find_content(file, input, diag);
    if (pt_ok(diag) && file->holds == PT_HOLDS_PSMS)
        weigh_matches(file, input, is_regular ? (uint64_t)status.st_size : 0, diag);
    if (is_regular)
        pt_input_close(input);
    else
        file->pipe = input;
    return pt_ok(diag);
}

static uint64_t turn_of(const pt_report_input *file) {
    const uint64_t lateness = ((UINT64_C(1) << PRECEDENCE_BITS) - 1) & ~file->precedence;
    return (uint64_t)file->holds << PRECEDENCE_BITS |
           (file->holds == PT_HOLDS_PSMS_OR_PEPTIDES ? lateness : 0);
}

static bool sort_by_turn(pt_report_inputs *inputs, pt_diag *diag) {
    pt_keyed *order = pt_alloc(inputs->count, sizeof *order, diag);
    pt_report_input *sorted = pt_alloc(inputs->count, sizeof *sorted, diag);
    for (size_t i = 0; order && i < inputs->count; i++)
        order[i] = (pt_keyed){turn_of(&inputs->files[i]), i};
    const bool ok = order && sorted && pt_sort(order, inputs->count, diag);
    for (size_t i = 0; ok && i < inputs->count; i++)
        sorted[i] = inputs->files[order[i].index];
    if (ok)
        memcpy(inputs->files, sorted, inputs->count * sizeof *sorted);
    free(order);
    free(sorted);
    return ok;
}

bool pt_inputs_classify(pt_report_inputs *inputs, pt_paths paths, pt_diag *diag) {
    *inputs = (pt_report_inputs){pt_alloc(paths.count, sizeof *inputs->files, diag)};
    while (inputs->files && inputs->count < paths.count) {
        pt_report_input *file = &inputs->files[inputs->count];
        file->path = paths.paths[inputs->count++];
        if (!classify(file, diag))
            return false;
        inputs->counts[file->holds]++;
    }
    return inputs->files && sort_by_turn(inputs, diag);
}

pt_input *pt_inputs_open(pt_report_input *file, pt_diag *diag) {
    pt_input *input = file->pipe ? file->pipe : pt_input_open(file->path, diag);
    file->pipe = NULL;
    return input;
}

void pt_inputs_free(pt_report_inputs *inputs) {
    for (size_t i = 0; i < inputs->count; i++)
        pt_input_close(inputs->files[i].pipe);
    free(inputs->files);
}
