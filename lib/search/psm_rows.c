#include "search/psm_rows.h"

#include "formats/fasta.h"
#include "table/fields.h"

#include <math.h>

#define MATCH_COLUMNS "charge\trank\tpeptide\tlabel\tproteins\tscore\tloglik"
#define MASS_COLUMNS                                                                               \
    "mass\tprecursor_mz\tisolated_share\tisotope_error\tprecursor_error_ppm\tfragment_error_"      \
    "ppm\tcandidates"
#define SHIFT_COLUMNS "mass_shift\tshift_site\tshift_probability\tshift_kind"
#define PRIOR_COLUMNS "log_prior\tlog_prior_precursor\tnull_score"

/* Not passed on from the peptide table: its peaks, and what earlier steps made of another score. */
static const char STALE_COLUMNS[] =
    "survey_mz\tsurvey_charge\tsurvey_share\tmz\tintensity\tions\tpeak_charge\tcleaned\t"
    "posterior\tlog_odds\tform_posterior\tsites\trival\trescore\tpep\tq\tpep_q\tmodel_q\t"
    "accepted\tcomponent\t" SHIFT_COLUMNS "\t" PRIOR_COLUMNS;

/* Unless asked for more, a spectrum gets its two best peptides and others that stay in the race. */
enum {
    TOP_LEAST = 2,
    TOP_MOST = 5,
    SCORE_DECIMALS = 4,
    SHARE_DECIMALS = 3,
    PPM_DECIMALS = 2,
    SHIFT_DECIMALS = 4,
    MASS_DECIMALS = 6
};
static const double IN_THE_RACE_NATS = 6;

static bool lists(pt_str names, pt_str name) {
    for (pt_str known; pt_str_split(&names, '\t', &known);)
        if (pt_str_alike(known, name))
            return true;
    return false;
}

static void put_scorer_columns(pt_buf *buf, const pt_scorer *scorer, pt_psm_layout *layout) {
    if (scorer->adapts)
        pt_put(buf, "\t" PRIOR_COLUMNS);
    if (scorer->has_p_values)
        pt_put(buf, "\tp_normal\tp_chebyshev");
    for (pt_str rest = pt_str_of(scorer->part_names ? scorer->part_names : ""), name;
         pt_str_split(&rest, ',', &name); layout->part_count++) {
        pt_put_char(buf, '\t');
        pt_put_str(buf, name);
    }
}

bool pt_put_psm_header(pt_buf *buf, pt_search *search, pt_psm_layout *layout, pt_diag *diag) {
    const pt_row *header = &search->peptides->header;
    *layout = (pt_psm_layout){
        pt_arena_alloc(&search->arena, header->count, sizeof *layout->passed, diag)};
    pt_put(buf, PT_SPECTRUM_HEAD "\t" MATCH_COLUMNS "\t" MASS_COLUMNS);
    for (size_t fact = 0; fact < PT_FACTS; fact++)
        pt_put_format(buf, "\t%s", PT_FACT_NAMES[fact]);
    put_scorer_columns(buf, search->settings->scorer, layout);
    if (search->settings->chimeric)
        pt_put(buf, "\tcomponent");
    if (search->settings->shifts.count)
        pt_put(buf, "\t" SHIFT_COLUMNS);
    pt_put(buf, "\t" PT_SPECTRUM_TAIL);
    for (pt_str rest = pt_buf_str(&search->spectra.other_columns), name;
         pt_str_split(&rest, '\t', &name);)
        if (name.size && lists(pt_buf_str(buf), name))
            return pt_fail(diag, "%s: its column '%.*s' has the name of one that psm-score writes",
                           search->settings->spectra.paths[0], PT_QUOTE(name));
    pt_put_str(buf, pt_buf_str(&search->spectra.other_columns));
    for (size_t column = 0; layout->passed && column < header->count; column++) {
        const pt_str name = header->fields[column];
        if (name.size == 0 || lists(pt_buf_str(buf), name) || lists(PT_STR(STALE_COLUMNS), name))
            continue;
        layout->passed[layout->passed_count++] = column;
        pt_put_char(buf, '\t');
        pt_put_str(buf, name);
    }
    pt_put_char(buf, '\n');
    return pt_ok(diag);
}

