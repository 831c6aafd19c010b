/* Decoding of arrays, centroiding and the detection of resolution, on data of known truth. */
#include "base/random.h"
#include "chemistry/mass.h"
#include "formats/base64.h"
#include "formats/numpress.h"
#include "spectra/centroid.h"
#include "spectra/resolution.h"
#include "support/check.h"

static void add(pt_spectrum *spectrum, double mz, double intensity) {
    pt_diag diag = PT_DIAG_INIT;
    CHECK_OK(pt_spectrum_add_peak(spectrum, mz, intensity, spectrum->place, &diag), &diag);
}

static void mend(pt_spectrum *spectrum) {
    pt_diag diag = PT_DIAG_INIT;
    CHECK_OK(pt_spectrum_mend(spectrum, &diag), &diag);
}

/* A bit at a time, with line breaks here and there. */
static void put_base64(pt_buf *text, const uint8_t *bytes, size_t size, pt_random *random) {
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t first = 0; first < 8 * size; first += 6) {
        int digit = 0;
        for (size_t bit = first; bit < first + 6; bit++)
            digit = 2 * digit + (bit < 8 * size && bytes[bit / 8] >> (7 - bit % 8) & 1);
        pt_put_char(text, DIGITS[digit]);
        if (pt_random_below(random, 60) == 0)
            pt_put_char(text, '\n');
    }
    if (size % 3 && pt_random_below(random, 2))
        pt_put(text, size % 3 == 1 ? "==" : "=");
}

static void base64_gives_back_any_bytes(void) {
    pt_random random = {1};
    pt_buf text = {0}, decoded = {0};
    for (int trial = 0; trial < 2000; trial++) {
        uint8_t bytes[200];
        const size_t size = pt_random_below(&random, sizeof bytes);
        for (size_t i = 0; i < size; i++)
            bytes[i] = (uint8_t)pt_random_bits(&random);
        text.size = decoded.size = 0;
        put_base64(&text, bytes, size, &random);
        const pt_vector vector = trial % 2 ? PT_VECTOR_AVX2 : PT_VECTOR_PLAIN;
        CHECK(pt_base64_decode(pt_buf_str(&text), vector, &decoded));
        CHECK(pt_str_equal(pt_buf_str(&decoded), (pt_str){(const char *)bytes, size}));
    }
    CHECK(!pt_base64_decode(PT_STR("AAAAA"), PT_VECTOR_AVX2, &decoded));
    CHECK(!pt_base64_decode(PT_STR("AA==AAAA"), PT_VECTOR_AVX2, &decoded));
    for (int byte = 0; byte <= UINT8_MAX; byte++) {
        char digits[64];
        memset(digits, 'A', sizeof digits);
        digits[byte % 32] = (char)byte;
        const pt_str changed = {digits, sizeof digits};
        text.size = decoded.size = 0;
        CHECK(pt_base64_decode(changed, PT_VECTOR_AVX2, &text) ==
              pt_base64_decode(changed, PT_VECTOR_PLAIN, &decoded));
        CHECK(pt_str_equal(pt_buf_str(&text), pt_buf_str(&decoded)));
    }
    pt_buf_free(&text);
    pt_buf_free(&decoded);
}

static void lists_give_the_peaks_that_their_items_give(void) {
    static const double ODD[] = {0, -0.0, -1, 1e-31, 1e-30, 1e-3, 1e6, 1e30, 2e30, INFINITY, NAN};
    enum { MOST = 200 };
    pt_random random = {5};
    pt_spectrum together = {0}, singly = {0};
    for (size_t trial = 0; trial < 1000; trial++) {
        double mz[MOST], intensities[MOST];
        const size_t count = 1 + pt_random_below(&random, MOST);
        for (size_t i = 0; i < count; i++) {
            mz[i] = 100 + pt_random_uniform(&random);
            intensities[i] = (double)pt_random_below(&random, 3);
        }
        (trial % 2 ? mz : intensities)[pt_random_below(&random, count)] =
            ODD[trial % PT_COUNT(ODD)];
        pt_diag diag = PT_DIAG_INIT, other = PT_DIAG_INIT;
        together.peak_count = singly.peak_count = 0;
        pt_spectrum_add_peaks(&together, &(pt_numbers){mz, count},
                              &(pt_numbers){intensities, count}, &diag);
        for (size_t i = 0; i < count && pt_ok(&other); i++)
            pt_spectrum_add_peak(&singly, mz[i], intensities[i], singly.place, &other);
        CHECK(pt_ok(&diag) == pt_ok(&other) && diag.warning_count == other.warning_count);
        CHECK(together.peak_count == singly.peak_count);
        for (size_t i = 0; i < singly.peak_count; i++)
            CHECK(together.peaks[i].mz == singly.peaks[i].mz &&
                  together.peaks[i].intensity == singly.peaks[i].intensity);
    }
    pt_spectrum_free(&together);
    pt_spectrum_free(&singly);
}

