#include "search/matcher.h"

#include "base/random.h"
#include "search/window.h"

#include <math.h>

/* A table's masses may be rounded, but one this far from its peptide's is of another kind. */
static const double MASS_MISMATCH_DALTONS = 0.6;

pt_matcher *pt_matchers_create(const pt_search *search, size_t count, pt_diag *diag) {
    pt_matcher *matchers = pt_alloc(count, sizeof *matchers, diag);
    for (size_t i = 0; matchers && i < count; i++)
        matchers[i].search = search;
    return matchers;
}

void pt_scored_psm_free(pt_scored_psm *psm) {
    pt_row_free(&psm->row);
    pt_prediction_free(&psm->prediction);
}

static void free_matcher(pt_matcher *matcher) {
    const pt_scorer *scorer = matcher->search->settings->scorer;
    for (size_t fold = 0; fold < PT_FOLDS_MAX; fold++) {
        if (matcher->workspaces[fold] && scorer->release)
            scorer->release(matcher->workspaces[fold]);
        free(matcher->workspaces[fold]);
    }
    for (size_t i = 0; i < matcher->capacity; i++)
        pt_scored_psm_free(&matcher->psms[i]);
    free(matcher->psms);
    free(matcher->residual);
    free(matcher->ion_matches);
    pt_named_peaks_free(&matcher->peaks);
}

void pt_matchers_free(pt_matcher *matchers, size_t count) {
    for (size_t i = 0; matchers && i < count; i++)
        free_matcher(&matchers[i]);
    free(matchers);
}

void pt_matcher_look_at(pt_matcher *matcher, const pt_observed *observed) {
    pt_finder_set(&matcher->finder, observed);
    memset(matcher->prepared, 0, sizeof matcher->prepared);
}

void pt_matcher_begin(pt_matcher *matcher, const pt_search_spectrum *spectrum) {
    matcher->spectrum = spectrum;
    pt_matcher_look_at(matcher, &spectrum->observed);
}

static const pt_calibration *calibration_of(const pt_matcher *matcher) {
    return matcher->search->calibrations[matcher->spectrum->group];
}

static uint64_t hash_sequence(const pt_peptide *peptide) {
    uint64_t hash = 0;
    for (size_t i = 0; i < peptide->length; i++)
        hash = (hash << 5 | hash >> 59) + hash + (uint64_t)pt_residue_fold(peptide->residues[i]);
    return pt_random_mix(hash);
}

bool pt_matcher_parse(const pt_matcher *matcher, const pt_entry *entry, pt_scored_psm *psm,
                      pt_diag *diag) {
    const pt_search *search = matcher->search;
    const pt_peptide_columns *columns = &search->columns;
    const pt_row *row = &psm->row;
    int64_t termini = 2, missed = 0;
    if (pt_table_parse(search->peptides, entry->line, entry->place, &psm->row, diag) != PT_RECORD ||
        !pt_peptide_read(row->fields[columns->peptide], entry->place, &psm->peptide, diag) ||
        !pt_row_optional_integer(row, columns->termini, 0, PT_PEPTIDE_MAX, &termini, diag) ||
        !pt_row_optional_integer(row, columns->missed_cleavages, 0, PT_PEPTIDE_MAX, &missed, diag))
        return false;
    const double mass = pt_peptide_mass(&psm->peptide);
    if (fabs(mass - entry->mass) > MASS_MISMATCH_DALTONS)
        return pt_fail_at(diag, entry->place,
                          "mass %.4f is not the neutral mass of its peptide, %.4f; are fixed "
                          "modifications left out?",
                          entry->mass, mass);
    psm->entry = entry;
    psm->shift = (pt_shift){0};
    psm->sequence = hash_sequence(&psm->peptide);
    psm->precursor =
        pt_precursor_of(matcher->spectrum, entry->charge, entry->mass, search->settings);
    const double width =
        pt_tolerance_daltons(search->settings->precursor_tolerance, PT_MAX(entry->mass, 1));
    psm->traits = pt_traits_of(&psm->peptide, entry->charge, termini, missed);
    pt_traits_add_precursor(&psm->traits, &psm->precursor, width,
                            matcher->spectrum->envelope_count > 0);
    return true;
}

bool pt_matcher_predict(pt_matcher *matcher, pt_scored_psm *psm, pt_diag *diag) {
    const pt_entry *entry = psm->entry;
    if (entry->fit)
        return pt_prediction_from_row(matcher->search->columns.peaks, &psm->row, &psm->peptide,
                                      &matcher->peaks, &psm->prediction, diag);
    return pt_predict(calibration_of(matcher)->predictor, &psm->peptide, entry->charge,
                      PT_USEFUL_SHARE, &psm->prediction, diag);
}

static bool describe_plainly(pt_matcher *matcher, pt_scored_psm *psm, pt_diag *diag) {
    if (!PT_RESERVE(matcher->ion_matches, matcher->ion_match_capacity, psm->prediction.count + 1,
                    diag))
        return false;
    const size_t count =
        pt_match_ions_plainly(&matcher->finder, &psm->prediction, matcher->ion_matches);
    pt_match_of(&matcher->finder, &psm->peptide, psm->entry->charge, matcher->ion_matches, count,
                &psm->score.match);
    return true;
}

