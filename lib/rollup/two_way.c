#include "rollup/two_way.h"

#include <math.h>
#include <string.h>

enum { ROW_ARRAYS = 2, COLUMN_ARRAYS = 6 };

/* The solver stops when no level is pulled further than this, in log2. */
static const double SOLVED = 1e-5;

bool pt_two_way_start(pt_two_way *fit, pt_sparse table, pt_diag *diag) {
    const size_t columns = table.column_count, size = pt_sparse_size(&table);
    if (!PT_RESERVE(fit->weights, fit->cell_capacity, size + 1, diag) ||
        !PT_RESERVE(fit->offsets, fit->row_capacity, ROW_ARRAYS * table.row_count + 1, diag) ||
        !PT_RESERVE(fit->levels, fit->column_capacity, COLUMN_ARRAYS * columns + 1, diag))
        return false;
    fit->table = table;
    fit->row_sums = fit->offsets + table.row_count;
    fit->column_sums = fit->levels + columns;
    fit->residual = fit->column_sums + columns;
    fit->direction = fit->residual + columns;
    fit->product = fit->direction + columns;
    fit->moves = fit->product + columns;
    memset(fit->levels, 0, columns * sizeof *fit->levels);
    for (size_t i = 0; i < size; i++)
        fit->weights[i] = 1;
    return true;
}

/* Set the offsets that suit the levels, the sums of the weights, and the pull on each level. */
static void fit_offsets(const pt_two_way *fit) {
    const pt_sparse *table = &fit->table;
    memset(fit->column_sums, 0, table->column_count * sizeof *fit->column_sums);
    memset(fit->residual, 0, table->column_count * sizeof *fit->residual);
    for (size_t row = 0; row < table->row_count; row++) {
        const pt_cell *cells = table->cells + table->starts[row];
        const float *weights = pt_two_way_weight(fit, table->starts[row]);
        const size_t count = table->starts[row + 1] - table->starts[row];
        double sum = 0, total = 0;
        for (size_t i = 0; i < count; i++) {
            sum += weights[i] * (cells[i].value - fit->levels[cells[i].column]);
            total += weights[i];
        }
        const double offset = fit->offsets[row] = sum / total;
        fit->row_sums[row] = total;
        for (size_t i = 0; i < count; i++) {
            const size_t column = cells[i].column;
            fit->column_sums[column] += weights[i];
            fit->residual[column] += weights[i] * (cells[i].value - fit->levels[column] - offset);
        }
    }
}

/* The normal equations with the offsets eliminated, times the direction. Returns the curvature. */
static double multiply(const pt_two_way *fit) {
    const pt_sparse *table = &fit->table;
    for (size_t column = 0; column < table->column_count; column++)
        fit->product[column] = fit->column_sums[column] * fit->direction[column];
    for (size_t row = 0; row < table->row_count; row++) {
        const pt_cell *cells = table->cells + table->starts[row];
        const float *weights = pt_two_way_weight(fit, table->starts[row]);
        const size_t count = table->starts[row + 1] - table->starts[row];
        double mean = 0;
        for (size_t i = 0; i < count; i++)
            mean += weights[i] * fit->direction[cells[i].column];
        mean /= fit->row_sums[row];
        for (size_t i = 0; i < count; i++)
            fit->product[cells[i].column] -= weights[i] * mean;
    }
    double curvature = 0;
    for (size_t column = 0; column < table->column_count; column++)
        curvature += fit->direction[column] * fit->product[column];
    return curvature;
}

static double pull_on(const pt_two_way *fit, size_t column) {
    return fit->column_sums[column] > 0 ? fit->residual[column] / fit->column_sums[column] : 0;
}

/* Conjugate gradients, with the columns' weights as the preconditioner. They end within as many
 * steps as there are columns, but for rounding; most tables need a few. */
double pt_two_way_solve(const pt_two_way *fit) {
    const size_t columns = fit->table.column_count;
    double *moves = fit->moves, moved = 0, earlier = INFINITY;
    memset(moves, 0, columns * sizeof *moves);
    memset(fit->direction, 0, columns * sizeof *fit->direction);
    fit_offsets(fit);
    for (size_t step = 0; step < 2 * columns; step++) {
        double size = 0, strongest = 0;
        for (size_t column = 0; column < columns; column++) {
            const double pull = pull_on(fit, column);
            size += pull * fit->residual[column];
            strongest = PT_MAX(strongest, fabs(pull));
        }
        if (strongest < SOLVED)
            break;
        for (size_t column = 0; column < columns; column++)
            fit->direction[column] = pull_on(fit, column) + size / earlier * fit->direction[column];
        const double curvature = multiply(fit);
        if (curvature <= 0)
            break;
        for (size_t column = 0; column < columns; column++) {
            moves[column] += size / curvature * fit->direction[column];
            fit->residual[column] -= size / curvature * fit->product[column];
        }
        earlier = size;
    }
    for (size_t column = 0; column < columns; column++) {
        fit->levels[column] += moves[column];
        moved = PT_MAX(moved, fabs(moves[column]));
    }
    if (moved > 0)
        fit_offsets(fit);
    return moved;
}

void pt_two_way_free(pt_two_way *fit) {
    free(fit->weights);
    free(fit->offsets);
    free(fit->levels);
    *fit = (pt_two_way){0};
}
