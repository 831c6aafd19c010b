#include "formats/known_tags.h"

#include "base/bytes.h"

/* A tag is looked up by its first bytes. The long key reaches past a cvParam's accession; the short
 * one is for tags that have a gap or end before that. */
enum { LONG_KEY_BYTES = 48, SHORT_KEY_BYTES = 5, SLOTS_TRIED = 8 };

pt_element_name pt_element_name_of(const char *name) {
    pt_element_name kept = {0};
    const size_t size = strlen(name);
    const char *colon = strchr(name, ':');
    if (size < sizeof kept.text) {
        memcpy(kept.text, name, size + 1);
        kept.size = (uint8_t)size;
        kept.prefix_size = (uint8_t)(colon ? colon + 1 - name : 0);
    }
    return kept;
}

static inline pt_known_tag *slots_for(pt_known_tags *known, const char *tag, size_t key_bytes) {
    uint64_t hash = 0;
    for (size_t at = 0; at < key_bytes; at += sizeof hash)
        hash = (hash << 21 | hash >> 43) + pt_word_of(tag + at, key_bytes - at);
    hash = (hash ^ hash >> 32) * UINT64_C(0x9e3779b97f4a7c15);
    return &known->tags[(hash >> 32) % (PT_KNOWN_TAGS / SLOTS_TRIED) * SLOTS_TRIED];
}

static inline bool take(pt_str *text, const char *bytes, size_t size) {
    if (text->size < size || memcmp(text->data, bytes, size) != 0)
        return false;
    *text = pt_str_after(*text, size);
    return true;
}

/* Move an attribute's value from `text` to `room`, up to the first byte that does not stand for
 * itself. Titles are full of &quot;, so that is understood too. Returns the end of the copy, or
 * NULL if the text or the room runs out. */
static inline char *take_value(pt_str *text, char *room, const char *end_of_room) {
    uint64_t word;
    while (text->size >= sizeof word && end_of_room - room > (ptrdiff_t)sizeof word) {
        word = pt_word_of(text->data, sizeof word);
        const size_t plain = pt_bytes_before(pt_bytes_below(word, ' ') | pt_bytes_not_ascii(word) |
                                             pt_bytes_equal(word, '"') | pt_bytes_equal(word, '&') |
                                             pt_bytes_equal(word, '<'));
        memcpy(room, text->data, sizeof word);
        room += plain;
        *text = pt_str_after(*text, plain);
        if (plain == sizeof word)
            continue;
        if (!take(text, "&quot;", strlen("&quot;")))
            return room;
        *room++ = '"';
    }
    return NULL;
}

static inline bool take_tag(pt_known_tags *known, pt_known_tag *tag, pt_str *text) {
    pt_str rest = *text;
    const char *piece = tag->text;
    char *room = known->values;
    for (size_t gap = 0; take(&rest, piece, tag->piece_sizes[gap]);
         piece += tag->piece_sizes[gap++]) {
        if (gap == tag->gap_count) {
            *text = rest;
            return true;
        }
        tag->attributes[2 * tag->gap_attributes[gap] + 1] = room;
        if (!(room = take_value(&rest, room, known->values + sizeof known->values)))
            break;
        *room++ = '\0';
    }
    return false;
}

static inline const pt_known_tag *take_by_key(pt_known_tags *known, pt_str *text,
                                              size_t key_bytes) {
    if (text->size < key_bytes)
        return NULL;
    pt_known_tag *slots = slots_for(known, text->data, key_bytes);
    for (pt_known_tag *tag = slots; tag != slots + SLOTS_TRIED && tag->number; tag++)
        if (take_tag(known, tag, text))
            return tag;
    return NULL;
}

const pt_known_tag *pt_known_tags_take(pt_known_tags *known, pt_str *text) {
    const pt_known_tag *tag = take_by_key(known, text, LONG_KEY_BYTES);
    return tag ? tag : take_by_key(known, text, SHORT_KEY_BYTES);
}

/* Cut the gaps out of a tag that has only double quotes. False if one holds what take_value cannot
 * take, since the tag's like would then be learned again and again. */
static bool cut_gaps(pt_known_tag *pattern, pt_str tag, const char *const *attributes) {
    char *text = pattern->text;
    const char *piece = tag.data;
    pt_str rest = tag, value;
    for (size_t i = 0; attributes[2 * i]; i++) {
        pt_str_split(&rest, '"', &value);
        pt_str_split(&rest, '"', &value);
        if (i == PT_KNOWN_ATTRIBUTES)
            return false;
        if (pattern->is_empty && strcmp(attributes[2 * i], "value") != 0)
            continue;
        char padded[PT_KNOWN_TAG_BYTES + sizeof(uint64_t)] = {0}, room[sizeof padded];
        pt_str left = {memcpy(padded, value.data, value.size), sizeof padded};
        if (!take_value(&left, room, room + sizeof room) || left.data != padded + value.size)
            return false;
        const size_t size = (size_t)(value.data - piece);
        pattern->piece_sizes[pattern->gap_count] = (uint16_t)size;
        pattern->gap_attributes[pattern->gap_count++] = (uint8_t)i;
        text = (char *)memcpy(text, piece, size) + size;
        piece = value.data + value.size;
    }
    pattern->piece_sizes[pattern->gap_count] = (uint16_t)(tag.data + tag.size - piece);
    memcpy(text, piece, pattern->piece_sizes[pattern->gap_count]);
    return true;
}

static const char *keep(char **room, const char *string) {
    const size_t size = strlen(string) + 1;
    *room += size;
    return memcpy(*room - size, string, size);
}

void pt_known_tags_learn(pt_known_tags *known, pt_str tag, const char *name,
                         const char *const *attributes) {
    if (tag.size < SHORT_KEY_BYTES || tag.size >= PT_KNOWN_TAG_BYTES ||
        memchr(tag.data, '\'', tag.size) || memchr(tag.data, '\n', tag.size))
        return;
    pt_known_tag pattern = {known->learned + 1, .is_empty = tag.data[tag.size - 2] == '/',
                            .name = pt_element_name_of(name)};
    if (!pattern.name.size || !cut_gaps(&pattern, tag, attributes))
        return;
    pt_known_tag *slots = slots_for(known, tag.data,
                                    pattern.piece_sizes[0] >= LONG_KEY_BYTES ? LONG_KEY_BYTES
                                                                             : SHORT_KEY_BYTES),
                 *slot = slots;
    while (slot != slots + SLOTS_TRIED && slot->number)
        slot++;
    if (slot == slots + SLOTS_TRIED)
        slot = slots + known->learned % SLOTS_TRIED;
    known->learned++;
    *slot = pattern;
    char *room = slot->strings; /* Parsed text is never longer than its markup. */
    for (size_t i = 0; attributes[i]; i++)
        slot->attributes[i] = keep(&room, attributes[i]);
}
