#include "table/row.h"

#include "base/number.h"
#include "table/separators.h"

#include <ctype.h>

/* `*is_doubtful` is set if a space or a quote stands at the edge of a field. */
static bool split_at_tabs(pt_row *row, pt_str line, bool *is_doubtful, pt_diag *diag) {
    size_t count = 0, start = 0;
    uint64_t at_edges = 0;
    pt_stretch before = {.tabs = UINT64_MAX}; /* The line starts as if after a tab. */
    row->line = line;
    row->count = 0;
    for (size_t at = 0; at < line.size && count < PT_ITEMS_MAX; at += PT_STRETCH_BYTES) {
        if (!PT_RESERVE(row->fields, row->capacity, count + PT_STRETCH_BYTES, diag))
            return false;
        pt_str *fields = row->fields;
        const pt_stretch here = pt_stretch_at(line, at);
        for (uint64_t tabs = here.tabs; tabs; tabs &= tabs - 1) {
            const size_t tab = at + (size_t)__builtin_ctzll(tabs);
            fields[count++] = (pt_str){line.data + start, tab - start};
            start = tab + 1;
        }
        at_edges |= (here.marks & (here.tabs << 1 | before.tabs >> (PT_STRETCH_BYTES - 1))) |
                    (here.tabs & (here.marks << 1 | before.marks >> (PT_STRETCH_BYTES - 1)));
        before = here;
    }
    if (count >= PT_ITEMS_MAX)
        return pt_fail_at(diag, row->place, "more fields than the limit of %d", PT_ITEMS_MAX);
    if (!PT_RESERVE(row->fields, row->capacity, count + 1, diag))
        return false;
    row->fields[count] = pt_str_after(line, start);
    row->count = count + 1;
    *is_doubtful = at_edges || (line.size && line.data[line.size - 1] == ' ');
    return true;
}

static bool has_quotes_or_padding(const pt_row *row) {
    for (size_t i = 0; i < row->count; i++) {
        const pt_str field = row->fields[i];
        if (field.size &&
            (field.data[0] == '"' || field.data[0] == ' ' || field.data[field.size - 1] == ' '))
            return true;
    }
    return false;
}

static size_t skip_padding(pt_str line, size_t at) {
    while (at < line.size && line.data[at] == ' ')
        at++;
    return at;
}

/* The end of the field that starts at `at`. It is `quoted` only if the closing quote ends it. */
static size_t field_end(pt_str line, size_t at, char separator, bool *quoted) {
    for (size_t i = at + 1; i < line.size && line.data[at] == '"'; i++) {
        if (line.data[i] != '"')
            continue;
        const size_t end = skip_padding(line, i + 1);
        *quoted = end == line.size || line.data[end] == separator;
        if (*quoted)
            return end;
        if (line.data[++i] != '"')
            break;
    }
    *quoted = false;
    while (at < line.size && line.data[at] != separator)
        at++;
    return at;
}

/* Our text has its quotes escaped, so any that are left in a field are escaped here. */
static void put_field(pt_buf *buf, pt_str field, bool quoted) {
    if (quoted)
        field = pt_str_trim((pt_str){field.data + 1, field.size - 2});
    for (size_t i = 0; i < field.size; i++) {
        const char c = field.data[i];
        if (c == '"' || c == '\t')
            pt_put(buf, c == '"' ? "%22" : "%09");
        else
            pt_put_char(buf, c);
        i += quoted && c == '"';
    }
}

/* One decimal is left alone, as "2,3" may be a list of charges; pt_parse_number reads it too. */
static void mend_decimal_comma(pt_buf *buf, size_t start) {
    const pt_str field = pt_str_after(pt_buf_str(buf), start);
    const size_t comma = pt_str_find(field, ",");
    double ignored;
    if (field.size < comma + 3 || pt_str_has(field, "."))
        return;
    buf->data[start + comma] = '.';
    if (pt_scan_number(field, &ignored) != field.size)
        buf->data[start + comma] = ',';
}

static bool rewrite(pt_row *row, pt_str line, char separator, pt_diag *diag) {
    pt_buf *buf = &row->rewritten;
    buf->size = 0;
    for (size_t at = 0; at <= line.size;) {
        bool quoted;
        if (at)
            pt_put_char(buf, '\t');
        at = skip_padding(line, at);
        const size_t start = buf->size, end = field_end(line, at, separator, &quoted);
        put_field(buf, pt_str_trim((pt_str){line.data + at, end - at}), quoted);
        if (separator == ';')
            mend_decimal_comma(buf, start);
        at = end + 1;
    }
    return pt_buf_check(buf, diag) && split_at_tabs(row, pt_buf_str(buf), &(bool){0}, diag);
}

bool pt_row_split(pt_row *row, pt_str line, char separator, pt_diag *diag) {
    bool is_doubtful = false;
    if (separator == '\t' && !split_at_tabs(row, line, &is_doubtful, diag))
        return false;
    return (separator == '\t' && !(is_doubtful && has_quotes_or_padding(row))) ||
           rewrite(row, line, separator, diag);
}

void pt_row_free(pt_row *row) {
    free(row->fields);
    pt_buf_free(&row->rewritten);
    *row = (pt_row){0};
}

/* A spreadsheet's user may write a space for our underscore. */
static char folded(char c) { return (char)(c == ' ' ? '_' : tolower((unsigned char)c)); }

pt_str pt_folded_name(pt_str name, pt_buf *scratch) {
    scratch->size = 0;
    for (size_t i = 0; i < name.size; i++)
        pt_put_char(scratch, folded(name.data[i]));
    return pt_buf_str(scratch);
}

static bool names_alike(pt_str a, pt_str b) {
    for (size_t i = 0; a.size == b.size && i < a.size; i++)
        if (folded(a.data[i]) != folded(b.data[i]))
            return false;
    return a.size == b.size;
}

size_t pt_row_find(const pt_row *row, pt_str name) {
    for (size_t column = 0; column < row->count; column++)
        if (names_alike(row->fields[column], name))
            return column;
    return PT_NO_COLUMN;
}

bool pt_row_lacks(const pt_row *row, size_t column) {
    const pt_str field = pt_row_field(row, column);
    return field.size == 0 || pt_str_equal(field, PT_STR("NA"));
}

bool pt_row_label(const pt_row *row, size_t column, bool *decoy, pt_diag *diag) {
    const pt_str label = row->fields[column];
    *decoy = pt_str_equal(label, PT_STR("decoy"));
    if (*decoy || pt_str_equal(label, PT_STR("target")))
        return true;
    int64_t sign;
    if (!pt_parse_integer(label, &sign))
        sign = pt_str_is(label, "target") - pt_str_is(label, "decoy");
    *decoy = sign == -1;
    return *decoy || sign == 1 ||
           pt_fail_at(diag, row->place, "label '%.*s' is neither target nor decoy",
                      PT_QUOTE(label));
}
