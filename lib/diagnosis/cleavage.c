#include "diagnosis/cleavage.h"

#include "chemistry/enzyme.h"
#include "diagnosis/advice.h"

#include <math.h>
#include <stdio.h>

/* The commoner come first. A later one is taken if it raises the log likelihood of the peptides'
 * ends by BETTER_ENZYME_NATS, and leaves at most the share ENDS_GIVEN_UP more of them unexplained,
 * which semi-specific peptides may account for. */
static const char *const ENZYMES[] = {
    "trypsin", "trypsin/p", "lys-c",       "lys-c/p",  "arg-c",  "glu-c",       "chymotrypsin",
    "asp-n",   "lys-n",     "lysarginase", "elastase", "pepsin", "thermolysin", "cnbr"};
static const double BETTER_ENZYME_NATS = 5, ENDS_GIVEN_UP = 0.04;

/* An enzyme makes at least so many of the ends, and a full digest so many peptides with both. HLA
 * peptides often end as an enzyme's would, but never begin so too. */
static const double ENZYMATIC_ENDS_MIN = 0.65, FULLY_ENZYMATIC_MIN = 0.8;

/* The limits leave out no more than this share of the matches. */
static const double LEFT_OUT = 0.02;
enum { ENDS_MIN = 8, USUAL_MISSED_CLEAVAGES = 2, TEXT_MAX = 64 };

typedef struct {
    size_t ends, cut_ends, with_both;
    size_t by_missed[PT_PEPTIDE_MAX + 1];
    double nats; /* The log likelihood ratio of the ends, against their falling anywhere. */
} enzyme_fit;

static double share_of_sites(const pt_enzyme *enzyme, const pt_database *proteins) {
    double bonds = 2, sites = 1;
    for (size_t p = 0; p < proteins->count; p++) {
        const pt_str sequence = proteins->proteins[p].sequence;
        for (size_t i = 1; i < sequence.size; i++)
            if (pt_is_upper(sequence.data[i - 1]) && pt_is_upper(sequence.data[i])) {
                bonds++;
                sites += pt_enzyme_cuts(enzyme, sequence.data[i - 1], sequence.data[i]);
            }
    }
    return sites / bonds;
}

/* A protein's end says nothing about the enzyme, and counts as made by it. */
static bool add_end(enzyme_fit *fit, const pt_enzyme *enzyme, char before, char after) {
    if (!pt_is_upper(before) || !pt_is_upper(after))
        return true;
    const bool cut = pt_enzyme_cuts(enzyme, before, after);
    fit->ends++;
    fit->cut_ends += cut;
    return cut;
}

static void fit_enzyme(const char *name, const pt_clear_matches *matches,
                       const pt_database *proteins, enzyme_fit *fit) {
    pt_enzyme enzyme = {0};
    pt_enzyme_option(name, &enzyme);
    *fit = (enzyme_fit){0};
    for (const pt_clear_match *m = matches->items; m != matches->items + matches->count; m++) {
        const char *residues = m->peptide.residues;
        const bool first = add_end(fit, &enzyme, m->before, residues[0]);
        const bool last = add_end(fit, &enzyme, residues[m->peptide.length - 1], m->after);
        size_t missed = 0;
        for (size_t i = 1; i < m->peptide.length; i++)
            missed += pt_enzyme_cuts(&enzyme, residues[i - 1], residues[i]);
        fit->with_both += first && last;
        fit->by_missed[missed]++;
    }
    const double by_chance = share_of_sites(&enzyme, proteins), cut = (double)fit->cut_ends,
                 share = (cut + 0.5) / ((double)fit->ends + 1);
    if (share > by_chance)
        fit->nats = cut * log(share / by_chance) +
                    ((double)fit->ends - cut) * log((1 - share) / (1 - by_chance));
}

/* The least value that no more than `share` of the `total` exceed. */
static size_t quantile(const size_t *counts, size_t total, double share) {
    size_t value = 0;
    for (size_t above = total - counts[0]; (double)above > share * (double)total;)
        above -= counts[++value];
    return value;
}

