#include "quantities/alignment.h"

#include "base/sort.h"

#include <math.h>

/* Fewer shared ions cannot show that two runs agree in the order of elution. */
enum { SHARED_IONS_MIN = 5 };
/* The part of a run's variance that more runs do not average away: this run's own scatter. */
static const double OWN_VARIANCE_SHARE = 0.3;
/* A run that differs from the others by more spreads than this saw the ion in another peak. */
static const double DISSENT_SPREADS = 3;
/* No apex is placed better than to this share of a peak's width. A curve that misses by more than
 * so many widths tells nothing. */
static const double SPREAD_WIDTHS_MIN = 0.15, SPREAD_WIDTHS_MAX = 20;
/* The spread found among the identified ions counts against the formula's as they do against this
 * many. */
static const double FORMULA_IONS = 10;

typedef struct {
    pt_points shared;
    size_t ions;
    pt_curve curve;
    double weight; /* The inverse of its variance; 0 if it is not aligned. */
} other_run;

typedef struct {
    const pt_psm_table *table;
    const pt_precursors *identified;
    const pt_curve *width_seconds;
    other_run *runs;
    pt_curve spread_factor; /* By time: the true spread over the formula's. */
} aligner;

static double least_spread(const aligner *a, double rt_seconds) {
    return SPREAD_WIDTHS_MIN * pt_curve_at(a->width_seconds, rt_seconds);
}

static bool gather_shared_ions(const aligner *a, size_t own, pt_diag *diag) {
    for (size_t ion = 0; ion < a->table->ion_count; ion++) {
        const pt_elution_peak *peak = pt_identified_peak(a->identified, ion);
        for (uint32_t at = a->table->ions[ion].first_donor; at != PT_NO_DONOR;) {
            const pt_donor donor = a->table->donors[at];
            other_run *other = &a->runs[donor.run];
            at = donor.next;
            other->ions += donor.run != own;
            if (peak && donor.run != own &&
                !pt_points_add(&other->shared, donor.time, peak->apex_seconds, diag))
                return false;
        }
    }
    return true;
}

static bool align_run(const aligner *a, other_run *other, pt_diag *diag) {
    const double count = (double)other->shared.count;
    if (count < SHARED_IONS_MIN)
        return true;
    if (!pt_curve_fit(&other->shared, PT_CURVE_SLOPED, &other->curve, diag))
        return false;
    const double width = pt_curve_at(a->width_seconds, other->shared.items[0].y);
    const double spread = fmax(other->curve.spread, SPREAD_WIDTHS_MIN * width);
    if (other->curve.slope > 0 && spread <= SPREAD_WIDTHS_MAX * width)
        other->weight = (count - 2) / count / (spread * spread);
    return true;
}

/* When another run expects an ion here. */
typedef struct {
    const other_run *run;
    double rt_seconds;
} vote;

/* The time that the most weight agrees with. */
static double agreed_time(const vote *votes, size_t count) {
    double best = NAN, most = 0;
    for (size_t i = 0; i < count; i++) {
        double agreement = 0;
        for (size_t j = 0; j < count; j++) {
            const double off = votes[j].rt_seconds - votes[i].rt_seconds,
                         weight = votes[j].run->weight;
            agreement += weight / (1 + off * off * weight / DISSENT_SPREADS);
        }
        best = agreement > most ? votes[i].rt_seconds : best;
        most = fmax(most, agreement);
    }
    return best;
}

/* The weighted mean of the runs that agree. Its spread is 0 if no aligned run has the ion. */
static pt_expectation by_other_runs(const aligner *a, uint32_t ion) {
    const pt_donor *donors = a->table->donors;
    vote votes[PT_DONORS_MAX];
    size_t count = 0;
    for (uint32_t at = a->table->ions[ion].first_donor; at != PT_NO_DONOR; at = donors[at].next) {
        const other_run *run = &a->runs[donors[at].run];
        if (run->weight > 0)
            votes[count++] = (vote){run, pt_curve_at(&run->curve, donors[at].time)};
    }
    const double agreed = agreed_time(votes, count);
    double weights = 0, heaviest = 0, sum = 0, support = 0;
    for (size_t i = 0; i < count; i++) {
        const other_run *run = votes[i].run;
        const double off = votes[i].rt_seconds - agreed;
        if (fabs(off) * sqrt(run->weight) <= DISSENT_SPREADS) {
            weights += run->weight;
            heaviest = fmax(heaviest, run->weight);
            sum += run->weight * off;
            support += (double)run->shared.count / (double)run->ions;
        }
    }
    if (weights == 0)
        return (pt_expectation){ion};
    return (pt_expectation){
        ion, agreed + sum / weights,
        sqrt(OWN_VARIANCE_SHARE / heaviest + (1 - OWN_VARIANCE_SHARE) / weights), support};
}

