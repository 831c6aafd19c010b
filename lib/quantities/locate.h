/* Finding the scan that a PSM came from, by whatever names its table has for it. */
#ifndef PT_QUANTITIES_LOCATE_H
#define PT_QUANTITIES_LOCATE_H

#include "quantities/psms.h"
#include "quantities/run.h"

#include <math.h>

typedef struct {
    const pt_psm *psm;
    const pt_peptide_ion *ion;
    const pt_tandem *scan; /* NULL where the run has MS1 scans alone. */
    const pt_ms1_map *map; /* The MS1 scans that saw the same ions, or NULL. */
    double rt_seconds;     /* NAN if unknown. */
} pt_located_psm;

static inline bool pt_can_be_traced(const pt_located_psm *psm) {
    return psm->map && !isnan(psm->rt_seconds);
}

typedef struct {
    pt_located_psm *items; /* In order of time, where the scans have times. */
    size_t count;
    /* For each scan of the run, the MS2 scan that it is or came from. An MS3 scan whose parent the
     * file lacks stands for that parent. */
    const pt_tandem **origins;
} pt_located_psms;

/* Locate the PSMs of run `number`. A scan must have isolated the PSM's precursor; PSMs without
 * such a scan are left out with a warning, and if they are most, that is an error. */
bool pt_locate_psms(pt_psm_table *psms, size_t number, const pt_run *run, pt_arena *arena,
                    pt_located_psms *located, pt_diag *diag);

#endif
