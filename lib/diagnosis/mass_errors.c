#include "diagnosis/mass_errors.h"

#include "base/sort.h"
#include "diagnosis/advice.h"
#include "search/settings.h"

#include <math.h>
#include <stdio.h>

enum { ISOTOPE_MIN = -1, ISOTOPE_MAX = 3, TEXT_MAX = 64 };

/* The search learns the errors' shape, so a window narrower than its default would gain nothing. */
static const double USUAL_PPM = 20, USUAL_LOW_DALTONS = 0.5, TYPICAL_MZ = 700;

/* Errors have long tails, so a window spans so many standard deviations. The search's first stage
 * uses only three quarters of the fragments' window. */
static const double PRECURSOR_DEVIATIONS = 6, FRAGMENT_DEVIATIONS = 4, FIRST_STAGE_SHARE = 0.75;

/* With errors wider than this, isotopes cannot be told apart, and the window must hold them all. */
static const double RESOLVED_PPM_MAX = 50;

/* An isotope error is worth searching if so many matches have it. */
static const double ISOTOPE_SHARE_MIN = 0.01;

static double round_up(double value, double step) { return step * ceil(value / step); }

/* The middle of the narrowest range that holds a third of the values. */
static bool find_mode(const double *values, size_t count, double *mode, pt_diag *diag) {
    pt_keyed *order = pt_alloc(count, sizeof *order, diag);
    for (size_t i = 0; order && i < count; i++)
        order[i] = (pt_keyed){pt_sort_key(values[i]), i};
    const bool ok = order && pt_sort(order, count, diag);
    double narrowest = INFINITY;
    for (size_t i = 0, span = count / 3; ok && i + span < count; i++) {
        const double width = values[order[i + span].index] - values[order[i].index];
        if (width < narrowest) {
            narrowest = width;
            *mode = values[order[i + span / 2].index];
        }
    }
    free(order);
    return ok;
}

static int isotope_of(const pt_clear_match *match, double offset_ppm) {
    const double left = match->precursor_daltons - 1e-6 * offset_ppm * match->mass;
    return (int)PT_CLAMP(round(left / PT_ISOTOPE_STEP), ISOTOPE_MIN, ISOTOPE_MAX);
}

static double error_ppm(const pt_clear_match *match, double offset_ppm) {
    return 1e6 * (match->precursor_daltons - isotope_of(match, offset_ppm) * PT_ISOTOPE_STEP) /
           match->mass;
}

static void advise_tolerance(pt_buf *table, const char *setting, const char *option,
                             pt_tolerance tolerance, const char *evidence) {
    char value[TEXT_MAX], options[2 * TEXT_MAX];
    snprintf(value, sizeof value, "%g%s", tolerance.ppm + tolerance.daltons,
             tolerance.ppm > 0 ? "ppm" : "Da");
    snprintf(options, sizeof options, "%s %s", option ? option : "", value);
    pt_put_advice(table, (pt_advice){setting, value, "psm-score", option ? options : NULL}, "%s",
                  evidence);
}

static void advise_offset(pt_buf *table, const char *setting, double offset, const char *unit,
                          size_t count) {
    char value[TEXT_MAX];
    snprintf(value, sizeof value, "%.*f%s", unit[0] == 'p' ? 1 : 2, offset, unit);
    pt_put_advice(table, (pt_advice){setting, value},
                  "the middle of the errors of %zu matches; the tolerance allows for it", count);
}

static void diagnose_isotopes(const pt_clear_matches *matches, double offset, double reach,
                              pt_trial *trial, pt_buf *table) {
    size_t counts[ISOTOPE_MAX - ISOTOPE_MIN + 1] = {0};
    for (const pt_clear_match *m = matches->items; m != matches->items + matches->count; m++)
        counts[isotope_of(m, offset) - ISOTOPE_MIN] += fabs(error_ppm(m, offset) - offset) <= reach;
    char options[TEXT_MAX] = "--isotopes=", *const list = options + strlen(options), *end = list;
    trial->isotopes = 0;
    for (int isotope = ISOTOPE_MIN; isotope <= ISOTOPE_MAX; isotope++) {
        const double count = (double)counts[isotope - ISOTOPE_MIN];
        if (isotope == 0 || isotope == 1 ||
            count >= fmax(ISOTOPE_SHARE_MIN * (double)matches->count, 2)) {
            end += snprintf(end, sizeof ",-1", "%s%d", end == list ? "" : ",", isotope);
            trial->isotopes |= UINT64_C(1) << (isotope - PT_ISOTOPE_MIN);
        }
    }
    pt_put_advice(
        table, (pt_advice){"isotopes", list, "psm-score", options},
        "the precursor is isotope -1, 0, 1, 2 and 3 in %zu, %zu, %zu, %zu and %zu matches",
        counts[0], counts[1], counts[2], counts[3], counts[4]);
}

