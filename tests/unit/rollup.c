/* The parts of the roll-up, against plain methods and against what was put in. */
#include "base/linear.h"
#include "base/random.h"
#include "rollup/loadings.h"
#include "rollup/matrix.h"
#include "rollup/noise.h"
#include "rollup/two_way.h"
#include "support/check.h"

static void add_cell(pt_sparse *table, size_t column, bool transferred, double value) {
    table->cells[table->starts[table->row_count]++] =
        (pt_cell){column & INT32_MAX, transferred, (float)value};
}

static void begin_row(pt_sparse *table) {
    table->row_count++;
    table->starts[table->row_count] = table->starts[table->row_count - 1];
}

enum { SIDE_MAX = 12 };

/* The unknowns are the levels and then the offsets. A faint prior picks one of the solutions. */
static void check_against_dense(const pt_two_way *fit, pt_diag *diag) {
    const pt_sparse *table = &fit->table;
    pt_arena arena = {0};
    pt_equations dense;
    CHECK_OK(pt_equations_create(&dense, table->column_count + table->row_count, &arena, diag),
             diag);
    for (size_t i = 0; i < dense.size; i++)
        pt_equations_add_prior(&dense, i, 1e-8, 0);
    for (size_t row = 0; row < table->row_count; row++)
        for (size_t at = table->starts[row]; at < table->starts[row + 1]; at++) {
            float x[2 * SIDE_MAX] = {0};
            x[table->cells[at].column] = x[table->column_count + row] = 1;
            pt_equations_add_square(&dense, x, fit->weights[at]);
            pt_equations_add_vector(&dense, x, (double)fit->weights[at] * table->cells[at].value);
        }
    pt_equations_solve(&dense);
    for (size_t row = 0; row < table->row_count; row++)
        for (size_t at = table->starts[row]; at < table->starts[row + 1]; at++)
            CHECK_NEAR(pt_two_way_fitted(fit, row, at),
                       dense.vector[table->cells[at].column] +
                           dense.vector[table->column_count + row],
                       1e-3);
    pt_arena_free(&arena);
}

static void the_two_way_fit_equals_dense_least_squares(void) {
    pt_diag diag = PT_DIAG_INIT;
    pt_random random = {1};
    pt_two_way fit = {0};
    for (int trial = 0; trial < 500; trial++) {
        const size_t rows = 1 + pt_random_below(&random, SIDE_MAX);
        const size_t columns = 1 + pt_random_below(&random, SIDE_MAX);
        const double filled = pt_random_uniform(&random);
        pt_sparse table;
        CHECK_OK(pt_sparse_create(&table, rows, rows * columns, columns, &diag), &diag);
        for (size_t row = 0; row < rows; row++) {
            begin_row(&table);
            for (size_t column = 0; column < columns; column++)
                if (column == row % columns || pt_random_uniform(&random) < filled)
                    add_cell(&table, column, false, 20 + 3 * pt_random_normal(&random));
        }
        CHECK_OK(pt_two_way_start(&fit, table, &diag), &diag);
        for (size_t at = 0; at < pt_sparse_size(&table); at++)
            fit.weights[at] = (float)exp(pt_random_normal(&random));
        pt_two_way_solve(&fit);
        check_against_dense(&fit, &diag);
        pt_sparse_free(&table);
    }
    pt_two_way_free(&fit);
}

/* Each row links only two neighbours, which is the slowest case for the solver. */
static void ratios_carry_along_a_long_chain(void) {
    enum { LINKS = 300 };
    pt_diag diag = PT_DIAG_INIT;
    pt_two_way fit = {0};
    pt_sparse table;
    CHECK_OK(pt_sparse_create(&table, LINKS, (size_t)2 * LINKS, LINKS + 1, &diag), &diag);
    for (size_t row = 0; row < LINKS; row++) {
        begin_row(&table);
        add_cell(&table, row, false, 10);
        add_cell(&table, row + 1, false, 10.0625);
    }
    CHECK_OK(pt_two_way_start(&fit, table, &diag), &diag);
    pt_two_way_solve(&fit);
    CHECK_NEAR(fit.levels[LINKS] - fit.levels[0], LINKS * 0.0625, 1e-3);
    pt_two_way_free(&fit);
    pt_sparse_free(&table);
}

/* Either the same third of the rows rises in every other column, or in each column its own third. A
 * median would be off by 0.13, and the mean of the unchanged rows has a standard error of 0.006. */
