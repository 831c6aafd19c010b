/* The short cuts around expat must change neither its verdict nor what it reports. */
#ifndef TESTS_SUPPORT_XML_EVENTS_H
#define TESTS_SUPPORT_XML_EVENTS_H

#include "formats/xml.h"

typedef struct {
    pt_xml *xml;
    pt_buf events;
    pt_diag diag;
} xml_record;

static inline bool record_start(void *context, const char *name, const char *const *attributes,
                                pt_diag *diag) {
    xml_record *own = context;
    pt_put_format(&own->events, "%zu<%s", pt_xml_place(own->xml).line, name);
    for (; *attributes; attributes++)
        pt_put_format(&own->events, "\n%s", *attributes);
    pt_xml_gather(own->xml);
    return pt_ok(diag);
}

static inline bool record_end(void *context, const char *name, pt_diag *diag) {
    xml_record *own = context;
    pt_put_str(&own->events, pt_xml_text(own->xml));
    pt_put_format(&own->events, ">%s", name);
    if (strlen(name) % 2)
        pt_xml_pause(own->xml);
    return pt_ok(diag);
}

static inline bool record_xml(pt_str bytes, bool takes_short_cuts, xml_record *own) {
    const pt_xml_handlers handlers = {record_start, record_end};
    pt_input *input = pt_input_of(bytes, "xml", &own->diag);
    own->xml = input ? pt_xml_open(input, handlers, own, &own->diag) : NULL;
    if (own->xml && !takes_short_cuts)
        pt_xml_forgo_short_cuts(own->xml);
    while (own->xml && pt_xml_resume(own->xml, &own->diag) == PT_RECORD)
        continue;
    pt_xml_close(own->xml);
    pt_input_close(input);
    return pt_ok(&own->diag);
}

/* Whether both ways give the same events, or both refuse the bytes. `quick` and `plain` then hold
 * the errors, if any. */
static inline bool read_both_ways(pt_str bytes, xml_record *quick, xml_record *plain) {
    *quick = *plain = (xml_record){.diag = PT_DIAG_INIT};
    const bool accepted = record_xml(bytes, true, quick);
    const bool agree =
        record_xml(bytes, false, plain) == accepted &&
        (!accepted || pt_str_equal(pt_buf_str(&quick->events), pt_buf_str(&plain->events)));
    pt_buf_free(&quick->events);
    pt_buf_free(&plain->events);
    return agree;
}

#endif
