/* What a PSM table says about proteins: each peptide's best match, and which proteins hold it. */
#ifndef PT_PROTEINS_EVIDENCE_H
#define PT_PROTEINS_EVIDENCE_H

#include "formats/fasta.h"
#include "proteins/lists.h"
#include "statistics/winners.h"

/* Section 2.5 of the nested mixture paper. The states are 0, 1, 2 or more, and unknown. */
enum { PT_TERMINI, PT_MISSED_CLEAVAGES, PT_TRAITS };
enum { PT_STATE_UNKNOWN = 3, PT_TRAIT_STATES };
extern const char *const PT_TRAIT_NAMES[PT_TRAITS]; /* As columns. */

/* Modified forms, charge states and spellings with I for L are one peptide. */
typedef struct {
    pt_str text;     /* As its best match has it. */
    pt_str sequence; /* As pt_put_sequence writes it. */
    uint32_t psms, accepted_psms;
    uint64_t proteins_hash; /* Of the list that its latest match had. */
    uint8_t states[PT_TRAITS];
} pt_seen_peptide;

typedef struct {
    pt_str id; /* As the table has it. */
    bool decoy;
    double length;           /* In residues; the same for all where there is no database. */
    const pt_protein *entry; /* Its own or its target's, or NULL. */
} pt_seen_protein;

/* Start from {0}. */
typedef struct {
    pt_seen_peptide *peptides;
    pt_sample best;          /* The peptides' best scores, and their labels. */
    bool reversed;           /* Lower scores are better. */
    bool are_log_odds;       /* The scores are those of pt_column_is_log_odds. */
    bool states_acceptance;  /* The table says which of its matches are accepted. */
    size_t contaminant_file; /* The database's files hold contaminants from this number on. */
    pt_seen_protein *proteins;
    size_t protein_count;
    pt_lists peptides_of; /* Each protein's. */

    size_t peptide_capacity, protein_capacity;
    pt_names peptide_keys, protein_keys;
    pt_arena arena;
} pt_evidence;

/* A peptide's best score, negated if need be so that higher is better. */
static inline double pt_oriented_score(const pt_evidence *evidence, size_t peptide) {
    return evidence->reversed ? -evidence->best.scores[peptide] : evidence->best.scores[peptide];
}

/* What the winners must keep of their rows. */
#define PT_EVIDENCE_COLUMNS "peptide,proteins,termini,missed_cleavages,accepted,q"

/* Gather the winners of a table that has `peptide` and `proteins`. A target is accepted by the
 * column `accepted`, or else if its `q` is at most `fdr`. Free the evidence even after failure. */
bool pt_evidence_gather(pt_winners *winners, double fdr, pt_evidence *evidence, pt_diag *diag);

void pt_evidence_free(pt_evidence *evidence);

#endif
