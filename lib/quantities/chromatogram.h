/* An ion's isotope peaks through a stretch of MS1 scans, and how much of the ion they show. */
#ifndef PT_QUANTITIES_CHROMATOGRAM_H
#define PT_QUANTITIES_CHROMATOGRAM_H

#include "quantities/ms1_error.h"

enum { PT_TRACE_SCANS_MAX = 2048, PT_ISOTOPES_TRACED = 5 };

/* Large: allocate one for a run and a thread. Arrays run over the scans of `range`. */
typedef struct {
    const pt_ms1_map *map;
    const pt_peptide_ion *ion;
    pt_pins pins;
    pt_scan_range range;
    double error_ppm, tolerance_ppm; /* The expected error, and the reach about it. */

    float shares[PT_ISOTOPES_LISTED];
    float tail_factors[PT_MS1_CHANNELS_MAX]; /* Seen over expected, for the far isotopes. */
    size_t isotopes[PT_ISOTOPES_TRACED], isotope_count; /* Those that are traced, tallest first. */
    pt_signal signals[PT_MS1_CHANNELS_MAX][PT_ISOTOPES_TRACED][PT_TRACE_SCANS_MAX];
    pt_signal below[2][PT_TRACE_SCANS_MAX]; /* One and two neutrons below the lightest channel. */
    /* The intensity of the whole envelope: in each channel, and in all together. */
    float amounts[PT_MS1_CHANNELS_MAX][PT_TRACE_SCANS_MAX], total[PT_TRACE_SCANS_MAX];
} pt_chromatogram;

/* Trace `ion` between two times, or as many scans about their middle as fit. False if its tallest
 * isotope is in none of them, and on failure. */
bool pt_chromatogram_trace(pt_chromatogram *trace, const pt_ms1_map *map, const pt_peptide_ion *ion,
                           const pt_ms1_error *error, double from_seconds, double to_seconds,
                           pt_diag *diag);

/* As pt_ms1_map_trace, so many `neutrons` above a channel's monoisotopic peak. */
size_t pt_chromatogram_look(pt_chromatogram *trace, pt_scan_range range, size_t channel,
                            double neutrons, pt_signal *signals, pt_diag *diag);

/* What the lighter channels put into a scan, so many `neutrons` above a channel's first peak. */
float pt_chromatogram_overlap(const pt_chromatogram *trace, size_t channel, int neutrons,
                              size_t scan);

static inline const pt_ms1_scan *pt_chromatogram_scan(const pt_chromatogram *trace, size_t scan) {
    return &trace->map->scans[trace->range.first + scan];
}

/* The seconds that a scan stands for: half way to each of its neighbours. */
double pt_chromatogram_duration(const pt_chromatogram *trace, size_t scan);

/* The most that an isotope can be in a scan. A missing one may lie below the detection limit, or
 * inside a neighbour. */
static inline float pt_chromatogram_bound(const pt_chromatogram *trace, pt_signal signal,
                                          size_t scan) {
    const float limit = pt_chromatogram_scan(trace, scan)->detection_limit;
    return signal.intensity > 0 ? signal.intensity : PT_MAX(limit, signal.neighbour);
}

static inline float pt_chromatogram_share(const pt_chromatogram *trace, size_t traced) {
    return trace->shares[trace->isotopes[traced]];
}

#endif
