#include "quantities/quantify.h"

#include "formats/spectrum_names.h"
#include "quantities/purity.h"
#include "quantities/rows.h"

#include <math.h>

/* A search leaves some row, right or wrong, of a run with so many spectra. */
enum { SPECTRA_OF_SEARCHED_RUN = 50 };
/* A second channel in fewer than one in so many ions is chance; fewer ions cannot show that. */
enum { PARTNERS_ONE_IN = 10, IONS_TO_JUDGE = 20 };
/* A run with fewer than one in so many of the accepted PSMs may be a blank. */
enum { BLANK_ONE_IN = 10 };
/* A further peptide is the main one of its scan if it has this share of the isolated intensity. */
static const double MAIN_PURITY = 0.5;
enum { RUNS_NAMED_MAX = 3 };

/* The work on one run. */
typedef struct {
    const pt_quantification *settings;
    pt_psm_table *table;
    pt_output *output;
    pt_quantities_tally *tally;
    pt_row_source source;
    pt_run run;
    pt_located_psms psms;
    pt_arena arena;
} job;

/* A blank among other runs has a few PSMs by chance, which need not show any label. */
static bool prepare_reporters(job *j, pt_reporter_reader *reader, pt_diag *diag) {
    const bool nearly_blank =
        j->psms.count < IONS_TO_JUDGE && BLANK_ONE_IN * j->psms.count < j->table->accepted;
    pt_diag lenient = PT_DIAG_INIT;
    const bool ok =
        pt_reporters_prepare(&j->run, &j->psms, &j->settings->label, j->settings->reporter_level,
                             &j->arena, reader, nearly_blank ? &lenient : diag);
    if (!pt_ok(&lenient))
        pt_warn(diag, "%s; it gets no rows, as a blank run does", lenient.error);
    return ok;
}

/* By PSM. */
typedef struct {
    double purity;
    bool is_outweighed; /* Its scan's reporter ions come mostly from another peptide. */
} claim;

static bool has_better_claim(const job *j, const claim *claims, size_t a, size_t b) {
    if (!isnan(claims[a].purity) && !isnan(claims[b].purity) &&
        claims[a].purity != claims[b].purity)
        return claims[a].purity > claims[b].purity;
    return j->psms.items[b].psm->is_further && !j->psms.items[a].psm->is_further;
}

/* Reporter ions are the sum over all peptides in a scan, and cannot be parted. They go to the one
 * with most of the isolated intensity, or without MS1 scans to the first. NULL on failure. */
static const claim *weigh_claims(job *j, const pt_ms1_error *error, pt_diag *diag) {
    claim *claims = pt_arena_alloc(&j->arena, j->psms.count, sizeof *claims, diag);
    /* By scan: the number of the PSM that gets its reporter ions, plus one. */
    size_t *owners = pt_arena_alloc(&j->arena, j->run.tandem_count, sizeof *owners, diag);
    if (!claims || !owners)
        return NULL;
    for (size_t i = 0; i < j->psms.count; i++) {
        size_t *owner = &owners[j->psms.items[i].scan - j->run.tandems];
        claims[i].purity = pt_precursor_purity(&j->psms.items[i], error, diag);
        if (*owner == 0 || has_better_claim(j, claims, i, *owner - 1))
            *owner = i + 1;
    }
    size_t outweighed = 0;
    for (size_t i = 0; i < j->psms.count; i++) {
        const pt_psm *psm = j->psms.items[i].psm;
        const pt_psm *owner = j->psms.items[owners[j->psms.items[i].scan - j->run.tandems] - 1].psm;
        claims[i].is_outweighed =
            owner->ion != psm->ion || (psm->is_further && !(claims[i].purity >= MAIN_PURITY));
        outweighed += claims[i].is_outweighed;
    }
    if (outweighed)
        pt_warn_at(
            diag, (pt_place){j->run.file},
            "left out %zu of %zu PSMs, whose scans' reporter ions come mostly from another peptide",
            outweighed, j->psms.count);
    return claims;
}

