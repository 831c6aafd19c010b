/* A conditional logit, by Newton's method. */
#include "scoring/weights_fit.h"

#include "base/linear.h"
#include "base/names.h"
#include "formats/psm_shift.h"
#include "scoring/likelihood.h"
#include "table/table.h"
#include "table/text.h"

#include <math.h>

enum { STEPS_MAX = 100 };

/* The prior's precision on each weight, per standard deviation of its term. */
static const double PRIOR_PRECISION = 1;
static const double CONVERGED_GAIN = 1e-3;

typedef struct {
    float terms[PT_TERMS];
    float offset; /* Its log prior, less the score of "none of these". */
    bool right, starts_spectrum;
    size_t fold; /* Of the spectrum's first candidate. */
} rival;

typedef struct {
    const pt_labelled_set *truth;
    pt_names truth_ids;
    size_t columns[PT_TERMS], folds;
    pt_buf id, last_id;
    rival *items;
    size_t count, capacity;
    pt_equations equations;
    pt_arena arena;
} rival_table;

static bool add_rival(rival_table *all, const pt_table *table, pt_diag *diag) {
    const pt_row *row = &table->row;
    pt_peptide peptide;
    double prior, null, value = 1;
    if (!PT_RESERVE(all->items, all->capacity, all->count + 1, diag) ||
        !pt_peptide_read(row->fields[pt_table_column(table, "peptide")], row->place, &peptide,
                         diag) ||
        !pt_row_number(row, pt_table_column(table, "log_prior"), &prior, diag) ||
        !pt_row_number(row, pt_table_column(table, "null_score"), &null, diag))
        return false;
    const pt_str id = pt_decoded(row->fields[pt_table_column(table, "spectrum")], &all->id);
    const uint32_t known = pt_names_find(&all->truth_ids, id);
    rival *next = &all->items[all->count++];
    *next =
        (rival){.offset = (float)PT_CLAMP(prior - null, -100, 100),
                .right = known != PT_NO_NAME &&
                         pt_same_sequence(&peptide, &all->truth->items[known].peptide),
                .starts_spectrum = all->count == 1 || !pt_str_equal(id, pt_buf_str(&all->last_id)),
                .fold = pt_peptide_fold(&peptide, all->folds)};
    pt_buf_set(&all->last_id, id);
    for (size_t term = 0; term < PT_TERMS; term++) {
        if (term != PT_TERM_CONSTANT && !pt_row_number(row, all->columns[term], &value, diag))
            return false;
        next->terms[term] = term == PT_TERM_CONSTANT ? 1 : (float)PT_CLAMP(value, -1e4, 1e4);
    }
    return pt_buf_check(&all->id, diag) && pt_buf_check(&all->last_id, diag);
}

static bool read_rivals(rival_table *all, const char *path, pt_diag *diag) {
    pt_table *table =
        pt_table_open((pt_paths){&path, 1},
                      (pt_table_kind){"PSM", "spectrum,peptide,log_prior,null_score"}, diag);
    for (size_t i = 0; pt_ok(diag) && i < all->truth->count; i++)
        if (pt_names_add(&all->truth_ids, pt_buf_str(&all->truth->items[i].spectrum.id), diag) != i)
            pt_fail_at(diag, all->truth->items[i].spectrum.place, "this spectrum's id comes twice");
    for (size_t term = 0; table && term < PT_TERMS; term++) {
        all->columns[term] = pt_table_column(table, pt_term_name(term));
        if (term != PT_TERM_CONSTANT && all->columns[term] == PT_NO_COLUMN)
            pt_fail_at(diag, table->header.place,
                       "no column '%s': not a table of the default scorer", pt_term_name(term));
    }
    for (bool is_plain; table && pt_ok(diag) && pt_table_next(table, diag) == PT_RECORD;)
        if (pt_is_plain_match(table, &is_plain, diag) && is_plain)
            add_rival(all, table, diag);
    pt_table_close(table);
    return pt_ok(diag);
}

