#include "rescoring/rescored_table.h"

#include "base/number.h"
#include "base/sort.h"
#include "table/amend.h"

#include <math.h>

enum { SCORE_DECIMALS = 5 };

typedef struct {
    pt_buf values, rows;
} worker_text;

typedef struct {
    pt_rescored of;
    uint32_t *ranks; /* By line. */
    pt_amendment amendment;
    worker_text *texts;
    pt_output *output;
} writer;

/* Each spectrum's lines are first chained through `ranks`, in their order. */
static bool rank_rows(const writer *job, pt_diag *diag) {
    const pt_psm_index *index = job->of.index;
    uint32_t *first = pt_alloc(index->spectra, sizeof *first, diag);
    if (!first)
        return false;
    memset(first, 0xff, index->spectra * sizeof *first);
    for (uint32_t line = (uint32_t)index->lines; line-- > 0;)
        if (index->spectrum_of[line] != PT_NO_NAME) {
            job->ranks[line] = first[index->spectrum_of[line]];
            first[index->spectrum_of[line]] = line;
        }
    pt_keyed *order = NULL; /* Its second half is the sort's scratch space. */
    for (size_t spectrum = 0, capacity = 0; spectrum < index->spectra && pt_ok(diag); spectrum++) {
        size_t count = 0;
        for (uint32_t line = first[spectrum];
             line != UINT32_MAX && PT_RESERVE(order, capacity, 2 * count + 2, diag);
             line = job->ranks[line])
            order[count++] = (pt_keyed){~pt_sort_key(job->of.scores[line]), line};
        if (count > 1)
            pt_sort_with(order, order + count, count);
        for (size_t i = 0; i < count; i++)
            job->ranks[order[i].index] = (uint32_t)i + 1;
    }
    free(order);
    free(first);
    return pt_ok(diag);
}

/* With 15 digits. Most scores have few decimals, and are then written alike without printf. */
static void put_given_score(pt_buf *buf, double score) {
    enum { DECIMALS = 6, SCALE = 1000000 };
    if (fabs(score) >= 1e-4 && fabs(score) < SCALE && rint(score * SCALE) / SCALE == score)
        pt_put_rounded(buf, score, DECIMALS);
    else
        pt_put_format(buf, "%.15g", score);
}

static bool is_row(const void *context, size_t line) {
    return ((const writer *)context)->of.index->spectrum_of[line] != PT_NO_NAME;
}

static bool put_row(void *context, size_t worker, const pt_row *row, size_t line, pt_diag *diag) {
    const writer *job = context;
    pt_buf *values = &job->texts[worker].values;
    values->size = 0;
    for (int copy = 0; copy < 2; copy++) {
        if (job->of.learned)
            pt_put_rounded(values, job->of.scores[line], SCORE_DECIMALS);
        else
            put_given_score(values, job->of.scores[line]);
        pt_put_char(values, '\t');
    }
    pt_put_integer(values, job->ranks[line]);
    pt_amend_row(&job->amendment, row->line, pt_buf_str(values), &job->texts[worker].rows);
    return pt_buf_check(values, diag);
}

static bool write_block(void *context, size_t worker, pt_diag *diag) {
    const writer *job = context;
    return pt_output_block(job->output, &job->texts[worker].rows, diag);
}

bool pt_write_rescored(pt_rescored rescored, pt_passes *passes, pt_output *output, pt_diag *diag) {
    static const pt_pass WRITE = {is_row, put_row, write_block, .needs_no_fields = true};
    writer job = {rescored, pt_alloc(rescored.index->lines, sizeof *job.ranks, diag),
                  pt_amend_header(rescored.table, "rescore,score,rank", &output->buf),
                  pt_alloc(rescored.threads, sizeof *job.texts, diag), output};
    const bool ok = job.ranks && job.texts && rank_rows(&job, diag) &&
                    pt_passes_run(passes, &WRITE, &job, diag);
    for (size_t i = 0; job.texts && i < rescored.threads; i++) {
        pt_buf_free(&job.texts[i].values);
        pt_buf_free(&job.texts[i].rows);
    }
    free(job.texts);
    free(job.ranks);
    return ok;
}
