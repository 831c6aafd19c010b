#include "formats/mzml.h"

#include "base/number.h"
#include "formats/instruments.h"
#include "formats/lineage.h"
#include "formats/mzml_terms.h"
#include "formats/scan_facts.h"
#include "formats/xml.h"

/* What a term describes. */
typedef enum { NOTHING, GROUP, ANALYSER, SCAN, PRECURSOR, ARRAY } owner_kind;

/* The terms of a referenceableParamGroup. */
typedef struct {
    size_t first, count;
} group;

typedef struct {
    pt_names ids;
    group *groups;
    size_t capacity;
    pt_mzml_term *terms;
    size_t term_count, term_capacity, bytes;
    pt_arena arena;
} group_list;

/* A term as it was read from an element of some pattern: see pt_xml_pattern. */
typedef struct {
    size_t pattern;
    pt_mzml_term term;
} known_term;

enum { KNOWN_TERMS = 256 };

struct pt_mzml {
    pt_xml *xml;
    pt_levels decoded;
    owner_kind owners[PT_XML_DEPTH_MAX + 1]; /* Of each open element. */
    size_t depth;
    group_list groups;
    pt_instruments instruments;
    pt_buf default_instrument;
    known_term known_terms[KNOWN_TERMS];

    pt_spectrum *spectrum;
    bool in_spectrum, is_of_light;
    uint64_t possible_charges;
    pt_buf instrument;
    size_t precursors, selected_ions;
    pt_mzml_array array;
};

static bool charge_for_groups(pt_mzml *mzml, size_t bytes, pt_diag *diag) {
    mzml->groups.bytes += bytes + sizeof(pt_mzml_term);
    return mzml->groups.bytes <= PT_MZML_GROUP_BYTES_MAX ||
           pt_fail_at(diag, pt_xml_place(mzml->xml),
                      "the parameter groups are larger than the limit of %d MiB",
                      PT_MZML_GROUP_BYTES_MAX >> 20);
}

static bool start_group(pt_mzml *mzml, pt_str id, pt_diag *diag) {
    group_list *list = &mzml->groups;
    const size_t number = list->ids.count;
    if (!charge_for_groups(mzml, id.size, diag) ||
        !PT_RESERVE(list->groups, list->capacity, number + 1, diag))
        return false;
    list->groups[number] = (group){.first = list->term_count};
    return pt_names_add(&list->ids, id, diag) == number ||
           pt_fail_at(diag, pt_xml_place(mzml->xml), "two parameter groups have the id '%.*s'",
                      PT_QUOTE(id));
}

static bool add_to_group(pt_mzml *mzml, pt_mzml_term term, pt_diag *diag) {
    group_list *list = &mzml->groups;
    group *latest = &list->groups[list->ids.count - 1];
    if (latest->count == PT_MZML_GROUP_TERMS_MAX)
        return pt_fail_at(diag, pt_xml_place(mzml->xml),
                          "a parameter group has more terms than the limit of %d",
                          PT_MZML_GROUP_TERMS_MAX);
    if (!charge_for_groups(mzml, term.name.size + term.value.size, diag) ||
        !PT_RESERVE(list->terms, list->term_capacity, list->term_count + 1, diag))
        return false;
    term.name = pt_str_copy(term.name, &list->arena, diag);
    term.value = pt_str_copy(term.value, &list->arena, diag);
    list->terms[list->term_count++] = term;
    latest->count++;
    return pt_ok(diag);
}

static bool apply_term(pt_mzml *mzml, owner_kind owner, pt_mzml_term term, pt_diag *diag) {
    switch (owner) {
    case GROUP:
        return add_to_group(mzml, term, diag);
    case SCAN:
        mzml->is_of_light |= pt_mzml_is_of_light(term);
        return pt_mzml_describe_scan(term, mzml->spectrum, diag);
    case PRECURSOR:
        return pt_mzml_describe_precursor(term, &mzml->possible_charges, mzml->spectrum, diag);
    case ANALYSER:
        pt_instruments_set_analyser(&mzml->instruments, pt_mzml_analyser(term));
        return true;
    case ARRAY:
        pt_mzml_describe_array(term, &mzml->array);
        return true;
    default:
        return true;
    }
}

