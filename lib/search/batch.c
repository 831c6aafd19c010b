#include "search/batch.h"

#include "base/bisect.h"
#include "base/number.h"

/* A block and its cuts leave room in the cache for a panel. */
enum { BLOCK_BYTES = 700 * 1024 };

/* In a wider search each block meets many more spectra, and should be worth loading them for. */
enum { CHIMERIC_BLOCK_BYTES = 2 * 1024 * 1024, OPEN_BLOCK_BYTES = 12 * 1024 * 1024 };

static uint32_t hash_of(pt_str peptide) { return (uint32_t)pt_str_hash(peptide) | 1; }

pt_next pt_batch_read(pt_batch *batch, const pt_search *search, uint32_t *last_hash,
                      pt_diag *diag) {
    const size_t size = search->settings->shifts.count ? OPEN_BLOCK_BYTES
                        : search->settings->chimeric   ? CHIMERIC_BLOCK_BYTES
                                                       : BLOCK_BYTES;
    if (search->compact)
        return pt_compact_read(search->compact, size, &batch->compact, diag);
    const pt_next next = pt_table_block(search->peptides, size, &batch->block, &batch->place, diag);
    batch->hash_before = *last_hash;
    if (next != PT_RECORD || !search->columns.has_peaks)
        return next;
    pt_str line = {batch->block.data + batch->block.size - 1, 0};
    while (line.data != batch->block.data && line.data[-1] != '\n')
        line = (pt_str){line.data - 1, line.size + 1};
    if (!pt_row_split(&batch->row, line, search->peptides->separator, diag))
        return PT_FAILED;
    *last_hash = hash_of(pt_row_field(&batch->row, search->columns.peptide));
    return PT_RECORD;
}

/* The rows are numbered on without gaps. That keeps their order, which is what breaks ties. */
bool pt_batch_expand(pt_batch *batch, const pt_search *search, pt_mass_filter filter,
                     size_t *skipped, pt_diag *diag) {
    batch->place = batch->compact.place;
    batch->block.size = 0;
    return pt_compact_expand(search->compact, &batch->compact, filter, &batch->block, skipped,
                             diag);
}

static pt_str second_field(pt_str line) {
    pt_str field = PT_STR("");
    pt_str_split(&line, '\t', &field);
    pt_str_split(&line, '\t', &field);
    return field;
}

static bool read_peak_conditions(const pt_peptide_columns *columns, const pt_row *row,
                                 pt_batch_item *item, pt_diag *diag) {
    int64_t charge = 0;
    if (!pt_row_optional_integer(row, columns->charge, 0, PT_CHARGE_MAX, &charge, diag))
        return false;
    item->charge = (uint8_t)charge;
    item->activation = (uint8_t)pt_activation_of(pt_row_field(row, columns->activation));
    item->has_peaks = !pt_row_lacks(row, columns->peaks.mz);
    return true;
}

/* Any row of any table. False also for one that is not wanted. */
static bool read_row(pt_batch *batch, const pt_search *search, const pt_queries *queries,
                     pt_str line, pt_batch_item *item, pt_diag *diag) {
    pt_peptide peptide;
    const pt_peptide_columns *columns = &search->columns;
    const pt_row *row = &batch->row;
    const pt_place place = {batch->place.file, batch->place.line + item->line_number};
    if (pt_table_parse(search->peptides, line, place, &batch->row, diag) != PT_RECORD)
        return false;
    batch->peptides++;
    const bool has_mass = !pt_row_lacks(row, columns->mass);
    if (has_mass && (!pt_row_number(row, columns->mass, &item->mass, diag) ||
                     !pt_queries_may_hold(queries, item->mass)))
        return false;
    if (!pt_peptide_read(row->fields[columns->peptide], place, &peptide, diag))
        return false;
    item->mass = has_mass ? item->mass : pt_peptide_mass(&peptide);
    item->span.length =
        (uint32_t)pt_cuts_of(&batch->scale, &peptide, batch->cuts + batch->cut_count);
    item->hash = hash_of(row->fields[columns->peptide]);
    return pt_queries_may_hold(queries, item->mass) &&
           (!columns->has_peaks || read_peak_conditions(columns, row, item, diag));
}

static int compare_items(const void *left, const void *right) {
    const pt_batch_item *a = left, *b = right;
    return (a->mass > b->mass) - (a->mass < b->mass);
}

/* The mass that starts a line, and its text with the tab after it. */
typedef struct {
    double mass;
    size_t size;
    uint64_t words[2], masks[2];
} leading_mass;

/* Neighbours in a digest mostly have one mass, which is then known by its text. The line is
 * followed by at least sizeof words readable bytes. */
static inline bool read_mass(leading_mass *last, pt_str line) {
    uint64_t words[2];
    memcpy(words, line.data, sizeof words);
    if (last->size && (((words[0] ^ last->words[0]) & last->masks[0]) |
                       ((words[1] ^ last->words[1]) & last->masks[1])) == 0)
        return true;
    static const uint8_t MASKS[2 * sizeof words] = {255, 255, 255, 255, 255, 255, 255, 255,
                                                    255, 255, 255, 255, 255, 255, 255, 255};
    const size_t size = pt_scan_number(line, &last->mass);
    last->size = size && size < sizeof words && line.data[size] == '\t' ? size + 1 : 0;
    memcpy(last->words, words, sizeof words);
    memcpy(last->masks, MASKS + sizeof words - last->size, sizeof words);
    return last->size > 0;
}

