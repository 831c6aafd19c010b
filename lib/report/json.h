/* The data from which the page's scripts draw, as JSON in <script> elements of one line each.
 *
 * Each function appends one value, after a comma if need be. `key` names it in an object, and is
 * NULL in an array. */
#ifndef PT_REPORT_JSON_H
#define PT_REPORT_JSON_H

#include "base/buf.h"

/* Around the members of the object that the scripts get as data(name). */
void pt_json_begin(pt_buf *html, const char *name);
void pt_json_end(pt_buf *html);

/* Around an array, an object, or a string that needs no escapes. */
void pt_json_open(pt_buf *json, const char *key, char bracket);
static inline void pt_json_close(pt_buf *json, char bracket) { pt_put_char(json, bracket); }

/* Plain text, which cannot end the element, whatever it holds. */
void pt_json_string(pt_buf *json, const char *key, pt_str text);

/* The text that a table's field stands for. */
void pt_json_text(pt_buf *json, const char *key, pt_str field);
void pt_json_texts(pt_buf *json, const char *key, const pt_str *fields, size_t count);

/* An array of the items of a field that is a list. */
void pt_json_items(pt_buf *json, const char *key, pt_str list);

void pt_json_count(pt_buf *json, const char *key, size_t count);
void pt_json_counts(pt_buf *json, const char *key, const size_t *counts, size_t length);

/* With at least four significant digits. What is not finite is null. */
void pt_json_number(pt_buf *json, const char *key, double value);
void pt_json_numbers(pt_buf *json, const char *key, const double *values, size_t count);

/* With at most `decimals` places. */
void pt_json_rounded(pt_buf *json, const char *key, double value, int decimals);

/* An array of amounts, which are many and so have three digits. */
void pt_json_amounts(pt_buf *json, const float *amounts, size_t count);

#endif