static bool apply_group(pt_mzml *mzml, owner_kind owner, pt_str id, pt_diag *diag) {
    const uint32_t number = pt_names_find(&mzml->groups.ids, id);
    if (number == PT_NO_NAME)
        return pt_fail_at(diag, pt_xml_place(mzml->xml), "no parameter group has the id '%.*s'",
                          PT_QUOTE(id));
    const group found = mzml->groups.groups[number];
    for (size_t i = 0; i < found.count; i++)
        if (!apply_term(mzml, owner, mzml->groups.terms[found.first + i], diag))
            return false;
    return true;
}

static size_t stated_count(const char *const *attributes, const char *name, size_t otherwise) {
    int64_t count;
    return pt_parse_integer(pt_xml_attribute(attributes, name), &count) && count >= 0
               ? (size_t)count
               : otherwise;
}

static bool start_spectrum(pt_mzml *mzml, const char *const *attributes, pt_diag *diag) {
    pt_spectrum *spectrum = mzml->spectrum;
    spectrum->place = pt_xml_place(mzml->xml);
    if (mzml->in_spectrum)
        return pt_fail_at(diag, spectrum->place, "a spectrum begins inside another");
    pt_buf_set(&spectrum->native_id, pt_xml_attribute(attributes, "id"));
    pt_note_scan_in(spectrum, pt_buf_str(&spectrum->native_id));
    pt_buf_set(&mzml->instrument, pt_buf_str(&mzml->default_instrument));
    mzml->in_spectrum = true;
    mzml->is_of_light = false;
    mzml->possible_charges = 0;
    spectrum->stated_peaks = stated_count(attributes, "defaultArrayLength", 0);
    mzml->precursors = mzml->selected_ions = 0;
    return true;
}

/* A spectrum that does not give its level is taken as one more than its precursors. */
static void settle_level(const pt_mzml *mzml) {
    if (mzml->is_of_light)
        mzml->spectrum->ms_level = 0;
    else if (mzml->spectrum->ms_level == 0)
        mzml->spectrum->ms_level = (int)PT_MIN(mzml->precursors, 2) + 1;
}

static bool wants_array(const pt_mzml *mzml) {
    return mzml->owners[mzml->depth] == ARRAY && mzml->array.kind != PT_ARRAY_OTHER &&
           pt_wants_peaks(mzml->decoded, mzml->spectrum);
}

/* Of several precursors or selected ions, the first counts. */
static void start_in_spectrum(pt_mzml *mzml, const char *name, const char *const *attributes) {
    owner_kind *owner = &mzml->owners[mzml->depth];
    if (pt_xml_is(name, "precursor")) {
        *owner = mzml->precursors++ ? NOTHING : PRECURSOR;
        pt_note_parent(mzml->spectrum, pt_xml_attribute(attributes, "spectrumRef"));
    } else if (pt_xml_is(name, "selectedIon")) {
        *owner = mzml->selected_ions++ ? NOTHING : *owner;
    } else if (pt_xml_is(name, "scan")) {
        const pt_str instrument = pt_xml_attribute(attributes, "instrumentConfigurationRef");
        if (instrument.size)
            pt_buf_set(&mzml->instrument, instrument);
    } else if (pt_xml_is(name, "binaryDataArray")) {
        *owner = ARRAY;
        settle_level(mzml);
        mzml->array = (pt_mzml_array){.kind = PT_ARRAY_OTHER,
                                      .format.stated_count = stated_count(
                                          attributes, "arrayLength", mzml->spectrum->stated_peaks)};
    } else if (pt_xml_is(name, "binary") && wants_array(mzml)) {
        pt_xml_gather(mzml->xml);
    }
}

static pt_mzml_term term_of(pt_mzml *mzml, const char *const *attributes) {
    const size_t pattern = pt_xml_pattern(mzml->xml);
    known_term *known = &mzml->known_terms[pattern % KNOWN_TERMS];
    if (pattern && known->pattern == pattern)
        known->term.value = pt_str_of(known->term.value.data);
    else
        *known = (known_term){pattern, pt_mzml_term_of(attributes)};
    return known->term;
}

