/* mzTab 1.0, as a summary of identifications or of quantities. Text keeps the escapes of our
 * tables, for which the format has none of its own. */
#include "base/number.h"
#include "base/version.h"
#include "exchange/mztab_quantities.h"
#include "table/fields.h"
#include "table/text.h"

#include <math.h>

#define SOFTWARE "[MS, MS:1000799, custom unreleased software tool, pipetide " PT_VERSION "]"

static const char PROTEIN_SCORES[] =
    "MTD\tprotein_search_engine_score[1]\t[MS, MS:1002376, protein group-level probability, ]\n"
    "MTD\tprotein_search_engine_score[2]\t[MS, MS:1002373, protein group-level q-value, ]\n";

static const char PEPTIDE_SCORES[] =
    "MTD\tpeptide_search_engine_score[1]\t[MS, MS:1002354, PSM-level q-value, ]\n";

static const char PSM_SCORES[] =
    "MTD\tpsm_search_engine_score[1]\t"
    "[MS, MS:1001153, search engine specific score, ]\n"
    "MTD\tpsm_search_engine_score[2]\t[MS, MS:1002354, PSM-level q-value, ]\n"
    "MTD\tpsm_search_engine_score[3]\t[MS, MS:1002351, PSM-level local FDR, ]\n";

static const char PROTEIN_HEADER[] =
    "\nPRH\taccession\tdescription\ttaxid\tspecies\tdatabase\tdatabase_version\tsearch_engine\t"
    "best_search_engine_score[1]\tbest_search_engine_score[2]\tambiguity_members\tmodifications";

static const char PEPTIDE_HEADER[] =
    "\nPEH\tsequence\taccession\tunique\tdatabase\tdatabase_version\tsearch_engine\t"
    "best_search_engine_score[1]\tmodifications\tretention_time\tretention_time_window\tcharge\t"
    "mass_to_charge";

static const char PSM_HEADER[] =
    "\nPSH\tsequence\tPSM_ID\taccession\tunique\tdatabase\tdatabase_version\tsearch_engine\t"
    "search_engine_score[1]\tsearch_engine_score[2]\tsearch_engine_score[3]\tmodifications\t"
    "retention_time\tcharge\texp_mass_to_charge\tcalc_mass_to_charge\tspectra_ref\tpre\tpost\t"
    "start\tend\topt_global_cv_MS:1002217_decoy_peptide\topt_global_cv_MS:1000796_spectrum_title";

static void put_text_cell(pt_buf *buf, pt_str text) {
    pt_put_char(buf, '\t');
    pt_put_text(buf, text.size ? text : PT_STR("null"));
}

/* An item of a list that `separator` joins. */
static void put_item(pt_buf *buf, pt_str text, char separator) {
    for (pt_str part; text.size;) {
        const size_t size = text.size;
        pt_str_split(&text, separator, &part);
        pt_put_text(buf, part);
        if (part.size < size)
            pt_put_format(buf, "%%%02X", separator);
    }
}

static void put_spectrum_id(pt_buf *buf, pt_str id) { put_item(buf, id, '|'); }

static void put_accession(pt_buf *buf, const pt_site_name *name) {
    if (name->known)
        pt_put_format(buf, "UNIMOD:%u", name->known->number);
    else
        pt_put_number_after(buf, name->site.shift > 0 ? "CHEMMOD:+" : "CHEMMOD:", name->site.shift);
}

static void put_declaration(pt_buf *buf, const char *kind, size_t number,
                            const pt_site_name *name) {
    const int residue = pt_is_upper(name->site.name) ? name->site.name : name->residue;
    const int terminus = pt_is_upper(name->site.name) ? name->terminus : name->site.name;
    const char *end = terminus == PT_N_TERMINUS ? "N-term" : "C-term";
    pt_put_format(buf, "MTD\t%s_mod[%zu]\t[%s, ", kind, number, name->known ? "UNIMOD" : "CHEMMOD");
    put_accession(buf, name);
    pt_put_format(buf, ", %s, ]\nMTD\t%s_mod[%zu]-site\t",
                  name->known ? name->known->name : "unknown modification", kind, number);
    if (residue)
        pt_put_format(buf, "%c\n", residue);
    else
        pt_put_format(buf, "%s\n", end);
    if (terminus)
        pt_put_format(buf, "MTD\t%s_mod[%zu]-position\tAny %s\n", kind, number, end);
}

