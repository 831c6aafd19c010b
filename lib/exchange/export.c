#include "exchange/export.h"

#include "exchange/writers.h"
#include "statistics/confidence.h"

struct pt_export_format {
    const char *name, *alias;
    const char *required; /* Columns, besides `q`. */
    pt_writer *write;     /* NULL for a sheet, */
    char separator;       /* whose cells this separates. */
    bool accepted_only;   /* The accepted targets, rather than all rows. */
    bool takes_any_text;  /* It can hold a peptide that cannot be read. */
    bool declares;        /* Its head lists the modifications. */
    bool of_quantities;   /* It is written from a table of quantities. */
    pt_shift_mover *move_shifts;
    pt_shift_handling shift_handling;
};

#define QUANTITY_COLUMNS "sample,peptide,proteins,intensity"

static const pt_export_format FORMATS[] = {
    {"pin", "percolator", "spectrum,peptide,label", pt_write_pin, .takes_any_text = true},
    {"pepxml", "pep.xml", "spectrum,peptide,charge", pt_write_pepxml, .declares = true,
     .move_shifts = pt_move_shifts_for_pepxml, PT_SHIFTS_LOOSE_APART},
    {"mzidentml", "mzid", "spectrum,peptide,charge", pt_write_mzidentml, .declares = true,
     .move_shifts = pt_move_all_terminal_shifts, /* OpenMS finds pyro-Glu nowhere else. */
     PT_SHIFTS_LOOSE_APART},
    {"mztab", "mztab", "spectrum,peptide,charge", pt_write_mztab, .declares = true,
     .move_shifts = pt_move_shifts_to_termini, PT_SHIFTS_LOOSE_APART},
    {"ssl", "skyline", "spectrum,peptide,charge", pt_write_ssl, .accepted_only = true,
     .move_shifts = pt_move_shifts_to_residues, PT_SHIFTS_PLACED_ALONE},
    {"flashlfq", "flashlfq", "spectrum,peptide,charge,rt_seconds", pt_write_flashlfq,
     .accepted_only = true, .shift_handling = PT_SHIFTS_UNIFIED},
    {"sheet", "spreadsheet", "label", .separator = '\t', .accepted_only = true},
    {"table", "tsv", "label", .separator = '\t', .accepted_only = true},
    {"csv", "csv", "label", .separator = ',', .accepted_only = true},
    {"msstats", "msstats", QUANTITY_COLUMNS, pt_write_msstats, .of_quantities = true},
    {"msstatstmt", "msstats-tmt", QUANTITY_COLUMNS, pt_write_msstats_tmt, .of_quantities = true},
    {"triqler", "triqler", QUANTITY_COLUMNS ",pep", pt_write_triqler, .of_quantities = true}};

const char *pt_export_format_option(const char *text, void *format) {
    const pt_export_format **chosen = format;
    const pt_str name = pt_str_of(text);
    *chosen = NULL;
    for (size_t i = 0; i < PT_COUNT(FORMATS); i++)
        if (pt_str_is(name, FORMATS[i].name) || pt_str_is(name, FORMATS[i].alias))
            *chosen = &FORMATS[i];
    return *chosen || pt_str_is(name, "pipetide") ? NULL : "choose from " PT_EXPORT_FORMATS;
}

const char *pt_export_misuse(const pt_export_settings *settings) {
    const pt_export_format *format = settings->format;
    const bool adds_quantities = settings->matrix_path || settings->quantities_path;
    if (adds_quantities && !(format && format->write == pt_write_mztab))
        return "--matrix and --quantities are for --to mztab";
    if (settings->design_path && !adds_quantities && !(format && format->of_quantities))
        return "--design is for msstats, msstatstmt, triqler, and mztab with quantities";
    return NULL;
}

/* Visit every PSM, and so find any fault in them before a byte is written. */
static bool gather_declarations(pt_exporter *exporter, pt_diag *diag) {
    const pt_result *psm = exporter->psm;
    for (size_t i = 0; pt_exporter_visit(exporter, i, diag) && pt_result_has_charge(psm, diag);
         i++) {
        if (isnan(psm->precursor_mz))
            pt_warn_at(diag, psm->row.place, "no precursor_mz: the measured mass is not known");
        exporter->is_semi_specific |= psm->is_semi_specific;
        pt_declarations_add(&exporter->declarations, &psm->peptide, diag);
    }
    return pt_ok(diag);
}

/* A table does not record what kind of file a run was, but its ids can belie the default. */
static void warn_of_peak_lists(const pt_results *results, pt_diag *diag) {
    for (size_t run = 0; run < results->runs.count; run++)
        if (results->run_ids[run].form == PT_ID_INDEX)
            pt_warn(diag,
                    "the run '%.*s' has the ids of a peak list, but its file is taken to end in"
                    " " PT_USUAL_EXTENSION "; if it does not, give --extension, as in .mgf",
                    PT_QUOTE(results->runs.names[run]));
}

