/* One mass spectrum, mostly a tandem one. Readers refill the caller's record. */
#ifndef PT_FORMATS_SPECTRUM_H
#define PT_FORMATS_SPECTRUM_H

#include "table/row.h"

enum { PT_PEAKS_MAX = 2000000, PT_MZ_DECIMALS = 6, PT_RT_DECIMALS = 4 };
#define PT_MZ_MIN 1e-3
#define PT_MZ_MAX 1e6
#define PT_INTENSITY_MIN 1e-30 /* Less counts as none. */
#define PT_INTENSITY_MAX 1e30  /* So that the sum of all peaks is a finite float. */

/* The bit of `charges` for one that is negative or above PT_CHARGE_MAX. A spectrum with an id
 * never has it. */
#define PT_CHARGE_UNSUPPORTED UINT64_C(1)

typedef enum {
    PT_ACTIVATION_UNKNOWN,
    PT_ACTIVATION_CID,
    PT_ACTIVATION_HCD,
    PT_ACTIVATION_ETD,   /* Also ECD, and either with gentle collisions in a trap: c and z ions. */
    PT_ACTIVATION_ETHCD, /* ETD and then HCD: b and y ions as well. */
    PT_ACTIVATION_EAD,   /* Fast electrons, which also give both kinds. */
    PT_ACTIVATION_OTHER  /* There is no model for it. */
} pt_activation;

static inline bool pt_uses_electrons(pt_activation activation) {
    return activation >= PT_ACTIVATION_ETD && activation <= PT_ACTIVATION_EAD;
}

typedef enum { PT_RESOLUTION_UNKNOWN, PT_RESOLUTION_LOW, PT_RESOLUTION_HIGH } pt_resolution;

typedef enum { PT_SHAPE_UNKNOWN, PT_SHAPE_CENTROID, PT_SHAPE_PROFILE } pt_shape;

typedef struct {
    double mz;
    float intensity;
    uint8_t charge; /* From the spacing of its isotopes, by cleaning; 0 if none was seen. */
} pt_peak;

/* The window in which the precursor was isolated; 0 for what the file does not say. */
typedef struct {
    double target_mz, below_mz, above_mz;
} pt_isolation;

/* The compensation voltage of a FAIMS source, which decides what ions reach the instrument. */
typedef struct {
    double volts;
    bool known;
} pt_faims;

/* Whether two scans saw the same ions. Filters give the voltage with two decimals. */
static inline bool pt_faims_agree(pt_faims a, pt_faims b) {
    return a.known == b.known && a.volts - b.volts < 0.01 && b.volts - a.volts < 0.01;
}

/* A set of MS levels. The last also stands for all above it. */
typedef unsigned pt_levels;
enum { PT_MS1 = 1, PT_MS2 = 2, PT_MS3 = 4 };

/* A peptide ion that the survey scan shows in that window. */
typedef struct {
    double mz;   /* Monoisotopic. */
    float share; /* Of the window's intensity. */
    int charge;
} pt_envelope;

/* Any peak of the survey scan in that window, or within the margin of it. */
typedef struct {
    double mz;
    float share; /* Of the window's intensity. */
} pt_window_peak;

#define PT_WINDOW_MARGIN_MZ 0.8

enum { PT_ENVELOPES_MAX = 4, PT_WINDOW_PEAKS_MAX = 64 };

