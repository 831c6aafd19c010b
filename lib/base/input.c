#include "base/input.h"

#include "base/encoding.h"

/* Reads start small and double, so that a small file costs little. */
enum { FIRST_READ_BYTES = 4096, READ_BYTES = 256 * 1024, MAGIC_BYTES = 16 };

struct pt_input {
    pt_source *source;
    pt_place place;
    pt_decoder decoder;
    pt_buf undecoded;
    pt_buf text;
    size_t read_bytes;
    size_t taken; /* How much of `text` has been handed out. */
    bool ended, ended_inside_line;
};

static pt_str untaken(const pt_input *input) {
    return pt_str_after(pt_buf_str(&input->text), input->taken);
}

/* Counts in bytes, a stretch at a time, so that the compiler can take many at once. */
static size_t count_lines(pt_str text) {
    enum { STRETCH = 240 };
    size_t count = 0, at = 0;
    for (; at + STRETCH <= text.size; at += STRETCH) {
        uint8_t in_stretch = 0;
        for (size_t i = 0; i < STRETCH; i++)
            in_stretch = (uint8_t)(in_stretch + (text.data[at + i] == '\n'));
        count += in_stretch;
    }
    for (; at < text.size; at++)
        count += text.data[at] == '\n';
    return count;
}

/* Read into the room behind `buf`, whose size is left for the caller to raise. */
static bool read_behind(pt_input *input, pt_buf *buf, pt_str *bytes, pt_diag *diag) {
    input->read_bytes = PT_CLAMP(2 * input->read_bytes, FIRST_READ_BYTES, READ_BYTES);
    char *room = pt_buf_room(buf, input->read_bytes);
    *bytes = (pt_str){room, 0};
    if (!room)
        return pt_buf_check(buf, diag);
    input->ended =
        pt_source_read(input->source, room, input->read_bytes, &bytes->size, diag) != PT_RECORD;
    return pt_ok(diag);
}

static bool decode_pending(pt_input *input, pt_diag *diag) {
    pt_buf *pending = &input->undecoded;
    const size_t used = pt_decode(&input->decoder, pt_buf_str(pending), input->ended, &input->text);
    pending->size -= used;
    if (pending->size)
        memmove(pending->data, pending->data + used, pending->size);
    if (input->decoder.saw_nul) {
        const size_t line = input->place.line + count_lines(untaken(input)) + 1;
        return pt_fail_at(diag, (pt_place){input->place.file, line},
                          "holds a NUL byte: the file is damaged, or is not text");
    }
    return pt_buf_check(pending, diag) && pt_buf_check(&input->text, diag);
}

/* Bytes land where the text belongs, and take the detour through the decoder only if they must. */
static bool read_more(pt_input *input, pt_diag *diag) {
    pt_buf *text = &input->text;
    if (input->taken) {
        text->size -= input->taken;
        memmove(text->data, text->data + input->taken, text->size);
        input->taken = 0;
    }
    pt_str bytes;
    if (!read_behind(input, text, &bytes, diag))
        return false;
    if (input->undecoded.size == 0 && pt_decode_is_needless(&input->decoder, bytes)) {
        text->size += bytes.size;
        return true;
    }
    pt_put_str(&input->undecoded, bytes);
    return decode_pending(input, diag);
}

static bool read_start(pt_input *input, pt_diag *diag) {
    for (pt_str bytes; !input->ended && input->undecoded.size < MAGIC_BYTES;) {
        if (!read_behind(input, &input->undecoded, &bytes, diag))
            return false;
        input->undecoded.size += bytes.size;
    }
    const pt_str start = pt_buf_str(&input->undecoded);
    const char *advice = pt_encoding_binary_advice(start);
    if (advice)
        return pt_fail_at(diag, input->place, "%s", advice);
    input->decoder.encoding = pt_encoding_detect(start);
    return decode_pending(input, diag);
}

pt_input *pt_input_from(pt_source *source, const char *name, pt_diag *diag) {
    pt_input *input = source ? pt_alloc(1, sizeof *input, diag) : NULL;
    if (!input) {
        pt_source_close(source);
        return NULL;
    }
    *input = (pt_input){.source = source, .place.file = name};
    if (read_start(input, diag))
        return input;
    pt_input_close(input);
    return NULL;
}

const char *pt_path_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

size_t pt_count_standard_input(pt_paths files) {
    size_t count = 0;
    for (size_t i = 0; i < files.count; i++)
        count += files.paths[i] && strcmp(files.paths[i], "-") == 0;
    return count;
}

