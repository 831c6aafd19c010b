#include "sites/site_table.h"

#include "formats/protein_header.h"
#include "table/fields.h"
#include "table/text.h"

static const char COLUMNS[] =
    "proteins,position,residue,modification,terminus,window,probability,q,"
    "localisation,pep,psms,peptides,peptide,peptide_position,positions,"
    "mass_shift,unimod,gene,description";

/* The residues on either side in a window, as motif tools and PhosphoSitePlus have them. */
enum { FLANK = 7 };
enum { RATE_DIGITS = 4, PROBABILITY_DECIMALS = 4, MASS_DECIMALS = 4 };

/* What a row is sorted by. */
typedef struct {
    pt_str protein, sequence, modification; /* The sequence is empty if there is a position. */
    size_t position;                        /* From 1, or 0. */
    size_t residue, site;
} row_key;

static row_key key_of(const pt_protein_sites *sites, size_t number, pt_arena *arena,
                      pt_diag *diag) {
    const pt_protein_site *site = &sites->items[number];
    const pt_form_locus locus = site->locus;
    const pt_modified_form *form = pt_best_form(sites, site);
    pt_peptide peptide;
    pt_form_peptide(form, &peptide);
    const size_t residue = pt_residue_of(site->best, &peptide);
    const bool is_located = locus.offset != PT_NOT_FOUND;
    return (row_key){locus.protein == PT_NO_NAME ? PT_STR("")
                                                 : sites->proteins.ids.names[locus.protein],
                     is_located ? PT_STR("") : pt_str_copy(pt_residues_of(&peptide), arena, diag),
                     sites->of_peptides.names.names[site->best->modification],
                     is_located ? locus.offset + residue + 1 : 0,
                     residue,
                     number};
}

static int compare_keys(const void *left, const void *right) {
    const row_key *a = left, *b = right;
    int order = pt_str_compare_naturally(a->protein, b->protein);
    order = order ? order : (a->position > b->position) - (a->position < b->position);
    order = order ? order : pt_str_compare(a->sequence, b->sequence);
    if (order == 0 && a->position == 0)
        order = (a->residue > b->residue) - (a->residue < b->residue);
    order = order ? order : pt_str_compare(a->modification, b->modification);
    return order ? order : (a->site > b->site) - (a->site < b->site);
}

/* A site with what its row is written from. */
typedef struct {
    const pt_protein_sites *sites;
    const pt_protein_site *site;
    const pt_protein *entry; /* Its leading protein, if the peptide is found there. */
    pt_peptide peptide;
    size_t residue; /* In the peptide, from 0. */
} site_row;

static void put_id(pt_buf *buf, const site_row *row, uint32_t protein) {
    pt_put_str(buf, row->sites->proteins.ids.names[protein]);
}

static void put_occurrences(pt_buf *buf, const site_row *row, uint32_t protein) {
    const pt_protein *entry = row->sites->proteins.entries[protein];
    for (size_t at = pt_next_occurrence(entry, &row->peptide, 0); at != PT_NOT_FOUND;) {
        pt_put_integer(buf, (int64_t)(at + row->residue + 1));
        at = pt_next_occurrence(entry, &row->peptide, at + 1);
        pt_put(buf, at == PT_NOT_FOUND ? "" : ",");
    }
}

/* The leading protein comes first. */
static void put_by_protein(pt_buf *buf, const site_row *row,
                           void (*put)(pt_buf *, const site_row *, uint32_t)) {
    const pt_protein_site *site = row->site;
    if (site->locus.protein != PT_NO_NAME)
        put(buf, row, site->locus.protein);
    for (size_t i = 0; i < site->protein_count; i++)
        if (site->proteins[i] != site->locus.protein) {
            pt_put_char(buf, ';');
            put(buf, row, site->proteins[i]);
        }
}

/* The residue so far from the peptide's start: '_' beyond the protein's ends, and X if unknown. */
static char residue_at(const site_row *row, ptrdiff_t offset) {
    const ptrdiff_t length = (ptrdiff_t)row->peptide.length;
    if (row->entry) {
        const ptrdiff_t at = (ptrdiff_t)row->site->locus.offset + offset;
        const pt_str sequence = row->entry->sequence;
        return (char)(at < 0 || at >= (ptrdiff_t)sequence.size || sequence.data[at] == PT_BREAK
                          ? '_'
                          : sequence.data[at]);
    }
    if (offset >= 0 && offset < length)
        return row->peptide.residues[offset];
    const pt_modified_form *form = pt_best_form(row->sites, row->site);
    const char flank = (char)(offset < 0 ? form->before : form->after);
    return (char)(flank == '-' ? '_' : flank && (offset == -1 || offset == length) ? flank : 'X');
}

