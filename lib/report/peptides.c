#include "report/peptides.h"

#include "base/sort.h"
#include "report/json.h"

#include <float.h>
#include <math.h>

enum { LISTED_MAX = 60000, REJECTED_MAX = 10000, LISTED_REJECTED_MAX = 40 };

static uint8_t charge_of(const pt_psm_row *psm) {
    return psm->charge >= 1 ? (uint8_t)psm->charge : 0;
}

pt_shown_psm pt_shown_psm_of(const pt_psm_row *psm, pt_arena *arena, pt_diag *diag) {
    return (pt_shown_psm){pt_str_copy(psm->spectrum, arena, diag).data,
                          pt_str_copy(pt_str_before(psm->proteins, ";"), arena, diag).data,
                          (float)PT_CLAMP(psm->scored.score, -FLT_MAX, FLT_MAX),
                          (float)psm->scored.q,
                          (float)psm->scored.pep,
                          (float)psm->mass_shift,
                          charge_of(psm),
                          (uint8_t)psm->shift_place,
                          psm->scored.decoy};
}

bool pt_peptide_list_wants(const pt_peptide_list *list, const pt_scored_row *psm) {
    return psm->accepted || (!psm->decoy && !list->accepted && list->texts.count < REJECTED_MAX);
}

static bool add_link(pt_peptide_list *list, pt_found_peptide *peptide, uint32_t group,
                     pt_diag *diag) {
    for (size_t i = peptide->first_link; i < list->link_count; i++)
        if (list->links[i] == group)
            return true;
    if (!PT_RESERVE(list->links, list->link_capacity, list->link_count + 1, diag))
        return false;
    list->links[list->link_count++] = group;
    peptide->link_count++;
    return true;
}

static bool find_groups(pt_peptide_list *list, pt_found_peptide *peptide, pt_str proteins,
                        const pt_group_list *groups, pt_diag *diag) {
    bool is_shared = false;
    for (pt_str id; pt_str_split(&proteins, ';', &id);) {
        const uint32_t group = pt_group_of(groups, id);
        if (group == PT_NO_GROUP)
            continue;
        if (group < groups->listed && !add_link(list, peptide, group, diag))
            return false;
        peptide->is_contaminant |= groups->groups[group].is_contaminant;
        if (group < groups->accepted) {
            is_shared |= peptide->only_group != PT_NO_GROUP && peptide->only_group != group;
            peptide->only_group = group;
        }
    }
    if (is_shared)
        peptide->only_group = PT_NO_GROUP;
    return true;
}

static bool add_peptide(pt_peptide_list *list, uint32_t number, const pt_psm_row *psm,
                        const pt_group_list *groups, pt_diag *diag) {
    pt_peptide parsed = {0};
    if (psm->peptide.size)
        pt_peptide_read_or_warn(psm->peptide, psm->place, &parsed, diag);
    list->peptides[number] = (pt_found_peptide){.number = number,
                                                .only_group = PT_NO_GROUP,
                                                .first_link = (uint32_t)list->link_count,
                                                .sites = pt_labelled_sites_of(&parsed)};
    return find_groups(list, &list->peptides[number], psm->proteins, groups, diag);
}

static bool add_component(pt_peptide_list *list, uint32_t peptide, const pt_psm_row *psm,
                          pt_diag *diag) {
    if (!PT_RESERVE(list->components, list->component_capacity, list->component_count + 1, diag))
        return false;
    list->components[list->component_count++] =
        (pt_component){pt_str_hash(psm->spectrum), peptide, charge_of(psm)};
    return true;
}

static uint64_t key_of(const pt_found_peptide *peptide) {
    return pt_confidence_key(peptide->best.q, peptide->best.pep);
}

const pt_found_peptide *pt_peptide_list_add(pt_peptide_list *list, const pt_psm_row *psm,
                                            const pt_group_list *groups, pt_diag *diag) {
    const size_t known = list->texts.count;
    if (!PT_RESERVE(list->peptides, list->capacity, known + 1, diag))
        return NULL;
    const uint32_t number = pt_names_add(&list->texts, psm->peptide, diag);
    if (number == PT_NO_NAME || (number == known && !add_peptide(list, number, psm, groups, diag)))
        return NULL;
    pt_found_peptide *peptide = &list->peptides[number];
    const bool is_first_accepted = psm->scored.accepted && peptide->psms++ == 0;
    list->accepted += is_first_accepted;
    if (number == known || is_first_accepted ||
        pt_confidence_key(psm->scored.q, psm->scored.pep) < key_of(peptide))
        peptide->best = pt_shown_psm_of(psm, &list->arena, diag);
    if (psm->scored.accepted && psm->component.size)
        add_component(list, number, psm, diag);
    return pt_ok(diag) ? peptide : NULL;
}

