/* mzIdentML 1.1. Proteins, peptides and their pairings are each listed once, ahead of the PSMs
 * that refer to them, so the PSMs are gone through four times. */
#include "base/version.h"
#include "exchange/writers.h"
#include "table/text.h"

#include <math.h>

#define TERM(number, name) "<cvParam cvRef=\"PSI-MS\" accession=\"MS:" number "\" name=\"" name "\""

/* The validator wants a kind of analysis software, and the vocabulary has none for us. */
#define SOFTWARE TERM("1001456", "analysis software") " value=\"pipetide\"/>"
#define IN_SECONDS " unitCvRef=\"UO\" unitAccession=\"UO:0000010\" unitName=\"second\""
#define MS_MS_SEARCH TERM("1001083", "ms-ms search") "/>"
#define MONOISOTOPIC                                                                               \
    TERM("1001211", "parent mass type mono") "/>" TERM("1001256", "fragment mass type mono") "/>"

/* An anyURI may hold these as they are, and BiblioSpec undoes no escape in a file's name. */
static const char KEPT_IN_LOCATION[] = "/._~-+,=()!@ ";

static const char HEAD[] =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
    "<MzIdentML xmlns=\"http://psidev.info/psi/pi/mzIdentML/1.1\" id=\"pipetide\""
    " version=\"1.1.0\">\n"
    " <cvList>\n"
    "  <cv id=\"PSI-MS\" fullName=\"PSI-MS\" uri=\"http://purl.obolibrary.org/obo/ms.obo\"/>\n"
    "  <cv id=\"UNIMOD\" fullName=\"UNIMOD\" uri=\"http://www.unimod.org/obo/unimod.obo\"/>\n"
    "  <cv id=\"UO\" fullName=\"UNIT-ONTOLOGY\" uri=\"http://purl.obolibrary.org/obo/uo.obo\"/>\n"
    " </cvList>\n"
    " <AnalysisSoftwareList>\n"
    "  <AnalysisSoftware id=\"software\" name=\"pipetide\" version=\"" PT_VERSION "\">\n"
    "   <SoftwareName>" SOFTWARE "</SoftwareName>\n"
    "  </AnalysisSoftware>\n"
    " </AnalysisSoftwareList>\n";

static const char PROTOCOL_HEAD[] =
    " <AnalysisProtocolCollection>\n"
    "  <SpectrumIdentificationProtocol id=\"protocol\" analysisSoftware_ref=\"software\">\n"
    "   <SearchType>" MS_MS_SEARCH "</SearchType>\n"
    "   <AdditionalSearchParams>" MONOISOTOPIC "</AdditionalSearchParams>\n";

/* Each thing is numbered by its first appearance. */
typedef struct {
    pt_exporter *exporter;
    pt_names proteins, peptides, evidence;
    pt_buf key;
} mzid_writer;

static uint32_t peptide_number(mzid_writer *writer, pt_diag *diag) {
    writer->key.size = 0;
    const pt_result *psm = writer->exporter->psm;
    pt_put_peptide(&writer->key, &psm->peptide);
    if (pt_is_loose(&psm->shift))
        pt_put_number_after(&writer->key, "?", psm->shift.daltons);
    return pt_names_add(&writer->peptides, pt_buf_str(&writer->key), diag);
}

static uint32_t evidence_number(mzid_writer *writer, uint32_t peptide,
                                const pt_result_protein *protein, pt_diag *diag) {
    const uint32_t key[] = {peptide, pt_names_find(&writer->proteins, protein->id),
                            writer->exporter->psm->decoy};
    return pt_names_add(&writer->evidence, (pt_str){(const char *)key, sizeof key}, diag);
}

/* An element that holds one term. */
static void put_term_element(pt_buf *buf, const char *element, pt_term term) {
    pt_put_format(buf, "    <%s><cvParam cvRef=\"PSI-MS\" accession=\"%s\" name=\"%s\"/></%s>\n",
                  element, term.accession, term.name, element);
}

