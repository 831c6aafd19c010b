#include "rollup/noise.h"

#include "base/sort.h"
#include "rollup/two_way.h"

#include <math.h>

enum {
    CELLS_WANTED = 500000, /* Of a larger table, only some groups are looked at. */
    BANDS_MAX = 10,        /* Of intensity, with equally many residuals in each. */
    BAND_SIZE_MIN = 200,   /* Enough for a median to within a tenth. */
    ROUNDS = 2,            /* The second fits with the weights that the first found. */
};

/* Standard deviations in log2: for a table too small to say, and the least that is believed. */
static const double USUAL_SCATTER = 0.2, SCATTER_MIN = 0.03;

/* The median absolute value of a standard normal variable. */
static const double MEDIAN_SIZE = 0.6745;

/* A value that all but decides its own fit says little about the noise. */
static const double FREEDOM_MIN = 0.2;

typedef struct {
    float log2, size;
    bool transferred;
} residual;

typedef struct {
    residual *items;
    size_t count, capacity;
} residual_list;

static void set_scatter(pt_noise *noise, size_t step, double scatter) {
    noise->precisions[0][step] = noise->precisions[1][step] = (float)(1 / (scatter * scatter));
}

/* Each residual is enlarged by the share of it that the fit has absorbed. */
static bool add_residuals(pt_two_way *fit, const pt_noise *noise, residual_list *list,
                          pt_diag *diag) {
    const pt_sparse *table = &fit->table;
    if (!PT_RESERVE(list->items, list->capacity, list->count + pt_sparse_size(table), diag))
        return false;
    pt_two_way_solve(fit);
    for (size_t row = 0; row < table->row_count; row++)
        for (size_t at = table->starts[row]; at < table->starts[row + 1]; at++)
            *pt_two_way_weight(fit, at) = pt_noise_precision(noise, pt_two_way_fitted(fit, row, at),
                                                             table->cells[at].transferred);
    pt_two_way_solve(fit);
    for (size_t row = 0; row < table->row_count; row++)
        for (size_t at = table->starts[row]; at < table->starts[row + 1]; at++) {
            const pt_cell cell = table->cells[at];
            const double weight = *pt_two_way_weight(fit, at);
            const double fitted = pt_two_way_fitted(fit, row, at);
            const double freedom =
                (1 - weight / fit->row_sums[row]) * (1 - weight / fit->column_sums[cell.column]);
            if (freedom >= FREEDOM_MIN)
                list->items[list->count++] =
                    (residual){(float)fitted, (float)(fabs(cell.value - fitted) / sqrt(freedom)),
                               cell.transferred};
        }
    return true;
}

/* The scatter runs straight from the middle of one band to that of the next. */
static void fit_intensity(const residual_list *list, const pt_keyed *order, double *sizes,
                          pt_noise *noise) {
    const size_t bands = PT_CLAMP(list->count / BAND_SIZE_MIN, 1, BANDS_MAX),
                 size = list->count / bands;
    double middles[BANDS_MAX] = {0}, scatters[BANDS_MAX] = {0};
    for (size_t band = 0; band < bands; band++) {
        for (size_t i = 0; i < size; i++)
            sizes[i] = list->items[order[band * size + i].index].size;
        middles[band] = list->items[order[band * size + size / 2].index].log2;
        scatters[band] = fmax(pt_median(sizes, size) / MEDIAN_SIZE, SCATTER_MIN);
    }
    noise->first_log2 = middles[0];
    noise->steps_per_log2 = (PT_NOISE_STEPS - 1) / fmax(middles[bands - 1] - middles[0], 1);
    for (size_t step = 0, band = 0; step < PT_NOISE_STEPS; step++) {
        const double log2 = middles[0] + (double)step / noise->steps_per_log2;
        while (band + 1 < bands && middles[band + 1] <= log2)
            band++;
        const size_t next = PT_MIN(band + 1, bands - 1);
        const double share =
            next > band ? (log2 - middles[band]) / (middles[next] - middles[band]) : 0;
        set_scatter(noise, step, scatters[band] + share * (scatters[next] - scatters[band]));
    }
}

static void fit_transfers(const residual_list *list, double *sizes, pt_noise *noise) {
    double medians[2];
    for (int transferred = 0; transferred < 2; transferred++) {
        size_t count = 0;
        for (const residual *item = list->items; item < list->items + list->count; item++)
            if (item->transferred == transferred)
                sizes[count++] = item->size * sqrtf(pt_noise_precision(noise, item->log2, false));
        medians[transferred] = count >= BAND_SIZE_MIN ? pt_median(sizes, count) : 0;
    }
    if (medians[0] > 0 && medians[1] > medians[0])
        for (size_t step = 0; step < PT_NOISE_STEPS; step++)
            noise->precisions[1][step] *= (float)pow(medians[0] / medians[1], 2);
}

static bool fit_noise(const residual_list *list, pt_noise *noise, pt_diag *diag) {
    pt_keyed *order = pt_alloc(list->count, sizeof *order, diag);
    double *sizes = pt_alloc(list->count, sizeof *sizes, diag);
    for (size_t i = 0; order && i < list->count; i++)
        order[i] = (pt_keyed){pt_sort_key(list->items[i].log2), i};
    if (order && sizes && pt_sort(order, list->count, diag)) {
        fit_intensity(list, order, sizes, noise);
        fit_transfers(list, sizes, noise);
    }
    free(order);
    free(sizes);
    return pt_ok(diag);
}

bool pt_noise_learn(const pt_sparse *table, const size_t *group_starts, size_t group_count,
                    pt_noise *noise, pt_diag *diag) {
    const size_t stride = 1 + pt_sparse_size(table) / CELLS_WANTED;
    pt_two_way fit = {0};
    residual_list list = {0};
    *noise = (pt_noise){0};
    for (size_t step = 0; step < PT_NOISE_STEPS; step++)
        set_scatter(noise, step, USUAL_SCATTER);
    for (int round = 0; round < ROUNDS && pt_ok(diag); round++) {
        list.count = 0;
        for (size_t group = 0; group < group_count && pt_ok(diag); group += stride)
            if (pt_two_way_start(
                    &fit, pt_sparse_rows(table, group_starts[group], group_starts[group + 1]),
                    diag))
                add_residuals(&fit, noise, &list, diag);
        if (list.count >= BAND_SIZE_MIN && pt_ok(diag))
            fit_noise(&list, noise, diag);
    }
    pt_two_way_free(&fit);
    free(list.items);
    return pt_ok(diag);
}