pt_input *pt_input_open_with(const char *path, pt_source_options options, pt_diag *diag) {
    const char *name = pt_path_name(path);
    return pt_input_from(pt_source_open(path, name, options, diag), name, diag);
}

pt_input *pt_input_open(const char *path, pt_diag *diag) {
    return pt_input_open_with(path, (pt_source_options){0}, diag);
}

pt_input *pt_input_of(pt_str bytes, const char *name, pt_diag *diag) {
    return pt_input_from(pt_source_of(bytes, name, diag), name, diag);
}

void pt_input_close(pt_input *input) {
    if (!input)
        return;
    pt_source_close(input->source);
    pt_buf_free(&input->undecoded);
    pt_buf_free(&input->text);
    free(input);
}

bool pt_input_peek(pt_input *input, size_t size, pt_str *text, pt_diag *diag) {
    while (untaken(input).size < size && !input->ended)
        if (!read_more(input, diag))
            return false;
    *text = untaken(input);
    return true;
}

static void end_last_line(pt_input *input) {
    input->ended_inside_line = true;
    pt_put_char(&input->text, '\n');
}

/* Read until a whole line is in hand, and give its size. The last gets a \n if it has none. */
static pt_next await_line(pt_input *input, size_t *size, pt_diag *diag) {
    for (size_t searched = 0;;) {
        const pt_str text = untaken(input);
        const char *end = memchr(text.data + searched, '\n', text.size - searched);
        *size = searched = end ? (size_t)(end - text.data) : text.size;
        if (*size > PT_LINE_BYTES_MAX)
            pt_fail_at(diag, (pt_place){input->place.file, input->place.line + 1},
                       "the line is longer than the limit of %d MiB", PT_LINE_BYTES_MAX >> 20);
        else if (end)
            return PT_RECORD;
        else if (!input->ended)
            read_more(input, diag);
        else if (text.size)
            end_last_line(input);
        else
            return PT_END;
        if (!pt_buf_check(&input->text, diag) || !pt_ok(diag))
            return PT_FAILED;
    }
}

pt_next pt_input_line(pt_input *input, pt_str *line, pt_diag *diag) {
    const pt_next next = await_line(input, &line->size, diag);
    if (next == PT_RECORD) {
        line->data = input->text.data + input->taken;
        input->taken += line->size + 1;
        input->place.line++;
    }
    return next;
}

pt_str pt_input_in_hand(const pt_input *input) { return untaken(input); }

void pt_input_skip(pt_input *input, size_t lines, size_t size) {
    input->taken += size;
    input->place.line += lines;
}

pt_next pt_input_chunk(pt_input *input, pt_str *chunk, pt_diag *diag) {
    if (!pt_input_peek(input, 1, chunk, diag))
        return PT_FAILED;
    input->taken += chunk->size;
    return chunk->size ? PT_RECORD : PT_END;
}

pt_next pt_input_block(pt_input *input, size_t size, pt_buf *block, pt_diag *diag) {
    pt_str text;
    size_t first_line_size;
    if (!pt_input_peek(input, size, &text, diag))
        return PT_FAILED;
    const pt_next next = await_line(input, &first_line_size, diag);
    if (next != PT_RECORD)
        return next;
    text = untaken(input);
    size_t whole = text.size;
    while (text.data[whole - 1] != '\n')
        whole--;
    const pt_buf spare = *block;
    *block = input->text;
    input->text = spare;
    pt_buf_set(&input->text, pt_str_after(text, whole));
    if (input->taken)
        memmove(block->data, text.data, whole);
    block->size = whole;
    input->taken = 0;
    input->place.line += count_lines(pt_buf_str(block));
    return pt_buf_check(&input->text, diag) ? PT_RECORD : PT_FAILED;
}

bool pt_input_ended_inside_line(const pt_input *input) { return input->ended_inside_line; }

pt_place pt_input_place(const pt_input *input) { return input->place; }

double pt_input_progress(const pt_input *input) { return pt_source_progress(input->source); }

uint64_t pt_input_stored_size(const pt_input *input) {
    return pt_source_stored_size(input->source);
}

const char *pt_path_list_option(const char *path, void *list) {
    pt_path_list *files = list;
    if (files->count == PT_PATH_LIST_MAX)
        return "too many files; join some with cat";
    files->paths[files->count++] = path;
    return NULL;
}