/* A reader looks first at the best results, and then at the weakest that were accepted. */
static double distance_from_ends(size_t position, size_t count) {
    return 1 + (double)(position < count ? PT_MIN(position, count - 1 - position) : position);
}

/* Replace the keys of peptides, which come best first, by how long each can wait for room on the
 * page. With the cube, most groups get one peptide before many get a second. A peptide of no
 * listed group waits as a third one does. */
static void set_turns(const pt_peptide_list *list, const pt_group_list *groups, pt_keyed *order,
                      size_t count, double *ranks) {
    for (size_t i = 0; i < count; i++) {
        const pt_found_peptide *peptide = &list->peptides[order[i].index];
        double turn = peptide->link_count ? INFINITY : pow(3, 3) * distance_from_ends(i, count);
        for (size_t link = 0; link < peptide->link_count; link++) {
            const uint32_t group = list->links[peptide->first_link + link];
            const double rank = ++ranks[group];
            turn = fmin(turn, rank * rank * rank * distance_from_ends(group, groups->accepted));
        }
        order[i].key = pt_sort_key(turn);
    }
}

bool pt_peptide_list_choose(pt_peptide_list *list, const pt_group_list *groups, pt_diag *diag) {
    pt_keyed *order = pt_alloc(list->texts.count, sizeof *order, diag);
    double *ranks = pt_alloc(groups->listed, sizeof *ranks, diag);
    size_t count = 0;
    for (size_t i = 0; order && i < list->texts.count; i++)
        if (list->texts.names[i].size && (list->peptides[i].psms || !list->accepted))
            order[count++] = (pt_keyed){key_of(&list->peptides[i]), i};
    if (order && ranks && pt_sort(order, count, diag) && list->accepted) {
        set_turns(list, groups, order, count, ranks);
        pt_sort(order, count, diag);
    }
    count = PT_MIN(count, list->accepted ? LISTED_MAX : LISTED_REJECTED_MAX);
    list->listed = pt_arena_alloc(&list->arena, count, sizeof *list->listed, diag);
    for (; order && list->listed && list->listed_count < count; list->listed_count++)
        list->listed[list->listed_count] = (uint32_t)order[list->listed_count].index;
    free(order);
    free(ranks);
    return pt_ok(diag);
}

static void put_peptide(pt_buf *json, const pt_peptide_list *list, uint32_t number) {
    const pt_found_peptide *peptide = &list->peptides[number];
    pt_peptide parsed;
    pt_buf spelt = {0};
    if (!pt_peptide_parse(list->texts.names[number], &parsed))
        pt_put_peptide(&spelt, &parsed);
    pt_json_open(json, NULL, '[');
    pt_json_text(json, NULL, spelt.size ? pt_buf_str(&spelt) : list->texts.names[number]);
    pt_json_count(json, NULL, peptide->psms);
    pt_json_number(json, NULL, peptide->best.score);
    pt_json_number(json, NULL, peptide->best.q);
    pt_json_text(json, NULL, pt_str_of(peptide->best.spectrum));
    pt_json_open(json, NULL, '[');
    for (size_t i = 0; i < peptide->link_count; i++)
        pt_json_count(json, NULL, list->links[peptide->first_link + i]);
    pt_json_close(json, ']');
    if (peptide->link_count == 0)
        pt_json_text(json, NULL, pt_str_of(peptide->best.protein));
    pt_json_close(json, ']');
    json->failed |= spelt.failed;
    pt_buf_free(&spelt);
}

void pt_put_peptide_data(pt_buf *html, const pt_peptide_list *list) {
    if (list->listed_count == 0)
        return;
    pt_json_begin(html, "peptides");
    pt_json_count(html, "accepted", list->accepted);
    pt_json_open(html, "rows", '[');
    for (size_t i = 0; i < list->listed_count; i++)
        put_peptide(html, list, list->listed[i]);
    pt_json_close(html, ']');
    pt_json_end(html);
}

void pt_peptide_list_free(pt_peptide_list *list) {
    pt_names_free(&list->texts);
    free(list->peptides);
    free(list->links);
    free(list->components);
    pt_arena_free(&list->arena);
}
