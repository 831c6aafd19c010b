#include "report/attention.h"

#include "report/markup.h"
#include "table/text.h"

enum { NAMED_MAX = 8 };

/* Below this, ratios suffer from the peptides that lack the label. */
static const double LABELLED_SHARE_MIN = 0.95;

static const char ITEM[] = "<li class=\"flag\">";

/* Names in bold, of which only the first are spelt out. */
typedef struct {
    pt_buf *html;
    const char *opening;
    size_t count;
} name_list;

static void add_name(name_list *list, pt_str name) {
    if (list->count++ >= NAMED_MAX)
        return;
    if (list->count == 1)
        pt_put_format(list->html, "%s%s", ITEM, list->opening);
    pt_put(list->html, list->count == 1 ? " <b>" : ", <b>");
    pt_put_shown(list->html, name);
    pt_put(list->html, "</b>");
}

static void end_names(const name_list *list) {
    if (list->count > NAMED_MAX)
        pt_put_format(list->html, " and %zu more", list->count - NAMED_MAX);
    pt_put(list->html, list->count ? ".\n" : "");
}

static void put_empty(pt_buf *html, const pt_experiment *e, const pt_run_comparison *comparison) {
    name_list runs = {html, "No PSM was accepted in"},
              samples = {html, "No protein has an amount in"};
    for (size_t i = 0; e->levels[PT_LEVEL_PSM].given && i < comparison->count; i++)
        if (comparison->runs[i].counts->psms == 0)
            add_name(&runs, comparison->runs[i].name);
    end_names(&runs);
    for (size_t i = 0; e->samples.rows && i < e->samples.count; i++)
        if (e->samples.amounts[i].seen == 0)
            add_name(&samples, e->samples.names[i]);
    end_names(&samples);
    if (e->groups.given && e->groups.accepted == 0)
        pt_put_format(html, "%sNo protein group was accepted.\n", ITEM);
}

static void put_figure(pt_buf *html, pt_run_figure figure, double value) {
    if (PT_RUN_FIGURE_KINDS[figure].shown_as == PT_AS_SHARE)
        pt_put_percent(html, value);
    else if (PT_RUN_FIGURE_KINDS[figure].shown_as == PT_AS_COUNT)
        pt_put_grouped(html, (size_t)value);
    else
        pt_put_brief(html, value);
}

static void put_outlier(pt_buf *html, const pt_run_quality *run, const double *medians) {
    pt_put_format(html, "%s<b>", ITEM);
    pt_put_shown(html, run->name);
    pt_put(html, "</b> stands out.");
    for (pt_run_figure figure = 0; figure < PT_RUN_FIGURES; figure++) {
        if (!(run->outlying >> figure & 1))
            continue;
        pt_put_format(html, " %s: ", PT_RUN_FIGURE_KINDS[figure].heading);
        put_figure(html, figure, run->figures[figure]);
        pt_put(html, ", usually ");
        put_figure(html, figure, medians[figure]);
        pt_put_char(html, '.');
    }
    pt_put_char(html, '\n');
}

static void put_outliers(pt_buf *html, const pt_run_comparison *comparison) {
    size_t count = 0;
    for (size_t i = 0; i < comparison->count; i++) {
        const pt_run_quality *run = &comparison->runs[i];
        if (run->outlying && run->counts->psms && count++ < NAMED_MAX)
            put_outlier(html, run, comparison->medians);
    }
    if (count > NAMED_MAX)
        pt_put_format(html, "%sThe <a href=\"#runs\">table of runs</a> marks %zu more.\n", ITEM,
                      count - NAMED_MAX);
}

static void put_poor_labelling(pt_buf *html, const pt_labelling_sums *sums) {
    static const char *const SITES[] = {"N-termini", "lysines"};
    for (pt_label_site site = 0; site < PT_COUNT(SITES); site++) {
        const double share = pt_labelled_share(sums, site);
        if (pt_labelling_state_of(sums, site) != PT_LABELLING_MEASURED ||
            share >= LABELLED_SHARE_MIN)
            continue;
        pt_put_format(html, "%sThe labelling is incomplete: it reached ", ITEM);
        pt_put_percent(html, share);
        pt_put_format(html, " of the %s.\n", SITES[site]);
    }
}

static void put_warning(pt_buf *items, const char *source, pt_str text) {
    pt_put_format(items, "<li>%s", source);
    pt_put_markup(items, text);
    pt_put_char(items, '\n');
}

/* Our own follow those of the file, which cannot hold them yet. Returns how many there are. */
static size_t put_warnings(pt_buf *items, const char *path, pt_diag *diag) {
    size_t count = 0;
    pt_input *input = path ? pt_input_open(path, diag) : NULL;
    for (pt_str line; input && pt_input_line(input, &line, diag) == PT_RECORD;)
        if (pt_str_trim(line).size) {
            put_warning(items, "", line);
            count++;
        }
    pt_input_close(input);
    for (size_t i = 0; i < diag->warning_count; i++, count++) {
        put_warning(items, "psm-report: warning: ", pt_str_of(diag->warnings[i].first));
        if (diag->warnings[i].count > 1)
            pt_put_format(items, "(%zu times in all)\n", diag->warnings[i].count);
    }
    return count;
}

bool pt_put_attention(pt_buf *html, const pt_experiment *experiment,
                      const pt_run_comparison *comparison, pt_diag *diag) {
    pt_buf flags = {0}, warnings = {0};
    put_empty(&flags, experiment, comparison);
    put_outliers(&flags, comparison);
    put_poor_labelling(&flags, &experiment->runs.labelling);
    const size_t count = put_warnings(&warnings, experiment->settings->warnings, diag);
    pt_put_format(html,
                  "<div class=\"card half %s\" id=\"attention\"><h3>What needs attention</h3>\n",
                  flags.size || count ? "troubled" : "sound");
    if (flags.size)
        pt_put_format(html, "<ul>\n%s</ul>\n", pt_buf_string(&flags));
    else if (comparison->count >= PT_COMPARED_RUNS_MIN)
        pt_put(html, "<p>No run stands out from the others.</p>\n");
    else if (comparison->count)
        pt_put(html, "<p>There are too few runs to tell whether one stands out.</p>\n");
    if (count)
        pt_put_format(html, "<h4>%zu warning%s</h4><ul id=\"warnings\">\n%s</ul>\n",
                      PT_PLURAL(count), pt_buf_string(&warnings));
    else if (experiment->settings->warnings)
        pt_put(html, "<p>No step gave a warning.</p>\n");
    else
        pt_put(html, "<p class=\"note\">The warnings of the earlier steps were not given.</p>\n");
    pt_put(html, "</div>\n");
    html->failed |= flags.failed || warnings.failed;
    pt_buf_free(&flags);
    pt_buf_free(&warnings);
    return pt_ok(diag);
}
