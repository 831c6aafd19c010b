#include "search/search.h"

#include "digest/rows.h"
#include "search/components.h"
#include "search/open.h"
#include "search/psm_rows.h"

enum { SPECTRA_PER_TASK = 128, ENOUGH_TO_ADVISE = 50 };

/* A match this far above "none of these" is rarely wrong; so few such matches is a bad sign. */
static const double CLEAR_NATS = 6, FEW_CLEAR_SHARE = 0.01, FEW_CANDIDATES_SHARE = 0.2;

typedef struct {
    size_t first, end, clear;
    pt_buf rows;
} task;

typedef struct {
    pt_search *search;
    pt_psm_layout layout;
    pt_matcher *matchers;
    task *tasks;
    size_t next;
    pt_output *output;
    pt_search_counts *counts;
} writer;

static pt_next take_spectra(void *context, size_t worker, pt_diag *diag) {
    (void)diag;
    writer *job = context;
    task *own = &job->tasks[worker];
    own->first = job->next;
    own->end = job->next = PT_MIN(job->next + SPECTRA_PER_TASK, job->search->spectra.count);
    return own->first < own->end ? PT_RECORD : PT_END;
}

static bool put_components(pt_buf *rows, const pt_psm_layout *layout, pt_matcher *matcher,
                           pt_diag *diag) {
    while (pt_next_component(matcher, diag) == PT_RECORD &&
           pt_put_psm_rows(rows, layout, matcher, diag))
        continue;
    return pt_ok(diag);
}

/* Shortlists were filled in the order of mass, so their lines lie all over memory. */
PT_INLINE void prefetch(const pt_search_spectrum *next, const pt_shortlist *after_next) {
    pt_observed_prefetch(&next->observed);
    for (size_t i = 0; i < after_next->count; i++)
        __builtin_prefetch(&after_next->entries[i]);
    for (size_t i = 0; i < next->shortlist.count; i++) {
        const pt_str line = next->shortlist.entries[i].line;
        __builtin_prefetch(line.data);
        __builtin_prefetch(line.data + line.size / 2);
        __builtin_prefetch(line.data + line.size - 1);
    }
}

static bool score_spectra(void *context, size_t worker, pt_diag *diag) {
    const writer *job = context;
    task *own = &job->tasks[worker];
    pt_matcher *matcher = &job->matchers[worker];
    own->clear = 0;
    for (size_t i = own->first; i < own->end; i++) {
        pt_search_spectrum *spectrum = &job->search->spectra.items[i];
        const bool chimeric = job->search->settings->chimeric;
        if (i + 2 < job->search->spectra.count)
            prefetch(&spectrum[1], &spectrum[2].shortlist);
        if (!pt_matcher_rank(matcher, spectrum, PT_SHORTLIST_MAX, diag) ||
            (chimeric && !pt_matcher_rank_window(matcher, diag)) ||
            (job->search->settings->shifts.count && !pt_matcher_rank_shifted(matcher, diag)))
            return false;
        own->clear +=
            matcher->count && matcher->ranked[0]->total > pt_null_score(spectrum) + CLEAR_NATS;
        if (!(chimeric ? put_components(&own->rows, &job->layout, matcher, diag)
                       : pt_put_psm_rows(&own->rows, &job->layout, matcher, diag)))
            return false;
    }
    return true;
}

static bool write_rows(void *context, size_t worker, pt_diag *diag) {
    const writer *job = context;
    job->counts->with_clear_match += job->tasks[worker].clear;
    return pt_output_block(job->output, &job->tasks[worker].rows, diag);
}

static bool write_psms(pt_search *search, pt_output *output, pt_search_counts *counts,
                       pt_diag *diag) {
    static const pt_stages STAGES = {take_spectra, score_spectra, write_rows};
    const size_t threads = search->settings->threads;
    writer job = {search, .matchers = pt_matchers_create(search, threads, diag),
                  .tasks = pt_alloc(threads, sizeof(task), diag), .output = output,
                  .counts = counts};
    if (pt_ok(diag) && pt_put_psm_header(&output->buf, search, &job.layout, diag))
        pt_pipeline(threads, &STAGES, &job, diag);
    for (size_t i = 0; job.tasks && i < threads; i++)
        pt_buf_free(&job.tasks[i].rows);
    free(job.tasks);
    pt_matchers_free(job.matchers, threads);
    return pt_ok(diag);
}

