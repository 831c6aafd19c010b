#include "base/number.h"

#include "base/bytes.h"
#include "base/vector.h"

#include <math.h>

/* Every power of ten that a double holds exactly. */
static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

enum { EXACT_DIGITS = 15, EXACT_POWER = 22, NUMBER_SIZE_MAX = 400, DIGITS_ROOM = 24 };

static size_t scan_digits(pt_str text, size_t at, uint64_t *value) {
    for (; at < text.size && pt_is_digit(text.data[at]); at++)
        *value = *value * 10 + (uint64_t)(text.data[at] - '0');
    return at;
}

static size_t scan_sign(pt_str text, size_t at, bool *negative) {
    *negative = at < text.size && text.data[at] == '-';
    return at + (*negative || (at < text.size && text.data[at] == '+'));
}

/* An exponent of more than four digits is reported as huge; strtod then has the last word. */
static size_t scan_exponent(pt_str text, size_t at, int64_t *exponent) {
    if (at == text.size || (text.data[at] != 'e' && text.data[at] != 'E'))
        return at;
    bool negative;
    uint64_t size = 0;
    const size_t start = scan_sign(text, at + 1, &negative), end = scan_digits(text, start, &size);
    if (end - start > 4)
        size = INT32_MAX;
    *exponent += negative ? -(int64_t)size : (int64_t)size;
    return end > start ? end : at;
}

static size_t scan_slowly(pt_str number, double *value) {
    char copy[NUMBER_SIZE_MAX + 1];
    if (number.size > NUMBER_SIZE_MAX)
        return 0;
    memcpy(copy, number.data, number.size);
    copy[number.size] = '\0';
    *value = strtod(copy, NULL);
    return isfinite(*value) ? number.size : 0;
}

/* When both the digits and the power of ten are exact doubles, one operation rounds correctly. */
size_t pt_scan_number(pt_str text, double *value) {
    bool negative;
    uint64_t mantissa = 0;
    const size_t start = scan_sign(text, 0, &negative), point = scan_digits(text, start, &mantissa);
    const bool has_point = point < text.size && text.data[point] == '.';
    size_t end = has_point ? scan_digits(text, point + 1, &mantissa) : point;
    const size_t decimals = end - point - has_point, digits = point - start + decimals;
    if (digits == 0)
        return 0;
    int64_t exponent = -(int64_t)decimals;
    end = scan_exponent(text, end, &exponent);
    if (digits > EXACT_DIGITS || exponent > EXACT_POWER || exponent < -EXACT_POWER)
        return scan_slowly((pt_str){text.data, end}, value);
    const double whole = (double)(int64_t)mantissa;
    const double size = exponent < 0 ? whole / POWERS[-exponent] : whole * POWERS[exponent];
    *value = negative ? -size : size;
    return end;
}

static bool could_group_thousands(pt_str text) {
    bool negative;
    uint64_t ignored = 0;
    const size_t start = scan_sign(text, 0, &negative), comma = scan_digits(text, start, &ignored);
    return comma > start && comma - start <= 3 && text.data[start] != '0' &&
           text.size == comma + 4 && text.data[comma] == ',' &&
           scan_digits(text, comma + 1, &ignored) == text.size;
}

static bool parse_with_comma(pt_str text, double *value) {
    char copy[NUMBER_SIZE_MAX];
    const size_t comma = pt_str_find(text, ",");
    if (comma == text.size || text.size > sizeof copy || could_group_thousands(text))
        return false;
    memcpy(copy, text.data, text.size);
    copy[comma] = '.';
    return pt_scan_number((pt_str){copy, text.size}, value) == text.size;
}

bool pt_parse_number(pt_str text, double *value) {
    text = pt_str_trim(text);
    return text.size && (pt_scan_number(text, value) == text.size || parse_with_comma(text, value));
}

bool pt_parse_integer(pt_str text, int64_t *value) {
    double number;
    if (!pt_parse_number(text, &number) || fabs(number) >= POWERS[EXACT_DIGITS])
        return false;
    *value = (int64_t)number;
    return (double)*value == number;
}

