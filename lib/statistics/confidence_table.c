#include "statistics/confidence_table.h"

#include "base/ahead.h"
#include "table/amend.h"
#include "table/fields.h"

enum { PROBABILITY_DIGITS = 6, SCORE_DIGITS = 10 };

/* One thread puts the rows together, while another writes those before. */
enum { THREADS_MAX = 2, SLOTS_MAX = 2 * THREADS_MAX + 1, BLOCK_BYTES = 256 << 10 };

typedef struct {
    pt_buf rows;
    bool is_last;
} block;

typedef struct {
    const pt_confidence *confidence;
    pt_winners *winners;
    pt_further_columns further;
    pt_diag *diag;
    pt_amendment amendment;
    size_t next;
    pt_buf values;
    pt_row row;
    block blocks[SLOTS_MAX];
} writer;

static bool put_row(writer *job, size_t i, pt_buf *rows) {
    const pt_confidence *confidence = job->confidence;
    const pt_further_columns further = job->further;
    pt_buf *values = &job->values;
    values->size = 0;
    pt_put_significant(values, confidence->pep[i], PROBABILITY_DIGITS);
    pt_put_significant_field(values, confidence->q[i], PROBABILITY_DIGITS);
    pt_put_significant_field(values, confidence->pep_q[i], PROBABILITY_DIGITS);
    pt_put_significant_field(values, confidence->model_q[i], PROBABILITY_DIGITS);
    pt_put_count_field(values, confidence->accepted[i]);
    pt_str line;
    if (!pt_winners_line(job->winners, confidence->ranking.origin[i], &line, &job->row.place,
                         job->diag) ||
        (further.names && !(pt_row_split(&job->row, line, '\t', job->diag) &&
                            further.put(further.context, job->winners->table, &job->row,
                                        confidence->ranking.decoy[i], values, job->diag))))
        return false;
    pt_amend_row(&job->amendment, line, pt_buf_str(values), rows);
    return pt_buf_check(values, job->diag) && pt_buf_check(rows, job->diag);
}

static bool put_block(void *context, size_t slot) {
    writer *job = context;
    block *own = &job->blocks[slot];
    const size_t count = job->confidence->ranking.count;
    while (job->next < count && own->rows.size < BLOCK_BYTES && put_row(job, job->next, &own->rows))
        job->next++;
    own->is_last = job->next == count || !pt_ok(job->diag);
    return !own->is_last;
}

bool pt_confidence_write_rows(const pt_confidence *confidence, pt_winners *winners,
                              pt_further_columns further, size_t threads, pt_output *output,
                              pt_diag *diag) {
    writer job = {confidence, winners, further, diag, .row.names = winners->table->header.fields};
    pt_put_format(&job.values, "pep,q,pep_q,model_q,accepted,%s",
                  further.names ? further.names : "");
    job.amendment = pt_amend_header(winners->table, pt_buf_string(&job.values), &output->buf);
    pt_ahead *ahead =
        pt_ahead_start(PT_MIN(threads, THREADS_MAX), (pt_ahead_stages){put_block}, &job, diag);
    for (bool ended = !ahead; !ended;) {
        block *next = &job.blocks[pt_ahead_next(ahead)];
        ended = !pt_ok(diag) || !pt_output_block(output, &next->rows, diag) || next->is_last;
    }
    pt_ahead_stop(ahead);
    for (size_t slot = 0; slot < SLOTS_MAX; slot++)
        pt_buf_free(&job.blocks[slot].rows);
    pt_buf_free(&job.values);
    pt_row_free(&job.row);
    return pt_ok(diag);
}

bool pt_confidence_write_list(const pt_confidence *confidence, bool with_decoys, pt_output *output,
                              pt_diag *diag) {
    const pt_ranking *ranking = &confidence->ranking;
    pt_buf *buf = &output->buf;
    pt_put(buf, "Score\tPEP\tq-value\n");
    for (size_t i = 0; i < ranking->count; i++) {
        if (ranking->decoy[i] && !with_decoys)
            continue;
        pt_put_significant(buf, ranking->reversed ? -ranking->scores[i] : ranking->scores[i],
                           SCORE_DIGITS);
        pt_put_significant_field(buf, confidence->pep[i], PROBABILITY_DIGITS);
        pt_put_significant_field(buf, confidence->q[i], PROBABILITY_DIGITS);
        pt_put_char(buf, '\n');
        if (!pt_output_drain(output, diag))
            return false;
    }
    return true;
}
