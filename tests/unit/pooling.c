/* What lets large tables pass quickly and in little memory, each against a plain way. */
#include "base/fingerprint.h"
#include "base/number.h"
#include "base/random.h"
#include "support/check.h"
#include "table/amend.h"
#include "table/passes.h"
#include "table/row_store.h"

static void put_random_text(pt_buf *buf, const char *letters, size_t size, pt_random *random) {
    while (size--)
        pt_put_char(buf, letters[pt_random_below(random, strlen(letters))]);
}

/* A tab becomes a comma for the splitter of spreadsheets' tables, which goes byte by byte. */
static void lines_split_alike_at_tabs_and_at_commas(void) {
    pt_diag diag = PT_DIAG_INIT;
    pt_random random = {1};
    pt_row quick = {0}, plain = {0};
    pt_buf line = {0}, other = {0};
    for (int trial = 0; trial < 3000; trial++) {
        line.size = 0;
        put_random_text(&line, "\t\tabcdefg", pt_random_below(&random, 200), &random);
        if (line.size)
            line.data[pt_random_below(&random, line.size)] = trial % 2 ? ' ' : 'x';
        pt_buf_set(&other, pt_buf_str(&line));
        for (size_t i = 0; i < other.size; i++)
            other.data[i] = (char)(other.data[i] == '\t' ? ',' : other.data[i]);
        CHECK(pt_row_split(&quick, pt_buf_str(&line), '\t', &diag));
        CHECK(pt_row_split(&plain, pt_buf_str(&other), ',', &diag));
        CHECK(pt_str_equal(quick.line, plain.line));
        pt_str rest = quick.line, field;
        for (size_t i = 0; i < quick.count; i++)
            CHECK(pt_str_equal(quick.fields[i],
                               pt_str_split(&rest, '\t', &field) ? field : PT_STR("")));
        CHECK(rest.size == 0);
    }
    pt_row_free(&quick);
    pt_row_free(&plain);
    pt_buf_free(&line);
    pt_buf_free(&other);
}

static void short_fields_are_read_as_any_number_is(void) {
    static const pt_str NAMES[] = {{"a", 1}, {"b", 1}};
    static const size_t COLUMNS[] = {0, 1, 0, 0, 1}; /* A whole vector, and one more. */
    pt_random random = {2};
    pt_row row = {.names = NAMES};
    pt_buf line = {0};
    pt_diag diag = PT_DIAG_INIT;
    for (int trial = 0; trial < 30000; trial++) {
        pt_buf_set(&line, trial % 3 ? PT_STR("12345.78\t") : PT_STR("12345.78\t-"));
        put_random_text(&line, trial % 2 ? "0123456789." : "0123456789..-+e/:,\xba\xff",
                        pt_random_below(&random, 10), &random);
        double quick, plain;
        CHECK(pt_row_split(&row, pt_buf_str(&line), '\t', &diag));
        const bool is_number = pt_parse_number(row.fields[1], &plain);
        CHECK(pt_row_number(&row, 1, &quick, &diag) == is_number);
        CHECK(!is_number || (quick == plain && !signbit(quick) == !signbit(plain)));
        double many[PT_COUNT(COLUMNS)];
        const bool is_lacking = pt_row_lacks(&row, 1);
        CHECK(pt_row_optional_numbers(&row, COLUMNS, PT_COUNT(COLUMNS), many, &diag) ==
              (is_number || is_lacking));
        CHECK(!is_number || (many[0] == 12345.78 && many[1] == plain && many[4] == plain));
        CHECK(!is_lacking || isnan(many[1]));
    }
    pt_row_free(&row);
    pt_buf_free(&line);
}

static void small_numbers_are_written_as_printf_writes_them(void) {
    pt_random random = {3};
    pt_buf buf = {0};
    for (int trial = 0; trial < 20000; trial++) {
        static const double AWKWARD[] = {1, 9.999995, 9.9999999, 1.000005, 2.5};
        const double front = trial % 2 ? AWKWARD[trial % 5] : 10 * pt_random_uniform(&random);
        const double value = (trial % 7 ? front : -front) *
                             pow(10, -5 - (double)pt_random_below(&random, trial % 3 ? 30 : 310));
        const int digits = trial % 11 ? 6 : 1 + (int)pt_random_below(&random, 10);
        char expected[32];
        snprintf(expected, sizeof expected, "%.*g", digits, value);
        buf.size = 0;
        pt_put_significant(&buf, value, digits);
        CHECK(value == 0 || strcmp(pt_buf_string(&buf), expected) == 0);
    }
    pt_buf_free(&buf);
}