static void put_features(pt_buf *buf, const pt_matcher *matcher, const pt_scored_psm *psm) {
    const pt_match *match = &psm->score.match;
    const pt_drift drift = matcher->search->calibrations[matcher->spectrum->group]->drift;
    const double fragment_error =
        match->mean_error_daltons + pt_tolerance_daltons(drift, match->mean_mz);
    pt_put_rounded_field(buf, psm->entry->mass, MASS_DECIMALS);
    pt_put_rounded_field(buf, psm->precursor.mz, MASS_DECIMALS);
    pt_put_rounded_field(buf, psm->precursor.share, SHARE_DECIMALS);
    pt_put_rounded_field(buf, psm->precursor.isotope, 0);
    pt_put_char(buf, '\t');
    if (!isnan(psm->precursor.error_daltons))
        pt_put_rounded(buf, 1e6 * psm->precursor.error_daltons / PT_MAX(psm->entry->mass, 1),
                       PPM_DECIMALS);
    pt_put_rounded_field(buf, match->mean_mz > 0 ? 1e6 * fragment_error / match->mean_mz : 0,
                         PPM_DECIMALS);
    pt_put_count_field(buf, matcher->spectrum->candidates);
    for (size_t fact = 0; fact < PT_FACTS; fact++)
        pt_put_rounded_field(buf, match->facts[fact], SHARE_DECIMALS);
}

/* SCOPE's p-values: how far a score lies above the spectrum's other best twenty, taken as normal,
 * and by Chebyshev's inequality, which assumes nothing. */
static void put_p_values(pt_buf *buf, const pt_matcher *matcher, const pt_scored_psm *psm) {
    enum { COMPARED = 20, P_DIGITS = 4 };
    double count = 0, sum = 0, squares = 0;
    for (size_t i = 0; i < PT_MIN(matcher->count, COMPARED); i++) {
        const double gap = psm->total - matcher->ranked[i]->total;
        count += matcher->ranked[i] != psm;
        sum += gap;
        squares += gap * gap;
    }
    const double variance = count > 1 ? (squares - sum * sum / count) / (count - 1) : 0;
    const double z = variance > 0 ? sum / count / sqrt(variance) : 0;
    const double p_values[] = {variance > 0 ? PT_MAX(erfc(z / sqrt(2)) / 2, 1e-300) : 1,
                               z > 1 ? 1 / (z * z) : 1};
    for (size_t i = 0; i < PT_COUNT(p_values); i++) {
        pt_put_char(buf, '\t');
        pt_put_significant(buf, p_values[i], P_DIGITS);
    }
}

static void put_scorer_fields(pt_buf *buf, const pt_psm_layout *layout, const pt_matcher *matcher,
                              const pt_scored_psm *psm) {
    const pt_scorer *scorer = matcher->search->settings->scorer;
    if (scorer->adapts) {
        pt_put_rounded_field(buf, psm->peptide_prior + psm->error_prior, SCORE_DECIMALS);
        pt_put_rounded_field(buf, psm->error_prior, SHARE_DECIMALS);
        pt_put_rounded_field(buf, pt_null_score(matcher->spectrum), SHARE_DECIMALS);
    }
    if (scorer->has_p_values)
        put_p_values(buf, matcher, psm);
    for (size_t part = 0; part < layout->part_count; part++)
        pt_put_rounded_field(buf, psm->score.parts[part], SHARE_DECIMALS);
}

static void put_shift(pt_buf *buf, const pt_shift *shift) {
    pt_put_rounded_field(buf, shift->daltons, SHIFT_DECIMALS);
    pt_put_char(buf, '\t');
    if (shift->placement == PT_PLACED)
        pt_put_integer(buf, (int64_t)shift->site + 1);
    pt_put_char(buf, '\t');
    if (shift->placement != PT_UNSHIFTED)
        pt_put_rounded(buf, shift->probability, SHARE_DECIMALS);
    pt_put_field(buf, pt_str_of(PT_PLACEMENT_NAMES[shift->placement]));
}

