/* A view of text that someone else owns. It need not end in NUL. */
#ifndef PT_BASE_STR_H
#define PT_BASE_STR_H

#include "base/memory.h"

#include <stdint.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *data;
    size_t size;
} pt_str;

#define PT_STR(literal) ((pt_str){literal, sizeof(literal) - 1})

/* The two arguments of "%.*s", cut to a length that suits a message. */
#define PT_QUOTE(text) (int)PT_MIN((text).size, 80), ((text).data ? (text).data : "")

/* The two arguments of "%zu protein%s". */
#define PT_PLURAL(count) (count), ((count) == 1 ? "" : "s")

static inline pt_str pt_str_of(const char *string) { return (pt_str){string, strlen(string)}; }

static inline pt_str pt_str_after(pt_str text, size_t count) {
    return (pt_str){text.data + count, text.size - count};
}

static inline bool pt_str_equal(pt_str a, pt_str b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

static inline bool pt_is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool pt_is_upper(char c) { return c >= 'A' && c <= 'Z'; }
static inline bool pt_is_letter(char c) { return pt_is_upper(c) || (c >= 'a' && c <= 'z'); }
static inline bool pt_is_blank(char c) { return c == ' ' || c == '\t'; }

/* Byte order, as strcmp. */
int pt_str_compare(pt_str a, pt_str b);

/* The same, but a longer number comes after a shorter one: run9 before run10. */
int pt_str_compare_naturally(pt_str a, pt_str b);

/* These ignore ASCII case. Most texts fail at their size or their first letter, without a call. */
static inline bool pt_str_alike(pt_str a, pt_str b) {
    return a.size == b.size && (a.size == 0 || (((a.data[0] ^ b.data[0]) & ~('a' - 'A')) == 0 &&
                                                strncasecmp(a.data, b.data, a.size) == 0));
}

static inline bool pt_str_is(pt_str text, const char *word) {
    return pt_str_alike(text, pt_str_of(word));
}

static inline bool pt_str_starts(pt_str text, const char *prefix) {
    return pt_str_is((pt_str){text.data, PT_MIN(text.size, strlen(prefix))}, prefix);
}

bool pt_str_ends(pt_str text, const char *suffix);
bool pt_str_among(pt_str text, const char *comma_list);

/* Take `prefix`, in any case, off the front of `rest`; false if it is not there. */
bool pt_str_take(pt_str *rest, const char *prefix);

/* The offset of the first `needle`, or text.size. */
size_t pt_str_find(pt_str text, const char *needle);

static inline bool pt_str_has(pt_str text, const char *needle) {
    return pt_str_find(text, needle) < text.size;
}

/* What stands before the first `needle`, or all of `text`. */
static inline pt_str pt_str_before(pt_str text, const char *needle) {
    return (pt_str){text.data, pt_str_find(text, needle)};
}

/* The offset after the last `separator`, or 0 if there is none. */
static inline size_t pt_str_past_last(pt_str text, char separator) {
    while (text.size && text.data[text.size - 1] != separator)
        text.size--;
    return text.size;
}

pt_str pt_str_trim(pt_str text);

/* Take the item before the next `separator` off the front of `rest`; false once `rest` is empty. */
bool pt_str_split(pt_str *rest, char separator, pt_str *item);

/* Take the next blank-separated word off the front of `rest`; false if there is none. */
bool pt_str_word(pt_str *rest, pt_str *word);

/* The same on every machine, so that it may break ties and deal folds. */
uint64_t pt_str_hash(pt_str text);

/* A NUL-terminated copy in `arena`. Its data is NULL on failure. */
pt_str pt_str_copy(pt_str text, pt_arena *arena, pt_diag *diag);

#endif
