#include "exchange/foreign_psm.h"

#include "base/number.h"
#include "chemistry/sites.h"
#include "chemistry/spelling.h"
#include "formats/native_id.h"
#include "formats/psm_features.h"
#include "table/text.h"

void pt_foreign_psm_clear(pt_foreign_psm *psm) {
    psm->spectrum.size = psm->id.size = psm->run.size = psm->native_id.size = psm->title.size = 0;
    psm->peptide_name.size = psm->proteins.size = psm->classes.size = psm->shifted_peptide.size = 0;
    psm->file_index = psm->scan = psm->charge = psm->rank = 0;
    psm->has_scan = psm->has_rt = psm->scan_repeats = psm->title_has_charge = false;
    psm->apart_by_mass = psm->may_omit_fixed = false;
    psm->measured_mass = psm->stated_mass = 0;
    psm->peptide.length = psm->alternative.length = 0;
    psm->before = psm->after = 0;
    psm->label = PT_LABEL_BY_PROTEINS;
}

void pt_foreign_psm_free(pt_foreign_psm *psm) {
    pt_buf_free(&psm->spectrum);
    pt_buf_free(&psm->id);
    pt_buf_free(&psm->run);
    pt_buf_free(&psm->native_id);
    pt_buf_free(&psm->title);
    pt_buf_free(&psm->peptide_name);
    pt_buf_free(&psm->proteins);
    pt_buf_free(&psm->classes);
    pt_buf_free(&psm->shifted_peptide);
}

bool pt_foreign_psm_check(const pt_foreign_psm *psm, pt_diag *diag) {
    return pt_buf_check(&psm->spectrum, diag) && pt_buf_check(&psm->id, diag) &&
           pt_buf_check(&psm->run, diag) && pt_buf_check(&psm->native_id, diag) &&
           pt_buf_check(&psm->title, diag) && pt_buf_check(&psm->peptide_name, diag) &&
           pt_buf_check(&psm->proteins, diag) && pt_buf_check(&psm->classes, diag) &&
           pt_buf_check(&psm->shifted_peptide, diag);
}

pt_str pt_without_flanks(pt_str text) {
    const bool has_flanks = text.size > 4 && text.data[1] == '.' && text.data[text.size - 2] == '.';
    return has_flanks ? (pt_str){text.data + 2, text.size - 4} : text;
}

static pt_str take_flanks(pt_foreign_psm *psm, pt_str text) {
    const pt_str core = pt_without_flanks(text);
    if (core.size < text.size) {
        psm->before = pt_flank_of(text);
        psm->after = pt_flank_of(pt_str_after(text, text.size - 1));
    }
    return core;
}

/* Recent MSFragger ends each peptide of a pin file with its charge. */
static pt_str take_charge(pt_foreign_psm *psm, pt_str text) {
    size_t size = text.size;
    while (size && pt_is_digit(text.data[size - 1]))
        size--;
    int64_t charge;
    if (size == 0 || !(pt_is_upper(text.data[size - 1]) || text.data[size - 1] == ']') ||
        !pt_parse_integer(pt_str_after(text, size), &charge) || charge == 0 ||
        charge > PT_CHARGE_MAX || (psm->charge && charge != psm->charge))
        return text;
    psm->charge = charge;
    return (pt_str){text.data, size};
}

static bool has_unsigned_mass(pt_str text) {
    for (size_t i = 1; i < text.size; i++)
        if (pt_is_digit(text.data[i]) && (text.data[i - 1] == '[' || text.data[i - 1] == '('))
            return true;
    return false;
}

/* Whether some mass, taken to include its site, is a known modification. */
static bool has_known_total(const pt_peptide *as_shifts, const pt_peptide *as_totals) {
    for (size_t position = 0; position < pt_site_count(as_shifts); position++) {
        const double shift = pt_site_at(as_totals, position).shift;
        if (shift != 0 && shift != pt_site_at(as_shifts, position).shift)
            return true;
    }
    return false;
}

/* Engines write shifts. Tables that were made from pepXML have whole numbers that include the site,
 * as in M[147], and now and then more digits. */
static void weigh_readings(pt_foreign_psm *psm, pt_str text, pt_diag *diag) {
    pt_peptide as_totals;
    if (!has_unsigned_mass(text) || pt_peptide_parse(text, &as_totals) ||
        pt_peptide_mass(&as_totals) == pt_peptide_mass(&psm->peptide))
        return;
    psm->alternative = as_totals;
    const bool is_whole = !pt_str_has(text, "."),
               has_mass = psm->stated_mass > 0 || psm->measured_mass > 0;
    if (!is_whole && (has_mass || !has_known_total(&psm->peptide, &as_totals)))
        return;
    psm->alternative = psm->peptide;
    psm->peptide = as_totals;
    if (!has_mass)
        pt_warn_at(diag, psm->place, "the masses in '%.*s' are taken to include their residues",
                   PT_QUOTE(text));
}

bool pt_foreign_psm_peptide(pt_foreign_psm *psm, pt_str text, pt_diag *diag) {
    if (text.size == 0)
        return pt_fail_at(diag, psm->place, "the PSM has no peptide");
    text = take_charge(psm, take_flanks(psm, text));
    const char *fault = pt_peptide_parse_shifts(text, &psm->peptide);
    if (fault) {
        psm->peptide.length = psm->alternative.length = 0;
        pt_buf_set(&psm->peptide_name, text);
        pt_warn_at(diag, psm->place, "peptide '%.*s' is kept as a mere name: %s", PT_QUOTE(text),
                   fault);
    } else {
        weigh_readings(psm, text, diag);
    }
    return true;
}

void pt_foreign_psm_class(pt_foreign_psm *psm, pt_str name, pt_str value) {
    if (!pt_str_among(name, PT_CLASS_COLUMNS))
        return;
    pt_put_str(&psm->classes, name);
    pt_put_char(&psm->classes, '=');
    pt_put_str(&psm->classes, pt_str_before(value, "\t"));
    pt_put_char(&psm->classes, '\t');
}

void pt_foreign_psm_add_protein(pt_foreign_psm *psm, pt_str id) {
    if (id.size && psm->proteins.size)
        pt_put_char(&psm->proteins, ';');
    pt_put_item(&psm->proteins, id);
}

void pt_foreign_psm_name(pt_foreign_psm *psm, pt_str name) {
    const pt_native_id found = pt_native_id_of(name);
    if (found.id.size)
        pt_buf_set(&psm->native_id, found.id);
    if (found.id.size < pt_str_trim(name).size)
        pt_buf_set(&psm->title, name);
    int64_t ignored;
    const bool is_in_id = pt_native_id_number(found.id, "scan", &ignored) ||
                          pt_native_id_number(found.id, "scanId", &ignored);
    if (!found.has_scan || (psm->has_scan && !is_in_id))
        return;
    psm->has_scan = true;
    psm->scan = found.scan;
    psm->scan_repeats = !found.scan_suffices && found.form != PT_ID_OTHER;
}
