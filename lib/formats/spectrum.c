#include "formats/spectrum.h"

#include "base/bytes.h"
#include "base/number.h"
#include "base/vector.h"

#include <math.h>

/* Four decimals are half a ppm at m/z 100. A float has seven digits. */
enum { CLEAN_MZ_DECIMALS = 4, CLEAN_INTENSITY_DECIMALS = 3, RAW_INTENSITY_DIGITS = 7 };

static const char *const ACTIVATIONS[] = {"", "CID", "HCD", "ETD", "EThcD", "EAD", "other"};
static const char *const RESOLUTIONS[] = {"", "low", "high"};

static pt_buf emptied(pt_buf buf) {
    buf.size = 0;
    return buf;
}

void pt_spectrum_clear(pt_spectrum *spectrum) {
    *spectrum = (pt_spectrum){.id = emptied(spectrum->id),
                              .run = emptied(spectrum->run),
                              .native_id = emptied(spectrum->native_id),
                              .title = emptied(spectrum->title),
                              .parent_id = emptied(spectrum->parent_id),
                              .peptide = emptied(spectrum->peptide),
                              .other_fields = emptied(spectrum->other_fields),
                              .packed = emptied(spectrum->packed),
                              .peaks = spectrum->peaks,
                              .peak_capacity = spectrum->peak_capacity};
}

void pt_spectrum_free_peaks(pt_spectrum *spectrum) {
    pt_buf_free(&spectrum->packed);
    free(spectrum->peaks);
    spectrum->peaks = NULL;
    spectrum->peak_count = spectrum->peak_capacity = 0;
}

void pt_spectrum_free(pt_spectrum *spectrum) {
    pt_buf_free(&spectrum->id);
    pt_buf_free(&spectrum->run);
    pt_buf_free(&spectrum->native_id);
    pt_buf_free(&spectrum->title);
    pt_buf_free(&spectrum->parent_id);
    pt_buf_free(&spectrum->peptide);
    pt_buf_free(&spectrum->other_fields);
    pt_spectrum_free_peaks(spectrum);
    *spectrum = (pt_spectrum){0};
}

bool pt_spectrum_add_odd_peak(pt_spectrum *spectrum, double mz, double intensity, pt_place place,
                              pt_diag *diag) {
    if (!isfinite(mz) || !isfinite(intensity))
        return pt_fail_at(diag, place, "the %s of a peak is NaN or infinite",
                          isfinite(mz) ? "intensity" : "m/z");
    if (intensity < 0 || (mz == 0 && intensity > 0))
        pt_warn_at(diag, place, "dropped a peak of negative intensity or at m/z 0");
    if (!pt_is_peak(mz, intensity))
        return true;
    if (mz < PT_MZ_MIN || mz > PT_MZ_MAX)
        return pt_fail_at(diag, place, "m/z %g is outside the limits of %g and %.0f", mz, PT_MZ_MIN,
                          PT_MZ_MAX);
    if (intensity > PT_INTENSITY_MAX)
        return pt_fail_at(diag, place, "intensity %g is above the limit of %g", intensity,
                          PT_INTENSITY_MAX);
    if (spectrum->peak_count == PT_PEAKS_MAX)
        return pt_fail_at(diag, place, "the spectrum has more peaks than the limit of %d",
                          PT_PEAKS_MAX);
    if (!PT_RESERVE(spectrum->peaks, spectrum->peak_capacity, spectrum->peak_count + 1, diag))
        return false;
    spectrum->peaks[spectrum->peak_count++] = (pt_peak){mz, (float)intensity};
    return true;
}

/* Numbers that are not negative lie in the order of their bits, which any processor can take many
 * at once: past either end, a difference gets the top bit. */
PT_INLINE uint64_t outside(double value, double low, double high) {
    return (pt_bits_of(value) - pt_bits_of(low)) | (pt_bits_of(high) - pt_bits_of(value));
}

/* Lists are long and their padding comes at random, so a stretch of them is judged without a
 * branch. False, with nothing added, if anything is odd. */
PT_INLINE bool add_usual_peaks(pt_spectrum *spectrum, const double *mz, const double *intensities,
                               size_t count) {
    enum { STRETCH = 64 };
    pt_peak *next = spectrum->peaks + spectrum->peak_count;
    for (size_t start = 0; start < count; start += STRETCH) {
        uint64_t odd = 0, kept = 0;
        for (size_t i = 0; i < PT_MIN(count - start, STRETCH); i++) {
            odd |= outside(mz[start + i], PT_MZ_MIN, PT_MZ_MAX) |
                   outside(intensities[start + i], 0, PT_INTENSITY_MAX);
            kept |= (uint64_t)(intensities[start + i] >= PT_INTENSITY_MIN) << i;
        }
        if (odd >> 63)
            return false;
        for (; kept; kept &= kept - 1) {
            const size_t at = start + (size_t)__builtin_ctzll(kept);
            *next++ = (pt_peak){mz[at], (float)intensities[at]};
        }
    }
    spectrum->peak_count = (size_t)(next - spectrum->peaks);
    return true;
}

PT_FOR_AVX2 static bool add_usual_peaks_avx2(pt_spectrum *spectrum, const double *mz,
                                             const double *intensities, size_t count) {
    return add_usual_peaks(spectrum, mz, intensities, count);
}

