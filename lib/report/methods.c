#include "report/methods.h"

#include "formats/file_names.h"
#include "report/markup.h"
#include "table/text.h"

static void start_row(pt_buf *html, const char *name) {
    pt_put_format(html, "\n<tr><th>%s<td>", name);
}

/* The columns of `kind` from a table, with the first as the heading of its row. */
static bool put_rows(pt_buf *html, const char *path, pt_table_kind kind, pt_diag *diag) {
    pt_table *table = pt_table_from(pt_input_open(path, diag), kind, diag);
    while (table && pt_table_next(table, diag) == PT_RECORD) {
        const char *start = "\n<tr><th>";
        for (pt_str rest = pt_str_of(kind.required), name; pt_str_split(&rest, ',', &name);
             start = "<td>") {
            pt_put(html, start);
            pt_put_shown(html, table->row.fields[pt_row_find(&table->header, name)]);
        }
    }
    pt_table_close(table);
    return pt_ok(diag);
}

static void put_acquisition(pt_buf *html, const pt_experiment *e) {
    const pt_instrument_clues clues = pt_clues_of_spectra(&e->spectra);
    if (e->runs.names.count) {
        start_row(html, "Runs");
        pt_put_grouped(html, e->runs.names.count);
    }
    if (clues.spectra == 0)
        return;
    start_row(html, "MS2 spectra");
    pt_put_grouped(html, clues.spectra);
    for (pt_activation i = PT_ACTIVATION_CID; i < PT_ACTIVATION_OTHER; i++)
        if (clues.by_activation[i]) {
            pt_put(html, ", ");
            pt_put_percent(html, (double)clues.by_activation[i] / (double)clues.spectra);
            pt_put_format(html, " %s", pt_activation_name(i));
        }
}

static void put_labelling(pt_buf *html, const pt_labelling_sums *sums) {
    static const struct {
        const char *heading, *meaning, *if_none_bare;
    } SITES[PT_LABEL_SITES] = {
        {"Labelled N-termini", "",
         "Not measured: all bear the label, as they must if it was searched as fixed. Search it "
         "as variable to learn the efficiency."},
        {"Labelled lysines", "",
         "Not measured: all bear the label, as they must if it was searched as fixed."},
        {"Heavy K and R",
         " in the PSMs. That is the efficiency only if no light sample was mixed in.",
         "Not measured: all are heavy, as they must be if the label was searched as fixed."}};
    for (pt_label_site site = 0; site < PT_LABEL_SITES; site++) {
        const pt_labelling_state state = pt_labelling_state_of(sums, site);
        if (state == PT_NOT_LABELLED)
            continue;
        start_row(html, SITES[site].heading);
        if (state == PT_LABELLING_MEASURED)
            pt_put_percent(html, pt_labelled_share(sums, site));
        pt_put(html, state == PT_NONE_BARE ? SITES[site].if_none_bare : SITES[site].meaning);
    }
}

static void put_observations(pt_buf *html, const pt_experiment *e,
                             const pt_composition *composition) {
    const pt_path_list *fasta = &e->settings->fasta;
    for (size_t i = 0; !e->settings->settings && i < fasta->count; i++) {
        start_row(html, "Database");
        pt_put_markup(html, pt_base_name(fasta->paths[i]));
    }
    put_acquisition(html, e);
    if (composition->psms) {
        start_row(html, "Last residue");
        pt_put_last_residues(html, composition);
        start_row(html, "Modifications");
        pt_put_modifications(html, composition);
    }
    put_labelling(html, &e->runs.labelling);
    if (e->groups.given && !e->groups.marks_contaminants) {
        start_row(html, "Contaminants");
        pt_put(html, "Not measured: no protein is marked as one.");
    }
}

bool pt_put_methods(pt_buf *html, const pt_experiment *experiment,
                    const pt_composition *composition, pt_diag *diag) {
    const pt_report_settings *settings = experiment->settings;
    if (settings->settings) {
        pt_put(html, "<div class=\"card half\" id=\"settings\"><h3>What was done</h3>"
                     "<table class=\"facts\">");
        put_rows(html, settings->settings, (pt_table_kind){"settings", "setting,value"}, diag);
        pt_put(html, "\n</table></div>\n");
    }
    pt_put(html, "<div class=\"card half\"><h3>What the results show</h3><table class=\"facts\">");
    put_observations(html, experiment, composition);
    pt_put(html, "\n</table>");
    if (!settings->settings)
        pt_put(html, "<p class=\"note\">The settings of the search were not given.</p>");
    pt_put(html, "</div>\n");
    if (settings->diagnosis) {
        pt_put(html, "<div class=\"card whole\" id=\"diagnosis\"><h3>Settings found</h3>"
                     "<table class=\"facts\">");
        put_rows(html, settings->diagnosis, (pt_table_kind){"diagnosis", "setting,value,evidence"},
                 diag);
        pt_put(html, "\n</table><p class=\"note\">From ms-diagnose, with its evidence. A setting "
                     "that the user gave outranks these.</p></div>\n");
    }
    return pt_ok(diag);
}