static void put_modification_term(pt_buf *buf, const pt_unimod *known) {
    if (!known) {
        pt_put(buf, TERM("1001460", "unknown modification") "/>");
        return;
    }
    pt_put_format(buf, "<cvParam cvRef=\"UNIMOD\" accession=\"UNIMOD:%u\"", known->number);
    pt_put_attribute(buf, "name", pt_str_of(known->name));
    pt_put(buf, "/>");
}

static void put_proteins(mzid_writer *writer, pt_diag *diag) {
    pt_buf *buf = writer->exporter->buf;
    for (pt_result_protein protein = {0};
         pt_results_protein(&writer->exporter->results, &protein);) {
        const size_t number = writer->proteins.count;
        if (pt_names_add(&writer->proteins, protein.id, diag) != number)
            continue;
        pt_put_format(buf, "  <DBSequence id=\"protein%zu\" searchDatabase_ref=\"database\"",
                      number);
        pt_put_attribute(buf, "accession", protein.id);
        pt_put(buf, protein.description.size ? ">\n" : "/>\n");
        pt_put_text_element(buf, "   " TERM("1001088", "protein description"), protein.description);
        pt_put(buf, protein.description.size ? "  </DBSequence>\n" : "");
    }
}

/* A loose shift is on no site, and has no `location`. */
static void put_modification(pt_buf *buf, size_t position, const pt_site_name *name) {
    pt_put(buf, "   <Modification");
    if (name->site.name)
        pt_put_format(buf, " location=\"%zu\"", position);
    if (pt_is_upper(name->site.name))
        pt_put_format(buf, " residues=\"%c\"", name->site.name);
    pt_put_number_attribute(buf, "monoisotopicMassDelta", name->site.shift);
    pt_put_char(buf, '>');
    put_modification_term(buf, name->known);
    pt_put(buf, "</Modification>\n");
}

static void put_peptide(mzid_writer *writer, pt_diag *diag) {
    pt_buf *buf = writer->exporter->buf;
    const pt_peptide *peptide = &writer->exporter->psm->peptide;
    const size_t number = writer->peptides.count;
    if (peptide_number(writer, diag) != number)
        return;
    pt_put_format(buf,
                  "  <Peptide id=\"peptide%zu\">\n   <PeptideSequence>%.*s</PeptideSequence>\n",
                  number, (int)peptide->length, peptide->residues);
    for (size_t position = 0; position < pt_site_count(peptide); position++) {
        const pt_site_names names = pt_site_names_at(peptide, position);
        for (size_t i = 0; i < names.count; i++)
            put_modification(buf, position, &names.items[i]);
    }
    if (pt_is_loose(&writer->exporter->psm->shift))
        put_modification(buf, 0, &(pt_site_name){{.shift = writer->exporter->psm->shift.daltons}});
    pt_put(buf, "  </Peptide>\n");
}

static void put_evidence(mzid_writer *writer, pt_diag *diag) {
    pt_buf *buf = writer->exporter->buf;
    const pt_result *psm = writer->exporter->psm;
    const uint32_t peptide = peptide_number(writer, diag);
    for (pt_result_protein protein = {0};
         pt_results_protein(&writer->exporter->results, &protein);) {
        const size_t number = writer->evidence.count;
        if (evidence_number(writer, peptide, &protein, diag) != number)
            continue;
        pt_put_format(buf,
                      "  <PeptideEvidence id=\"evidence%zu\" peptide_ref=\"peptide%u\""
                      " dBSequence_ref=\"protein%u\" isDecoy=\"%s\"",
                      number, peptide, pt_names_find(&writer->proteins, protein.id),
                      psm->decoy ? "true" : "false");
        if (protein.before && protein.after)
            pt_put_format(buf, " pre=\"%c\" post=\"%c\"", protein.before, protein.after);
        if (protein.start)
            pt_put_format(buf, " start=\"%zu\" end=\"%zu\"", protein.start, protein.end);
        pt_put(buf, "/>\n");
    }
}

