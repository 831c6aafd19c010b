#include "report/amounts.h"

#include "report/json.h"
#include "report/samples.h"
#include "rollup/quantity_table.h"

#include <math.h>

static pt_str without_labels(pt_str text, pt_buf *scratch) {
    pt_peptide peptide;
    if (!pt_str_has(text, "[") || pt_peptide_parse(text, &peptide))
        return text;
    pt_remove_labels(&peptide);
    scratch->size = 0;
    pt_put_peptide(scratch, &peptide);
    return pt_buf_str(scratch);
}

static bool name_slots(pt_peptide_amounts *amounts, const pt_peptide_list *peptides,
                       pt_buf *scratch, pt_diag *diag) {
    amounts->slot_by_listed = pt_alloc(peptides->listed_count, sizeof(uint32_t), diag);
    for (size_t i = 0; amounts->slot_by_listed && i < peptides->listed_count; i++) {
        const pt_str text = peptides->texts.names[peptides->listed[i]];
        amounts->slot_by_listed[i] =
            pt_names_add(&amounts->slot_names, without_labels(text, scratch), diag);
    }
    amounts->slots = amounts->slot_names.count;
    return pt_ok(diag);
}

/* Slots go a quarter at a time, so that the samples' arrays are seldom moved. */
static bool give_up_slots(pt_peptide_amounts *amounts, size_t samples, pt_diag *diag) {
    amounts->slots = amounts->slots * 3 / 4;
    for (size_t i = 0; i < samples; i++) {
        float *fewer = pt_alloc(amounts->slots, sizeof *fewer, diag);
        if (!fewer)
            return false;
        memcpy(fewer, amounts->by_sample[i].by_slot, amounts->slots * sizeof *fewer);
        free(amounts->by_sample[i].by_slot);
        amounts->by_sample[i].by_slot = fewer;
    }
    return true;
}

static struct pt_sample_amounts *amounts_of(pt_peptide_amounts *amounts, pt_str sample,
                                            pt_diag *diag) {
    const size_t known = amounts->samples.count;
    if (!PT_RESERVE(amounts->by_sample, amounts->capacity, known + 1, diag))
        return NULL;
    amounts->by_sample[known] = (struct pt_sample_amounts){0};
    const uint32_t number = pt_names_add(&amounts->samples, sample, diag);
    if (number == known && (known + 1) * amounts->slots > PT_SHOWN_AMOUNTS_MAX)
        give_up_slots(amounts, known, diag);
    if (number == known)
        amounts->by_sample[known].by_slot = pt_alloc(amounts->slots, sizeof(float), diag);
    return pt_ok(diag) ? &amounts->by_sample[number] : NULL;
}

typedef struct {
    pt_quantity_columns of_quantity;
    size_t width;
} columns;

/* The channels of a peptide follow each other, so the last answer is kept. */
typedef struct {
    pt_buf peptide, scratch;
    uint32_t slot;
} slot_finder;

static uint32_t slot_of(const pt_peptide_amounts *amounts, pt_str peptide, slot_finder *last) {
    if (!pt_str_equal(peptide, pt_buf_str(&last->peptide))) {
        pt_buf_set(&last->peptide, peptide);
        last->slot = pt_names_find(&amounts->slot_names, without_labels(peptide, &last->scratch));
    }
    return last->slot;
}

static bool read_row(pt_peptide_amounts *amounts, const columns *at, const pt_row *row,
                     pt_runs *runs, slot_finder *finder, pt_diag *diag) {
    pt_quantity value;
    double width;
    if (!pt_quantity_read(&at->of_quantity, row, &value, diag) ||
        !pt_read_within(row, at->width, PT_ANY_VALUE, &width, diag))
        return false;
    struct pt_sample_amounts *of_sample = amounts_of(amounts, value.sample, diag);
    if (!of_sample || value.intensity == 0 || value.decoy)
        return pt_ok(diag);
    of_sample->total += value.intensity;
    const uint32_t slot = slot_of(amounts, value.peptide, finder);
    if (slot < amounts->slots) {
        const float sum = fabsf(of_sample->by_slot[slot]) + (float)value.intensity;
        of_sample->by_slot[slot] = value.transferred && of_sample->by_slot[slot] <= 0 ? -sum : sum;
    }
    return at->of_quantity.run == PT_NO_COLUMN ||
           pt_runs_add_quantity(runs, value.run, value.transferred, width, diag);
}

bool pt_peptide_amounts_read(pt_peptide_amounts *amounts, pt_table *table,
                             const pt_peptide_list *peptides, pt_runs *runs, pt_diag *diag) {
    const columns at = {pt_quantity_columns_of(table), pt_table_column(table, "width_seconds")};
    slot_finder finder = {.slot = PT_NO_NAME};
    if (amounts->slot_by_listed || name_slots(amounts, peptides, &finder.scratch, diag))
        while (pt_table_next(table, diag) == PT_RECORD &&
               read_row(amounts, &at, &table->row, runs, &finder, diag))
            continue;
    pt_buf_check(&finder.scratch, diag);
    pt_buf_check(&finder.peptide, diag);
    pt_buf_free(&finder.scratch);
    pt_buf_free(&finder.peptide);
    return pt_ok(diag);
}

bool pt_put_peptide_amount_data(pt_buf *html, const pt_peptide_amounts *amounts,
                                const pt_peptide_list *peptides, pt_diag *diag) {
    const size_t count = amounts->samples.count;
    float *row = count ? pt_alloc(count, sizeof *row, diag) : NULL;
    if (!row)
        return pt_ok(diag);
    pt_json_begin(html, "peptide-amounts");
    pt_json_texts(html, "names", amounts->samples.names, count);
    pt_json_open(html, "totals", '[');
    for (size_t i = 0; i < count; i++)
        pt_json_number(html, NULL, amounts->by_sample[i].total);
    pt_json_close(html, ']');
    pt_json_open(html, "slots", '[');
    for (size_t i = 0; i < peptides->listed_count; i++)
        pt_json_count(html, NULL, amounts->slot_by_listed[i]);
    pt_json_close(html, ']');
    pt_json_open(html, "rows", '[');
    for (size_t slot = 0; slot < amounts->slots; slot++) {
        for (size_t i = 0; i < count; i++)
            row[i] = amounts->by_sample[i].by_slot[slot];
        pt_json_amounts(html, row, count);
    }
    pt_json_close(html, ']');
    pt_json_end(html);
    free(row);
    return true;
}

void pt_peptide_amounts_free(pt_peptide_amounts *amounts) {
    for (size_t i = 0; i < amounts->samples.count; i++)
        free(amounts->by_sample[i].by_slot);
    free(amounts->by_sample);
    free(amounts->slot_by_listed);
    pt_names_free(&amounts->slot_names);
    pt_names_free(&amounts->samples);
}
