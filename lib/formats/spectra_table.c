#include "formats/spectra_table.h"

#include "base/number.h"
#include "chemistry/mass.h"
#include "formats/scan_facts.h"
#include "table/fields.h"
#include "table/text.h"

static const int64_t SCAN_MAX = 999999999999999;

pt_spectra_columns pt_spectra_columns_of(const pt_table *table) {
    return (pt_spectra_columns){.id = pt_table_column(table, "spectrum"),
                                .run = pt_table_column(table, "run"),
                                .scan = pt_table_column(table, "scan"),
                                .native_id = pt_table_column(table, "native_id"),
                                .title = pt_table_column(table, "title"),
                                .precursor_mz = pt_table_column(table, "precursor_mz"),
                                .charge = pt_table_column(table, "charge"),
                                .rt_seconds = pt_table_column(table, "rt_seconds"),
                                .activation = pt_table_column(table, "activation"),
                                .resolution = pt_table_column(table, "resolution"),
                                .cleaned = pt_table_column(table, "cleaned"),
                                .peptide = pt_table_column(table, "peptide"),
                                .mz = pt_table_column(table, "mz"),
                                .intensity = pt_table_column(table, "intensity"),
                                .peak_charge = pt_table_column(table, "peak_charge"),
                                .survey_mz = pt_table_column(table, "survey_mz"),
                                .survey_charge = pt_table_column(table, "survey_charge"),
                                .survey_share = pt_table_column(table, "survey_share"),
                                .faims_volts = pt_table_column(table, "faims_volts"),
                                .isolation_low = pt_table_column(table, "isolation_low"),
                                .isolation_high = pt_table_column(table, "isolation_high"),
                                .window_mz = pt_table_column(table, "window_mz"),
                                .window_share = pt_table_column(table, "window_share"),
                                .ion_current = pt_table_column(table, "ion_current")};
}

void pt_spectra_columns_free(pt_spectra_columns *columns) {
    free(columns->mz_list.values);
    free(columns->intensity_list.values);
    free(columns->charge_list.values);
    *columns = (pt_spectra_columns){0};
}

void pt_put_other_fields(pt_buf *buf, const pt_spectra_columns *columns, const pt_row *row) {
    const size_t ours[] = {columns->id,          columns->run,           columns->scan,
                           columns->native_id,   columns->title,         columns->precursor_mz,
                           columns->charge,      columns->rt_seconds,    columns->activation,
                           columns->resolution,  columns->cleaned,       columns->peptide,
                           columns->mz,          columns->intensity,     columns->peak_charge,
                           columns->survey_mz,   columns->survey_charge, columns->survey_share,
                           columns->faims_volts, columns->isolation_low, columns->isolation_high,
                           columns->window_mz,   columns->window_share,  columns->ion_current};
    size_t present = 0;
    for (size_t i = 0; i < PT_COUNT(ours); i++)
        present += ours[i] != PT_NO_COLUMN;
    for (size_t column = 0; present < row->count && column < row->count; column++) {
        bool is_ours = false;
        for (size_t i = 0; i < PT_COUNT(ours); i++)
            is_ours |= ours[i] == column;
        if (!is_ours)
            pt_put_field(buf, row->fields[column]);
    }
}

static bool read_names(const pt_spectra_columns *columns, const pt_row *row, pt_spectrum *spectrum,
                       pt_diag *diag) {
    pt_put_decoded(&spectrum->id, pt_row_field(row, columns->id));
    pt_put_decoded(&spectrum->run, pt_row_field(row, columns->run));
    pt_put_decoded(&spectrum->native_id, pt_row_optional(row, columns->native_id));
    pt_put_decoded(&spectrum->title, pt_row_optional(row, columns->title));
    pt_put_decoded(&spectrum->peptide, pt_row_optional(row, columns->peptide));
    if (pt_row_field(row, columns->id).size == 0)
        return pt_fail_at(diag, row->place, "the spectrum column is empty");
    spectrum->has_scan = !pt_row_lacks(row, columns->scan);
    return !spectrum->has_scan ||
           pt_row_integer(row, columns->scan, 0, SCAN_MAX, &spectrum->scan, diag);
}

