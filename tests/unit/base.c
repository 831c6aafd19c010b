/* Numbers, sorting and names, each against the C library or a plain loop. */
#include "base/ahead.h"
#include "base/names.h"
#include "base/number.h"
#include "base/random.h"
#include "base/sha256.h"
#include "base/sort.h"
#include "support/check.h"

static double any_magnitude(pt_random *random) {
    return pt_random_normal(random) * pow(10, (double)pt_random_below(random, 40) - 20);
}

static void numbers_are_read_as_strtod_reads_them(void) {
    pt_random random = {1};
    for (int trial = 0; trial < 50000; trial++) {
        char text[128];
        const int digits = (int)pt_random_below(&random, 20);
        snprintf(text, sizeof text, trial % 2 ? "%.*f" : "%.*e", digits, any_magnitude(&random));
        double value;
        CHECK(pt_parse_number(pt_str_of(text), &value) && value == strtod(text, NULL));
    }
}

static void what_is_not_plainly_a_number_is_refused(void) {
    static const char *const REFUSED[] = {"",   "-",   ".",     "nan",   "inf", "1e999",
                                          "1x", "0x1", "1,234", "1,2,3", "1 2", "1.5,2"};
    double value;
    for (size_t i = 0; i < PT_COUNT(REFUSED); i++)
        CHECK(!pt_parse_number(pt_str_of(REFUSED[i]), &value));
    CHECK(pt_parse_number(PT_STR(" 1,5 "), &value) && value == 1.5);
    CHECK(pt_parse_number(PT_STR("0,125"), &value) && value == 0.125);
}

static void printed_numbers_keep_their_digits(void) {
    pt_random random = {2};
    pt_buf buf = {0};
    for (int trial = 0; trial < 50000; trial++) {
        const double value = any_magnitude(&random);
        buf.size = 0;
        pt_put_significant(&buf, value, 6);
        CHECK_NEAR(strtod(pt_buf_string(&buf), NULL) / value, 1, 5.1e-6);
        buf.size = 0;
        pt_put_rounded(&buf, value, 4);
        CHECK_NEAR(strtod(pt_buf_string(&buf), NULL), value, 5.1e-5 + 1e-15 * fabs(value));
    }
    buf.size = 0;
    pt_put_fixed(&buf, -0.001, 2);
    CHECK(strcmp(pt_buf_string(&buf), "0.00") == 0);
    pt_buf_free(&buf);
}

static void a_list_is_printed_as_its_numbers_are(void) {
    static const double EDGES[] = {0, -0.00004, 9999.9999, 9999.99996, 0.5};
    pt_random random = {4};
    pt_buf list = {0}, singly = {0};
    for (int trial = 0; trial < 3000; trial++) {
        double values[PT_NUMBERS_AT_ONCE];
        const size_t count = pt_random_below(&random, trial % 10 ? 20 : PT_NUMBERS_AT_ONCE + 1);
        const int decimals = trial % 9;
        list.size = singly.size = 0;
        for (size_t i = 0; i < count; i++) {
            values[i] = i == 3 ? EDGES[trial % 5] : pt_random_normal(&random) * pow(10, trial % 4);
            pt_put_rounded(&singly, values[i], decimals);
            pt_put_char(&singly, ',');
        }
        pt_put_rounded_list(&list, values, count, decimals, ',');
        CHECK(pt_str_equal(pt_buf_str(&list), pt_buf_str(&singly)));
    }
    pt_buf_free(&list);
    pt_buf_free(&singly);
}

static void sorting_is_stable_and_selection_agrees(void) {
    enum { MOST = 5000 };
    static double values[MOST], shuffled[MOST];
    static pt_keyed items[MOST], scratch[MOST];
    pt_random random = {3};
    for (size_t count = 1; count < MOST; count = 2 * count + 1) {
        for (size_t i = 0; i < count; i++) {
            values[i] = i % 2 ? any_magnitude(&random) : round(3 * pt_random_normal(&random));
            shuffled[i] = values[i];
            items[i] = (pt_keyed){pt_sort_key(values[i]), i};
        }
        pt_sort_with(items, scratch, count);
        for (size_t i = 1; i < count; i++) {
            const size_t before = items[i - 1].index, after = items[i].index;
            CHECK(values[before] < values[after] ||
                  (values[before] == values[after] && before < after));
        }
        for (size_t rank = 0; rank < count; rank += 1 + count / 50)
            CHECK(pt_select(shuffled, count, rank) == values[items[rank].index]);
    }
}

