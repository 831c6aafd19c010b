/* pepXML, as its schema v122 has it. */
#include "base/version.h"
#include "exchange/pepxml_shifts.h"
#include "exchange/writers.h"
#include "table/text.h"

#include <math.h>

/* The schema demands dates, and the same input must give the same bytes. */
#define DATE "\"1970-01-01T00:00:00\""
#define PROBABILITIES " analysis=\"peptideprophet\" time=" DATE
#define SCORE(name) "     <search_score name=\"" name "\""
#define PARAMETER(name) "     <parameter name=\"" name "\""

static const char HEAD[] =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
    "<msms_pipeline_analysis xmlns=\"http://regis-web.systemsbiology.net/pepXML\""
    " date=" DATE " summary_xml=\"\">\n";

/* The schema's list of engines is closed. Readers treat this one in no special way. */
static const char ENGINE[] = " search_engine=\"YABSE\""
                             " search_engine_version=\"pipetide " PT_VERSION "\""
                             " precursor_mass_type=\"monoisotopic\""
                             " fragment_mass_type=\"monoisotopic\" search_id=\"1\">\n";

static const char QUERY_END[] = "   </search_result>\n  </spectrum_query>\n";
static const char RUN_END[] = " </msms_run_summary>\n";

static double mass_of(pt_site site) { return pt_pepxml_site_mass(site.name) + site.shift; }

/* ProteoWizard drops a terminus whose mass is not positive, as after the loss of ammonia. */
void pt_move_shifts_for_pepxml(pt_peptide *peptide) {
    pt_move_shifts_to_termini(peptide);
    if (mass_of(pt_site_at(peptide, 0)) <= 0) {
        peptide->shifts[0] += peptide->n_shift;
        peptide->n_shift = 0;
    }
    if (mass_of(pt_site_at(peptide, peptide->length + 1)) <= 0) {
        peptide->shifts[peptide->length - 1] += peptide->c_shift;
        peptide->c_shift = 0;
    }
}

/* BiblioSpec takes `massdiff` as all of a site's shift, so a stack is declared whole. OpenMS looks
 * a modification up by its `description`. ProteoWizard reads protein_terminus="N" as a terminus. */
static void put_declaration(pt_buf *buf, const pt_site_name *name, bool fixed) {
    const pt_site site = name->site;
    if (!pt_is_upper(site.name))
        pt_put_format(buf, "   <terminal_modification terminus=\"%c\" protein_terminus=\"\"",
                      site.name);
    else
        pt_put_format(buf, "   <aminoacid_modification aminoacid=\"%c\"", site.name);
    if (pt_is_upper(site.name) && name->terminus)
        pt_put_format(buf, " peptide_terminus=\"%c\"", name->terminus);
    pt_put_number_attribute(buf, "massdiff", site.shift);
    if (name->known)
        pt_put_attribute(buf, "description", pt_str_of(name->known->name));
    pt_put_number_attribute(buf, "mass", mass_of(site));
    pt_put_format(buf, " variable=\"%c\"/>\n", fixed ? 'N' : 'Y');
}

/* The schema wants the residues' before the termini's. */
static void put_declarations(pt_buf *buf, const pt_declarations *declarations, bool terminal) {
    for (size_t i = 0; i < declarations->count; i++) {
        const pt_declaration *item = &declarations->items[i];
        if (pt_is_upper(item->name.site.name) != terminal)
            put_declaration(buf, &item->name, pt_is_fixed(declarations, item));
    }
}

static bool has_probabilities(const pt_exporter *exporter) {
    return exporter->results.columns.pep != PT_NO_COLUMN;
}

/* BiblioSpec refuses an engine that it does not know, unless it has seen this element. */
static void put_probability_summary(const pt_exporter *exporter) {
    pt_buf *buf = exporter->buf;
    const pt_names *runs = &exporter->results.runs;
    pt_put(buf, " <analysis_summary" PROBABILITIES ">\n"
                "  <peptideprophet_summary version=\"pipetide " PT_VERSION "\" author=\"pipetide\""
                " min_prob=\"0\" options=\"1 - pep of the PSM table\">\n");
    for (size_t run = 0; run < PT_MAX(runs->count, 1); run++) {
        pt_put(buf, "   <inputfile");
        pt_put_attribute(buf, "name", runs->count ? runs->names[run] : PT_STR(PT_UNKNOWN));
        pt_put(buf, "/>\n");
    }
    pt_put(buf, "  </peptideprophet_summary>\n </analysis_summary>\n");
}

/* OpenMS refuses a name that it does not know. It knows the vocabulary's. */
static void put_enzyme_name(pt_buf *buf, const pt_stated_enzyme *enzyme) {
    const pt_str given = pt_str_of(enzyme->name);
    const char *agent = enzyme->agent;
    pt_put_attribute(buf, "name", !agent || pt_str_is(given, agent) ? given : pt_str_of(agent));
}

