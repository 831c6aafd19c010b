/* The elution peaks in a chromatogram: their areas, and how well they suit the ion. */
#ifndef PT_QUANTITIES_ELUTION_H
#define PT_QUANTITIES_ELUTION_H

#include "quantities/peak_bounds.h"

/* Of a peak's strongest channel. */
typedef struct {
    double error_ppm;   /* The mean error of its m/z, before calibration. */
    double scatter_ppm; /* The root mean square of its isotopes' errors, after calibration. */
    double log_height;  /* Of its tallest isotope, over the detection limit. */
    /* One less the cosine between the intensities and the envelope, and a peak of usual width. */
    double envelope_misfit, shape_misfit;
    double seen[3]; /* The share of the peak in which each of the three tallest isotopes shows. */
    double foreign; /* From 0 to 2: signs that it is part of a lighter or more charged ion. */
} pt_elution_quality;

typedef struct {
    const pt_ms1_map *map; /* NULL if there is no peak. */
    double apex_seconds, start_seconds, end_seconds;
    double width_seconds;              /* At half its height. */
    double areas[PT_MS1_CHANNELS_MAX]; /* In intensity times seconds; 0 where none is seen. */
    size_t strongest;
    pt_elution_quality quality;
} pt_elution_peak;

/* What a run's identified ions show of its instrument and column. */
typedef struct {
    pt_ms1_error error;
    pt_curve width_seconds; /* Of a usual peak at half its height, by time. */
} pt_run_traits;

/* One thread's room to work in on one run. */
typedef struct {
    const pt_run_traits *traits;
    pt_chromatogram trace;
    pt_smoothed smoothed;
    pt_signal beside[PT_TRACE_SCANS_MAX];
} pt_extractor;

/* All the threads that work on a run. */
typedef struct {
    pt_run_traits traits;
    pt_extractor *extractors; /* By worker. */
    size_t threads;
} pt_extraction;

/* It lives in `arena`, and may have fewer threads than are offered. NULL on failure. */
pt_extraction *pt_extraction_create(size_t threads, pt_arena *arena, pt_diag *diag);

/* The peak that an ion is in at a time is to be measured into `peak`. */
typedef struct {
    const pt_ms1_map *map;
    const pt_peptide_ion *ion;
    double rt_seconds;
    pt_elution_peak *peak;
} pt_peak_request;

/* Start from {0}. */
typedef struct {
    pt_peak_request *items; /* They are answered fastest in order of time. */
    size_t count, capacity;
} pt_peak_requests;

/* A failure is recorded in `diag`, where pt_measure_peaks finds it. */
void pt_request_peak(pt_peak_requests *requests, pt_peak_request request, pt_diag *diag);

/* Answer the requests on all threads, and free them. */
bool pt_measure_peaks(pt_extraction *extraction, pt_peak_requests *requests, pt_diag *diag);

/* Call `visit` for each peak of `ion` with its apex between two times. Their areas may be cut
 * short. The caller checks `diag`. */
typedef void pt_elution_visitor(void *context, const pt_elution_peak *peak);
void pt_elutions_between(pt_extractor *x, const pt_ms1_map *map, const pt_peptide_ion *ion,
                         double from_seconds, double to_seconds, pt_elution_visitor *visit,
                         void *context, pt_diag *diag);

#endif
