/* The distinct peptides among the occurrences with one key, and their rearrangements.
 *
 * A decoy or an entrapment peptide is its target's residues in another order, so it has the same
 * key. Whatever it might collide with is therefore among these few peptides. */
#ifndef PT_DIGEST_ISOBARS_H
#define PT_DIGEST_ISOBARS_H

#include "digest/occurrence.h"

/* Hundreds of megabytes are spelled, so room is made once for a form's rows, and text is copied in
 * blocks of this size whose excess the next piece overwrites. */
enum { PT_BLOCK = 32 };

typedef enum { PT_DECOY, PT_ENTRAPMENT, PT_ENTRAPMENT_DECOY, PT_RELATIVES } pt_relative;

/* A link in the list of a peptide's proteins. */
typedef struct pt_owner {
    uint32_t protein;
    const struct pt_owner *next;
} pt_owner;

typedef struct {
    pt_str residues;  /* The first occurrence with the most enzymatic ends. */
    unsigned termini; /* How many those are. */
    bool is_decoy;    /* Only the database's own decoys hold it. */
    bool needs_decoy; /* A target for which one is to be made. */
    pt_owner *first_owner, *last_owner;
    const pt_order *relatives[PT_RELATIVES]; /* NULL where there is none. */
} pt_isobar;

/* Start from {0}, and reuse. */
typedef struct {
    pt_isobar *peptides; /* In the order of the database. */
    size_t count, capacity;

    pt_owner *owners;
    pt_order *orders;
    struct pt_sequence *sequences; /* Those that are taken: the peptides', then their relatives'. */
    size_t order_count, sequence_count;
    /* A hash table of the sequences, numbered on from those of earlier keys, which count as gone.
     */
    size_t *slots;
    size_t slot_count, earlier_sequences;
    pt_arena arena;
} pt_isobars;

/* Begin to fetch what the first of these occurrences will need. */
void pt_isobars_expect(const pt_digest_plan *plan, const pt_occurrence *occurrences, size_t count);

/* Replace the peptides by those of `count` occurrences, which share one key. So many more are
 * `following` them, and will be gathered next. */
bool pt_isobars_gather(pt_isobars *isobars, const pt_digest_plan *plan,
                       const pt_occurrence *occurrences, size_t count, size_t following,
                       pt_diag *diag);

void pt_isobars_free(pt_isobars *isobars);

#endif
