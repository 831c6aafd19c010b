#include "sites/proteins.h"

#include "table/text.h"

/* Items are escaped anew, as another tool's need not have been. */
static bool list_proteins(const pt_modified_forms *forms, pt_site_proteins *proteins,
                          pt_diag *diag) {
    pt_edges edges = {0};
    pt_buf decoded = {0}, id = {0};
    for (size_t list = 0; list < forms->lists.count; list++)
        for (pt_str rest = forms->lists.names[list], item; pt_str_split(&rest, ';', &item);) {
            id.size = 0;
            pt_put_item(&id, pt_decoded(pt_str_trim(item), &decoded));
            if (id.size)
                pt_edges_add(&edges, list, pt_names_add(&proteins->ids, pt_buf_str(&id), diag),
                             diag);
        }
    pt_buf_check(&decoded, diag);
    pt_buf_check(&id, diag);
    pt_buf_free(&decoded);
    pt_buf_free(&id);
    return pt_lists_from(&edges, forms->lists.count, &proteins->of_list, &proteins->arena, diag);
}

bool pt_site_proteins_find(const pt_modified_forms *forms, const pt_database *database,
                           pt_site_proteins *proteins, pt_diag *diag) {
    if (!list_proteins(forms, proteins, diag))
        return false;
    const size_t count = proteins->ids.count;
    proteins->psms = pt_arena_alloc(&proteins->arena, count, sizeof(size_t), diag);
    proteins->entries = pt_arena_alloc(&proteins->arena, count, sizeof(const pt_protein *), diag);
    if (!pt_ok(diag))
        return false;
    for (size_t list = 0; list < forms->lists.count; list++) {
        const pt_list members = pt_list_at(&proteins->of_list, list);
        for (size_t i = 0; i < members.count; i++)
            proteins->psms[members.items[i]] += forms->list_psms[list];
    }
    pt_entry_finder finder = {database};
    for (size_t i = 0; database->count && i < count && pt_ok(diag); i++)
        proteins->entries[i] = pt_entry_find(&finder, proteins->ids.names[i], diag);
    pt_entry_finder_free(&finder);
    return pt_ok(diag);
}

size_t pt_next_occurrence(const pt_protein *entry, const pt_peptide *peptide, size_t from) {
    return entry ? pt_find_residues(entry->sequence, pt_residues_of(peptide), from) : PT_NOT_FOUND;
}

/* A `stated` flank of 0 is unknown, and fits any. */
static bool has_flank(const pt_protein *entry, size_t offset, char stated) {
    return !stated || pt_residue_fold(stated) == pt_residue_fold(pt_flank_at(entry, offset));
}

static size_t flanked_occurrence(const pt_protein *entry, size_t first,
                                 const pt_modified_form *form, const pt_peptide *peptide) {
    for (size_t at = first; at != PT_NOT_FOUND; at = pt_next_occurrence(entry, peptide, at + 1))
        if (has_flank(entry, at - 1, form->before) &&
            has_flank(entry, at + peptide->length, form->after))
            return at;
    return first;
}

static bool leads(const pt_site_proteins *proteins, pt_form_locus a, pt_form_locus b) {
    if ((a.offset == PT_NOT_FOUND) != (b.offset == PT_NOT_FOUND))
        return b.offset == PT_NOT_FOUND;
    if (proteins->psms[a.protein] != proteins->psms[b.protein])
        return proteins->psms[a.protein] > proteins->psms[b.protein];
    return pt_str_compare_naturally(proteins->ids.names[a.protein],
                                    proteins->ids.names[b.protein]) < 0;
}

pt_form_locus pt_locate_form(const pt_site_proteins *proteins, const pt_modified_form *form,
                             const pt_peptide *peptide) {
    pt_form_locus best = {PT_NO_NAME, PT_NOT_FOUND};
    const pt_list members =
        form->decoy ? (pt_list){0} : pt_list_at(&proteins->of_list, form->proteins);
    for (size_t i = 0; i < members.count; i++) {
        const pt_form_locus locus = {
            members.items[i], pt_next_occurrence(proteins->entries[members.items[i]], peptide, 0)};
        if (i == 0 || leads(proteins, locus, best))
            best = locus;
    }
    if (best.offset != PT_NOT_FOUND)
        best.offset =
            flanked_occurrence(proteins->entries[best.protein], best.offset, form, peptide);
    return best;
}

void pt_site_proteins_free(pt_site_proteins *proteins) {
    pt_names_free(&proteins->ids);
    pt_arena_free(&proteins->arena);
    *proteins = (pt_site_proteins){0};
}
