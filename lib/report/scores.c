#include "report/scores.h"

#include "report/histogram.h"
#include "report/json.h"
#include "report/reservoir.h"

#include <math.h>

enum { SAMPLE_SIZE = 100000, DOTS_MAX = 1500 };

bool pt_score_sample_add(pt_score_sample *sample, const pt_scored_row *row, pt_diag *diag) {
    const size_t place = pt_reservoir_place(sample->seen++, SAMPLE_SIZE);
    if (place == SAMPLE_SIZE)
        return true;
    if (!PT_RESERVE(sample->rows, sample->capacity, place + 1, diag))
        return false;
    sample->rows[place] = *row;
    sample->count = PT_MIN(sample->seen, SAMPLE_SIZE);
    return true;
}

static void put_histograms(pt_buf *json, const pt_score_sample *sample, double *scores) {
    for (size_t i = 0; i < sample->count; i++)
        scores[i] = sample->rows[i].score;
    pt_shown_histogram targets = pt_histogram_over(scores, sample->count), decoys = targets;
    for (const pt_scored_row *row = sample->rows; row < sample->rows + sample->count; row++)
        pt_histogram_add(row->decoy ? &decoys : &targets, row->score,
                         (double)sample->seen / (double)sample->count);
    pt_json_number(json, "low", targets.low);
    pt_json_number(json, "high", targets.high);
    pt_json_numbers(json, "targets", targets.counts, PT_HISTOGRAM_BINS);
    pt_json_numbers(json, "decoys", decoys.counts, PT_HISTOGRAM_BINS);
}

/* The accepted score that is nearest to the rejected ones, whichever way the scores run. */
static double threshold_of(const pt_score_sample *sample) {
    double lowest = NAN, highest = NAN, sums[2] = {0}, counts[2] = {0};
    for (const pt_scored_row *row = sample->rows; row < sample->rows + sample->count; row++) {
        sums[row->accepted] += row->score;
        counts[row->accepted]++;
        if (row->accepted) {
            lowest = fmin(lowest, row->score);
            highest = fmax(highest, row->score);
        }
    }
    return sums[true] * counts[false] < sums[false] * counts[true] ? highest : lowest;
}

bool pt_put_score_data(pt_buf *html, const pt_score_sample *sample, pt_diag *diag) {
    double *scores = sample->count ? pt_alloc(sample->count, sizeof *scores, diag) : NULL;
    if (!scores)
        return pt_ok(diag);
    pt_json_begin(html, "scores");
    pt_json_count(html, "all", sample->seen);
    pt_json_count(html, "sampled", sample->count);
    put_histograms(html, sample, scores);
    pt_json_number(html, "threshold", threshold_of(sample));
    pt_json_open(html, "dots", '[');
    for (size_t i = 0, dots = PT_MIN(sample->count, DOTS_MAX); i < dots; i++) {
        const pt_scored_row *row = &sample->rows[i * sample->count / dots];
        const double dot[] = {row->score, row->pep, row->decoy ? NAN : row->q, row->pep_q};
        pt_json_numbers(html, NULL, dot, PT_COUNT(dot));
    }
    pt_json_close(html, ']');
    pt_json_end(html);
    free(scores);
    return true;
}