static void advise_unspecific(const pt_clear_matches *matches, pt_trial *trial, pt_buf *table) {
    size_t by_length[PT_PEPTIDE_MAX + 1] = {0};
    for (size_t i = 0; i < matches->count; i++)
        by_length[matches->items[i].peptide.length]++;
    /* The usual lengths of HLA class I peptides are always searched. */
    trial->enzyme = "unspecific";
    trial->min_length = PT_MIN(quantile(by_length, matches->count, 1 - LEFT_OUT / 2), 8);
    trial->max_length = PT_MAX(quantile(by_length, matches->count, LEFT_OUT / 2) + 1, 12);
    char value[TEXT_MAX], options[TEXT_MAX];
    snprintf(value, sizeof value, "%zu-%zu", trial->min_length, trial->max_length);
    snprintf(options, sizeof options, "--min-length %zu --max-length %zu", trial->min_length,
             trial->max_length);
    pt_put_advice(table, (pt_advice){"lengths", value, "pep-digest", options},
                  "at least 98%% of %zu peptides are so long", matches->count);
}

static void advise_specific(const enzyme_fit *fit, size_t count, pt_trial *trial, pt_buf *table) {
    const bool full = (double)fit->with_both >= FULLY_ENZYMATIC_MIN * (double)count;
    pt_put_advice(table,
                  (pt_advice){"specificity", full ? "full" : "semi", "pep-digest",
                              full ? NULL : "--specificity semi"},
                  "%zu of %zu peptides have two such ends", fit->with_both, count);
    const size_t missed = quantile(fit->by_missed, count, LEFT_OUT);
    char options[TEXT_MAX];
    trial->missed_cleavages = PT_MAX(missed, USUAL_MISSED_CLEAVAGES);
    snprintf(options, sizeof options, "--missed-cleavages %zu", trial->missed_cleavages);
    pt_put_advice(
        table, (pt_advice){"missed_cleavages", strchr(options, ' ') + 1, "pep-digest", options},
        "%zu of %zu peptides miss none, and 98%% at most %zu", fit->by_missed[0], count, missed);
}

void pt_diagnose_cleavage(const pt_clear_matches *matches, const pt_database *proteins,
                          pt_trial *trial, pt_buf *table) {
    const char *guessed = trial->enzyme;
    enzyme_fit best = {0}, fit;
    for (size_t i = 0; i < PT_COUNT(ENZYMES); i++) {
        fit_enzyme(ENZYMES[i], matches, proteins, &fit);
        if (i == 0 ||
            (fit.nats > best.nats + BETTER_ENZYME_NATS &&
             (double)fit.cut_ends >= (double)best.cut_ends - ENDS_GIVEN_UP * (double)fit.ends)) {
            best = fit;
            trial->enzyme = ENZYMES[i];
        }
    }
    /* With few ends, or only those of proteins, the enzyme that found the peptides stands. */
    if (best.ends < ENDS_MIN && strcmp(guessed, "unspecific") != 0)
        fit_enzyme(trial->enzyme = guessed, matches, proteins, &best);
    const bool specific = best.ends < ENDS_MIN
                              ? strcmp(guessed, "unspecific") != 0
                              : (double)best.cut_ends >= ENZYMATIC_ENDS_MIN * (double)best.ends;
    char options[TEXT_MAX];
    snprintf(options, sizeof options, "--enzyme %s", specific ? trial->enzyme : "unspecific");
    pt_put_advice(
        table, (pt_advice){"enzyme", strchr(options, ' ') + 1, "pep-digest", options},
        "in an unspecific search, %zu of %zu peptide ends are sites of %s, which fits best",
        best.cut_ends, best.ends, trial->enzyme);
    if (specific)
        advise_specific(&best, matches->count, trial, table);
    else
        advise_unspecific(matches, trial, table);
}