/* A cross-fitted model scores each peptide with the parameters that never saw it. */
static bool score_psm(pt_matcher *matcher, pt_scored_psm *psm, pt_diag *diag) {
    const pt_parameters *parameters = &calibration_of(matcher)->parameters;
    const pt_scorer *scorer = parameters->scorer;
    const size_t fold =
        parameters->folds > 1 ? pt_peptide_fold(&psm->peptide, parameters->folds) : 0;
    if (!matcher->workspaces[fold])
        matcher->workspaces[fold] = pt_alloc(1, PT_MAX(scorer->workspace_size, 1), diag);
    const pt_scoring scoring = {&matcher->finder, parameters->by_fold[fold],
                                &matcher->search->settings->scorer_options,
                                matcher->workspaces[fold]};
    if (!scoring.workspace ||
        (!matcher->prepared[fold] && scorer->prepare && !scorer->prepare(&scoring, diag)))
        return false;
    matcher->prepared[fold] = true;
    const pt_candidate candidate = pt_scored_psm_candidate(psm);
    return scorer->score(&scoring, &candidate, &psm->score, diag) &&
           (scorer->describes_match || describe_plainly(matcher, psm, diag));
}

bool pt_matcher_rescore(pt_matcher *matcher, pt_scored_psm *psm, pt_diag *diag) {
    if (!score_psm(matcher, psm, diag))
        return false;
    psm->total = psm->score.value + psm->peptide_prior + psm->error_prior;
    return true;
}

bool pt_matcher_score_parsed(pt_matcher *matcher, pt_scored_psm *psm, double precursor_prior,
                             pt_diag *diag) {
    const pt_calibration *calibration = calibration_of(matcher);
    if (!pt_matcher_predict(matcher, psm, diag))
        return false;
    pt_adjust(&calibration->adjustment, &psm->peptide, psm->entry->charge, &psm->prediction);
    psm->peptide_prior = pt_prior_of_peptide(&calibration->priors, &psm->traits);
    psm->error_prior =
        precursor_prior + (isnan(psm->precursor.error_daltons)
                               ? 0
                               : pt_prior_of_error(&calibration->priors, &psm->traits));
    return pt_matcher_rescore(matcher, psm, diag);
}

bool pt_matcher_score(pt_matcher *matcher, const pt_entry *entry, pt_scored_psm *psm,
                      pt_diag *diag) {
    return pt_matcher_parse(matcher, entry, psm, diag) &&
           pt_matcher_score_parsed(matcher, psm, 0, diag);
}

static bool make_room(pt_matcher *matcher, size_t count, pt_diag *diag) {
    const size_t before = matcher->capacity;
    if (count <= before)
        return true;
    if (!PT_RESERVE(matcher->psms, matcher->capacity, count, diag))
        return false;
    memset(matcher->psms + before, 0, (matcher->capacity - before) * sizeof *matcher->psms);
    return true;
}

void pt_matcher_insert(pt_matcher *matcher, pt_scored_psm *psm) {
    size_t at = matcher->count++;
    for (; at > 0 && matcher->ranked[at - 1]->total < psm->total; at--)
        matcher->ranked[at] = matcher->ranked[at - 1];
    matcher->ranked[at] = psm;
}

bool pt_matcher_rank(pt_matcher *matcher, const pt_search_spectrum *spectrum, size_t most,
                     pt_diag *diag) {
    const size_t count = PT_MIN(spectrum->shortlist.count, most);
    matcher->count = matcher->component = 0;
    matcher->used = count;
    if (!make_room(matcher, count + PT_MAX(spectrum->wide_shortlist.count, PT_SHIFTED_PSMS_MAX),
                   diag))
        return false;
    matcher->spectrum = spectrum;
    if (count || spectrum->wide_shortlist.count)
        pt_matcher_begin(matcher, spectrum);
    for (size_t i = 0; i < count; i++) {
        if (!pt_matcher_score(matcher, &spectrum->shortlist.entries[i], &matcher->psms[i], diag))
            return false;
        pt_matcher_insert(matcher, &matcher->psms[i]);
    }
    return true;
}

static bool is_listed(const pt_shortlist *list, const pt_entry *entry) {
    for (size_t i = 0; i < list->count; i++)
        if (list->entries[i].place.line == entry->place.line &&
            list->entries[i].charge == entry->charge)
            return true;
    return false;
}

/* The first list ends far below its best, so the wide one may hold more of the named mass. */
static bool score_in_window(pt_matcher *matcher, const pt_entry *entry, pt_scored_psm *psm,
                            pt_diag *diag) {
    const pt_search_settings *settings = matcher->search->settings;
    if (!pt_matcher_parse(matcher, entry, psm, diag))
        return false;
    double prior = 0;
    if (!psm->precursor.fits) {
        psm->precursor =
            pt_window_precursor(matcher->spectrum, entry->charge, entry->mass, settings, &prior);
        prior += pt_null_score(matcher->spectrum) - log((double)matcher->spectrum->wide_candidates);
        pt_traits_add_precursor(
            &psm->traits, &psm->precursor,
            pt_tolerance_daltons(settings->precursor_tolerance, PT_MAX(entry->mass, 1)), false);
    }
    return pt_matcher_score_parsed(matcher, psm, prior, diag);
}

bool pt_matcher_rank_window(pt_matcher *matcher, pt_diag *diag) {
    const pt_shortlist *wide = &matcher->spectrum->wide_shortlist;
    for (size_t i = 0; i < wide->count; i++) {
        const pt_entry *entry = &wide->entries[i];
        pt_scored_psm *psm = &matcher->psms[matcher->used++];
        if (is_listed(&matcher->spectrum->shortlist, entry))
            continue;
        if (!score_in_window(matcher, entry, psm, diag))
            return false;
        pt_matcher_insert(matcher, psm);
    }
    return true;
}
