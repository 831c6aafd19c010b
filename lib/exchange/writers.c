#include "exchange/writers.h"

#include "base/number.h"
#include "table/text.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>

/* A millionth of a dalton at any peptide's mass. */
enum { DIGITS = 10 };

bool pt_exporter_visit(pt_exporter *exporter, size_t position, pt_diag *diag) {
    return pt_ok(diag) && position < exporter->results.count &&
           pt_output_drain(exporter->output, diag) &&
           pt_results_visit(&exporter->results, position, diag);
}

void pt_put_number_after(pt_buf *buf, const char *before, double value) {
    pt_put(buf, before);
    pt_put_significant(buf, value, DIGITS);
}

void pt_put_mztab_number(pt_buf *buf, double value) {
    if (isfinite(value))
        pt_put_number_after(buf, "\t", value);
    else
        pt_put(buf, "\tnull");
}

static bool would_be_formula(pt_str text) {
    double number;
    while (text.size && (unsigned char)text.data[0] <= ' ')
        text = pt_str_after(text, 1);
    return text.size && strchr("=+-@", text.data[0]) && !pt_parse_number(text, &number);
}

void pt_put_cell(pt_buf *buf, pt_str text, char separator) {
    const bool quoted = pt_str_has(text, "\"") || (separator == ',' && pt_str_has(text, ","));
    pt_put(buf, quoted ? "\"" : "");
    pt_put(buf, would_be_formula(text) ? "'" : "");
    for (size_t i = 0; i < text.size; i++) {
        pt_put(buf, text.data[i] == '"' ? "\"" : "");
        pt_put_char(buf, (char)((unsigned char)text.data[i] < ' ' ? ' ' : text.data[i]));
    }
    pt_put(buf, quoted ? "\"" : "");
}

void pt_put_attribute(pt_buf *buf, const char *name, pt_str text) {
    pt_put_format(buf, " %s=\"", name);
    pt_put_markup(buf, text);
    pt_put_char(buf, '"');
}

void pt_put_number_attribute(pt_buf *buf, const char *name, double value) {
    if (isnan(value))
        return;
    pt_put_char(buf, ' ');
    pt_put(buf, name);
    pt_put_number_after(buf, "=\"", value);
    pt_put_char(buf, '"');
}

void pt_put_text_element(pt_buf *buf, const char *start, pt_str value) {
    if (value.size == 0)
        return;
    pt_put(buf, start);
    pt_put_attribute(buf, "value", value);
    pt_put(buf, "/>\n");
}

void pt_put_number_element(pt_buf *buf, const char *start, double value) {
    if (isnan(value))
        return;
    pt_put(buf, start);
    pt_put_number_attribute(buf, "value", value);
    pt_put(buf, "/>\n");
}

void pt_put_class_elements(const pt_exporter *exporter, const char *start) {
    for (pt_str rest = PT_STR(PT_CLASS_COLUMNS), name, value;
         pt_results_class(&exporter->results, &rest, &name, &value);)
        if (value.size) {
            pt_put(exporter->buf, start);
            pt_put_attribute(exporter->buf, "name", name);
            pt_put_text_element(exporter->buf, "", value);
        }
}

void pt_put_proteins(pt_exporter *exporter, char separator) {
    for (pt_result_protein protein = {0}; pt_results_protein(&exporter->results, &protein);) {
        if (protein.number > 1)
            pt_put_char(exporter->buf, separator);
        pt_put_item(exporter->buf, protein.id);
    }
}

void pt_put_uri(pt_buf *buf, pt_str text, const char *kept) {
    for (size_t i = 0; i < text.size; i++) {
        const unsigned char c = (unsigned char)text.data[i];
        if (c && (isalnum(c) || strchr(kept, c > SCHAR_MAX ? ' ' : c)))
            pt_put_char(buf, (char)c);
        else
            pt_put_format(buf, "%%%02X", c);
    }
}

pt_term pt_run_file_format(const pt_exporter *exporter, size_t run, pt_diag *diag) {
    const pt_str name = exporter->results.runs.names[run];
    const pt_term format = pt_file_format_term(
        exporter->extension.size ? exporter->extension : name, &exporter->results.run_ids[run]);
    if (!format.accession)
        pt_warn(diag, "the format of '%.*s%.*s' is not known from its name, and is not stated",
                PT_QUOTE(name), PT_QUOTE(exporter->extension));
    return format;
}

void pt_put_native_id(pt_buf *buf, const pt_result *psm, void (*put)(pt_buf *, pt_str)) {
    if (psm->native_id.size == 0 && psm->scan_number >= 0)
        pt_put_format(buf, "scan=%lld", (long long)psm->scan_number);
    else
        put(buf, psm->native_id.size ? psm->native_id : psm->spectrum);
}