/* In a table without labels, a peptide is a decoy if all its proteins are. */
static bool read_label(const pt_peptide_columns *columns, const pt_row *row, bool *decoy,
                       pt_diag *diag) {
    if (columns->label != PT_NO_COLUMN)
        return pt_row_label(row, columns->label, decoy, diag);
    pt_str proteins = pt_row_field(row, columns->proteins);
    *decoy = proteins.size > 0;
    for (pt_str id; *decoy && pt_str_split(&proteins, ';', &id);)
        *decoy = id.size == 0 || pt_is_decoy_id(id);
    return true;
}

static bool put_row(pt_buf *buf, const pt_psm_layout *layout, const pt_matcher *matcher,
                    const pt_scored_psm *psm, size_t rank, pt_diag *diag) {
    const pt_peptide_columns *columns = &matcher->search->columns;
    bool decoy = false;
    if (!read_label(columns, &psm->row, &decoy, diag))
        return false;
    pt_put_str(buf, matcher->spectrum->head);
    pt_put_count_field(buf, psm->entry->charge);
    pt_put_count_field(buf, rank);
    pt_put_char(buf, '\t');
    pt_put_peptide(buf, &psm->peptide);
    pt_put_label_field(buf, decoy);
    pt_put_field(buf, pt_row_field(&psm->row, columns->proteins));
    pt_put_rounded_field(buf, psm->total, SCORE_DECIMALS);
    pt_put_rounded_field(buf, psm->score.value, SCORE_DECIMALS);
    put_features(buf, matcher, psm);
    put_scorer_fields(buf, layout, matcher, psm);
    if (matcher->search->settings->chimeric)
        pt_put_count_field(buf, matcher->component);
    if (matcher->search->settings->shifts.count)
        put_shift(buf, &psm->shift);
    pt_put_field(buf, matcher->spectrum->tail);
    for (size_t i = 0; i < layout->passed_count; i++)
        pt_put_field(buf, psm->row.fields[layout->passed[i]]);
    pt_put_char(buf, '\n');
    return true;
}

/* The forms of a sequence count as one peptide, so that its rival is always shown. */
static size_t distinct_rank(const pt_matcher *matcher, size_t at, size_t *ranks, size_t *distinct) {
    size_t first = 0;
    while (matcher->ranked[first]->sequence != matcher->ranked[at]->sequence)
        first++;
    return ranks[at] = first < at ? ranks[first] : ++*distinct;
}

/* Rows that differ only in their label or proteins tie, and so stand together. */
static bool repeats(const pt_scored_psm *before, const pt_scored_psm *psm, size_t peptide_column) {
    return before->sequence == psm->sequence &&
           before->entry->place.line != psm->entry->place.line &&
           before->entry->charge == psm->entry->charge &&
           pt_str_equal(before->row.fields[peptide_column], psm->row.fields[peptide_column]);
}

bool pt_put_psm_rows(pt_buf *buf, const pt_psm_layout *layout, const pt_matcher *matcher,
                     pt_diag *diag) {
    const pt_search_settings *settings = matcher->search->settings;
    const size_t top = settings->top ? settings->top : settings->candidates ? PT_SHORTLIST_MAX : 0;
    size_t ranks[PT_RANKED_MAX], distinct = 0, written = 0;
    for (size_t at = 0; at < matcher->count; at++) {
        const size_t rank = distinct_rank(matcher, at, ranks, &distinct);
        const bool in_the_race =
            !settings->scorer->adapts ||
            matcher->ranked[at]->total > matcher->ranked[0]->total - IN_THE_RACE_NATS;
        const bool shown =
            top ? rank <= top : rank <= TOP_LEAST || (rank <= TOP_MOST && in_the_race);
        if (shown && at &&
            repeats(matcher->ranked[at - 1], matcher->ranked[at], matcher->search->columns.peptide))
            pt_warn_at(diag, matcher->ranked[at]->entry->place,
                       "a peptide that comes twice is matched twice; give it one row, with all its "
                       "proteins");
        if (shown && !put_row(buf, layout, matcher, matcher->ranked[at], ++written, diag))
            return false;
    }
    return true;
}
