#include "quantities/run.h"

#include "formats/native_id.h"
#include "quantities/psms.h"
#include "spectra/clean.h"
#include "spectra/peaks.h"
#include "spectra/stream.h"

#include <math.h>

/* A chromatogram's scans must fit in memory together, however dense they are. */
enum { HELD_BYTES_MAX = 128 << 20, MS1_PEAKS_MAX = 40000 };
enum { PEAKS_PER_REPORTER_MAX = 4 };
/* Further than any analyser errs. */
static const double REPORTER_MARGIN_MZ = 0.5;

static size_t map_number(const pt_run *run, pt_faims faims) {
    size_t at = 0;
    while (at < run->map_count && !pt_faims_agree(run->maps[at].faims, faims))
        at++;
    return at;
}

const pt_ms1_map *pt_run_map(const pt_run *run, pt_faims faims) {
    const size_t at = run->map_count == 1 && !(faims.known && run->maps[0].faims.known)
                          ? 0
                          : map_number(run, faims);
    return at < run->map_count ? &run->maps[at] : NULL;
}

static bool add_ms1(pt_run *run, pt_spectrum *scan, pt_diag *diag) {
    const size_t at = map_number(run, scan->faims);
    if (at == PT_VOLTAGES_MAX)
        return pt_fail_at(diag, scan->place, "more than %d FAIMS voltages", PT_VOLTAGES_MAX);
    if (at == run->map_count)
        run->maps[run->map_count++] = (pt_ms1_map){&run->store, scan->faims};
    pt_ms1_map *map = &run->maps[at];
    if (!scan->has_rt)
        return pt_fail_at(diag, scan->place, "the MS1 scan has no retention time");
    return pt_keep_tallest(scan, MS1_PEAKS_MAX, diag) && pt_ms1_map_add(map, scan, diag);
}

static bool keep_reporter_peaks(pt_run *run, pt_spectrum *scan, const pt_label *label,
                                pt_diag *diag) {
    if (scan->cleaned)
        return pt_fail_at(diag, scan->place,
                          "the spectrum is cleaned, which changes its intensities; give the file "
                          "that it came from");
    const double low = label->channels[0].reporter_mz - REPORTER_MARGIN_MZ;
    const double high = label->channels[label->channel_count - 1].reporter_mz + REPORTER_MARGIN_MZ;
    const size_t first = pt_first_peak_from(scan, low), end = pt_first_peak_from(scan, high);
    if (first == end)
        return true;
    pt_spectrum region = {.peaks = scan->peaks + first, .peak_count = end - first};
    if (!pt_keep_tallest(&region, PEAKS_PER_REPORTER_MAX * label->channel_count, diag) ||
        !PT_RESERVE(run->peaks, run->peak_capacity, run->peak_count + region.peak_count, diag))
        return false;
    for (size_t i = 0; i < region.peak_count; i++)
        run->peaks[run->peak_count++] =
            (pt_reporter_peak){(float)region.peaks[i].mz, region.peaks[i].intensity};
    return true;
}

static bool add_tandem(pt_run *run, pt_spectrum *scan, const pt_label *label, pt_diag *diag) {
    const size_t first_peak = run->peak_count;
    if (!PT_RESERVE(run->tandems, run->tandem_capacity, run->tandem_count + 1, diag) ||
        (label->kind == PT_LABEL_ISOBARIC && !keep_reporter_peaks(run, scan, label, diag)))
        return false;
    run->ms2_count += scan->ms_level == 2;
    run->tandems[run->tandem_count++] =
        (pt_tandem){.id = pt_name_key(pt_buf_str(&scan->id)),
                    .native_id = pt_name_key(pt_buf_str(&scan->native_id)),
                    .title = pt_name_key(pt_buf_str(&scan->title)),
                    .parent_id = pt_name_key(pt_buf_str(&scan->parent_id)),
                    .scan = scan->scan,
                    .parent_scan = pt_native_id_of(pt_buf_str(&scan->parent_id)).scan,
                    .rt_seconds = scan->has_rt ? scan->rt_seconds : NAN,
                    .precursor_mz = scan->precursor_mz,
                    .filter_mz = scan->filter_mz,
                    .isolation = scan->isolation,
                    .faims = scan->faims,
                    .first_peak = first_peak,
                    .peak_count = run->peak_count - first_peak,
                    .is_ms2 = scan->ms_level == 2,
                    .is_low_resolution = scan->resolution == PT_RESOLUTION_LOW};
    return true;
}

bool pt_run_read(pt_spectrum_reader *reader, const pt_label *label, pt_progress *progress,
                 pt_run *run, pt_diag *diag) {
    run->store = PT_STORE_OF(HELD_BYTES_MAX);
    if (reader)
        pt_spectrum_reader_every_scan(
            reader, label->kind == PT_LABEL_ISOBARIC ? PT_MS1 | PT_MS2 | PT_MS3 : PT_MS1);
    pt_spectrum_stream *stream = pt_spectrum_stream_open(reader, PT_RESOLUTION_UNKNOWN, diag);
    pt_spectrum scan = {0};
    while (pt_ok(diag) && pt_spectrum_stream_read(stream, &scan, diag) == PT_RECORD) {
        if (scan.ms_level == 1)
            add_ms1(run, &scan, diag);
        else if (scan.ms_level > 1)
            add_tandem(run, &scan, label, diag);
        pt_progress_show(progress, pt_spectrum_reader_progress(reader));
    }
    for (size_t i = 0; i < run->map_count && pt_ok(diag); i++)
        pt_ms1_map_finish(&run->maps[i], diag);
    pt_spectrum_free(&scan);
    pt_spectrum_stream_close(stream);
    return pt_ok(diag);
}

void pt_run_free(pt_run *run) {
    for (size_t i = 0; i < run->map_count; i++)
        pt_ms1_map_free(&run->maps[i]);
    pt_store_free(&run->store);
    free(run->tandems);
    free(run->peaks);
    *run = (pt_run){0};
}
