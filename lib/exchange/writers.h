/* The writers behind pt_export, and the pieces that they share. */
#ifndef PT_EXCHANGE_WRITERS_H
#define PT_EXCHANGE_WRITERS_H

#include "exchange/assay_samples.h"
#include "exchange/declarations.h"
#include "exchange/export.h"
#include "exchange/ion_values.h"
#include "exchange/results.h"

/* What a writer works on. It appends to `buf`, which is the output's. */
typedef struct {
    const pt_export_settings *settings;
    pt_str database_name, extension;
    pt_selection selection;
    double q_accepted;
    pt_results results;
    const pt_result *psm;         /* The one that `results` visited last. */
    pt_declarations declarations; /* Gathered only for the formats that have them, */
    bool is_semi_specific;        /* as is this. */
    pt_ion_values quantities;
    size_t count, ions_left_out; /* For the summary. */
    bool is_empty_sheet;         /* Its table had no rows at all, so none was left out. */
    pt_output *output;
    pt_buf *buf;
    pt_buf text; /* Scratch space. */
} pt_exporter;

/* Each writes a whole file from `results`. */
typedef bool pt_writer(pt_exporter *exporter, pt_diag *diag);
pt_writer pt_write_pin, pt_write_pepxml, pt_write_mzidentml, pt_write_mztab, pt_write_ssl,
    pt_write_flashlfq;

/* And these from `quantities`. */
pt_writer pt_write_msstats, pt_write_msstats_tmt, pt_write_triqler;

/* Only a terminus that keeps a positive mass can be written in pepXML. */
pt_shift_mover pt_move_shifts_for_pepxml;

/* Write the selected rows of any table as they come, and count them. */
bool pt_write_sheet(pt_exporter *exporter, pt_table *table, char separator, pt_diag *diag);

/* Drain the output and visit a PSM. False at the end and on failure, so a pass is
 * `for (size_t i = 0; pt_exporter_visit(exporter, i, diag); i++)`. */
bool pt_exporter_visit(pt_exporter *exporter, size_t position, pt_diag *diag);

/* `before` and a finite number. NaN is the caller's to leave out. */
void pt_put_number_after(pt_buf *buf, const char *before, double value);

/* A tab and a number, which is null if it is NaN. */
void pt_put_mztab_number(pt_buf *buf, double value);

/* Decoded text as one cell for a spreadsheet or for R, on one line and never a formula. */
void pt_put_cell(pt_buf *buf, pt_str text, char separator);

/* An XML attribute, with the space before it. One that is NaN is left out. */
void pt_put_attribute(pt_buf *buf, const char *name, pt_str text);
void pt_put_number_attribute(pt_buf *buf, const char *name, double value);

/* A line with an XML element that begins as `start` and ends in the attribute `value`. One whose
 * value is empty or NaN is left out. */
void pt_put_text_element(pt_buf *buf, const char *start, pt_str value);
void pt_put_number_element(pt_buf *buf, const char *start, double value);

/* Such an element, with a `name` too, for each class column of the current PSM. */
void pt_put_class_elements(const pt_exporter *exporter, const char *start);

/* The proteins of the current PSM, escaped as in our lists. */
void pt_put_proteins(pt_exporter *exporter, char separator);

/* Text with %XX for each byte that is not a letter, a digit or one of `kept`. Bytes beyond ASCII
 * are kept if the space is. */
void pt_put_uri(pt_buf *buf, pt_str text, const char *kept);

/* The format of a run's file; no term, and a warning, if its extension does not tell. */
pt_term pt_run_file_format(const pt_exporter *exporter, size_t run, pt_diag *diag);

/* The spectrum's native id, or else one made from its scan or our id, written by `put`. */
void pt_put_native_id(pt_buf *buf, const pt_result *psm, void (*put)(pt_buf *, pt_str));

#endif
