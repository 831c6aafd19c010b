#include "rollup/measurements.h"

#include "statistics/accepted.h"
#include "table/fields.h"

bool pt_adopt_design(pt_measurements *all, pt_diag *diag) {
    if (!PT_RESERVE(all->assays, all->assay_capacity, all->design->count, diag))
        return false;
    for (; all->assay_count < all->design->count; all->assay_count++)
        all->assays[all->assay_count] = all->design->assays[all->assay_count];
    return true;
}

static uint32_t new_assay(pt_measurements *all, const pt_quantity *quantity, pt_diag *diag) {
    if (all->design->count) {
        const pt_assay *assay = pt_design_assay(all->design, quantity, &all->key, diag);
        return assay ? (uint32_t)(assay - all->design->assays) : PT_NO_NAME;
    }
    if (!PT_RESERVE(all->assays, all->assay_capacity, all->assay_count + 1, diag))
        return PT_NO_NAME;
    all->assays[all->assay_count] =
        (pt_assay){.run = pt_str_copy(quantity->run, &all->arena, diag),
                   .channel = pt_str_copy(quantity->channel, &all->arena, diag),
                   .sample = pt_str_copy(quantity->sample, &all->arena, diag)};
    return pt_ok(diag) ? (uint32_t)all->assay_count++ : PT_NO_NAME;
}

static uint32_t number_key(pt_names *keys, const pt_buf *key, pt_diag *diag) {
    return pt_buf_check(key, diag) ? pt_names_add(keys, pt_buf_str(key), diag) : PT_NO_NAME;
}

/* Without a design, all runs of one sample are one assay. */
static uint32_t find_assay(pt_measurements *all, const pt_quantity *quantity, pt_diag *diag) {
    pt_buf_set(&all->key, quantity->sample);
    if (all->design->count) {
        pt_put_field(&all->key, quantity->run);
        pt_put_field(&all->key, quantity->channel);
    }
    const size_t known = all->assay_keys.count;
    const uint32_t key = number_key(&all->assay_keys, &all->key, diag);
    if (key == PT_NO_NAME ||
        !PT_RESERVE(all->assay_of_key, all->assay_key_capacity, (size_t)key + 1, diag))
        return PT_NO_NAME;
    if (key == known)
        all->assay_of_key[key] = new_assay(all, quantity, diag);
    return all->assay_of_key[key];
}

/* `all->key` is that of the ion. */
static bool add_series(pt_measurements *all, const pt_quantity *quantity, pt_diag *diag) {
    const size_t known = all->ion_keys.count;
    const uint32_t ion = number_key(&all->ion_keys, &all->key, diag);
    if (ion == PT_NO_NAME || !PT_RESERVE(all->first_of_ion, all->ion_capacity, known + 1, diag) ||
        !PT_RESERVE(all->series, all->series_capacity, all->series_count + 1, diag))
        return false;
    if (ion == known)
        all->first_of_ion[ion] = (uint32_t)all->series_count;
    all->series[all->series_count++] =
        (pt_value_series){pt_names_add(&all->peptides, quantity->peptide, diag),
                          all->first_of_ion[ion], PT_NO_NAME, (float)quantity->purity};
    return pt_ok(diag);
}

static uint32_t find_series(pt_measurements *all, const pt_quantity *quantity, pt_str plex,
                            pt_diag *diag) {
    pt_buf_set(&all->key, quantity->peptide);
    pt_put_field(&all->key, plex);
    pt_put_char(&all->key, (char)quantity->charge);
    const size_t ion_size = all->key.size;
    if (quantity->spectrum.size) {
        pt_put_field(&all->key, quantity->spectrum);
        pt_put_field(&all->key, quantity->channel.size ? quantity->run : PT_STR(""));
    }
    const uint32_t number = number_key(&all->series_keys, &all->key, diag);
    all->key.size = ion_size;
    if (number == PT_NO_NAME || (number == all->series_count && !add_series(all, quantity, diag)))
        return PT_NO_NAME;
    pt_value_series *series = &all->series[number];
    if (series->list == PT_NO_NAME ||
        !pt_str_equal(all->lists.names[series->list], quantity->proteins)) {
        series->list = pt_names_add(&all->lists, quantity->proteins, diag);
        pt_edges_add(&all->listed, series->peptide, series->list, diag);
    }
    return pt_ok(diag) ? number : PT_NO_NAME;
}

