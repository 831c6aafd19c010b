#include "quantities/psm_reader.h"

#include "base/number.h"
#include "formats/native_id.h"
#include "formats/shift_spellings.h"
#include "formats/spectrum_names.h"
#include "statistics/accepted.h"
#include "statistics/winners.h"
#include "table/text.h"

#include <math.h>

enum { HELD_BYTES_MAX = 32 << 20 };
/* No time, scan, m/z or voltage is larger, and all of them fit a float. */
static const double NUMBER_MAX = 1e15;

typedef struct {
    size_t peptide, charge, proteins, q, pep, component;
    size_t run, spectrum, native_id, title, scan, rt_seconds, precursor_mz, faims_volts;
} columns;

typedef struct {
    pt_psm_table *psms;
    const pt_psm_selection *selection;
    const pt_row *row;
    columns at;
    pt_row_rule rule;
    pt_shift_columns shift_columns;
    pt_shift_spellings spellings;
    bool decoy; /* The row in hand is one. */
    pt_buf text, shifted;
} reader;

static columns columns_of(const pt_table *table) {
#define COLUMN(name) .name = pt_table_column(table, #name)
    return (columns){COLUMN(peptide),     COLUMN(charge),     COLUMN(proteins),
                     COLUMN(q),           COLUMN(pep),        COLUMN(run),
                     COLUMN(spectrum),    COLUMN(native_id),  COLUMN(title),
                     COLUMN(scan),        COLUMN(rt_seconds), COLUMN(precursor_mz),
                     COLUMN(faims_volts), COLUMN(component)};
#undef COLUMN
}

static bool check_columns(const reader *r, pt_diag *diag) {
    const columns *at = &r->at;
    const pt_place file = {r->psms->file};
    if (at->spectrum == PT_NO_COLUMN && at->scan == PT_NO_COLUMN && at->native_id == PT_NO_COLUMN &&
        at->title == PT_NO_COLUMN && at->rt_seconds == PT_NO_COLUMN)
        return pt_fail_at(diag, file,
                          "does not say where its peptides were seen: it needs one of the columns "
                          "spectrum, native_id, title, scan and rt_seconds");
    if (at->run == PT_NO_COLUMN && at->spectrum == PT_NO_COLUMN && r->psms->wanted_runs > 1)
        return pt_fail_at(diag, file, "has no column 'run', so it can serve only one run");
    return true;
}

static uint32_t run_of(const reader *r, pt_diag *diag) {
    pt_str name = pt_row_field(r->row, r->at.run);
    if (name.size == 0)
        name = pt_run_of_id(pt_row_field(r->row, r->at.spectrum));
    if (name.size)
        return pt_psm_table_add_run(r->psms, name, diag);
    if (r->psms->wanted_runs == 1)
        return 0;
    pt_fail_at(diag, r->row->place, "the PSM names no run, and several are given");
    return PT_NO_NAME;
}

static bool read_number(const reader *r, size_t column, double *value, pt_diag *diag) {
    *value = NAN;
    if (!pt_row_optional_number(r->row, column, value, diag))
        return false;
    return !(fabs(*value) > NUMBER_MAX) ||
           pt_fail_at(diag, r->row->place, "%s is %g, past the limit of %g",
                      r->row->names[column].data, *value, NUMBER_MAX);
}

/* The text under which the row's peptide is measured. */
static pt_str name_of(reader *r, pt_diag *diag) {
    const pt_str text = pt_row_field(r->row, r->at.peptide);
    pt_peptide peptide;
    pt_stated_shift shift;
    if (r->shift_columns.daltons == PT_NO_COLUMN || pt_peptide_parse(text, &peptide) ||
        !pt_stated_shift_read(&r->shift_columns, r->row, &peptide, &shift, diag) ||
        shift.placement == PT_UNSHIFTED || !pt_unify_shift(&r->spellings, &peptide, &shift, diag))
        return text;
    r->shifted.size = 0;
    pt_put_peptide(&r->shifted, &peptide);
    pt_buf_check(&r->shifted, diag);
    return pt_buf_str(&r->shifted);
}

static bool read_peptide(const reader *r, pt_str name, pt_peptide *peptide, pt_diag *diag) {
    if (r->selection->label->kind == PT_LABEL_ISOBARIC) {
        pt_peptide_read_or_warn(name, r->row->place, peptide, diag);
        return true;
    }
    const char *fault = pt_peptide_parse(name, peptide);
    if (fault)
        pt_warn_at(diag, r->row->place, "left out the PSM of '%.*s', whose mass is not known: %s",
                   PT_QUOTE(name), fault);
    return !fault;
}

