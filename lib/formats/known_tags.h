/* XML tags that expat has already accepted, such as <cvParam ... value="2"/> or <scan>.
 *
 * An mzML file repeats a few dozen of them for every scan. One that has the bytes of a known tag,
 * but for other plain text in its gaps, is just as well formed, and need not be parsed again. The
 * gaps of a start tag are the values of all its attributes. An empty element has only one, `value`.
 */
#ifndef PT_FORMATS_KNOWN_TAGS_H
#define PT_FORMATS_KNOWN_TAGS_H

#include "base/str.h"

enum { PT_KNOWN_TAGS = 512, PT_KNOWN_TAG_BYTES = 384, PT_KNOWN_ATTRIBUTES = 8 };

/* The name of an element. It is empty if it does not fit. */
typedef struct {
    char text[30];
    uint8_t size, prefix_size;
} pt_element_name;

pt_element_name pt_element_name_of(const char *name);

typedef struct {
    size_t number; /* From 1, in the order of learning. */
    bool is_empty;
    uint8_t gap_count;
    uint8_t gap_attributes[PT_KNOWN_ATTRIBUTES];
    uint16_t piece_sizes[PT_KNOWN_ATTRIBUTES + 1]; /* Of the text around the gaps. */
    pt_element_name name;
    const char *attributes[2 * PT_KNOWN_ATTRIBUTES + 1]; /* Name, value, ..., NULL. */
    char text[PT_KNOWN_TAG_BYTES], strings[PT_KNOWN_TAG_BYTES];
} pt_known_tag;

/* Start from {0}, and do not move. */
typedef struct {
    pt_known_tag tags[PT_KNOWN_TAGS];
    char values[PT_KNOWN_TAG_BYTES];
    size_t learned;
} pt_known_tags;

/* Remember the whole of a tag that expat has accepted and parsed so, if it is of this kind. */
void pt_known_tags_learn(pt_known_tags *known, pt_str tag, const char *name,
                         const char *const *attributes);

/* Take a known tag off the front of `text`, or return NULL. It is valid until the next call. */
const pt_known_tag *pt_known_tags_take(pt_known_tags *known, pt_str *text);

#endif
