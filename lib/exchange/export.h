/* Our tables in other tools' formats. See pipetide-exports(5). */
#ifndef PT_EXCHANGE_EXPORT_H
#define PT_EXCHANGE_EXPORT_H

#include "base/output.h"
#include "exchange/stated_enzyme.h"
#include "formats/fasta.h"

#define PT_EXPORT_FORMATS                                                                          \
    "pipetide, pin, pepxml, mzidentml, mztab, ssl, flashlfq, sheet, table, csv, msstats, "         \
    "msstatstmt, triqler"

#define PT_USUAL_EXTENSION ".mzML"

typedef struct pt_export_format pt_export_format;

/* A pt_option parser, into a `const pt_export_format *`: NULL for "pipetide", our own table. */
const char *pt_export_format_option(const char *text, void *format);

typedef struct {
    const pt_export_format *format;
    double q_max;          /* Negative for the format's default. */
    const char *extension; /* What follows a run's name in its file's; NULL for the usual. */
    pt_stated_enzyme enzyme;
    const char *database_name;   /* NULL if there is no database. */
    const pt_database *database; /* For descriptions and positions; it may be empty. */
    /* Further tables, or NULL. */
    const char *proteins_path, *design_path, *matrix_path, *quantities_path;
} pt_export_settings;

/* What is wrong with the further tables for this format, or NULL. */
const char *pt_export_misuse(const pt_export_settings *settings);

/* Write the table that `first`, which is closed even on failure, and the `later` files hold.
 * Append a line on it to `summary`. */
bool pt_export(pt_input *first, pt_paths later, const pt_export_settings *settings,
               pt_output *output, pt_buf *summary, pt_diag *diag);

#endif
