#include "rollup/quantity_table.h"

#include "base/number.h"
#include "chemistry/mass.h"

/* Intensities are held as floats, and sums of millions of them must fit. */
static const double INTENSITY_MIN = 1e-25, INTENSITY_MAX = 1e25;

pt_quantity_columns pt_quantity_columns_of(const pt_table *table) {
    return (pt_quantity_columns){
        .sample = pt_table_column(table, "sample"),
        .peptide = pt_table_column(table, "peptide"),
        .proteins = pt_table_column(table, "proteins"),
        .run = pt_table_column(table, "run"),
        .channel = pt_table_column(table, "channel"),
        .spectrum = pt_table_column(table, "spectrum"),
        .charge = pt_table_column(table, "charge"),
        .intensity = pt_table_column(table, "intensity"),
        .q = pt_table_column(table, "q"),
        .purity = pt_table_column(table, "purity"),
        .transferred = pt_table_column(table, "transferred"),
        .label = pt_table_column(table, "label"),
    };
}

/* Other tools write TRUE or false where we write 1 or 0. */
static bool read_flag(const pt_row *row, size_t column, bool *flag, pt_diag *diag) {
    const pt_str text = pt_row_optional(row, column);
    double number = 0;
    if (text.size && !pt_parse_number(text, &number))
        number = pt_str_is(text, "true") ? 1 : pt_str_is(text, "false") ? 0 : -1;
    *flag = number == 1;
    return *flag || number == 0 ||
           pt_fail_at(diag, row->place, "%s '%.*s' is neither 1 nor 0", row->names[column].data,
                      PT_QUOTE(text));
}

/* MaxQuant and Spectronaut write NaN where they measured nothing, and Skyline #N/A. */
static bool read_optional(const pt_row *row, size_t column, double *value, pt_diag *diag) {
    const pt_str text = pt_row_field(row, column);
    const bool is_missing =
        text.size && !pt_is_digit(text.data[0]) && pt_str_among(text, "nan,n/a,#n/a");
    return is_missing || pt_row_optional_number(row, column, value, diag);
}

static bool check(const pt_quantity *quantity, pt_diag *diag) {
    if (quantity->sample.size == 0)
        return pt_fail_at(diag, quantity->place, "a row has no sample");
    if (quantity->intensity < 0)
        return pt_fail_at(diag, quantity->place,
                          "intensity %g is negative; give intensities, not their logarithms",
                          quantity->intensity);
    if (quantity->intensity > INTENSITY_MAX ||
        (quantity->intensity > 0 && quantity->intensity < INTENSITY_MIN))
        return pt_fail_at(diag, quantity->place, "intensity %g is outside the limits of %g and %g",
                          quantity->intensity, INTENSITY_MIN, INTENSITY_MAX);
    return (quantity->purity >= 0 && quantity->purity <= 1) ||
           pt_fail_at(diag, quantity->place, "purity %g is not a share from 0 to 1",
                      quantity->purity);
}

/* Some tools say light or heavy in `label`, so only "decoy" and Percolator's -1 mean anything. */
bool pt_quantity_read(const pt_quantity_columns *columns, const pt_row *row, pt_quantity *quantity,
                      pt_diag *diag) {
    const pt_str label = pt_row_field(row, columns->label);
    *quantity = (pt_quantity){
        .sample = row->fields[columns->sample],
        .peptide = row->fields[columns->peptide],
        .proteins = pt_row_optional(row, columns->proteins),
        .run = row->fields[pt_row_lacks(row, columns->run) ? columns->sample : columns->run],
        .channel = pt_row_optional(row, columns->channel),
        .spectrum = pt_row_optional(row, columns->spectrum),
        .purity = 1,
        .decoy = label.size && (pt_str_is(label, "decoy") || pt_str_is(label, "-1")),
        .place = row->place,
    };
    int64_t charge = 0;
    const bool ok =
        pt_row_optional_integer(row, columns->charge, 0, PT_CHARGE_MAX, &charge, diag) &&
        read_optional(row, columns->intensity, &quantity->intensity, diag) &&
        read_optional(row, columns->q, &quantity->q, diag) &&
        read_optional(row, columns->purity, &quantity->purity, diag) &&
        read_flag(row, columns->transferred, &quantity->transferred, diag);
    quantity->charge = (int)charge;
    return ok && check(quantity, diag);
}
