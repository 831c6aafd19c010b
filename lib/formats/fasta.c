#include "formats/fasta.h"

#include "chemistry/mass.h"
#include "formats/decoys.h"

/* Nucleotides are told from this many letters of a file, and not from fewer than the least. */
enum { SAMPLE_LETTERS_MIN = 20, SAMPLE_LETTERS_MAX = 100000 };
static const double NUCLEOTIDE_SHARE = 0.95;

static const char DECOY_SUFFIX[] = "_REVERSED";

typedef struct {
    pt_database *database;
    const char *decoy_mark;
    uint32_t file;
    pt_buf header, name;
    pt_place header_place; /* Line 0 until the file's first header. */
    size_t sequence_start; /* In the database's residues. */
    pt_names entries;      /* Each id with the hash of its sequence. */
    size_t *namesakes;     /* By protein: how many later ones came with its id. */
    size_t namesake_capacity;
    bool has_grown; /* The residues did not fit in the room that the first file's size suggested. */
} fasta_reader;

/* The number goes before a marker at the end, so that a decoy stays one. */
static pt_str numbered_id(pt_str id, size_t number, pt_buf *name) {
    const size_t stem = id.size - (pt_str_ends(id, DECOY_SUFFIX) ? strlen(DECOY_SUFFIX) : 0);
    pt_buf_set(name, (pt_str){id.data, stem});
    pt_put_format(name, "~%zu", number);
    pt_put_str(name, pt_str_after(id, stem));
    return pt_buf_str(name);
}

static pt_str unused_id(fasta_reader *reader, pt_str id, pt_diag *diag) {
    const pt_names *ids = &reader->database->ids;
    const uint32_t first = pt_names_find(ids, id);
    if (first == PT_NO_NAME)
        return id;
    pt_str name;
    do
        name = numbered_id(id, ++reader->namesakes[first] + 1, &reader->name);
    while (!reader->name.failed && pt_names_find(ids, name) != PT_NO_NAME);
    pt_warn_at(diag, reader->header_place,
               "the id '%.*s' already names another sequence; this one is called '%.*s'",
               PT_QUOTE(id), PT_QUOTE(name));
    return name;
}

static bool is_repeat(fasta_reader *reader, pt_str id, pt_str sequence, pt_diag *diag) {
    const uint64_t hash = pt_str_hash(sequence);
    const size_t known = reader->entries.count;
    pt_buf_set(&reader->name, id);
    pt_put_str(&reader->name, (pt_str){(const char *)&hash, sizeof hash});
    const uint32_t number = pt_names_add(&reader->entries, pt_buf_str(&reader->name), diag);
    if (number < known)
        reader->database->proteins[number].last_file = reader->file;
    return number < known;
}

/* The sequence is placed once all are read, because the residues move as they grow. */
static bool add_protein(fasta_reader *reader, pt_str id, pt_str description, pt_diag *diag) {
    pt_database *database = reader->database;
    const uint32_t number = pt_names_add(&database->ids, unused_id(reader, id, diag), diag);
    if (!pt_buf_check(&reader->name, diag) || !pt_ok(diag) ||
        !PT_RESERVE(database->proteins, database->capacity, database->count + 1, diag) ||
        !PT_RESERVE(reader->namesakes, reader->namesake_capacity, database->count + 1, diag))
        return false;
    const pt_protein protein = {
        .id = database->ids.names[number],
        .description = pt_str_copy(description, &database->arena, diag),
        .sequence.size = database->residues.size - reader->sequence_start,
        .last_file = reader->file,
    };
    reader->namesakes[database->count] = 0;
    database->proteins[database->count++] = protein;
    pt_put_char(&database->residues, PT_BREAK);
    return pt_ok(diag);
}

static bool finish_entry(fasta_reader *reader, pt_diag *diag) {
    pt_buf *residues = &reader->database->residues;
    if (!pt_buf_check(residues, diag) || !pt_buf_check(&reader->header, diag))
        return false;
    while (residues->size > reader->sequence_start &&
           residues->data[residues->size - 1] == PT_BREAK)
        residues->size--;
    const pt_str sequence = pt_str_after(pt_buf_str(residues), reader->sequence_start);
    pt_str description = pt_buf_str(&reader->header), id;
    if (!pt_str_word(&description, &id)) {
        pt_warn_at(diag, reader->header_place,
                   "a header is empty; its protein is called 'unnamed'");
        id = PT_STR("unnamed");
    }
    if (sequence.size == 0)
        pt_warn_at(diag, reader->header_place, "skipped '%.*s', which has no sequence",
                   PT_QUOTE(id));
    else if (is_repeat(reader, id, sequence, diag))
        pt_warn_at(diag, reader->header_place, "'%.*s' repeats an earlier entry, and counts once",
                   PT_QUOTE(id));
    else
        return add_protein(reader, id, pt_str_trim(description), diag);
    residues->size = reader->sequence_start;
    return pt_ok(diag);
}

static bool is_all_capitals(pt_str line) {
    uint8_t others = 0;
    for (size_t i = 0; i < line.size; i++)
        others |= (uint8_t)(line.data[i] - 'A') >= PT_LETTERS;
    return !others;
}

static bool add_residues(pt_buf *residues, pt_str line, pt_place place, pt_diag *diag) {
    if (is_all_capitals(line)) {
        pt_put_str(residues, line);
        return true;
    }
    for (size_t i = 0; i < line.size && line.data[i] != ';'; i++) {
        const char c = line.data[i];
        if (pt_is_upper(c) || c == PT_BREAK)
            pt_put_char(residues, c);
        else if (c >= 'a' && c <= 'z')
            pt_put_char(residues, (char)(c - 'a' + 'A'));
        else if (c == '.') /* A stop codon, from some gene finders. */
            pt_put_char(residues, PT_BREAK);
        else if (c == '-')
            pt_warn_at(diag, place, "closed a gap ('-') in a sequence");
        else if (!pt_is_blank(c) && !pt_is_digit(c))
            return pt_fail_at(diag, place, "a sequence holds something that is no residue: '%.*s'",
                              PT_QUOTE(pt_str_after(line, i)));
    }
    return true;
}

