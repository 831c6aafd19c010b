#include "formats/decoys.h"

#include "base/random.h"
#include "base/sort.h"
#include "chemistry/mass.h"

enum {
    /* Shorter entries may be peptides, which are one another's rearrangements by chance. */
    UNMARKED_LENGTH_MIN = 30,
    /* So many entries with one customary mark, or a third of a database, are no coincidence. */
    MANY_ENTRIES = 10,
};

/* Decoys stand for targets if they have at least this share of their residues. */
static const double SIZE_SHARE_MIN = 0.9;

typedef struct {
    pt_decoy_mark mark;
    bool is_named;  /* The mark is the user's. */
    bool is_paired; /* It is a decoy with a target, or a target with a decoy. */
    uint32_t spelling;
} entry;

/* The entries whose marks are spelled alike. */
typedef struct {
    size_t paired, unpaired;
    size_t with_methionine; /* The unpaired ones that start as real proteins do. */
} spelling;

typedef struct {
    pt_database *database;
    pt_protein *proteins;
    entry *entries;
    bool has_named;
    pt_names spellings;
    pt_buf id;
} finder;

static bool find_marks(finder *find, const char *named, pt_diag *diag) {
    for (size_t i = 0; i < find->database->count && pt_ok(diag); i++) {
        entry *marked = &find->entries[i];
        if (named)
            marked->mark = pt_find_decoy_mark(find->proteins[i].id, named);
        marked->is_named = marked->mark.text.size > 0;
        find->has_named |= marked->is_named;
        if (!marked->is_named)
            marked->mark = pt_find_decoy_mark(find->proteins[i].id, NULL);
        if (marked->mark.text.size)
            marked->spelling = pt_names_add(&find->spellings, marked->mark.text, diag);
    }
    if (named && !find->has_named)
        pt_warn(diag, "no protein's id holds the decoy mark '%s', so the usual marks are used",
                named);
    return pt_ok(diag);
}

static bool is_marked(const finder *find, size_t i) { return find->entries[i].mark.text.size > 0; }

static void pair(finder *find, size_t decoy, size_t target) {
    find->proteins[decoy].decoy = true;
    find->proteins[decoy].target_id = find->proteins[target].id;
    find->proteins[target].has_decoy = true;
    find->entries[decoy].is_paired = find->entries[target].is_paired = true;
}

static bool can_stand_for(pt_str decoy, pt_str target) {
    return (double)decoy.size >= SIZE_SHARE_MIN * (double)target.size &&
           (double)target.size >= SIZE_SHARE_MIN * (double)decoy.size &&
           !pt_str_equal(decoy, target);
}

/* A target may have a mark too, as rev_1 has beside rev_rev_1; those are paired second. */
static bool pair_by_id(finder *find, bool with_marked_targets, pt_diag *diag) {
    for (size_t i = 0; i < find->database->count; i++) {
        if (!is_marked(find, i) || find->entries[i].is_paired)
            continue;
        find->id.size = 0;
        pt_put_unmarked(&find->id, find->proteins[i].id, find->entries[i].mark.text);
        const uint32_t target = pt_names_find(&find->database->ids, pt_buf_str(&find->id));
        if (target != PT_NO_NAME && is_marked(find, target) == with_marked_targets &&
            !find->proteins[target].decoy &&
            can_stand_for(find->proteins[i].sequence, find->proteins[target].sequence))
            pair(find, i, target);
    }
    return pt_buf_check(&find->id, diag);
}

/* The place of the next unpaired entry in `group` that has a mark, or has none. */
static size_t next_unpaired(const finder *find, const pt_keyed *group, size_t count, size_t at,
                            bool marked) {
    while (at < count &&
           (find->entries[group[at].index].is_paired || is_marked(find, group[at].index) != marked))
        at++;
    return at;
}

/* Whether most positions differ, as they do not between variants of one protein. */
static bool is_rearranged(pt_str a, pt_str b) {
    size_t same = 0;
    for (size_t i = 0; a.size == b.size && i < a.size; i++)
        same += a.data[i] == b.data[i];
    return a.size == b.size && 2 * same < a.size;
}

static bool is_reversed(pt_str a, pt_str b) {
    size_t i = 0;
    while (i < a.size && a.data[i] == b.data[a.size - 1 - i])
        i++;
    return i == a.size;
}

