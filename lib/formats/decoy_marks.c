#include "formats/decoy_marks.h"

/* Words that say "decoy" wherever they stand, and words that also name genes, strands and
 * unplaced contigs. */
static const char PLAIN_WORDS[] = "decoy,decoys,reversed,shuffled,scrambled,randomized,randomised";
static const char DOUBTFUL_WORDS[] = "rev,reverse,xxx,random,rnd,shuffle,shuf";

/* Entrapment sequences are shuffled too, but are meant to be searched as targets. */
static const char ENTRAPMENT_WORDS[] = "entrapment,entrap,mimic";

static bool is_alphanumeric(char c) { return pt_is_letter(c) || pt_is_digit(c); }
static bool is_joiner(char c) { return c && strchr("_-:.#", c); }

/* The next run of letters from `from` on; empty if there is none. */
static pt_str next_word(pt_str id, const char *from) {
    const char *end = id.data + id.size;
    while (from < end && !pt_is_letter(*from))
        from++;
    pt_str word = {from, 0};
    while (from + word.size < end && pt_is_letter(from[word.size]))
        word.size++;
    return word;
}

static bool is_in_one_case(pt_str word) {
    size_t capitals = 0;
    for (size_t i = 0; i < word.size; i++)
        capitals += pt_is_upper(word.data[i]);
    return capitals == 0 || capitals == word.size;
}

/* Swiss-Prot names the Rev of retroviruses REV_, and ribonuclease D RND_, with a species of up to
 * five capitals. */
static bool is_swiss_prot_name(pt_str name) {
    enum { PREFIX = 4, SPECIES_MIN = 4, SPECIES_MAX = 5 };
    bool is = name.size >= PREFIX + SPECIES_MIN && name.size <= PREFIX + SPECIES_MAX &&
              (memcmp(name.data, "REV_", PREFIX) == 0 || memcmp(name.data, "RND_", PREFIX) == 0);
    for (size_t i = PREFIX; is && i < name.size; i++)
        is = pt_is_upper(name.data[i]) || pt_is_digit(name.data[i]);
    return is;
}

/* Whether the part of `id` from `start` on, which begins like a mark, names a real protein. */
static bool is_protein_name(pt_str id, size_t start) {
    const pt_str rest = pt_str_after(id, start), first = next_word(rest, rest.data);
    const pt_str second = next_word(rest, first.data + first.size);
    return is_swiss_prot_name(rest) ||
           (pt_str_is(first, "reverse") && pt_str_among(second, "transcriptase,gyrase")) ||
           (pt_str_is(first, "decoy") && !pt_str_has(rest, PT_DECOY_PREFIX) &&
            pt_str_is(second, "receptor"));
}

static bool is_entrapment(pt_str id) {
    for (pt_str word = next_word(id, id.data); word.size;
         word = next_word(id, word.data + word.size))
        if (pt_str_among(word, ENTRAPMENT_WORDS))
            return true;
    return false;
}

/* Widen a word by the punctuation that joins it to the target's id. */
static pt_str with_joiners(pt_str id, size_t start, size_t end) {
    size_t first = start, last = end;
    while (first && is_joiner(id.data[first - 1]))
        first--;
    while (last < id.size && is_joiner(id.data[last]))
        last++;
    const bool opens = first == 0 || id.data[first - 1] == '|';
    const bool closes = last == id.size || !is_alphanumeric(id.data[last]);
    if (opens && closes && last < id.size)
        last++;
    else if (opens && closes && first)
        first--;
    else if (!opens && !closes)
        first = start;
    return (pt_str){id.data + first, last - first};
}

static pt_decoy_mark mark_at(pt_str id, pt_str word) {
    const size_t start = (size_t)(word.data - id.data), end = start + word.size;
    const bool is_plain = pt_str_among(word, PLAIN_WORDS);
    const bool touches_digit =
        (start && pt_is_digit(id.data[start - 1])) || (end < id.size && pt_is_digit(id.data[end]));
    if ((!is_plain && (touches_digit || !pt_str_among(word, DOUBTFUL_WORDS))) ||
        word.size == id.size || is_protein_name(id, start))
        return (pt_decoy_mark){{id.data, 0}};
    const pt_str text = with_joiners(id, start, end);
    return (pt_decoy_mark){text, is_plain || (text.data == id.data && is_in_one_case(word))};
}

/* The text counts at either end of the id, and inside it where it does not cut into a word. */
static pt_str find_named(pt_str id, pt_str named) {
    for (size_t start = 0, end = named.size; named.size && end <= id.size; start++, end++) {
        const pt_str text = {id.data + start, named.size};
        const bool is_apart = start == 0 || end == id.size || !pt_is_letter(id.data[start - 1]) ||
                              !pt_is_letter(id.data[start]);
        if (is_apart && pt_str_equal(text, named) && !is_protein_name(id, start))
            return text;
    }
    return (pt_str){id.data, 0};
}

pt_decoy_mark pt_find_decoy_mark(pt_str id, const char *named) {
    if (named)
        return (pt_decoy_mark){find_named(id, pt_str_of(named)), true};
    pt_decoy_mark found = {{id.data, 0}};
    for (pt_str word = next_word(id, id.data); word.size && !found.is_customary;
         word = next_word(id, word.data + word.size)) {
        const pt_decoy_mark mark = mark_at(id, word);
        if (mark.is_customary || found.text.size == 0)
            found = mark;
    }
    /* The decoy of an entrapment sequence has its mark in front. */
    const bool leads =
        found.text.data == id.data && (pt_is_decoy_id(id) || pt_str_starts(id, "decoy"));
    return found.text.size && !leads && is_entrapment(id) ? (pt_decoy_mark){{id.data, 0}} : found;
}

static pt_str trusted_mark(pt_str id) {
    static const char *const PREFIXES[] = {PT_DECOY_PREFIX, "REV__", "rev_", "reverse_", "XXX_"};
    static const char SUFFIX[] = "_REVERSED";
    for (size_t i = 0; i < PT_COUNT(PREFIXES); i++)
        if (pt_str_starts(id, PREFIXES[i]) && !is_protein_name(id, 0))
            return (pt_str){id.data, strlen(PREFIXES[i])};
    for (pt_str rest = id, part; pt_str_split(&rest, '|', &part);)
        if (pt_str_ends(part, SUFFIX))
            return pt_str_after(part, part.size - strlen(SUFFIX));
    return (pt_str){id.data, 0};
}

bool pt_is_decoy_id(pt_str id) { return trusted_mark(id).size > 0; }

void pt_put_unmarked(pt_buf *buf, pt_str id, pt_str mark) {
    const size_t before = (size_t)(mark.data - id.data);
    pt_put_str(buf, (pt_str){id.data, before});
    pt_put_str(buf, pt_str_after(id, before + mark.size));
}

void pt_put_target_id(pt_buf *buf, pt_str id) {
    const pt_str mark = trusted_mark(id);
    pt_put_unmarked(buf, id, mark.size ? mark : pt_find_decoy_mark(id, NULL).text);
}