static void names_are_numbered_as_they_first_appear(void) {
    pt_diag diag = PT_DIAG_INIT;
    pt_names set = {0};
    for (uint32_t i = 0; i < 6000; i++) {
        char name[16];
        snprintf(name, sizeof name, "name %u", i % 2000);
        CHECK(pt_names_add(&set, pt_str_of(name), &diag) == i % 2000);
    }
    CHECK(pt_names_find(&set, PT_STR("name 7")) == 7);
    CHECK(pt_names_find(&set, PT_STR("name")) == PT_NO_NAME);
    pt_names_free(&set);
}

static void names_sort_by_their_numbers(void) {
    static const char *const NAMES[] = {"", "a", "a2", "a9", "a9.2", "a9.10", "a10", "a10b", "ab"};
    for (size_t i = 0; i < PT_COUNT(NAMES); i++)
        for (size_t j = 0; j < PT_COUNT(NAMES); j++) {
            const int order = pt_str_compare_naturally(pt_str_of(NAMES[i]), pt_str_of(NAMES[j]));
            CHECK((order < 0) == (i < j) && (order == 0) == (i == j));
        }
}

static void put_checksum(pt_buf *line, pt_str bytes, size_t piece, pt_vector vector) {
    pt_sha256 hash = pt_sha256_start(vector);
    for (size_t at = 0; at < bytes.size; at += piece)
        pt_sha256_add(&hash, (pt_str){bytes.data + at, PT_MIN(piece, bytes.size - at)});
    line->size = 0;
    pt_put_sha256(line, hash, "a");
}

static void checksums_do_not_depend_on_pieces_or_instructions(void) {
    pt_random random = {1};
    pt_buf plain = {0}, quick = {0};
    char bytes[300];
    put_checksum(&plain, PT_STR("abc"), 3, PT_VECTOR_PLAIN); /* The standard's own example. */
    CHECK(pt_str_starts(pt_buf_str(&plain), "ba7816bf8f01cfea414140de5dae2223"));
    for (size_t size = 0; size < sizeof bytes; bytes[size++] = (char)pt_random_bits(&random)) {
        put_checksum(&plain, (pt_str){bytes, size}, 1, PT_VECTOR_PLAIN);
        put_checksum(&quick, (pt_str){bytes, size}, 1 + pt_random_below(&random, 200),
                     PT_VECTOR_AVX2);
        CHECK(pt_str_equal(pt_buf_str(&plain), pt_buf_str(&quick)));
    }
    pt_buf_free(&plain);
    pt_buf_free(&quick);
}

enum { BATCHES_AHEAD = 500, THREADS_AHEAD = 4 };

typedef struct {
    size_t next, slots[2 * THREADS_AHEAD + 1];
} counter;

static bool count_on(void *context, size_t slot) {
    counter *own = context;
    own->slots[slot] = own->next++;
    return own->next < BATCHES_AHEAD;
}

static void square(void *context, size_t slot) {
    counter *own = context;
    own->slots[slot] *= own->slots[slot];
}

static void batches_that_are_read_ahead_come_in_order(void) {
    pt_diag diag = PT_DIAG_INIT;
    for (size_t threads = 1; threads <= THREADS_AHEAD; threads++) {
        counter own = {0};
        pt_ahead *ahead = pt_ahead_start(threads, (pt_ahead_stages){count_on, square}, &own, &diag);
        for (size_t i = 0; i < (threads == 3 ? 7 : BATCHES_AHEAD); i++)
            CHECK(own.slots[pt_ahead_next(ahead)] == i * i);
        pt_ahead_stop(ahead);
    }
}

int main(void) {
    RUN(checksums_do_not_depend_on_pieces_or_instructions);
    RUN(batches_that_are_read_ahead_come_in_order);
    RUN(names_sort_by_their_numbers);
    RUN(numbers_are_read_as_strtod_reads_them);
    RUN(what_is_not_plainly_a_number_is_refused);
    RUN(printed_numbers_keep_their_digits);
    RUN(a_list_is_printed_as_its_numbers_are);
    RUN(sorting_is_stable_and_selection_agrees);
    RUN(names_are_numbered_as_they_first_appear);
}
