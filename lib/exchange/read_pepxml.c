/* Reading pepXML: each search_hit is a PSM. */
#include "base/number.h"
#include "exchange/importer.h"
#include "exchange/match_id.h"
#include "exchange/pepxml_shifts.h"
#include "formats/decoy_marks.h"
#include "formats/file_names.h"
#include "formats/xml.h"

/* Comet's version begins with its year; see `first_protein_decides`. */
enum { UNMARKED_DECOYS_YEAR = 2026 };

typedef const char *const *attribute_list;

typedef struct {
    pt_importer *importer;
    pt_xml *xml;
    pt_pepxml_search search;
    pt_foreign_psm query; /* What the hits of the current spectrum_query share. */
    pt_buf run;
    bool saw_root, from_us, from_crux, from_comet;
    /* Comet made the decoys. It then names a hit's targets first, and from 2026 on it leaves the
     * prefix off the further proteins of a decoy. */
    bool first_protein_decides;
    bool in_query, in_hit;
    bool in_alternative; /* An alternative_protein may hold modifications of its own. */
} pepxml_reader;

static bool has(attribute_list attributes, const char *name) {
    return pt_str_trim(pt_xml_attribute(attributes, name)).size > 0;
}

static bool is(attribute_list attributes, const char *name, const char *word) {
    return pt_str_is(pt_xml_attribute(attributes, name), word);
}

static bool read_number(const pepxml_reader *reader, attribute_list attributes, const char *name,
                        double *value, pt_diag *diag) {
    return pt_read_number(pt_xml_attribute(attributes, name), name, pt_xml_place(reader->xml),
                          value, diag);
}

static bool read_optional(const pepxml_reader *reader, attribute_list attributes, const char *name,
                          double *value, pt_diag *diag) {
    return !has(attributes, name) || read_number(reader, attributes, name, value, diag);
}

static bool read_count(const pepxml_reader *reader, attribute_list attributes, const char *name,
                       int64_t max, int64_t *value, pt_diag *diag) {
    const pt_str text = pt_xml_attribute(attributes, name);
    return !has(attributes, name) ||
           (pt_parse_integer(text, value) && *value >= 0 && *value <= max) ||
           pt_fail_at(diag, pt_xml_place(reader->xml),
                      "%s '%.*s' is not a whole number from 0 to %lld", name, PT_QUOTE(text),
                      (long long)max);
}

static bool start_run(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    pt_buf_set(&reader->run, pt_xml_attribute(attributes, "base_name"));
    return pt_buf_check(&reader->run, diag);
}

static bool start_search(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    (void)diag;
    reader->search =
        (pt_pepxml_search){.average_masses = is(attributes, "precursor_mass_type", "average")};
    pt_str version = pt_xml_attribute(attributes, "search_engine_version");
    int64_t year;
    reader->from_us = pt_str_starts(version, "pipetide");
    reader->from_crux = is(attributes, "search_engine", "Crux");
    reader->from_comet = is(attributes, "search_engine", "Comet");
    reader->first_protein_decides =
        reader->from_comet && pt_take_whole(&version, &year) && year >= UNMARKED_DECOYS_YEAR;
    return true;
}

static bool read_setting(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    (void)diag;
    if (is(attributes, "name", "decoy_prefix"))
        pt_buf_set(&reader->importer->decoy_prefix, pt_xml_attribute(attributes, "value"));
    else if (reader->from_comet && is(attributes, "name", "decoy_search"))
        reader->first_protein_decides = !is(attributes, "value", "0");
    return true;
}