/* Start from {0}. Text is the user's own, not escaped. */
typedef struct {
    pt_buf id; /* The `spectrum` column: unique across runs. */
    pt_buf run, native_id, title;
    pt_buf parent_id; /* The native id of the scan, one level lower, that it came from; or empty. */
    pt_buf peptide;   /* In our spelling, or empty. */
    pt_buf other_fields; /* Of columns that a user added to a table, each after a tab, escaped. */
    int64_t scan;
    bool scan_is_shared; /* Other spectra of the run may have this scan number too. */
    int ms_level;        /* 0 for what is no mass spectrum. */
    pt_faims faims;
    double precursor_mz;
    double filter_mz; /* What was isolated first, by a Thermo filter; or 0. */
    uint64_t charges; /* Bit z is set if the charge may be z; 0 if it is unknown. */
    pt_isolation isolation;
    pt_envelope envelopes[PT_ENVELOPES_MAX];
    size_t envelope_count;
    pt_window_peak window_peaks[PT_WINDOW_PEAKS_MAX]; /* The tallest, in ascending m/z. */
    size_t window_peak_count;
    double rt_seconds;
    bool has_scan, has_rt, cleaned;
    pt_activation activation;
    pt_resolution resolution;
    bool resolution_is_presumed; /* It is the instrument's best; the scan names none of its own. */
    pt_shape shape;
    pt_peak *peaks; /* In strictly ascending m/z, with positive intensities. */
    size_t peak_count, peak_capacity;
    double ion_current; /* The sum of the intensities before cleaning, or 0. */
    bool is_packed;     /* The peaks are still in `packed`: see packed_peaks.h. */
    pt_buf packed;
    size_t stated_peaks;
    pt_place place;
} pt_spectrum;

/* Empty the record, and keep its memory. */
void pt_spectrum_clear(pt_spectrum *spectrum);
void pt_spectrum_free_peaks(pt_spectrum *spectrum);
void pt_spectrum_free(pt_spectrum *spectrum);

/* Whether a parser that was asked for the peaks of `levels` decodes this scan's. Where scan
 * numbers repeat, the ids of MS2 spectra depend on which of them have peaks. */
static inline bool pt_wants_peaks(pt_levels levels, const pt_spectrum *scan) {
    return scan->ms_level > 0 && ((levels & 1U << PT_MIN(scan->ms_level - 1, 2)) ||
                                  (scan->ms_level == 2 && scan->scan_is_shared));
}

/* Files pad their lists with zeros. */
static inline bool pt_is_peak(double mz, double intensity) {
    return mz != 0 && intensity >= PT_INTENSITY_MIN;
}

/* The slow path of pt_spectrum_add_peak. */
bool pt_spectrum_add_odd_peak(pt_spectrum *spectrum, double mz, double intensity, pt_place place,
                              pt_diag *diag);

/* Append a peak as a file gives it: padding is dropped, and a number that is not finite or is
 * past a limit is an error at `place`. Call pt_spectrum_mend after the last. */
static inline bool pt_spectrum_add_peak(pt_spectrum *spectrum, double mz, double intensity,
                                        pt_place place, pt_diag *diag) {
    if (!(mz >= PT_MZ_MIN && mz <= PT_MZ_MAX && intensity >= PT_INTENSITY_MIN &&
          intensity <= PT_INTENSITY_MAX) ||
        spectrum->peak_count >= PT_MIN(spectrum->peak_capacity, PT_PEAKS_MAX))
        return pt_spectrum_add_odd_peak(spectrum, mz, intensity, place, diag);
    spectrum->peaks[spectrum->peak_count++] = (pt_peak){mz, (float)intensity};
    return true;
}

/* As pt_spectrum_add_peak, for two lists that must be of one length. */
bool pt_spectrum_add_peaks(pt_spectrum *spectrum, const pt_numbers *mz,
                           const pt_numbers *intensities, pt_diag *diag);

/* Sort the peaks, and sum those of one m/z. Fails if any of the text could not be stored. */
bool pt_spectrum_mend(pt_spectrum *spectrum, pt_diag *diag);

/* One peak's numbers: in full if the spectrum is raw, and as far as they matter if it is clean. */
void pt_put_peak_mz(pt_buf *buf, const pt_spectrum *spectrum, size_t peak);
void pt_put_peak_intensity(pt_buf *buf, const pt_spectrum *spectrum, size_t peak);

/* The same for all peaks, each followed by a comma. */
void pt_put_mz_list(pt_buf *buf, const pt_spectrum *spectrum);
void pt_put_intensity_list(pt_buf *buf, const pt_spectrum *spectrum);

/* The words of the `activation` and `resolution` columns; empty for the unknown. */
const char *pt_activation_name(pt_activation activation);
const char *pt_resolution_name(pt_resolution resolution);
pt_activation pt_activation_of(pt_str name);

#endif
