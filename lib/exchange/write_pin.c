/* Percolator's input. Text keeps the escapes of our tables, so that it survives the way back. */
#include "base/number.h"
#include "exchange/foreign_row.h"
#include "exchange/match_id.h"
#include "exchange/writers.h"
#include "formats/psm_features.h"

#include <math.h>

/* Percolator lets the PSMs with one ScanNr and ExpMass compete, whatever their run. So a spectrum
 * whose scan number is taken gets a spare one, as does each further peptide of a spectrum: above
 * any real scan, and within 32 bits. */
enum { FIRST_SPARE_SCAN = 1000000000 };

typedef struct {
    pt_column_role *roles;
    uint64_t charges;   /* Bit z is set if charge z gets a column. */
    bool has_masses;    /* Whether every PSM has a precursor and a mass. */
    pt_names scans;     /* Those that are taken. */
    size_t further;     /* The components so far that were not the first of their spectrum. */
    int64_t scan;       /* Of the current component, */
    double measured_mh; /* and its best PSM's protonated mass. */
} pin_plan;

static bool plan_columns(pin_plan *plan, pt_results *results, pt_diag *diag) {
    const pt_row *header = &results->table->header;
    const pt_result *psm = &results->psm;
    plan->has_masses = true;
    for (size_t i = 0; i < results->count && pt_results_visit(results, i, diag); i++) {
        pt_psm_find_features(header, &psm->row, plan->roles);
        plan->charges |= UINT64_C(1) << psm->charge;
        plan->has_masses &= psm->charge && !isnan(psm->precursor_mz) && !isnan(psm->mass);
    }
    /* A table that came from a pin file has such columns among its features. */
    for (size_t column = 0; column < header->count; column++)
        if (plan->roles[column] == PT_COLUMN_FEATURE && pt_flagged_charge(header->fields[column]))
            plan->charges = 0;
    return pt_ok(diag);
}

static void put_header(const pin_plan *plan, const pt_row *header, pt_buf *buf) {
    pt_put(buf,
           plan->has_masses ? "SpecId\tLabel\tScanNr\tExpMass\tCalcMass" : "SpecId\tLabel\tScanNr");
    for (size_t column = 0; column < header->count; column++)
        if (plan->roles[column] == PT_COLUMN_FEATURE)
            pt_put_format(buf, "\t%s", header->fields[column].data);
    for (int charge = 1; charge <= PT_CHARGE_MAX; charge++)
        if (plan->charges >> charge & 1)
            pt_put_format(buf, "\tCharge%d", charge);
    pt_put(buf, "\tPeptide\tProteins\n");
}

static bool open_component(pin_plan *plan, const pt_results *results, pt_diag *diag) {
    const pt_result *psm = &results->psm;
    const pt_str scan = {(const char *)&psm->scan_number, sizeof psm->scan_number};
    const size_t taken = plan->scans.count;
    if (psm->scan_number >= 0 && psm->scan_number < FIRST_SPARE_SCAN)
        pt_names_add(&plan->scans, scan, diag);
    const size_t spare =
        psm->opens_spectrum ? psm->spectrum_number : results->spectra.count + plan->further++;
    plan->scan = plan->scans.count > taken ? psm->scan_number : FIRST_SPARE_SCAN + (int64_t)spare;
    plan->measured_mh = pt_mass_of(psm->precursor_mz, (int)psm->charge) + PT_PROTON;
    return pt_ok(diag);
}

/* Percolator's results have nothing else in which the class of a match could come back. */
static void put_id(pt_buf *buf, const pt_results *results) {
    const pt_result *psm = &results->psm;
    pt_put_match_id(buf, psm->spectrum, psm->run, psm->scan, psm->charge, psm->rank);
    for (pt_str rest = PT_STR(PT_CLASS_COLUMNS), name, value;
         pt_results_class(results, &rest, &name, &value);)
        if (value.size)
            pt_put_format(buf, ";%.*s=%.*s", PT_QUOTE(name), PT_QUOTE(pt_str_before(value, ";")));
}

static bool put_features(const pin_plan *plan, const pt_result *psm, pt_buf *buf, pt_diag *diag) {
    const pt_row *row = &psm->row;
    for (size_t column = 0; column < row->count; column++) {
        double value = 0;
        if (plan->roles[column] != PT_COLUMN_FEATURE)
            continue;
        if (pt_row_lacks(row, column) && !pt_str_is(row->names[column], "shift_probability"))
            pt_warn_at(diag, row->place, "%s is missing, and is written as 0",
                       row->names[column].data);
        else if (!pt_row_optional_number(row, column, &value, diag))
            return false;
        pt_put_number_after(buf, "\t", value);
    }
    for (int charge = 1; charge <= PT_CHARGE_MAX; charge++)
        if (plan->charges >> charge & 1)
            pt_put(buf, charge == psm->charge ? "\t1" : "\t0");
    return true;
}

static bool put_psm(pin_plan *plan, pt_exporter *exporter, pt_diag *diag) {
    pt_buf *buf = exporter->buf;
    const pt_result *psm = exporter->psm;
    if (psm->opens_component && !open_component(plan, &exporter->results, diag))
        return false;
    put_id(buf, &exporter->results);
    pt_put(buf, psm->decoy ? "\t-1\t" : "\t1\t");
    pt_put_integer(buf, plan->scan);
    if (plan->has_masses) {
        pt_put_number_after(buf, "\t", plan->measured_mh);
        pt_put_number_after(buf, "\t", psm->mass + PT_PROTON);
    }
    if (!put_features(plan, psm, buf, diag))
        return false;
    pt_put_format(buf, "\t%c.", psm->before ? psm->before : '-');
    if (psm->peptide.length)
        pt_put_peptide(buf, &psm->peptide);
    else
        pt_put_str(buf, psm->row.fields[exporter->results.columns.peptide]);
    pt_put_format(buf, ".%c\t", psm->after ? psm->after : '-');
    pt_put_proteins(exporter, '\t');
    pt_put_char(buf, '\n');
    return true;
}

bool pt_write_pin(pt_exporter *exporter, pt_diag *diag) {
    const pt_row *header = &exporter->results.table->header;
    pin_plan plan = {.roles = pt_alloc(header->count, sizeof *plan.roles, diag)};
    if (plan.roles && plan_columns(&plan, &exporter->results, diag))
        put_header(&plan, header, exporter->buf);
    for (size_t i = 0; plan.roles && pt_exporter_visit(exporter, i, diag); i++)
        put_psm(&plan, exporter, diag);
    free(plan.roles);
    pt_names_free(&plan.scans);
    return pt_ok(diag);
}
