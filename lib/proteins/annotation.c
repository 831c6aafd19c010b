#include "proteins/annotation.h"

#include "chemistry/peptide.h"
#include "formats/protein_header.h"
#include "table/fields.h"
#include "table/text.h"

/* Add `name` to a list, unless it is empty or is among those `listed` already. */
static void put_once(pt_buf *buf, pt_names *listed, pt_str name, pt_diag *diag) {
    const size_t known = listed->count;
    if (name.size == 0 || pt_names_add(listed, name, diag) != known)
        return;
    pt_put(buf, known ? ";" : "");
    pt_put_item(buf, name);
}

static pt_protein_header header_of(const pt_seen_protein *protein, pt_buf *scratch) {
    if (protein->entry && !protein->entry->decoy)
        return pt_protein_header_of(protein->entry->id, protein->entry->description);
    pt_str description = pt_decoded(protein->id, scratch), id = description;
    pt_str_word(&description, &id);
    if (protein->decoy) { /* Its target's id is built behind its own. */
        const size_t start = (size_t)(id.data - pt_buf_str(scratch).data), end = scratch->size;
        if (!pt_buf_room(scratch, id.size))
            return (pt_protein_header){0};
        pt_put_target_id(scratch, (pt_str){scratch->data + start, id.size});
        return pt_protein_header_of(pt_str_after(pt_buf_str(scratch), end), PT_STR(""));
    }
    return pt_protein_header_of(id, pt_str_trim(description));
}

void pt_put_group_annotation(pt_buf *buf, const pt_evidence *evidence, pt_list members,
                             pt_buf *scratch, pt_diag *diag) {
    pt_buf accessions = {0}, organisms = {0};
    pt_names listed_genes = {0}, listed_organisms = {0};
    bool contaminant = false;
    pt_put_char(buf, '\t');
    for (size_t i = 0; i < members.count; i++) {
        const pt_seen_protein *protein = &evidence->proteins[members.items[i]];
        const pt_protein_header header = header_of(protein, scratch);
        contaminant |= header.contaminant ||
                       (protein->entry && protein->entry->last_file >= evidence->contaminant_file);
        if (protein->decoy)
            continue;
        put_once(buf, &listed_genes, header.gene, diag);
        put_once(&organisms, &listed_organisms, header.organism, diag);
        pt_put(&accessions, i ? ";" : "");
        pt_put_item(&accessions, header.accession);
    }
    pt_put_field(buf, pt_buf_str(&accessions));
    pt_put_field(buf, pt_buf_str(&organisms));
    pt_put_count_field(buf, contaminant);
    buf->failed |= accessions.failed || organisms.failed;
    pt_buf_free(&accessions);
    pt_buf_free(&organisms);
    pt_names_free(&listed_genes);
    pt_names_free(&listed_organisms);
}

static void put_positions(pt_locator *locator, const pt_row *row, pt_str proteins, pt_buf *starts,
                          pt_diag *diag) {
    const pt_str sequence = pt_buf_str(&locator->sequence);
    pt_names listed = {0};
    for (pt_str id; pt_str_split(&proteins, ';', &id);) {
        const pt_protein *entry = pt_entry_find(&locator->finder, id, diag);
        const size_t offset =
            entry && sequence.size ? pt_find_residues(entry->sequence, sequence, 0) : PT_NOT_FOUND;
        if (entry)
            put_once(&locator->genes, &listed,
                     pt_protein_header_of(entry->id, entry->description).gene, diag);
        if (offset != PT_NOT_FOUND) {
            pt_put_integer(starts, (int64_t)offset + 1);
            pt_put_integer(&locator->ends, (int64_t)(offset + sequence.size));
        } else if (sequence.size) {
            pt_warn_at(diag, row->place,
                       "%s has no protein '%.*s' that holds %.*s; its position is left empty",
                       locator->name, PT_QUOTE(id), PT_QUOTE(sequence));
        }
        pt_put(starts, proteins.size ? ";" : "");
        pt_put(&locator->ends, proteins.size ? ";" : "");
    }
    pt_names_free(&listed);
}

static bool locate(void *context, const pt_table *table, const pt_row *row, bool decoy,
                   pt_buf *values, pt_diag *diag) {
    pt_locator *locator = context;
    locator->sequence.size = locator->ends.size = locator->genes.size = 0;
    pt_put_char(values, '\t');
    if (!decoy) {
        pt_peptide peptide;
        pt_peptide_read_or_warn(row->fields[pt_table_column(table, "peptide")], row->place,
                                &peptide, diag);
        pt_put_sequence(&locator->sequence, &peptide);
        put_positions(locator, row, pt_row_optional(row, pt_table_column(table, "proteins")),
                      values, diag);
    }
    pt_put_field(values, pt_buf_str(&locator->ends));
    pt_put_field(values, pt_buf_str(&locator->genes));
    return pt_buf_check(&locator->sequence, diag) && pt_buf_check(&locator->ends, diag) &&
           pt_buf_check(&locator->genes, diag) && pt_ok(diag);
}

pt_further_columns pt_position_columns(pt_locator *locator) {
    return (pt_further_columns){"start,end,genes", locate, locator};
}

void pt_locator_free(pt_locator *locator) {
    pt_entry_finder_free(&locator->finder);
    pt_buf_free(&locator->sequence);
    pt_buf_free(&locator->ends);
    pt_buf_free(&locator->genes);
}