static bool write_psms(pt_exporter *exporter, pt_table *table, pt_diag *diag) {
    const pt_export_format *format = exporter->settings->format;
    pt_results *results = &exporter->results;
    *results = (pt_results){exporter->settings->database, !format->takes_any_text,
                            format->move_shifts, format->shift_handling};
    exporter->psm = &results->psm;
    if (pt_results_read(results, table, &exporter->selection, diag) &&
        (!format->declares || gather_declarations(exporter, diag)))
        format->write(exporter, diag);
    if (pt_ok(diag) && format->write != pt_write_pin && !exporter->settings->extension)
        warn_of_peak_lists(results, diag);
    exporter->count = results->count;
    pt_declarations_free(&exporter->declarations);
    return pt_results_close(results, diag) && pt_ok(diag);
}

static bool export_identifications(pt_exporter *exporter, pt_table *table, pt_buf *summary,
                                   pt_diag *diag) {
    const pt_export_format *format = exporter->settings->format;
    pt_selection *selection = &exporter->selection;
    const bool keeps_all = exporter->settings->q_max < 0 && !format->write &&
                           pt_table_column(table, "label") == PT_NO_COLUMN &&
                           pt_table_column(table, "accepted") == PT_NO_COLUMN;
    if (!pt_selection_plan(selection, table, format->accepted_only && !keeps_all,
                           exporter->settings->q_max, diag) ||
        !(format->write ? write_psms(exporter, table, diag)
                        : pt_write_sheet(exporter, table, format->separator, diag)))
        return false;
    pt_put_format(summary,
                  selection->targets_only ? "wrote %zu target%s"
                  : keeps_all             ? "wrote %zu row%s"
                                          : "wrote %zu PSM%s",
                  PT_PLURAL(exporter->count));
    pt_put_selection(summary, selection);
    if (exporter->results.unread)
        pt_put_format(summary, ", and left out %zu whose peptide cannot be read",
                      exporter->results.unread);
    if (exporter->count == 0 && !exporter->is_empty_sheet)
        pt_warn(diag, "there is nothing to export%s",
                selection->rule.max_q < 1 ? "; see --max-q" : "");
    return true;
}

static bool export_quantities(pt_exporter *exporter, pt_table *table, pt_buf *summary,
                              pt_diag *diag) {
    const pt_export_settings *settings = exporter->settings;
    pt_ion_values *all = &exporter->quantities;
    if (!pt_ion_values_design(all, settings->design_path, diag) ||
        !pt_ion_values_read(all, table, settings->q_max,
                            settings->format->write == pt_write_triqler, diag) ||
        !settings->format->write(exporter, diag))
        return false;
    pt_put_format(summary, "wrote %zu value%s of %zu ion%s", PT_PLURAL(exporter->count),
                  PT_PLURAL(all->ion_count - exporter->ions_left_out));
    if (exporter->ions_left_out)
        pt_put_format(summary, ", and left out %zu with several accepted groups or none",
                      exporter->ions_left_out);
    for (size_t i = 0; i < all->assay_count; i++)
        if (all->assays[i].condition.size == 0)
            pt_warn(diag, "no --design gives '%.*s' a condition, so it is one of its own",
                    PT_QUOTE(all->assays[i].sample));
    if (exporter->count == 0)
        pt_warn(diag, "there is nothing to export");
    return true;
}

/* A sheet is made of any table whose first line names several columns, with tabs between them. */
static bool starts_with_header(pt_input *input, pt_diag *diag) {
    enum { PEEKED_BYTES = 4096 };
    pt_str text, line = {0};
    size_t names = 0;
    if (pt_input_peek(input, PEEKED_BYTES, &text, diag))
        pt_str_split(&text, '\n', &line);
    for (pt_str field; pt_str_split(&line, '\t', &field);)
        names += field.size > 0;
    return names > 1;
}

bool pt_export(pt_input *first, pt_paths later, const pt_export_settings *settings,
               pt_output *output, pt_buf *summary, pt_diag *diag) {
    const pt_export_format *format = settings->format;
    pt_exporter exporter = {
        .settings = settings,
        .database_name = pt_str_of(settings->database_name ? settings->database_name : PT_UNKNOWN),
        .extension = pt_str_of(settings->extension ? settings->extension : PT_USUAL_EXTENSION),
        .q_accepted = settings->q_max < 0 ? PT_USUAL_FDR : settings->q_max,
        .output = output,
        .buf = &output->buf};
    const pt_table_kind kind = {
        format->of_quantities ? "quantity"
        : format->write       ? "PSM"
                              : "PSM or protein",
        format->separator && first && starts_with_header(first, diag) ? "" : format->required};
    pt_table *table = pt_table_from(first, kind, diag);
    if (!table)
        return false;
    table->later_files = later;
    (format->of_quantities ? export_quantities : export_identifications)(&exporter, table, summary,
                                                                         diag);
    pt_buf_check(&exporter.text, diag);
    pt_buf_free(&exporter.text);
    pt_ion_values_free(&exporter.quantities);
    pt_table_close(table);
    return pt_ok(diag);
}