/* From `proteins` to `window`. */
static void put_place(pt_buf *buf, const site_row *row, const row_key *key) {
    const size_t position = row->site->best->position;
    put_by_protein(buf, row, put_id);
    pt_put_char(buf, '\t');
    if (key->position)
        pt_put_integer(buf, (int64_t)key->position);
    pt_put_char(buf, '\t');
    pt_put_char(buf, residue_at(row, (ptrdiff_t)row->residue));
    pt_put_field(buf, key->modification);
    pt_put(buf, position == 0 ? "\tN\t" : position > row->peptide.length ? "\tC\t" : "\t\t");
    for (ptrdiff_t step = -FLANK; step <= FLANK; step++)
        pt_put_char(buf, residue_at(row, (ptrdiff_t)row->residue + step));
}

/* From `probability` to `peptide_position`. */
static void put_evidence(pt_buf *buf, const site_row *row) {
    const pt_protein_site *site = row->site;
    pt_put_rounded_field(buf, 1 - site->error, PROBABILITY_DECIMALS);
    pt_put_significant_field(buf, site->q, RATE_DIGITS);
    pt_put_rounded_field(buf, site->best->localisation, PROBABILITY_DECIMALS);
    pt_put_significant_field(buf, pt_best_form(row->sites, site)->pep, RATE_DIGITS);
    pt_put_count_field(buf, site->psms);
    pt_put_count_field(buf, site->forms);
    pt_put_char(buf, '\t');
    pt_put_peptide(buf, &row->peptide);
    pt_put_count_field(buf, row->residue + 1);
}

static void put_row(pt_buf *buf, const pt_protein_sites *sites, const row_key *key) {
    const pt_protein_site *site = &sites->items[key->site];
    const pt_site_modification *modification =
        &sites->of_peptides.modifications[site->best->modification];
    site_row row = {sites, site,
                    key->position ? sites->proteins.entries[site->locus.protein] : NULL,
                    .residue = key->residue};
    pt_form_peptide(pt_best_form(sites, site), &row.peptide);
    put_place(buf, &row, key);
    put_evidence(buf, &row);
    pt_put_char(buf, '\t');
    if (row.entry)
        put_by_protein(buf, &row, put_occurrences);
    pt_put_rounded_field(buf, modification->daltons, MASS_DECIMALS);
    pt_put_char(buf, '\t');
    if (modification->unimod)
        pt_put_integer(buf, modification->unimod);
    pt_put_char(buf, '\t');
    if (row.entry)
        pt_put_text(buf, pt_protein_header_of(row.entry->id, row.entry->description).gene);
    pt_put_char(buf, '\t');
    if (row.entry)
        pt_put_text(buf, row.entry->description);
}

bool pt_write_site_table(const pt_protein_sites *sites, const pt_site_amounts *amounts,
                         pt_output *output, pt_buf *summary, pt_diag *diag) {
    const pt_names *samples = &amounts->matrix.samples;
    pt_arena arena = {0};
    row_key *keys = pt_arena_alloc(&arena, sites->count, sizeof *keys, diag);
    size_t count = 0, confident = 0, measured = 0;
    for (size_t i = 0; keys && i < sites->count; i++)
        if (!pt_best_form(sites, &sites->items[i])->decoy) {
            keys[count++] = key_of(sites, i, &arena, diag);
            confident += sites->items[i].q <= PT_USUAL_FDR;
            measured += pt_amounts_of(amounts, i) != NULL;
        }
    if (keys && pt_ok(diag))
        qsort(keys, count, sizeof *keys, compare_keys);
    pt_put_sample_header(&output->buf, COLUMNS, samples, diag);
    for (size_t i = 0; i < count && pt_ok(diag) && pt_output_drain(output, diag); i++) {
        put_row(&output->buf, sites, &keys[i]);
        pt_put_sample_values(&output->buf, pt_amounts_of(amounts, keys[i].site), samples->count);
    }
    pt_arena_free(&arena);
    pt_put_format(summary, "%zu site%s, %zu of them at q <= %g", PT_PLURAL(count), confident,
                  PT_USUAL_FDR);
    if (amounts->rows)
        pt_put_format(summary, "; %zu with amounts in %zu sample%s", measured,
                      PT_PLURAL(samples->count));
    return pt_ok(diag);
}
