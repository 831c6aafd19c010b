/* XML through expat, a record at a time, within limits and without entities. */
#ifndef PT_FORMATS_XML_H
#define PT_FORMATS_XML_H

#include "base/input.h"

enum { PT_XML_DEPTH_MAX = 100, PT_XML_TAG_BYTES_MAX = 4 << 20, PT_XML_TEXT_BYTES_MAX = 64 << 20 };

typedef struct pt_xml pt_xml;

/* Names come without their namespace prefix. `attributes` is name, value, ..., NULL.
 * A handler that returns false has recorded an error. */
typedef struct {
    bool (*start)(void *context, const char *name, const char *const *attributes, pt_diag *diag);
    bool (*end)(void *context, const char *name, pt_diag *diag);
} pt_xml_handlers;

/* `input` stays the caller's, and must outlive the parser. */
pt_xml *pt_xml_open(pt_input *input, pt_xml_handlers handlers, void *context, pt_diag *diag);
void pt_xml_close(pt_xml *xml);

/* Give expat every byte, with none of the short cuts. For tests, which compare the two ways. */
void pt_xml_forgo_short_cuts(pt_xml *xml);

/* Parse until a handler calls pt_xml_pause (PT_RECORD) or the document ends. */
pt_next pt_xml_resume(pt_xml *xml, pt_diag *diag);
void pt_xml_pause(pt_xml *xml);

/* Called at the start of an element: gather its text, for pt_xml_text to give at its end. */
void pt_xml_gather(pt_xml *xml);
pt_str pt_xml_text(const pt_xml *xml);

/* Called at the start of an element: 0, or a number that it shares only with elements that differ
 * from it in nothing but their `value`. The attributes of all those lie at the same addresses. */
size_t pt_xml_pattern(const pt_xml *xml);

pt_place pt_xml_place(const pt_xml *xml);

/* Whether an element or attribute has this name. */
static inline bool pt_xml_is(const char *name, const char *wanted) {
    return name[0] == wanted[0] && strcmp(name, wanted) == 0;
}

/* The value of an attribute, or empty text. */
pt_str pt_xml_attribute(const char *const *attributes, const char *name);

/* The name of the first element in the start of a document, or empty text. */
pt_str pt_xml_root(pt_str start);

#endif
