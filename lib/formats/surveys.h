/* The MS1 scans that the next MS2 spectra may have come from. Those are mostly the last few, but
 * some files list all their MS1 scans first. */
#ifndef PT_FORMATS_SURVEYS_H
#define PT_FORMATS_SURVEYS_H

#include "formats/packed_peaks.h"

/* Past this the oldest are forgotten, so that memory stays bounded. */
enum { PT_SURVEY_BYTES_MAX = 32 << 20 };

typedef struct {
    pt_spectrum scan;
    size_t bytes; /* That it was counted for. */
} pt_survey;

/* Start from {0}. */
typedef struct {
    pt_survey *scans;
    size_t first, end, capacity, bytes;
    bool consulted; /* An MS2 spectrum has come since the last scan. */
    pt_spectrum spare;
    pt_peak_unpacker unpacker;
} pt_surveys;

/* Take over `scan`, packed or not, and leave the record empty. */
bool pt_surveys_add(pt_surveys *surveys, pt_spectrum *scan, pt_diag *diag);

/* The scan that `spectrum` names as its parent; failing that, the last one at its FAIMS voltage
 * that is not later than it; or NULL, as also on failure. It has been unpacked. */
pt_spectrum *pt_surveys_find(pt_surveys *surveys, const pt_spectrum *spectrum, pt_diag *diag);

void pt_surveys_free(pt_surveys *surveys);

#endif
