/* The numbers of a row. Most are short: at most eight bytes, such as -12.345. One is read from the
 * word that ends with it, without a loop or a branch, and so several can be read at once. */
#include "base/bytes.h"
#include "base/number.h"
#include "base/vector.h"
#include "table/row.h"

#include <math.h>

enum { AT_ONCE = 64 };

/* Eight digits, the first in the lowest byte. */
PT_INLINE double value_of_digits(uint64_t word) {
    word = (word * 10 + (word >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
    word = (word * 100 + (word >> 16)) & UINT64_C(0x0000ffff0000ffff);
    return (int32_t)((uint32_t)word * 10000 + (uint32_t)(word >> 32));
}

/* The number in those last bytes of the word that `mask` covers, or NaN. The digits before the
 * point move up into its place, where a lone 1 then gives the power of ten. */
PT_INLINE double short_number(uint64_t word, uint64_t mask) {
    const bool negative = ((word ^ '-' * PT_EACH_BYTE) & mask & ~(mask << 8)) == 0;
    const uint64_t inside = negative ? mask << 8 : mask;
    word = (word ^ '0' * PT_EACH_BYTE) & inside;
    const uint64_t point = pt_bytes_not_ascii((word + (0x80 - 10) * PT_EACH_BYTE) | word) >> 7;
    const uint64_t below = point ? point - 1 : 0, here = point * 0xff;
    const uint64_t is_odd = (point & below) | ((word ^ ('.' ^ '0') * PT_EACH_BYTE) & here);
    const double size = value_of_digits((word & ~(below | here)) | (word & below) << 8) /
                        value_of_digits(point ? point : UINT64_C(1) << 56);
    const double number = negative ? -size : size;
    return is_odd || here == inside ? NAN : number;
}

/* The word of a text inside `line`, and its mask, which is 0 unless it is short. */
static inline uint64_t word_of(pt_str line, pt_str text, uint64_t *mask) {
    const uintptr_t end = (uintptr_t)text.data + text.size - (uintptr_t)line.data;
    const bool is_short =
        text.size - 1 < sizeof(uint64_t) && end >= sizeof(uint64_t) && end <= line.size;
    *mask = is_short ? UINT64_MAX << 8 * (sizeof(uint64_t) - text.size) : 0;
    return is_short ? pt_word_of(line.data + end - sizeof(uint64_t), sizeof(uint64_t)) : 0;
}

PT_INLINE void read_words(const uint64_t *words, const uint64_t *masks, size_t count,
                          double *values) {
    for (size_t i = 0; i < count; i++)
        values[i] = short_number(words[i], masks[i]);
}

PT_FOR_AVX2 static void read_words_avx2(const uint64_t *words, const uint64_t *masks, size_t count,
                                        double *values) {
    read_words(words, masks, count, values);
}

bool pt_row_number(const pt_row *row, size_t column, double *value, pt_diag *diag) {
    uint64_t mask;
    const uint64_t word = word_of(row->line, row->fields[column], &mask);
    const double number = short_number(word, mask);
    if (isnan(number))
        return pt_read_number(row->fields[column], row->names[column].data, row->place, value,
                              diag);
    *value = number;
    return true;
}

bool pt_row_optional_numbers(const pt_row *row, const size_t *columns, size_t count, double *values,
                             pt_diag *diag) {
    uint64_t words[AT_ONCE], masks[AT_ONCE];
    for (size_t start = 0, some; (some = PT_MIN(count - start, AT_ONCE)); start += some) {
        for (size_t i = 0; i < some; i++)
            words[i] = word_of(row->line, row->fields[columns[start + i]], &masks[i]);
        if (pt_vector_up_to(PT_VECTOR_AVX2))
            read_words_avx2(words, masks, some, values + start);
        else
            read_words(words, masks, some, values + start);
    }
    for (size_t i = 0; i < count; i++)
        if (isnan(values[i]) && !pt_row_optional_number(row, columns[i], &values[i], diag))
            return false;
    return true;
}

bool pt_row_integer(const pt_row *row, size_t column, int64_t min, int64_t max, int64_t *value,
                    pt_diag *diag) {
    return (pt_parse_integer(row->fields[column], value) && *value >= min && *value <= max) ||
           pt_fail_at(diag, row->place, "%s '%.*s' is not a whole number from %lld to %lld",
                      row->names[column].data, PT_QUOTE(row->fields[column]), (long long)min,
                      (long long)max);
}

bool pt_row_numbers(const pt_row *row, size_t column, pt_numbers *list, pt_diag *diag) {
    list->count = 0;
    for (pt_str rest = row->fields[column], item; rest.size; list->count++) {
        if (list->count == PT_ITEMS_MAX)
            return pt_fail_at(diag, row->place, "%s has more items than the limit of %d",
                              row->names[column].data, PT_ITEMS_MAX);
        if (!PT_RESERVE(list->values, list->capacity, list->count + 1, diag))
            return false;
        double *value = &list->values[list->count];
        const size_t size = pt_scan_number(rest, value);
        if (size && size < rest.size && rest.data[size] == ',')
            rest = pt_str_after(rest, size + 1);
        else if (pt_str_split(&rest, ',', &item) &&
                 !pt_read_number(item, row->names[column].data, row->place, value, diag))
            return false;
    }
    return true;
}