static bool write_reporters(job *j, pt_diag *diag) {
    const pt_quantification *settings = j->settings;
    pt_reporter_reader reader;
    pt_ms1_error error;
    if (!prepare_reporters(j, &reader, diag) || !pt_learn_ms1_error(&j->psms, &error, diag))
        return pt_ok(diag);
    if (settings->min_purity > 0 && j->run.map_count == 0)
        return pt_fail_at(diag, (pt_place){j->run.file},
                          "has no MS1 scans, which --min-purity needs");
    j->tally->ms3_runs += reader.level == PT_REPORTERS_MS3;
    j->tally->identified += j->psms.count;
    const claim *claims = weigh_claims(j, &error, diag);
    for (size_t i = 0;
         claims && i < j->psms.count && pt_output_drain(j->output, diag) && pt_ok(diag); i++) {
        const pt_located_psm *psm = &j->psms.items[i];
        const double purity = claims[i].purity;
        double intensities[PT_CHANNELS_MAX], measured[PT_CHANNELS_MAX];
        if (claims[i].is_outweighed)
            continue;
        j->tally->impure += purity < settings->min_purity;
        if (purity < settings->min_purity || !pt_reporters_of(&reader, psm->scan, measured))
            continue;
        memcpy(intensities, measured, sizeof measured);
        if (settings->impurities)
            pt_impurities_correct(settings->impurities, intensities);
        for (size_t c = 0; c < settings->label.channel_count; c++)
            intensities[c] = measured[c] > 0 ? intensities[c] : 0;
        const size_t rows =
            pt_put_reporter_rows(&j->output->buf, j->source, psm, intensities, purity);
        j->tally->values += rows;
        j->tally->measured += rows > 0;
    }
    return pt_ok(diag);
}

static bool transfer(job *j, pt_extraction *extraction, pt_precursors *precursors, pt_diag *diag) {
    pt_expectations expected;
    if (!pt_expect_ions(j->table, j->source.run, precursors, &extraction->traits.width_seconds,
                        &j->arena, &expected, diag))
        return false;
    if (expected.other_runs && !expected.aligned_runs)
        pt_warn_at(diag, (pt_place){j->run.file},
                   "shares too few identified ions with any other run to be aligned with it");
    j->tally->sought += expected.count;
    return pt_transfer_ions(j->table, &j->run, &expected, j->settings->transfer_limits, extraction,
                            precursors, diag);
}

/* One channel alone is a fair sample, such as a test of the labelling, if PSMs bear the label. */
static bool check_peaks(const job *j, const pt_precursors *precursors, pt_diag *diag) {
    const pt_label *label = &j->settings->label;
    const pt_place file = {j->run.file};
    size_t measured = 0, paired = 0;
    for (size_t i = 0; i < precursors->count; i++) {
        size_t channels = 0;
        for (size_t c = 0; c < PT_MS1_CHANNELS_MAX; c++)
            channels += precursors->items[i].peak.areas[c] > 0;
        measured += channels > 0;
        paired += channels > 1;
    }
    if (2 * measured < precursors->count)
        pt_warn_at(diag, file,
                   "only %zu of %zu identified ions have a peak in the MS1 scans; are the PSMs of "
                   "another run, or do their peptides lack a fixed modification?",
                   measured, precursors->count);
    if (label->kind != PT_LABEL_ISOTOPIC || measured < IONS_TO_JUDGE ||
        PARTNERS_ONE_IN * paired >= measured)
        return true;
    if (!j->table->bears_label)
        return pt_fail_at(
            diag, file,
            "the spectra lack the label %s: no PSM bears it, and only %zu of %zu ions "
            "show a second channel",
            label->name, paired, measured);
    pt_warn_at(diag, file, "only %zu of %zu ions show a second channel; is the label %s?", paired,
               measured, label->name);
    return true;
}

static bool write_precursors(job *j, pt_diag *diag) {
    if (j->run.map_count == 0)
        return pt_fail_at(diag, (pt_place){j->run.file},
                          "has no MS1 scans, in which ions are measured without an isobaric label; "
                          "give the whole run as mzML or mzXML, or name the --label");
    pt_extraction *extraction = pt_extraction_create(j->settings->threads, &j->arena, diag);
    pt_precursors precursors = {0};
    if (extraction &&
        pt_measure_precursors(j->table, &j->run, &j->psms, extraction, &precursors, diag) &&
        check_peaks(j, &precursors, diag) && !j->settings->no_transfer)
        transfer(j, extraction, &precursors, diag);
    for (size_t i = 0; i < precursors.count && pt_ok(diag) && pt_output_drain(j->output, diag);
         i++) {
        const pt_ms1_precursor *precursor = &precursors.items[i];
        const size_t rows = pt_put_precursor_rows(&j->output->buf, j->source, precursor);
        j->tally->values += rows;
        j->tally->identified += !precursor->transferred;
        *(precursor->transferred ? &j->tally->transferred : &j->tally->measured) += rows > 0;
    }
    pt_precursors_free(&precursors);
    return pt_ok(diag);
}