/* In pep-digest's layout a line is read only as far as it matters: to its mass if no spectrum
 * wants it, else to its peptide. The block's last lines are read whole, to notice a cut file. */
static bool select_lines(pt_batch *batch, const pt_search *search, const pt_queries *queries,
                         pt_diag *diag) {
    const pt_peptide_columns *columns = &search->columns;
    const bool usual_layout = search->peptides->separator == '\t' && columns->mass == 0 &&
                              columns->peptide == 1 && !columns->has_peaks;
    const pt_str block = pt_buf_str(&batch->block);
    const char *const start = block.data, *const end = start + block.size;
    leading_mass last = {0};
    uint32_t number = 0;
    for (const char *at = start, *line_end; at != end; at = line_end + 1, number++) {
        line_end = memchr(at, '\n', (size_t)(end - at));
        const pt_str line = {at, (size_t)(line_end - at)};
        const bool quick =
            usual_layout && end - line_end > (ptrdiff_t)sizeof last.words && read_mass(&last, line);
        batch->peptides += quick;
        if (quick && !pt_queries_may_hold(queries, last.mass))
            continue;
        if (!PT_RESERVE(batch->items, batch->capacity, batch->count + 1, diag) ||
            !PT_RESERVE(batch->cuts, batch->cut_capacity, batch->cut_count + PT_PEPTIDE_MAX, diag))
            return false;
        pt_batch_item *item = &batch->items[batch->count];
        *item = (pt_batch_item){last.mass,
                                {(uint32_t)batch->cut_count},
                                number,
                                (uint32_t)(at - start),
                                (uint32_t)line.size};
        item->span.length = quick ? (uint32_t)pt_cuts_of_text(&batch->scale, at + last.size,
                                                              batch->cuts + batch->cut_count)
                                  : 0;
        batch->peptides -= quick && item->span.length == 0;
        if (item->span.length || read_row(batch, search, queries, line, item, diag)) {
            item->repeats = columns->has_peaks &&
                            item->hash == (batch->count ? item[-1].hash : batch->hash_before);
            batch->cut_count += item->span.length;
            batch->count++;
        } else if (!pt_ok(diag)) {
            return false;
        }
    }
    return true;
}

bool pt_batch_select(pt_batch *batch, const pt_search *search, const pt_queries *queries,
                     pt_diag *diag) {
    batch->count = batch->cut_count = batch->peptides = 0;
    pt_cut_scale_set(&batch->scale, pt_bins_per_dalton(queries->fragment_tolerance));
    if (!select_lines(batch, search, queries, diag))
        return false;
    size_t in_order = 1;
    while (in_order < batch->count &&
           batch->items[in_order - 1].mass <= batch->items[in_order].mass)
        in_order++;
    if (in_order < batch->count)
        qsort(batch->items, batch->count, sizeof *batch->items, compare_items);
    if (!PT_RESERVE(batch->spans, batch->span_capacity, batch->count, diag))
        return false;
    for (size_t i = 0; i < batch->count; i++)
        batch->spans[i] = batch->items[i].span;
    return true;
}

size_t pt_batch_count_below(const pt_batch *batch, double mass) {
    return PT_COUNT_BELOW(pt_batch_item, mass, batch->items, batch->count, mass);
}

size_t pt_batch_count_peptides(const pt_batch *batch, const pt_search *search, size_t begin,
                               size_t end) {
    size_t count = end - begin;
    for (size_t i = begin; search->columns.has_peaks && i < end; i++)
        count -= batch->items[i].repeats;
    return count;
}

/* 0 if the row has no peaks for this charge; more if they are also for this activation. */
static uint8_t fit_of(const pt_batch_item *item, int charge, pt_activation activation) {
    if (!item->has_peaks || (item->charge && item->charge != charge))
        return 0;
    return (uint8_t)(1 + (item->activation == activation));
}

pt_entry pt_batch_entry(const pt_batch *batch, const pt_batch_item *item, const pt_search *search,
                        const pt_query *query, float key) {
    const pt_str line = {batch->block.data + item->line_start, item->line_size};
    return (pt_entry){.key = key,
                      .hash = item->hash ? item->hash : hash_of(second_field(line)),
                      .mass = item->mass,
                      .place = {batch->place.file, batch->place.line + item->line_number},
                      .line = line,
                      .charge = (uint8_t)query->charge,
                      .fit = fit_of(item, query->charge,
                                    search->calibrations[query->spectrum->group]->activation)};
}

void pt_batch_free(pt_batch *batch) {
    pt_buf_free(&batch->block);
    pt_buf_free(&batch->compact.bytes);
    pt_row_free(&batch->row);
    free(batch->items);
    free(batch->spans);
    free(batch->cuts);
}