static void put_declarations(pt_buf *buf, const pt_declarations *declarations, bool fixed) {
    const char *kind = fixed ? "fixed" : "variable";
    size_t number = 0;
    for (size_t i = 0; i < declarations->count; i++) {
        const pt_declaration *item = &declarations->items[i];
        if (!item->is_stack && pt_is_fixed(declarations, item) == fixed)
            put_declaration(buf, kind, ++number, &item->name);
    }
    if (number == 0)
        pt_put_format(buf, "MTD\t%s_mod[1]\t[MS, MS:%s, No %s modifications searched, ]\n", kind,
                      fixed ? "1002453" : "1002454", kind);
}

static void put_run_term(pt_buf *buf, size_t run, const char *key, pt_term term) {
    pt_put_format(buf, "MTD\tms_run[%zu]-%s\t[MS, %s, %s, ]\n", run + 1, key, term.accession,
                  term.name);
}

/* A file's URL must have an absolute path, and a table keeps no folder. Readers go by the name. */
static void put_run(const pt_exporter *exporter, size_t run, pt_diag *diag) {
    static const char UNRESERVED[] = "/._~-";
    pt_buf *buf = exporter->buf;
    const pt_str name = exporter->results.runs.names[run];
    const pt_term format = pt_run_file_format(exporter, run, diag);
    if (format.accession)
        put_run_term(buf, run, "format", format);
    pt_put_format(buf, "MTD\tms_run[%zu]-location\tfile://%s", run + 1,
                  pt_str_starts(name, "/") ? "" : "/");
    pt_put_uri(buf, name, UNRESERVED);
    pt_put_uri(buf, exporter->extension, UNRESERVED);
    pt_put_char(buf, '\n');
    if (format.accession)
        put_run_term(buf, run, "id_format",
                     pt_id_format_term(exporter->extension, &exporter->results.run_ids[run]));
}

static bool has_proteins(const pt_export_settings *settings) {
    return settings->proteins_path || settings->matrix_path;
}

static void put_metadata(const pt_exporter *exporter, const pt_mztab_quantities *quantities,
                         pt_diag *diag) {
    pt_buf *buf = exporter->buf;
    const bool quantified = quantities->variables.count;
    pt_put_format(buf,
                  "MTD\tmzTab-version\t1.0.0\nMTD\tmzTab-mode\tSummary\nMTD\tmzTab-type\t%s\n"
                  "MTD\tdescription\tPeptide-spectrum matches%s\nMTD\tsoftware[1]\t" SOFTWARE "\n",
                  quantified ? "Quantification" : "Identification",
                  quantified ? " and quantities" : "");
    pt_put(buf, has_proteins(exporter->settings) ? PROTEIN_SCORES : "");
    pt_put(buf, exporter->settings->quantities_path ? PEPTIDE_SCORES : "");
    pt_put(buf, PSM_SCORES);
    put_declarations(buf, &exporter->declarations, true);
    put_declarations(buf, &exporter->declarations, false);
    for (size_t run = 0; run < exporter->results.runs.count; run++)
        put_run(exporter, run, diag);
    if (exporter->results.runs.count == 0)
        pt_put(buf, "MTD\tms_run[1]-location\tnull\n");
    pt_put_mztab_assays(quantities, exporter);
}

static void put_source_cells(const pt_exporter *exporter) {
    put_text_cell(exporter->buf, exporter->database_name);
    pt_put(exporter->buf, "\tnull\t" SOFTWARE);
}

/* Texts are fields of a table. */
typedef struct {
    pt_str proteins, description;
    double probability, q;
    bool decoy, is_named_whole;
    uint32_t matrix_row; /* Or PT_NO_NAME. */
} protein_group;

static void put_group(pt_exporter *exporter, const pt_mztab_quantities *quantities,
                      const protein_group *group, pt_diag *diag) {
    pt_buf *buf = exporter->buf;
    pt_str members = group->proteins, first = {0};
    pt_str_split(&members, group->is_named_whole ? '\t' : ';', &first);
    pt_put(buf, "PRT");
    put_text_cell(buf, pt_decoded(first, &exporter->text));
    put_text_cell(buf, pt_decoded(group->description, &exporter->text));
    pt_put(buf, "\tnull\tnull");
    put_source_cells(exporter);
    pt_put_mztab_number(buf, group->probability);
    pt_put_mztab_number(buf, group->q);
    pt_put(buf, members.size ? "" : "\tnull");
    const char *separator = "\t";
    for (pt_str member; pt_str_split(&members, ';', &member); separator = ",") {
        pt_put(buf, separator);
        put_item(buf, pt_decoded(member, &exporter->text), ',');
    }
    pt_put(buf, "\tnull");
    pt_put_protein_abundances(quantities, group->matrix_row, buf);
    pt_put_format(buf, "\t%d\n", group->decoy);
    pt_output_drain(exporter->output, diag);
}