static void columns_are_replaced_in_any_order(void) {
    pt_diag diag = PT_DIAG_INIT;
    pt_table *table = pt_table_from(pt_input_of(PT_STR("a\tb\tc\td\n"), "t", &diag),
                                    (pt_table_kind){"any", "a"}, &diag);
    pt_buf buf = {0};
    const pt_amendment amendment = pt_amend_header(table, "d,e,a,c", &buf);
    pt_amend_row(&amendment, PT_STR("1\t2\t3\t4"), PT_STR("D\tE\tA\tC"), &buf);
    pt_amend_row(&amendment, PT_STR("\t\t\t"), PT_STR("D\t\tA\t"), &buf);
    CHECK(pt_str_equal(pt_buf_str(&buf), PT_STR("a\tb\tc\td\te\nA\t2\tC\tD\tE\nA\t\t\tD\t\n")));
    pt_buf_free(&buf);
    pt_table_close(table);
}

static void fingerprints_are_numbered_as_their_names_are(void) {
    pt_diag diag = PT_DIAG_INIT;
    pt_random random = {4};
    pt_names names = {0};
    pt_fingerprints prints = {0};
    pt_buf name = {0};
    for (int trial = 0; trial < 20000; trial++) {
        name.size = 0;
        put_random_text(&name, "ab", pt_random_below(&random, 20), &random);
        CHECK(pt_fingerprints_add(&prints, pt_fingerprint_of(pt_buf_str(&name)), &diag) ==
              pt_names_add(&names, pt_buf_str(&name), &diag));
    }
    pt_names_free(&names);
    pt_fingerprints_free(&prints);
    pt_buf_free(&name);
}

/* Some rows are longer than a batch, and than the window through which it is read. */
static void stored_rows_come_back_as_they_were_last_put(void) {
    enum { NUMBERS = 500, PUTS = 1500, LONG_ROW = 70000 };
    pt_diag diag = PT_DIAG_INIT;
    pt_random random = {5};
    pt_row_store store = {.batch_bytes = 20000};
    pt_buf rows[NUMBERS] = {{0}};
    size_t lines[NUMBERS];
    for (size_t i = 0; i < PUTS; i++) {
        const uint32_t number = (uint32_t)(i < NUMBERS ? i : pt_random_below(&random, NUMBERS));
        rows[number].size = 0;
        put_random_text(&rows[number], "abc",
                        i % 400 == 399 ? LONG_ROW : pt_random_below(&random, 300), &random);
        CHECK_OK(pt_row_store_put(&store, number, pt_random_below(&random, 9),
                                  pt_buf_str(&rows[number]), (pt_place){"t", lines[number] = i},
                                  &diag),
                 &diag);
    }
    CHECK(store.batch_count > 10);
    for (uint32_t number = 0; number < NUMBERS; number++) {
        pt_str line;
        pt_place place;
        CHECK_OK(pt_row_store_get(&store, number, &line, &place, &diag), &diag);
        CHECK(pt_str_equal(line, pt_buf_str(&rows[number])) && place.line == lines[number]);
        pt_buf_free(&rows[number]);
    }
    pt_row_store_free(&store);
}

static bool warn_of_row(void *context, size_t worker, const pt_row *row, size_t line,
                        pt_diag *diag) {
    (void)context, (void)worker, (void)line;
    pt_warn_at(diag, row->place, "seen");
    return true;
}

static void append_rows(const char *path, const char *start, size_t count) {
    FILE *file = fopen(path, "a");
    CHECK(file);
    fputs(start, file);
    while (count--)
        fputs("one of enough rows to fill several blocks\n", file);
    CHECK(fclose(file) == 0);
}

static void passes_gather_warnings_and_notice_a_changed_file(void) {
    enum { ROWS = 20000, THREADS = 3 };
    static const pt_pass WARN = {.take = warn_of_row};
    const char *const path = "passes.tsv";
    pt_diag diag = PT_DIAG_INIT;
    append_rows(path, "a\n", ROWS);
    pt_table *table = pt_table_open((pt_paths){&path, 1}, (pt_table_kind){"any", "a"}, &diag);
    pt_passes *passes = pt_passes_start(table, (pt_paths){&path, 1}, THREADS, &diag);
    CHECK_OK(pt_passes_run(passes, &WARN, NULL, &diag), &diag);
    CHECK(diag.warnings[0].count == ROWS &&
          strcmp(diag.warnings[0].first, "passes.tsv:2: seen") == 0);
    CHECK_OK(pt_passes_run(passes, &WARN, NULL, &diag), &diag);
    append_rows(path, "", 1);
    CHECK(!pt_passes_run(passes, &WARN, NULL, &diag) && strstr(diag.error, "was changed"));
    pt_passes_end(passes);
    pt_table_close(table);
    remove(path);
}

int main(void) {
    RUN(lines_split_alike_at_tabs_and_at_commas);
    RUN(short_fields_are_read_as_any_number_is);
    RUN(small_numbers_are_written_as_printf_writes_them);
    RUN(columns_are_replaced_in_any_order);
    RUN(fingerprints_are_numbered_as_their_names_are);
    RUN(stored_rows_come_back_as_they_were_last_put);
    RUN(passes_gather_warnings_and_notice_a_changed_file);
    return 0;
}
