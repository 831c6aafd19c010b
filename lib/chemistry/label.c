#include "chemistry/label.h"

#include "chemistry/modification.h"

#define ELECTRON 0.000548580
#define NITROGEN_STEP 0.997034894 /* Nitrogen 15 less nitrogen 14. */

/* The reporter ions with no heavy atom. TMT and TMTpro have the same formula. */
#define TMT_ION (PT_CHNOS(8, 16, 1, 0, 0) - ELECTRON)
#define ITRAQ_ION (PT_CHNOS(6, 13, 2, 0, 0) - ELECTRON)

enum { ISOTOPIC_CHANNELS_MAX = 3, ITEM_MAX = 128 };

typedef struct {
    const char *name;
    unsigned carbons, nitrogens; /* The heavy ones. */
} reporter;

static const reporter TMT6[] = {{"126", 0, 0}, {"127", 0, 1}, {"128", 2, 0},
                                {"129", 2, 1}, {"130", 4, 0}, {"131", 4, 1}};
static const reporter TMT10[] = {{"126", 0, 0},  {"127N", 0, 1}, {"127C", 1, 0}, {"128N", 1, 1},
                                 {"128C", 2, 0}, {"129N", 2, 1}, {"129C", 3, 0}, {"130N", 3, 1},
                                 {"130C", 4, 0}, {"131", 4, 1}};
static const reporter TMT18[] = {
    {"126", 0, 0},  {"127N", 0, 1}, {"127C", 1, 0}, {"128N", 1, 1}, {"128C", 2, 0}, {"129N", 2, 1},
    {"129C", 3, 0}, {"130N", 3, 1}, {"130C", 4, 0}, {"131N", 4, 1}, {"131C", 5, 0}, {"132N", 5, 1},
    {"132C", 6, 0}, {"133N", 6, 1}, {"133C", 7, 0}, {"134N", 7, 1}, {"134C", 8, 0}, {"135N", 8, 1}};
static const reporter ITRAQ8[] = {{"113", 0, 0}, {"114", 1, 0}, {"115", 1, 1}, {"116", 2, 1},
                                  {"117", 3, 1}, {"118", 3, 2}, {"119", 4, 2}, {"121", 6, 2}};

static const struct isobaric {
    const char *name, *sites;
    double ion_mz;
    const reporter *reporters;
    size_t count;
} ISOBARIC[] = {
    {"tmt6", "K:TMT6plex,n-term:TMT6plex", TMT_ION, TMT6, 6},
    {"tmt10", "K:TMT6plex,n-term:TMT6plex", TMT_ION, TMT10, 10},
    {"tmt11", "K:TMT6plex,n-term:TMT6plex", TMT_ION, TMT18, 11},
    {"tmt16", "K:TMTpro,n-term:TMTpro", TMT_ION, TMT18, 16},
    {"tmt18", "K:TMTpro,n-term:TMTpro", TMT_ION, TMT18, 18},
    {"itraq4", "K:iTRAQ4plex,n-term:iTRAQ4plex", ITRAQ_ION, ITRAQ8 + 1, 4},
    {"itraq8", "K:iTRAQ8plex,n-term:iTRAQ8plex", ITRAQ_ION, ITRAQ8, 8},
};

#define DIMETHYL_0 "K:Dimethyl,n-term:Dimethyl"
#define DIMETHYL_4 "K:Dimethyl:2H(4),n-term:Dimethyl:2H(4)"
#define DIMETHYL_8 "K:Dimethyl:2H(6)13C(2),n-term:Dimethyl:2H(6)13C(2)"

static const struct {
    const char *name, *channels;
} ISOTOPIC[] = {
    {"silac", "none/K:Lys8,R:Arg10"},
    {"silac3", "none/K:Lys4,R:Arg6/K:Lys8,R:Arg10"},
    {"dimethyl", DIMETHYL_0 "/" DIMETHYL_4},
    {"dimethyl3", DIMETHYL_0 "/" DIMETHYL_4 "/" DIMETHYL_8},
};

