#include "base/source.h"

#include "base/ahead.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

enum {
    STORED_BYTES = 64 * 1024,
    AHEAD_BYTES = 256 * 1024,
    AHEAD_THREADS = 2,
    GZIP_WINDOW_BITS = 16 + MAX_WBITS,
    /* Real data inflates about fivefold. Past the allowance, this ratio marks a gzip bomb. */
    INFLATION_MAX = 250,
    INFLATION_ALLOWANCE_BYTES = 256 << 20
};

typedef struct {
    char bytes[AHEAD_BYTES];
    pt_str unread;
    pt_next after; /* What follows the bytes: more, the end, or a failure. */
    pt_diag diag;
} inflated_block;

struct pt_source {
    pt_place place;
    int descriptor; /* -1 for memory. */
    pt_str unread;  /* Stored bytes that are in hand. */
    uint64_t file_size, inflated_total;
    _Atomic uint64_t stored_total; /* Any thread may ask for the progress. */
    pt_sha256 *checksum;
    pt_ahead *ahead;
    inflated_block *blocks, *current;
    bool gzip, inside_member, padded;
    z_stream zlib;
    char stored[STORED_BYTES];
};

static pt_next read_descriptor(pt_source *source, char *bytes, size_t capacity, size_t *size,
                               pt_diag *diag) {
    ssize_t count = 0;
    while (source->descriptor >= 0 && (count = read(source->descriptor, bytes, capacity)) < 0)
        if (errno != EINTR) {
            pt_fail_at(diag, source->place, "cannot read: %s", strerror(errno));
            return PT_FAILED;
        }
    *size = (size_t)count;
    source->stored_total += *size;
    if (source->checksum)
        pt_sha256_add(source->checksum, (pt_str){bytes, *size});
    return count ? PT_RECORD : PT_END;
}

/* Called with little or nothing in hand, so that what is there starts `stored`. */
static pt_next read_stored(pt_source *source, pt_diag *diag) {
    size_t size;
    const size_t held = source->unread.size;
    const pt_next next =
        read_descriptor(source, source->stored + held, STORED_BYTES - held, &size, diag);
    if (next == PT_RECORD)
        source->unread = (pt_str){source->stored, held + size};
    return next;
}

/* Inflate from the bytes in hand. A new member may follow each that ends. */
static bool inflate_some(pt_source *source, char *bytes, size_t capacity, size_t *size,
                         pt_diag *diag) {
    z_stream *zlib = &source->zlib;
    const uInt offered = (uInt)PT_MIN(source->unread.size, STORED_BYTES);
    zlib->next_in = (const Bytef *)source->unread.data;
    zlib->avail_in = offered;
    zlib->next_out = (Bytef *)bytes;
    zlib->avail_out = (uInt)PT_MIN(capacity, INT32_MAX);
    const int status = inflate(zlib, Z_NO_FLUSH);
    source->unread = pt_str_after(source->unread, offered - zlib->avail_in);
    *size = (size_t)((char *)zlib->next_out - bytes);
    source->inflated_total += *size;
    source->inside_member = status != Z_STREAM_END;
    if (status == Z_STREAM_END)
        inflateReset(zlib);
    else if (status == Z_BUF_ERROR)
        return pt_fail_at(diag, source->place, "the gzip stream is cut short");
    else if (status != Z_OK)
        return pt_fail_at(diag, source->place, "the gzip stream is corrupt: %s",
                          zlib->msg ? zlib->msg : zError(status));
    if (source->inflated_total > INFLATION_ALLOWANCE_BYTES + INFLATION_MAX * source->stored_total)
        return pt_fail_at(diag, source->place, "inflates past the limit of %d times its size",
                          INFLATION_MAX);
    return true;
}

/* Tapes and some copying tools fill a file's last block with zeros. Only zeros may follow them. */
static bool skip_padding(pt_source *source, pt_diag *diag) {
    source->padded = true;
    while (source->unread.size && source->unread.data[0] == 0)
        source->unread = pt_str_after(source->unread, 1);
    return source->unread.size == 0 ||
           pt_fail_at(diag, source->place, "the gzip stream is corrupt: data follows its padding");
}

static pt_next read_gzip(pt_source *source, char *bytes, size_t capacity, size_t *size,
                         pt_diag *diag) {
    for (*size = 0; *size == 0;) {
        const pt_next next = source->unread.size ? PT_RECORD : read_stored(source, diag);
        if (next == PT_FAILED || (next == PT_END && !source->inside_member))
            return next;
        const bool is_padding =
            !source->inside_member && (source->padded || source->unread.data[0] == 0);
        if (is_padding ? !skip_padding(source, diag)
                       : !inflate_some(source, bytes, capacity, size, diag))
            return PT_FAILED;
    }
    return PT_RECORD;
}

