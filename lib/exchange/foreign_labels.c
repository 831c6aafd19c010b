#include "exchange/foreign_labels.h"

#include "formats/decoy_marks.h"
#include "table/text.h"

/* False matches fall on decoys as often as on targets, and each on another protein. So in any
 * search with decoys, far more than this share of the proteins are decoys. */
static const double DECOY_SHARE_MIN = 0.1;

typedef struct {
    pt_names ids; /* As items of a list. */
    bool *is_decoy;
    bool is_needed; /* Some PSM has no stated label. */
    pt_place place;
    pt_buf text, target;
} protein_set;

static bool gather(protein_set *set, const pt_psm_pool *pool, size_t first, pt_diag *diag) {
    for (size_t i = first; i < pool->count && pt_ok(diag); i++) {
        set->is_needed |= pool->rows[i].label == PT_LABEL_BY_PROTEINS;
        for (pt_str rest = pool->rows[i].proteins, id; pt_str_split(&rest, ';', &id);)
            pt_names_add(&set->ids, id, diag);
    }
    set->is_decoy = pt_alloc(set->ids.count, sizeof *set->is_decoy, diag);
    return pt_ok(diag);
}

static pt_str id_at(protein_set *set, size_t i) {
    return pt_decoded(set->ids.names[i], &set->text);
}

/* Each of these returns whether it found a decoy. */

static bool find_by_prefix(protein_set *set, pt_str prefix, bool in_any_case) {
    bool found = false;
    for (size_t i = 0; prefix.size && i < set->ids.count; i++) {
        const pt_str id = id_at(set, i), start = {id.data, PT_MIN(id.size, prefix.size)};
        found |= set->is_decoy[i] = (in_any_case ? pt_str_alike : pt_str_equal)(start, prefix);
    }
    return found;
}

static bool find_by_mark(protein_set *set, const char *named) {
    bool found = false;
    for (size_t i = 0; i < set->ids.count; i++) {
        const pt_str id = id_at(set, i);
        const pt_decoy_mark mark = pt_find_decoy_mark(id, named);
        found |= set->is_decoy[i] =
            (mark.text.size && mark.is_customary) || (!named && pt_is_decoy_id(id));
    }
    return found;
}

/* Marks that real proteins bear too count if they are common, and are not all on one protein
 * without a target. */
static void find_by_doubtful_marks(protein_set *set, pt_diag *diag) {
    size_t count = 0, example = 0;
    bool has_target = false;
    for (size_t i = 0; i < set->ids.count; i++) {
        const pt_str id = set->ids.names[i], mark = pt_find_decoy_mark(id, NULL).text;
        set->is_decoy[i] = mark.size > 0;
        if (mark.size == 0)
            continue;
        example = count++ ? example : i;
        set->target.size = 0;
        pt_put_unmarked(&set->target, id, mark);
        has_target |= pt_names_find(&set->ids, pt_buf_str(&set->target)) != PT_NO_NAME;
    }
    const bool are_decoys =
        (count > 1 || has_target) && (double)count >= DECOY_SHARE_MIN * (double)set->ids.count;
    if (!are_decoys)
        memset(set->is_decoy, 0, set->ids.count * sizeof *set->is_decoy);
    if (count)
        pt_warn_at(diag, set->place, "proteins named like '%.*s' are taken as %s; see --decoy-mark",
                   PT_QUOTE(set->ids.names[example]), are_decoys ? "decoys" : "targets");
}

static void find_decoys(protein_set *set, pt_decoy_naming naming, pt_diag *diag) {
    if (naming.prefix)
        find_by_prefix(set, pt_str_of(naming.prefix), true);
    else if (naming.mark && strcmp(naming.mark, "none") != 0)
        find_by_mark(set, naming.mark);
    else if (!naming.mark && !find_by_prefix(set, naming.stated_prefix, false) &&
             !find_by_mark(set, NULL) && set->is_needed)
        find_by_doubtful_marks(set, diag);
}

static void label_row(protein_set *set, pt_psm_pool *pool, pt_pool_row *row, pt_diag *diag) {
    pt_buf *targets = &set->target;
    targets->size = 0;
    for (pt_str rest = row->proteins, id; pt_str_split(&rest, ';', &id);) {
        if (set->is_decoy[pt_names_find(&set->ids, id)])
            continue;
        if (targets->size)
            pt_put_char(targets, ';');
        pt_put_str(targets, id);
    }
    if (row->label == PT_LABEL_BY_PROTEINS)
        row->label = row->proteins.size && targets->size == 0 ? PT_LABEL_DECOY : PT_LABEL_TARGET;
    if (row->label == PT_LABEL_TARGET && targets->size && targets->size < row->proteins.size)
        row->proteins = pt_str_copy(pt_buf_str(targets), &pool->arena, diag);
    pool->decoy_count += row->label == PT_LABEL_DECOY;
}

bool pt_label_rows(pt_psm_pool *pool, size_t first, pt_decoy_naming naming, pt_diag *diag) {
    if (first == pool->count)
        return true;
    protein_set set = {.place = {pool->rows[first].place.file}};
    if (gather(&set, pool, first, diag))
        find_decoys(&set, naming, diag);
    for (size_t i = first; i < pool->count && pt_ok(diag); i++)
        label_row(&set, pool, &pool->rows[i], diag);
    const bool ok = pt_buf_check(&set.text, diag) && pt_buf_check(&set.target, diag);
    pt_names_free(&set.ids);
    free(set.is_decoy);
    pt_buf_free(&set.text);
    pt_buf_free(&set.target);
    return ok && pt_ok(diag);
}
