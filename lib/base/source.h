/* The bytes of a file, a pipe or a block of memory, inflated if they are gzip. */
#ifndef PT_BASE_SOURCE_H
#define PT_BASE_SOURCE_H

#include "base/sha256.h"

typedef struct pt_source pt_source;

typedef struct {
    pt_sha256 *checksum; /* If not NULL, it is given the bytes as they are stored. */
    bool inflates_ahead; /* On a thread of its own. */
} pt_source_options;

/* "-" is standard input. `name` is for messages, and must outlive the source, as must `bytes`. */
pt_source *pt_source_open(const char *path, const char *name, pt_source_options options,
                          pt_diag *diag);
pt_source *pt_source_of(pt_str bytes, const char *name, pt_diag *diag);

/* Read at least 1 and at most `capacity` bytes. A cut or corrupt gzip stream is a failure. */
pt_next pt_source_read(pt_source *source, char *bytes, size_t capacity, size_t *size,
                       pt_diag *diag);

/* Whether a source that is not gzip, and of which nothing is read yet, starts with this byte. */
bool pt_source_starts_with(const pt_source *source, char byte);

/* The share of a file that has been read, or 0 where its size is unknown. */
double pt_source_progress(const pt_source *source);

/* The bytes of the file as it is stored, or 0 for a pipe. */
uint64_t pt_source_stored_size(const pt_source *source);

void pt_source_close(pt_source *source);

#endif
