#include "diagnosis/trial.h"

#include "base/number.h"
#include "base/sort.h"
#include "base/threads.h"
#include "digest/digest.h"
#include "scoring/match.h"
#include "search/search.h"
#include "table/table.h"
#include "table/text.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

/* About one spectrum in a thousand has a wrong match with such log odds. */
static const double CLEAR_LOG_ODDS = 7;

/* In a window of daltons, a match whose precursor is right to within ACCURATE_PPM is about a dozen
 * times as likely to be true, which adds ACCURATE_NATS to its log odds. */
static const double ACCURATE_PPM = 15, ACCURATE_NATS = 2.5;

enum { SUBSET_RESIDUES_MAX = 100000, VARIABLE_MAX = 2, CHARGES_2_TO_4 = 4 | 8 | 16 };
static const double MASS_MIN = 600, MASS_MAX = 4500;

/* A trial's warnings are about settings that the user never chose, so the digest and the search
 * each have a diag of their own.
 */
typedef struct {
    const pt_database *database;
    pt_digest_settings settings;
    pt_output output;
    pt_diag diag;
} digest_job;

static void *digest(void *context) {
    digest_job *job = context;
    pt_digest(job->database, &job->settings, &job->output, NULL, &(pt_digest_totals){0},
              &job->diag);
    pt_output_close(&job->output, &job->diag);
    return NULL;
}

static const char *plan_digest(const pt_trial *trial, pt_digest_settings *settings) {
    settings->missed_cleavages = trial->missed_cleavages;
    settings->min_length = trial->min_length;
    settings->max_length = trial->max_length;
    settings->min_mass = MASS_MIN;
    settings->max_mass = MASS_MAX;
    settings->max_variable = VARIABLE_MAX;
    const char *fault = pt_enzyme_option(trial->enzyme, &settings->enzyme);
    fault = fault ? fault : pt_label_option(trial->label, &settings->label);
    for (const char *const *text = trial->variable; !fault && *text; text++)
        fault = pt_variable_option(*text, &settings->variable);
    return fault ? fault : pt_digest_fault(settings);
}

static void search(const pt_trial *trial, int peptides, pt_spectrum_sample *sample, size_t threads,
                   pt_scratch *psms, pt_diag *diag) {
    char path[sizeof psms->path];
    snprintf(path, sizeof path, "/dev/fd/%d", peptides);
    const char *spectra = pt_scratch_path(&sample->table);
    const pt_search_settings settings = {.spectra = {&spectra, 1},
                                         .peptides = path,
                                         .precursor_tolerance = trial->precursor_tolerance,
                                         .fragment_tolerance = trial->fragment_tolerance,
                                         .isotopes = trial->isotopes,
                                         .unknown_charges = CHARGES_2_TO_4,
                                         .scorer = PT_SCORERS[0],
                                         .shortlist = 10,
                                         .top = 1,
                                         .vector = PT_VECTOR_AVX512,
                                         .threads = threads,
                                         .progress = &(pt_progress){0}};
    pt_output output;
    if (pt_scratch_write(psms, &output, diag))
        pt_search_run(&settings, &output, &(pt_search_counts){0}, diag);
    pt_output_close(&output, diag);
}

static pt_str text_in(const pt_table *table, const char *column) {
    return pt_row_field(&table->row, pt_table_column(table, column));
}

static double number_in(const pt_table *table, const char *column) {
    double value = 0;
    pt_parse_number(text_in(table, column), &value);
    return value;
}

static uint32_t protein_of(const pt_table *table, const pt_database *database, pt_buf *scratch) {
    pt_str id = pt_decoded(pt_str_before(text_in(table, "proteins"), ";"), scratch);
    const uint32_t found = pt_names_find(&database->ids, id);
    return found == PT_NO_NAME && pt_str_take(&id, PT_DECOY_PREFIX)
               ? pt_names_find(&database->ids, id)
               : found;
}

/* The prior of `fragment_error_spread` is undone here. */
static void describe(const pt_table *table, pt_clear_match *match) {
    const double ions = fmax(number_in(table, "seen_b") + number_in(table, "seen_y"), 1);
    const double spread = number_in(table, "fragment_error_spread");
    match->spectrum = (size_t)number_in(table, "spectrum");
    match->before = text_in(table, "before").data[0];
    match->after = text_in(table, "after").data[0];
    match->mass = number_in(table, "mass");
    match->precursor_daltons =
        pt_mass_of(number_in(table, "precursor_mz"), (int)number_in(table, "charge")) - match->mass;
    match->fragment_ppm = number_in(table, "fragment_error_ppm");
    match->fragment_spread = sqrt(fmax(spread * spread * (ions + PT_PRIOR_IONS) -
                                           PT_PRIOR_IONS * PT_SPREAD_PRIOR * PT_SPREAD_PRIOR,
                                       0) /
                                  ions);
}

static bool is_clear(const pt_table *table, const pt_trial *trial, const pt_clear_match *match) {
    const bool accurate = trial->precursor_tolerance.daltons > 0 &&
                          fabs(match->precursor_daltons) < 1e-6 * ACCURATE_PPM * match->mass;
    return number_in(table, "score") - number_in(table, "null_score") +
               (accurate ? ACCURATE_NATS : 0) >=
           CLEAR_LOG_ODDS;
}