static bool declare(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    const pt_str residue = pt_xml_attribute(attributes, "aminoacid");
    char site = is(attributes, "terminus", "c") ? PT_C_TERMINUS : PT_N_TERMINUS;
    if (residue.size == 1 && pt_is_upper(residue.data[0]))
        site = residue.data[0];
    else if (!has(attributes, "terminus"))
        return true;
    const bool everywhere = !has(attributes, "peptide_terminus") &&
                            (!has(attributes, "protein_terminus") ||
                             (!pt_is_upper(site) && is(attributes, "protein_terminus", "N")));
    double mass = 0, shift;
    if (!read_optional(reader, attributes, "mass", &mass, diag) ||
        !read_number(reader, attributes, "massdiff", &shift, diag))
        return false;
    pt_pepxml_declare(&reader->search, site, mass, shift,
                      everywhere && is(attributes, "variable", "N"));
    if (is(attributes, "variable", "N") && has(attributes, "peptide_terminus"))
        reader->search.fixed_at_end[is(attributes, "peptide_terminus", "c")][pt_site_index(site)] =
            shift;
    return true;
}

/* A query named RUN.SCAN.SCAN.CHARGE says nothing that its other attributes do not. */
static bool is_generated_name(pt_str name, pt_str run) {
    run = pt_without_folders(run);
    return run.size < name.size && pt_str_equal((pt_str){name.data, run.size}, run) &&
           name.data[run.size] == '.' &&
           pt_str_find(pt_str_after(name, run.size), " ") == name.size - run.size;
}

/* Crux writes one run for all files of a search, and names the real one only in each query. */
static void name_query(pepxml_reader *reader, attribute_list attributes) {
    pt_foreign_psm *query = &reader->query;
    const pt_str name = pt_xml_attribute(attributes, "spectrum"), run = pt_buf_str(&reader->run);
    const pt_str id = pt_xml_attribute(
        attributes, has(attributes, "spectrumNativeID") ? "spectrumNativeID" : "native_id");
    pt_str stem = name;
    int64_t scan, charge;
    const bool is_numbered = pt_take_dotted_scan(&stem, &scan, &charge) && scan == query->scan;
    if (is_numbered && (reader->from_crux || run.size == 0 || pt_str_is(run, "NA"))) {
        pt_buf_set(&query->run, stem);
    } else if (query->has_scan ? !is_generated_name(name, run) : !is_numbered) {
        pt_foreign_psm_name(query, name);
        query->title_has_charge = is_numbered && id.size == 0;
    }
    pt_foreign_psm_name(query, id);
    /* With scan 0 in every name, only the precursors tell the spectra apart. */
    if (is_numbered && !query->has_scan && id.size == 0)
        query->has_scan = query->apart_by_mass = true;
}

static bool start_query(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    pt_foreign_psm *query = &reader->query;
    pt_foreign_psm_clear(query);
    reader->in_query = true;
    query->has_scan = has(attributes, "start_scan");
    query->has_rt = has(attributes, "retention_time_sec");
    if (!read_count(reader, attributes, "start_scan", UINT32_MAX, &query->scan, diag) ||
        !read_count(reader, attributes, "assumed_charge", PT_CHARGE_MAX, &query->charge, diag) ||
        !read_optional(reader, attributes, "retention_time_sec", &query->rt_seconds, diag) ||
        !read_optional(reader, attributes, "precursor_neutral_mass", &query->measured_mass, diag))
        return false;
    /* Engines write scan 0 for every spectrum of a file that has no scan numbers. */
    query->has_scan &= query->scan > 0 || reader->from_us;
    pt_buf_set(&query->run, pt_buf_str(&reader->run));
    if (reader->from_us)
        pt_buf_set(&query->native_id, pt_xml_attribute(attributes, "spectrumNativeID"));
    else
        name_query(reader, attributes);
    return pt_foreign_psm_check(query, diag);
}

static bool set_cell(pepxml_reader *reader, pt_str name, pt_str value, pt_diag *diag) {
    pt_psm_pool *pool = &reader->importer->pool;
    const size_t column = pt_psm_pool_column_for(pool, "pepxml", name, diag);
    if (column != PT_NO_COLUMN)
        pt_psm_pool_set(pool, column, pt_str_trim(value), pt_xml_place(reader->xml), diag);
    return pt_ok(diag);
}

/* Some engines put the whole FASTA header there. */
static pt_str protein_of(const pepxml_reader *reader, attribute_list attributes) {
    const pt_str header = pt_xml_attribute(attributes, "protein");
    return reader->from_us ? header : pt_str_before(pt_str_trim(header), " ");
}