/* The window holds all but a fiftieth of the matches, with a margin. */
static void diagnose_unresolved(const pt_clear_matches *matches, double *values, pt_trial *trial,
                                pt_buf *table) {
    const size_t count = matches->count;
    for (size_t i = 0; i < count; i++)
        values[i] = matches->items[i].precursor_daltons;
    const double offset = pt_median(values, count);
    for (size_t i = 0; i < count; i++)
        values[i] = fabs(values[i]);
    const double reach = pt_select(values, count, count - 1 - count / 50);
    char evidence[PT_MESSAGE_MAX];
    snprintf(evidence, sizeof evidence, "98%% of %zu matches are within %.2f Da", count, reach);
    trial->precursor_tolerance.daltons =
        fmin(round_up(1.2 * reach, 0.5), trial->precursor_tolerance.daltons);
    advise_tolerance(table, "precursor_tolerance", "--precursor-tol", trial->precursor_tolerance,
                     evidence);
    advise_offset(table, "precursor_offset", offset, "Da", count);
    pt_put_advice(table, (pt_advice){"isotopes", "0", "psm-score", "--isotopes=0"},
                  "the precursors' errors are too wide to tell isotopes apart");
}

/* Move `*offset` to the median of the errors around it, and return their standard deviation. */
static double settle(const pt_clear_matches *matches, double *values, double *offset) {
    for (size_t i = 0; i < matches->count; i++)
        values[i] = error_ppm(&matches->items[i], *offset);
    *offset = pt_median(values, matches->count);
    for (size_t i = 0; i < matches->count; i++)
        values[i] = fabs(values[i] - *offset);
    return PT_SIGMA_PER_MAD * pt_median(values, matches->count);
}

/* The commonest error may be an isotope's, so no offset at all is tried too. */
static bool diagnose_precursors(const pt_clear_matches *matches, double *values, pt_trial *trial,
                                pt_buf *table, pt_diag *diag) {
    const size_t count = matches->count;
    double offset = 0, mode = 0;
    for (size_t i = 0; i < count; i++)
        values[i] = 1e6 * matches->items[i].precursor_daltons / matches->items[i].mass;
    if (!find_mode(values, count, &mode, diag))
        return false;
    const double near_zero = settle(matches, values, &offset);
    const double deviation = fmin(settle(matches, values, &mode), near_zero);
    offset = deviation < near_zero ? mode : offset;
    if (deviation > RESOLVED_PPM_MAX) {
        diagnose_unresolved(matches, values, trial, table);
        return true;
    }
    const double reach = fmax(PRECURSOR_DEVIATIONS * deviation, USUAL_PPM / 2);
    char evidence[PT_MESSAGE_MAX];
    snprintf(evidence, sizeof evidence, "%zu matches have a standard deviation of %.1f ppm", count,
             deviation);
    trial->precursor_tolerance = (pt_tolerance){fmax(round_up(fabs(offset) + reach, 5), USUAL_PPM)};
    advise_tolerance(table, "precursor_tolerance", "--precursor-tol", trial->precursor_tolerance,
                     evidence);
    advise_offset(table, "precursor_offset", offset, "ppm", count);
    diagnose_isotopes(matches, offset, reach, trial, table);
    return true;
}

/* One tolerance cannot serve both resolutions, so a mixed run keeps the defaults. */
static void diagnose_fragments(const pt_clear_matches *matches, const pt_spectrum_sample *sample,
                               double *values, pt_trial *trial, pt_buf *table) {
    const size_t count = matches->count;
    const bool in_ppm = trial->fragment_tolerance.ppm > 0;
    for (size_t i = 0; i < count; i++)
        values[i] = matches->items[i].fragment_ppm;
    const double offset = pt_median(values, count) * (in_ppm ? 1 : 1e-6 * TYPICAL_MZ);
    for (size_t i = 0; i < count; i++)
        values[i] = matches->items[i].fragment_spread;
    const double deviation = pt_median(values, count) *
                             (trial->fragment_tolerance.ppm + trial->fragment_tolerance.daltons);
    const double reach = fabs(offset) / FIRST_STAGE_SHARE + FRAGMENT_DEVIATIONS * deviation;
    trial->fragment_tolerance =
        in_ppm ? (pt_tolerance){fmax(round_up(reach, 5), USUAL_PPM)}
               : (pt_tolerance){.daltons = fmax(round_up(reach - 0.1, 0.1), USUAL_LOW_DALTONS)};
    char evidence[PT_MESSAGE_MAX];
    snprintf(evidence, sizeof evidence,
             "the fragments of %zu matches have a standard deviation of %.2g %s%s", count,
             deviation, in_ppm ? "ppm" : "Da",
             sample->is_mixed ? "; other spectra are of another resolution" : "");
    advise_tolerance(table, "fragment_tolerance", sample->is_mixed ? NULL : "--fragment-tol",
                     trial->fragment_tolerance, evidence);
    advise_offset(table, "fragment_offset", offset, in_ppm ? "ppm" : "Da", count);
}

bool pt_diagnose_mass_errors(const pt_clear_matches *matches, const pt_spectrum_sample *sample,
                             pt_trial *trial, pt_buf *table, pt_diag *diag) {
    double *values = pt_alloc(matches->count, sizeof *values, diag);
    if (sample->is_dia)
        pt_put_advice(table, (pt_advice){"precursor_tolerance", PT_CANNOT_TELL},
                      "a spectrum of DIA names its window, and no precursor");
    if (values && (sample->is_dia || diagnose_precursors(matches, values, trial, table, diag)))
        diagnose_fragments(matches, sample, values, trial, table);
    free(values);
    return pt_ok(diag);
}
