#include "statistics/posterior_table.h"

#include "base/number.h"
#include "statistics/posterior.h"
#include "table/amend.h"
#include "table/fields.h"

#include <math.h>

enum { CANDIDATES_MAX = 2000, REMEMBERED = 1 << 16, ODDS_DECIMALS = 4, POSTERIOR_DIGITS = 6 };

/* Sums of such numbers stay finite. */
static const double EVIDENCE_MAX = 1e100;

typedef struct {
    pt_table *table;
    size_t spectrum, component, evidence, prior, null, peptide, label; /* Columns. */
    bool keeps_score; /* The evidence is `score`, which is written over, and so becomes `loglik`. */
    pt_amendment amendment;

    pt_buf id, component_name, lines, scores, peptides, values; /* Of the spectrum in hand. */
    pt_weighed *candidates;
    size_t count, capacity;
    double null_evidence;

    uint64_t *seen; /* Hashes of many earlier ids, to notice a table that is out of order. */
} weigher;

static void put_rival(weigher *w, size_t at) {
    const size_t rival = pt_close_rival(w->candidates, w->count, at);
    pt_str peptides = pt_buf_str(&w->peptides), peptide = PT_STR("");
    for (size_t i = 0; rival < w->count && i <= rival; i++)
        pt_str_split(&peptides, '\n', &peptide);
    pt_put_field(&w->values, peptide);
}

static bool write_spectrum(weigher *w, pt_output *output, pt_diag *diag) {
    pt_str lines = pt_buf_str(&w->lines), line, scores = pt_buf_str(&w->scores), score;
    if (w->count)
        pt_weigh(w->candidates, w->count, w->null_evidence);
    for (size_t i = 0; i < w->count && pt_str_split(&lines, '\n', &line); i++) {
        const pt_weighed *candidate = &w->candidates[i];
        pt_buf *values = &w->values;
        values->size = 0;
        pt_put_significant(values, candidate->posterior < 1e-300 ? 0 : candidate->posterior,
                           POSTERIOR_DIGITS);
        pt_put_rounded_field(values, candidate->log_odds, ODDS_DECIMALS);
        pt_put_rounded_field(values,
                             candidate->log_odds + candidate->evidence -
                                 w->candidates[candidate->best_form].evidence,
                             ODDS_DECIMALS);
        pt_put_char(values, '\t');
        pt_put_sites(values, w->candidates, w->count, i, w->null != PT_NO_COLUMN);
        if (w->keeps_score && pt_str_split(&scores, '\n', &score))
            pt_put_field(values, score);
        put_rival(w, i);
        pt_amend_row(&w->amendment, line, pt_buf_str(values), &output->buf);
    }
    w->count = w->lines.size = w->scores.size = w->peptides.size = 0;
    return pt_buf_check(&w->id, diag) && pt_buf_check(&w->component_name, diag) &&
           pt_buf_check(&w->lines, diag) && pt_buf_check(&w->scores, diag) &&
           pt_buf_check(&w->peptides, diag) && pt_buf_check(&w->values, diag) &&
           pt_output_drain(output, diag);
}

static bool start_spectrum(weigher *w, const pt_row *row, pt_diag *diag) {
    const pt_str id = row->fields[w->spectrum];
    const uint64_t hash = pt_str_hash(id) | UINT64_C(1) << 63;
    if (w->seen[hash % REMEMBERED] == hash)
        return pt_fail_at(
            diag, row->place,
            "the rows of spectrum '%.*s' are not together; sort the table by spectrum",
            PT_QUOTE(id));
    w->seen[hash % REMEMBERED] = hash;
    pt_buf_set(&w->id, id);
    return true;
}

static bool start_component(weigher *w, const pt_row *row, pt_diag *diag) {
    pt_buf_set(&w->component_name, pt_row_field(row, w->component));
    w->null_evidence = -INFINITY;
    return pt_row_optional_number(row, w->null, &w->null_evidence, diag);
}

