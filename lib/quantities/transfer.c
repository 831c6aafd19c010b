#include "quantities/transfer.h"

#include "base/threads.h"
#include "quantities/peak_match.h"
#include "rescoring/learner.h"
#include "statistics/pep.h"

#include <math.h>

/* A decoy is its ion with one residue exchanged for another. Its mass is then that of a possible
 * peptide, as the masses of the ions that cause wrong transfers are. These exchanges lie clear of
 * the isotopes and of the usual modifications, and change the mass defect little. */
static const char EXCHANGES[][2] = {{'H', 'Q'}, {'N', 'T'}, {'F', 'H'}, {'E', 'N'}, {'H', 'E'},
                                    {'P', 'S'}, {'H', 'N'}, {'Y', 'H'}, {'H', 'M'}, {'Q', 'D'}};

/* A few ions get many decoys each, so that their q-values can come down to 1% too. */
enum { DECOYS_WANTED = 6000, DECOYS_PER_ION_MAX = 2 * PT_COUNT(EXCHANGES) };
enum { PEP_BINS = 200 };
/* The ions that a thread takes at a time. */
enum { BATCH_IONS = 64 };

/* A peak that was found for an expected ion or for one of its decoys. */
typedef struct {
    pt_peak_match match;
    uint32_t ion;
    bool decoy;
    double pep, q;
} entry;

typedef struct {
    entry *items; /* In order of time; an ion's own comes before its decoys'. */
    size_t count, capacity;
    size_t decoys_per_ion;
} entries;

static double decoy_shift(size_t number) {
    const char *exchange = EXCHANGES[number / 2 % PT_COUNT(EXCHANGES)];
    const double shift = pt_residue_mass(exchange[0]) - pt_residue_mass(exchange[1]);
    return number % 2 ? -shift : shift;
}

static double score_of(const entry *e, const double *weights) {
    return pt_dot(weights, e->match.features, PT_PEAK_FEATURES);
}

/* An ion meets each of its decoys apart, and one that wins counts for that share of a wrong
 * transfer. The ion stays whether it wins or not. */
static bool seek(const pt_peak_matcher *matcher, pt_extractor *extractor,
                 const pt_expectation *expected, entries *found, pt_diag *diag) {
    double own_score = -INFINITY;
    for (size_t d = 0; d <= found->decoys_per_ion; d++) {
        const double shift = d ? decoy_shift(expected->ion + d) : 0;
        const entry e = {pt_match_peak(matcher, extractor, expected, shift, diag), expected->ion,
                         d > 0};
        if (!e.match.map || score_of(&e, PT_PEAK_WEIGHTS) <= own_score)
            continue;
        if (!PT_RESERVE(found->items, found->capacity, found->count + 1, diag))
            return false;
        found->items[found->count++] = e;
        own_score = e.decoy ? own_score : score_of(&e, PT_PEAK_WEIGHTS);
    }
    return pt_ok(diag);
}

typedef struct {
    size_t first, end; /* Among the expected ions. */
    entries found;
} batch;

typedef struct {
    const pt_peak_matcher *matcher;
    const pt_expectations *expected;
    pt_extractor *extractors;
    batch *batches; /* Both by worker. */
    size_t next;
    entries *found;
} search;

static pt_next take_batch(void *context, size_t worker, pt_diag *diag) {
    (void)diag;
    search *s = context;
    batch *own = &s->batches[worker];
    own->first = s->next;
    own->end = s->next = PT_MIN(s->next + BATCH_IONS, s->expected->count);
    own->found.count = 0;
    own->found.decoys_per_ion = s->found->decoys_per_ion;
    return own->first < own->end ? PT_RECORD : PT_END;
}

static bool seek_batch(void *context, size_t worker, pt_diag *diag) {
    const search *s = context;
    batch *own = &s->batches[worker];
    for (size_t i = own->first; i < own->end && pt_ok(diag); i++)
        seek(s->matcher, &s->extractors[worker], &s->expected->items[i], &own->found, diag);
    return pt_ok(diag);
}

static bool keep_batch(void *context, size_t worker, pt_diag *diag) {
    const search *s = context;
    const entries *own = &s->batches[worker].found;
    if (!PT_RESERVE(s->found->items, s->found->capacity, s->found->count + own->count, diag))
        return false;
    for (size_t i = 0; i < own->count; i++)
        s->found->items[s->found->count++] = own->items[i];
    return true;
}

static bool seek_all(const pt_peak_matcher *matcher, const pt_expectations *expected,
                     pt_extraction *extraction, entries *found, pt_diag *diag) {
    static const pt_stages STAGES = {take_batch, seek_batch, keep_batch};
    search s = {matcher, expected, extraction->extractors,
                pt_alloc(extraction->threads, sizeof *s.batches, diag), .found = found};
    if (!s.batches)
        return false;
    pt_pipeline(extraction->threads, &STAGES, &s, diag);
    for (size_t worker = 0; worker < extraction->threads; worker++)
        free(s.batches[worker].found.items);
    free(s.batches);
    return pt_ok(diag);
}

