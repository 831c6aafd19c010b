#include "report/json.h"

#include "base/number.h"
#include "table/text.h"

#include <math.h>

enum { DIGITS = 4, AMOUNT_DIGITS = 3 };

/* From here on a number is shorter with an exponent. */
static const double LONG_NUMBER = 1e5;

static void start_value(pt_buf *json, const char *key) {
    if (json->size && json->data[json->size - 1] != '[' && json->data[json->size - 1] != '{')
        pt_put_char(json, ',');
    if (key)
        pt_put_format(json, "\"%s\":", key);
}

void pt_json_begin(pt_buf *html, const char *name) {
    pt_put_format(html, "<script type=\"application/json\" id=\"%s-data\">{", name);
}

void pt_json_end(pt_buf *html) { pt_put(html, "}</script>\n"); }

void pt_json_open(pt_buf *json, const char *key, char bracket) {
    start_value(json, key);
    pt_put_char(json, bracket);
}

void pt_json_string(pt_buf *json, const char *key, pt_str text) {
    pt_json_open(json, key, '"');
    for (size_t i = 0; i < text.size; i++) {
        const char c = text.data[i];
        if ((unsigned char)c < ' ' || c == '"' || c == '\\' || c == '<')
            pt_put_format(json, "\\u%04x", (unsigned)c);
        else
            pt_put_char(json, c);
    }
    pt_json_close(json, '"');
}

void pt_json_text(pt_buf *json, const char *key, pt_str field) {
    pt_buf scratch = {0};
    const bool has_escapes = field.size && memchr(field.data, '%', field.size);
    pt_json_string(json, key, has_escapes ? pt_decoded(field, &scratch) : field);
    json->failed |= scratch.failed;
    pt_buf_free(&scratch);
}

void pt_json_texts(pt_buf *json, const char *key, const pt_str *fields, size_t count) {
    pt_json_open(json, key, '[');
    for (size_t i = 0; i < count; i++)
        pt_json_text(json, NULL, fields[i]);
    pt_json_close(json, ']');
}

void pt_json_items(pt_buf *json, const char *key, pt_str list) {
    pt_json_open(json, key, '[');
    for (pt_str item; pt_str_split(&list, ';', &item);)
        pt_json_text(json, NULL, item);
    pt_json_close(json, ']');
}

void pt_json_count(pt_buf *json, const char *key, size_t count) {
    start_value(json, key);
    pt_put_integer(json, (int64_t)count);
}

void pt_json_counts(pt_buf *json, const char *key, const size_t *counts, size_t length) {
    pt_json_open(json, key, '[');
    for (size_t i = 0; i < length; i++)
        pt_json_count(json, NULL, counts[i]);
    pt_json_close(json, ']');
}

void pt_json_number(pt_buf *json, const char *key, double value) {
    start_value(json, key);
    if (isfinite(value))
        pt_put_significant(json, value, DIGITS);
    else
        pt_put(json, "null");
}

void pt_json_numbers(pt_buf *json, const char *key, const double *values, size_t count) {
    pt_json_open(json, key, '[');
    for (size_t i = 0; i < count; i++)
        pt_json_number(json, NULL, values[i]);
    pt_json_close(json, ']');
}

void pt_json_rounded(pt_buf *json, const char *key, double value, int decimals) {
    start_value(json, key);
    if (isfinite(value))
        pt_put_rounded(json, value, decimals);
    else
        pt_put(json, "null");
}

void pt_json_amounts(pt_buf *json, const float *amounts, size_t count) {
    pt_json_open(json, NULL, '[');
    for (size_t i = 0; i < count; i++) {
        double digits = isfinite(amounts[i]) ? amounts[i] : 0;
        int exponent = 0;
        for (const bool is_long = fabs(digits) >= LONG_NUMBER; is_long && fabs(digits) >= 1000;
             exponent++)
            digits /= 10;
        start_value(json, NULL);
        pt_put_significant(json, digits, AMOUNT_DIGITS);
        if (exponent) {
            pt_put_char(json, 'e');
            pt_put_integer(json, exponent);
        }
    }
    pt_json_close(json, ']');
}