bool pt_spectrum_add_peaks(pt_spectrum *spectrum, const pt_numbers *mz,
                           const pt_numbers *intensities, pt_diag *diag) {
    if (mz->count != intensities->count)
        return pt_fail_at(diag, spectrum->place, "%zu m/z values, but %zu intensities", mz->count,
                          intensities->count);
    const size_t most = spectrum->peak_count + mz->count;
    if (mz->count && most <= PT_PEAKS_MAX &&
        PT_RESERVE(spectrum->peaks, spectrum->peak_capacity, most, diag) &&
        (pt_vector_up_to(PT_VECTOR_AVX2)
             ? add_usual_peaks_avx2(spectrum, mz->values, intensities->values, mz->count)
             : add_usual_peaks(spectrum, mz->values, intensities->values, mz->count)))
        return true;
    for (size_t i = 0; i < mz->count; i++)
        if (!pt_spectrum_add_peak(spectrum, mz->values[i], intensities->values[i], spectrum->place,
                                  diag))
            return false;
    return true;
}

static bool is_in_order(const pt_spectrum *spectrum) {
    for (size_t i = 1; i < spectrum->peak_count; i++)
        if (spectrum->peaks[i].mz <= spectrum->peaks[i - 1].mz)
            return false;
    return true;
}

static int compare_peaks(const void *first, const void *second) {
    const pt_peak *a = first, *b = second;
    if (a->mz != b->mz)
        return a->mz < b->mz ? -1 : 1;
    if (a->intensity != b->intensity)
        return a->intensity < b->intensity ? -1 : 1;
    return a->charge - b->charge;
}

static void put_in_order(pt_spectrum *spectrum) {
    pt_peak *peaks = spectrum->peaks;
    qsort(peaks, spectrum->peak_count, sizeof *peaks, compare_peaks);
    size_t last = 0;
    for (size_t i = 1; i < spectrum->peak_count; i++) {
        if (peaks[i].mz == peaks[last].mz)
            peaks[last].intensity += peaks[i].intensity;
        else
            peaks[++last] = peaks[i];
    }
    spectrum->peak_count = last + 1;
}

bool pt_spectrum_mend(pt_spectrum *spectrum, pt_diag *diag) {
    if (!is_in_order(spectrum))
        put_in_order(spectrum);
    return pt_buf_check(&spectrum->id, diag) && pt_buf_check(&spectrum->run, diag) &&
           pt_buf_check(&spectrum->native_id, diag) && pt_buf_check(&spectrum->title, diag) &&
           pt_buf_check(&spectrum->parent_id, diag) && pt_buf_check(&spectrum->peptide, diag) &&
           pt_buf_check(&spectrum->other_fields, diag);
}

static int mz_decimals(const pt_spectrum *spectrum) {
    return spectrum->cleaned ? CLEAN_MZ_DECIMALS : PT_MZ_DECIMALS;
}

/* A cleaned peak must not be rounded to nothing. */
static double shown_intensity(const pt_spectrum *spectrum, size_t peak) {
    const double intensity = spectrum->peaks[peak].intensity;
    return PT_CLAMP(intensity, spectrum->cleaned ? 1e-3 : 0, PT_INTENSITY_MAX);
}

void pt_put_peak_mz(pt_buf *buf, const pt_spectrum *spectrum, size_t peak) {
    pt_put_rounded(buf, spectrum->peaks[peak].mz, mz_decimals(spectrum));
}

void pt_put_peak_intensity(pt_buf *buf, const pt_spectrum *spectrum, size_t peak) {
    if (spectrum->cleaned)
        pt_put_rounded(buf, shown_intensity(spectrum, peak), CLEAN_INTENSITY_DECIMALS);
    else
        pt_put_significant(buf, shown_intensity(spectrum, peak), RAW_INTENSITY_DIGITS);
}

static inline void put_rounded_peaks(pt_buf *buf, const pt_spectrum *spectrum,
                                     double (*value_of)(const pt_spectrum *, size_t),
                                     int decimals) {
    double values[PT_NUMBERS_AT_ONCE];
    for (size_t start = 0; start < spectrum->peak_count; start += PT_NUMBERS_AT_ONCE) {
        const size_t count = PT_MIN(spectrum->peak_count - start, PT_NUMBERS_AT_ONCE);
        for (size_t i = 0; i < count; i++)
            values[i] = value_of(spectrum, start + i);
        pt_put_rounded_list(buf, values, count, decimals, ',');
    }
}

static double peak_mz(const pt_spectrum *spectrum, size_t peak) { return spectrum->peaks[peak].mz; }

void pt_put_mz_list(pt_buf *buf, const pt_spectrum *spectrum) {
    put_rounded_peaks(buf, spectrum, peak_mz, mz_decimals(spectrum));
}

void pt_put_intensity_list(pt_buf *buf, const pt_spectrum *spectrum) {
    if (spectrum->cleaned) {
        put_rounded_peaks(buf, spectrum, shown_intensity, CLEAN_INTENSITY_DECIMALS);
        return;
    }
    for (size_t i = 0; i < spectrum->peak_count; i++) {
        pt_put_peak_intensity(buf, spectrum, i);
        pt_put_char(buf, ',');
    }
}

const char *pt_activation_name(pt_activation activation) { return ACTIVATIONS[activation]; }

const char *pt_resolution_name(pt_resolution resolution) { return RESOLUTIONS[resolution]; }

pt_activation pt_activation_of(pt_str name) {
    pt_activation activation = PT_ACTIVATION_UNKNOWN;
    while (activation < PT_ACTIVATION_OTHER && !pt_str_is(name, ACTIVATIONS[activation]))
        activation++;
    return activation;
}