static bool add_candidate(weigher *w, const pt_row *row, pt_diag *diag) {
    if (w->count == CANDIDATES_MAX)
        return pt_fail_at(diag, row->place, "more rows for one spectrum than the limit of %d",
                          CANDIDATES_MAX);
    if (!PT_RESERVE(w->candidates, w->capacity, w->count + 1, diag))
        return false;
    pt_weighed *candidate = &w->candidates[w->count++];
    double prior = 0;
    candidate->peptide.length = 0;
    candidate->decoy = false;
    if (!pt_row_number(row, w->evidence, &candidate->evidence, diag) ||
        !pt_row_optional_number(row, w->prior, &prior, diag) ||
        (!pt_row_lacks(row, w->label) && !pt_row_label(row, w->label, &candidate->decoy, diag)))
        return false;
    if (!pt_row_lacks(row, w->peptide))
        pt_peptide_read_or_warn(row->fields[w->peptide], row->place, &candidate->peptide, diag);
    candidate->evidence += prior;
    pt_put_str(&w->lines, row->line);
    pt_put_char(&w->lines, '\n');
    pt_put_str(&w->scores, row->fields[w->evidence]);
    pt_put_char(&w->scores, '\n');
    pt_put_str(&w->peptides, pt_row_field(row, w->peptide));
    pt_put_char(&w->peptides, '\n');
    return fabs(candidate->evidence) < EVIDENCE_MAX ||
           pt_fail_at(diag, row->place, "%g is no log-likelihood", candidate->evidence);
}

static bool find_columns(weigher *w, const pt_posterior_settings *settings, pt_diag *diag) {
    const pt_table *table = w->table;
    const char *name = settings->column ? settings->column : "loglik";
    const bool whole_model = !settings->plain && pt_str_is(pt_str_of(name), "loglik");
    w->spectrum = pt_table_column(table, "spectrum");
    w->component = pt_table_column(table, "component");
    w->evidence = pt_table_column(table, name);
    if (w->evidence == PT_NO_COLUMN && !settings->column)
        w->evidence = pt_table_column(table, "score");
    w->keeps_score = pt_table_column(table, "loglik") == PT_NO_COLUMN &&
                     w->evidence == pt_table_column(table, "score");
    w->prior = whole_model ? pt_table_column(table, "log_prior") : PT_NO_COLUMN;
    w->null = whole_model ? pt_table_column(table, "null_score") : PT_NO_COLUMN;
    w->peptide = pt_table_column(table, "peptide");
    w->label = pt_table_column(table, "label");
    return w->evidence != PT_NO_COLUMN ||
           pt_fail_at(diag, table->header.place, "not a table of scored PSMs: no column '%s'",
                      name);
}

static bool weigh_table(weigher *w, pt_output *output, size_t *spectra, pt_diag *diag) {
    const pt_row *row = &w->table->row;
    w->amendment = pt_amend_header(w->table,
                                   w->keeps_score ? "posterior,log_odds,score,sites,loglik,rival"
                                                  : "posterior,log_odds,score,sites,rival",
                                   &output->buf);
    while (pt_table_next(w->table, diag) == PT_RECORD) {
        const bool next_spectrum =
            w->count == 0 || !pt_str_equal(row->fields[w->spectrum], pt_buf_str(&w->id));
        if ((next_spectrum ||
             !pt_str_equal(pt_row_field(row, w->component), pt_buf_str(&w->component_name))) &&
            (!write_spectrum(w, output, diag) || (next_spectrum && !start_spectrum(w, row, diag)) ||
             !start_component(w, row, diag)))
            return false;
        *spectra += next_spectrum;
        if (!add_candidate(w, row, diag))
            return false;
    }
    return pt_ok(diag) && write_spectrum(w, output, diag);
}

bool pt_scores_are_log_odds(const pt_table *table) {
    return pt_table_column(table, "null_score") != PT_NO_COLUMN &&
           pt_table_column(table, "log_odds") != PT_NO_COLUMN;
}

bool pt_column_is_log_odds(const pt_table *table, const char *name) {
    return pt_scores_are_log_odds(table) && pt_str_among(pt_str_of(name), "score,rescore,log_odds");
}

bool pt_add_posteriors(pt_paths files, const pt_posterior_settings *settings, pt_output *output,
                       size_t *spectra, pt_diag *diag) {
    weigher w = {pt_table_open(files, (pt_table_kind){"PSM", "spectrum"}, diag),
                 .seen = pt_alloc(REMEMBERED, sizeof(uint64_t), diag)};
    if (w.table && w.seen && find_columns(&w, settings, diag) &&
        weigh_table(&w, output, spectra, diag) && *spectra == 0)
        pt_warn(diag, "there are no PSMs");
    pt_table_close(w.table);
    pt_buf_free(&w.id);
    pt_buf_free(&w.component_name);
    pt_buf_free(&w.lines);
    pt_buf_free(&w.scores);
    pt_buf_free(&w.peptides);
    pt_buf_free(&w.values);
    free(w.candidates);
    free(w.seen);
    return pt_ok(diag);
}
