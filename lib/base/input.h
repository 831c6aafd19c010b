/* The one way text enters the library: UTF-8 with \n line ends, whatever the file's compression,
 * encoding and line ends. Views stay valid until the next call on the same input. */
#ifndef PT_BASE_INPUT_H
#define PT_BASE_INPUT_H

#include "base/source.h"

enum { PT_LINE_BYTES_MAX = 64 << 20 };

typedef struct pt_input pt_input;

/* The files that a user named. */
typedef struct {
    const char *const *paths;
    size_t count;
} pt_paths;

/* How many of the paths, of which any may be NULL, are "-". */
size_t pt_count_standard_input(pt_paths files);

enum { PT_PATH_LIST_MAX = 256 };

/* The files of an option that may be repeated. Start from {0}. */
typedef struct {
    const char *paths[PT_PATH_LIST_MAX];
    size_t count;
} pt_path_list;

/* A pt_option parser, which adds to a pt_path_list. */
const char *pt_path_list_option(const char *path, void *list);

/* "-" is standard input. A file that is not text is refused, with advice. `path`, and `bytes` and
 * `name`, must outlive the input and every pt_place taken from it. */
pt_input *pt_input_open(const char *path, pt_diag *diag);
pt_input *pt_input_open_with(const char *path, pt_source_options options, pt_diag *diag);
pt_input *pt_input_of(pt_str bytes, const char *name, pt_diag *diag);

/* The same for a source, which the input then owns, even on failure. NULL is a failure. */
pt_input *pt_input_from(pt_source *source, const char *name, pt_diag *diag);

/* How a path is called in messages. */
const char *pt_path_name(const char *path);

void pt_input_close(pt_input *input);

/* Look at the next `size` bytes or more, fewer at the end, without taking them. */
bool pt_input_peek(pt_input *input, size_t size, pt_str *text, pt_diag *diag);

/* The next line, blank or not, without its end. */
pt_next pt_input_line(pt_input *input, pt_str *line, pt_diag *diag);

/* The text that is read but not yet taken; this call leaves earlier views valid. A parser may go
 * through whole lines of it itself, and then tell how many it took and their size. */
pt_str pt_input_in_hand(const pt_input *input);
void pt_input_skip(pt_input *input, size_t lines, size_t size);

/* The next stretch of text, cut anywhere: for a parser that counts its own lines. */
pt_next pt_input_chunk(pt_input *input, pt_str *chunk, pt_diag *diag);

/* Replace `block` by about `size` bytes of whole lines, each with its \n, without copying them. */
pt_next pt_input_block(pt_input *input, size_t size, pt_buf *block, pt_diag *diag);

/* Whether the file has ended without a final \n, as one that was cut mostly does. */
bool pt_input_ended_inside_line(const pt_input *input);

/* The file, and the last line taken. */
pt_place pt_input_place(const pt_input *input);

/* The share of the file that has been read, or 0 where its size is unknown. */
double pt_input_progress(const pt_input *input);

/* The bytes of the file as it is stored, or 0 for a pipe. */
uint64_t pt_input_stored_size(const pt_input *input);

#endif
