#include "proteins/protein_tables.h"

#include "base/logistic.h"
#include "base/sort.h"
#include "proteins/annotation.h"
#include "table/fields.h"
#include "table/text.h"

enum { Q_DIGITS = 6, PROBABILITY_DECIMALS = 6, DECIMALS = 4, SCORE_DIGITS = 10 };

/* Room that one row after another reuses. */
typedef struct {
    pt_keyed *order, *spare;
    uint32_t *supporting;
    pt_buf text;
} workspace;

/* The input's text is escaped anew, as another tool's need not have been. */
static void put_list_item(pt_buf *buf, size_t position, pt_str field, pt_buf *scratch) {
    if (position)
        pt_put_char(buf, ';');
    pt_put_item(buf, pt_decoded(field, scratch));
}

static void put_ids(pt_buf *buf, const pt_evidence *evidence, pt_list proteins, pt_buf *scratch) {
    for (size_t i = 0; i < proteins.count; i++)
        put_list_item(buf, i, evidence->proteins[proteins.items[i]].id, scratch);
}

/* A group's best peptide, and those that are likelier correct than not if it is present. */
static pt_list supporting_peptides(const pt_inference *inference, size_t group, workspace *room) {
    const pt_evidence *evidence = inference->evidence;
    const pt_list all = pt_list_at(&inference->groups.peptides, group);
    for (size_t i = 0; i < all.count; i++)
        room->order[i] =
            (pt_keyed){~pt_sort_key(pt_oriented_score(evidence, all.items[i])), all.items[i]};
    pt_sort_with(room->order, room->spare, all.count);
    size_t count = 0;
    for (size_t i = 0; i < all.count; i++)
        if (i == 0 || inference->if_present[room->order[i].index] >= 0.5)
            room->supporting[count++] = (uint32_t)room->order[i].index;
    return (pt_list){room->supporting, count};
}

static void put_counts(pt_buf *buf, const pt_inference *inference, size_t group,
                       pt_list supporting) {
    size_t unique = 0, psms = 0;
    for (size_t i = 0; i < supporting.count; i++) {
        unique += pt_list_at(&inference->groups.parents, supporting.items[i]).count == 1;
        psms += inference->evidence->peptides[supporting.items[i]].psms;
    }
    pt_put_count_field(buf, supporting.count);
    pt_put_count_field(buf, unique);
    pt_put_count_field(buf, psms);
    pt_put_count_field(buf, pt_list_at(&inference->groups.peptides, group).count);
}

static void put_accepted_counts(pt_buf *buf, const pt_evidence *evidence, pt_list all) {
    size_t psms = 0, peptides = 0;
    for (size_t i = 0; i < all.count; i++) {
        psms += evidence->peptides[all.items[i]].accepted_psms;
        peptides += evidence->peptides[all.items[i]].accepted_psms > 0;
    }
    if (evidence->states_acceptance) {
        pt_put_count_field(buf, psms);
        pt_put_count_field(buf, peptides);
    } else {
        pt_put(buf, "\t\t");
    }
}

static void put_group(pt_buf *buf, const pt_inference *inference, const pt_ranked_group *ranked,
                      workspace *room, pt_diag *diag) {
    const pt_evidence *evidence = inference->evidence;
    const pt_groups *groups = &inference->groups;
    const pt_seen_protein *leader = pt_group_leader(evidence, groups, ranked->group);
    const pt_protein *entry =
        leader->entry && leader->entry->decoy == leader->decoy ? leader->entry : NULL;
    const pt_list supporting = supporting_peptides(inference, ranked->group, room);
    put_ids(buf, evidence, pt_list_at(&groups->members, ranked->group), &room->text);
    pt_put_label_field(buf, ranked->decoy);
    pt_put_rounded_field(buf, pt_logistic(ranked->log_odds), PROBABILITY_DECIMALS);
    pt_put_significant_field(buf, ranked->q, Q_DIGITS);
    pt_put_rounded_field(buf, ranked->log_odds, DECIMALS);
    pt_put_count_field(buf, ranked->picked);
    put_counts(buf, inference, ranked->group, supporting);
    pt_put_char(buf, '\t');
    if (entry)
        pt_put_rounded(buf, pt_entry_coverage(entry, evidence, supporting, &room->text), DECIMALS);
    pt_put_char(buf, '\t');
    if (entry)
        pt_put_text(buf, entry->description);
    pt_put_char(buf, '\t');
    put_ids(buf, evidence, pt_list_at(&groups->subsumed, ranked->group), &room->text);
    pt_put_char(buf, '\t');
    for (size_t i = 0; i < supporting.count; i++)
        put_list_item(buf, i, evidence->peptides[supporting.items[i]].text, &room->text);
    pt_put_significant_field(buf, ranked->model_q, Q_DIGITS);
    pt_put_count_field(buf, ranked->accepted);
    pt_put_group_annotation(buf, evidence, pt_list_at(&groups->members, ranked->group), &room->text,
                            diag);
    put_accepted_counts(buf, evidence, pt_list_at(&groups->peptides, ranked->group));
    pt_put_char(buf, '\n');
}