static const char *add_sites(const pt_modification *modification, pt_channel *channel) {
    if (modification->position == PT_ON_N_TERM && modification->residues == PT_ALL_RESIDUES)
        channel->n_shift += modification->shift;
    else if (modification->position != PT_ON_RESIDUE)
        return "a label sits on residues or on n-term";
    else
        for (int letter = 0; letter < PT_LETTERS; letter++)
            if (pt_residue_set_has(modification->residues, (char)('A' + letter)))
                channel->shifts[letter] += modification->shift;
    return NULL;
}

static const char *parse_sites(pt_str text, pt_channel *channel) {
    pt_modifications sites = {0};
    const char *fault = text.size ? NULL : "a channel without a label is written 'none'";
    for (pt_str item; !fault && pt_str_split(&text, ',', &item);) {
        char string[ITEM_MAX] = {0};
        memcpy(string, item.data, PT_MIN(item.size, sizeof string - 1));
        fault = item.size < sizeof string ? pt_fixed_option(string, &sites) : "an item is too long";
    }
    for (size_t i = 0; !fault && i < sites.count; i++)
        fault = add_sites(&sites.items[i], channel);
    return fault;
}

static const char *set_isobaric(const struct isobaric *known, pt_label *label) {
    pt_channel tagged = {0};
    const char *fault = parse_sites(pt_str_of(known->sites), &tagged);
    label->kind = PT_LABEL_ISOBARIC;
    label->channel_count = known->count;
    for (size_t i = 0; i < known->count; i++) {
        const reporter *ion = &known->reporters[i];
        label->channels[i] = tagged;
        label->channels[i].name = ion->name;
        label->channels[i].reporter_mz =
            known->ion_mz + ion->carbons * PT_ISOTOPE_STEP + ion->nitrogens * NITROGEN_STEP;
    }
    return fault;
}

static bool is_heavier(const pt_channel *a, const pt_channel *b) {
    bool somewhere = a->n_shift > b->n_shift, everywhere = a->n_shift >= b->n_shift;
    for (size_t letter = 0; letter < PT_LETTERS; letter++) {
        somewhere |= a->shifts[letter] > b->shifts[letter];
        everywhere &= a->shifts[letter] >= b->shifts[letter];
    }
    return somewhere && everywhere;
}

static const char *set_isotopic(pt_str channels, pt_label *label) {
    label->kind = PT_LABEL_ISOTOPIC;
    for (pt_str sites; pt_str_split(&channels, '/', &sites); label->channel_count++) {
        if (label->channel_count == ISOTOPIC_CHANNELS_MAX)
            return "the limit is three channels: light, medium and heavy";
        pt_channel *channel = &label->channels[label->channel_count];
        const char *fault = parse_sites(pt_str_trim(sites), channel);
        if (fault)
            return fault;
        if (label->channel_count && !is_heavier(channel, channel - 1))
            return "each channel must be heavier than the one before it, and on no site lighter";
        channel->name = label->channel_count ? "medium" : "light";
    }
    if (label->channel_count < 2)
        return "give at least two channels, as in none/K:Lys8";
    label->channels[label->channel_count - 1].name = "heavy";
    return NULL;
}

const char *pt_label_option(const char *text, void *label) {
    const pt_str name = pt_str_trim(pt_str_of(text));
    *(pt_label *)label = (pt_label){.name = text};
    if (pt_str_is(name, "none"))
        return NULL;
    for (size_t i = 0; i < PT_COUNT(ISOBARIC); i++)
        if (pt_str_is(name, ISOBARIC[i].name))
            return set_isobaric(&ISOBARIC[i], label);
    for (size_t i = 0; i < PT_COUNT(ISOTOPIC); i++)
        if (pt_str_is(name, ISOTOPIC[i].name))
            return set_isotopic(pt_str_of(ISOTOPIC[i].channels), label);
    return pt_str_has(name, "/") ? set_isotopic(name, label) : "give " PT_LABEL_NAMES;
}