/* By the codec's definition, 0 is the nibble 8, 23 is 6 7 1, and all ones is f f. */
static void numpress_reads_words_worked_out_by_hand(void) {
    double values[8];
    size_t count;
    CHECK(pt_numpress_decode(PT_NUMPRESS_INTEGER, PT_STR("\x86\x71\xff\x80"), values, 8, &count));
    CHECK(count == 4 && values[0] == 0 && values[1] == 23 && values[2] == UINT32_MAX);
    CHECK(pt_numpress_decode(PT_NUMPRESS_INTEGER, PT_STR("\x88\x88"), values, 3, &count));
    CHECK(count == 3);
}

enum { TRUE_PEAKS = 12 };

/* Pairs of peaks, two widths apart, of which the second is half as tall. */
static double true_mz(size_t peak, double width) {
    return 400.123 + 7.77 * floor((double)peak / 2) + (double)(peak % 2) * 2 * width;
}

static void trace_profile(pt_spectrum *spectrum, double width, pt_random *random) {
    const double deviation = width / 2.355, step = width / 4;
    pt_spectrum_clear(spectrum);
    const double first_mz = 399 + pt_random_uniform(random);
    for (int point = 0; point * step < 51; point++) {
        const double mz = first_mz + point * step;
        double height = 0;
        for (size_t peak = 0; peak < TRUE_PEAKS; peak++)
            height +=
                (peak % 2 ? 500 : 1000) * exp(-pow((mz - true_mz(peak, width)) / deviation, 2) / 2);
        add(spectrum, mz, height < 1 ? 0 : height * (1 + 0.03 * pt_random_normal(random)));
    }
}

/* The widths are an Orbitrap's, a time-of-flight instrument's and an ion trap's. */
static void a_profile_is_noticed_and_gives_its_true_peaks(void) {
    static const double WIDTHS[] = {0.01, 0.04, 0.5};
    pt_random random = {2};
    pt_spectrum spectrum = {0};
    for (size_t trial = 0; trial < 12; trial++) {
        const double width = WIDTHS[trial % PT_COUNT(WIDTHS)];
        trace_profile(&spectrum, width, &random);
        CHECK(pt_centroid(&spectrum) && spectrum.peak_count == TRUE_PEAKS);
        for (size_t peak = 0; peak < TRUE_PEAKS; peak++)
            CHECK_NEAR(spectrum.peaks[peak].mz, true_mz(peak, width), width / 20);
        CHECK_NEAR(spectrum.peaks[0].intensity / spectrum.peaks[1].intensity, 2, 0.2);
    }
    pt_spectrum_free(&spectrum);
}

static void a_dense_list_of_peaks_is_no_profile(void) {
    pt_random random = {3};
    pt_spectrum spectrum = {0};
    for (int trial = 0; trial < 20; trial++) {
        pt_spectrum_clear(&spectrum);
        for (int i = 0; i < 2000; i++)
            add(&spectrum, 200 + (trial % 2 ? 0.1 * i : 200 * pt_random_uniform(&random)),
                pt_random_uniform(&random));
        mend(&spectrum);
        CHECK(!pt_centroid(&spectrum));
    }
    pt_spectrum_free(&spectrum);
}

/* Four in five spectra are pure noise, as at the start of a gradient. */
static pt_resolution resolution_of_run(double error_daltons, bool has_peptides) {
    pt_random random = {4};
    pt_spectrum spectrum = {0};
    pt_resolution_evidence evidence = {0};
    for (int scan = 0; scan < 500; scan++) {
        pt_spectrum_clear(&spectrum);
        for (int i = 0; i < 100; i++)
            add(&spectrum, 100 + 1200 * pt_random_uniform(&random), pt_random_uniform(&random));
        for (double mz = 147.1128; has_peptides && scan % 5 == 0 && mz < 1300;) {
            add(&spectrum, mz + error_daltons * pt_random_normal(&random), 2);
            mz += pt_residue_mass("GASPVTLDEF"[pt_random_below(&random, 10)]);
        }
        mend(&spectrum);
        pt_resolution_observe(&evidence, &spectrum);
    }
    pt_spectrum_free(&spectrum);
    return pt_resolution_shown(&evidence);
}

static void noise_does_not_hide_the_resolution(void) {
    CHECK(resolution_of_run(0.002, true) == PT_RESOLUTION_HIGH);
    CHECK(resolution_of_run(0.015, true) == PT_RESOLUTION_HIGH);
    CHECK(resolution_of_run(0.08, true) == PT_RESOLUTION_LOW);
    CHECK(resolution_of_run(0, false) == PT_RESOLUTION_UNKNOWN);
}

int main(void) {
    RUN(base64_gives_back_any_bytes);
    RUN(lists_give_the_peaks_that_their_items_give);
    RUN(numpress_reads_words_worked_out_by_hand);
    RUN(a_profile_is_noticed_and_gives_its_true_peaks);
    RUN(a_dense_list_of_peaks_is_no_profile);
    RUN(noise_does_not_hide_the_resolution);
    return 0;
}
