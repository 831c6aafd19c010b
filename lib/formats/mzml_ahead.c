#include "formats/mzml_ahead.h"

#include "base/ahead.h"
#include "formats/mzml.h"
#include "formats/packed_peaks.h"

/* A batch is worth waking a thread for, and still fits the processor's cache. */
enum { BATCH_SCANS = 128, BATCH_BYTES = 512 * 1024 };

/* If large scans kept their room, in time every record would be as large as the largest. */
enum { KEPT_PEAKS_MAX = 2048, KEPT_BYTES_MAX = 32 * 1024 };

/* Parsing is serial and takes a third of the time or less, so more threads would only wait. */
enum { THREADS_MAX = 8 };

typedef struct {
    pt_spectrum scans[BATCH_SCANS];
    size_t count;
    pt_next after; /* What follows the scans: more, the end, or a failure. */
    pt_peak_unpacker unpacker;
    pt_diag of_parser, of_peaks;
} batch;

struct pt_mzml_ahead {
    pt_mzml *mzml;
    bool spares_surveys;
    pt_ahead *ahead;
    batch *batches, *current;
    size_t batch_count, next_scan;
};

static bool parse_batch(void *context, size_t slot) {
    const pt_mzml_ahead *file = context;
    batch *own = &file->batches[slot];
    own->count = 0;
    for (size_t bytes = 0; own->count < BATCH_SCANS && bytes < BATCH_BYTES; own->count++) {
        pt_spectrum *scan = &own->scans[own->count];
        if (scan->peak_capacity > KEPT_PEAKS_MAX || scan->packed.capacity > KEPT_BYTES_MAX)
            pt_spectrum_free_peaks(scan);
        pt_spectrum_clear(scan);
        own->after = pt_mzml_read(file->mzml, scan, &own->of_parser);
        if (own->after != PT_RECORD)
            return false;
        bytes +=
            PT_MAX(scan->packed.size, scan->stated_peaks) + scan->title.size + scan->native_id.size;
    }
    return true;
}

static bool is_spared(const pt_spectrum *scan, const pt_spectrum *next) {
    return scan->ms_level == 1 && next->ms_level == 1 && scan->stated_peaks;
}

static void unpack_batch(void *context, size_t slot) {
    const pt_mzml_ahead *file = context;
    batch *own = &file->batches[slot];
    for (size_t i = 0; i < own->count; i++) {
        pt_spectrum *scan = &own->scans[i];
        if (file->spares_surveys && i + 1 < own->count && is_spared(scan, scan + 1))
            continue;
        if (!pt_unpack_peaks(&own->unpacker, scan, &own->of_peaks)) {
            own->count = i;
            own->after = PT_FAILED;
        }
    }
}

pt_mzml_ahead *pt_mzml_ahead_open(pt_input *input, pt_levels decoded, bool spares_surveys,
                                  size_t threads, pt_diag *diag) {
    pt_mzml_ahead *file = pt_alloc(1, sizeof *file, diag);
    if (!file)
        return NULL;
    threads = PT_MIN(threads, THREADS_MAX);
    file->mzml = pt_mzml_open(input, decoded, diag);
    file->spares_surveys = spares_surveys;
    file->batches = pt_alloc(pt_ahead_slots(threads), sizeof *file->batches, diag);
    for (; file->batches && file->batch_count < pt_ahead_slots(threads); file->batch_count++)
        file->batches[file->batch_count].of_parser = file->batches[file->batch_count].of_peaks =
            PT_DIAG_INIT;
    if (pt_ok(diag))
        file->ahead =
            pt_ahead_start(threads, (pt_ahead_stages){parse_batch, unpack_batch}, file, diag);
    if (file->ahead)
        return file;
    pt_mzml_ahead_close(file);
    return NULL;
}

void pt_mzml_ahead_close(pt_mzml_ahead *file) {
    if (!file)
        return;
    pt_ahead_stop(file->ahead);
    pt_mzml_close(file->mzml);
    for (size_t slot = 0; slot < file->batch_count; slot++) {
        for (size_t i = 0; i < BATCH_SCANS; i++)
            pt_spectrum_free(&file->batches[slot].scans[i]);
        pt_peak_unpacker_free(&file->batches[slot].unpacker);
    }
    free(file->batches);
    free(file);
}

pt_next pt_mzml_ahead_read(pt_mzml_ahead *file, pt_spectrum *spectrum, pt_diag *diag) {
    while (!file->current || file->next_scan == file->current->count) {
        if (file->current) {
            /* A damaged array lies earlier in the file than what stopped the parser. */
            pt_diag_pass_on(&file->current->of_peaks, diag);
            pt_diag_pass_on(&file->current->of_parser, diag);
            if (file->current->after != PT_RECORD)
                return file->current->after;
        }
        file->current = &file->batches[pt_ahead_next(file->ahead)];
        file->next_scan = 0;
    }
    pt_spectrum *scan = &file->current->scans[file->next_scan++];
    const pt_spectrum spare = *spectrum;
    *spectrum = *scan;
    *scan = spare;
    return PT_RECORD;
}
