#include "diagnosis/sample.h"

#include "base/number.h"
#include "base/random.h"
#include "diagnosis/tags.h"
#include "formats/spectra_table.h"
#include "spectra/acquisition.h"
#include "spectra/clean.h"
#include "spectra/peaks.h"
#include "spectra/stream.h"

/* So many spectra reach well into any gradient; the rest of the files is not read. */
enum { SPECTRA_READ_MAX = 40000, FILES_READ_MAX = 3 };

/* Half the distance between TMT's N and C channels. */
static const pt_tolerance REPORTER_TOLERANCE = {.daltons = 0.003};

typedef struct {
    pt_spectrum kept[PT_SAMPLE_MAX], next;
    pt_acquisition acquisition;
    pt_random random;
} reservoir;

static void keep_or_drop(reservoir *pool, size_t number) {
    const size_t at = number < PT_SAMPLE_MAX ? number : pt_random_below(&pool->random, number + 1);
    if (at < PT_SAMPLE_MAX) {
        const pt_spectrum dropped = pool->kept[at];
        pool->kept[at] = pool->next;
        pool->next = dropped;
    }
}

static void read_file(const char *const *path, reservoir *pool, pt_spectrum_sample *sample,
                      pt_diag *diag) {
    pt_spectrum_stream *stream = pt_spectrum_stream_open(
        pt_spectrum_reader_open((pt_paths){path, 1}, diag), PT_RESOLUTION_UNKNOWN, diag);
    pt_diag of_windows = PT_DIAG_INIT;
    while (stream && sample->spectra_read < SPECTRA_READ_MAX &&
           pt_spectrum_stream_read(stream, &pool->next, diag) == PT_RECORD) {
        pt_acquisition_observe(&pool->acquisition, &pool->next, &of_windows);
        keep_or_drop(pool, sample->spectra_read++);
    }
    pt_acquisition_finish(&pool->acquisition, &of_windows);
    sample->is_dia |= of_windows.warning_count > 0;
    sample->files_read++;
    pt_spectrum_stream_close(stream);
}

static void add_reporters(const pt_spectrum *spectrum, pt_spectrum_sample *sample) {
    double heights[PT_CHANNELS_MAX] = {0}, sum = 0;
    for (size_t i = 0; i < sample->reporters.channel_count; i++) {
        const size_t peak = pt_tallest_peak_near(
            spectrum, sample->reporters.channels[i].reporter_mz, REPORTER_TOLERANCE);
        sum += heights[i] = peak < spectrum->peak_count ? pt_linear_intensity(spectrum, peak) : 0;
    }
    for (size_t i = 0; sum > 0 && i < sample->reporters.channel_count; i++)
        sample->reporter_shares[i] += heights[i] / sum;
}

static bool put_spectrum(pt_buf *table, pt_spectrum *spectrum, pt_spectrum_sample *sample,
                         pt_diag *diag) {
    add_reporters(spectrum, sample);
    if (!pt_clean(spectrum, diag))
        return false;
    spectrum->id.size = spectrum->other_fields.size = 0;
    spectrum->envelope_count = spectrum->window_peak_count = 0;
    pt_put_integer(&spectrum->id, (int64_t)sample->count);
    sample->tags[sample->count++] = pt_sequence_tag(spectrum);
    pt_put_spectrum_row(table, spectrum);
    return pt_buf_check(&spectrum->id, diag);
}

static void write_table(reservoir *pool, pt_spectrum_sample *sample, pt_diag *diag) {
    const size_t kept = PT_MIN(sample->spectra_read, PT_SAMPLE_MAX);
    size_t high = 0;
    for (size_t i = 0; i < kept; i++)
        high += pool->kept[i].resolution == PT_RESOLUTION_HIGH;
    sample->resolution = 2 * high >= kept ? PT_RESOLUTION_HIGH : PT_RESOLUTION_LOW;
    sample->is_mixed = high > 0 && high < kept;
    pt_output output;
    if (pt_scratch_write(&sample->table, &output, diag)) {
        pt_put_spectra_header(&output.buf);
        for (size_t i = 0; pt_ok(diag) && i < kept; i++)
            if (pool->kept[i].resolution == sample->resolution &&
                put_spectrum(&output.buf, &pool->kept[i], sample, diag))
                pt_output_drain(&output, diag);
    }
    pt_output_close(&output, diag);
}

bool pt_sample_spectra(pt_paths files, pt_spectrum_sample *sample, pt_diag *diag) {
    reservoir *pool = pt_alloc(1, sizeof *pool, diag);
    if (!pool)
        return false;
    pt_label_option("tmt18", &sample->reporters);
    /* The middle file comes first, since a series often begins and ends with a blank. */
    const size_t wanted = PT_MIN(files.count, FILES_READ_MAX);
    for (size_t i = 0; pt_ok(diag) && i < wanted && sample->spectra_read < SPECTRA_READ_MAX; i++)
        read_file(files.paths + (files.count / 2 + i * files.count / wanted) % files.count, pool,
                  sample, diag);
    if (pt_ok(diag))
        write_table(pool, sample, diag);
    for (size_t i = 0; i < PT_SAMPLE_MAX; i++)
        pt_spectrum_free(&pool->kept[i]);
    pt_spectrum_free(&pool->next);
    free(pool);
    return pt_ok(diag);
}
