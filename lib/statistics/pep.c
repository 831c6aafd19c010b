#include "statistics/pep.h"

#include "base/logistic.h"
#include "statistics/spline.h"

#include <float.h>

/* With fewer of either label, or fewer bins, a curve would be a guess. */
enum { LABEL_MIN = 10, BINS_MIN = 4 };

/* The deviance of smaller bins is too far from chi-squared to cross-validate. */
enum { BIN_SIZE_MIN = 10 };

/* Scores beyond this are taken as equal, so that their differences stay finite. */
static const double SCORE_MAX = 1e150;

/* How scores are spread over the real line before the fit. */
typedef struct {
    enum { AS_THEY_ARE, LOG, LOGIT } kind;
    double sign;      /* Undoes the ranking's negation. */
    double low, high; /* 0 and 1 have no logit: they move in to their neighbours. */
} transform;

static transform choose_transform(const pt_ranking *ranking) {
    transform chosen = {LOGIT, ranking->reversed ? -1 : 1, SCORE_MAX, 0};
    double below_one = 0;
    for (size_t i = 0; i < ranking->count; i++) {
        const double score = chosen.sign * ranking->scores[i];
        if (score < 0)
            return (transform){AS_THEY_ARE, chosen.sign, -SCORE_MAX, SCORE_MAX};
        chosen.kind = score > 1 ? LOG : chosen.kind;
        chosen.low = score > 0 ? PT_MIN(chosen.low, score) : chosen.low;
        below_one = score < 1 ? PT_MAX(below_one, score) : below_one;
    }
    chosen.low = fmax(chosen.low / 2, DBL_MIN);
    chosen.high = chosen.kind == LOG ? SCORE_MAX : fmin((1 + below_one) / 2, 1 - DBL_EPSILON);
    return chosen;
}

static double transformed(const transform *by, double ranked_score) {
    const double score = PT_CLAMP(by->sign * ranked_score, by->low, by->high);
    return by->sign * (by->kind == LOGIT ? pt_logit(score) : by->kind == LOG ? log(score) : score);
}

/* Bins of `size` scores, or more to keep ties together, in ascending order. Returns how many. */
static size_t fill_bins(const pt_ranking *ranking, const transform *by, size_t size, pt_bin *bins) {
    size_t count = 0;
    for (size_t end = ranking->count, start; end > 0; end = start) {
        start = end < size + size / 2 ? 0 : end - size;
        while (start > 0 && ranking->scores[start - 1] == ranking->scores[start])
            start--;
        const double x = transformed(by, ranking->scores[(start + end) / 2]);
        if (count == 0 || x > bins[count - 1].x)
            bins[count++] = (pt_bin){.x = x};
        bins[count - 1].size += (double)(end - start);
        for (size_t i = start; i < end; i++)
            bins[count - 1].decoys += ranking->decoy[i];
    }
    return count;
}

/* Why no curve can be fitted through these bins, or NULL. */
static const char *obstacle(const pt_bin *bins, size_t count) {
    if (count < BINS_MIN)
        return count == 1 ? "the scores are tied" : "too few scores differ";
    size_t first_target = 0, last_decoy = count - 1;
    while (bins[first_target].decoys == bins[first_target].size)
        first_target++;
    while (bins[last_decoy].decoys == 0)
        last_decoy--;
    return last_decoy <= first_target ? "targets and decoys are perfectly separated" : NULL;
}

/* Without this, the curve falls without bound beyond the best decoy. */
static void spread_unseen_decoys(pt_bin *bins, size_t count, double unseen) {
    size_t first = count - 1;
    double scores = bins[first].size;
    while (first > 0 && bins[first - 1].decoys == 0)
        scores += bins[--first].size;
    for (size_t b = first; b < count; b++)
        if (bins[b].decoys == 0)
            bins[b].decoys = unseen * bins[b].size / scores;
}

