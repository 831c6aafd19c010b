#include "digest/isobars.h"

#include "base/bytes.h"
#include "base/random.h"
#include "base/vector.h"

enum {
    SHUFFLES_MAX = 32, /* If half of all orders are free, so many find one all but surely. */
    CAPACITY_MIN = 256,
    SLOTS_PER_SEQUENCE = 4,
    FAR = 24,
    NEAR = 8, /* How many occurrences ahead memory is fetched. */
    WORD = sizeof(uint64_t),
};

/* The residues of a peptide in some order, or as they are for NULL. They are never copied. */
typedef struct pt_sequence {
    pt_str residues;
    const pt_order *order;
    uint64_t hash;
} sequence;

static char residue_at(const pt_digest_plan *plan, const sequence *s, size_t position) {
    const char residue = s->residues.data[s->order ? s->order->from[position] : position];
    return (char)(plan->folds_isoleucine ? pt_residue_fold(residue) : residue);
}

static bool is_same(const pt_digest_plan *plan, const sequence *a, const sequence *b) {
    if (a->hash != b->hash || a->residues.size != b->residues.size)
        return false;
    if (!a->order && !b->order && pt_str_equal(a->residues, b->residues))
        return true;
    for (size_t i = 0; i < a->residues.size; i++)
        if (residue_at(plan, a, i) != residue_at(plan, b, i))
            return false;
    return true;
}

/* Make H to O one letter in all eight bytes, which is a quick way to make I, J and L one. */
static uint64_t blur(uint64_t letters) {
    const uint64_t from_h_to_o = letters >> 3 & ~(letters >> 4) & PT_EACH_BYTE;
    return letters & ~(7 * from_h_to_o);
}

/* Only the first and last eight of the residues that a decoy moves are hashed. Those of a reversal
 * are the peptide's own, with the bytes swapped. */
static inline uint64_t hash_of(const pt_digest_plan *plan, const sequence *s) {
    const size_t first = plan->settings.enzyme.cuts_in_front, moved = s->residues.size - 1;
    uint64_t head = 0, tail = 0;
    if (moved < WORD || (s->order && s->order != &plan->reversals[s->residues.size])) {
        for (size_t i = 0, count = PT_MIN(moved, WORD); i < count; i++) {
            ((char *)&head)[i] = residue_at(plan, s, first + i);
            ((char *)&tail)[i] = residue_at(plan, s, first + moved - count + i);
        }
    } else if (s->order) {
        head = __builtin_bswap64(pt_word_at(s->residues.data + first + moved - WORD));
        tail = __builtin_bswap64(pt_word_at(s->residues.data + first));
    } else {
        head = pt_word_at(s->residues.data + first);
        tail = pt_word_at(s->residues.data + first + moved - WORD);
    }
    return pt_random_mix(blur(head) + (blur(tail) << 5 | blur(tail) >> 59));
}

/* The number of the sequence that `order` makes of `residues`, which is taken if it is new. */
static inline size_t take(pt_isobars *isobars, const pt_digest_plan *plan, pt_str residues,
                          const pt_order *order) {
    sequence *wanted = &isobars->sequences[isobars->sequence_count];
    *wanted = (sequence){residues, order};
    wanted->hash = hash_of(plan, wanted);
    for (size_t i = wanted->hash;; i++) {
        size_t *slot = &isobars->slots[i & (isobars->slot_count - 1)];
        if (*slot <= isobars->earlier_sequences) {
            *slot = isobars->earlier_sequences + ++isobars->sequence_count;
            return isobars->sequence_count - 1;
        }
        const size_t number = *slot - isobars->earlier_sequences - 1;
        if (is_same(plan, &isobars->sequences[number], wanted))
            return number;
    }
}

static unsigned count_termini(const pt_digest_plan *plan, pt_str residues) {
    const pt_enzyme *enzyme = &plan->settings.enzyme;
    const char *start = residues.data, *end = start + residues.size;
    if (plan->settings.specificity == PT_FULL)
        return 2;
    return (unsigned)(pt_starts_protein(plan, start) || pt_enzyme_cuts(enzyme, start[-1], *start)) +
           (unsigned)(*end == PT_BREAK || pt_enzyme_cuts(enzyme, end[-1], *end));
}

