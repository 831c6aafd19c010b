#include "search/open.h"

#include "scoring/form_weight.h"
#include "search/window.h"

enum { PEPTIDES_SCORED = 4, SITES_SCORED = PT_SHIFTED_PSMS_MAX / PEPTIDES_SCORED - 2 };
enum { ISOTOPE_ERROR_MIN = -1, ISOTOPE_ERROR_MAX = 3 };

/* Before any vote, there is one shifted match for five plain ones. */
static const double SHIFTED_RATE = 0.2;

/* The log priors of the plainer readings, beside that of a peptide of the named mass. A window
 * holds some hundred times as many candidates as the tolerance does. */
static const double ISOTOPE_PRIOR = -3, WINDOW_PRIOR = -5.5;

/* The ladder's evidence overstates the full score's about so many times. */
static const double LADDER_EXCESS = 2;

/* A peptide this far behind on the ladder does not win, nor does a site. */
static const double PEPTIDE_MARGIN = 7, SITE_MARGIN = 3;

/* A shift is left unplaced if no site has this probability. */
static const double PLACED_MIN = 0.25;

/* One entry of the wide shortlist, before its full score. */
typedef struct {
    const pt_entry *entry;
    double shift;
    pt_precursor precursor; /* Of the plainer reading, if `plain`. */
    int charge;
    bool plain;
    double priors[PT_PEPTIDE_MAX + 1]; /* By site, and last for no site. */
    double evidence[PT_PEPTIDE_MAX + 1];
    double best;
} reading;

double pt_open_precursor_mz(const pt_search_spectrum *spectrum, int charge) {
    static const double SAME_DALTONS = 0.03;
    const double named = spectrum->observed.precursor_mz;
    for (size_t i = 0; i < spectrum->envelope_count; i++) {
        const double gap = (named - spectrum->envelopes[i].mz) * charge;
        const double isotopes = PT_CLAMP(round(gap / PT_ISOTOPE_STEP), 0, ISOTOPE_ERROR_MAX);
        if (spectrum->envelopes[i].charge == charge &&
            fabs(gap - isotopes * PT_ISOTOPE_STEP) < SAME_DALTONS)
            return spectrum->envelopes[i].mz;
    }
    return named;
}

static const pt_shift_odds *odds_of(const pt_matcher *matcher) {
    return &matcher->search->shift_odds[matcher->spectrum->group];
}

double pt_open_shift(const pt_matcher *matcher, const pt_entry *entry) {
    const double mass =
        pt_mass_of(pt_open_precursor_mz(matcher->spectrum, entry->charge), entry->charge);
    return mass * (1 - 1e-6 * odds_of(matcher)->offset_ppm) - entry->mass;
}

/* Precursor errors lie mostly in the inner half of the tolerance. */
static double width_at(const pt_search *search, double mass) {
    return pt_tolerance_daltons(search->settings->precursor_tolerance, mass) / 2;
}

/* Find the likeliest way to take the peptide without a shift, and return its log prior. */
static double read_plainly(const pt_matcher *matcher, reading *r) {
    const pt_search_settings *settings = matcher->search->settings;
    const pt_entry *entry = r->entry;
    const double isotope = round(r->shift / PT_ISOTOPE_STEP);
    const double error = r->shift - isotope * PT_ISOTOPE_STEP;
    r->charge = entry->charge;
    if (isotope >= ISOTOPE_ERROR_MIN && isotope <= ISOTOPE_ERROR_MAX &&
        fabs(error) <= 2 * width_at(matcher->search, entry->mass)) {
        r->precursor = (pt_precursor){pt_open_precursor_mz(matcher->spectrum, entry->charge),
                                      (int)isotope, NAN, true};
        return ISOTOPE_PRIOR;
    }
    for (int charge = PT_WINDOW_CHARGE_MIN; charge <= PT_WINDOW_CHARGE_MAX; charge++) {
        const pt_mass_range window = pt_window_masses(matcher->spectrum, charge, settings);
        double prior;
        if (entry->mass < window.low || entry->mass > window.high)
            continue;
        r->charge = charge;
        r->precursor =
            pt_window_precursor(matcher->spectrum, charge, entry->mass, settings, &prior);
        return WINDOW_PRIOR + prior;
    }
    return -INFINITY;
}

static void read_entry(const pt_matcher *matcher, const pt_scored_psm *parsed, reading *r) {
    const pt_search_spectrum *spectrum = matcher->spectrum;
    const size_t none = parsed->peptide.length;
    pt_ladder_scan scan;
    pt_shift_rates rates;
    r->entry = parsed->entry;
    r->shift = pt_open_shift(matcher, r->entry);
    pt_scan_ladder(&matcher->finder, spectrum->activation, &parsed->peptide, r->entry->charge,
                   r->shift, &scan);
    pt_shift_rates_of(
        odds_of(matcher), &parsed->peptide, parsed->sequence, r->shift,
        width_at(matcher->search, r->entry->mass),
        SHIFTED_RATE * exp(pt_null_score(spectrum)) / (double)spectrum->wide_candidates, &rates);
    /* A labile shift cannot be told from a plainer reading, which therefore takes its place. */
    const double plain_prior = read_plainly(matcher, r);
    r->plain = isfinite(plain_prior);
    r->best = -INFINITY;
    for (size_t site = 0; site <= none; site++) {
        r->priors[site] = site < none ? log(rates.on_residue[site])
                          : r->plain  ? plain_prior
                                      : log(rates.labile);
        r->evidence[site] =
            r->priors[site] + (site < none ? scan.on_residue[site] : scan.on_none) / LADDER_EXCESS;
        r->best = fmax(r->best, r->evidence[site]);
    }
}