/* The least rate of errors that any run of the best targets can vouch for. */
static double least_pep(const pt_ranking *ranking, double weight, double unseen) {
    double least = 1, decoys = unseen, targets = 0;
    for (size_t at = 0; at < ranking->count;) {
        for (const size_t end = pt_ranking_block_end(ranking, at); at < end; at++)
            *(ranking->decoy[at] ? &decoys : &targets) += 1;
        least = targets > 0 ? fmin(least, weight * decoys / targets) : least;
    }
    return least;
}

static bool fit_curve(const pt_ranking *ranking, const transform *by, size_t bin_count,
                      double unseen, pt_spline *curve, const char **fallback, pt_diag *diag) {
    const size_t size = PT_MAX((ranking->count + bin_count - 1) / bin_count, BIN_SIZE_MIN);
    pt_bin *bins = pt_alloc(ranking->count / size + 2, sizeof *bins, diag);
    if (!bins)
        return false;
    const size_t count = fill_bins(ranking, by, size, bins);
    bool found = true;
    *fallback = obstacle(bins, count);
    if (!*fallback)
        spread_unseen_decoys(bins, count, unseen);
    const bool ok = *fallback || pt_spline_fit(bins, count, curve, &found, diag);
    if (!found)
        *fallback = "the spline does not converge";
    free(bins);
    return ok;
}

/* Isotonic regression by pooling adjacent violators. One decoy more stands at the top, as in the
 * q-values, so that no PEP is 0. */
static bool pep_in_steps(const pt_ranking *ranking, double weight, double *pep, pt_diag *diag) {
    struct {
        size_t end;
        double targets, decoys;
    } *steps = pt_alloc(ranking->count + 1, sizeof *steps, diag);
    if (!steps)
        return false;
    size_t count = 0;
    for (size_t at = 0; at < ranking->count; count++) {
        const size_t end = pt_ranking_block_end(ranking, at);
        double targets = 0, decoys = at == 0;
        for (; at < end; at++)
            *(ranking->decoy[at] ? &decoys : &targets) += 1;
        while (count && steps[count - 1].decoys * targets >= decoys * steps[count - 1].targets) {
            targets += steps[--count].targets;
            decoys += steps[count].decoys;
        }
        steps[count].end = end;
        steps[count].targets = targets;
        steps[count].decoys = decoys;
    }
    for (size_t s = 0, at = 0; s < count; s++)
        for (const double wrong = weight * steps[s].decoys; at < steps[s].end; at++)
            pep[at] = wrong < steps[s].targets ? wrong / steps[s].targets : 1;
    free(steps);
    return true;
}

bool pt_pep(const pt_ranking *ranking, double weight, double unseen, size_t bins, double *pep,
            const char **fallback, pt_diag *diag) {
    const transform by = choose_transform(ranking);
    pt_spline curve;
    *fallback = ranking->decoys < LABEL_MIN    ? "there are too few decoys"
                : ranking->targets < LABEL_MIN ? "there are too few targets"
                                               : NULL;
    if (!*fallback && !fit_curve(ranking, &by, bins, unseen, &curve, fallback, diag))
        return false;
    if (*fallback)
        return pep_in_steps(ranking, weight, pep, diag);
    double level = unseen > 0 ? least_pep(ranking, weight, unseen) : 0;
    for (size_t i = 0; i < ranking->count; i++) {
        if (level < 1 && (i == 0 || ranking->scores[i] != ranking->scores[i - 1])) {
            const double g = pt_spline_at(&curve, transformed(&by, ranking->scores[i]));
            level = fmin(fmax(weight * exp(g), level), 1);
        }
        pep[i] = level;
    }
    return true;
}

void pt_pep_q(const pt_ranking *ranking, const double *pep, double *q) {
    double sum = 0, targets = 0;
    for (size_t at = 0; at < ranking->count;) {
        const size_t end = pt_ranking_block_end(ranking, at);
        for (size_t i = at; i < end; i++) {
            sum += ranking->decoy[i] ? 0 : pep[i];
            targets += !ranking->decoy[i];
        }
        for (; at < end; at++)
            q[at] = targets > 0 ? sum / targets : pep[at];
    }
}
