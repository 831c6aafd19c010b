/* Numbers to and from text: fast, finite, and the same in every locale. */
#ifndef PT_BASE_NUMBER_H
#define PT_BASE_NUMBER_H

#include "base/buf.h"

/* Read a finite decimal number from the front of `text`, rounded as strtod rounds.
 * Returns how many bytes it took, or 0 if there is none. */
size_t pt_scan_number(pt_str text, double *value);

/* Read all of `text`, blanks aside, as a finite number. A decimal comma is taken unless it could
 * be a thousands separator, as in 1,234. */
bool pt_parse_number(pt_str text, double *value);

/* As pt_parse_number, for a whole number of at most 15 digits. */
bool pt_parse_integer(pt_str text, int64_t *value);

/* Take such a number, of digits alone, off the front of `rest`. */
bool pt_take_whole(pt_str *rest, int64_t *value);

/* As pt_parse_number, with an error that names the place, the quantity and the cause. */
bool pt_read_number(pt_str text, const char *quantity, pt_place place, double *value,
                    pt_diag *diag);

void pt_put_integer(pt_buf *buf, int64_t value);

/* Exactly `decimals` (at most 15) places; never "-0". */
void pt_put_fixed(pt_buf *buf, double value, int decimals);

/* At most `decimals` places: trailing zeros are dropped. */
void pt_put_rounded(pt_buf *buf, double value, int decimals);

enum { PT_NUMBERS_AT_ONCE = 256 };

/* The same for up to PT_NUMBERS_AT_ONCE, which is quicker than one by one. */
void pt_put_rounded_list(pt_buf *buf, const double *values, size_t count, int decimals,
                         char after_each);

/* At least `digits` significant digits, with an exponent only for the very large or small. */
void pt_put_significant(pt_buf *buf, double value, int digits);

#endif
