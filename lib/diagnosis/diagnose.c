#include "diagnosis/diagnose.h"

#include "base/sort.h"
#include "diagnosis/advice.h"
#include "diagnosis/cleavage.h"
#include "diagnosis/mass_errors.h"
#include "diagnosis/modifications.h"
#include "search/settings.h"

#include <math.h>
#include <stdio.h>

/* The first searches, from the likeliest. Each is kept small. */
static const struct {
    const char *enzyme, *label, *variable;
    size_t missed_cleavages, min_length, max_length;
} GUESSES[] = {
    {"trypsin", "none", NULL, 1, 7, 35},     {"trypsin", "tmt6", NULL, 1, 7, 35},
    {"trypsin", "tmt16", NULL, 1, 7, 35},    {"trypsin", "none", "ST:Phospho:1", 1, 7, 35},
    {"trypsin", "itraq4", NULL, 0, 7, 35},   {"trypsin", "silac", NULL, 0, 7, 35},
    {"trypsin", "dimethyl", NULL, 0, 7, 35}, {"trypsin", "itraq8", NULL, 0, 7, 35},
    {"glu-c", "none", NULL, 2, 7, 35},       {"chymotrypsin", "none", NULL, 2, 7, 35},
    {"asp-n", "none", NULL, 1, 7, 35},       {"lysarginase", "none", NULL, 1, 7, 35},
    {"unspecific", "none", NULL, 0, 9, 9}};

/* A label is taken over a simpler one before it if it finds this many times the matches. */
static const char *const LABELS[] = {"none",  "tmt6",   "tmt16",    "itraq4",   "itraq8",
                                     "silac", "silac3", "dimethyl", "dimethyl3"};
static const double BETTER_LABEL = 1.15;

/* Wide enough for an ion trap's precursors, isotope errors, and a poor calibration. */
static const pt_tolerance WIDE_PRECURSORS = {.daltons = 3.5}, WIDE_FRAGMENTS = {.ppm = 60},
                          TRAP_FRAGMENTS = {.daltons = 0.5};

/* Of the spectra that look most like peptides', the right database and settings explain over the
 * first share, and a wrong species under the second. */
static const double FITTING_SHARE = 0.2, UNFITTING_SHARE = 0.1;
enum { MONOISOTOPIC = 1 << -PT_ISOTOPE_MIN };
enum { MATCHES_MIN = 4, BEST_SPECTRA_MIN = 20, TELLING_SAMPLE_MIN = 100, TEXT_MAX = 64 };

typedef struct {
    const pt_database *database;
    pt_database subset;
    pt_spectrum_sample sample;
    size_t threads, trials;
    pt_trial trial;
    pt_clear_matches matches, other;
} diagnosis;

static bool run(diagnosis *d, const pt_trial *trial, const pt_database *database,
                pt_clear_matches *matches, pt_diag *diag) {
    d->trials++;
    return pt_run_trial(trial, database, &d->sample, d->threads, matches, diag);
}

static void take_other(diagnosis *d) {
    const pt_clear_matches before = d->matches;
    d->matches = d->other;
    d->other = before;
}

typedef struct {
    size_t spectra, explained;
} database_fit;

/* Among the tenth of the sample with the longest sequence tags. */
static database_fit fit_of(const diagnosis *d) {
    const size_t count = d->sample.count;
    database_fit fit = {0};
    double tags[PT_SAMPLE_MAX];
    memcpy(tags, d->sample.tags, count * sizeof *tags);
    const double least =
        pt_select(tags, count, count - PT_MIN(PT_MAX(count / 10, BEST_SPECTRA_MIN), count));
    for (size_t i = 0; i < count; i++)
        fit.spectra += d->sample.tags[i] >= least;
    for (size_t i = 0; i < d->matches.count; i++)
        fit.explained += d->sample.tags[d->matches.items[i].spectrum] >= least;
    return fit;
}

static bool reaches(database_fit fit, double share) {
    return (double)fit.explained >= share * (double)fit.spectra;
}