static bool inflate_block(void *context, size_t slot) {
    pt_source *source = context;
    inflated_block *block = &source->blocks[slot];
    block->unread = (pt_str){block->bytes, 0};
    block->after = PT_RECORD;
    for (size_t size; block->after == PT_RECORD && block->unread.size < AHEAD_BYTES;) {
        block->after = read_gzip(source, block->bytes + block->unread.size,
                                 AHEAD_BYTES - block->unread.size, &size, &block->diag);
        block->unread.size += block->after == PT_RECORD ? size : 0;
    }
    return block->after == PT_RECORD;
}

static void start_inflating(pt_source *source, pt_diag *diag) {
    source->blocks = pt_alloc(pt_ahead_slots(AHEAD_THREADS), sizeof *source->blocks, diag);
    for (size_t i = 0; source->blocks && i < pt_ahead_slots(AHEAD_THREADS); i++)
        source->blocks[i].diag = PT_DIAG_INIT;
    if (source->blocks)
        source->ahead =
            pt_ahead_start(AHEAD_THREADS, (pt_ahead_stages){inflate_block}, source, diag);
}

static pt_source *detect_gzip(pt_source *source, bool inflates_ahead, pt_diag *diag) {
    while (pt_ok(diag) && source->unread.size < 2 && read_stored(source, diag) == PT_RECORD)
        continue;
    source->gzip = pt_str_starts(source->unread, "\x1f\x8b");
    if (source->gzip && inflateInit2(&source->zlib, GZIP_WINDOW_BITS) != Z_OK)
        pt_fail(diag, "out of memory");
    if (pt_ok(diag) && source->gzip && inflates_ahead)
        start_inflating(source, diag);
    if (pt_ok(diag))
        return source;
    pt_source_close(source);
    return NULL;
}

pt_source *pt_source_open(const char *path, const char *name, pt_source_options options,
                          pt_diag *diag) {
    pt_source *source = pt_alloc(1, sizeof *source, diag);
    if (!source)
        return NULL;
    struct stat status;
    source->place.file = name;
    source->checksum = options.checksum;
    source->descriptor = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    if (source->descriptor < 0 || fstat(source->descriptor, &status) != 0)
        pt_fail_at(diag, source->place, "cannot open: %s", strerror(errno));
    else if (S_ISDIR(status.st_mode))
        pt_fail_at(diag, source->place, "is a directory; %s",
                   pt_str_ends(pt_str_of(path), ".d") || pt_str_ends(pt_str_of(path), ".d/")
                       ? "convert a vendor's .d folder to mzML first, as with msconvert"
                       : "name the files in it");
    else if (S_ISREG(status.st_mode))
        source->file_size = (uint64_t)status.st_size;
    return detect_gzip(source, options.inflates_ahead, diag);
}

pt_source *pt_source_of(pt_str bytes, const char *name, pt_diag *diag) {
    pt_source *source = pt_alloc(1, sizeof *source, diag);
    if (!source)
        return NULL;
    source->place.file = name;
    source->descriptor = -1;
    source->unread = bytes;
    source->stored_total = source->file_size = bytes.size;
    return detect_gzip(source, false, diag);
}

static pt_next hand_out(pt_str *unread, char *bytes, size_t capacity, size_t *size) {
    *size = PT_MIN(capacity, unread->size);
    memcpy(bytes, unread->data, *size);
    *unread = pt_str_after(*unread, *size);
    return PT_RECORD;
}

static pt_next read_inflated(pt_source *source, char *bytes, size_t capacity, size_t *size,
                             pt_diag *diag) {
    *size = 0;
    while (!source->current || source->current->unread.size == 0) {
        if (source->current && source->current->after != PT_RECORD) {
            pt_diag_pass_on(&source->current->diag, diag);
            return source->current->after;
        }
        source->current = &source->blocks[pt_ahead_next(source->ahead)];
    }
    return hand_out(&source->current->unread, bytes, capacity, size);
}

pt_next pt_source_read(pt_source *source, char *bytes, size_t capacity, size_t *size,
                       pt_diag *diag) {
    if (source->gzip)
        return (source->ahead ? read_inflated : read_gzip)(source, bytes, capacity, size, diag);
    if (source->unread.size == 0)
        return read_descriptor(source, bytes, capacity, size, diag);
    return hand_out(&source->unread, bytes, capacity, size);
}

bool pt_source_starts_with(const pt_source *source, char byte) {
    return !source->gzip && source->unread.size && source->unread.data[0] == byte;
}

double pt_source_progress(const pt_source *source) {
    return source->file_size ? (double)source->stored_total / (double)source->file_size : 0;
}

uint64_t pt_source_stored_size(const pt_source *source) { return source->file_size; }

void pt_source_close(pt_source *source) {
    if (!source)
        return;
    pt_ahead_stop(source->ahead);
    free(source->blocks);
    if (source->gzip)
        inflateEnd(&source->zlib);
    if (source->descriptor >= 0)
        close(source->descriptor);
    free(source);
}
