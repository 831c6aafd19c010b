/* The accepted targets of a table, for a person with a spreadsheet. */
#include "base/number.h"
#include "exchange/writers.h"
#include "table/text.h"

/* What a person wants of a PSM table. Of any other, it is all but the label. */
static const char PSM_COLUMNS[] =
    "peptide,proteins,score,pep,q,run,scan,title,charge,precursor_mz,rt_seconds";
static const char PSM_COLUMNS_AFTER_DESCRIPTION[] =
    "native_id,model_q,rival,genes,start,end," PT_CLASS_COLUMNS;

/* Columns of names, of which a spreadsheet would take some for dates or numbers. */
static const char NAME_COLUMNS[] = "genes,accessions,proteins,subsumed";
static const char MONTHS[] = "jan,january,feb,february,mar,march,apr,april,may,jun,june,jul,july,"
                             "aug,august,sep,sept,september,oct,october,nov,november,dec,december";

typedef struct {
    pt_exporter *exporter;
    char separator;
    size_t *columns, count, count_before_description;
    bool holds_names[PT_COLUMNS_MAX]; /* As `columns` is ordered. */
    size_t peptide, proteins;
    bool describes; /* Whether the description of the first protein is added. */
} sheet_writer;

static void add_columns(sheet_writer *sheet, const pt_table *table, pt_str names) {
    const bool has_scan = pt_table_column(table, "scan") != PT_NO_COLUMN;
    for (pt_str name; pt_str_split(&names, ',', &name);) {
        const size_t column = pt_row_find(
            &table->header, pt_str_is(name, "scan") && !has_scan ? PT_STR("spectrum") : name);
        if (column != PT_NO_COLUMN)
            sheet->columns[sheet->count++] = column;
    }
}

static void choose_columns(sheet_writer *sheet, const pt_table *table) {
    const bool of_matches = pt_table_column(table, "label") != PT_NO_COLUMN &&
                            pt_table_column(table, "position") == PT_NO_COLUMN;
    sheet->peptide = of_matches ? pt_table_column(table, "peptide") : PT_NO_COLUMN;
    sheet->proteins = pt_table_column(table, "proteins");
    sheet->describes = sheet->exporter->settings->database->count &&
                       pt_table_column(table, "description") == PT_NO_COLUMN;
    if (sheet->peptide == PT_NO_COLUMN) {
        for (size_t column = 0; column < table->header.count; column++)
            if (column != pt_table_column(table, "label"))
                sheet->columns[sheet->count++] = column;
        sheet->count_before_description = sheet->count;
        return;
    }
    add_columns(sheet, table, PT_STR(PSM_COLUMNS));
    sheet->count_before_description = sheet->count;
    add_columns(sheet, table, PT_STR(PSM_COLUMNS_AFTER_DESCRIPTION));
}

/* As the genes SEPT2 and OCT-4, which become dates, and 2310009E13, which becomes a number. */
static bool would_be_converted(pt_str name) {
    size_t letters = 0;
    while (letters < name.size && pt_is_letter(name.data[letters]))
        letters++;
    double number;
    return pt_parse_number(pt_str_after(name, letters), &number) &&
           (letters ? pt_str_among((pt_str){name.data, letters}, MONTHS)
                    : pt_str_has(name, "E") || pt_str_has(name, "e")) &&
           !pt_str_has(name, ",");
}

static void put_cell(const sheet_writer *sheet, pt_str text, bool first, bool is_name) {
    if (!first)
        pt_put_char(sheet->exporter->buf, sheet->separator);
    if (is_name && would_be_converted(text))
        pt_put_char(sheet->exporter->buf, '\'');
    pt_put_cell(sheet->exporter->buf, text, sheet->separator);
}

static pt_str description_of(sheet_writer *sheet, const pt_row *row) {
    const pt_database *database = sheet->exporter->settings->database;
    pt_str proteins = pt_row_field(row, sheet->proteins), first = {0};
    pt_str_split(&proteins, ';', &first);
    const uint32_t number =
        pt_names_find(&database->ids, pt_decoded(first, &sheet->exporter->text));
    return number == PT_NO_NAME ? PT_STR("") : database->proteins[number].description;
}

/* The header is the row without `names`, and all its cells are guarded as names are. */
static void put_line(sheet_writer *sheet, const pt_row *row, pt_str sequence, pt_str description) {
    const bool has_sequence = sheet->peptide != PT_NO_COLUMN;
    if (has_sequence)
        put_cell(sheet, sequence, true, false);
    for (size_t i = 0; i <= sheet->count; i++) {
        if (sheet->describes && i == sheet->count_before_description)
            put_cell(sheet, description, false, false);
        if (i < sheet->count)
            put_cell(sheet, pt_decoded(row->fields[sheet->columns[i]], &sheet->exporter->text),
                     i == 0 && !has_sequence, !row->names || sheet->holds_names[i]);
    }
    pt_put_char(sheet->exporter->buf, '\n');
}

static bool put_row(sheet_writer *sheet, const pt_row *row, pt_diag *diag) {
    pt_peptide peptide = {0};
    if (sheet->peptide != PT_NO_COLUMN)
        pt_peptide_read_or_warn(row->fields[sheet->peptide], row->place, &peptide, diag);
    put_line(sheet, row, pt_residues_of(&peptide), description_of(sheet, row));
    return pt_output_drain(sheet->exporter->output, diag);
}

bool pt_write_sheet(pt_exporter *exporter, pt_table *table, char separator, pt_diag *diag) {
    sheet_writer sheet = {exporter, separator, pt_alloc(table->header.count, sizeof(size_t), diag)};
    if (!sheet.columns)
        return false;
    choose_columns(&sheet, table);
    for (size_t i = 0; i < sheet.count; i++)
        sheet.holds_names[i] = pt_str_among(table->header.fields[sheet.columns[i]], NAME_COLUMNS);
    put_line(&sheet, &table->header, PT_STR("sequence"), PT_STR("description"));
    size_t rows = 0;
    for (; pt_ok(diag) && pt_table_next(table, diag) == PT_RECORD; rows++)
        if (pt_selection_test(&exporter->selection, &table->row, diag) == PT_RECORD)
            exporter->count += put_row(&sheet, &table->row, diag);
    exporter->is_empty_sheet = rows == 0;
    free(sheet.columns);
    return pt_ok(diag);
}
