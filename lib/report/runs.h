/* What is counted for each run while the tables stream past. */
#ifndef PT_REPORT_RUNS_H
#define PT_REPORT_RUNS_H

#include "report/key_set.h"
#include "report/peptides.h"
#include "report/reservoir.h"
#include "report/time_profile.h"

/* The last class of each also holds what is higher. */
enum { PT_CHARGE_CLASSES = 4, PT_MISSED_CLASSES = 3 };

typedef enum { PT_PRECURSOR_PPM, PT_FRAGMENT_PPM, PT_WIDTH_SECONDS, PT_RUN_SAMPLES } pt_run_sample;

typedef struct {
    size_t spectra, matched_spectra, identified_spectra;
    double ion_current;

    /* Of the accepted PSMs. */
    size_t psms, peptides, groups, contaminant_psms;
    size_t by_charge[PT_CHARGE_CLASSES], by_missed_cleavages[PT_MISSED_CLASSES];
    pt_labelling_sums labelling;

    size_t quantities, transfers;
    pt_reservoir samples[PT_RUN_SAMPLES];
    pt_time_profile profile;
} pt_run_counts;

/* Start from {0}. */
typedef struct {
    pt_names names; /* As fields of a table. */
    pt_run_counts *counts;
    size_t capacity;
    pt_labelling_sums labelling; /* These three are of all runs together. */
    pt_reservoir precursor_ppm, fragment_ppm;
    bool current_is_rough; /* Some of it was summed from cleaned peaks. */
    pt_key_set spectra, peptides, groups;
} pt_runs;

/* The run, which is added if it is new. Valid until the next call; NULL on failure. */
pt_run_counts *pt_run_named(pt_runs *runs, pt_str name, pt_diag *diag);

/* `peptide` is that of an accepted PSM, and otherwise NULL. */
bool pt_runs_add_psm(pt_runs *runs, const pt_psm_row *psm, const pt_found_peptide *peptide,
                     pt_diag *diag);

/* Whether an earlier PSM had this spectrum. */
bool pt_runs_have_spectrum(const pt_runs *runs, pt_str spectrum);

/* After the last PSM, free what only they needed. */
void pt_runs_forget_psms(pt_runs *runs);

/* Numbers that are not known are NaN. */
bool pt_runs_add_spectrum(pt_runs *runs, pt_str run, double rt_seconds, double ion_current,
                          pt_diag *diag);
bool pt_runs_add_quantity(pt_runs *runs, pt_str run, bool transferred, double width_seconds,
                          pt_diag *diag);

void pt_runs_free(pt_runs *runs);

#endif