static bool on_start(void *context, const char *name, const char *const *attributes,
                     pt_diag *diag) {
    pt_mzml *mzml = context;
    owner_kind *owner = &mzml->owners[++mzml->depth];
    *owner = owner[-1];
    if (pt_xml_is(name, "cvParam") || pt_xml_is(name, "userParam"))
        return *owner == NOTHING || apply_term(mzml, *owner, term_of(mzml, attributes), diag);
    if (pt_xml_is(name, "referenceableParamGroupRef"))
        return *owner == NOTHING ||
               apply_group(mzml, *owner, pt_xml_attribute(attributes, "ref"), diag);
    if (pt_xml_is(name, "spectrum")) {
        *owner = SCAN;
        return start_spectrum(mzml, attributes, diag);
    }
    if (mzml->in_spectrum) {
        start_in_spectrum(mzml, name, attributes);
    } else if (pt_xml_is(name, "referenceableParamGroup")) {
        *owner = GROUP;
        return start_group(mzml, pt_xml_attribute(attributes, "id"), diag);
    } else if (pt_xml_is(name, "instrumentConfiguration")) {
        *owner = ANALYSER;
        return pt_instruments_add(&mzml->instruments, pt_xml_attribute(attributes, "id"),
                                  pt_xml_place(mzml->xml), diag);
    } else if (pt_xml_is(name, "run")) {
        pt_buf_set(&mzml->default_instrument,
                   pt_xml_attribute(attributes, "defaultInstrumentConfigurationRef"));
    }
    return true;
}

static bool pack_array(pt_mzml *mzml, pt_diag *diag) {
    const pt_place place = pt_xml_place(mzml->xml);
    const bool lacks_zstd = !PT_HAS_ZSTD && mzml->array.format.packing == PT_PACKING_ZSTD;
    if (mzml->array.unread_codec[0])
        return pt_fail_at(diag, place, "cannot read %s; convert the file again with zlib%s",
                          mzml->array.unread_codec,
                          lacks_zstd ? ", or install libzstd and build pipetide afresh" : "");
    return pt_pack_array(mzml->spectrum, mzml->array.kind, pt_xml_text(mzml->xml),
                         mzml->array.format, place, diag);
}

static bool end_spectrum(pt_mzml *mzml, pt_diag *diag) {
    pt_spectrum *spectrum = mzml->spectrum;
    mzml->in_spectrum = false;
    pt_xml_pause(mzml->xml);
    settle_level(mzml);
    if (spectrum->charges == 0)
        spectrum->charges = mzml->possible_charges;
    pt_note_scan_in(spectrum, pt_buf_str(&spectrum->title));
    pt_instruments_apply(&mzml->instruments, pt_buf_str(&mzml->instrument), spectrum);
    spectrum->is_packed = pt_wants_peaks(mzml->decoded, spectrum);
    return pt_buf_check(&mzml->instrument, diag) && pt_buf_check(&mzml->default_instrument, diag);
}

static bool on_end(void *context, const char *name, pt_diag *diag) {
    pt_mzml *mzml = context;
    const bool ok = pt_xml_is(name, "binary") && wants_array(mzml) ? pack_array(mzml, diag)
                    : pt_xml_is(name, "spectrum")                  ? end_spectrum(mzml, diag)
                                                                   : true;
    mzml->depth--;
    return ok;
}

pt_mzml *pt_mzml_open(pt_input *input, pt_levels decoded, pt_diag *diag) {
    pt_mzml *mzml = pt_alloc(1, sizeof *mzml, diag);
    if (mzml)
        *mzml =
            (pt_mzml){pt_xml_open(input, (pt_xml_handlers){on_start, on_end}, mzml, diag), decoded};
    if (mzml && mzml->xml)
        return mzml;
    free(mzml);
    return NULL;
}

void pt_mzml_close(pt_mzml *mzml) {
    if (!mzml)
        return;
    pt_xml_close(mzml->xml);
    pt_names_free(&mzml->groups.ids);
    free(mzml->groups.groups);
    free(mzml->groups.terms);
    pt_arena_free(&mzml->groups.arena);
    pt_names_free(&mzml->instruments.ids);
    pt_buf_free(&mzml->default_instrument);
    pt_buf_free(&mzml->instrument);
    free(mzml);
}

pt_next pt_mzml_read(pt_mzml *mzml, pt_spectrum *spectrum, pt_diag *diag) {
    mzml->spectrum = spectrum;
    return pt_xml_resume(mzml->xml, diag);
}