/* Score the reading with its shift on `site`, which is the peptide's length for none. */
static bool score_site(pt_matcher *matcher, const reading *r, size_t site, pt_scored_psm *psm,
                       pt_diag *diag) {
    psm->own_entry = *r->entry;
    psm->own_entry.fit = 0;
    if (!pt_matcher_parse(matcher, &psm->own_entry, psm, diag))
        return false;
    const bool placed = site < psm->peptide.length;
    const double mz = pt_open_precursor_mz(matcher->spectrum, r->entry->charge);
    psm->precursor = !placed && r->plain ? r->precursor : (pt_precursor){mz, 0, NAN, true};
    pt_traits_add_precursor(&psm->traits,
                            &(pt_precursor){.error_daltons = psm->precursor.error_daltons},
                            2 * width_at(matcher->search, PT_MAX(r->entry->mass, 1)), false);
    if (placed)
        psm->peptide.shifts[site] += r->shift;
    else if (r->plain)
        psm->own_entry.charge = (uint8_t)r->charge;
    if (!pt_matcher_score_parsed(matcher, psm, r->priors[site], diag))
        return false;
    if (placed || !r->plain) {
        psm->peptide.c_shift += placed ? 0 : r->shift;
        psm->own_entry.mass += r->shift;
        psm->shift = (pt_shift){r->shift, placed ? PT_PLACED : PT_LABILE, site};
    }
    return true;
}

/* The sites that were not scored keep the share that the ladder gave them. */
static void weigh_sites(pt_scored_psm *forms, size_t count, double share_scored) {
    double best = -INFINITY, sum = 0;
    for (size_t i = 0; i < count; i++)
        best = fmax(best, forms[i].total);
    for (size_t i = 0; i < count; i++)
        sum += forms[i].shift.probability =
            pt_form_weight(best - forms[i].total, PT_SHIFTED_FORM_SCALE);
    for (pt_scored_psm *form = forms; form != forms + count; form++) {
        form->shift.probability *= share_scored / sum;
        if (form->shift.placement == PT_PLACED && form->shift.probability < PLACED_MIN)
            form->shift.placement = PT_UNPLACED;
    }
}

/* With and without a shift it is one sequence, so only the better of the two is ranked. */
static bool score_reading(pt_matcher *matcher, reading *r, size_t length, pt_diag *diag) {
    const bool tries_plain = r->plain && r->evidence[length] >= r->best - SITE_MARGIN;
    pt_scored_psm *plain = matcher->psms + matcher->used, *forms = plain + tries_plain;
    double all = 0, scored = 0, best_shifted = -INFINITY;
    for (size_t site = 0; site < length + !r->plain; site++)
        all += exp(r->evidence[site] - r->best);
    if (tries_plain && !score_site(matcher, r, length, plain, diag))
        return false;
    size_t count = 0;
    for (; count < SITES_SCORED; count++) {
        size_t site = 0;
        for (size_t other = 1; other < length + !r->plain; other++)
            site = r->evidence[other] > r->evidence[site] ? other : site;
        if (r->evidence[site] < r->best - SITE_MARGIN)
            break;
        if (!score_site(matcher, r, site, &forms[count], diag))
            return false;
        scored += exp(r->evidence[site] - r->best);
        best_shifted = fmax(best_shifted, forms[count].total);
        r->evidence[site] = -INFINITY;
    }
    matcher->used += count + tries_plain;
    if (tries_plain && plain->total >= best_shifted) {
        pt_matcher_insert(matcher, plain);
        return true;
    }
    weigh_sites(forms, count, scored / all);
    for (size_t i = 0; i < count; i++)
        pt_matcher_insert(matcher, &forms[i]);
    return true;
}

/* The ladder evidence and prior of the best peptide of the named mass. */
static double named_evidence(const pt_matcher *matcher) {
    if (matcher->count == 0)
        return -INFINITY;
    pt_ladder_scan scan;
    pt_scan_ladder(&matcher->finder, matcher->spectrum->activation, &matcher->ranked[0]->peptide,
                   matcher->ranked[0]->entry->charge, 0, &scan);
    return scan.on_none / LADDER_EXCESS;
}

bool pt_matcher_rank_shifted(pt_matcher *matcher, pt_diag *diag) {
    const pt_shortlist *wide = &matcher->spectrum->wide_shortlist;
    reading best[PEPTIDES_SCORED + 1];
    size_t lengths[PEPTIDES_SCORED + 1], order[PEPTIDES_SCORED + 1], count = 0;
    for (size_t i = 0; i <= PEPTIDES_SCORED; i++)
        order[i] = i;
    pt_scored_psm *parsed = &matcher->psms[matcher->used];
    for (size_t i = 0; i < wide->count; i++) {
        if (!pt_matcher_parse(matcher, &wide->entries[i], parsed, diag))
            return false;
        if (parsed->precursor.fits)
            continue;
        const size_t slot = order[count];
        read_entry(matcher, parsed, &best[slot]);
        lengths[slot] = parsed->peptide.length;
        size_t at = count;
        for (; at > 0 && best[order[at - 1]].best < best[slot].best; at--)
            order[at] = order[at - 1];
        order[at] = slot;
        count += count < PEPTIDES_SCORED;
    }
    const double bar =
        count ? fmax(best[order[0]].best, named_evidence(matcher)) - PEPTIDE_MARGIN : 0;
    for (size_t i = 0; i < count && best[order[i]].best >= bar; i++)
        if (!score_reading(matcher, &best[order[i]], lengths[order[i]], diag))
            return false;
    return true;
}
