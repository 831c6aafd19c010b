#include "formats/xml.h"

#include "base/bytes.h"
#include "base/vector.h"
#include "formats/known_tags.h"

#include <expat.h>

/* Most of an mzML file is base64 and the same few tags, over which expat is slow. So it is given a
 * tag at a time, and whenever it has parsed all that it was given, two things go round it: text of
 * plain ASCII without markup, and tags that it has accepted before. Neither can make a document ill
 * formed. The nesting of those tags is still for expat to judge, so it gets their bare names, many
 * at once, as an outline. It gets everything else as it is. */
enum { LONG_TAG_BYTES = 512 };

struct pt_xml {
    XML_Parser parser;
    pt_input *input;
    pt_xml_handlers handlers;
    void *context;
    pt_diag *diag; /* Of the call under way. */
    size_t depth;
    size_t bytes_unparsed; /* Given to expat since it last reported anything. */
    pt_str chunk;          /* What is left of it. */
    pt_str lone_tag;       /* Being parsed, if it is all that expat has in hand. */
    XML_Index bytes_given, last_tag_end;
    size_t lines_bypassed;
    pt_element_name open[PT_XML_DEPTH_MAX + 1]; /* By depth. */
    pt_buf outline;
    size_t echoes; /* The tags in the outline, which the handlers have seen already. */
    size_t pattern;
    pt_buf text;
    pt_str text_in_chunk; /* Stands for `text` if it lies there whole. */
    bool gathering, paused, at_last_chunk;
    bool takes_short_cuts, in_short_cut;
    pt_known_tags known;
};