static pt_input *open_rows(pt_search *search, const char *path, pt_diag *diag) {
    const char *name = pt_path_name(path);
    pt_source *source = pt_source_open(path, name, (pt_source_options){0}, diag);
    if (!source || search->settings->candidates || !pt_is_compact(source))
        return pt_input_from(source, name, diag);
    search->compact = pt_compact_open(source, name, diag);
    return search->compact ? pt_input_of(PT_STR(PT_PEPTIDES_HEADER), name, diag) : NULL;
}

static bool open_peptides(pt_search *search, pt_diag *diag) {
    const char *candidates = search->settings->candidates;
    const pt_table *table = search->peptides =
        pt_table_from(open_rows(search, candidates ? candidates : search->settings->peptides, diag),
                      (pt_table_kind){candidates ? "candidate" : "peptide", "peptide"}, diag);
    if (!table)
        return false;
    const pt_peak_columns peaks = pt_peak_columns_of(table);
    search->columns = (pt_peptide_columns){
        .mass = pt_table_column(table, "mass"),
        .peptide = pt_table_column(table, "peptide"),
        .label = pt_table_column(table, "label"),
        .proteins = pt_table_column(table, "proteins"),
        .termini = pt_table_column(table, "termini"),
        .missed_cleavages = pt_table_column(table, "missed_cleavages"),
        .charge = pt_table_column(table, "charge"),
        .activation = pt_table_column(table, "activation"),
        .peaks = peaks,
        .has_peaks = peaks.mz != PT_NO_COLUMN && peaks.intensity != PT_NO_COLUMN};
    return true;
}

static void advise(const pt_search_settings *settings, const pt_search_counts *counts,
                   pt_diag *diag) {
    const double spectra = (double)counts->spectra;
    if (counts->spectra == 0)
        pt_warn(diag, "there are no spectra to search");
    else if (counts->with_candidates == 0 ||
             (counts->spectra >= ENOUGH_TO_ADVISE && !settings->candidates &&
              (double)counts->with_candidates < FEW_CANDIDATES_SHARE * spectra))
        pt_warn(diag,
                "only %zu of %zu spectra have a peptide of their mass; check --precursor-tol, the "
                "charges and the database, or let ms-diagnose find the settings",
                counts->with_candidates, counts->spectra);
    else if (settings->scorer->adapts && counts->spectra >= ENOUGH_TO_ADVISE &&
             (double)counts->with_clear_match < FEW_CLEAR_SHARE * spectra)
        pt_warn(diag,
                "few spectra match (%zu of %zu clearly); check --precursor-tol, --fragment-tol and "
                "the resolution, and pep-digest's database, enzyme and fixed modifications, or let "
                "ms-diagnose find them",
                counts->with_clear_match, counts->spectra);
}

static bool search_and_write(pt_search *search, pt_output *output, pt_search_counts *counts,
                             pt_diag *diag) {
    const pt_search_settings *settings = search->settings;
    if (!pt_search_spectra_load(&search->spectra, settings, diag) ||
        !pt_search_load_models(search, diag) || !open_peptides(search, diag) ||
        !(settings->candidates ? pt_search_take_candidates
                               : pt_search_join)(search, &counts->peptides, diag) ||
        (settings->scorer->adapts && !settings->no_calibration &&
         !pt_search_calibrate(search, diag)) ||
        (settings->shifts.count && !pt_search_learn_shifts(search, diag)))
        return false;
    counts->spectra = search->spectra.count;
    for (size_t i = 0; i < counts->spectra; i++) {
        const pt_search_spectrum *spectrum = &search->spectra.items[i];
        counts->pairs += spectrum->candidates + spectrum->wide_candidates;
        counts->with_candidates += spectrum->candidates + spectrum->wide_candidates > 0;
    }
    return write_psms(search, output, counts, diag);
}

bool pt_search_run(const pt_search_settings *settings, pt_output *output, pt_search_counts *counts,
                   pt_diag *diag) {
    pt_search search = {settings};
    *counts = (pt_search_counts){0};
    if (search_and_write(&search, output, counts, diag))
        advise(settings, counts, diag);
    pt_search_spectra_free(&search.spectra);
    pt_table_close(search.peptides);
    pt_compact_close(search.compact);
    for (size_t i = 0; i < PT_COUNT(search.predictors); i++)
        pt_predictor_free(&search.predictors[i]);
    pt_arena_free(&search.arena);
    return pt_ok(diag);
}
