/* XML with the short cuts, against expat alone. */
#include "fuzz/fuzz.h"
#include "support/xml_events.h"

void fuzz(pt_str bytes, pt_diag *diag) {
    xml_record quick, plain;
    const bool agree = read_both_ways(bytes, &quick, &plain);
    assert(agree);
    (void)diag;
}