static bool read_group(const pt_table *table, protein_group *group, pt_diag *diag) {
    const pt_row *row = &table->row;
    *group = (protein_group){row->fields[pt_table_column(table, "proteins")],
                             pt_row_field(row, pt_table_column(table, "description"))};
    return pt_row_number(row, pt_table_column(table, "probability"), &group->probability, diag) &&
           pt_row_number(row, pt_table_column(table, "q"), &group->q, diag) &&
           pt_row_label(row, pt_table_column(table, "label"), &group->decoy, diag);
}

static void put_protein_table(pt_exporter *exporter, const pt_mztab_quantities *quantities,
                              pt_diag *diag) {
    const pt_export_settings *settings = exporter->settings;
    pt_table *table =
        pt_table_open((pt_paths){&settings->proteins_path, 1},
                      (pt_table_kind){"protein", "proteins,label,probability,q"}, diag);
    size_t matched = 0;
    for (protein_group group; pt_ok(diag) && pt_table_next(table, diag) == PT_RECORD &&
                              read_group(table, &group, diag);) {
        group.matrix_row = pt_names_find(&quantities->groups, group.proteins);
        matched += group.matrix_row != PT_NO_NAME;
        if (group.q <= exporter->selection.rule.max_q)
            put_group(exporter, quantities, &group, diag);
    }
    if (matched < quantities->groups.count)
        pt_fail(diag, "%s has groups that %s lacks; give prot-quant the same --proteins",
                settings->matrix_path, settings->proteins_path);
    pt_table_close(table);
}

/* A matrix that was made without groups has no q-values, and has rows such as A and A;B. An
 * accession can name only one row, so there the whole list is the accession. */
static void put_matrix(pt_exporter *exporter, const pt_mztab_quantities *quantities,
                       pt_diag *diag) {
    const pt_place file = {exporter->settings->matrix_path};
    for (uint32_t i = 0; i < quantities->matrix.row_count && pt_ok(diag); i++) {
        const pt_matrix_row *row = &quantities->matrix.rows[i];
        protein_group group = {row->proteins,
                               row->description,
                               NAN,
                               NAN,
                               .decoy = pt_is_decoy_id(row->proteins),
                               .matrix_row = i,
                               .is_named_whole = row->q.size == 0};
        if (group.is_named_whole || pt_read_number(row->q, "q", file, &group.q, diag))
            put_group(exporter, quantities, &group, diag);
    }
}

static void put_proteins(pt_exporter *exporter, const pt_mztab_quantities *quantities,
                         pt_diag *diag) {
    pt_put(exporter->buf, PROTEIN_HEADER);
    pt_put_protein_abundance_names(quantities, exporter->buf);
    pt_put(exporter->buf, "\topt_global_cv_PRIDE:0000303_decoy_hit\n");
    (exporter->settings->proteins_path ? put_protein_table : put_matrix)(exporter, quantities,
                                                                         diag);
}

/* A shift that is not on the peptide has the position null. */
static void put_modifications(pt_buf *buf, const pt_peptide *peptide, double loose_daltons) {
    size_t count = 0;
    for (size_t position = 0; position < pt_site_count(peptide); position++) {
        const pt_site_names names = pt_site_names_at(peptide, position);
        for (size_t i = 0; i < names.count; i++) {
            pt_put_format(buf, "%c%zu-", count++ ? ',' : '\t', position);
            put_accession(buf, &names.items[i]);
        }
    }
    if (loose_daltons != 0) {
        pt_put(buf, count++ ? ",null-" : "\tnull-");
        put_accession(buf, &(pt_site_name){{.shift = loose_daltons}});
    }
    pt_put(buf, count ? "" : "\tnull");
}

/* An ion has a row for each of its proteins, with the q-value of its best identification and the
 * time of its greatest intensity. */
static void put_ion(pt_exporter *exporter, const pt_mztab_quantities *quantities,
                    const pt_quantified_ion *ion, const pt_peptide *peptide) {
    pt_buf *buf = exporter->buf;
    const pt_ion_value *greatest = ion->values;
    double q = NAN;
    for (const pt_ion_value *value = ion->values; value < ion->values + ion->value_count; value++) {
        greatest = value->intensity > greatest->intensity ? value : greatest;
        q = value->transferred ? q : fmin(q, value->q);
    }
    for (pt_str rest = ion->proteins, id; pt_str_split(&rest, ';', &id);) {
        pt_put_format(buf, "PEP\t%.*s", (int)peptide->length, peptide->residues);
        put_text_cell(buf, pt_decoded(id, &exporter->text));
        pt_put_format(buf, "\t%d", id.size == ion->proteins.size);
        put_source_cells(exporter);
        pt_put_mztab_number(buf, q);
        put_modifications(buf, peptide, 0);
        pt_put_mztab_number(buf, greatest->rt_seconds);
        pt_put(buf, "\tnull");
        pt_put_mztab_number(buf, ion->charge ? (double)ion->charge : NAN);
        pt_put_mztab_number(buf,
                            ion->charge ? pt_mz_of(pt_peptide_mass(peptide), ion->charge) : NAN);
        pt_put_peptide_abundances(quantities, &exporter->quantities, ion, buf);
        pt_put_char(buf, '\n');
    }
}

