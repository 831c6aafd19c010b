#include "report/run_quality.h"

#include "base/sort.h"

#include <math.h>

const pt_run_figure_kind PT_RUN_FIGURE_KINDS[PT_RUN_FIGURES] = {
    {"spectra", "Spectra", PT_AS_COUNT, 0, 0.3},
    {"identified_spectra", "Identified spectra", PT_AS_COUNT},
    {"identified_share", "Share identified", PT_AS_SHARE, 0, 0.3},
    {"psms", "PSMs", PT_AS_COUNT, 0, 0.3},
    {"peptides", "Peptides", PT_AS_COUNT, 0, 0.3},
    {"protein_groups", "Protein groups", PT_AS_COUNT, 0, 0.3},
    {"ion_current", "Ion current", PT_AS_NUMBER, 0, 0.5},
    {"charge_1_share", "Charge 1", PT_AS_SHARE, 0.1},
    {"charge_2_share", "Charge 2", PT_AS_SHARE, 0.1},
    {"charge_3_share", "Charge 3", PT_AS_SHARE, 0.1},
    {"charge_4_up_share", "Charge 4 or more", PT_AS_SHARE, 0.1},
    {"missed_cleavage_share", "Missed cleavages", PT_AS_SHARE, 0.05},
    {"precursor_error_ppm", "Precursor error (ppm)", PT_AS_NUMBER, 2},
    {"precursor_spread_ppm", "Precursor spread (ppm)", PT_AS_NUMBER, 1, 0.5},
    {"fragment_error_ppm", "Fragment error (ppm)", PT_AS_NUMBER, 3},
    {"peak_width_seconds", "Peak width (s)", PT_AS_NUMBER, 0, 0.3},
    {"contaminant_share", "Contaminants", PT_AS_SHARE, 0.05},
    {"labelled_n_termini_share", "Labelled N-termini", PT_AS_SHARE, 0.03},
    {"labelled_lysines_share", "Labelled lysines", PT_AS_SHARE, 0.03},
    {"heavy_share", "Heavy K and R", PT_AS_SHARE, 0.1},
    {"quantities", "Quantities", PT_AS_COUNT, 0, 0.3},
    {"transferred_share", "Transferred", PT_AS_SHARE, 0.15}};

/* A normal distribution's standard deviation, in median absolute deviations and in the distance
 * between its quartiles. Of its values, one in 2,000 lies further out than an outlier must. */
static const double SD_PER_IQR = 0.7413, OUTLYING_SDS = 3.5;

static size_t sum_of(const size_t *counts, size_t count) {
    size_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += counts[i];
    return sum;
}

static void set_count(pt_run_quality *run, size_t figure, size_t count, bool is_known) {
    run->figures[figure] = is_known ? (double)count : NAN;
    run->noise[figure] = sqrt((double)count);
}

/* The noise is that of a share drawn toward a half by one case of either kind, so never 0. */
static void set_share(pt_run_quality *run, size_t figure, size_t part, size_t whole) {
    const double drawn = ((double)part + 1) / ((double)whole + 2);
    run->figures[figure] = whole && part <= whole ? (double)part / (double)whole : NAN;
    run->noise[figure] = sqrt(fabs(drawn * (1 - drawn)) / ((double)whole + 2));
}

/* A median is a quarter noisier than a mean, and a spread from the quartiles about as noisy. */
static void set_median(pt_run_quality *run, pt_run_figure figure, pt_run_sample sample) {
    const double *box = run->boxes[sample].values;
    const double spread = SD_PER_IQR * (box[PT_BOX_HIGH_QUARTILE] - box[PT_BOX_LOW_QUARTILE]);
    run->figures[figure] = figure == PT_RUN_PRECURSOR_SPREAD ? spread : box[PT_BOX_MEDIAN];
    run->noise[figure] = 1.25 * spread / sqrt((double)run->counts->samples[sample].count + 1);
}

static void measure_psms(pt_run_quality *run, const pt_runs *runs, const pt_group_list *groups) {
    const pt_run_counts *counts = run->counts;
    const size_t cleaved = sum_of(counts->by_missed_cleavages, PT_MISSED_CLASSES);
    set_count(run, PT_RUN_IDENTIFIED_SPECTRA, counts->identified_spectra, true);
    set_count(run, PT_RUN_PSMS, counts->psms, true);
    set_count(run, PT_RUN_PEPTIDES, counts->peptides, true);
    set_count(run, PT_RUN_GROUPS, counts->groups, groups->given);
    for (size_t i = 0; i < PT_CHARGE_CLASSES; i++)
        set_share(run, PT_RUN_CHARGE_1 + i, counts->by_charge[i],
                  sum_of(counts->by_charge, PT_CHARGE_CLASSES));
    set_share(run, PT_RUN_MISSED_CLEAVAGES, cleaved - counts->by_missed_cleavages[0], cleaved);
    set_median(run, PT_RUN_PRECURSOR_ERROR, PT_PRECURSOR_PPM);
    set_median(run, PT_RUN_PRECURSOR_SPREAD, PT_PRECURSOR_PPM);
    set_median(run, PT_RUN_FRAGMENT_ERROR, PT_FRAGMENT_PPM);
    set_share(run, PT_RUN_CONTAMINANTS, counts->contaminant_psms,
              groups->marks_contaminants ? counts->psms : 0);
    for (pt_label_site site = 0; site < PT_LABEL_SITES; site++) {
        const size_t labelled = counts->labelling.labelled[site];
        const bool shows = pt_labelling_state_of(&runs->labelling, site) == PT_LABELLING_MEASURED;
        set_share(run, PT_RUN_LABELLED + site, labelled,
                  shows ? labelled + counts->labelling.bare[site] : 0);
    }
}