static bool read_precursor(const pt_spectra_columns *columns, const pt_row *row,
                           pt_spectrum *spectrum, pt_diag *diag) {
    if (!pt_read_precursor(spectrum, row->fields[columns->precursor_mz], row->place, diag) ||
        !pt_read_charges(pt_row_optional(row, columns->charge), row->place, &spectrum->charges,
                         diag))
        return false;
    if (spectrum->precursor_mz == 0)
        return pt_fail_at(diag, row->place, "precursor_mz is 0");
    if (spectrum->charges & PT_CHARGE_UNSUPPORTED)
        return pt_fail_at(diag, row->place, "charge '%.*s' is not from 1 to %d",
                          PT_QUOTE(row->fields[columns->charge]), PT_CHARGE_MAX);
    return pt_read_faims(spectrum, pt_row_optional(row, columns->faims_volts), row->place, diag) &&
           pt_read_time(spectrum, pt_row_optional(row, columns->rt_seconds), 1, row->place, diag);
}

static bool read_kind(const pt_spectra_columns *columns, const pt_row *row, pt_spectrum *spectrum,
                      pt_diag *diag) {
    const pt_str resolution = pt_row_optional(row, columns->resolution);
    const pt_str cleaned = pt_row_optional(row, columns->cleaned);
    spectrum->shape = PT_SHAPE_CENTROID;
    spectrum->activation = pt_activation_of(pt_row_optional(row, columns->activation));
    while (!pt_str_is(resolution, pt_resolution_name(spectrum->resolution))) {
        if (spectrum->resolution == PT_RESOLUTION_HIGH)
            return pt_fail_at(diag, row->place, "resolution '%.*s' is neither low nor high",
                              PT_QUOTE(resolution));
        spectrum->resolution++;
    }
    int64_t flag = pt_str_is(cleaned, "true");
    if (cleaned.size && !flag && !pt_str_is(cleaned, "false") &&
        !pt_row_integer(row, columns->cleaned, 0, 1, &flag, diag))
        return false;
    spectrum->cleaned = flag;
    return true;
}

/* Charges are single digits, but for a table that has been through other hands. */
static bool read_charge_list(const pt_row *row, size_t column, pt_numbers *list, pt_diag *diag) {
    const pt_str field = row->fields[column];
    if (field.size / 2 >= PT_ITEMS_MAX)
        return pt_row_numbers(row, column, list, diag);
    if (!PT_RESERVE(list->values, list->capacity, field.size / 2 + 1, diag))
        return false;
    list->count = 0;
    for (size_t at = 0; at < field.size; at += 2) {
        if (!pt_is_digit(field.data[at]) || (at + 1 < field.size && field.data[at + 1] != ','))
            return pt_row_numbers(row, column, list, diag);
        list->values[list->count++] = field.data[at] - '0';
    }
    return true;
}

/* Peaks that were dropped for want of intensity take their charges with them. */
static bool read_peak_charges(pt_spectra_columns *columns, const pt_row *row, pt_spectrum *spectrum,
                              pt_diag *diag) {
    const pt_numbers *charges = &columns->charge_list;
    if (!read_charge_list(row, columns->peak_charge, &columns->charge_list, diag))
        return false;
    if (charges->count != columns->mz_list.count)
        return pt_fail_at(diag, row->place, "%zu m/z values, but %zu peak charges",
                          columns->mz_list.count, charges->count);
    for (size_t i = 0, kept = 0; i < charges->count; i++) {
        const double charge = charges->values[i];
        if (charge < 0 || charge > PT_CHARGE_MAX || charge != (uint8_t)charge)
            return pt_fail_at(diag, row->place, "peak_charge %g is not a whole number from 0 to %d",
                              charge, PT_CHARGE_MAX);
        if (pt_is_peak(columns->mz_list.values[i], columns->intensity_list.values[i]))
            spectrum->peaks[kept++].charge = (uint8_t)charge;
    }
    return true;
}

static bool read_list(const pt_row *row, size_t column, pt_numbers *list, pt_diag *diag) {
    list->count = 0;
    return pt_row_lacks(row, column) || pt_row_numbers(row, column, list, diag);
}