/* The decoy prefix at the start of `id`, or empty text. */
static pt_str decoy_prefix_of(const pt_importer *importer, pt_str id) {
    const pt_import_settings *settings = importer->settings;
    const char *named = settings->decoy_prefix ? settings->decoy_prefix : settings->decoy_mark;
    const pt_str stated = named ? pt_str_of(named) : pt_buf_str(&importer->decoy_prefix);
    const pt_str prefix = stated.size ? stated : pt_find_decoy_mark(id, NULL).text;
    return prefix.size <= id.size && pt_str_equal((pt_str){id.data, prefix.size}, prefix)
               ? prefix
               : PT_STR("");
}

static void add_further_protein(pepxml_reader *reader, pt_str id) {
    pt_importer *importer = reader->importer;
    pt_buf *marked = &importer->scratch;
    marked->size = 0;
    if (reader->first_protein_decides && decoy_prefix_of(importer, id).size == 0)
        pt_put_str(marked, decoy_prefix_of(importer, pt_buf_str(&importer->psm.proteins)));
    pt_put_str(marked, id);
    pt_foreign_psm_add_protein(&importer->psm, pt_buf_str(marked));
}

static void copy_query(const pepxml_reader *reader, pt_foreign_psm *psm) {
    const pt_foreign_psm *query = &reader->query;
    pt_foreign_psm_clear(psm);
    psm->place = pt_xml_place(reader->xml);
    pt_buf_set(&psm->run, pt_buf_str(&query->run));
    pt_buf_set(&psm->native_id, pt_buf_str(&query->native_id));
    pt_buf_set(&psm->title, pt_buf_str(&query->title));
    psm->scan = query->scan;
    psm->has_scan = query->has_scan;
    psm->scan_repeats = query->scan_repeats;
    psm->title_has_charge = query->title_has_charge;
    psm->apart_by_mass = query->apart_by_mass;
    psm->rt_seconds = query->rt_seconds;
    psm->has_rt = query->has_rt;
    psm->charge = query->charge;
    psm->measured_mass = query->measured_mass;
}

/* The peptides and proteins of a cross-link follow in elements of their own. */
static bool read_peptide(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    pt_foreign_psm *psm = &reader->importer->psm;
    const pt_str peptide = pt_xml_attribute(attributes, "peptide");
    if (pt_str_among(pt_xml_attribute(attributes, "xlink_type"), "xl,loop"))
        pt_warn_at(diag, psm->place, "a cross-linked peptide is kept as a mere name");
    if (is(attributes, "xlink_type", "xl"))
        return true;
    pt_foreign_psm_add_protein(psm, protein_of(reader, attributes));
    if (is(attributes, "xlink_type", "loop")) {
        pt_put_str(&psm->peptide_name, peptide);
        pt_put(&psm->peptide_name, "-LOOP");
        return true;
    }
    const bool ok = pt_foreign_psm_peptide(psm, peptide, diag);
    psm->alternative = psm->peptide;
    return ok;
}

static bool start_hit(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    static const char *const FEATURES[] = {
        "num_matched_ions", "tot_num_ions",         "massdiff",
        "num_tol_term",     "num_missed_cleavages", "num_matched_peptides"};
    pt_foreign_psm *psm = &reader->importer->psm;
    if (!reader->in_query || reader->in_hit)
        return pt_fail_at(diag, pt_xml_place(reader->xml), "a search_hit is out of place");
    copy_query(reader, psm);
    reader->in_hit = true;
    if (!reader->search.average_masses &&
        !read_optional(reader, attributes, "calc_neutral_pep_mass", &psm->stated_mass, diag))
        return false;
    if (!read_peptide(reader, attributes, diag))
        return false;
    psm->before = pt_flank_of(pt_xml_attribute(attributes, "peptide_prev_aa"));
    psm->after = pt_flank_of(pt_xml_attribute(attributes, "peptide_next_aa"));
    for (size_t i = 0; i < PT_COUNT(FEATURES); i++)
        if (has(attributes, FEATURES[i]))
            set_cell(reader, pt_str_of(FEATURES[i]), pt_xml_attribute(attributes, FEATURES[i]),
                     diag);
    /* Crux gives the rank -1 where it knows none. */
    return (is(attributes, "hit_rank", "-1") ||
            read_count(reader, attributes, "hit_rank", INT32_MAX, &psm->rank, diag)) &&
           pt_ok(diag);
}