/* The identified ions, placed as if they were not, show how far off the others will be. */
static bool learn_spread(aligner *a, pt_diag *diag) {
    pt_points factors = {0};
    for (size_t i = 0; i < a->identified->count && pt_ok(diag); i++) {
        const pt_ms1_precursor *own = &a->identified->items[i];
        const pt_expectation e = by_other_runs(a, own->ion);
        if (own->peak.map && e.spread_seconds > 0)
            pt_points_add(&factors, e.rt_seconds,
                          PT_SIGMA_PER_MAD * fabs(own->peak.apex_seconds - e.rt_seconds) /
                              e.spread_seconds,
                          diag);
    }
    pt_curve_fit(&factors, PT_CURVE_LEVEL, &a->spread_factor, diag);
    const double trust = (double)factors.count / ((double)factors.count + FORMULA_IONS);
    for (size_t k = 0; k < a->spread_factor.knot_count; k++)
        a->spread_factor.knots[k].y = 1 + trust * (a->spread_factor.knots[k].y - 1);
    free(factors.items);
    return pt_ok(diag);
}

/* The same peptide at another charge, identified here, gives the time itself. */
static pt_expectation expect(const aligner *a, uint32_t ion) {
    const pt_known_ion *ions = a->table->ions;
    pt_expectation e = by_other_runs(a, ion);
    for (uint32_t other = ions[ion].next_charge; other != ion; other = ions[other].next_charge) {
        const pt_elution_peak *peak = pt_identified_peak(a->identified, other);
        if (peak)
            return (pt_expectation){ion, peak->apex_seconds, least_spread(a, peak->apex_seconds),
                                    e.support + 1};
    }
    if (e.spread_seconds > 0)
        e.spread_seconds = fmax(e.spread_seconds * pt_curve_at(&a->spread_factor, e.rt_seconds),
                                least_spread(a, e.rt_seconds));
    return e;
}

static int compare_times(const void *left, const void *right) {
    const pt_expectation *a = left, *b = right;
    if (a->rt_seconds != b->rt_seconds)
        return a->rt_seconds < b->rt_seconds ? -1 : 1;
    return (a->ion > b->ion) - (a->ion < b->ion);
}

static void list_expected(const aligner *a, pt_expectations *expected) {
    for (uint32_t ion = 0; ion < a->table->ion_count; ion++)
        if (a->identified->of_ion[ion] == PT_NOT_IDENTIFIED) {
            expected->items[expected->count] = expect(a, ion);
            expected->count += expected->items[expected->count].spread_seconds > 0;
        }
    qsort(expected->items, expected->count, sizeof *expected->items, compare_times);
}

bool pt_expect_ions(const pt_psm_table *table, size_t number, const pt_precursors *identified,
                    const pt_curve *width_seconds, pt_arena *arena, pt_expectations *expected,
                    pt_diag *diag) {
    aligner a = {table, identified, width_seconds,
                 pt_arena_alloc(arena, table->runs.count, sizeof *a.runs, diag)};
    *expected =
        (pt_expectations){pt_arena_alloc(arena, table->ion_count, sizeof *expected->items, diag)};
    if (!pt_ok(diag))
        return false;
    gather_shared_ions(&a, number, diag);
    for (size_t i = 0; i < table->runs.count; i++) {
        if (pt_ok(diag) && align_run(&a, &a.runs[i], diag)) {
            expected->other_runs += a.runs[i].ions > 0;
            expected->aligned_runs += a.runs[i].weight > 0;
        }
        free(a.runs[i].shared.items);
    }
    if (pt_ok(diag) && learn_spread(&a, diag))
        list_expected(&a, expected);
    return pt_ok(diag);
}
