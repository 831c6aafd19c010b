/* The areas of a run's identified ions in its MS1 scans. */
#ifndef PT_QUANTITIES_PRECURSORS_H
#define PT_QUANTITIES_PRECURSORS_H

#include "quantities/elution.h"

/* What a run has of an ion. */
typedef struct {
    uint32_t ion;
    bool transferred;
    double pep, q; /* Of its best PSM, or of the transfer; NAN if unknown. */
    pt_elution_peak peak;
} pt_ms1_precursor;

typedef struct {
    pt_ms1_precursor *items; /* The identified come first, some of them perhaps without a peak. */
    size_t count, capacity;
    uint32_t *of_ion; /* For each ion of the table, its position among the identified, or none. */
} pt_precursors;

#define PT_NOT_IDENTIFIED UINT32_MAX

/* The peak of an ion that the run identified, or NULL. */
static inline const pt_elution_peak *pt_identified_peak(const pt_precursors *precursors,
                                                        size_t ion) {
    const uint32_t at = precursors->of_ion[ion];
    return at != PT_NOT_IDENTIFIED && precursors->items[at].peak.map ? &precursors->items[at].peak
                                                                     : NULL;
}

/* The MS1 scans in which all runs measure an ion: those at the voltage of its best PSM. NULL if
 * the table or the run has no such voltage. */
const pt_ms1_map *pt_agreed_map(const pt_run *run, const pt_known_ion *known);

/* Teach `extraction` the run's mass error and peak width, and then measure each identified ion.
 * Free `precursors` even after failure. */
bool pt_measure_precursors(const pt_psm_table *table, const pt_run *run,
                           const pt_located_psms *psms, pt_extraction *extraction,
                           pt_precursors *precursors, pt_diag *diag);
void pt_precursors_free(pt_precursors *precursors);

#endif