/* A dozen weights, held by their prior, are too coarse to favour one ion. */
static bool learn_weights(const entries *found, double *weights, pt_diag *diag) {
    pt_arena arena = {0};
    pt_equations equations;
    const pt_training_rows training = {
        found->count, PT_PEAK_FEATURES,
        pt_arena_alloc(&arena, found->count, sizeof found->items->match.features, diag),
        pt_arena_alloc(&arena, found->count, sizeof *training.decoy, diag),
        pt_arena_alloc(&arena, found->count, sizeof *training.weights, diag)};
    memcpy(weights, PT_PEAK_WEIGHTS, sizeof PT_PEAK_WEIGHTS);
    if (pt_equations_create(&equations, PT_PEAK_FEATURES, &arena, diag) && pt_ok(diag)) {
        for (size_t i = 0; i < found->count; i++) {
            const entry *e = &found->items[i];
            memcpy(training.features + i * PT_PEAK_FEATURES, e->match.features,
                   sizeof e->match.features);
            training.decoy[i] = e->decoy;
            training.weights[i] = e->decoy ? 1 / (float)found->decoys_per_ion : 1;
        }
        pt_learn(&training,
                 (pt_weight_prior){PT_PEAK_FEATURES, PT_PEAK_WEIGHTS, PT_PEAK_PRECISIONS},
                 &equations, weights);
    }
    pt_arena_free(&arena);
    return pt_ok(diag);
}

static bool estimate_error_rates(entries *found, const double *weights, pt_diag *diag) {
    const double decoy_weight = 1 / (double)found->decoys_per_ion;
    pt_arena arena = {0};
    pt_ranking ranking = {0};
    const char *fallback;
    double *scores = pt_arena_alloc(&arena, found->count, sizeof *scores, diag);
    double *pep = pt_arena_alloc(&arena, found->count, sizeof *pep, diag);
    double *q = pt_arena_alloc(&arena, found->count, sizeof *q, diag);
    bool *decoy = pt_arena_alloc(&arena, found->count, sizeof *decoy, diag);
    for (size_t i = 0; i < found->count && pt_ok(diag); i++) {
        scores[i] = score_of(&found->items[i], weights);
        decoy[i] = found->items[i].decoy;
    }
    if (pt_ok(diag) && pt_rank(scores, decoy, found->count, false, &ranking, diag) &&
        pt_pep(&ranking, decoy_weight, PT_UNSEEN_DECOYS, PEP_BINS, pep, &fallback, diag)) {
        pt_ranking_q(&ranking, decoy_weight, q);
        for (size_t rank = 0; rank < found->count; rank++) {
            found->items[ranking.origin[rank]].pep = pep[rank];
            found->items[ranking.origin[rank]].q = q[rank];
        }
    }
    pt_ranking_free(&ranking);
    pt_arena_free(&arena);
    return pt_ok(diag);
}

static bool is_kept(const entry *e, pt_transfer_limits limits) {
    return !e->decoy && e->q <= limits.max_q && e->pep <= limits.max_pep;
}

/* The peaks are measured anew, just as identified ones are. */
static bool add_transfers(const pt_psm_table *table, const entries *found,
                          pt_transfer_limits limits, pt_extraction *extraction,
                          pt_precursors *precursors, pt_diag *diag) {
    size_t end = precursors->count;
    for (size_t i = 0; i < found->count; i++)
        end += is_kept(&found->items[i], limits);
    if (!PT_RESERVE(precursors->items, precursors->capacity, end, diag))
        return false;
    pt_ms1_precursor *const first = precursors->items + precursors->count, *next = first;
    pt_peak_requests requests = {0};
    for (const entry *e = found->items; e < found->items + found->count; e++)
        if (is_kept(e, limits)) {
            *next = (pt_ms1_precursor){e->ion, true, e->pep, e->q};
            pt_request_peak(&requests,
                            (pt_peak_request){e->match.map, &table->ions[e->ion].ion,
                                              e->match.apex_seconds, &next++->peak},
                            diag);
        }
    pt_measure_peaks(extraction, &requests, diag);
    for (const pt_ms1_precursor *transfer = first; transfer < next; transfer++)
        if (transfer->peak.map)
            precursors->items[precursors->count++] = *transfer;
    return pt_ok(diag);
}

bool pt_transfer_ions(const pt_psm_table *table, const pt_run *run, const pt_expectations *expected,
                      pt_transfer_limits limits, pt_extraction *extraction,
                      pt_precursors *precursors, pt_diag *diag) {
    if (expected->count == 0)
        return true;
    pt_arena arena = {0};
    pt_peak_matcher matcher = {table, run, &extraction->traits};
    entries found = {.decoys_per_ion =
                         PT_MIN(DECOYS_WANTED / expected->count + 1, DECOYS_PER_ION_MAX)};
    double weights[PT_PEAK_FEATURES];
    if (pt_peak_matcher_prepare(&matcher, precursors, &arena, diag) &&
        seek_all(&matcher, expected, extraction, &found, diag) && found.count &&
        learn_weights(&found, weights, diag) && estimate_error_rates(&found, weights, diag))
        add_transfers(table, &found, limits, extraction, precursors, diag);
    free(found.items);
    pt_arena_free(&arena);
    return pt_ok(diag);
}
