#include "report/run_table.h"

#include "report/json.h"
#include "table/fields.h"
#include "table/text.h"

#include <math.h>

/* More lines over time than these could not be told apart. */
enum { DIGITS = 4, PROFILES_MAX = 250 };

static void put_row(pt_buf *table, const pt_run_comparison *comparison, const pt_run_quality *run) {
    pt_buf name = {0};
    pt_put_text(table, pt_decoded(run->name, &name));
    table->failed |= name.failed;
    pt_buf_free(&name);
    for (pt_run_figure figure = 0; figure < PT_RUN_FIGURES; figure++) {
        const double value = run->figures[figure];
        const bool is_zero = !run->counts->psms && !isnan(comparison->medians[figure]);
        if (isnan(value))
            pt_put(table, is_zero ? "\t0" : "\t");
        else
            pt_put_significant_field(table, value, DIGITS);
    }
    const char *separator = "";
    pt_put_char(table, '\t');
    for (pt_run_figure figure = 0; figure < PT_RUN_FIGURES; figure++)
        if (run->outlying >> figure & 1) {
            pt_put_format(table, "%s%s", separator, PT_RUN_FIGURE_KINDS[figure].column);
            separator = ";";
        }
    pt_put_char(table, '\n');
}

void pt_put_runs_table(pt_buf *table, const pt_run_comparison *comparison) {
    pt_put(table, "run");
    for (pt_run_figure figure = 0; figure < PT_RUN_FIGURES; figure++)
        pt_put_field(table, pt_str_of(PT_RUN_FIGURE_KINDS[figure].column));
    pt_put(table, "\toutliers\n");
    for (size_t i = 0; i < comparison->count; i++)
        put_row(table, comparison, &comparison->runs[i]);
}

static void put_kinds(pt_buf *json, const pt_run_comparison *comparison) {
    static const char *const FORMATS[] = {"count", "share", "number"};
    pt_json_open(json, "figures", '[');
    for (pt_run_figure figure = 0; figure < PT_RUN_FIGURES; figure++) {
        const pt_run_figure_kind *kind = &PT_RUN_FIGURE_KINDS[figure];
        pt_json_open(json, NULL, '{');
        pt_json_text(json, "column", pt_str_of(kind->column));
        pt_json_text(json, "heading", pt_str_of(kind->heading));
        pt_json_text(json, "format", pt_str_of(FORMATS[kind->shown_as]));
        pt_json_number(json, "median", comparison->medians[figure]);
        pt_json_close(json, '}');
    }
    pt_json_close(json, ']');
}

static void put_run(pt_buf *json, const pt_run_quality *run, bool with_profile) {
    static const char *const BOXES[PT_RUN_SAMPLES] = {"precursor", "fragment", "width"};
    pt_json_open(json, NULL, '{');
    pt_json_text(json, "name", run->name);
    pt_json_numbers(json, "figures", run->figures, PT_RUN_FIGURES);
    pt_json_count(json, "outlying", run->outlying);
    pt_json_counts(json, "missed", run->counts->by_missed_cleavages, PT_MISSED_CLASSES);
    for (pt_run_sample sample = 0; sample < PT_RUN_SAMPLES; sample++)
        pt_json_numbers(json, BOXES[sample], run->boxes[sample].values, PT_BOX_VALUES);
    if (with_profile)
        pt_json_time_profile(json, "profile", &run->counts->profile);
    pt_json_close(json, '}');
}

/* Of too many profiles, half the room goes to the first outliers and half to even steps. */
void pt_put_run_data(pt_buf *html, const pt_run_comparison *comparison, const pt_runs *runs,
                     pt_diag *diag) {
    if (comparison->count == 0)
        return;
    const size_t step =
        comparison->count <= PROFILES_MAX ? 1 : 2 * comparison->count / PROFILES_MAX + 1;
    pt_json_begin(html, "runs");
    pt_json_count(html, "roughCurrent", runs->current_is_rough);
    pt_json_reservoir(html, "precursor", &runs->precursor_ppm, diag);
    pt_json_reservoir(html, "fragment", &runs->fragment_ppm, diag);
    put_kinds(html, comparison);
    pt_json_open(html, "runs", '[');
    for (size_t i = 0, outliers = 0; i < comparison->count; i++) {
        const pt_run_quality *run = &comparison->runs[i];
        put_run(html, run, i % step == 0 || (run->outlying && outliers++ < PROFILES_MAX / 2));
    }
    pt_json_close(html, ']');
    pt_json_end(html);
}
