#include "rollup/design.h"

#include "formats/file_names.h"
#include "table/text.h"

typedef struct {
    const pt_table *table;
    pt_design *design;
    pt_names samples;
    size_t *first_assays; /* By sample. */
    size_t sample_capacity;
    pt_buf text, decoded;
} design_reader;

static void put_channel(pt_buf *buf, pt_str channel) {
    if (channel.size)
        pt_put_char(buf, ':');
    pt_put_str(buf, channel);
}

/* A run may be named by its file. The last channel of TMT 10-plex is called both 131 and 131N. */
static pt_str key_of(pt_str run, pt_str channel, pt_buf *key) {
    const pt_str file = pt_without_folders(run), stem = pt_without_extensions(file);
    pt_buf_set(key, stem.size < file.size ? stem : run);
    put_channel(key, channel);
    key->size -= pt_str_ends(pt_buf_str(key), ":131N");
    return pt_buf_str(key);
}

/* The text is escaped anew, as a user's table need not have been. */
static pt_str read_text(design_reader *reader, const char *column, pt_diag *diag) {
    const pt_str field =
        pt_row_optional(&reader->table->row, pt_table_column(reader->table, column));
    reader->text.size = 0;
    pt_put_text(&reader->text, pt_decoded(field, &reader->decoded));
    return pt_str_copy(pt_buf_str(&reader->text), &reader->design->arena, diag);
}

static bool read_assay(design_reader *reader, pt_assay *assay, pt_diag *diag) {
    *assay = (pt_assay){.place = reader->table->row.place};
    assay->run = read_text(reader, "run", diag);
    assay->channel = read_text(reader, "channel", diag);
    assay->sample = read_text(reader, "sample", diag);
    assay->fraction = read_text(reader, "fraction", diag);
    assay->plex = read_text(reader, "plex", diag);
    assay->condition = read_text(reader, "condition", diag);
    assay->replicate = read_text(reader, "replicate", diag);
    if (!pt_ok(diag))
        return false;
    assay->is_reference = pt_str_among(assay->condition, "reference,norm");
    if (assay->sample.size == 0) {
        const bool by_plex = assay->plex.size && assay->channel.size;
        pt_buf_set(&reader->text, by_plex ? assay->plex : assay->run);
        put_channel(&reader->text, assay->channel);
        assay->sample = pt_str_copy(pt_buf_str(&reader->text), &reader->design->arena, diag);
    }
    return assay->run.size ? pt_ok(diag) : pt_fail_at(diag, assay->place, "a row has no run");
}

static bool check_sample(design_reader *reader, const pt_assay *assay, pt_diag *diag) {
    const size_t known = reader->samples.count;
    const uint32_t sample = pt_names_add(&reader->samples, assay->sample, diag);
    if (sample == PT_NO_NAME ||
        !PT_RESERVE(reader->first_assays, reader->sample_capacity, known + 1, diag))
        return false;
    if (sample == known)
        reader->first_assays[sample] = reader->design->count;
    const pt_assay *first = &reader->design->assays[reader->first_assays[sample]];
    return pt_str_equal(first->condition, assay->condition) ||
           pt_fail_at(diag, assay->place,
                      "the sample '%.*s' has the condition '%.*s' here, but '%.*s' on line %zu",
                      PT_QUOTE(assay->sample), PT_QUOTE(assay->condition),
                      PT_QUOTE(first->condition), first->place.line);
}

static bool add_assay(design_reader *reader, pt_diag *diag) {
    pt_design *design = reader->design;
    if (!PT_RESERVE(design->assays, design->capacity, design->count + 1, diag))
        return false;
    pt_assay *assay = &design->assays[design->count];
    if (!read_assay(reader, assay, diag))
        return false;
    const pt_str key = key_of(assay->run, assay->channel, &reader->text);
    const uint32_t number = pt_names_add(&design->keys, key, diag);
    if (number < design->count)
        return pt_fail_at(diag, assay->place, "'%.*s' is on line %zu already", PT_QUOTE(key),
                          design->assays[number].place.line);
    design->count += check_sample(reader, assay, diag);
    return pt_buf_check(&reader->text, diag) && pt_buf_check(&reader->decoded, diag) && pt_ok(diag);
}

bool pt_design_read_from(pt_table *table, pt_design *design, pt_diag *diag) {
    design_reader reader = {table, design};
    for (size_t i = 0; i < table->header.count; i++)
        if (table->header.fields[i].size &&
            !pt_str_among(table->header.fields[i],
                          "run,channel,sample,fraction,plex,condition,replicate"))
            pt_warn_at(diag, table->header.place, "a design has no use for the column '%.*s'",
                       PT_QUOTE(table->header.fields[i]));
    while (pt_table_next(table, diag) == PT_RECORD && add_assay(&reader, diag))
        ;
    if (design->count == 0)
        pt_fail_at(diag, table->header.place, "the design has no rows");
    pt_names_free(&reader.samples);
    free(reader.first_assays);
    pt_buf_free(&reader.text);
    pt_buf_free(&reader.decoded);
    return pt_ok(diag);
}

bool pt_design_read(const char *path, pt_design *design, pt_diag *diag) {
    pt_table *table = pt_table_from(pt_input_open(path, diag), PT_DESIGN_TABLE, diag);
    const bool ok = table && pt_design_read_from(table, design, diag);
    pt_table_close(table);
    return ok;
}

const pt_assay *pt_design_assay(const pt_design *design, const pt_quantity *quantity,
                                pt_buf *scratch, pt_diag *diag) {
    uint32_t number =
        pt_names_find(&design->keys, key_of(quantity->run, quantity->channel, scratch));
    if (number == PT_NO_NAME)
        number = pt_names_find(&design->keys, key_of(quantity->sample, PT_STR(""), scratch));
    if (pt_buf_check(scratch, diag) && number == PT_NO_NAME)
        pt_fail_at(diag, quantity->place, "the design has no row for the run '%.*s'%s%.*s",
                   PT_QUOTE(quantity->run), quantity->channel.size ? ", channel " : "",
                   PT_QUOTE(quantity->channel));
    return pt_ok(diag) ? &design->assays[number] : NULL;
}

void pt_design_free(pt_design *design) {
    free(design->assays);
    pt_names_free(&design->keys);
    pt_arena_free(&design->arena);
    *design = (pt_design){0};
}