static bool find_proteins(diagnosis *d, pt_diag *diag) {
    for (size_t i = 0; i < PT_COUNT(GUESSES); i++) {
        const pt_trial trial = {GUESSES[i].enzyme,
                                GUESSES[i].label,
                                {"C:Carbamidomethyl:1", GUESSES[i].variable},
                                GUESSES[i].min_length,
                                GUESSES[i].max_length,
                                GUESSES[i].missed_cleavages,
                                WIDE_PRECURSORS,
                                d->sample.resolution == PT_RESOLUTION_HIGH ? WIDE_FRAGMENTS
                                                                           : TRAP_FRAGMENTS,
                                MONOISOTOPIC};
        if (!run(d, &trial, d->database, &d->other, diag))
            return false;
        if (i == 0 || d->other.count > d->matches.count) {
            take_other(d);
            d->trial = trial;
        }
        if (d->matches.count >= MATCHES_MIN && reaches(fit_of(d), FITTING_SHARE))
            break;
    }
    return true;
}

static void advise_on_database(const diagnosis *d, pt_buf *table, pt_diag *diag) {
    const database_fit fit = fit_of(d);
    const bool unfit = d->matches.count < MATCHES_MIN || !reaches(fit, UNFITTING_SHARE);
    const char *value = unfit && d->sample.count < TELLING_SAMPLE_MIN ? PT_CANNOT_TELL
                        : unfit                                       ? "does not fit"
                        : reaches(fit, FITTING_SHARE)                 ? "fits"
                                                                      : "fits in part";
    pt_put_advice(
        table, (pt_advice){"database", value},
        "%zu of the %zu spectra that look most like peptides match clearly, and %zu of all "
        "%zu sampled",
        fit.explained, fit.spectra, d->matches.count, d->sample.count);
    if (unfit && d->sample.count >= TELLING_SAMPLE_MIN)
        pt_warn(diag,
                "the database does not fit: only %zu of the %zu best spectra match with any enzyme "
                "or label; is it of the right species?",
                fit.explained, fit.spectra);
}

/* The smallest kit of the same mass that has every reporter ion which the spectra show. The first
 * three kits have one mass, and the last two another. */
static const char *kit_of(const diagnosis *d, size_t *seen) {
    static const char *const KITS[] = {"tmt6", "tmt10", "tmt11", "tmt16", "tmt18"};
    static const double REPORTER_SHARE_MIN = 0.015, SAME_MZ = 0.001;
    const pt_spectrum_sample *sample = &d->sample;
    const size_t first = strcmp(d->trial.label, "tmt6") == 0 ? 0 : 3, last = first ? 4 : 2;
    for (size_t kit = first;; kit++) {
        pt_label label;
        size_t covered = *seen = 0;
        pt_label_option(KITS[kit], &label);
        for (size_t i = 0; i < sample->reporters.channel_count; i++) {
            if (sample->reporter_shares[i] < REPORTER_SHARE_MIN * (double)sample->count)
                continue;
            ++*seen;
            for (size_t k = 0; k < label.channel_count; k++)
                covered += fabs(label.channels[k].reporter_mz -
                                sample->reporters.channels[i].reporter_mz) < SAME_MZ;
        }
        if (covered == *seen || kit == last)
            return KITS[kit];
    }
}

static bool diagnose_label(diagnosis *d, pt_buf *table, pt_diag *diag) {
    size_t unlabelled = 0, most = 0, channels = 0;
    pt_trial trial = d->trial;
    for (size_t i = 0; i < PT_COUNT(LABELS); i++) {
        trial.label = LABELS[i];
        if (!run(d, &trial, &d->subset, &d->other, diag))
            return false;
        unlabelled = i == 0 ? d->other.count : unlabelled;
        if (i == 0 || (double)d->other.count > BETTER_LABEL * (double)most + 2) {
            most = d->other.count;
            d->trial.label = LABELS[i];
        }
    }
    const bool is_tmt = strncmp(d->trial.label, "tmt", 3) == 0;
    char options[TEXT_MAX], reporters[2 * TEXT_MAX] = "";
    snprintf(options, sizeof options, "--label %s", is_tmt ? kit_of(d, &channels) : d->trial.label);
    if (is_tmt)
        snprintf(reporters, sizeof reporters, "; the MS2 spectra show %zu reporter ions%s",
                 channels, channels ? "" : ", so the kit may be another of that mass");
    const pt_advice advice = {"label", strchr(options, ' ') + 1, "pep-digest", options};
    if (most == unlabelled)
        pt_put_advice(table, (pt_advice){"label", "none"},
                      "no label adds much to the %zu matches without one", most);
    else
        pt_put_advice(table, advice, "%zu matches with it, and %zu without%s", most, unlabelled,
                      reporters);
    return true;
}