static void read_clear(pt_scratch *psms, const pt_trial *trial, const pt_database *database,
                       pt_clear_matches *matches, pt_diag *diag) {
    pt_table *table = pt_table_from(pt_input_open(pt_scratch_path(psms), diag),
                                    (pt_table_kind){"PSM", "peptide,before,after"}, diag);
    pt_buf scratch = {0};
    while (table && pt_table_next(table, diag) == PT_RECORD) {
        if (number_in(table, "rank") != 1 ||
            !PT_RESERVE(matches->items, matches->capacity, matches->count + 1, diag))
            continue;
        pt_clear_match *next = &matches->items[matches->count];
        describe(table, next);
        next->protein = protein_of(table, database, &scratch);
        matches->count +=
            is_clear(table, trial, next) &&
            pt_peptide_read(text_in(table, "peptide"), table->row.place, &next->peptide, diag);
    }
    pt_buf_free(&scratch);
    pt_table_close(table);
}

/* Whatever the search leaves unread is drained, so that the digest can end. */
static void digest_and_search(digest_job *job, const pt_trial *trial, pt_spectrum_sample *sample,
                              pt_scratch *psms, pt_diag *diag) {
    int ends[2];
    if (pipe(ends) != 0) {
        pt_fail(diag, "cannot make a pipe: %s", strerror(errno));
        return;
    }
    char path[sizeof psms->path];
    snprintf(path, sizeof path, "/dev/fd/%d", ends[1]);
    pthread_t thread;
    const bool started =
        pt_output_open(&job->output, path, diag) && pt_thread_start(&thread, digest, job);
    close(ends[1]);
    if (started) {
        search(trial, ends[0], sample, job->settings.threads, psms, diag);
        for (char unread[4096]; read(ends[0], unread, sizeof unread) > 0;)
            continue;
        pthread_join(thread, NULL);
    } else {
        pt_fail(diag, "cannot start a thread");
        pt_output_close(&job->output, diag);
    }
    close(ends[0]);
}

bool pt_run_trial(const pt_trial *trial, const pt_database *database, pt_spectrum_sample *sample,
                  size_t threads, pt_clear_matches *matches, pt_diag *diag) {
    digest_job job = {database, {.threads = threads}, .diag = PT_DIAG_INIT};
    pt_diag of_search = PT_DIAG_INIT;
    pt_scratch psms = {0};
    const char *fault = plan_digest(trial, &job.settings);
    matches->count = 0;
    if (fault)
        return pt_fail(diag, "a trial search cannot be made: %s", fault);
    digest_and_search(&job, trial, sample, &psms, &of_search);
    if (pt_ok(&job.diag) && pt_ok(&of_search))
        read_clear(&psms, trial, database, matches, diag);
    else
        pt_fail(diag, "a trial search failed: %s",
                pt_ok(&job.diag) ? of_search.error : job.diag.error);
    pt_scratch_free(&psms);
    return pt_ok(diag);
}

bool pt_keep_distinct(pt_clear_matches *matches, pt_diag *diag) {
    pt_names seen = {0};
    pt_buf text = {0};
    size_t kept = 0;
    for (size_t i = 0; pt_ok(diag) && i < matches->count; i++) {
        text.size = 0;
        pt_put_peptide(&text, &matches->items[i].peptide);
        if (pt_buf_check(&text, diag) && pt_names_add(&seen, pt_buf_str(&text), diag) == kept)
            matches->items[kept++] = matches->items[i];
    }
    matches->count = kept;
    pt_names_free(&seen);
    pt_buf_free(&text);
    return pt_ok(diag);
}

bool pt_matched_proteins(const pt_database *database, const pt_clear_matches *matches,
                         pt_database *subset, pt_diag *diag) {
    pt_keyed *order = pt_alloc(database->count, sizeof *order, diag);
    for (size_t i = 0; order && i < database->count; i++)
        order[i] = (pt_keyed){UINT64_MAX, i};
    for (size_t i = 0; order && i < matches->count; i++)
        if (matches->items[i].protein != PT_NO_NAME)
            order[matches->items[i].protein].key--;
    pt_buf text = {0};
    if (order && pt_sort(order, database->count, diag))
        for (size_t i = 0;
             i < database->count && order[i].key < UINT64_MAX && text.size < SUBSET_RESIDUES_MAX;
             i++) {
            pt_put_format(&text, ">P%zu\n", i);
            pt_put_str(&text, database->proteins[order[i].index].sequence);
            pt_put_char(&text, '\n');
        }
    pt_input *input = pt_ok(diag) && pt_buf_check(&text, diag)
                          ? pt_input_of(pt_buf_str(&text), "the matched proteins", diag)
                          : NULL;
    pt_diag of_subset = PT_DIAG_INIT;
    if (input && !pt_fasta_read_from(input, subset, &of_subset))
        pt_fail(diag, "%s", of_subset.error);
    pt_input_close(input);
    pt_buf_free(&text);
    free(order);
    return pt_ok(diag);
}