/* Reporter ions can be read without the peptide's mass or its charge. */
static bool read_ion(reader *r, pt_psm *psm, pt_diag *diag) {
    const pt_label *label = r->selection->label;
    pt_str name = name_of(r, diag);
    int64_t charge = 0;
    if (!pt_ok(diag) ||
        !pt_row_optional_integer(r->row, r->at.charge, 0, PT_CHARGE_MAX, &charge, diag))
        return false;
    psm->ion = pt_psm_table_find_ion(r->psms, name, charge);
    if (psm->ion != PT_NO_NAME)
        return true;
    pt_peptide peptide;
    pt_peptide_ion ion = {.charge = (uint8_t)charge, .channel_count = 1};
    if (!read_peptide(r, name, &peptide, diag))
        return false;
    r->psms->bears_label =
        r->psms->bears_label || (peptide.length && pt_bears_label(&peptide, label));
    if (peptide.length)
        psm->channel = (uint32_t)pt_ion_of(&peptide, (int)charge, label, &ion);
    if (ion.mz == 0 && label->kind != PT_LABEL_ISOBARIC) {
        pt_warn_at(diag, r->row->place, "left out a PSM that has no %s",
                   charge ? "mass" : "charge");
        return false;
    }
    if (!pt_channels_are_apart(&ion)) {
        pt_warn_at(diag, r->row->place, "left out '%.*s', which has one mass in two channels of %s",
                   PT_QUOTE(name), label->name);
        return false;
    }
    if (label->kind == PT_LABEL_ISOTOPIC) {
        r->text.size = 0;
        pt_put_peptide(&r->text, &peptide);
        name = pt_buf_str(&r->text);
        psm->ion = pt_psm_table_find_ion(r->psms, name, charge);
    }
    if (psm->ion == PT_NO_NAME)
        psm->ion = pt_psm_table_add_ion(r->psms, name, ion, pt_row_field(r->row, r->at.proteins),
                                        r->decoy, diag);
    return pt_ok(diag);
}

static bool read_scan(reader *r, pt_psm *psm, pt_diag *diag) {
    if (!pt_row_lacks(r->row, r->at.scan))
        return pt_row_integer(r->row, r->at.scan, INT64_MIN, INT64_MAX, &psm->scan, diag);
    const pt_native_id id = pt_native_id_of(pt_row_field(r->row, r->at.native_id));
    if (id.has_scan)
        psm->scan = id.scan;
    else if (!pt_parse_integer(pt_scan_of_id(psm->spectrum), &psm->scan))
        psm->scan = -1;
    return true;
}

/* Only a wanted run's PSMs need these, to find their scans. */
static bool read_scan_clues(reader *r, pt_psm *psm, pt_diag *diag) {
    psm->native_id = pt_name_key(pt_decoded(pt_row_field(r->row, r->at.native_id), &r->text));
    psm->title = pt_name_key(pt_decoded(pt_row_field(r->row, r->at.title), &r->text));
    return read_number(r, r->at.precursor_mz, &psm->precursor_mz, diag);
}

/* The column `accepted` marks no decoy, so decoys go by their q-values. */
static bool is_taken(reader *r, pt_diag *diag) {
    pt_row_rule by_q = r->rule;
    by_q.accepted = PT_NO_COLUMN;
    bool passes;
    if (!pt_row_passes(&r->rule, r->row, &r->decoy, &passes, diag) || !r->decoy)
        return passes;
    return r->selection->keeps_decoys && pt_row_passes(&by_q, r->row, &r->decoy, &passes, diag) &&
           passes;
}

static void read_row(reader *r, pt_diag *diag) {
    pt_psm_table *psms = r->psms;
    const uint32_t run = run_of(r, diag);
    if (run == PT_NO_NAME)
        return;
    const bool wanted = run < psms->wanted_runs;
    pt_psm psm = {pt_row_field(r->row, r->at.spectrum),
                  .is_further = pt_is_further_component(r->row, r->at.component)};
    psms->rows++;
    psms->wanted_rows += wanted;
    psms->of_run[run].rows++;
    if (!is_taken(r, diag))
        return;
    psms->accepted++;
    double faims_volts;
    if (read_ion(r, &psm, diag) && read_scan(r, &psm, diag) &&
        read_number(r, r->at.rt_seconds, &psm.rt_seconds, diag) &&
        read_number(r, r->at.pep, &psm.pep, diag) && read_number(r, r->at.q, &psm.q, diag) &&
        read_number(r, r->at.faims_volts, &faims_volts, diag) &&
        (!wanted || read_scan_clues(r, &psm, diag)))
        pt_psm_table_add(psms, run, &psm, faims_volts, diag);
}

/* A light SILAC peptide bears nothing, but every other label is on all its peptides. */
static bool check_label(const pt_psm_table *psms, const pt_label *label, pt_diag *diag) {
    const pt_place file = {psms->file};
    if (psms->bears_label || psms->accepted == 0 || label->channels[0].n_shift == 0)
        return true;
    if (label->kind == PT_LABEL_ISOTOPIC)
        return pt_fail_at(diag, file, "the peptides lack the label %s; pep-digest --label adds it",
                          label->name);
    pt_warn_at(diag, file, "no peptide bears the label %s; is it the right one?", label->name);
    return true;
}

bool pt_psm_table_read(pt_table *table, const pt_psm_selection *selection, pt_psm_table *psms,
                       pt_diag *diag) {
    *psms = (pt_psm_table){pt_input_place(table->input).file, .wanted_runs = selection->runs->count,
                           .keeps_donors = selection->keeps_donors,
                           .store = PT_STORE_OF(HELD_BYTES_MAX)};
    reader r = {psms, selection, &table->row, columns_of(table),
                .shift_columns = pt_shift_columns_of(table)};
    for (size_t i = 0; i < psms->wanted_runs; i++) {
        r.text.size = 0;
        pt_put_text(&r.text, selection->runs->names[i]);
        pt_psm_table_add_run(psms, pt_buf_str(&r.text), diag);
    }
    if (pt_buf_check(&r.text, diag) && check_columns(&r, diag) &&
        pt_psm_rule_of(table, selection->max_q, &r.rule, diag))
        while (pt_ok(diag) && pt_table_next(table, diag) == PT_RECORD)
            read_row(&r, diag);
    pt_buf_check(&r.text, diag);
    pt_buf_free(&r.text);
    pt_buf_free(&r.shifted);
    pt_shift_spellings_free(&r.spellings);
    return pt_ok(diag) && check_label(psms, selection->label, diag);
}