static void put_sequences(mzid_writer *writer, pt_diag *diag) {
    static void (*const PASSES[])(mzid_writer *, pt_diag *) = {put_proteins, put_peptide,
                                                               put_evidence};
    pt_put(writer->exporter->buf, " <SequenceCollection>\n");
    for (size_t pass = 0; pass < PT_COUNT(PASSES); pass++)
        for (size_t i = 0; pt_exporter_visit(writer->exporter, i, diag); i++)
            PASSES[pass](writer, diag);
    pt_put(writer->exporter->buf, " </SequenceCollection>\n");
}

static void put_analysis(const pt_exporter *exporter) {
    pt_buf *buf = exporter->buf;
    pt_put(buf, " <AnalysisCollection>\n"
                "  <SpectrumIdentification id=\"search\" spectrumIdentificationList_ref=\"list\""
                " spectrumIdentificationProtocol_ref=\"protocol\">\n");
    for (size_t run = 0; run < exporter->results.runs.count; run++)
        pt_put_format(buf, "   <InputSpectra spectraData_ref=\"run%zu\"/>\n", run);
    pt_put(buf, "   <SearchDatabaseRef searchDatabase_ref=\"database\"/>\n"
                "  </SpectrumIdentification>\n </AnalysisCollection>\n");
}

static void put_declaration(pt_buf *buf, const pt_site_name *name, bool fixed) {
    const char site = name->site.name;
    const int terminus = pt_is_upper(site) ? name->terminus : site;
    pt_put_format(buf, "    <SearchModification fixedMod=\"%s\" residues=\"%c\"",
                  fixed ? "true" : "false",
                  pt_is_upper(site) ? site
                  : name->residue   ? name->residue
                                    : '.');
    pt_put_number_attribute(buf, "massDelta", name->site.shift);
    pt_put_char(buf, '>');
    if (terminus)
        pt_put_format(buf, "<SpecificityRules>%s/></SpecificityRules>",
                      terminus == PT_N_TERMINUS
                          ? TERM("1001189", "modification specificity peptide N-term")
                          : TERM("1001190", "modification specificity peptide C-term"));
    put_modification_term(buf, name->known);
    pt_put(buf, "</SearchModification>\n");
}

static void put_cleavage_rule(pt_buf *buf, const pt_cleavage_rule *rule, const char *name) {
    pt_put(buf, "    <SiteRegexp>");
    if (rule->in_front && *rule->blocks)
        pt_put_format(buf, "(?&lt;![%s])", rule->blocks);
    pt_put_format(buf, "(?%s=[%s])", rule->in_front ? "" : "&lt;", rule->cuts);
    if (!rule->in_front && *rule->blocks)
        pt_put_format(buf, "(?![%s])", rule->blocks);
    pt_put(buf, "</SiteRegexp>\n");
    const pt_term agent = pt_cleavage_rule_term(rule);
    if (agent.accession) {
        put_term_element(buf, "EnzymeName", agent);
        return;
    }
    pt_put(buf, "    <EnzymeName><userParam");
    pt_put_attribute(buf, "name", pt_str_of(name));
    pt_put(buf, "/></EnzymeName>\n");
}

static void put_enzymes(pt_buf *buf, const pt_stated_enzyme *enzyme, bool is_semi_specific) {
    pt_put(buf, enzyme->rule_count > 1 ? "   <Enzymes independent=\"false\">" : "   <Enzymes>");
    for (size_t i = 0; i < enzyme->rule_count; i++) {
        pt_put_format(buf, "<Enzyme id=\"enzyme%zu\" semiSpecific=\"%s\">\n", i,
                      is_semi_specific ? "true" : "false");
        put_cleavage_rule(buf, &enzyme->rules[i], enzyme->name);
        pt_put(buf, "   </Enzyme>");
    }
    if (enzyme->rule_count == 0) {
        const pt_term agent = enzyme->is_unspecific ? (pt_term){"MS:1001956", "unspecific cleavage"}
                                                    : (pt_term){"MS:1001955", "no cleavage"};
        pt_put_format(buf, "<Enzyme id=\"enzyme0\" name=\"%s\">\n", agent.name);
        put_term_element(buf, "EnzymeName", agent);
        pt_put(buf, "   </Enzyme>");
    }
    pt_put(buf, "</Enzymes>\n");
}