static const char *without_prefix(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

static void stop_unless(pt_xml *xml, bool ok) {
    if (!ok)
        XML_StopParser(xml->parser, XML_FALSE);
}

static bool start_element(pt_xml *xml, const char *name, const char *const *attributes) {
    if (++xml->depth > PT_XML_DEPTH_MAX)
        pt_fail_at(xml->diag, pt_xml_place(xml), "elements nest deeper than the limit of %d",
                   PT_XML_DEPTH_MAX);
    return pt_ok(xml->diag) && xml->handlers.start(xml->context, name, attributes, xml->diag);
}

static bool end_element(pt_xml *xml, const char *name) {
    xml->depth--;
    const bool ok = pt_ok(xml->diag) && xml->handlers.end(xml->context, name, xml->diag);
    xml->gathering = false;
    xml->text.size = xml->text_in_chunk.size = 0;
    return ok;
}

static void note_tag(pt_xml *xml) {
    xml->bytes_unparsed = 0;
    xml->last_tag_end = XML_GetCurrentByteIndex(xml->parser) + XML_GetCurrentByteCount(xml->parser);
}

static bool is_echo(pt_xml *xml) {
    if (xml->echoes <= 1)
        note_tag(xml);
    if (xml->echoes == 0)
        return false;
    xml->echoes--;
    return true;
}

static void on_start(void *data, const char *name, const char **attributes) {
    pt_xml *xml = data;
    if (is_echo(xml))
        return;
    if (xml->lone_tag.size && xml->lone_tag.size == (size_t)XML_GetCurrentByteCount(xml->parser))
        pt_known_tags_learn(&xml->known, xml->lone_tag, name, attributes);
    if (xml->depth < PT_XML_DEPTH_MAX)
        xml->open[xml->depth + 1] = pt_element_name_of(name);
    xml->pattern = 0;
    stop_unless(xml, start_element(xml, without_prefix(name), attributes));
}

static void on_end(void *data, const char *name) {
    if (!is_echo(data))
        stop_unless(data, end_element(data, without_prefix(name)));
}

static bool take_text(pt_xml *xml, pt_str text) {
    xml->bytes_unparsed = 0;
    if (!xml->gathering)
        return true;
    if (xml->text.size + text.size > PT_XML_TEXT_BYTES_MAX)
        return pt_fail_at(xml->diag, pt_xml_place(xml),
                          "the text of an element is longer than the limit of %d MiB",
                          PT_XML_TEXT_BYTES_MAX >> 20);
    pt_put_str(&xml->text, text);
    return pt_buf_check(&xml->text, xml->diag);
}

static void on_text(void *data, const char *text, int size) {
    stop_unless(data, take_text(data, (pt_str){text, (size_t)size}));
}

/* Only a document type can declare entities, and no format of ours has one that does. */
static void on_doctype(void *data, const char *name, const char *system, const char *public,
                       int has_declarations) {
    pt_xml *xml = data;
    (void)name, (void)public;
    if (has_declarations || system)
        stop_unless(xml, pt_fail_at(xml->diag, pt_xml_place(xml),
                                    "a DOCTYPE that can declare an entity is refused"));
}

pt_xml *pt_xml_open(pt_input *input, pt_xml_handlers handlers, void *context, pt_diag *diag) {
    pt_xml *xml = pt_alloc(1, sizeof *xml, diag);
    if (!xml)
        return NULL;
    /* The input is UTF-8 by now, whatever its declaration says. */
    xml->parser = XML_ParserCreate("UTF-8");
    xml->input = input;
    xml->handlers = handlers;
    xml->context = context;
    xml->takes_short_cuts = true;
    if (!xml->parser) {
        pt_fail(diag, "out of memory");
        free(xml);
        return NULL;
    }
    XML_SetUserData(xml->parser, xml);
    XML_SetElementHandler(xml->parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml->parser, on_text);
    XML_SetStartDoctypeDeclHandler(xml->parser, on_doctype);
    return xml;
}

void pt_xml_close(pt_xml *xml) {
    if (!xml)
        return;
    XML_ParserFree(xml->parser);
    pt_buf_free(&xml->outline);
    pt_buf_free(&xml->text);
    free(xml);
}

/* What keeps text from being plain. A bracket may begin "]]>", which text must not hold. */
PT_INLINE uint8_t is_odd(char c) {
    return (uint8_t)(-((int8_t)c < ' ') | -(c == '<') | -(c == '&') | -(c == ']'));
}

/* How much of the text is plain, in whole stretches, which the compiler takes at once. */
PT_INLINE size_t plain_stretches(pt_str text) {
    enum { STRETCH = 64 };
    size_t size = 0;
    for (; size + STRETCH <= text.size; size += STRETCH) {
        uint8_t odd = 0;
        for (size_t i = 0; i < STRETCH; i++)
            odd |= is_odd(text.data[size + i]);
        if (odd)
            break;
    }
    return size;
}

PT_FOR_AVX2 static size_t plain_stretches_avx2(pt_str text) { return plain_stretches(text); }

/* Whether the chunk goes on with the end of the open element. That of the root is left to expat. */
static bool is_at_end_tag(const pt_xml *xml) {
    const pt_element_name *name = &xml->open[xml->depth];
    const char *next = xml->chunk.data;
    return xml->depth > 1 && name->size && xml->chunk.size >= name->size + strlen("</>") &&
           memcmp(next, "</", 2) == 0 && next[2 + name->size] == '>' &&
           memcmp(next + 2, name->text, name->size) == 0;
}

static size_t indentation_size(pt_str text, size_t *lines) {
    size_t size = text.size && text.data[0] == '\n';
    *lines += size;
    for (size_t spaces = sizeof(uint64_t);
         spaces == sizeof(uint64_t) && size + sizeof(uint64_t) <= text.size; size += spaces)
        spaces =
            pt_bytes_before(pt_word_of(text.data + size, sizeof(uint64_t)) ^ ' ' * PT_EACH_BYTE);
    while (size < text.size && pt_is_blank(text.data[size]))
        size++;
    return size;
}

/* Indentation, and then as much of one line as is plain. */
static bool bypass_text(pt_xml *xml) {
    const pt_str chunk = xml->chunk;
    size_t size = indentation_size(chunk, &xml->lines_bypassed);
    if (size < chunk.size && !is_odd(chunk.data[size]))
        size += pt_vector_up_to(PT_VECTOR_AVX2) ? plain_stretches_avx2(pt_str_after(chunk, size))
                                                : plain_stretches(pt_str_after(chunk, size));
    while (size < chunk.size && !is_odd(chunk.data[size]))
        size++;
    xml->chunk = pt_str_after(chunk, size);
    if (!xml->gathering || xml->text.size || size > PT_XML_TEXT_BYTES_MAX || !is_at_end_tag(xml))
        return size && take_text(xml, (pt_str){chunk.data, size});
    xml->text_in_chunk = (pt_str){chunk.data, size};
    return true;
}

static void outline_tag(pt_xml *xml, const pt_element_name *name, bool is_end) {
    char *room = pt_buf_room(&xml->outline, sizeof name->text + strlen("</>"));
    if (!room)
        return;
    room[0] = '<';
    room[1] = '/'; /* In a start tag, the name goes over it. */
    memcpy(room + 1 + is_end, name->text, sizeof name->text);
    room[1 + is_end + name->size] = '>';
    xml->outline.size += strlen("<>") + is_end + name->size;
    xml->echoes++;
}

static bool bypass_tag(pt_xml *xml) {
    if (is_at_end_tag(xml)) {
        const pt_element_name *name = &xml->open[xml->depth];
        xml->chunk = pt_str_after(xml->chunk, name->size + strlen("</>"));
        outline_tag(xml, name, true);
        return end_element(xml, name->text + name->prefix_size);
    }
    const pt_known_tag *tag = pt_known_tags_take(&xml->known, &xml->chunk);
    if (!tag)
        return false;
    const char *name = tag->name.text + tag->name.prefix_size;
    xml->pattern = tag->is_empty ? tag->number : 0;
    if (!start_element(xml, name, tag->attributes))
        return false;
    if (tag->is_empty)
        return end_element(xml, name);
    xml->open[xml->depth] = tag->name;
    outline_tag(xml, &tag->name, false);
    return true;
}

static bool may_bypass(const pt_xml *xml) {
    return xml->takes_short_cuts && xml->depth && xml->last_tag_end == xml->bytes_given;
}

static void bypass(pt_xml *xml) {
    xml->in_short_cut = true;
    while (xml->chunk.size && !xml->paused &&
           (xml->chunk.data[0] == '<' ? bypass_tag(xml) : bypass_text(xml)))
        continue;
    xml->in_short_cut = xml->paused;
}

/* Inside one huge tag, each further piece would have expat start it again. */
static pt_str next_piece(const pt_xml *xml) {
    const pt_str chunk = xml->chunk;
    const char *end = xml->takes_short_cuts && xml->bytes_unparsed <= LONG_TAG_BYTES && chunk.size
                          ? memchr(chunk.data, '>', chunk.size)
                          : NULL;
    return (pt_str){chunk.data, end ? (size_t)(end + 1 - chunk.data) : chunk.size};
}

static bool read_chunk(pt_xml *xml, pt_diag *diag) {
    if (xml->bytes_unparsed > PT_XML_TAG_BYTES_MAX)
        return pt_fail_at(diag, pt_xml_place(xml), "a tag is longer than the limit of %d MiB",
                          PT_XML_TAG_BYTES_MAX >> 20);
    const pt_next next = pt_input_chunk(xml->input, &xml->chunk, diag);
    xml->at_last_chunk = next == PT_END;
    return next != PT_FAILED;
}

static bool parse_outline(pt_xml *xml, pt_diag *diag) {
    const pt_str outline = pt_buf_str(&xml->outline);
    xml->outline.size = 0;
    xml->bytes_given += (XML_Index)outline.size;
    return pt_buf_check(&xml->outline, diag) &&
           (!outline.size ||
            XML_Parse(xml->parser, outline.data, (int)outline.size, false) == XML_STATUS_OK);
}

static enum XML_Status parse_piece(pt_xml *xml, pt_diag *diag) {
    if (xml->chunk.size == 0 && !(parse_outline(xml, diag) && read_chunk(xml, diag)))
        return XML_STATUS_ERROR;
    if (may_bypass(xml) && !xml->at_last_chunk) {
        bypass(xml);
        if (!pt_ok(diag) || xml->paused || xml->chunk.size == 0)
            return !pt_ok(diag)  ? XML_STATUS_ERROR
                   : xml->paused ? XML_STATUS_SUSPENDED
                                 : XML_STATUS_OK;
    }
    if (!parse_outline(xml, diag))
        return XML_STATUS_ERROR;
    const pt_str piece = next_piece(xml);
    xml->lone_tag = may_bypass(xml) ? piece : (pt_str){0};
    xml->chunk = pt_str_after(xml->chunk, piece.size);
    xml->bytes_unparsed += piece.size;
    xml->bytes_given += (XML_Index)piece.size;
    return XML_Parse(xml->parser, piece.data, (int)piece.size, xml->at_last_chunk);
}

static void explain_failure(const pt_xml *xml, pt_diag *diag) {
    const enum XML_Error error = XML_GetErrorCode(xml->parser);
    if (error == XML_ERROR_NO_MEMORY)
        pt_fail(diag, "out of memory");
    else if (error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN)
        pt_fail_at(diag, pt_xml_place(xml), "the file ends inside an element: it is cut short");
    else if (error != XML_ERROR_NONE)
        pt_fail_at(diag, pt_xml_place(xml), "bad XML: %s", XML_ErrorString(error));
}

pt_next pt_xml_resume(pt_xml *xml, pt_diag *diag) {
    xml->diag = diag;
    if (xml->in_short_cut)
        xml->in_short_cut = xml->paused = false;
    while (xml->paused || !xml->at_last_chunk) {
        const enum XML_Status status =
            xml->paused ? XML_ResumeParser(xml->parser) : parse_piece(xml, diag);
        if (status == XML_STATUS_ERROR) {
            explain_failure(xml, diag);
            return PT_FAILED;
        }
        xml->paused = status == XML_STATUS_SUSPENDED;
        if (xml->paused)
            return PT_RECORD;
    }
    return PT_END;
}

void pt_xml_pause(pt_xml *xml) {
    if (xml->in_short_cut)
        xml->paused = true;
    else
        XML_StopParser(xml->parser, XML_TRUE);
}

void pt_xml_forgo_short_cuts(pt_xml *xml) { xml->takes_short_cuts = false; }

void pt_xml_gather(pt_xml *xml) { xml->gathering = true; }

pt_str pt_xml_text(const pt_xml *xml) {
    return xml->text_in_chunk.size ? xml->text_in_chunk : pt_buf_str(&xml->text);
}

size_t pt_xml_pattern(const pt_xml *xml) { return xml->pattern; }

pt_place pt_xml_place(const pt_xml *xml) {
    return (pt_place){pt_input_place(xml->input).file,
                      XML_GetCurrentLineNumber(xml->parser) + xml->lines_bypassed};
}

pt_str pt_xml_attribute(const char *const *attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (pt_xml_is(attributes[0], name))
            return pt_str_of(attributes[1]);
    return PT_STR("");
}

pt_str pt_xml_root(pt_str start) {
    for (pt_str skipped; pt_str_split(&start, '<', &skipped) && start.size;) {
        if (pt_str_starts(start, "!--"))
            start = pt_str_after(start, pt_str_find(start, "-->"));
        else if (start.data[0] != '?' && start.data[0] != '!')
            break;
    }
    pt_str name = {start.data, 0};
    for (size_t at = 0; at < start.size && !strchr(" \t\n/>", start.data[at]); at++)
        name = start.data[at] == ':' ? (pt_str){start.data + at + 1, 0}
                                     : (pt_str){name.data, name.size + 1};
    return name;
}