bool pt_take_whole(pt_str *rest, int64_t *value) {
    enum { DIGITS_MAX = 15 };
    size_t size = 0;
    while (size < rest->size && pt_is_digit(rest->data[size]))
        size++;
    if (size > DIGITS_MAX || !pt_parse_integer((pt_str){rest->data, size}, value))
        return false;
    *rest = pt_str_after(*rest, size);
    return true;
}

bool pt_read_number(pt_str text, const char *quantity, pt_place place, double *value,
                    pt_diag *diag) {
    if (pt_parse_number(text, value))
        return true;
    text = pt_str_trim(text);
    if (text.size == 0)
        return pt_fail_at(diag, place, "%s is empty; a number is needed", quantity);
    return pt_fail_at(diag, place, "%s '%.*s' %s", quantity, PT_QUOTE(text),
                      could_group_thousands(text)
                          ? "is ambiguous: write a decimal point and no thousands separator"
                          : "is not a finite number");
}

/* Write `scaled` / 10^decimals. */
static void put_scaled(pt_buf *buf, bool negative, uint64_t scaled, int decimals) {
    char digits[2 * DIGITS_ROOM];
    char *const end = digits + DIGITS_ROOM, *at = end, *room = pt_buf_room(buf, DIGITS_ROOM);
    if (!room)
        return;
    negative = negative && scaled != 0;
    for (int place = 0; place < decimals; place++, scaled /= 10)
        *--at = (char)('0' + scaled % 10);
    if (decimals > 0)
        *--at = '.';
    do
        *--at = (char)('0' + scaled % 10);
    while (scaled /= 10);
    if (negative)
        *--at = '-';
    memcpy(room, at, DIGITS_ROOM); /* A copy of fixed size needs no call. */
    buf->size += (size_t)(end - at);
}

void pt_put_integer(pt_buf *buf, int64_t value) {
    put_scaled(buf, value < 0, value < 0 ? -(uint64_t)value : (uint64_t)value, 0);
}

/* The four digits of a number below 10^4, the first in the lowest byte. Each step splits every part
 * in two at once, with products in place of divisions by 100 and by 10. */
PT_INLINE uint32_t four_digits(uint32_t number) {
    const uint32_t hundreds = number * 10486 >> 20, twos = hundreds | (number - 100 * hundreds)
                                                                          << 16;
    const uint32_t tens = twos * 103 >> 10 & 0x000f000f;
    return tens | (twos - 10 * tens) << 8;
}

PT_INLINE uint64_t eight_digits(uint32_t number) {
    return four_digits(number / 10000) | (uint64_t)four_digits(number % 10000) << 32;
}

/* As put_scaled, for eight digits of which 1 to 7 are decimals. Most numbers are such, and this has
 * no loop whose end the processor must guess. Returns the end of the text. */
PT_INLINE char *write_short(char *at, bool negative, uint64_t digits, size_t decimals,
                            bool drop_zeros) {
    const size_t point = sizeof digits - decimals;
    const uint64_t units = UINT64_C(1) << 8 * (point - 1), text = digits | '0' * PT_EACH_BYTE;
    const size_t leading = (size_t)__builtin_ctzll(digits | units) / 8;
    const size_t shown = decimals - (drop_zeros ? (size_t)__builtin_clzll(digits | units) / 8 : 0);
    *at = '-';
    at += negative & (digits != 0);
    pt_put_word(at, text >> 8 * leading);
    at += point - leading;
    *at = '.';
    pt_put_word(at + 1, text >> 8 * point);
    return at + shown + (shown > 0);
}

/* The largest number that still has eight digits when it is rounded. */
static const double SHORT_MAX = 99999999;

static inline bool has_short_decimals(int decimals) { return decimals >= 1 && decimals <= 7; }