bool pt_measure(pt_measurements *all, const pt_quantity *quantity, bool is_used, pt_diag *diag) {
    const uint32_t assay = find_assay(all, quantity, diag);
    if (assay == PT_NO_NAME || !is_used)
        return pt_ok(diag);
    if (quantity->peptide.size == 0 || quantity->proteins.size == 0) {
        pt_warn_at(diag, quantity->place, "a row without a peptide or a protein is left out");
        return true;
    }
    const uint32_t series = find_series(all, quantity, all->assays[assay].plex, diag);
    if (series == PT_NO_NAME ||
        !PT_RESERVE(all->values, all->value_capacity, all->value_count + 1, diag))
        return false;
    all->values[all->value_count++] = (pt_measurement){
        series, {assay & INT32_MAX, quantity->transferred, (float)quantity->intensity}};
    return true;
}

bool pt_measure_intensities(pt_table *table, pt_filter filter, pt_measurements *measurements,
                            pt_diag *diag) {
    const pt_quantity_columns columns = pt_quantity_columns_of(table);
    if (filter.min_purity > 0 && columns.purity == PT_NO_COLUMN)
        pt_warn_at(diag, table->header.place, "there is no column 'purity' for --min-purity");
    pt_quantity quantity;
    for (bool ok = pt_adopt_design(measurements, diag);
         ok && pt_table_next(table, diag) == PT_RECORD &&
         pt_quantity_read(&columns, &table->row, &quantity, diag);) {
        const bool is_used = quantity.intensity > 0 && !quantity.decoy &&
                             quantity.purity >= filter.min_purity &&
                             (filter.max_q < 0 || quantity.q <= filter.max_q);
        ok = pt_measure(measurements, &quantity, is_used, diag);
    }
    return pt_ok(diag);
}

bool pt_measure_counts(pt_table *table, pt_filter filter, pt_measurements *measurements,
                       pt_diag *diag) {
    const pt_quantity_columns columns = pt_quantity_columns_of(table);
    const pt_row_rule acceptance = pt_row_rule_of(table, filter.max_q);
    if (!pt_row_rule_is_stated(&acceptance))
        return pt_fail_at(diag, table->header.place,
                          "no column 'q' says which PSMs to count; run pep-qvality first");
    bool is_used;
    for (bool ok = pt_adopt_design(measurements, diag);
         ok && pt_table_next(table, diag) == PT_RECORD &&
         pt_row_is_accepted(&acceptance, &table->row, &is_used, diag);) {
        const pt_str *fields = table->row.fields;
        const pt_quantity one = {fields[columns.run],      fields[columns.peptide],
                                 fields[columns.proteins], fields[columns.run],
                                 .intensity = 1,           .purity = 1,
                                 .place = table->row.place};
        ok = one.run.size ? pt_measure(measurements, &one, is_used, diag)
                          : pt_fail_at(diag, one.place, "a row has no run");
    }
    return pt_ok(diag);
}

/* A label-free table may name the spectrum of each value, which then stands nearly alone. */
bool pt_has_reporters(const pt_measurements *measurements) {
    const pt_names *series = &measurements->series_keys, *ions = &measurements->ion_keys;
    return series->count && series->names[0].size > ions->names[0].size &&
           2 * measurements->value_count >= 3 * series->count;
}

void pt_measurements_free(pt_measurements *measurements) {
    free(measurements->assays);
    free(measurements->series);
    free(measurements->values);
    free(measurements->listed.edges);
    free(measurements->assay_of_key);
    free(measurements->first_of_ion);
    pt_names_free(&measurements->peptides);
    pt_names_free(&measurements->lists);
    pt_names_free(&measurements->assay_keys);
    pt_names_free(&measurements->series_keys);
    pt_names_free(&measurements->ion_keys);
    pt_buf_free(&measurements->key);
    pt_arena_free(&measurements->arena);
    *measurements = (pt_measurements){0};
}
