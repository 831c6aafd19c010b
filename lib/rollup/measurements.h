/* A table of quantities in memory, with its texts turned into numbers. A value takes 12 bytes. */
#ifndef PT_ROLLUP_MEASUREMENTS_H
#define PT_ROLLUP_MEASUREMENTS_H

#include "proteins/lists.h"
#include "rollup/design.h"
#include "rollup/sparse.h"

/* The values between which ratios are taken: those of a peptide at one charge, in one plex if the
 * design has plexes, and in one spectrum if they are reporter ions. */
typedef struct {
    uint32_t peptide;
    uint32_t first_of_ion; /* The first series that differs from it in the spectrum alone. */
    uint32_t list;         /* The `proteins` that it came with last. */
    float purity;
} pt_value_series;

typedef struct {
    uint32_t series;
    pt_cell cell; /* Its column is an assay, and its value an intensity. */
} pt_measurement;

/* Start from {0}, with a design, which may be empty. */
typedef struct {
    const pt_design *design;
    pt_assay *assays; /* The design's, or else one for each sample that the table names. */
    pt_value_series *series;
    pt_measurement *values;
    size_t assay_count, series_count, value_count;
    pt_names peptides, lists; /* The distinct fields of `peptide` and of `proteins`. */
    pt_edges listed;          /* From a peptide to a list that it came with. */

    size_t assay_capacity, series_capacity, value_capacity;
    pt_names assay_keys, series_keys, ion_keys;
    uint32_t *assay_of_key, *first_of_ion;
    size_t assay_key_capacity, ion_capacity;
    pt_buf key;
    pt_arena arena;
} pt_measurements;

/* Which rows count. A `max_q` below 0 is not set. */
typedef struct {
    double max_q, min_purity;
} pt_filter;

/* Add a quantity if it `is_used`. One that is not still shows that its sample exists. */
bool pt_measure(pt_measurements *all, const pt_quantity *quantity, bool is_used, pt_diag *diag);

/* Give the measurements the assays of their design, before the first quantity. */
bool pt_adopt_design(pt_measurements *all, pt_diag *diag);

/* Add the rows of a PT_QUANTITY_TABLE, but for its decoys. */
bool pt_measure_intensities(pt_table *table, pt_filter filter, pt_measurements *measurements,
                            pt_diag *diag);

#define PT_COUNTED_TABLE ((pt_table_kind){"PSM", "run,peptide,proteins"})

/* Add a value of 1 for each accepted target of a PT_COUNTED_TABLE, with its run as the sample. */
bool pt_measure_counts(pt_table *table, pt_filter filter, pt_measurements *measurements,
                       pt_diag *diag);

/* Whether the series are single spectra that each hold several samples. */
bool pt_has_reporters(const pt_measurements *measurements);

void pt_measurements_free(pt_measurements *measurements);

#endif
