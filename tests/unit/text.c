/* Decoding, escapes, quoted fields and amended rows, on random text. */
#include "table/text.h"
#include "base/encoding.h"
#include "base/random.h"
#include "support/check.h"
#include "table/amend.h"

static void put_random(pt_buf *buf, const char *const *pieces, size_t count, pt_random *random) {
    buf->size = 0;
    for (size_t left = pt_random_below(random, 12); left--;)
        pt_put(buf, pieces[pt_random_below(random, count)]);
}

static void decoding_does_not_depend_on_where_reads_end(void) {
    static const char *const PIECES[] = {
        "a",    "\r",   "\n",       "\t",           "\xe9",
        "\xc3", "\xd8", "\xc3\xa9", "\xef\xbb\xbf", "\xf0\x9f\x98\x80"};
    pt_random random = {1};
    pt_buf bytes = {0}, whole = {0}, halves = {0};
    for (int trial = 0; trial < 20000; trial++) {
        put_random(&bytes, PIECES, PT_COUNT(PIECES), &random);
        const pt_str all = pt_buf_str(&bytes);
        pt_decoder once = {(pt_encoding)(trial % 3)}, twice = once;
        whole.size = halves.size = 0;
        CHECK(pt_decode(&once, all, true, &whole) == all.size);
        const size_t cut = pt_random_below(&random, all.size + 1);
        const size_t used = pt_decode(&twice, (pt_str){all.data, cut}, false, &halves);
        pt_decode(&twice, pt_str_after(all, used), true, &halves);
        CHECK(pt_str_equal(pt_buf_str(&whole), pt_buf_str(&halves)));
    }
    pt_buf_free(&bytes);
    pt_buf_free(&whole);
    pt_buf_free(&halves);
}

static void any_text_survives_a_table_and_a_spreadsheet(void) {
    static const char *const PIECES[] = {"a", " ", "\t", "\n", "\"", ";", ",",
                                         "=", "-", "%",  "09", "25", "#", "plain text"};
    pt_random random = {2};
    pt_diag diag = PT_DIAG_INIT;
    pt_buf text = {0}, line = {0}, decoded = {0};
    pt_row row = {0};
    for (int trial = 0; trial < 20000; trial++) {
        const bool quoted = trial % 2;
        put_random(&text, PIECES, PT_COUNT(PIECES), &random);
        line.size = decoded.size = 0;
        pt_put(&line, quoted ? "x,\"" : "x\t");
        pt_put_text(&line, pt_buf_str(&text));
        pt_put(&line, quoted ? "\",y" : "\ty");
        CHECK(!strchr(pt_buf_string(&line), '\n'));
        CHECK_OK(pt_row_split(&row, pt_buf_str(&line), quoted ? ',' : '\t', &diag), &diag);
        CHECK(row.count == 3 && !pt_str_starts(row.fields[1], "="));
        pt_put_decoded(&decoded, row.fields[1]);
        CHECK(pt_str_equal(pt_buf_str(&decoded), pt_buf_str(&text)));
    }
    pt_row_free(&row);
    pt_buf_free(&text);
    pt_buf_free(&line);
    pt_buf_free(&decoded);
}

/* The text is several reads long, and its CRLF ends fall across their bounds. */
static void blocks_hold_whole_lines_and_count_them(void) {
    enum { LINES = 100000 };
    pt_diag diag = PT_DIAG_INIT;
    pt_buf file = {0}, block = {0};
    for (int line = 1; line <= LINES; line++)
        pt_put_format(&file, "%d\r\n", line);
    pt_input *input = pt_input_of(pt_buf_str(&file), "numbers", &diag);
    CHECK_OK(input, &diag);
    size_t count = 0;
    while (pt_input_block(input, 1000, &block, &diag) == PT_RECORD) {
        for (pt_str rest = pt_buf_str(&block), line; pt_str_split(&rest, '\n', &line);)
            CHECK(strtoul(line.data, NULL, 10) == ++count);
        CHECK(pt_input_place(input).line == count);
    }
    CHECK(count == LINES);
    pt_input_close(input);
    pt_buf_free(&file);
    pt_buf_free(&block);
}

static void amending_sets_old_columns_in_place_and_adds_new_ones(void) {
    pt_diag diag = PT_DIAG_INIT;
    pt_buf out = {0};
    pt_table *table = pt_table_from(pt_input_of(PT_STR("a,Score,b\n1,2,3\n"), "table", &diag),
                                    (pt_table_kind){"test", "a"}, &diag);
    CHECK_OK(table && pt_table_next(table, &diag) == PT_RECORD, &diag);
    const pt_amendment amendment = pt_amend_header(table, "q,score", &out);
    pt_amend_row(&amendment, table->row.line, PT_STR("8\t9"), &out);
    CHECK(pt_str_is(pt_buf_str(&out), "a\tscore\tb\tq\n1\t9\t3\t8\n"));
    pt_table_close(table);
    pt_buf_free(&out);
}

int main(void) {
    RUN(decoding_does_not_depend_on_where_reads_end);
    RUN(any_text_survives_a_table_and_a_spreadsheet);
    RUN(blocks_hold_whole_lines_and_count_them);
    RUN(amending_sets_old_columns_in_place_and_adds_new_ones);
    return 0;
}
