#include "report/composition.h"

#include "base/number.h"
#include "base/sort.h"
#include "chemistry/unimod.h"
#include "report/json.h"
#include "report/markup.h"

#include <math.h>

/* Shifts that round to one multiple of this are one modification. */
static const double SHIFT_STEP_DALTONS = 0.01;

/* A last residue is named if so many of the PSMs have it: twice its share of a proteome, or so. */
static const double COMMON_END_SHARE = 0.15;

typedef struct {
    pt_names keys;
    struct kind {
        pt_modification_count count;
        size_t last_peptide; /* Its number, plus one. */
    } * kinds;
    size_t capacity;
} modifications;

static void count_shift(modifications *all, char site, double daltons, const pt_found_peptide *of,
                        pt_diag *diag) {
    const size_t known = all->keys.count;
    if (daltons == 0 || !PT_RESERVE(all->kinds, all->capacity, known + 1, diag))
        return;
    const double key[] = {site, round(daltons / SHIFT_STEP_DALTONS)};
    const uint32_t number = pt_names_add(&all->keys, (pt_str){(const char *)key, sizeof key}, diag);
    if (number == PT_NO_NAME)
        return;
    struct kind *kind = &all->kinds[number];
    if (number == known)
        *kind = (struct kind){{site, daltons}};
    kind->count.sites += of->psms;
    if (kind->last_peptide != (size_t)of->number + 1)
        kind->count.psms += of->psms;
    kind->last_peptide = (size_t)of->number + 1;
}

static void count_peptide(pt_composition *composition, modifications *all, pt_str text,
                          const pt_found_peptide *found, pt_diag *diag) {
    pt_peptide peptide;
    if (!found->psms || pt_peptide_parse(text, &peptide) || !peptide.length)
        return;
    composition->psms += found->psms;
    composition->by_length[peptide.length]++;
    composition->by_last_residue[peptide.residues[peptide.length - 1] - 'A'] += found->psms;
    count_shift(all, PT_N_TERMINUS, peptide.n_shift, found, diag);
    count_shift(all, PT_C_TERMINUS, peptide.c_shift, found, diag);
    for (size_t i = 0; i < peptide.length; i++) {
        composition->residues[peptide.residues[i] - 'A'] += found->psms;
        count_shift(all, peptide.residues[i], peptide.shifts[i], found, diag);
    }
}

bool pt_composition_of(pt_composition *composition, const pt_peptide_list *list, pt_diag *diag) {
    modifications all = {0};
    *composition = (pt_composition){0};
    for (size_t i = 0; i < list->texts.count; i++)
        count_peptide(composition, &all, list->texts.names[i], &list->peptides[i], diag);
    const size_t count = composition->modification_count = all.keys.count;
    pt_keyed *order = all.kinds ? pt_alloc(count, sizeof *order, diag) : NULL;
    for (size_t i = 0; order && i < count; i++)
        order[i] = (pt_keyed){~(uint64_t)all.kinds[i].count.psms, i};
    if (order && pt_sort(order, count, diag))
        for (size_t i = 0; i < PT_MIN(count, PT_SHOWN_MODIFICATIONS_MAX); i++)
            composition->commonest[i] = all.kinds[order[i].index].count;
    free(order);
    free(all.kinds);
    pt_names_free(&all.keys);
    return pt_ok(diag);
}

void pt_put_last_residues(pt_buf *html, const pt_composition *composition) {
    const size_t start = html->size;
    for (int letter = 0; letter < PT_LETTERS; letter++) {
        const double share =
            (double)composition->by_last_residue[letter] / (double)composition->psms;
        if (share >= COMMON_END_SHARE) {
            pt_put_format(html, "%s%c in ", html->size > start ? ", " : "", 'A' + letter);
            pt_put_percent(html, share);
        }
    }
    pt_put(html, html->size > start ? " of the PSMs" : "No residue stands out");
}

static void put_modification(pt_buf *html, const pt_composition *composition,
                             const pt_modification_count *count) {
    const pt_unimod *known = pt_unimod_nearest(count->daltons, SHIFT_STEP_DALTONS, count->site);
    const bool is_residue = pt_is_upper(count->site);
    const size_t sites = is_residue ? composition->residues[count->site - 'A'] : composition->psms;
    pt_put_format(html, "%s %s", known ? known->name : "", count->daltons > 0 ? "+" : "−");
    pt_put_fixed(html, fabs(count->daltons), 3);
    pt_put(html, " on ");
    pt_put_percent(html, (double)count->sites / (double)sites);
    if (is_residue)
        pt_put_format(html, " of %c (", count->site);
    else
        pt_put(html, count->site == PT_N_TERMINUS ? " of N-termini (" : " of C-termini (");
    pt_put_grouped(html, count->psms);
    pt_put(html, count->psms == 1 ? " PSM)" : " PSMs)");
}

void pt_put_modifications(pt_buf *html, const pt_composition *composition) {
    const size_t count = composition->modification_count;
    for (size_t i = 0; i < PT_MIN(count, PT_SHOWN_MODIFICATIONS_MAX); i++) {
        pt_put(html, i ? "<br>" : "");
        put_modification(html, composition, &composition->commonest[i]);
    }
    if (count > PT_SHOWN_MODIFICATIONS_MAX)
        pt_put_format(html, "<br>and %zu rarer ones", count - PT_SHOWN_MODIFICATIONS_MAX);
    pt_put(html, count ? "" : "None");
}

void pt_put_length_data(pt_buf *html, const pt_composition *composition) {
    if (composition->psms == 0)
        return;
    pt_json_begin(html, "lengths");
    pt_json_counts(html, "peptides", composition->by_length, PT_COUNT(composition->by_length));
    pt_json_end(html);
}