bool pt_write_proteins(const pt_inference *inference, const pt_ranked_group *ranked,
                       pt_output *output, pt_diag *diag) {
    size_t most = 0;
    for (size_t group = 0; group < inference->groups.count; group++)
        most = PT_MAX(most, pt_list_at(&inference->groups.peptides, group).count);
    workspace room = {pt_alloc(most, sizeof *room.order, diag),
                      pt_alloc(most, sizeof *room.spare, diag),
                      pt_alloc(most, sizeof *room.supporting, diag)};
    pt_put(&output->buf, "proteins\tlabel\tprobability\tq\tlog_odds\tpicked\tpeptides\t"
                         "unique_peptides\tpsms\tmatched_peptides\tcoverage\tdescription\t"
                         "subsumed\tsupporting_peptides\tmodel_q\taccepted\tgenes\taccessions\t"
                         "organism\tcontaminant\taccepted_psms\taccepted_peptides\n");
    bool ok = room.order && room.spare && room.supporting;
    for (size_t rank = 0; ok && rank < inference->groups.count; rank++) {
        put_group(&output->buf, inference, &ranked[rank], &room, diag);
        ok = pt_ok(diag) && pt_buf_check(&room.text, diag) && pt_output_drain(output, diag);
    }
    free(room.order);
    free(room.spare);
    free(room.supporting);
    pt_buf_free(&room.text);
    return ok;
}

static void put_peptide(pt_buf *buf, const pt_inference *inference, size_t peptide,
                        pt_buf *scratch) {
    const pt_evidence *evidence = inference->evidence;
    const pt_list parents = pt_list_at(&inference->groups.parents, peptide);
    put_list_item(buf, 0, evidence->peptides[peptide].text, scratch);
    pt_put_label_field(buf, evidence->best.decoy[peptide]);
    pt_put_char(buf, '\t');
    for (size_t i = 0; i < parents.count; i++)
        put_list_item(buf, i, pt_group_leader(evidence, &inference->groups, parents.items[i])->id,
                      scratch);
    pt_put_significant_field(buf, evidence->best.scores[peptide], SCORE_DIGITS);
    pt_put_count_field(buf, evidence->peptides[peptide].psms);
    pt_put_rounded_field(buf, pt_logistic(inference->flat_log_odds[peptide]), PROBABILITY_DECIMALS);
    pt_put_rounded_field(buf, inference->probability[peptide], PROBABILITY_DECIMALS);
    pt_put_char(buf, '\n');
}

bool pt_write_peptide_probabilities(const pt_inference *inference, pt_output *output,
                                    pt_diag *diag) {
    const size_t count = inference->evidence->best.count;
    pt_keyed *order = pt_alloc(count, sizeof *order, diag);
    for (size_t i = 0; order && i < count; i++)
        order[i] = (pt_keyed){~pt_sort_key(inference->probability[i]), i};
    pt_put(&output->buf,
           "peptide\tlabel\tgroups\tscore\tpsms\tflat_probability\tnested_probability\n");
    pt_buf scratch = {0};
    bool ok = order && pt_sort(order, count, diag);
    for (size_t i = 0; ok && i < count; i++) {
        put_peptide(&output->buf, inference, order[i].index, &scratch);
        ok = pt_buf_check(&scratch, diag) && pt_output_drain(output, diag);
    }
    pt_buf_free(&scratch);
    free(order);
    return ok;
}
