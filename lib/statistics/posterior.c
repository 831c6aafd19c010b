#include "statistics/posterior.h"

#include "base/logistic.h"
#include "base/number.h"
#include "scoring/form_weight.h"

#include <math.h>

static const double SAME_DALTONS = 0.003;
enum { SITE_DECIMALS = 3 };

/* A rival is close within odds of 20 to 1, which is this many natural log units. */
static const double CLOSE_RIVAL = 3;

static bool are_forms(const pt_weighed *a, const pt_weighed *b) {
    return a->peptide.length && a->decoy == b->decoy &&
           pt_same_sequence(&a->peptide, &b->peptide) &&
           fabs(pt_peptide_mass(&a->peptide) - pt_peptide_mass(&b->peptide)) < SAME_DALTONS;
}

static void find_best_forms(pt_weighed *candidates, size_t count) {
    for (size_t i = 0; i < count; i++) {
        size_t best = i;
        for (size_t other = 0; other < count; other++) {
            const double gain = candidates[other].evidence - candidates[best].evidence;
            if ((gain > 0 || (gain == 0 && other < best)) &&
                are_forms(&candidates[i], &candidates[other]))
                best = other;
        }
        candidates[i].best_form = best;
    }
}

/* The odds come from the two sums themselves, since the posterior soon rounds to 1. */
void pt_weigh(pt_weighed *candidates, size_t count, double null_evidence) {
    find_best_forms(candidates, count);
    for (pt_weighed *candidate = candidates; candidate != candidates + count; candidate++) {
        double own = -INFINITY, others = null_evidence;
        for (size_t i = 0; i < count; i++)
            if (candidates[i].best_form == candidate->best_form)
                own = pt_log_sum(own, candidates[i].evidence);
            else
                others = pt_log_sum(others, candidates[i].evidence);
        candidate->posterior = pt_logistic(own - others);
        candidate->log_odds = isinf(others) ? PT_MAX(own, 0) : own - others;
    }
}

static double form_weight(const pt_weighed *candidates, const pt_weighed *form, bool tempered) {
    const double deficit = candidates[form->best_form].evidence - form->evidence;
    return tempered ? pt_form_weight(deficit, PT_NAMED_FORM_SCALE) : exp(-deficit);
}

void pt_put_sites(pt_buf *buf, const pt_weighed *candidates, size_t count, size_t at,
                  bool tempered) {
    const pt_peptide *peptide = &candidates[at].peptide;
    const size_t start = buf->size;
    for (size_t site = 0; site < peptide->length; site++) {
        if (peptide->shifts[site] == 0)
            continue;
        double here = 0, all = 0;
        for (const pt_weighed *form = candidates; form != candidates + count; form++) {
            if (form->best_form != candidates[at].best_form)
                continue;
            const double weight = form_weight(candidates, form, tempered);
            all += weight;
            if (fabs(form->peptide.shifts[site] - peptide->shifts[site]) < SAME_DALTONS)
                here += weight;
        }
        if (buf->size > start)
            pt_put_char(buf, ';');
        pt_put_char(buf, peptide->residues[site]);
        pt_put_integer(buf, (int64_t)site + 1);
        pt_put_char(buf, ':');
        pt_put_rounded(buf, here / all, SITE_DECIMALS);
    }
}

size_t pt_close_rival(const pt_weighed *candidates, size_t count, size_t at) {
    size_t rival = count;
    double bar = candidates[candidates[at].best_form].evidence - CLOSE_RIVAL;
    for (size_t i = 0; i < count; i++)
        if (!candidates[i].decoy && candidates[i].best_form != candidates[at].best_form &&
            candidates[i].evidence > bar) {
            rival = i;
            bar = candidates[i].evidence;
        }
    return rival;
}