static bool diagnose_chemistry(diagnosis *d, pt_buf *table, pt_diag *diag) {
    if (!pt_matched_proteins(d->database, &d->matches, &d->subset, diag) ||
        !diagnose_label(d, table, diag))
        return false;
    pt_trial unspecific = d->trial;
    unspecific.enzyme = "unspecific";
    unspecific.min_length = 7;
    unspecific.max_length = 28;
    if (!run(d, &unspecific, &d->subset, &d->other, diag) || !pt_keep_distinct(&d->other, diag))
        return false;
    pt_diagnose_cleavage(d->other.count ? &d->other : &d->matches, &d->subset, &d->trial, table);

    /* Without an enzyme, all modifications at once would be too many peptides. */
    pt_label label;
    pt_label_option(d->trial.label, &label);
    if (strcmp(d->trial.enzyme, "unspecific") == 0)
        d->trial.min_length = d->trial.max_length = 9;
    for (pt_modification_round round = 0; round < PT_MODIFICATION_ROUNDS; round++) {
        pt_allow_modifications(round, &d->trial);
        if (!run(d, &d->trial, &d->subset, &d->other, diag) || !pt_keep_distinct(&d->other, diag))
            return false;
        pt_diagnose_modifications(round, &d->other, &label, table);
    }
    return true;
}

static void advise_nothing(const diagnosis *d, pt_buf *table) {
    static const char *const SETTINGS[] = {"precursor_tolerance",
                                           "precursor_offset",
                                           "isotopes",
                                           "fragment_tolerance",
                                           "fragment_offset",
                                           "label",
                                           "enzyme",
                                           "specificity",
                                           "alkylation",
                                           "enrichment"};
    for (size_t i = 0; i < PT_COUNT(SETTINGS); i++)
        pt_put_advice(table, (pt_advice){SETTINGS[i], PT_CANNOT_TELL},
                      "only %zu spectra match clearly", d->matches.count);
}

static bool diagnose(diagnosis *d, pt_buf *table, pt_diag *diag) {
    pt_put(table, PT_ADVICE_HEADER);
    if (d->sample.count == 0) {
        pt_warn(diag, "there are no spectra to look at");
        pt_put_advice(table, (pt_advice){"database", PT_CANNOT_TELL}, "there are no spectra");
    } else if (find_proteins(d, diag)) {
        advise_on_database(d, table, diag);
    }
    if (d->sample.is_dia)
        pt_put_advice(table, (pt_advice){"acquisition", "DIA", "psm-score", "--chimeric"},
                      "the isolation windows are wide, or follow a fixed cycle");
    if (!pt_ok(diag) || d->matches.count < MATCHES_MIN) {
        advise_nothing(d, table);
        return pt_ok(diag);
    }
    return pt_diagnose_mass_errors(&d->matches, &d->sample, &d->trial, table, diag) &&
           diagnose_chemistry(d, table, diag);
}

bool pt_diagnose(pt_paths spectra, const pt_database *database, size_t threads, pt_buf *table,
                 pt_buf *summary, pt_diag *diag) {
    diagnosis *d = pt_alloc(1, sizeof *d, diag);
    if (!d)
        return false;
    d->database = database;
    d->threads = threads;
    if (pt_sample_spectra(spectra, &d->sample, diag) && diagnose(d, table, diag))
        pt_put_format(summary, "%zu trial searches of %zu spectra from %zu of %zu file%s",
                      d->trials, d->sample.count, d->sample.files_read, PT_PLURAL(spectra.count));
    pt_scratch_free(&d->sample.table);
    pt_database_free(&d->subset);
    free(d->matches.items);
    free(d->other.items);
    free(d);
    return pt_ok(diag);
}