static void pair_marked(finder *find, const pt_keyed *group, size_t count) {
    for (size_t d = 0, t = 0; (d = next_unpaired(find, group, count, d, true)) < count &&
                              (t = next_unpaired(find, group, count, t, false)) < count;
         d++)
        if (is_rearranged(find->proteins[group[d].index].sequence,
                          find->proteins[group[t].index].sequence))
            pair(find, group[d].index, group[t].index);
}

/* Of two sequences that mirror each other, the real one starts with M, or else has the shorter id,
 * or else comes first. */
static bool is_the_target(const pt_protein *earlier, const pt_protein *later) {
    const bool first = earlier->sequence.data[0] == 'M', second = later->sequence.data[0] == 'M';
    const bool extends_id =
        pt_str_starts(earlier->id, later->id.data) || pt_str_ends(earlier->id, later->id.data) ||
        pt_str_starts(later->id, earlier->id.data) || pt_str_ends(later->id, earlier->id.data);
    return first != second && !extends_id ? first : earlier->id.size <= later->id.size;
}

/* What is too weak for a mark, as in revP1 or in a description, still tells a shuffle. */
static bool says_decoy(const pt_protein *protein) {
    bool says = pt_str_starts(protein->id, "rev") || pt_str_ends(protein->id, "rev");
    const pt_str texts[] = {protein->id, protein->description};
    for (size_t i = 0; i < PT_COUNT(texts); i++)
        for (pt_str rest = texts[i]; rest.size && !says; rest = pt_str_after(rest, 1))
            says = pt_str_starts(rest, "decoy") || pt_str_starts(rest, "reversed");
    return says;
}

static void pair_unmarked(finder *find, const pt_keyed *group, size_t count) {
    size_t a = next_unpaired(find, group, count, 0, false);
    for (size_t b = a + 1; (b = next_unpaired(find, group, count, b, false)) < count; b++) {
        const size_t earlier = group[a].index, later = group[b].index;
        const pt_str sequence = find->proteins[earlier].sequence;
        if (sequence.size < UNMARKED_LENGTH_MIN ||
            !is_rearranged(sequence, find->proteins[later].sequence))
            continue;
        const bool first_says = says_decoy(&find->proteins[earlier]);
        const bool is_told = first_says != says_decoy(&find->proteins[later]);
        if (!is_told && !is_reversed(sequence, find->proteins[later].sequence)) {
            find->proteins[later].target_id = find->proteins[earlier].id;
            continue;
        }
        const bool in_order =
            is_told ? !first_says : is_the_target(&find->proteins[earlier], &find->proteins[later]);
        pair(find, in_order ? later : earlier, in_order ? earlier : later);
        a = next_unpaired(find, group, count, a, false);
        b = PT_MAX(a, b);
    }
}

/* The sum of a random number for each residue is the same in any order. */
static bool pair_by_composition(finder *find, pt_diag *diag) {
    uint64_t numbers[UINT8_MAX + 1];
    for (size_t i = 0; i < PT_COUNT(numbers); i++)
        numbers[i] = pt_random_mix((uint8_t)pt_residue_fold((char)i));
    pt_keyed *sums = pt_alloc(find->database->count, sizeof *sums, diag);
    size_t count = 0;
    for (size_t i = 0; sums && i < find->database->count; i++) {
        if (find->entries[i].is_paired)
            continue;
        const pt_str sequence = find->proteins[i].sequence;
        uint64_t sum = 0;
        for (size_t at = 0; at < sequence.size; at++)
            sum += numbers[(uint8_t)sequence.data[at]];
        sums[count++] = (pt_keyed){sum, i};
    }
    const bool ok = sums && pt_sort(sums, count, diag);
    for (size_t first = 0, end = 0; ok && first < count; first = end) {
        while (end < count && sums[end].key == sums[first].key)
            end++;
        pair_marked(find, sums + first, end - first);
        pair_unmarked(find, sums + first, end - first);
    }
    free(sums);
    return ok;
}

