#include "diagnosis/modifications.h"

#include "chemistry/modification.h"
#include "diagnosis/advice.h"

#include <math.h>
#include <stdio.h>

typedef enum { ALKYLATION, ARTEFACT, ENRICHED, NATURAL, DEFAULT } kind;

static const struct {
    const char *text, *name; /* As pep-digest takes it, and as people say it. */
    kind kind;
} KNOWN[] = {{"C:Carbamidomethyl", "carbamidomethyl", ALKYLATION},
             {"C:71.037114", "propionamide", ALKYLATION},
             {"C:45.987721", "methylthio", ALKYLATION},
             {"C:125.047679", "N-ethylmaleimide", ALKYLATION},
             {"STY:Phospho", "phosphorylation", ENRICHED},
             {"K:114.042927", "diglycine", ENRICHED},
             {"K:Acetyl", "acetylation", ENRICHED},
             {"M:Oxidation", "oxidation", DEFAULT},
             {"protein-n-term:Acetyl", "protein N-terminal acetylation", NATURAL},
             {"n-term-Q:-17.026549", "pyroglutamate", ARTEFACT},
             {"n-term:43.005814", "carbamylation", ARTEFACT},
             {"N:Deamidated", "deamidation", ARTEFACT}};

/* A modification is named from the first share of the matches on, searched from the second, and
 * called enriched from the third. Fewer than three matches may be chance. */
static const double NAMED_SHARE = 0.01, SEARCHED_SHARE = 0.04, ENRICHED_SHARE = 0.2;
enum { MATCHES_MIN = 3, TEXT_MAX = 96 };
static const double SAME_DALTONS = 0.005;

static pt_modification parsed(size_t known) {
    pt_modifications list = {0};
    pt_variable_option(KNOWN[known].text, &list);
    return list.items[0];
}

static bool is_in_round(size_t known, pt_modification_round round) {
    return (KNOWN[known].kind <= ARTEFACT) == (round == PT_FROM_HANDLING);
}

/* The usual alkylation is allowed in both. */
void pt_allow_modifications(pt_modification_round round, pt_trial *trial) {
    size_t count = 0;
    for (size_t i = 0; i < PT_COUNT(KNOWN); i++)
        if ((i == 0 || is_in_round(i, round)) &&
            fabs(parsed(i).shift) > 2 * trial->precursor_tolerance.daltons)
            trial->variable[count++] = KNOWN[i].text;
    trial->variable[count] = NULL;
}

/* It may stand in the label's place, or on top of it. */
static bool is_shift(double found, double shift, const pt_label *label, char residue) {
    bool same = fabs(found - shift) < SAME_DALTONS;
    for (size_t i = 0; i < label->channel_count; i++) {
        const pt_channel *channel = &label->channels[i];
        const double under = residue ? channel->shifts[residue - 'A'] : channel->n_shift;
        same |= fabs(found - under - shift) < SAME_DALTONS;
    }
    return same;
}

static bool bears(const pt_peptide *peptide, const pt_modification *wanted, const pt_label *label) {
    if (wanted->position != PT_ON_RESIDUE)
        return is_shift(peptide->n_shift, wanted->shift, label, 0);
    for (size_t i = 0; i < peptide->length; i++)
        if (pt_residue_set_has(wanted->residues, peptide->residues[i]) &&
            is_shift(peptide->shifts[i], wanted->shift, label, peptide->residues[i]))
            return true;
    return false;
}

static size_t count_bearers(const pt_clear_matches *matches, pt_modification wanted,
                            const pt_label *label) {
    size_t count = 0;
    for (size_t i = 0; i < matches->count; i++)
        count += bears(&matches->items[i].peptide, &wanted, label);
    return count;
}

static void diagnose_alkylation(const pt_clear_matches *matches, const size_t *counts,
                                pt_buf *table) {
    size_t with_cysteine = 0, bare = 0, best = 0;
    for (const pt_clear_match *m = matches->items; m != matches->items + matches->count; m++) {
        const char *cysteine = memchr(m->peptide.residues, 'C', m->peptide.length);
        with_cysteine += cysteine != NULL;
        bare += cysteine && m->peptide.shifts[cysteine - m->peptide.residues] == 0;
    }
    for (size_t i = 0; KNOWN[i].kind == ALKYLATION; i++)
        best = counts[i] > counts[best] ? i : best;
    char options[TEXT_MAX] = "--fixed none";
    if (counts[best] >= bare)
        snprintf(options, sizeof options, "--fixed none --fixed %s", KNOWN[best].text);
    const pt_advice advice =
        PT_MAX(counts[best], bare) < MATCHES_MIN
            ? (pt_advice){"alkylation", PT_CANNOT_TELL}
            : (pt_advice){"alkylation", counts[best] >= bare ? KNOWN[best].name : "none",
                          "pep-digest", best == 0 && counts[0] >= bare ? NULL : options};
    pt_put_advice(table, advice, "of %zu peptides with cysteine, %zu bear %s and %zu nothing",
                  with_cysteine, counts[best], KNOWN[best].name, bare);
}

static void advise_search(pt_buf *table, const char *setting, size_t known, size_t count,
                          size_t all) {
    char options[TEXT_MAX];
    snprintf(options, sizeof options, "--variable %s", KNOWN[known].text);
    const bool searched =
        KNOWN[known].kind != DEFAULT && (double)count >= SEARCHED_SHARE * (double)all;
    pt_put_advice(table,
                  (pt_advice){setting, KNOWN[known].name, "pep-digest", searched ? options : NULL},
                  "%zu of %zu peptides bear %s", count, all, KNOWN[known].text);
}

/* What is enriched is not named again. */
static void diagnose_enrichment(size_t *counts, size_t all, pt_buf *table) {
    size_t enriched = 0;
    for (size_t i = 0; i < PT_COUNT(KNOWN); i++)
        if (KNOWN[i].kind == ENRICHED && (!enriched || counts[i] > counts[enriched]))
            enriched = i;
    if (counts[enriched] >= MATCHES_MIN &&
        (double)counts[enriched] >= ENRICHED_SHARE * (double)all) {
        advise_search(table, "enrichment", enriched, counts[enriched], all);
        counts[enriched] = 0;
    } else {
        pt_put_advice(table, (pt_advice){"enrichment", "none"},
                      "the commonest is %s, in %zu of %zu peptides", KNOWN[enriched].name,
                      counts[enriched], all);
    }
}

void pt_diagnose_modifications(pt_modification_round round, const pt_clear_matches *matches,
                               const pt_label *label, pt_buf *table) {
    const size_t all = matches->count;
    size_t counts[PT_COUNT(KNOWN)];
    for (size_t i = 0; i < PT_COUNT(KNOWN); i++)
        counts[i] = is_in_round(i, round) ? count_bearers(matches, parsed(i), label) : 0;
    if (round == PT_FROM_HANDLING)
        diagnose_alkylation(matches, counts, table);
    else
        diagnose_enrichment(counts, all, table);
    for (size_t i = 0; i < PT_COUNT(KNOWN); i++)
        if (KNOWN[i].kind != ALKYLATION && counts[i] >= MATCHES_MIN &&
            (double)counts[i] >= NAMED_SHARE * (double)all)
            advise_search(table, "modification", i, counts[i], all);
}