static bool read_envelopes(pt_spectra_columns *columns, const pt_row *row, pt_spectrum *spectrum,
                           pt_diag *diag) {
    const pt_numbers *mz = &columns->mz_list, *charges = &columns->charge_list,
                     *shares = &columns->intensity_list;
    if (!read_list(row, columns->survey_mz, &columns->mz_list, diag) ||
        !read_list(row, columns->survey_charge, &columns->charge_list, diag) ||
        !read_list(row, columns->survey_share, &columns->intensity_list, diag))
        return false;
    if (mz->count > PT_ENVELOPES_MAX || charges->count != mz->count || shares->count != mz->count)
        return pt_fail_at(
            diag, row->place,
            "survey_mz, survey_charge and survey_share must be lists of one length, at most %d",
            PT_ENVELOPES_MAX);
    for (size_t i = 0; i < mz->count; i++) {
        if (mz->values[i] < 2 || mz->values[i] > PT_MZ_MAX || charges->values[i] < 1 ||
            charges->values[i] > PT_CHARGE_MAX || shares->values[i] < 0 || shares->values[i] > 1)
            return pt_fail_at(diag, row->place,
                              "survey_mz, survey_charge or survey_share is out of range");
        spectrum->envelopes[spectrum->envelope_count++] =
            (pt_envelope){mz->values[i], (float)shares->values[i], (int)charges->values[i]};
    }
    return true;
}

static bool read_isolation(const pt_spectra_columns *columns, const pt_row *row,
                           pt_spectrum *spectrum, pt_diag *diag) {
    double low = 0, high = 0;
    if (!pt_row_optional_number(row, columns->isolation_low, &low, diag) ||
        !pt_row_optional_number(row, columns->isolation_high, &high, diag))
        return false;
    if (low < 0 || high < low || high > 2 * PT_MZ_MAX || (low == 0) != (high == 0))
        return pt_fail_at(diag, row->place, "isolation_low and isolation_high are no range of m/z");
    spectrum->isolation = (pt_isolation){(low + high) / 2, (high - low) / 2, (high - low) / 2};
    return true;
}

static bool read_window_peaks(pt_spectra_columns *columns, const pt_row *row, pt_spectrum *spectrum,
                              pt_diag *diag) {
    const pt_numbers *mz = &columns->mz_list, *shares = &columns->intensity_list;
    if (!read_list(row, columns->window_mz, &columns->mz_list, diag) ||
        !read_list(row, columns->window_share, &columns->intensity_list, diag))
        return false;
    if (mz->count > PT_WINDOW_PEAKS_MAX || shares->count != mz->count)
        return pt_fail_at(diag, row->place,
                          "window_mz and window_share must be lists of one length, at most %d",
                          PT_WINDOW_PEAKS_MAX);
    for (size_t i = 0; i < mz->count; i++) {
        if (mz->values[i] < 0 || mz->values[i] > PT_MZ_MAX || shares->values[i] < 0 ||
            shares->values[i] > 1)
            return pt_fail_at(diag, row->place, "window_mz or window_share is out of range");
        spectrum->window_peaks[spectrum->window_peak_count++] =
            (pt_window_peak){mz->values[i], (float)shares->values[i]};
    }
    return true;
}

bool pt_spectrum_from_row(pt_spectra_columns *columns, const pt_row *row, pt_spectrum *spectrum,
                          pt_diag *diag) {
    pt_spectrum_clear(spectrum);
    spectrum->place = row->place;
    return read_names(columns, row, spectrum, diag) &&
           read_precursor(columns, row, spectrum, diag) &&
           read_kind(columns, row, spectrum, diag) &&
           read_envelopes(columns, row, spectrum, diag) &&
           read_isolation(columns, row, spectrum, diag) &&
           read_window_peaks(columns, row, spectrum, diag) &&
           pt_row_optional_number(row, columns->ion_current, &spectrum->ion_current, diag) &&
           read_list(row, columns->mz, &columns->mz_list, diag) &&
           read_list(row, columns->intensity, &columns->intensity_list, diag) &&
           pt_spectrum_add_peaks(spectrum, &columns->mz_list, &columns->intensity_list, diag) &&
           (pt_row_lacks(row, columns->peak_charge) ||
            read_peak_charges(columns, row, spectrum, diag)) &&
           pt_spectrum_mend(spectrum, diag);
}