static void put_decimal(pt_buf *buf, double value, int decimals, bool drop_zeros) {
    const double size = fabs(value) * POWERS[decimals];
    if (!(size < POWERS[EXACT_DIGITS])) {
        pt_put_format(buf, "%.17g", value);
        return;
    }
    uint64_t scaled = (uint64_t)(int64_t)(size + 0.5);
    char *room =
        size <= SHORT_MAX && has_short_decimals(decimals) ? pt_buf_room(buf, DIGITS_ROOM) : NULL;
    if (room) {
        const char *end = write_short(room, value < 0, eight_digits((uint32_t)scaled),
                                      (size_t)decimals, drop_zeros);
        buf->size += (size_t)(end - room);
        return;
    }
    for (; drop_zeros && decimals > 0 && scaled % 10 == 0; scaled /= 10)
        decimals--;
    put_scaled(buf, value < 0, scaled, decimals);
}

void pt_put_fixed(pt_buf *buf, double value, int decimals) {
    put_decimal(buf, value, decimals, false);
}

void pt_put_rounded(pt_buf *buf, double value, int decimals) {
    put_decimal(buf, value, decimals, true);
}

/* The digits of all are found first, many at once. False, with nothing put, unless all are short.
 */
PT_FOR_AVX2 static bool put_short_list(pt_buf *buf, const double *values, size_t count,
                                       int decimals, char after_each) {
    uint64_t digits[PT_NUMBERS_AT_ONCE];
    int64_t too_long = 0;
    for (size_t i = 0; i < count; i++) {
        const double size = fabs(values[i]) * POWERS[decimals];
        too_long |= !(size <= SHORT_MAX);
        digits[i] = eight_digits((uint32_t)(int32_t)(PT_MIN(size, SHORT_MAX) + 0.5));
    }
    char *const room = too_long ? NULL : pt_buf_room(buf, count * DIGITS_ROOM), *at = room;
    if (!room)
        return false;
    for (size_t i = 0; i < count; i++) {
        at = write_short(at, values[i] < 0, digits[i], (size_t)decimals, true);
        *at++ = after_each;
    }
    buf->size += (size_t)(at - room);
    return true;
}

void pt_put_rounded_list(pt_buf *buf, const double *values, size_t count, int decimals,
                         char after_each) {
    if (has_short_decimals(decimals) && pt_vector_up_to(PT_VECTOR_AVX2) &&
        put_short_list(buf, values, count, decimals, after_each))
        return;
    for (size_t i = 0; i < count; i++) {
        pt_put_rounded(buf, values[i], decimals);
        pt_put_char(buf, after_each);
    }
}

/* As %g writes a number below 0.0001, such as most error rates. False where it is so near a tie
 * that only the C library can round it. */
static bool put_small(pt_buf *buf, double value, int digits) {
    enum { DIGITS_MAX = 9 };
    static const double NEAR_TIE = 1e-4; /* Far above the error of some twenty products. */
    double size = fabs(value);
    if (!(size < 1e-4 && size > 1e-300) || digits > DIGITS_MAX)
        return false;
    int exponent = digits - 1;
    for (; size * POWERS[EXACT_POWER] < 1; exponent -= EXACT_POWER)
        size *= POWERS[EXACT_POWER];
    for (; size * POWERS[4] < POWERS[digits]; exponent -= 4)
        size *= POWERS[4];
    for (; size < POWERS[digits - 1]; exponent--)
        size *= 10;
    const double whole = (double)(int64_t)(size + 0.5);
    if (fabs(size - whole) > 0.5 - NEAR_TIE || whole >= POWERS[digits])
        return false;
    put_decimal(buf, copysign(whole, value) / POWERS[digits - 1], digits - 1, true);
    pt_put(buf, exponent > -10 ? "e-0" : "e-");
    pt_put_integer(buf, -exponent);
    return true;
}

void pt_put_significant(pt_buf *buf, double value, int digits) {
    if (put_small(buf, value, digits))
        return;
    const double size = fabs(value);
    int decimals = 0;
    while (decimals < EXACT_DIGITS && size * POWERS[decimals] < POWERS[digits - 1])
        decimals++;
    if (size == 0 || (size >= 1e-4 && size < POWERS[EXACT_DIGITS] && decimals < EXACT_DIGITS))
        put_decimal(buf, value, decimals, true);
    else
        pt_put_format(buf, "%.*g", digits, value);
}
