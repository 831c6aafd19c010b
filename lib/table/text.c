#include "table/text.h"

#include "base/bytes.h"

static const char HEX[] = "0123456789ABCDEF";

static bool is_always_escaped(char c) { return (unsigned char)c < ' ' || c == '"'; }

static bool is_escaped_in_front(char c) { return c && strchr("=+-@# ", c); }

static int hex_value(char c) {
    const char *found = c ? strchr(HEX, c) : NULL;
    return found ? (int)(found - HEX) : -1;
}

/* The character that an escape at `at` stands for, or 0 if none of ours stands there. */
static char escape_at(pt_str text, size_t at) {
    if (text.data[at] != '%' || at + 2 >= text.size)
        return 0;
    const int high = hex_value(text.data[at + 1]), low = hex_value(text.data[at + 2]);
    if (high < 0 || low < 0)
        return 0;
    const char c = (char)(16 * high + low);
    if (is_always_escaped(c) || is_escaped_in_front(c) || c == ';' || c == '%')
        return c;
    return 0;
}

/* How much of the text comes before any character that might need an escape. */
static size_t plain_size(pt_str text) {
    size_t size = 0;
    for (size_t plain = sizeof(uint64_t); plain == sizeof(uint64_t) && size < text.size;
         size += plain) {
        const uint64_t word = pt_word_of(text.data + size, text.size - size);
        plain = pt_bytes_before(pt_bytes_below(word, ' ') | pt_bytes_equal(word, '"') |
                                pt_bytes_equal(word, ';') | pt_bytes_equal(word, '%'));
    }
    return size;
}

/* The first and the last character have rules of their own, and are looked at singly. */
static void put_escaped(pt_buf *buf, pt_str text, bool in_list) {
    for (size_t at = 0; at < text.size; at++) {
        const pt_str plain = {text.data + at,
                              at ? plain_size((pt_str){text.data + at, text.size - at - 1}) : 0};
        pt_put_str(buf, plain);
        at += plain.size;
        const char c = text.data[at];
        if (is_always_escaped(c) || (at == 0 && is_escaped_in_front(c)) || (in_list && c == ';') ||
            (c == ' ' && at + 1 == text.size) || escape_at(text, at))
            pt_put_str(buf, (pt_str){(const char[]){'%', HEX[c >> 4], HEX[c & 15]}, 3});
        else
            pt_put_char(buf, c);
    }
}

void pt_put_text(pt_buf *buf, pt_str text) { put_escaped(buf, text, false); }

void pt_put_item(pt_buf *buf, pt_str text) { put_escaped(buf, text, true); }

void pt_put_decoded(pt_buf *buf, pt_str field) {
    for (const char *mark; field.size && (mark = memchr(field.data, '%', field.size));) {
        const size_t at = (size_t)(mark - field.data);
        const char escaped = escape_at(field, at);
        pt_put_str(buf, (pt_str){field.data, at});
        pt_put_char(buf, (char)(escaped ? escaped : '%'));
        field = pt_str_after(field, at + (escaped ? strlen("%25") : 1));
    }
    pt_put_str(buf, field);
}

pt_str pt_decoded(pt_str field, pt_buf *scratch) {
    scratch->size = 0;
    pt_put_decoded(scratch, field);
    return pt_buf_str(scratch);
}

void pt_put_markup(pt_buf *buf, pt_str text) {
    static const char SPECIAL[] = "&<>\"'\t\n\r";
    static const char *const ENTITIES[] = {"&amp;", "&lt;", "&gt;",  "&quot;",
                                           "&#39;", "&#9;", "&#10;", "&#13;"};
    for (size_t at = 0; at < text.size; at++) {
        const char c = text.data[at], *special = c ? strchr(SPECIAL, c) : NULL;
        const pt_str rest = pt_str_after(text, at);
        const bool noncharacter =
            c == '\xEF' && (pt_str_starts(rest, "\uFFFE") || pt_str_starts(rest, "\uFFFF"));
        if (special)
            pt_put(buf, ENTITIES[special - SPECIAL]);
        else if (noncharacter || (unsigned char)c < ' ')
            pt_put(buf, "\uFFFD");
        else
            pt_put_char(buf, c);
        at += noncharacter ? strlen("\uFFFF") - 1 : 0;
    }
}