static void put_enzyme(pt_buf *buf, const pt_stated_enzyme *enzyme, bool is_semi_specific) {
    if (enzyme->rule_count == 0) {
        pt_put_format(buf, "  <sample_enzyme name=%s/>\n",
                      enzyme->is_unspecific ? "\"nonspecific\" fidelity=\"nonspecific\""
                                            : "\"no cleavage\"");
        return;
    }
    pt_put(buf, "  <sample_enzyme");
    put_enzyme_name(buf, enzyme);
    pt_put(buf, is_semi_specific ? " fidelity=\"semispecific\"" : "");
    pt_put(buf, enzyme->rule_count > 1 ? " independent=\"false\">" : ">");
    for (const pt_cleavage_rule *rule = enzyme->rules; rule < enzyme->rules + enzyme->rule_count;
         rule++) {
        pt_put_format(buf, "<specificity sense=\"%c\" cut=\"%s\"", rule->in_front ? 'N' : 'C',
                      rule->cuts);
        if (*rule->blocks)
            pt_put_attribute(buf, "no_cut", pt_str_of(rule->blocks));
        pt_put(buf, "/>");
    }
    pt_put(buf, "</sample_enzyme>\n");
}

static void open_run(const pt_exporter *exporter, pt_str run) {
    pt_buf *buf = exporter->buf;
    pt_put(buf, " <msms_run_summary");
    pt_put_attribute(buf, "base_name", run);
    pt_put(buf, " raw_data_type=\"raw\"");
    pt_put_attribute(buf, "raw_data", exporter->extension);
    pt_put(buf, ">\n");
    put_enzyme(buf, &exporter->settings->enzyme, exporter->is_semi_specific);
    pt_put(buf, "  <search_summary");
    pt_put_attribute(buf, "base_name", run);
    pt_put(buf, ENGINE);
    pt_put(buf, "   <search_database type=\"AA\"");
    pt_put_attribute(buf, "local_path", exporter->database_name);
    pt_put(buf, "/>\n");
    put_declarations(buf, &exporter->declarations, false);
    put_declarations(buf, &exporter->declarations, true);
    pt_put(buf, "  </search_summary>\n");
    if (has_probabilities(exporter))
        pt_put(buf, "  <analysis_timestamp" PROBABILITIES " id=\"1\"/>\n");
}

static double measured_mass(const pt_result *psm) {
    return isnan(psm->precursor_mz) ? psm->mass : pt_mass_of(psm->precursor_mz, (int)psm->charge);
}

typedef struct {
    pt_exporter *exporter;
    bool has_native_ids; /* BiblioSpec wants one on every query if it has seen one. */
    pt_names scans;      /* Those that are taken, each with its run. */
    bool scan_was_taken; /* By another spectrum than the current one. */
    size_t queries;
} pepxml_writer;

/* ProteoWizard joins queries with one name and scan, so where two spectra share a scan, as two
 * functions of a Waters run do, the later is named by its own id in place of its run. */
static void open_query(pepxml_writer *writer, pt_diag *diag) {
    pt_buf *buf = writer->exporter->buf;
    const pt_result *psm = writer->exporter->psm;
    const bool numbered = psm->scan_number >= 0 && psm->scan_number <= UINT32_MAX;
    const long long scan = numbered ? psm->scan_number : (long long)psm->spectrum_number + 1;
    const long long key[] = {psm->run_number, scan};
    const size_t taken = writer->scans.count, index = ++writer->queries;
    if (psm->opens_spectrum)
        writer->scan_was_taken =
            pt_names_add(&writer->scans, (pt_str){(const char *)key, sizeof key}, diag) < taken;
    pt_put(buf, "  <spectrum_query spectrum=\"");
    pt_put_markup(buf, writer->scan_was_taken ? psm->spectrum : psm->run);
    pt_put_format(buf, ".%05lld.%05lld.%d\"", scan, scan, (int)psm->charge);
    if (writer->has_native_ids) {
        pt_put(buf, " spectrumNativeID=\"");
        pt_put_native_id(buf, psm, pt_put_markup);
        pt_put_char(buf, '"');
    }
    pt_put_format(buf, " start_scan=\"%lld\" end_scan=\"%lld\" assumed_charge=\"%d\" index=\"%zu\"",
                  scan, scan, (int)psm->charge, index);
    pt_put_number_attribute(buf, "precursor_neutral_mass", measured_mass(psm));
    pt_put_number_attribute(buf, "retention_time_sec", psm->rt_seconds);
    pt_put(buf, ">\n   <search_result>\n");
}

static void put_protein(pt_buf *buf, const pt_result_protein *protein) {
    pt_put_attribute(buf, "protein", protein->id);
    if (protein->description.size)
        pt_put_attribute(buf, "protein_descr", protein->description);
    if (protein->before && protein->after)
        pt_put_format(buf, " peptide_prev_aa=\"%c\" peptide_next_aa=\"%c\"", protein->before,
                      protein->after);
}

