#include "exchange/starting_score.h"

#include "base/number.h"
#include "formats/psm_features.h"

#include <float.h>
#include <math.h>

typedef enum { AS_IT_IS, NEGATED, MINUS_LOG10 } transform;

/* A later step's score comes before an engine's, and a calibrated score before a raw one. */
static const struct {
    const char *name;
    transform transform;
} KNOWN[] = {{"percolator_score"},
             {"percolator score"},
             {"mokapot_score"},
             {"interprophet_probability"},
             {"peptideprophet_probability"},
             {"fragpipe_probability"},
             {"sage_discriminant_score"},
             {"discriminant_score"},
             {"pin_score"},
             {"lnExpect", NEGATED},
             {"log10_evalue", NEGATED},
             {"lnSpecEValue"},
             {"SpecEValue", MINUS_LOG10},
             {"MS-GF:SpecEValue", MINUS_LOG10},
             {"lnEValue"},
             {"EValue", MINUS_LOG10},
             {"e-value", MINUS_LOG10},
             {"expect", MINUS_LOG10},
             {"expectscore", MINUS_LOG10},
             {"Expectation", MINUS_LOG10},
             {"NegLog10CombinePValue"},
             {"combined p-value", MINUS_LOG10},
             {"NegLog10PValue"},
             {"exact p-value", MINUS_LOG10},
             {"NegLog10ResEvPValue"},
             {"res-ev p-value", MINUS_LOG10},
             {"TailorScore"},
             {"tailor score"},
             {"hyperscore"},
             {"ln(hyperscore)"},
             {"xcorr"},
             {"xcorr score"},
             {"xcorr_score"},
             {"RefactoredXCorr"},
             {"refactored xcorr"},
             {"ionscore"},
             {"mvh"},
             {"RawScore"},
             {"pepxml_score"}};

static pt_str cell_of(const pt_pool_row *row, size_t column) {
    pt_str rest = row->line, cell = PT_STR("");
    for (size_t i = 0; i <= column; i++)
        if (!pt_str_split(&rest, '\t', &cell))
            return PT_STR("");
    return cell;
}

/* NaN stands for an empty cell. */
static bool read_column(const pt_psm_pool *pool, size_t column, double *values, pt_diag *diag) {
    for (size_t i = 0; i < pool->count; i++) {
        const pt_str cell = cell_of(&pool->rows[i], column);
        values[i] = NAN;
        if (cell.size && !pt_read_number(cell, pool->columns[column].name.data, pool->rows[i].place,
                                         &values[i], diag))
            return false;
    }
    return true;
}

/* Percolator's weights are meant for features of mean 0 and standard deviation 1. */
static void add_standardised(pt_psm_pool *pool, const double *values, double weight) {
    double mean = 0, variance = 0;
    for (size_t i = 0; i < pool->count; i++)
        mean += values[i] / (double)pool->count;
    for (size_t i = 0; i < pool->count; i++)
        variance += (values[i] - mean) * (values[i] - mean) / (double)pool->count;
    const bool varies = isfinite(variance) && variance > DBL_EPSILON * mean * mean;
    for (size_t i = 0; varies && i < pool->count; i++)
        pool->rows[i].score += weight * (values[i] - mean) / sqrt(variance);
}

static bool score_by_weights(pt_psm_pool *pool, double *values, pt_diag *diag) {
    bool weighted = false;
    for (size_t column = 0; column < pool->column_count; column++) {
        if (pool->columns[column].weight == 0 || !read_column(pool, column, values, diag))
            continue;
        add_standardised(pool, values, pool->columns[column].weight);
        weighted = true;
    }
    return weighted;
}

static transform transform_of(pt_str name) {
    for (size_t i = 0; i < PT_COUNT(KNOWN); i++)
        if (pt_str_is(name, KNOWN[i].name))
            return KNOWN[i].transform;
    return AS_IT_IS;
}

static size_t default_column(const pt_psm_pool *pool, pt_diag *diag) {
    for (size_t i = 0; i < PT_COUNT(KNOWN); i++) {
        const size_t column = pt_psm_pool_find(pool, pt_str_of(KNOWN[i].name));
        if (column != PT_NO_COLUMN && pool->columns[column].used)
            return column;
    }
    double value;
    for (size_t column = PT_POOL_OURS; column < pool->column_count; column++) {
        if (!pt_may_be_evidence(pool->columns[column].name) ||
            !pt_parse_number(cell_of(&pool->rows[0], column), &value))
            continue;
        pt_warn(diag, "no column is a known score, so the first, '%s', is taken; see --score",
                pool->columns[column].name.data);
        return column;
    }
    pt_fail_at(diag, pool->rows[0].place, "the PSMs have no score");
    return PT_NO_COLUMN;
}

static size_t chosen_column(const pt_psm_pool *pool, const char *name, pt_diag *diag) {
    const size_t column = pt_psm_pool_find(pool, pt_str_of(name));
    if (column >= PT_POOL_OURS && column != PT_NO_COLUMN)
        return column;
    pt_fail(diag, "--score: the other tool's columns include no '%s'", name);
    return PT_NO_COLUMN;
}

/* PeptideProphet, for one, scores only the best hit of a spectrum. */
static void put_unscored_last(pt_psm_pool *pool, const char *name, pt_diag *diag) {
    double lowest = 0;
    for (size_t i = 0; i < pool->count; i++)
        lowest = fmin(lowest, pool->rows[i].score);
    for (size_t i = 0; i < pool->count; i++) {
        if (!isnan(pool->rows[i].score))
            continue;
        pool->rows[i].score = lowest - 1;
        pt_warn_at(diag, pool->rows[i].place, "a PSM without %s is ranked last", name);
    }
}

static void score_by_column(pt_psm_pool *pool, const char *choice, bool reverse, double *values,
                            pt_buf *source, pt_diag *diag) {
    static const char *const SIGNS[] = {"", "-", "-log10 "};

    const size_t column = choice ? chosen_column(pool, choice, diag) : default_column(pool, diag);
    if (column == PT_NO_COLUMN || !read_column(pool, column, values, diag))
        return;
    const pt_str name = pool->columns[column].name;
    const transform known = transform_of(name),
                    how = reverse && known == AS_IT_IS ? NEGATED : known;
    for (size_t i = 0; i < pool->count; i++)
        pool->rows[i].score = how == MINUS_LOG10 ? -log10(values[i] < DBL_MIN ? DBL_MIN : values[i])
                              : how == NEGATED   ? -values[i]
                                                 : values[i];
    put_unscored_last(pool, name.data, diag);
    pt_put_format(source, "%s%s", SIGNS[how], name.data);
}

bool pt_psm_pool_score(pt_psm_pool *pool, const char *choice, bool reverse, pt_buf *source,
                       pt_diag *diag) {
    if (pool->count == 0)
        return true;
    double *values = pt_alloc(pool->count, sizeof *values, diag);
    if (!values)
        return false;
    if (!choice && score_by_weights(pool, values, diag))
        pt_put(source, "DefaultDirection");
    else
        score_by_column(pool, choice, reverse, values, source, diag);
    free(values);
    return pt_ok(diag);
}