/* A cross-link is a decoy if either of its peptides is. */
static bool start_linked(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    (void)diag;
    pt_foreign_psm *psm = &reader->importer->psm;
    const pt_str protein = protein_of(reader, attributes);
    pt_put(&psm->peptide_name, psm->peptide_name.size ? "--" : "");
    pt_put_str(&psm->peptide_name, pt_xml_attribute(attributes, "peptide"));
    pt_foreign_psm_add_protein(psm, protein);
    if (decoy_prefix_of(reader->importer, protein).size)
        psm->label = PT_LABEL_DECOY;
    return true;
}

static bool read_link(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    (void)diag;
    if (is(attributes, "name", "link"))
        pt_put_format(&reader->importer->psm.peptide_name, "(%.*s)",
                      PT_QUOTE(pt_xml_attribute(attributes, "value")));
    return true;
}

static bool start_alternative(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    (void)diag;
    add_further_protein(reader, protein_of(reader, attributes));
    reader->in_alternative = true;
    return true;
}

/* Tide gives each modification of a site an element of its own, each with the mass of the bare site
 * in it. In case another writer repeats a site to give its whole mass, that is the alternative. */
static bool modify(pepxml_reader *reader, attribute_list attributes, const char *name,
                   size_t position, pt_diag *diag) {
    pt_foreign_psm *psm = &reader->importer->psm;
    const pt_str text = pt_xml_attribute(attributes, name);
    double mass;
    if (!read_number(reader, attributes, name, &mass, diag))
        return false;
    if (psm->peptide.length == 0) {
        pt_put_format(&psm->peptide_name, "{%zu:%.*s}", position, PT_QUOTE(text));
        return true;
    }
    const size_t decimals = text.size - PT_MIN(pt_str_find(text, ".") + 1, text.size);
    const double shift =
        pt_pepxml_shift(&reader->search, pt_site_at(&psm->peptide, position).name, mass, decimals);
    *pt_shift_at(&psm->peptide, position) += shift;
    *pt_shift_at(&psm->alternative, position) = shift;
    return true;
}

static bool modify_termini(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    const size_t last = reader->importer->psm.peptide.length + 1;
    return (!has(attributes, "mod_nterm_mass") ||
            modify(reader, attributes, "mod_nterm_mass", 0, diag)) &&
           (!has(attributes, "mod_cterm_mass") ||
            modify(reader, attributes, "mod_cterm_mass", last, diag));
}

static bool modify_residue(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    const int64_t length = (int64_t)reader->importer->psm.peptide.length;
    int64_t position = 0;
    if (!read_count(reader, attributes, "position", INT32_MAX, &position, diag))
        return false;
    if (position < 1 || (length && position > length))
        return pt_fail_at(diag, pt_xml_place(reader->xml),
                          "a modification's position is outside its peptide");
    return modify(reader, attributes, "mass", (size_t)position, diag);
}

static bool read_score(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    return !has(attributes, "name") || set_cell(reader, pt_xml_attribute(attributes, "name"),
                                                pt_xml_attribute(attributes, "value"), diag);
}