/* The rules of version 1.1 allow no other term for a threshold of FDR, so its level is added. */
static void put_threshold(const pt_exporter *exporter) {
    pt_buf *buf = exporter->buf;
    pt_put(buf, "   <Threshold>\n");
    if (exporter->results.columns.q == PT_NO_COLUMN) {
        pt_put(buf, "    " TERM("1001494", "no threshold") "/>\n");
    } else {
        pt_put_number_element(buf, "    " TERM("1001448", "pep:FDR threshold"),
                              exporter->q_accepted);
        pt_put_number_element(buf, "    <userParam name=\"PSM-level global FDR\"",
                              exporter->q_accepted);
    }
    pt_put(buf, "   </Threshold>\n");
}

static void put_protocol(const pt_exporter *exporter) {
    pt_buf *buf = exporter->buf;
    const pt_declarations *declarations = &exporter->declarations;
    pt_put(buf, PROTOCOL_HEAD);
    pt_put(buf, declarations->count ? "   <ModificationParams>\n" : "");
    for (size_t i = 0; i < declarations->count; i++) {
        const pt_declaration *item = &declarations->items[i];
        if (!item->is_stack)
            put_declaration(buf, &item->name, pt_is_fixed(declarations, item));
    }
    pt_put(buf, declarations->count ? "   </ModificationParams>\n" : "");
    put_enzymes(buf, &exporter->settings->enzyme, exporter->is_semi_specific);
    put_threshold(exporter);
    pt_put(buf, "  </SpectrumIdentificationProtocol>\n </AnalysisProtocolCollection>\n");
}

static void put_location(mzid_writer *writer, pt_str name, pt_str extension) {
    writer->key.size = 0;
    pt_put_uri(&writer->key, name, KEPT_IN_LOCATION);
    pt_put_uri(&writer->key, extension, KEPT_IN_LOCATION);
    pt_put_attribute(writer->exporter->buf, "location", pt_buf_str(&writer->key));
    pt_put(writer->exporter->buf, ">\n");
}

static void put_inputs(mzid_writer *writer, pt_diag *diag) {
    const pt_exporter *exporter = writer->exporter;
    pt_buf *buf = exporter->buf;
    const pt_str database = exporter->database_name;
    pt_put(buf, "  <Inputs>\n   <SearchDatabase id=\"database\"");
    put_location(writer, database, PT_STR(""));
    put_term_element(buf, "FileFormat", (pt_term){"MS:1001348", "FASTA format"});
    pt_put(buf, "    <DatabaseName><userParam");
    pt_put_attribute(buf, "name", database);
    pt_put_attribute(buf, "value", database);
    pt_put(buf, "/></DatabaseName>\n");
    pt_put(buf, "    " TERM("1001073", "database type amino acid") "/>\n   </SearchDatabase>\n");
    for (size_t run = 0; run < exporter->results.runs.count; run++) {
        const pt_term format = pt_run_file_format(exporter, run, diag);
        pt_put_format(buf, "   <SpectraData id=\"run%zu\"", run);
        put_location(writer, exporter->results.runs.names[run], exporter->extension);
        if (format.accession)
            put_term_element(buf, "FileFormat", format);
        put_term_element(buf, "SpectrumIDFormat",
                         pt_id_format_term(exporter->extension, &exporter->results.run_ids[run]));
        pt_put(buf, "   </SpectraData>\n");
    }
    pt_put(buf, "  </Inputs>\n");
}