static bool is_decoy_without_target(const finder *find, size_t i, const spelling *alike) {
    const pt_decoy_mark mark = find->entries[i].mark;
    const pt_str id = find->proteins[i].id;
    const bool leads = mark.text.data == id.data;
    if (find->has_named)
        return find->entries[i].is_named;
    if (leads && (pt_str_starts(pt_str_after(id, mark.text.size), "sp|") ||
                  pt_str_starts(pt_str_after(id, mark.text.size), "tr|")))
        return true;
    if (2 * alike->with_methionine > alike->unpaired)
        return mark.is_customary &&
               (alike->unpaired >= MANY_ENTRIES || 3 * alike->unpaired >= find->database->count);
    return mark.is_customary || alike->paired || (leads && alike->unpaired > 1);
}

static bool settle_unpaired(finder *find, pt_diag *diag) {
    spelling *spellings = pt_alloc(find->spellings.count, sizeof *spellings, diag);
    if (!spellings)
        return false;
    for (size_t i = 0; i < find->database->count; i++) {
        if (!is_marked(find, i))
            continue;
        spelling *alike = &spellings[find->entries[i].spelling];
        const bool is_unpaired = !find->entries[i].is_paired;
        alike->paired += find->proteins[i].decoy;
        alike->unpaired += is_unpaired;
        alike->with_methionine += is_unpaired && find->proteins[i].sequence.data[0] == 'M';
    }
    for (size_t i = 0; i < find->database->count; i++)
        if (is_marked(find, i) && !find->entries[i].is_paired)
            find->proteins[i].decoy =
                is_decoy_without_target(find, i, &spellings[find->entries[i].spelling]);
    free(spellings);
    return true;
}

/* Decoys without a target, such as random sequences, serve the targets without a decoy if they
 * amount to as much. */
static void share_spare_decoys(finder *find) {
    pt_database *database = find->database;
    size_t spare = 0, wanted = 0;
    for (size_t i = 0; i < database->count; i++)
        if (!find->entries[i].is_paired)
            *(find->proteins[i].decoy ? &spare : &wanted) += find->proteins[i].sequence.size;
    const bool suffice = (double)spare >= SIZE_SHARE_MIN * (double)wanted;
    for (size_t i = 0; i < database->count; i++) {
        pt_protein *protein = &find->proteins[i];
        protein->has_decoy |= suffice && !protein->decoy;
        database->decoy_count += protein->decoy;
        database->with_decoy_count += protein->has_decoy;
    }
}

bool pt_find_decoys(pt_database *database, const char *named, pt_diag *diag) {
    database->decoy_count = database->with_decoy_count = 0;
    for (size_t i = 0; i < database->count; i++) {
        pt_protein *protein = &database->proteins[i];
        *protein = (pt_protein){protein->id, protein->description, protein->sequence,
                                .last_file = protein->last_file};
    }
    if (named && strcmp(named, "none") == 0)
        return true;
    finder find = {database, database->proteins, pt_alloc(database->count, sizeof(entry), diag)};
    if (find.entries && find_marks(&find, named, diag) && pair_by_id(&find, false, diag) &&
        pair_by_id(&find, true, diag) && pair_by_composition(&find, diag) &&
        settle_unpaired(&find, diag))
        share_spare_decoys(&find);
    free(find.entries);
    pt_names_free(&find.spellings);
    pt_buf_free(&find.id);
    return pt_ok(diag);
}

void pt_warn_of_doubtful_decoys(const pt_database *database, pt_diag *diag) {
    for (size_t i = 0; i < database->count; i++) {
        const pt_protein *protein = &database->proteins[i];
        const pt_str id = protein->id, other = protein->target_id;
        if (protein->decoy && other.size == 0)
            pt_warn(diag, "'%.*s' is taken for a decoy by its name, but has no target",
                    PT_QUOTE(id));
        else if (!protein->decoy && other.size)
            pt_warn(diag,
                    "'%.*s' is a shuffle of '%.*s', and is searched as a target; if it is a decoy, "
                    "give --decoy-mark",
                    PT_QUOTE(id), PT_QUOTE(other));
        else if (!protein->decoy && !protein->has_decoy && pt_find_decoy_mark(id, NULL).text.size)
            pt_warn(diag,
                    "'%.*s' is named like a decoy, but seems to be a real protein and is searched "
                    "as a target; if it is a decoy, give --decoy-mark",
                    PT_QUOTE(id));
    }
}
