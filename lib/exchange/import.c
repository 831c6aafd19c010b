#include "exchange/import.h"

#include "exchange/dialect.h"
#include "exchange/importer.h"
#include "exchange/starting_score.h"

/* Enough for a line of preamble and the widest header. */
enum { DETECTION_BYTES = 64 * 1024, DETECTION_LINES = 3 };

const char *pt_import_format_option(const char *text, void *format) {
    pt_import_format *chosen = format;
    pt_str names = PT_STR(PT_IMPORT_FORMATS), name;
    for (*chosen = PT_FROM_PIPETIDE; pt_str_split(&names, ',', &name); ++*chosen)
        if (pt_str_is(pt_str_trim(name), text))
            return NULL;
    return "choose from " PT_IMPORT_FORMATS;
}

pt_import_format pt_import_detect(pt_input *input, pt_diag *diag) {
    pt_str start, line;
    if (!pt_input_peek(input, DETECTION_BYTES, &start, diag))
        return PT_FROM_UNKNOWN;
    pt_import_format format = PT_FROM_UNKNOWN;
    pt_row row = {0};
    for (size_t n = 0; !format && n < DETECTION_LINES && pt_str_split(&start, '\n', &line);) {
        line = pt_str_trim(line);
        format = n == 0 && pt_str_starts(line, "<") ? PT_FROM_PEPXML
                                                    : pt_dialect_detect(line, &row, diag);
        n += line.size > 0;
    }
    pt_row_free(&row);
    return !pt_ok(diag) ? PT_FROM_UNKNOWN : format ? format : PT_FROM_PIPETIDE;
}

static void refuse_unknown(pt_input *input, pt_diag *diag) {
    pt_str start;
    if (!pt_input_peek(input, 1, &start, diag))
        return;
    pt_fail_at(diag, pt_input_place(input), "%s",
               start.size == 0
                   ? "is empty"
                   : "is not pin, pepXML, or the table of a tool that --help names. Give --to "
                     "for a table of ours, or --from to learn what it lacks");
}

static bool read_file(pt_importer *importer, pt_input *input, pt_diag *diag) {
    if (!input)
        return false;
    const pt_import_format stated = importer->settings->format;
    importer->format = stated ? stated : pt_import_detect(input, diag);
    pt_importer_start_file(importer, pt_input_place(input).file);
    if (importer->format == PT_FROM_PIPETIDE)
        refuse_unknown(input, diag);
    else if (importer->format == PT_FROM_PEPXML)
        pt_read_pepxml(importer, input, diag);
    else if (importer->format != PT_FROM_UNKNOWN)
        pt_read_foreign_table(importer, input, diag);
    pt_input_close(input);
    return pt_ok(diag) && pt_importer_end_file(importer, diag);
}

static void summarise(const pt_psm_pool *pool, pt_buf *summary, pt_diag *diag) {
    pt_put_format(summary, "read %zu PSM%s (%zu decoy%s) of %zu %s%s", PT_PLURAL(pool->count),
                  PT_PLURAL(pool->decoy_count), pool->spectra.count,
                  pool->spectra.count == 1 ? "spectrum" : "spectra",
                  pool->count ? ", scored by " : "");
    if (pool->count == 0)
        pt_warn(diag, "the input holds no PSMs");
    else if (pool->decoy_count == 0)
        pt_warn(diag, "no PSM is a decoy; if the search had any, see --decoys and --decoy-mark");
}

bool pt_import(pt_input *first, pt_paths later, const pt_import_settings *settings, pt_buf *table,
               pt_buf *summary, pt_diag *diag) {
    pt_importer importer = {.settings = settings};
    if (pt_psm_pool_start(&importer.pool, diag))
        read_file(&importer, first, diag);
    else
        pt_input_close(first);
    for (size_t i = 0; i < later.count && pt_ok(diag); i++)
        read_file(&importer, pt_input_open(later.paths[i], diag), diag);
    importer.all_decoys = true;
    if (settings->decoy_path && pt_ok(diag))
        read_file(&importer, pt_input_open(settings->decoy_path, diag), diag);
    if (pt_ok(diag)) {
        summarise(&importer.pool, summary, diag);
        if (pt_psm_pool_score(&importer.pool, settings->score, settings->reverse, summary, diag))
            pt_psm_pool_write(&importer.pool, table, diag);
    }
    pt_importer_free(&importer);
    return pt_ok(diag);
}
