/* Giving each spectrum a run, a scan and an id that no other has, in constant memory.
 *
 * An id is RUN:SCAN. A scan that comes again gets its position in the run added, as in RUN:7.12,
 * and a run's name that comes again gets a number, as in RUN~2. */
#ifndef PT_FORMATS_SPECTRUM_NAMES_H
#define PT_FORMATS_SPECTRUM_NAMES_H

#include "base/names.h"
#include "formats/spectrum.h"

/* Start from {0}. */
typedef struct {
    const char *sole_run; /* If set, all files make up this one run. */

    pt_names runs;
    size_t runs_of_earlier_files;
    pt_buf stem, run;  /* The current run's name before and after it was made unique. */
    int64_t position;  /* Of the current spectrum in the run, from 1, counting those skipped. */
    pt_buf scans_seen; /* A bit for each. */
} pt_spectrum_namer;

/* Start a run named after the file. DTA files named RUN.SCAN.SCAN.CHARGE.dta share theirs. */
bool pt_namer_start_file(pt_spectrum_namer *namer, const char *path, pt_diag *diag);

/* Name the spectrum at `namer->position`, which is its scan if it has none. */
bool pt_namer_name(pt_spectrum_namer *namer, pt_spectrum *spectrum, pt_diag *diag);

/* Give a scan that gets no id its run and its scan number. */
void pt_namer_place(const pt_spectrum_namer *namer, pt_spectrum *scan);

/* The two parts of RUN:SCAN. The run is empty if there is no colon. */
pt_str pt_run_of_id(pt_str id);
pt_str pt_scan_of_id(pt_str id);

/* A spectrum from a table keeps its names. Reserve its run, and warn if an earlier file had it. */
bool pt_namer_keep(pt_spectrum_namer *namer, pt_spectrum *spectrum, pt_diag *diag);

/* The position that an id like RUN:7.12 gives, if it is of a `scan` that came again. */
bool pt_position_of_repeat(pt_str id, int64_t scan, int64_t *position);

void pt_namer_free(pt_spectrum_namer *namer);

#endif
