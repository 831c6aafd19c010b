#include "formats/spectrum_names.h"

#include "base/number.h"
#include "formats/file_names.h"
#include "formats/native_id.h"

#include <limits.h>

/* Scans that are this far apart share a bit, which costs the later one only a longer id. */
enum { SCAN_BITS = 1 << 24 };

static bool start_run(pt_spectrum_namer *namer, pt_str stem, pt_diag *diag) {
    const uint32_t run = pt_names_add_anew(&namer->runs, stem, diag);
    if (run == PT_NO_NAME)
        return false;
    pt_buf_set(&namer->stem, stem);
    pt_buf_set(&namer->run, namer->runs.names[run]);
    namer->position = 0;
    namer->scans_seen.size = 0;
    return pt_buf_check(&namer->stem, diag) && pt_buf_check(&namer->run, diag);
}

bool pt_namer_start_file(pt_spectrum_namer *namer, const char *path, pt_diag *diag) {
    const pt_str name = strcmp(path, "-") == 0 ? PT_STR("stdin") : pt_base_name(path);
    const pt_str shared =
        namer->sole_run ? pt_str_of(namer->sole_run) : (pt_str){name.data, pt_dta_run_size(name)};
    namer->runs_of_earlier_files = namer->runs.count;
    if (shared.size == 0)
        return start_run(namer, pt_without_extensions(name), diag);
    return pt_str_equal(shared, pt_buf_str(&namer->stem)) || start_run(namer, shared, diag);
}

/* Mark a scan as seen, and tell whether it was before. */
static bool see_again(pt_buf *seen, int64_t scan) {
    const size_t bit = (size_t)scan % SCAN_BITS;
    const uint8_t mask = (uint8_t)(1U << bit % CHAR_BIT);
    if (bit / CHAR_BIT >= seen->size) {
        const size_t extra = bit / CHAR_BIT + 1 - seen->size;
        char *room = pt_buf_room(seen, extra);
        if (!room)
            return false;
        memset(room, 0, extra);
        seen->size += extra;
    }
    uint8_t *byte = (uint8_t *)seen->data + bit / CHAR_BIT;
    const bool again = *byte & mask;
    *byte |= mask;
    return again;
}

void pt_namer_place(const pt_spectrum_namer *namer, pt_spectrum *scan) {
    if (!scan->has_scan)
        scan->scan = namer->position;
    pt_buf_set(&scan->run, pt_buf_str(&namer->run));
}

bool pt_namer_name(pt_spectrum_namer *namer, pt_spectrum *spectrum, pt_diag *diag) {
    pt_namer_place(namer, spectrum);
    pt_buf_set(&spectrum->id, pt_buf_str(&namer->run));
    pt_put_char(&spectrum->id, ':');
    pt_put_integer(&spectrum->id, spectrum->scan);
    if (see_again(&namer->scans_seen, spectrum->scan)) {
        pt_put_char(&spectrum->id, '.');
        pt_put_integer(&spectrum->id, namer->position);
    }
    return pt_buf_check(&namer->scans_seen, diag);
}

bool pt_namer_keep(pt_spectrum_namer *namer, pt_spectrum *spectrum, pt_diag *diag) {
    if (!spectrum->has_scan)
        spectrum->scan = namer->position;
    if (spectrum->run.size == 0)
        pt_buf_set(&spectrum->run, pt_buf_str(&namer->run));
    const pt_str run = pt_buf_str(&spectrum->run);
    const uint32_t number = pt_names_add(&namer->runs, run, diag);
    if (number < namer->runs_of_earlier_files)
        pt_warn_at(diag, spectrum->place,
                   "the run '%.*s' is in an earlier file too, so ids may repeat", PT_QUOTE(run));
    return number != PT_NO_NAME;
}

pt_str pt_run_of_id(pt_str id) {
    const size_t at = pt_str_past_last(id, ':');
    return (pt_str){id.data, at ? at - 1 : 0};
}

pt_str pt_scan_of_id(pt_str id) { return pt_str_after(id, pt_str_past_last(id, ':')); }

bool pt_position_of_repeat(pt_str id, int64_t scan, int64_t *position) {
    pt_str rest = pt_scan_of_id(id);
    int64_t named;
    return pt_take_whole(&rest, &named) && named == scan && pt_str_take(&rest, ".") &&
           pt_take_whole(&rest, position) && rest.size == 0;
}

void pt_namer_free(pt_spectrum_namer *namer) {
    pt_names_free(&namer->runs);
    pt_buf_free(&namer->stem);
    pt_buf_free(&namer->run);
    pt_buf_free(&namer->scans_seen);
    *namer = (pt_spectrum_namer){0};
}