static void put_item(mzid_writer *writer, size_t number, pt_diag *diag) {
    pt_buf *buf = writer->exporter->buf;
    const pt_result *psm = writer->exporter->psm;
    const uint32_t peptide = peptide_number(writer, diag);
    const double mz = pt_mz_of(psm->mass, (int)psm->charge);
    const bool passes = writer->exporter->results.columns.q == PT_NO_COLUMN ||
                        psm->q <= writer->exporter->q_accepted;
    pt_put_format(buf,
                  "     <SpectrumIdentificationItem id=\"psm%zu\" peptide_ref=\"peptide%u\""
                  " rank=\"%zu\" chargeState=\"%d\" passThreshold=\"%s\"",
                  number, peptide, psm->rank, (int)psm->charge, passes ? "true" : "false");
    pt_put_number_attribute(buf, "experimentalMassToCharge",
                            isnan(psm->precursor_mz) ? mz : psm->precursor_mz);
    pt_put_number_attribute(buf, "calculatedMassToCharge", mz);
    pt_put(buf, ">\n");
    for (pt_result_protein protein = {0}; pt_results_protein(&writer->exporter->results, &protein);)
        pt_put_format(buf, "      <PeptideEvidenceRef peptideEvidence_ref=\"evidence%u\"/>\n",
                      evidence_number(writer, peptide, &protein, diag));
    /* OpenMS drops a PSM that has neither this term, which takes no value, nor a q-value. */
    pt_put(buf, "      " TERM("1001143", "PSM-level search engine specific statistic") "/>\n");
    pt_put_number_element(buf, "      " TERM("1002354", "PSM-level q-value"), psm->q);
    pt_put_number_element(buf, "      " TERM("1002351", "PSM-level local FDR"), psm->pep);
    pt_put_number_element(buf, "      <userParam name=\"score\" type=\"xsd:double\"", psm->score);
    pt_put_class_elements(writer->exporter, "      <userParam");
    pt_put(buf, "     </SpectrumIdentificationItem>\n");
}

/* Where a peak list states no scan, the table has the spectrum's position from 1 in its place. */
static bool has_peak_list_scan(const pt_result *psm) {
    int64_t index;
    return pt_native_id_number(psm->native_id, "index", &index) && psm->scan_number != index + 1;
}

static void put_result(mzid_writer *writer, size_t position, pt_diag *diag) {
    pt_buf *buf = writer->exporter->buf;
    const pt_result *psm = writer->exporter->psm;
    if (psm->opens_spectrum) {
        pt_put_format(buf,
                      "    <SpectrumIdentificationResult id=\"result%zu\""
                      " spectraData_ref=\"run%u\" spectrumID=\"",
                      position, psm->run_number);
        pt_put_native_id(buf, psm, pt_put_markup);
        pt_put(buf, "\">\n");
    }
    put_item(writer, position, diag);
    if (!psm->closes_spectrum)
        return;
    pt_put_text_element(buf, "     " TERM("1000796", "spectrum title"), psm->title);
    if (has_peak_list_scan(psm))
        pt_put_text_element(buf, "     " TERM("1000797", "peak list scans"), psm->scan);
    pt_put_number_element(buf, "     " TERM("1000016", "scan start time") IN_SECONDS,
                          psm->rt_seconds);
    pt_put(buf, "    </SpectrumIdentificationResult>\n");
}

bool pt_write_mzidentml(pt_exporter *exporter, pt_diag *diag) {
    pt_buf *buf = exporter->buf;
    mzid_writer writer = {.exporter = exporter};
    pt_put(buf, HEAD);
    put_sequences(&writer, diag);
    put_analysis(exporter);
    put_protocol(exporter);
    pt_put(buf, " <DataCollection>\n");
    put_inputs(&writer, diag);
    pt_put(buf, "  <AnalysisData>\n   <SpectrumIdentificationList id=\"list\">\n");
    for (size_t i = 0; pt_exporter_visit(exporter, i, diag); i++)
        put_result(&writer, i, diag);
    pt_put(buf, "   </SpectrumIdentificationList>\n  </AnalysisData>\n"
                " </DataCollection>\n</MzIdentML>\n");
    pt_buf_check(&writer.key, diag);
    pt_names_free(&writer.proteins);
    pt_names_free(&writer.peptides);
    pt_names_free(&writer.evidence);
    pt_buf_free(&writer.key);
    return pt_ok(diag);
}