/* Our own files keep here what pepXML has no place for. */
static bool read_parameter(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    (void)diag;
    if (!reader->from_us)
        return true;
    pt_foreign_psm *psm = &reader->importer->psm;
    const pt_str name = pt_xml_attribute(attributes, "name");
    const pt_str value = pt_xml_attribute(attributes, "value");
    if (pt_str_is(name, "spectrum"))
        pt_buf_set(&psm->spectrum, value);
    else if (pt_str_is(name, "title"))
        pt_buf_set(&psm->title, value);
    else if (pt_str_is(name, "label"))
        psm->label = pt_str_is(value, "decoy") ? PT_LABEL_DECOY : PT_LABEL_TARGET;
    else if (pt_str_is(name, "peptide"))
        pt_buf_set(&psm->shifted_peptide, value);
    else
        pt_foreign_psm_class(psm, name, value);
    return true;
}

/* In our own files the probability only repeats `pep`. */
static bool read_peptideprophet(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    return reader->from_us || set_cell(reader, PT_STR("peptideprophet_probability"),
                                       pt_xml_attribute(attributes, "probability"), diag);
}

static bool read_interprophet(pepxml_reader *reader, attribute_list attributes, pt_diag *diag) {
    return set_cell(reader, PT_STR("interprophet_probability"),
                    pt_xml_attribute(attributes, "probability"), diag);
}

static const struct {
    const char *name;
    bool (*read)(pepxml_reader *reader, attribute_list attributes, pt_diag *diag);
    bool part_of_hit;
} ELEMENTS[] = {{"search_score", read_score, true},
                {"search_hit", start_hit},
                {"alternative_protein", start_alternative, true},
                {"modification_info", modify_termini, true},
                {"mod_aminoacid_mass", modify_residue, true},
                {"parameter", read_parameter, true},
                {"peptideprophet_result", read_peptideprophet, true},
                {"interprophet_result", read_interprophet, true},
                {"linked_peptide", start_linked, true},
                {"xlink_score", read_link, true},
                {"parameter", read_setting},
                {"spectrum_query", start_query},
                {"msms_run_summary", start_run},
                {"search_summary", start_search},
                {"aminoacid_modification", declare},
                {"terminal_modification", declare}};

static const char *advice_on(pt_str root) {
    if (pt_str_is(root, "MzIdentML"))
        return ", which ProteoWizard's idconvert --pepXML converts";
    return pt_str_ends(root, "mzML") ? ", which ms-clean reads" : "";
}

static bool start_element(void *context, const char *name, attribute_list attributes,
                          pt_diag *diag) {
    pepxml_reader *reader = context;
    if (!reader->saw_root && strcmp(name, "msms_pipeline_analysis") != 0)
        return pt_fail_at(diag, pt_xml_place(reader->xml), "not pepXML, but a <%s> document%s",
                          name, advice_on(pt_str_of(name)));
    reader->saw_root = true;
    const bool in_hit = reader->in_hit && !reader->in_alternative;
    for (size_t i = 0; i < PT_COUNT(ELEMENTS); i++)
        if (strcmp(name, ELEMENTS[i].name) == 0 && (in_hit || !ELEMENTS[i].part_of_hit))
            return ELEMENTS[i].read(reader, attributes, diag);
    return true;
}

static bool end_element(void *context, const char *name, pt_diag *diag) {
    pepxml_reader *reader = context;
    reader->in_query &= strcmp(name, "spectrum_query") != 0;
    reader->in_alternative &= strcmp(name, "alternative_protein") != 0;
    if (!reader->in_hit || strcmp(name, "search_hit") != 0)
        return true;
    reader->in_hit = false;
    pt_pepxml_add_fixed(&reader->search, &reader->importer->psm.peptide);
    pt_pepxml_add_fixed(&reader->search, &reader->importer->psm.alternative);
    return pt_importer_accept(reader->importer, diag);
}

bool pt_read_pepxml(pt_importer *importer, pt_input *input, pt_diag *diag) {
    pepxml_reader reader = {.importer = importer};
    reader.xml = pt_xml_open(input, (pt_xml_handlers){start_element, end_element}, &reader, diag);
    if (reader.xml)
        pt_xml_resume(reader.xml, diag);
    pt_xml_close(reader.xml);
    pt_foreign_psm_free(&reader.query);
    pt_buf_free(&reader.run);
    return pt_ok(diag);
}
