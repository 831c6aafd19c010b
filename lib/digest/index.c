#include "digest/index.h"

#include "base/threads.h"
#include "digest/cleave.h"

enum {
    BUCKET_BITS = 30, /* 1.07 Da. */
    SHARES_PER_THREAD = 4,
    SHARES_MAX = 64,
    SORTED_TOGETHER = 16, /* Buckets that use one scratch array. */
};

/* A run of proteins: one thread's task. It owns a stretch of every bucket. */
struct pt_index_share {
    pt_mass_index *index;
    size_t first_protein, end_protein, ambiguous;
    size_t *places; /* By bucket: first a count, then where its next occurrence goes. */
};

static size_t bucket_of(pt_nanodaltons mass) { return (size_t)mass >> BUCKET_BITS; }

static void count_occurrences(void *context, const pt_occurrence *occurrences, size_t count) {
    size_t *counts = ((struct pt_index_share *)context)->places;
    for (size_t i = 0; i < count; i++)
        counts[bucket_of(pt_key_mass(occurrences[i].key))]++;
}

static void place_occurrences(void *context, const pt_occurrence *occurrences, size_t count) {
    const struct pt_index_share *share = context;
    pt_occurrence *placed = share->index->occurrences;
    size_t *places = share->places;
    const size_t earlier = share->index->bucket_starts[share->index->first_bucket];
    for (size_t i = 0; i < count; i++)
        placed[places[bucket_of(pt_key_mass(occurrences[i].key))]++ - earlier] = occurrences[i];
}

static bool cleave_share(void *context, size_t item, size_t worker, pt_diag *diag) {
    (void)worker;
    const pt_mass_index *index = context;
    struct pt_index_share *share = &index->shares[item];
    const pt_nanodaltons min = pt_nanodaltons_of(index->plan->settings.min_mass);
    const pt_nanodaltons max = pt_nanodaltons_of(index->plan->settings.max_mass);
    const pt_cleave_task cleavage = {
        .first_protein = share->first_protein,
        .end_protein = share->end_protein,
        .min_mass = PT_MAX(min, (pt_nanodaltons)index->first_bucket << BUCKET_BITS),
        .max_mass = PT_MIN(max, ((pt_nanodaltons)index->end_bucket << BUCKET_BITS) - 1),
        .take = index->occurrences ? place_occurrences : count_occurrences,
        .context = share,
    };
    for (size_t channel = 0; channel < index->plan->channel_count && pt_ok(diag); channel++)
        pt_cleave(&index->plan[channel], cleavage, &share->ambiguous, diag);
    return pt_ok(diag);
}

/* The shares have about as many residues each. */
static bool deal_shares(pt_mass_index *index, pt_diag *diag) {
    const pt_database *database = index->plan->database;
    const size_t count = PT_MIN(SHARES_PER_THREAD * index->plan->settings.threads, SHARES_MAX);
    index->shares = pt_arena_alloc(&index->arena, count, sizeof *index->shares, diag);
    if (!index->shares)
        return false;
    for (size_t protein = 0; protein < database->count; index->share_count++) {
        struct pt_index_share *share = &index->shares[index->share_count];
        const char *end =
            database->residues.data + database->residues.size * (index->share_count + 1) / count;
        *share = (struct pt_index_share){.index = index, .first_protein = protein};
        while (protein < database->count && database->proteins[protein].sequence.data < end)
            protein++;
        share->end_protein = protein;
        share->places = pt_arena_alloc(&index->arena, index->bucket_count, sizeof(size_t), diag);
    }
    return pt_ok(diag);
}

/* Turn the counts into places, and return the size of the fullest bucket. */
static size_t assign_places(pt_mass_index *index) {
    size_t fullest = 0;
    for (size_t bucket = 0; bucket < index->bucket_count; bucket++) {
        for (size_t i = 0; i < index->share_count; i++) {
            const size_t count = index->shares[i].places[bucket];
            index->shares[i].places[bucket] = index->total;
            index->total += count;
        }
        index->bucket_starts[bucket + 1] = index->total;
        fullest = PT_MAX(fullest, index->total - index->bucket_starts[bucket]);
    }
    return fullest;
}

bool pt_mass_index_start(pt_mass_index *index, const pt_digest_plan *plan, size_t bytes,
                         pt_diag *diag) {
    const size_t buckets = bucket_of(pt_nanodaltons_of(plan->settings.max_mass)) + 1;
    *index = (pt_mass_index){.plan = plan, .bucket_count = buckets, .end_bucket = buckets};
    if (plan->database->residues.size > UINT32_MAX || plan->database->count >> PT_PROTEIN_BITS)
        return pt_fail(diag, "the database exceeds the limit of %u residues or %d proteins",
                       UINT32_MAX, (1 << PT_PROTEIN_BITS) - 1);
    index->bucket_starts = pt_arena_alloc(&index->arena, buckets + 1, sizeof(size_t), diag);
    if (!index->bucket_starts || !deal_shares(index, diag) ||
        !pt_parallel(plan->settings.threads, index->share_count, cleave_share, index, diag))
        return false;
    for (size_t i = 0; i < index->share_count; i++)
        index->ambiguous += index->shares[i].ambiguous;
    const size_t fullest = assign_places(index);
    index->end_bucket = 0;
    /* Passes of equal size need less memory than full ones and a remainder. */
    const size_t most = PT_MAX(bytes / sizeof(pt_occurrence), fullest),
                 passes = index->total / PT_MAX(most, 1) + 1;
    index->capacity = PT_MIN(PT_MIN(most, index->total / passes + fullest), index->total);
    index->occurrences = pt_alloc(index->capacity, sizeof(pt_occurrence), diag);
    return pt_ok(diag);
}

static bool sort_buckets(void *context, size_t item, size_t worker, pt_diag *diag) {
    (void)worker;
    const pt_mass_index *index = context;
    const size_t *starts = index->bucket_starts, earlier = starts[index->first_bucket];
    const size_t first = index->first_bucket + item * SORTED_TOGETHER;
    pt_occurrence *scratch = NULL;
    size_t capacity = 0;
    for (size_t b = first; b < PT_MIN(first + SORTED_TOGETHER, index->end_bucket); b++)
        if (PT_RESERVE(scratch, capacity, starts[b + 1] - starts[b], diag))
            pt_sort_with(index->occurrences + (starts[b] - earlier), scratch,
                         starts[b + 1] - starts[b]);
    free(scratch);
    return pt_ok(diag);
}

pt_next pt_mass_index_next(pt_mass_index *index, pt_diag *diag) {
    const size_t *starts = index->bucket_starts, threads = index->plan->settings.threads;
    const size_t first = index->end_bucket;
    if (starts[first] == index->total)
        return PT_END;
    size_t end = first;
    while (end < index->bucket_count && starts[end + 1] - starts[first] <= index->capacity)
        end++;
    index->first_bucket = first;
    index->end_bucket = end;
    index->count = starts[end] - starts[first];
    const size_t tasks = (end - first + SORTED_TOGETHER - 1) / SORTED_TOGETHER;
    return pt_parallel(threads, index->share_count, cleave_share, index, diag) &&
                   pt_parallel(threads, tasks, sort_buckets, index, diag)
               ? PT_RECORD
               : PT_FAILED;
}

void pt_mass_index_free(pt_mass_index *index) {
    free(index->occurrences);
    pt_arena_free(&index->arena);
}