static void put_peptides(pt_exporter *exporter, const pt_mztab_quantities *quantities,
                         pt_diag *diag) {
    pt_put(exporter->buf, PEPTIDE_HEADER);
    pt_put_peptide_abundance_names(quantities, exporter->buf);
    pt_put_char(exporter->buf, '\n');
    for (size_t i = 0; i < exporter->quantities.ion_count && pt_ok(diag); i++) {
        const pt_quantified_ion *ion = &exporter->quantities.ions[i];
        pt_peptide peptide;
        const char *fault = pt_peptide_parse(ion->peptide, &peptide);
        if (fault) {
            pt_warn_at(diag, ion->place,
                       "left out the quantities of '%.*s', since mzTab needs its residues: %s",
                       PT_QUOTE(ion->peptide), fault);
            continue;
        }
        pt_move_shifts_to_termini(&peptide);
        put_ion(exporter, quantities, ion, &peptide);
        pt_output_drain(exporter->output, diag);
    }
}

/* A PSM has a row for each of its proteins, all with one id. */
static void put_psm(const pt_exporter *exporter, size_t id, const pt_result_protein *protein) {
    pt_buf *buf = exporter->buf;
    const pt_result *psm = exporter->psm;
    pt_put_format(buf, "PSM\t%.*s\t%zu", (int)psm->peptide.length, psm->peptide.residues, id);
    put_text_cell(buf, protein->id);
    pt_put_format(buf, "\t%d", psm->protein_count == 1);
    put_source_cells(exporter);
    pt_put_mztab_number(buf, psm->score);
    pt_put_mztab_number(buf, psm->q);
    pt_put_mztab_number(buf, psm->pep);
    put_modifications(buf, &psm->peptide, pt_is_loose(&psm->shift) ? psm->shift.daltons : 0);
    pt_put_mztab_number(buf, psm->rt_seconds);
    pt_put_mztab_number(buf, (double)psm->charge);
    pt_put_mztab_number(buf, psm->precursor_mz);
    pt_put_mztab_number(buf, pt_mz_of(psm->mass, (int)psm->charge));
    pt_put_format(buf, "\tms_run[%u]:", psm->run_number + 1);
    pt_put_native_id(buf, psm, put_spectrum_id);
    if (protein->before && protein->after)
        pt_put_format(buf, "\t%c\t%c", protein->before, protein->after);
    else
        pt_put(buf, "\tnull\tnull");
    pt_put_mztab_number(buf, protein->start ? (double)protein->start : NAN);
    pt_put_mztab_number(buf, protein->start ? (double)protein->end : NAN);
    pt_put_format(buf, "\t%d", psm->decoy);
    put_text_cell(buf, psm->title);
    for (pt_str rest = PT_STR(PT_CLASS_COLUMNS), name, value;
         pt_results_class(&exporter->results, &rest, &name, &value);)
        pt_put_field(buf, value.size ? value : PT_STR("null"));
    pt_put_char(buf, '\n');
}

bool pt_write_mztab(pt_exporter *exporter, pt_diag *diag) {
    pt_mztab_quantities quantities = {0};
    if (pt_mztab_quantities_read(&quantities, exporter, diag)) {
        put_metadata(exporter, &quantities, diag);
        if (has_proteins(exporter->settings))
            put_proteins(exporter, &quantities, diag);
        if (exporter->settings->quantities_path)
            put_peptides(exporter, &quantities, diag);
    }
    pt_mztab_quantities_free(&quantities);
    pt_put(exporter->buf, PSM_HEADER);
    for (pt_str rest = PT_STR(PT_CLASS_COLUMNS), name, value;
         pt_results_class(&exporter->results, &rest, &name, &value);)
        pt_put_format(exporter->buf, "\topt_global_%.*s", PT_QUOTE(name));
    pt_put_char(exporter->buf, '\n');
    for (size_t i = 0; pt_exporter_visit(exporter, i, diag); i++)
        for (pt_result_protein protein = {0}; pt_results_protein(&exporter->results, &protein);)
            put_psm(exporter, i + 1, &protein);
    return pt_ok(diag);
}