static void loadings_are_those_of_the_unchanged_rows(void) {
    enum { ROWS = 3000, COLUMNS = 8 };
    pt_diag diag = PT_DIAG_INIT;
    pt_random random = {2};
    for (int is_scattered = 0; is_scattered < 2; is_scattered++) {
        pt_sparse table;
        pt_loading loadings[COLUMNS];
        CHECK_OK(pt_sparse_create(&table, ROWS, (size_t)ROWS * COLUMNS, COLUMNS, &diag), &diag);
        for (size_t row = 0; row < ROWS; row++) {
            begin_row(&table);
            for (size_t column = 0; column < COLUMNS; column++) {
                const bool rises =
                    column % 2 && (is_scattered ? pt_random_below(&random, 3) : row % 3) == 0;
                if (pt_random_uniform(&random) < 0.8)
                    add_cell(&table, column, false,
                             (double)(row % 7 + column + rises) + 0.2 * pt_random_normal(&random));
            }
        }
        CHECK_OK(pt_find_loadings(&table, loadings, &diag), &diag);
        for (size_t column = 1; column < COLUMNS; column++)
            CHECK_NEAR(loadings[column].log2 - loadings[0].log2, (double)column, 0.06);
        pt_sparse_free(&table);
    }
}

static void noise_follows_intensity_and_transfer(void) {
    enum { GROUPS = 400, ROWS = 5, COLUMNS = 6 };
    pt_diag diag = PT_DIAG_INIT;
    pt_random random = {3};
    pt_sparse table;
    size_t starts[GROUPS + 1] = {0};
    const size_t rows = (size_t)GROUPS * ROWS;
    CHECK_OK(pt_sparse_create(&table, rows, rows * COLUMNS, COLUMNS, &diag), &diag);
    for (size_t row = 0; row < rows; row++) {
        const bool is_faint = row / ROWS % 2;
        starts[row / ROWS + 1] = row + 1;
        begin_row(&table);
        for (size_t column = 0; column < COLUMNS; column++) {
            const bool transferred = pt_random_below(&random, 8) == 0;
            const double scatter = (is_faint ? 0.4 : 0.1) * (transferred ? 2 : 1);
            add_cell(&table, column, transferred,
                     (is_faint ? 15 : 25) + scatter * pt_random_normal(&random));
        }
    }
    pt_noise noise;
    CHECK_OK(pt_noise_learn(&table, starts, GROUPS, &noise, &diag), &diag);
    CHECK_NEAR(1 / sqrtf(pt_noise_precision(&noise, 15, false)), 0.4, 0.1);
    CHECK_NEAR(1 / sqrtf(pt_noise_precision(&noise, 25, false)), 0.1, 0.025);
    CHECK_NEAR(1 / sqrtf(pt_noise_precision(&noise, 25, true)), 0.2, 0.05);
    pt_sparse_free(&table);
}

static void a_matrix_is_read_with_its_gaps(void) {
    pt_diag diag = PT_DIAG_INIT;
    const pt_str text = PT_STR("proteins\tq\tpeptides\ta\tb\nP;Q\t0.01\t3\t\t5\nR\t\t1\t2\tNA\n");
    pt_table *table = pt_table_from(pt_input_of(text, "matrix", &diag), PT_MATRIX_TABLE, &diag);
    pt_matrix matrix = {0};
    CHECK_OK(table && pt_matrix_read_from(table, &matrix, &diag), &diag);
    CHECK(matrix.row_count == 2 && matrix.samples.count == 2);
    CHECK(pt_str_is(matrix.rows[0].proteins, "P;Q") && pt_str_is(matrix.rows[0].q, "0.01"));
    CHECK(isnan(matrix.values[0]) && matrix.values[1] == 5);
    CHECK(pt_matrix_values(&matrix, 1)[0] == 2 && isnan(pt_matrix_values(&matrix, 1)[1]));
    pt_matrix_free(&matrix);
    pt_table_close(table);
}

int main(void) {
    RUN(the_two_way_fit_equals_dense_least_squares);
    RUN(ratios_carry_along_a_long_chain);
    RUN(loadings_are_those_of_the_unchanged_rows);
    RUN(noise_follows_intensity_and_transfer);
    RUN(a_matrix_is_read_with_its_gaps);
    return 0;
}
