/* What quantification keeps of a run: its MS1 scans, and a note of each of its other scans. */
#ifndef PT_QUANTITIES_RUN_H
#define PT_QUANTITIES_RUN_H

#include "base/progress.h"
#include "chemistry/label.h"
#include "formats/spectrum_file.h"
#include "quantities/ms1_map.h"

enum { PT_VOLTAGES_MAX = 32 };

typedef struct {
    float mz, intensity;
} pt_reporter_peak;

/* A scan of level 2 or more. Names are keys, by pt_name_key; what the file does not give is 0. */
typedef struct {
    uint64_t id, native_id, title, parent_id;
    int64_t scan, parent_scan;
    double rt_seconds; /* NAN if unknown. */
    double precursor_mz, filter_mz;
    pt_isolation isolation;
    pt_faims faims;
    size_t first_peak, peak_count; /* Among the run's reporter peaks. */
    bool is_ms2, is_low_resolution;
} pt_tandem;

typedef struct {
    const char *file; /* Its first, for messages. */
    pt_store store;
    pt_ms1_map maps[PT_VOLTAGES_MAX]; /* One for each FAIMS voltage, or just one. */
    size_t map_count;
    pt_tandem *tandems; /* In the order of the file. */
    size_t tandem_count, tandem_capacity, ms2_count;
    pt_reporter_peak *peaks; /* Those near the reporter ions of an isobaric label. */
    size_t peak_count, peak_capacity;
} pt_run;

/* Read all that `reader` has as one run, and close it; NULL is a failure. Free the run even after
 * failure, and do not move it. */
bool pt_run_read(pt_spectrum_reader *reader, const pt_label *label, pt_progress *progress,
                 pt_run *run, pt_diag *diag);
void pt_run_free(pt_run *run);

/* The MS1 scans at a voltage, or NULL. */
const pt_ms1_map *pt_run_map(const pt_run *run, pt_faims faims);

#endif
