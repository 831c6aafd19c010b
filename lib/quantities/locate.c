#include "quantities/locate.h"

#include "base/random.h"
#include "base/sort.h"
#include "table/text.h"

#include <math.h>

/* An instrument may report the third isotope for the first, and an ion trap errs by up to 1 m/z. */
static const double PRECURSOR_SLACK_DALTONS = 4, PRECURSOR_SLACK_MZ = 1;
/* Tables round a time to a hundredth of a minute at worst. */
static const double SAME_TIME_SECONDS = 0.7;
/* A filter gives a precursor with two decimals at worst. An MS3 scan follows within a cycle. */
static const double SAME_FILTER_MZ = 0.011;
enum { PARENT_DISTANCE_MAX = 200 };

enum { BY_NATIVE_ID, BY_TITLE, BY_ID, BY_SCAN, NAMES };

typedef struct {
    pt_keyed *items;
    size_t count;
} scan_index;

typedef struct {
    const pt_run *run;
    scan_index by_name, by_time;
} finder;

static uint64_t key_of(uint64_t name, int kind) { return pt_random_mix(name) + (uint64_t)kind; }

static size_t first_from(scan_index index, uint64_t key) {
    size_t low = 0;
    for (size_t high = index.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (index.items[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void add_name(finder *f, uint64_t name, int kind, size_t scan) {
    if (name)
        f->by_name.items[f->by_name.count++] = (pt_keyed){key_of(name, kind), scan};
}

/* Scan numbers are stored one higher, so that 0 is none. */
static uint64_t scan_name(int64_t scan) { return scan < 0 ? 0 : (uint64_t)scan + 1; }

static bool index_ms2(finder *f, pt_diag *diag) {
    for (size_t i = 0; i < f->run->tandem_count; i++) {
        const pt_tandem *scan = &f->run->tandems[i];
        if (!scan->is_ms2)
            continue;
        add_name(f, scan->native_id, BY_NATIVE_ID, i);
        add_name(f, scan->title, BY_TITLE, i);
        add_name(f, scan->id, BY_ID, i);
        add_name(f, scan_name(scan->scan), BY_SCAN, i);
        if (!isnan(scan->rt_seconds))
            f->by_time.items[f->by_time.count++] = (pt_keyed){pt_sort_key(scan->rt_seconds), i};
    }
    return pt_sort(f->by_name.items, f->by_name.count, diag) &&
           pt_sort(f->by_time.items, f->by_time.count, diag);
}

/* What the file states comes first, and then the latest MS2 scan of the same precursor. */
static const pt_tandem *parent_of(const finder *f, size_t child) {
    const pt_tandem *scans = f->run->tandems, *scan = &scans[child];
    if (scan->parent_id) {
        const uint64_t key = key_of(scan->parent_id, BY_NATIVE_ID);
        const size_t at = first_from(f->by_name, key);
        const bool found = at < f->by_name.count && f->by_name.items[at].key == key;
        return found ? &scans[f->by_name.items[at].index] : scan;
    }
    const double mz = scan->filter_mz > 0 ? scan->filter_mz : scan->precursor_mz;
    for (size_t i = child; i-- > 0 && child - i <= PARENT_DISTANCE_MAX;)
        if (scans[i].is_ms2 && pt_faims_agree(scans[i].faims, scan->faims) &&
            (fabs(scans[i].filter_mz - mz) < SAME_FILTER_MZ ||
             fabs(scans[i].precursor_mz - mz) < SAME_FILTER_MZ))
            return &scans[i];
    return scan;
}

static bool find_origins(finder *f, const pt_tandem **origins, pt_diag *diag) {
    const pt_tandem *scans = f->run->tandems;
    const size_t indexed = f->by_name.count;
    for (size_t i = 0; i < f->run->tandem_count; i++)
        origins[i] = scans[i].is_ms2 ? &scans[i] : parent_of(f, i);
    for (size_t i = 0; i < f->run->tandem_count; i++)
        if (!origins[i]->is_ms2 && scans[i].parent_id) {
            add_name(f, scans[i].parent_id, BY_NATIVE_ID, i);
            add_name(f, scan_name(scans[i].parent_scan), BY_SCAN, i);
        }
    return f->by_name.count == indexed || pt_sort(f->by_name.items, f->by_name.count, diag);
}

static bool could_isolate(const pt_tandem *scan, double mz, int charge) {
    const pt_isolation window = scan->isolation;
    const double slack = PRECURSOR_SLACK_MZ + PRECURSOR_SLACK_DALTONS / PT_MAX(charge, 1);
    return fabs(mz - scan->precursor_mz) <= slack || fabs(mz - scan->filter_mz) <= slack ||
           (mz >= window.target_mz - window.below_mz - slack &&
            mz <= window.target_mz + window.above_mz + slack);
}

static bool fits(const pt_tandem *scan, const pt_psm *psm, const pt_peptide_ion *ion) {
    const bool has_precursor = scan->filter_mz > 0 || (scan->is_ms2 && scan->precursor_mz > 0);
    if (!has_precursor || (ion->mz == 0 && !(psm->precursor_mz > 0)))
        return true;
    return (ion->mz > 0 && could_isolate(scan, pt_ion_mz(ion, psm->channel), ion->charge)) ||
           (psm->precursor_mz > 0 && could_isolate(scan, psm->precursor_mz, ion->charge));
}

/* Of the fitting scans with keys from `low` to `high`, the nearest in time, or else the first. */
static const pt_tandem *best_between(const finder *f, scan_index index, uint64_t low, uint64_t high,
                                     const pt_psm *psm, const pt_peptide_ion *ion) {
    const pt_tandem *best = NULL;
    for (size_t at = first_from(index, low); at < index.count && index.items[at].key <= high;
         at++) {
        const pt_tandem *scan = &f->run->tandems[index.items[at].index];
        if (fits(scan, psm, ion) && (!best || fabs(scan->rt_seconds - psm->rt_seconds) <
                                                  fabs(best->rt_seconds - psm->rt_seconds)))
            best = scan;
    }
    return best;
}

static const pt_tandem *scan_of(const finder *f, const pt_psm *psm, const pt_peptide_ion *ion,
                                pt_buf *scratch) {
    const uint64_t names[NAMES] = {psm->native_id, psm->title,
                                   pt_name_key(pt_decoded(psm->spectrum, scratch)),
                                   scan_name(psm->scan)};
    const pt_tandem *scan = NULL;
    for (int kind = 0; !scan && kind < NAMES; kind++)
        if (names[kind])
            scan = best_between(f, f->by_name, key_of(names[kind], kind), key_of(names[kind], kind),
                                psm, ion);
    if (scan || isnan(psm->rt_seconds) || (ion->mz == 0 && !(psm->precursor_mz > 0)))
        return scan;
    return best_between(f, f->by_time, pt_sort_key(psm->rt_seconds - SAME_TIME_SECONDS),
                        pt_sort_key(psm->rt_seconds + SAME_TIME_SECONDS), psm, ion);
}

/* Where the file has MS1 scans alone, the table's times must be trusted. */
static bool locate(const finder *f, const pt_psm *psm, const pt_known_ion *known, pt_buf *scratch,
                   pt_located_psm *located) {
    const pt_tandem *scan = scan_of(f, psm, &known->ion, scratch);
    const pt_faims faims =
        scan ? scan->faims : (pt_faims){known->faims_volts, !isnan(known->faims_volts)};
    *located =
        (pt_located_psm){psm, &known->ion, scan, pt_run_map(f->run, faims),
                         scan && !isnan(scan->rt_seconds) ? scan->rt_seconds : psm->rt_seconds};
    return scan || (f->run->tandem_count == 0 && !isnan(psm->rt_seconds));
}

/* Those without a time come first, and equals keep the table's order. */
static int compare_times(const void *left, const void *right) {
    const pt_located_psm *a = left, *b = right;
    const double x = fmax(a->rt_seconds, -INFINITY), y = fmax(b->rt_seconds, -INFINITY);
    return x != y ? (x < y ? -1 : 1) : (a->psm > b->psm) - (a->psm < b->psm);
}

static bool check_share(const pt_psm_table *psms, size_t number, const pt_run *run, size_t count,
                        size_t found, pt_diag *diag) {
    const pt_place file = {run->file};
    if (2 * found < count && run->tandem_count == 0)
        return pt_fail_at(diag, file, "has no MS2 scans, and the PSMs of %s have no rt_seconds",
                          psms->file);
    if (2 * found < count)
        return pt_fail_at(diag, file,
                          "the PSMs of '%.*s' in %s are of another run, or their peptides lack a "
                          "fixed modification: only %zu of %zu have a scan here that isolated "
                          "their precursor",
                          PT_QUOTE(psms->runs.names[number]), psms->file, found, count);
    if (found < count)
        pt_warn_at(diag, file, "left out %zu of %zu PSMs, whose precursor no such scan isolated",
                   count - found, count);
    return true;
}

bool pt_locate_psms(pt_psm_table *psms, size_t number, const pt_run *run, pt_arena *arena,
                    pt_located_psms *located, pt_diag *diag) {
    size_t count;
    const pt_psm *own = pt_psms_of_run(psms, number, arena, &count, diag);
    pt_arena scratch = {0};
    pt_buf text = {0};
    finder f = {run,
                {pt_arena_alloc(&scratch, NAMES * run->tandem_count, sizeof(pt_keyed), diag)},
                {pt_arena_alloc(&scratch, run->tandem_count, sizeof(pt_keyed), diag)}};
    *located = (pt_located_psms){
        pt_arena_alloc(arena, count, sizeof *located->items, diag),
        .origins = pt_arena_alloc(arena, run->tandem_count, sizeof *located->origins, diag)};
    if (pt_ok(diag) && index_ms2(&f, diag) && find_origins(&f, located->origins, diag)) {
        for (size_t i = 0; i < count; i++)
            located->count += locate(&f, &own[i], &psms->ions[own[i].ion], &text,
                                     &located->items[located->count]);
        if (pt_buf_check(&text, diag) &&
            check_share(psms, number, run, count, located->count, diag))
            qsort(located->items, located->count, sizeof *located->items, compare_times);
    }
    pt_buf_free(&text);
    pt_arena_free(&scratch);
    return pt_ok(diag);
}
