#include "formats/surveys.h"

/* An instrument that measures in parallel goes on with the precursors of one cycle during the next,
 * and a cycle has a scan for each FAIMS voltage or mass range. */
enum { RECENT_SCANS = 16 };

/* Scans that were taken in packed grow when they are used. */
enum { UNPACKED_BYTES_MAX = 3 * PT_SURVEY_BYTES_MAX };

/* By the contents and not by the room, which depends on the number of threads. */
static size_t bytes_of(const pt_spectrum *scan) {
    return sizeof *scan + scan->native_id.size + scan->title.size + scan->packed.size +
           scan->peak_count * sizeof *scan->peaks;
}

/* The record is kept as the spare one, so that its text need not be allocated anew. */
static void forget_oldest(pt_surveys *surveys) {
    surveys->bytes -= surveys->scans[surveys->first].bytes;
    pt_spectrum_free(&surveys->spare);
    surveys->spare = surveys->scans[surveys->first++].scan;
    if (2 * surveys->first < surveys->end)
        return;
    surveys->end -= surveys->first;
    memmove(surveys->scans, surveys->scans + surveys->first, surveys->end * sizeof *surveys->scans);
    surveys->first = 0;
}

bool pt_surveys_add(pt_surveys *surveys, pt_spectrum *scan, pt_diag *diag) {
    while (surveys->first < surveys->end &&
           ((surveys->consulted && surveys->end - surveys->first >= RECENT_SCANS) ||
            surveys->bytes > PT_SURVEY_BYTES_MAX))
        forget_oldest(surveys);
    surveys->consulted = false;
    if (!pt_spectrum_mend(scan, diag) ||
        !PT_RESERVE(surveys->scans, surveys->capacity, surveys->end + 1, diag))
        return false;
    surveys->bytes += bytes_of(scan);
    surveys->scans[surveys->end++] = (pt_survey){*scan, bytes_of(scan)};
    *scan = surveys->spare;
    surveys->spare = (pt_spectrum){0};
    pt_spectrum_clear(scan);
    return true;
}

static pt_survey *find(const pt_surveys *surveys, const pt_spectrum *spectrum) {
    const pt_str parent_id = pt_buf_str(&spectrum->parent_id);
    for (size_t i = surveys->end; parent_id.size && i-- > surveys->first;)
        if (pt_str_equal(pt_buf_str(&surveys->scans[i].scan.native_id), parent_id))
            return &surveys->scans[i];
    pt_survey *found = NULL;
    for (size_t i = surveys->end; i-- > surveys->first;) {
        const pt_spectrum *scan = &surveys->scans[i].scan;
        if (scan->faims.known && !pt_faims_agree(scan->faims, spectrum->faims))
            continue;
        found = &surveys->scans[i];
        if (!spectrum->has_rt || scan->rt_seconds <= spectrum->rt_seconds)
            break;
    }
    return found;
}

pt_spectrum *pt_surveys_find(pt_surveys *surveys, const pt_spectrum *spectrum, pt_diag *diag) {
    while (surveys->bytes > UNPACKED_BYTES_MAX)
        forget_oldest(surveys);
    surveys->consulted = true;
    pt_survey *found = find(surveys, spectrum);
    if (!found || !pt_unpack_peaks(&surveys->unpacker, &found->scan, diag))
        return NULL;
    surveys->bytes -= found->bytes;
    found->bytes = bytes_of(&found->scan);
    surveys->bytes += found->bytes;
    return &found->scan;
}

void pt_surveys_free(pt_surveys *surveys) {
    while (surveys->first < surveys->end)
        forget_oldest(surveys);
    pt_spectrum_free(&surveys->spare);
    free(surveys->scans);
    pt_peak_unpacker_free(&surveys->unpacker);
    *surveys = (pt_surveys){0};
}