/* Add one spectrum's slope and curvature, and return the log of the chance of its right answer. */
static double add_spectrum(const rival_table *all, const rival *first, const rival *end,
                           const double *weights) {
    double best = 0, total, right = 0;
    float mean[PT_TERMS] = {0};
    for (const rival *r = first; r != end; r++)
        best = fmax(best, pt_dot(weights, r->terms, PT_TERMS) + r->offset);
    total = exp(-best);
    for (const rival *r = first; r != end; r++)
        total += exp(pt_dot(weights, r->terms, PT_TERMS) + r->offset - best);
    bool answered = false;
    for (const rival *r = first; r != end; r++) {
        const double score = pt_dot(weights, r->terms, PT_TERMS) + r->offset,
                     chance = exp(score - best) / total;
        if (r->right && answered)
            continue;
        answered |= r->right;
        right += r->right ? score : 0;
        pt_equations_add_vector(&all->equations, r->terms, r->right - chance);
        pt_equations_add_square(&all->equations, r->terms, chance);
        for (size_t term = 0; term < PT_TERMS; term++)
            mean[term] += (float)chance * r->terms[term];
    }
    pt_equations_add_square(&all->equations, mean, -1);
    return right - best - log(total);
}

static double add_all(const rival_table *all, size_t fold, const double *weights,
                      const float *start, const double *precisions) {
    double objective = 0;
    pt_equations_clear(&all->equations);
    for (const rival *first = all->items, *end; first != all->items + all->count; first = end) {
        for (end = first + 1; end != all->items + all->count && !end->starts_spectrum;)
            end++;
        if (all->folds == 1 || first->fold != fold)
            objective += add_spectrum(all, first, end, weights);
    }
    for (size_t term = 0; term < PT_TERMS; term++) {
        const double offset = start[term] - weights[term];
        pt_equations_add_prior(&all->equations, term, precisions[term], offset);
        objective -= precisions[term] * offset * offset / 2;
    }
    return objective;
}

static void find_precisions(const rival_table *all, double *precisions) {
    for (size_t term = 0; term < PT_TERMS; term++) {
        double sum = 0, squares = 0;
        for (size_t i = 0; i < all->count; i++) {
            sum += all->items[i].terms[term];
            squares += (double)all->items[i].terms[term] * all->items[i].terms[term];
        }
        const double count = (double)all->count + 1;
        precisions[term] = PRIOR_PRECISION * PT_MAX((squares - sum * sum / count) / count, 1e-2);
    }
}

/* A step that loses is halved. */
static void fit_fold(const rival_table *all, size_t fold, float *fitted) {
    double precisions[PT_TERMS], weights[PT_TERMS], step[PT_TERMS] = {0}, best = -INFINITY;
    find_precisions(all, precisions);
    for (size_t term = 0; term < PT_TERMS; term++)
        weights[term] = fitted[term];
    for (int count = 0; count < STEPS_MAX; count++) {
        const double objective = add_all(all, fold, weights, fitted, precisions);
        const bool gained = objective >= best;
        if (fabs(objective - best) < CONVERGED_GAIN)
            break;
        if (gained) {
            best = objective;
            pt_equations_solve(&all->equations);
        }
        for (size_t term = 0; term < PT_TERMS; term++) {
            step[term] = gained ? all->equations.vector[term] : step[term] / 2;
            weights[term] += gained ? step[term] : -step[term];
        }
    }
    for (size_t term = 0; term < PT_TERMS; term++)
        fitted[term] = (float)weights[term];
}

bool pt_weights_fit(const pt_parameters *likelihood, const char *rivals,
                    const pt_labelled_set *truth, pt_diag *diag) {
    rival_table all = {truth, .folds = likelihood->folds};
    if (read_rivals(&all, rivals, diag) && all.count &&
        pt_equations_create(&all.equations, PT_TERMS, &all.arena, diag))
        for (size_t fold = 0; fold < all.folds; fold++)
            fit_fold(&all, fold, ((pt_likelihood *)likelihood->by_fold[fold])->weights);
    pt_names_free(&all.truth_ids);
    pt_buf_free(&all.id);
    pt_buf_free(&all.last_id);
    pt_arena_free(&all.arena);
    free(all.items);
    return pt_ok(diag);
}