/* A peptide that is both a target and one of the database's decoys is a target. */
static void add_occurrence(pt_isobars *isobars, const pt_digest_plan *plan,
                           pt_occurrence occurrence, pt_owner *owner) {
    const pt_database *database = plan->database;
    const pt_str residues = pt_occurrence_residues(plan, occurrence);
    *owner = (pt_owner){pt_occurrence_protein(occurrence), NULL};
    const pt_protein *protein = &database->proteins[owner->protein];
    const bool is_decoy = database->decoy_count && protein->decoy;
    const bool needs_decoy =
        plan->makes_decoys && !is_decoy && !(database->decoy_count && protein->has_decoy);
    const unsigned termini = count_termini(plan, residues);
    const size_t number = take(isobars, plan, residues, NULL);
    pt_isobar *peptide = &isobars->peptides[number];
    if (number == isobars->count || (peptide->is_decoy && !is_decoy)) {
        *peptide = (pt_isobar){residues, termini, is_decoy, needs_decoy, owner, owner, {NULL}};
        isobars->count = isobars->sequence_count;
    } else if (peptide->is_decoy == is_decoy) {
        peptide->needs_decoy |= needs_decoy;
        if (termini > peptide->termini) {
            peptide->residues = residues;
            peptide->termini = termini;
        }
        if (peptide->last_owner->protein != owner->protein) {
            peptide->last_owner->next = owner;
            peptide->last_owner = owner;
        }
    }
}

/* Take the sequence that `order` makes of a peptide's, unless it is taken already. */
static inline bool try_order(pt_isobars *isobars, const pt_digest_plan *plan, size_t peptide,
                             const pt_order *order) {
    const size_t unused = isobars->sequence_count;
    return take(isobars, plan, isobars->peptides[peptide].residues, order) == unused;
}

/* The seed is the sequence, so that all its modified forms are shuffled alike. */
static const pt_order *find_shuffle(pt_isobars *isobars, const pt_digest_plan *plan, size_t peptide,
                                    pt_relative relative) {
    const pt_str residues = isobars->peptides[peptide].residues;
    pt_random random = {relative};
    for (size_t i = 0; i < residues.size; i++)
        random.state =
            pt_random_mix(random.state ^ (uint64_t)pt_residue_fold(residues.data[i]) << 8);
    pt_order *order = &isobars->orders[isobars->order_count++];
    *order = plan->reversals[residues.size];
    uint8_t *movable = order->from + plan->settings.enzyme.cuts_in_front;
    for (int attempt = 0; attempt < SHUFFLES_MAX; attempt++) {
        for (size_t left = residues.size - 1; left > 1; left--) {
            const size_t chosen = pt_random_below(&random, left);
            const uint8_t last = movable[left - 1];
            movable[left - 1] = movable[chosen];
            movable[chosen] = last;
        }
        if (try_order(isobars, plan, peptide, order))
            return order;
    }
    return NULL;
}

/* All reversals go first, so that no shuffle takes the place of another peptide's reversal. */
static void add_decoys(pt_isobars *isobars, const pt_digest_plan *plan) {
    for (size_t i = 0; i < isobars->count; i++) {
        const pt_order *reversal = &plan->reversals[isobars->peptides[i].residues.size];
        if (isobars->peptides[i].needs_decoy && try_order(isobars, plan, i, reversal))
            isobars->peptides[i].relatives[PT_DECOY] = reversal;
    }
    for (size_t i = 0; i < isobars->count; i++)
        if (isobars->peptides[i].needs_decoy && !isobars->peptides[i].relatives[PT_DECOY])
            isobars->peptides[i].relatives[PT_DECOY] = find_shuffle(isobars, plan, i, PT_DECOY);
}

/* An entrapment peptide gets its decoy as a target does: by reversal, or else by a shuffle. */
static const pt_order *find_entrapment_decoy(pt_isobars *isobars, const pt_digest_plan *plan,
                                             size_t peptide) {
    const pt_order *entrapment = isobars->peptides[peptide].relatives[PT_ENTRAPMENT];
    const size_t length = isobars->peptides[peptide].residues.size;
    pt_order *order = &isobars->orders[isobars->order_count];
    for (size_t i = 0; i < length; i++)
        order->from[i] = entrapment->from[plan->reversals[length].from[i]];
    if (!try_order(isobars, plan, peptide, order))
        return find_shuffle(isobars, plan, peptide, PT_ENTRAPMENT_DECOY);
    isobars->order_count++;
    return order;
}

