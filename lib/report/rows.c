#include "report/rows.h"

#include "chemistry/mass.h"
#include "formats/spectrum_names.h"

#include <math.h>

static const double SCORE_MAX = 1e100;

static bool read_required(const pt_row *row, size_t column, double min, double max, double *value,
                          pt_diag *diag) {
    *value = NAN;
    if (column == PT_NO_COLUMN)
        return true;
    return pt_row_number(row, column, value, diag) &&
           ((*value >= min && *value <= max) ||
            pt_fail_at(diag, row->place, "%.*s is %g, outside %g to %g",
                       PT_QUOTE(row->names[column]), *value, min, max));
}

bool pt_read_within(const pt_row *row, size_t column, double min, double max, double *value,
                    pt_diag *diag) {
    return read_required(row, pt_row_lacks(row, column) ? PT_NO_COLUMN : column, min, max, value,
                         diag);
}

pt_str pt_run_of_row(const pt_row *row, size_t run_column, pt_str spectrum) {
    return run_column != PT_NO_COLUMN ? row->fields[run_column] : pt_run_of_id(spectrum);
}

pt_score_columns pt_score_columns_of(const pt_table *table, const char *score, double max_q) {
    return (pt_score_columns){pt_table_column(table, score),     pt_table_column(table, "q"),
                              pt_table_column(table, "pep"),     pt_table_column(table, "pep_q"),
                              pt_table_column(table, "model_q"), pt_row_rule_of(table, max_q)};
}

/* A table that has a score or a q-value must have it in every row. */
bool pt_scored_row_read(const pt_score_columns *at, const pt_row *row, pt_scored_row *scored,
                        pt_diag *diag) {
    return read_required(row, at->score, -SCORE_MAX, SCORE_MAX, &scored->score, diag) &&
           read_required(row, at->q, 0, 1, &scored->q, diag) &&
           pt_read_within(row, at->pep, 0, 1, &scored->pep, diag) &&
           pt_read_within(row, at->pep_q, 0, 1, &scored->pep_q, diag) &&
           pt_read_within(row, at->model_q, 0, 1, &scored->model_q, diag) &&
           pt_row_label(row, at->rule.label, &scored->decoy, diag) &&
           pt_row_is_accepted(&at->rule, row, &scored->accepted, diag);
}

/* Floats that are not negative sort as their bits do. */
static uint64_t bits_of(double chance) {
    const float value = (float)fabs(fmin(chance, 1));
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

uint64_t pt_confidence_key(double q, double pep) { return bits_of(q) << 32 | bits_of(pep); }

pt_psm_row_columns pt_psm_row_columns_of(const pt_table *table, const char *score, double max_q) {
    return (pt_psm_row_columns){.scores = pt_score_columns_of(table, score, max_q),
                                .spectrum = pt_table_column(table, "spectrum"),
                                .run = pt_table_column(table, "run"),
                                .component = pt_table_column(table, "component"),
                                .peptide = pt_table_column(table, "peptide"),
                                .proteins = pt_table_column(table, "proteins"),
                                .activation = pt_table_column(table, "activation"),
                                .resolution = pt_table_column(table, "resolution"),
                                .charge = pt_table_column(table, "charge"),
                                .missed_cleavages = pt_table_column(table, "missed_cleavages"),
                                .rt_seconds = pt_table_column(table, "rt_seconds"),
                                .precursor_ppm = pt_table_column(table, "precursor_error_ppm"),
                                .fragment_ppm = pt_table_column(table, "fragment_error_ppm"),
                                .mass_shift = pt_table_column(table, "mass_shift"),
                                .shift_kind = pt_table_column(table, "shift_kind")};
}

bool pt_psm_row_read(const pt_psm_row_columns *at, const pt_row *row, pt_psm_row *psm,
                     pt_diag *diag) {
    psm->place = row->place;
    psm->spectrum = pt_row_field(row, at->spectrum);
    psm->run = pt_run_of_row(row, at->run, psm->spectrum);
    psm->component = pt_row_field(row, at->component);
    psm->peptide = pt_row_field(row, at->peptide);
    psm->proteins = pt_row_field(row, at->proteins);
    return pt_scored_row_read(&at->scores, row, &psm->scored, diag);
}

bool pt_psm_row_read_details(const pt_psm_row_columns *at, const pt_row *row, pt_psm_row *psm,
                             pt_diag *diag) {
    const pt_str kind = pt_row_field(row, at->shift_kind);
    psm->shift_place = pt_str_is(kind, "labile")     ? PT_SHIFT_FALLS_OFF
                       : pt_str_is(kind, "unplaced") ? PT_SHIFT_SITE_UNKNOWN
                                                     : PT_SHIFT_AS_WRITTEN;
    return pt_read_within(row, at->charge, 0, PT_CHARGE_MAX, &psm->charge, diag) &&
           pt_read_within(row, at->missed_cleavages, PT_ANY_VALUE, &psm->missed_cleavages, diag) &&
           pt_read_within(row, at->rt_seconds, PT_ANY_VALUE, &psm->rt_seconds, diag) &&
           pt_read_within(row, at->precursor_ppm, PT_ANY_VALUE, &psm->precursor_ppm, diag) &&
           pt_read_within(row, at->fragment_ppm, PT_ANY_VALUE, &psm->fragment_ppm, diag) &&
           pt_read_within(row, at->mass_shift, PT_ANY_VALUE, &psm->mass_shift, diag);
}
