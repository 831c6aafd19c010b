#include "proteins/peptide_odds.h"

#include "statistics/pep.h"

#include <math.h>

enum { BINS = 500, TRAIT_ROUNDS = 6 };

/* With fewer decoys than this, or than one per so many targets, the table's low end is missing or
 * too thin to say how many false targets a decoy stands for. */
enum { PLATEAU_DECOYS_MIN = 200, PLATEAU_TARGETS_PER_DECOY = 8 };

/* A PEP of 1 still leaves these odds, so that every protein can be ranked. */
static const double ODDS_MIN = 1e-4;

/* The log of a trait's factor has a normal prior with this precision, around 0. */
static const double TRAIT_PRECISION = 2;

/* 1, as after any competition, unless the low scores show more targets than that explains. */
static double false_per_decoy(const pt_ranking *ranking) {
    if (ranking->decoys < PLATEAU_DECOYS_MIN ||
        ranking->decoys * PLATEAU_TARGETS_PER_DECOY < ranking->targets)
        return 1;
    return fmax(pt_ranking_pi0(ranking) * (double)ranking->targets / (double)ranking->decoys, 1);
}

/* The curve's tail is extrapolated, so no PEP is believed below one error in all the targets. */
static bool odds_by_score(const pt_evidence *evidence, double *odds, pt_peptide_fit *fit,
                          pt_diag *diag) {
    const pt_sample *best = &evidence->best;
    pt_ranking ranking;
    const char *fallback = NULL;
    double *pep = NULL;
    bool ok = pt_rank(best->scores, best->decoy, best->count, evidence->reversed, &ranking, diag) &&
              (pep = pt_alloc(best->count, sizeof *pep, diag));
    if (ok) {
        fit->false_per_decoy = false_per_decoy(&ranking);
        ok = pt_pep(&ranking, fit->false_per_decoy, 0, BINS, pep, &fallback, diag);
    }
    for (size_t i = 0; ok && i < best->count; i++)
        odds[ranking.origin[i]] = (1 - pep[i]) / (pep[i] + 1 / (double)(ranking.targets + 1));
    if (fallback)
        pt_warn(diag, "%s for a spline: the peptides' odds fall back to steps", fallback);
    pt_ranking_free(&ranking);
    free(pep);
    return ok;
}

/* One step of Fisher scoring for the log factor of each state of a trait, on the likelihood of the
 * labels: at odds o, a decoy's share is 1 in 1 + false_per_decoy * (1 + o). A trait that the score
 * has already used thus gets factors of 1. */
static void adjust_for_trait(const pt_evidence *evidence, size_t trait, double *odds,
                             pt_peptide_fit *fit) {
    double slope[PT_TRAIT_STATES] = {0}, information[PT_TRAIT_STATES] = {0}, step[PT_TRAIT_STATES];
    for (size_t i = 0; i < evidence->best.count; i++) {
        const size_t state = evidence->peptides[i].states[trait];
        const double correct = odds[i] / (1 + odds[i]);
        const double share = 1 / (1 + fit->false_per_decoy * (1 + odds[i]));
        slope[state] += correct * (share - evidence->best.decoy[i]);
        information[state] += correct * correct * share * (1 - share);
    }
    for (size_t state = 0; state < PT_TRAIT_STATES; state++) {
        double *factor = &fit->trait_factors[trait][state];
        const double move = (slope[state] - TRAIT_PRECISION * log(*factor)) /
                            (information[state] + TRAIT_PRECISION);
        step[state] = exp(PT_CLAMP(move, -1, 1));
        *factor *= step[state];
    }
    for (size_t i = 0; i < evidence->best.count; i++)
        odds[i] *= step[evidence->peptides[i].states[trait]];
}

static bool trait_varies(const pt_evidence *evidence, size_t trait) {
    for (size_t i = 1; i < evidence->best.count; i++)
        if (evidence->peptides[i].states[trait] != evidence->peptides[0].states[trait])
            return true;
    return false;
}

bool pt_peptide_odds(const pt_evidence *evidence, double *log_odds, pt_peptide_fit *fit,
                     pt_diag *diag) {
    double *odds = log_odds;
    if (!odds_by_score(evidence, odds, fit, diag))
        return false;
    for (size_t trait = 0; trait < PT_TRAITS; trait++)
        for (size_t state = 0; state < PT_TRAIT_STATES; state++)
            fit->trait_factors[trait][state] = 1;
    for (size_t round = 0; round < (size_t)TRAIT_ROUNDS * PT_TRAITS; round++)
        if (trait_varies(evidence, round % PT_TRAITS))
            adjust_for_trait(evidence, round % PT_TRAITS, odds, fit);
    for (size_t i = 0; i < evidence->best.count; i++)
        log_odds[i] = log(fmax(odds[i], ODDS_MIN));
    return true;
}