static void add_entrapment(pt_isobars *isobars, const pt_digest_plan *plan) {
    for (size_t i = 0; i < isobars->count; i++) {
        const pt_order **relatives = isobars->peptides[i].relatives;
        if (!isobars->peptides[i].is_decoy)
            relatives[PT_ENTRAPMENT] = find_shuffle(isobars, plan, i, PT_ENTRAPMENT);
        if (relatives[PT_ENTRAPMENT] && !plan->settings.omits_decoys)
            relatives[PT_ENTRAPMENT_DECOY] = find_entrapment_decoy(isobars, plan, i);
    }
}

static size_t capacity_for(size_t count) {
    size_t capacity = CAPACITY_MIN;
    while (capacity < count)
        capacity *= 2;
    return capacity;
}

/* Make room for the worst case, so that nothing moves or fails later. */
static bool make_room(pt_isobars *isobars, size_t capacity, size_t relatives, pt_diag *diag) {
    const size_t sequences = capacity * (1 + relatives);
    pt_isobars_free(isobars);
    pt_arena *arena = &isobars->arena;
    isobars->slots = pt_arena_alloc(arena, SLOTS_PER_SEQUENCE * sequences, sizeof(size_t), diag);
    isobars->peptides = pt_arena_alloc(arena, capacity, sizeof(pt_isobar), diag);
    isobars->owners = pt_arena_alloc(arena, capacity, sizeof(pt_owner), diag);
    isobars->orders = pt_arena_alloc(arena, capacity * relatives, sizeof(pt_order), diag);
    isobars->sequences = pt_arena_alloc(arena, sequences + 1, sizeof(sequence), diag);
    isobars->capacity = pt_ok(diag) ? capacity : 0;
    return pt_ok(diag);
}

/* Neighbours in mass lie anywhere in the database. Finding an id takes two steps, so the second is
 * taken for an occurrence that is nearer. Unless they are inlined, GCC drops these as having no
 * effect. */
PT_INLINE void fetch_far(const pt_digest_plan *plan, pt_occurrence occurrence) {
    const pt_str residues = pt_occurrence_residues(plan, occurrence);
    __builtin_prefetch(residues.data - PT_BLOCK);
    __builtin_prefetch(residues.data + residues.size / 2);
    __builtin_prefetch(residues.data + residues.size + PT_BLOCK);
    __builtin_prefetch(&plan->id_starts[pt_occurrence_protein(occurrence)]);
}

PT_INLINE void fetch_near(const pt_digest_plan *plan, pt_occurrence occurrence) {
    const char *id = plan->ids.data + plan->id_starts[pt_occurrence_protein(occurrence)];
    __builtin_prefetch(id);
    __builtin_prefetch(id + PT_BLOCK - 1);
}

void pt_isobars_expect(const pt_digest_plan *plan, const pt_occurrence *occurrences, size_t count) {
    for (size_t i = 0; i < PT_MIN(count, FAR); i++)
        fetch_far(plan, occurrences[i]);
    for (size_t i = 0; i < PT_MIN(count, NEAR); i++)
        fetch_near(plan, occurrences[i]);
}

bool pt_isobars_gather(pt_isobars *isobars, const pt_digest_plan *plan,
                       const pt_occurrence *occurrences, size_t count, size_t following,
                       pt_diag *diag) {
    const size_t relatives = plan->settings.adds_entrapment ? PT_RELATIVES : 1;
    const size_t capacity = capacity_for(count);
    if (capacity > isobars->capacity && !make_room(isobars, capacity, relatives, diag))
        return false;
    /* A power of two. A small group takes only the table's start, which stays in the cache. */
    isobars->slot_count = SLOTS_PER_SEQUENCE * capacity * (1 + relatives);
    isobars->earlier_sequences += isobars->sequence_count;
    isobars->count = isobars->order_count = isobars->sequence_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (i + FAR < count + following)
            fetch_far(plan, occurrences[i + FAR]);
        if (i + NEAR < count + following)
            fetch_near(plan, occurrences[i + NEAR]);
        add_occurrence(isobars, plan, occurrences[i], &isobars->owners[i]);
    }
    if (plan->makes_decoys)
        add_decoys(isobars, plan);
    if (plan->settings.adds_entrapment)
        add_entrapment(isobars, plan);
    return true;
}

void pt_isobars_free(pt_isobars *isobars) {
    pt_arena_free(&isobars->arena);
    *isobars = (pt_isobars){0};
}