/* A table that knows none of the given files is likelier the wrong one than they are all blank. */
static bool explain_empty_run(const job *j, pt_diag *diag) {
    const pt_psm_table *table = j->table;
    const pt_place file = {j->run.file};
    const pt_str name = table->runs.names[j->source.run];
    if (table->of_run[j->source.run].rows || table->rows == 0 || j->run.ms2_count == 0) {
        pt_warn_at(diag, file,
                   "gets no rows, as a blank run does: %s has no accepted PSM of '%.*s'",
                   table->file, PT_QUOTE(name));
        return true;
    }
    pt_buf others = {0};
    for (size_t i = 0, named = 0; i < table->runs.count && named <= RUNS_NAMED_MAX; i++)
        if (table->of_run[i].rows)
            pt_put_format(&others, named++ < RUNS_NAMED_MAX ? " '%.*s'" : " and more",
                          PT_QUOTE(table->runs.names[i]));
    if (table->wanted_rows == 0 && !j->settings->run && j->run.ms2_count >= SPECTRA_OF_SEARCHED_RUN)
        pt_fail_at(
            diag, file,
            "the PSMs in %s are of another run: it has none of '%.*s', only of%s. If the file "
            "is blank or was renamed, name its run with --run",
            table->file, PT_QUOTE(name), pt_buf_string(&others));
    else
        pt_warn_at(diag, file,
                   "gets no rows: it is blank, or the PSMs are of another run. %s has none of "
                   "'%.*s', only of%s",
                   table->file, PT_QUOTE(name), pt_buf_string(&others));
    pt_buf_free(&others);
    return pt_ok(diag);
}

static bool quantify_run(job *j, pt_paths files, pt_diag *diag) {
    const pt_label *label = &j->settings->label;
    pt_spectrum_reader *reader = pt_spectrum_reader_open(files, diag);
    if (reader && j->settings->run)
        pt_spectrum_reader_name_run(reader, j->settings->run);
    if (reader)
        pt_spectrum_reader_use_threads(reader, j->settings->threads);
    j->run.file = files.paths[0];
    j->tally->runs++;
    if (!pt_run_read(reader, label, j->settings->progress, &j->run, diag) ||
        !pt_locate_psms(j->table, j->source.run, &j->run, &j->arena, &j->psms, diag))
        return false;
    if (j->psms.count == 0)
        return explain_empty_run(j, diag);
    return label->kind == PT_LABEL_ISOBARIC ? write_reporters(j, diag) : write_precursors(j, diag);
}

/* Name the runs as ms-clean does, and note where each one's files end. */
static bool name_runs(const pt_quantification *settings, pt_spectrum_namer *namer, size_t *ends,
                      pt_diag *diag) {
    *namer = (pt_spectrum_namer){settings->run};
    for (size_t i = 0; i < settings->files.count; i++) {
        if (!pt_namer_start_file(namer, settings->files.paths[i], diag))
            return false;
        ends[namer->runs.count - 1] = i + 1;
    }
    return true;
}

bool pt_quantify(const pt_quantification *settings, pt_table *psms, pt_output *output,
                 pt_quantities_tally *tally, pt_diag *diag) {
    const pt_label *label = &settings->label;
    pt_spectrum_namer namer = {0};
    pt_psm_table table = {0};
    const pt_psm_selection selection = {label, settings->max_q,
                                        label->kind != PT_LABEL_ISOBARIC && !settings->no_transfer,
                                        &namer.runs, settings->keeps_decoys};
    size_t *ends = pt_alloc(settings->files.count, sizeof *ends, diag);
    *tally = (pt_quantities_tally){0};
    if (ends && name_runs(settings, &namer, ends, diag) &&
        pt_psm_table_read(psms, &selection, &table, diag))
        pt_put_quantities_header(&output->buf, label, settings->keeps_decoys);
    for (size_t i = 0, first = 0; ends && i < namer.runs.count && pt_ok(diag); first = ends[i++]) {
        job j = {settings, &table, output, tally, {&table, label, i, settings->keeps_decoys}};
        quantify_run(&j, (pt_paths){settings->files.paths + first, ends[i] - first}, diag);
        pt_run_free(&j.run);
        pt_arena_free(&j.arena);
    }
    pt_psm_table_free(&table);
    pt_namer_free(&namer);
    free(ends);
    return pt_ok(diag);
}