static void put_modifications(pt_buf *buf, const pt_peptide *peptide) {
    bool modified = false;
    for (size_t position = 0; position < pt_site_count(peptide); position++)
        modified |= pt_site_at(peptide, position).shift != 0;
    if (!modified)
        return;
    pt_put(buf, "     <modification_info");
    if (peptide->n_shift != 0)
        pt_put_number_attribute(buf, "mod_nterm_mass", mass_of(pt_site_at(peptide, 0)));
    if (peptide->c_shift != 0)
        pt_put_number_attribute(buf, "mod_cterm_mass",
                                mass_of(pt_site_at(peptide, peptide->length + 1)));
    pt_put(buf, ">\n");
    for (size_t position = 1; position <= peptide->length; position++) {
        if (pt_site_at(peptide, position).shift == 0)
            continue;
        pt_put_format(buf, "      <mod_aminoacid_mass position=\"%zu\"", position);
        pt_put_number_attribute(buf, "mass", mass_of(pt_site_at(peptide, position)));
        pt_put(buf, "/>\n");
    }
    pt_put(buf, "     </modification_info>\n");
}

/* Readers of pepXML look for a probability nowhere else. BiblioSpec gives the last that it finds in
 * a query to the best hit, so only that has one. */
static void put_probability(pt_buf *buf, double pep) {
    if (isnan(pep))
        return;
    pt_put(buf, "     <analysis_result analysis=\"peptideprophet\"><peptideprophet_result");
    pt_put_number_attribute(buf, "probability", 1 - pep);
    pt_put(buf, "/></analysis_result>\n");
}

static void put_hit(pt_exporter *exporter, bool opens_query) {
    pt_buf *buf = exporter->buf;
    const pt_result *psm = exporter->psm;
    const double mass = pt_peptide_mass(&psm->peptide);
    pt_put_format(buf, "    <search_hit hit_rank=\"%zu\" num_tot_proteins=\"%zu\"", psm->rank,
                  psm->protein_count);
    pt_put_attribute(buf, "peptide", pt_residues_of(&psm->peptide));
    pt_put_number_attribute(buf, "calc_neutral_pep_mass", mass);
    pt_put_number_attribute(buf, "massdiff", round(1e6 * (measured_mass(psm) - mass)) / 1e6);
    pt_result_protein protein = {0};
    while (pt_results_protein(&exporter->results, &protein)) {
        pt_put(buf, protein.number > 1 ? "     <alternative_protein" : "");
        put_protein(buf, &protein);
        pt_put(buf, protein.number > 1 ? "/>\n" : ">\n");
    }
    put_modifications(buf, &psm->peptide);
    pt_put_number_element(buf, SCORE("score"), psm->score);
    pt_put_number_element(buf, SCORE("pep"), psm->pep);
    pt_put_number_element(buf, SCORE("q"), psm->q);
    /* ProteoWizard takes a hit's peptide in when it meets a score. */
    if (isnan(psm->score) && isnan(psm->pep) && isnan(psm->q))
        pt_put_number_element(buf, SCORE("rank"), (double)psm->rank);
    if (opens_query)
        put_probability(buf, psm->pep);
    pt_put_text_element(buf, PARAMETER("spectrum"), psm->spectrum);
    pt_put_text_element(buf, PARAMETER("title"), psm->title);
    pt_put_text_element(buf, PARAMETER("label"), psm->decoy ? PT_STR("decoy") : PT_STR("target"));
    pt_put_class_elements(exporter, "     <parameter");
    /* A loose shift is in `massdiff` alone, as other open searches have it, so the peptide's whole
     * text is kept for the way back. */
    if (pt_is_loose(&psm->shift))
        pt_put_text_element(buf, PARAMETER("peptide"),
                            psm->row.fields[exporter->results.columns.peptide]);
    pt_put(buf, "    </search_hit>\n");
}

bool pt_write_pepxml(pt_exporter *exporter, pt_diag *diag) {
    pt_buf *buf = exporter->buf;
    const pt_result *psm = exporter->psm;
    pt_put(buf, HEAD);
    if (has_probabilities(exporter))
        put_probability_summary(exporter);
    pepxml_writer writer = {exporter};
    for (size_t run = 0; run < exporter->results.runs.count; run++)
        writer.has_native_ids |= exporter->results.run_ids[run].with_id > 0;
    int64_t charge = 0;
    for (size_t i = 0; pt_exporter_visit(exporter, i, diag); i++) {
        /* A query has one charge and one best hit, so a spectrum may need several. */
        const bool opens_query = psm->opens_component || psm->charge != charge;
        charge = psm->charge;
        pt_put(buf, i && opens_query ? QUERY_END : "");
        pt_put(buf, i && psm->opens_run ? RUN_END : "");
        if (psm->opens_run)
            open_run(exporter, psm->run);
        if (opens_query)
            open_query(&writer, diag);
        put_hit(exporter, opens_query);
    }
    pt_names_free(&writer.scans);
    if (writer.queries)
        pt_put(buf, QUERY_END);
    else
        open_run(exporter, PT_STR(PT_UNKNOWN));
    pt_put(buf, RUN_END);
    pt_put(buf, "</msms_pipeline_analysis>\n");
    return pt_ok(diag);
}
