/* A block of the peptide table, cut down to the peptides that some spectrum may want. */
#ifndef PT_SEARCH_BATCH_H
#define PT_SEARCH_BATCH_H

#include "search/filter.h"
#include "search/state.h"

typedef struct {
    double mass;
    pt_cut_span span;
    uint32_t line_number, line_start, line_size; /* From the start of the block. */
    uint32_t hash;      /* 0 until it is needed, where the peptide's text can be found again. */
    uint8_t charge;     /* That the row's peaks are for; 0 for any. */
    uint8_t activation; /* Likewise: a pt_activation. */
    bool has_peaks;
    bool repeats; /* The row before it is of the same peptide, with other peaks. */
} pt_batch_item;

/* Start from {0}, and reuse. */
typedef struct {
    pt_buf block;
    pt_compact_block compact;
    pt_place place;       /* Of the block's first line. */
    uint32_t hash_before; /* Of the peptide on the row before the block, where rows have peaks. */
    size_t peptides;      /* In the block, wanted or not. */

    pt_batch_item *items; /* In ascending mass. */
    pt_cut_span *spans;   /* Theirs again, packed closely for the first stage. */
    size_t count, capacity, span_capacity;
    pt_cut *cuts;
    size_t cut_count, cut_capacity;
    pt_cut_scale scale;
    pt_row row;
} pt_batch;

/* Read the next block. `last_hash` is carried from each call to the next, and starts at 0. */
pt_next pt_batch_read(pt_batch *batch, const pt_search *search, uint32_t *last_hash, pt_diag *diag);

/* Of a compact digest, make the block hold the rows of the wanted masses, and count the others. */
bool pt_batch_expand(pt_batch *batch, const pt_search *search, pt_mass_filter filter,
                     size_t *skipped, pt_diag *diag);

/* Find the peptides of the block that `queries` may hold, with their cuts. */
bool pt_batch_select(pt_batch *batch, const pt_search *search, const pt_queries *queries,
                     pt_diag *diag);

/* How many items are lighter than `mass`. */
size_t pt_batch_count_below(const pt_batch *batch, double mass);

/* How many peptides the items from `begin` to `end` are of. */
size_t pt_batch_count_peptides(const pt_batch *batch, const pt_search *search, size_t begin,
                               size_t end);

/* The item as an entry for the shortlist of `query`. */
pt_entry pt_batch_entry(const pt_batch *batch, const pt_batch_item *item, const pt_search *search,
                        const pt_query *query, float key);

void pt_batch_free(pt_batch *batch);

#endif