static const char *advice_on(pt_str first_line) {
    if (pt_str_starts(first_line, "BEGIN IONS") || pt_str_starts(first_line, "<?xml"))
        return "; spectra go to ms-clean";
    if (memchr(first_line.data, '\t', first_line.size))
        return "; this looks like a table";
    return first_line.data[0] == '@' ? "; this looks like FASTQ" : "";
}

static bool read_line(fasta_reader *reader, pt_str line, pt_place place, pt_diag *diag) {
    const bool in_entry = reader->header_place.line > 0;
    if (pt_str_starts(line, "#error:"))
        return pt_fail_at(diag, place, "an earlier step failed: %.*s", PT_QUOTE(line));
    if (line.size == 0 || line.data[0] == ';' || line.data[0] == '#')
        return true;
    if (line.data[0] != '>')
        return in_entry ? add_residues(&reader->database->residues, line, place, diag)
                        : pt_fail_at(diag, place, "not FASTA, which begins with a '>' header%s",
                                     advice_on(line));
    if (in_entry && !finish_entry(reader, diag))
        return false;
    pt_buf_set(&reader->header, pt_str_after(line, 1));
    reader->header_place = place;
    reader->sequence_start = reader->database->residues.size;
    return true;
}

/* A, C, G, T and N are residues too, so this takes nearly all letters, and several kinds. */
static bool is_nucleotides(pt_str residues) {
    size_t counts[PT_LETTERS] = {0}, letters = 0, bases = 0, kinds = 0;
    for (size_t i = 0; i < PT_MIN(residues.size, SAMPLE_LETTERS_MAX); i++)
        if (pt_is_upper(residues.data[i])) {
            counts[residues.data[i] - 'A']++;
            letters++;
        }
    for (const char *base = "ACGTUN"; *base; base++) {
        bases += counts[*base - 'A'];
        kinds += counts[*base - 'A'] > 0;
    }
    return letters >= SAMPLE_LETTERS_MIN && kinds >= 3 &&
           (double)bases >= NUCLEOTIDE_SHARE * (double)letters;
}

static bool read_file(fasta_reader *reader, pt_input *input, pt_diag *diag) {
    pt_buf *residues = &reader->database->residues;
    pt_buf_room(residues, (size_t)pt_input_stored_size(input) + 2 * (size_t)PT_RESIDUES_PADDING);
    const size_t capacity = residues->capacity;
    while (residues->size < PT_RESIDUES_PADDING && !residues->failed)
        pt_put_char(residues, PT_BREAK);
    const size_t start = residues->size;
    const pt_place file = {pt_input_place(input).file, 0};
    reader->header_place = file;
    pt_str line;
    while (pt_ok(diag) && pt_input_line(input, &line, diag) == PT_RECORD)
        read_line(reader, pt_str_trim(line), pt_input_place(input), diag);
    reader->has_grown |= reader->file || residues->capacity != capacity;
    if (reader->header_place.line == 0)
        return pt_fail_at(diag, file, "is empty; a FASTA file of proteins is needed");
    if (!pt_ok(diag) || !finish_entry(reader, diag))
        return false;
    if (reader->database->count == 0)
        return pt_fail_at(diag, file, "has headers, but no sequence");
    return !is_nucleotides(pt_str_after(pt_buf_str(residues), start)) ||
           pt_fail_at(diag, file, "holds nucleotides; translate them to proteins first");
}

static bool finish_database(fasta_reader *reader, pt_diag *diag) {
    pt_database *database = reader->database;
    pt_buf_free(&reader->header);
    pt_buf_free(&reader->name);
    pt_names_free(&reader->entries);
    free(reader->namesakes);
    if (reader->has_grown)
        pt_buf_settle(&database->residues, PT_RESIDUES_PADDING);
    char *padding = pt_buf_room(&database->residues, PT_RESIDUES_PADDING);
    if (!pt_buf_check(&database->residues, diag) || !pt_ok(diag))
        return false;
    memset(padding, PT_BREAK, PT_RESIDUES_PADDING);
    for (size_t i = 0, start = PT_RESIDUES_PADDING; i < database->count; i++) {
        database->proteins[i].sequence.data = database->residues.data + start;
        start += database->proteins[i].sequence.size + 1;
    }
    return pt_find_decoys(database, reader->decoy_mark, diag);
}

bool pt_fasta_read(pt_paths files, pt_database *database, pt_diag *diag) {
    return pt_fasta_read_marked(files, NULL, database, diag);
}

bool pt_fasta_read_marked(pt_paths files, const char *decoy_mark, pt_database *database,
                          pt_diag *diag) {
    fasta_reader reader = {.database = database, .decoy_mark = decoy_mark};
    for (; reader.file < files.count && pt_ok(diag); reader.file++) {
        pt_input *input = pt_input_open(files.paths[reader.file], diag);
        if (input)
            read_file(&reader, input, diag);
        pt_input_close(input);
    }
    return finish_database(&reader, diag);
}

bool pt_fasta_read_from(pt_input *input, pt_database *database, pt_diag *diag) {
    fasta_reader reader = {.database = database};
    read_file(&reader, input, diag);
    return finish_database(&reader, diag);
}

void pt_database_free(pt_database *database) {
    free(database->proteins);
    pt_names_free(&database->ids);
    pt_buf_free(&database->residues);
    pt_arena_free(&database->arena);
    *database = (pt_database){0};
}
