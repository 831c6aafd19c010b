/* One of our PSM tables, held for export: in order of run, spectrum, component and falling score.
 */
#ifndef PT_EXCHANGE_RESULTS_H
#define PT_EXCHANGE_RESULTS_H

#include "base/names.h"
#include "base/sort.h"
#include "chemistry/site_names.h"
#include "exchange/run_files.h"
#include "exchange/selection.h"
#include "formats/fasta.h"
#include "formats/psm_features.h"
#include "formats/shift_spellings.h"
#include "table/table.h"

/* The name of a run or protein where the table has none. */
#define PT_UNKNOWN "unknown"

/* The PSM that was visited last. Texts are decoded; what the table lacks is empty, 0 or NaN. */
typedef struct {
    uint32_t run_number, spectrum_number;
    bool opens_run, opens_spectrum, closes_spectrum;
    bool opens_component; /* A spectrum has one for each peptide in it, */
    size_t component;     /* numbered from 1. */
    size_t rank;          /* Among the selected PSMs of its component, from 1. */
    pt_str spectrum, run, scan, native_id, title;
    int64_t scan_number, charge; /* The scan is -1 if it is no whole number. */
    double precursor_mz, rt_seconds, mass, score, pep, q, model_q;
    pt_peptide peptide;    /* Of length 0 if its text cannot be read. */
    pt_stated_shift shift; /* Of an open search; `mass` includes it. */
    char before, after;
    bool decoy;
    bool is_semi_specific; /* The enzyme did not make both of its ends. */
    pt_str proteins;       /* The list as the table has it; see pt_results_protein. */
    size_t protein_count;
    pt_row row;
} pt_result;

/* Fail unless the charge is known. */
bool pt_result_has_charge(const pt_result *psm, pt_diag *diag);

/* One protein of a PSM. What is not known is empty or 0. */
typedef struct {
    size_t number; /* In the PSM's list, from 1. */
    pt_str id, description;
    size_t start, end; /* Of the peptide's first occurrence, from 1. */
    char before, after;
    pt_str later; /* The rest of the list. */
} pt_result_protein;

typedef struct {
    pt_str line;
    pt_place place;
    uint32_t run, spectrum, component;
    double score;
    size_t rank;
    bool is_left_out;
} pt_held_row;

/* What a format does with the shifts of an open search. The loose ones are those that are unplaced
 * or labile. */
typedef enum {
    PT_SHIFTS_AS_WRITTEN,
    PT_SHIFTS_LOOSE_APART,  /* A loose one is taken off the peptide. */
    PT_SHIFTS_UNIFIED,      /* As by pt_unify_shift. */
    PT_SHIFTS_PLACED_ALONE, /* Likewise, and the PSMs with a loose one are left out. */
} pt_shift_handling;

static inline bool pt_is_loose(const pt_stated_shift *shift) {
    return shift->placement == PT_UNPLACED || shift->placement == PT_LABILE;
}

/* Start from {0} with the first four. */
typedef struct {
    const pt_database *database; /* It may be empty. */
    bool needs_peptides;         /* Leave out, with a warning, those that cannot be read. */
    pt_shift_mover *move_shifts; /* Applied to each peptide, or NULL. */
    pt_shift_handling shift_handling;

    const pt_table *table;
    struct {
        size_t spectrum, run, scan, native_id, title, precursor_mz, measured_mass, rt_seconds,
            charge, peptide, label, proteins, score, pep, q, model_q, before, after, mass, termini,
            component;
        pt_shift_columns shift;
    } columns;
    pt_shift_spellings spellings;
    pt_held_row *rows;
    size_t count, capacity;
    size_t unread; /* The PSMs that were left out because their peptides cannot be read. */
    pt_keyed *order;
    pt_names runs, spectra; /* The runs decoded. */
    pt_run_ids *run_ids;    /* By run. */
    size_t run_capacity;
    pt_result psm;
    pt_buf texts, decoded;
    pt_arena arena;
} pt_results;

/* Read all of `table`, which needs `spectrum` and `peptide` and must outlive the results. */
bool pt_results_read(pt_results *results, pt_table *table, const pt_selection *selection,
                     pt_diag *diag);

/* The number of a run, which is added if it is new. PT_NO_NAME on failure. */
uint32_t pt_results_add_run(pt_results *results, pt_str run, pt_diag *diag);

/* Fill `results->psm`. A pass visits every position below `count` in order. */
bool pt_results_visit(pt_results *results, size_t position, pt_diag *diag);

/* Step to the next of the class columns that the table has, from `*rest`, which starts as
 * PT_CLASS_COLUMNS. `value` is the current PSM's field, and may be empty. */
bool pt_results_class(const pt_results *results, pt_str *rest, pt_str *name, pt_str *value);

/* Step `protein`, which starts from {0}, to the current PSM's next one; false after the last. Its
 * id lasts until the next call. */
bool pt_results_protein(pt_results *results, pt_result_protein *protein);

/* Free the results. False if any of their buffers ever failed. */
bool pt_results_close(pt_results *results, pt_diag *diag);

#endif