typedef struct {
    bool spectra, quantities, transfers;
} known_to_any;

/* A run that has matches has spectra too, though their file may not have been given. */
static void measure_signal(pt_run_quality *run, known_to_any known) {
    const pt_run_counts *counts = run->counts;
    const bool has_spectra = known.spectra && (counts->spectra || !counts->matched_spectra);
    set_count(run, PT_RUN_SPECTRA, counts->spectra, has_spectra);
    set_share(run, PT_RUN_IDENTIFIED_SHARE, counts->identified_spectra, counts->spectra);
    run->figures[PT_RUN_ION_CURRENT] = has_spectra ? counts->ion_current : NAN;
    set_median(run, PT_RUN_PEAK_WIDTH, PT_WIDTH_SECONDS);
    set_count(run, PT_RUN_QUANTITIES, counts->quantities, known.quantities);
    set_share(run, PT_RUN_TRANSFERS, counts->transfers, known.transfers ? counts->quantities : 0);
}

/* What is usual is judged by the runs that have accepted PSMs, as there may be many blanks. */
static void mark_outliers(pt_run_comparison *comparison, pt_run_figure figure, double *values) {
    const pt_run_figure_kind *kind = &PT_RUN_FIGURE_KINDS[figure];
    pt_run_quality *const runs = comparison->runs, *const end = runs + comparison->count;
    size_t count = 0;
    bool is_known = false;
    for (const pt_run_quality *run = runs; run < end; run++) {
        is_known |= !isnan(run->figures[figure]);
        if (run->counts->psms && !isnan(run->figures[figure]))
            values[count++] = run->figures[figure];
    }
    const double median = comparison->medians[figure] = is_known ? pt_median(values, count) : NAN;
    if (count < PT_COMPARED_RUNS_MIN || kind->least_difference + kind->least_share == 0)
        return;
    for (size_t i = 0; i < count; i++)
        values[i] = fabs(values[i] - median);
    const double spread = PT_SIGMA_PER_MAD * pt_median(values, count);
    const double least = fmax(kind->least_difference, kind->least_share * fabs(median));
    for (pt_run_quality *run = runs; run < end; run++)
        if (fabs(run->figures[figure] - median) >
            fmax(least, OUTLYING_SDS * fmax(spread, run->noise[figure])))
            run->outlying |= UINT32_C(1) << figure;
}

static int compare_names(const void *a, const void *b) {
    return pt_str_compare_naturally(((const pt_run_quality *)a)->name,
                                    ((const pt_run_quality *)b)->name);
}

bool pt_compare_runs(pt_run_comparison *comparison, const pt_runs *runs,
                     const pt_group_list *groups, pt_diag *diag) {
    const size_t count = runs->names.count;
    *comparison = (pt_run_comparison){pt_alloc(count, sizeof *comparison->runs, diag), count};
    double *values = pt_alloc(count, sizeof *values, diag);
    known_to_any known = {false};
    for (size_t i = 0; i < count; i++) {
        known.spectra |= runs->counts[i].spectra > 0;
        known.quantities |= runs->counts[i].quantities > 0;
        known.transfers |= runs->counts[i].transfers > 0;
    }
    for (size_t i = 0; comparison->runs && i < count; i++) {
        pt_run_quality *run = &comparison->runs[i];
        *run = (pt_run_quality){runs->names.names[i], &runs->counts[i]};
        for (pt_run_sample sample = 0; sample < PT_RUN_SAMPLES; sample++)
            run->boxes[sample] = pt_reservoir_box(&run->counts->samples[sample], diag);
        measure_psms(run, runs, groups);
        measure_signal(run, known);
    }
    if (comparison->runs && values) {
        qsort(comparison->runs, count, sizeof *comparison->runs, compare_names);
        for (pt_run_figure figure = 0; figure < PT_RUN_FIGURES; figure++)
            mark_outliers(comparison, figure, values);
    }
    free(values);
    return pt_ok(diag);
}
