#include "table/passes.h"

#include "base/spool.h"
#include "base/threads.h"

#include <sys/stat.h>

/* A block stays in the processor's cache. What is held covers one usual run. */
enum { BLOCK_BYTES = 128 << 10, HELD_BYTES = 32 << 20 };

typedef struct {
    pt_place place; /* Of its first line. */
    size_t lines, size;
    char separator;
    const char *held; /* Its text, or NULL if that is in the spool */
    uint64_t offset;  /* here. */
} block;

typedef struct {
    block block;
    size_t first_line;
    pt_buf text;
    pt_table view; /* The header and the block's separator, while the table itself moves on. */
    pt_row row;
    pt_arena rewritten; /* Lines that a spreadsheet had changed. */
    pt_diag diag;
} worker_state;

typedef struct {
    off_t size;
    time_t time;
    ino_t inode;
} file_state;

struct pt_passes {
    pt_table *table, *reopened;
    pt_paths files;
    file_state *states; /* Of plain files; NULL for others. */
    size_t threads;
    worker_state *workers;

    size_t passes_made, lines;
    atomic_bool was_rewritten;
    block *kept;
    size_t kept_count, kept_capacity, held_bytes;
    char *held;
    pt_spool spool;

    const pt_pass *pass; /* The one that is under way. */
    void *context;
    size_t next_line, next_block;
    bool has_ended;
};

bool pt_are_plain_files(pt_paths files) {
    for (size_t i = 0; i < files.count; i++) {
        const pt_str path = pt_str_of(files.paths[i]);
        struct stat status;
        if (pt_str_is(path, "-") || pt_str_is(path, "/dev/stdin") ||
            pt_str_starts(path, "/dev/fd/") || pt_str_ends(path, ".gz") ||
            stat(path.data, &status) != 0 || !S_ISREG(status.st_mode))
            return false;
    }
    return files.count > 0;
}

static file_state state_of(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? (file_state){status.st_size, status.st_mtime, status.st_ino}
                                    : (file_state){0};
}

static bool refuse_change(const char *path, pt_diag *diag) {
    return pt_fail_at(diag, (pt_place){path, 0}, "was changed while it was being read");
}

static bool check_files(const pt_passes *passes, pt_diag *diag) {
    for (size_t i = 0; i < passes->files.count; i++) {
        const file_state then = passes->states[i], now = state_of(passes->files.paths[i]);
        if (now.size != then.size || now.time != then.time || now.inode != then.inode)
            return refuse_change(passes->files.paths[i], diag);
    }
    return true;
}

pt_passes *pt_passes_start(pt_table *table, pt_paths files, size_t threads, pt_diag *diag) {
    pt_passes *passes = pt_alloc(1, sizeof *passes, diag);
    if (!passes)
        return NULL;
    *passes = (pt_passes){table, .files = files, .threads = threads,
                          .workers = pt_alloc(threads, sizeof *passes->workers, diag)};
    if (pt_are_plain_files(files))
        passes->states = pt_alloc(files.count, sizeof *passes->states, diag);
    for (size_t i = 0; passes->states && i < files.count; i++)
        passes->states[i] = state_of(files.paths[i]);
    for (size_t i = 0; passes->workers && i < threads; i++)
        passes->workers[i].diag = PT_DIAG_INIT;
    if (pt_ok(diag))
        return passes;
    pt_passes_end(passes);
    return NULL;
}

static pt_next read_from_table(pt_table *table, worker_state *worker) {
    block *next = &worker->block;
    const pt_next answer =
        pt_table_block(table, BLOCK_BYTES, &worker->text, &next->place, &worker->diag);
    *next = (block){next->place, pt_input_place(table->input).line + 1 - next->place.line,
                    worker->text.size, table->separator};
    return answer;
}

static bool keep(pt_passes *passes, worker_state *worker) {
    const pt_str text = pt_buf_str(&worker->text);
    if (!PT_RESERVE(passes->kept, passes->kept_capacity, passes->kept_count + 1, &worker->diag))
        return false;
    block *kept = &passes->kept[passes->kept_count++];
    *kept = worker->block;
    kept->offset = passes->spool.size;
    if (passes->held_bytes + text.size > HELD_BYTES)
        return pt_spool_append(&passes->spool, text, &worker->diag);
    if (!passes->held && !(passes->held = pt_alloc(HELD_BYTES, 1, &worker->diag)))
        return false;
    kept->held = memcpy(passes->held + passes->held_bytes, text.data, text.size);
    passes->held_bytes += text.size;
    return true;
}

static pt_next read_kept(pt_passes *passes, worker_state *worker) {
    if (passes->next_block == passes->kept_count)
        return PT_END;
    const block *next = &passes->kept[passes->next_block++];
    worker->block = *next;
    worker->text.size = 0;
    if (next->held)
        return PT_RECORD;
    char *room = pt_buf_room(&worker->text, next->size);
    return pt_buf_check(&worker->text, &worker->diag) &&
                   pt_spool_read(&passes->spool, next->offset, room, next->size, &worker->diag)
               ? PT_RECORD
               : PT_FAILED;
}

static pt_next read_again(pt_passes *passes, worker_state *worker) {
    if (!passes->reopened)
        passes->reopened = pt_table_open(passes->files, passes->table->kind, &worker->diag);
    const pt_next answer = passes->reopened ? read_from_table(passes->reopened, worker) : PT_FAILED;
    worker->diag.warning_count = 0; /* The first pass gave them. */
    if (answer != PT_RECORD || passes->next_line + worker->block.lines <= passes->lines)
        return answer;
    refuse_change(worker->block.place.file, &worker->diag);
    return PT_FAILED;
}

static pt_next read_first(pt_passes *passes, worker_state *worker) {
    const pt_next answer = read_from_table(passes->table, worker);
    const bool keeps = answer == PT_RECORD && passes->files.count && !passes->states;
    return keeps && !keep(passes, worker) ? PT_FAILED : answer;
}

/* What reading has to say at the end goes in an empty block, so that it waits its turn. */
static pt_next read_block(void *context, size_t number, pt_diag *diag) {
    (void)diag;
    pt_passes *passes = context;
    worker_state *worker = &passes->workers[number];
    if (passes->has_ended)
        return PT_END;
    passes->has_ended = PT_RECORD != (passes->passes_made == 0 ? read_first(passes, worker)
                                      : passes->states         ? read_again(passes, worker)
                                                               : read_kept(passes, worker));
    if (passes->has_ended)
        worker->block = (block){0};
    worker->first_line = passes->next_line;
    passes->next_line += worker->block.lines;
    return PT_RECORD;
}

static pt_next parse(pt_passes *passes, worker_state *worker, pt_str line, pt_place place) {
    pt_row *row = &worker->row;
    if (passes->pass->needs_no_fields && !passes->was_rewritten) {
        row->line = line;
        row->place = place;
        row->count = 0;
        return PT_RECORD;
    }
    const pt_next answer = pt_table_parse(&worker->view, line, place, row, &worker->diag);
    if (answer == PT_RECORD && row->line.data != line.data) {
        passes->was_rewritten = true;
        row->line = pt_str_copy(row->line, &worker->rewritten, &worker->diag);
    }
    return pt_ok(&worker->diag) ? answer : PT_FAILED;
}

static bool take_rows(void *context, size_t number, pt_diag *diag) {
    (void)diag;
    pt_passes *passes = context;
    const pt_pass *pass = passes->pass;
    worker_state *worker = &passes->workers[number];
    const block *lines = &worker->block;
    pt_str rest = {lines->held ? lines->held : worker->text.data, lines->size}, line;
    pt_arena_free(&worker->rewritten);
    worker->view = (pt_table){passes->table->header, .separator = lines->separator};
    for (size_t i = 0; pt_ok(&worker->diag) && pt_str_split(&rest, '\n', &line); i++)
        if ((!pass->wants || pass->wants(passes->context, worker->first_line + i)) &&
            parse(passes, worker, line, (pt_place){lines->place.file, lines->place.line + i}) ==
                PT_RECORD)
            pass->take(passes->context, number, &worker->row, worker->first_line + i,
                       &worker->diag);
    return true;
}

static bool finish_block(void *context, size_t number, pt_diag *diag) {
    pt_passes *passes = context;
    pt_diag_pass_on(&passes->workers[number].diag, diag);
    return pt_ok(diag) &&
           (!passes->pass->finish || passes->pass->finish(passes->context, number, diag));
}

bool pt_passes_run(pt_passes *passes, const pt_pass *pass, void *context, pt_diag *diag) {
    static const pt_stages STAGES = {read_block, take_rows, finish_block};
    const bool rereads = passes->passes_made && passes->states;
    passes->pass = pass;
    passes->context = context;
    passes->next_line = passes->next_block = 0;
    passes->has_ended = false;
    if ((!rereads || check_files(passes, diag)) &&
        pt_pipeline(passes->threads, &STAGES, passes, diag) && rereads &&
        check_files(passes, diag) && passes->next_line != passes->lines)
        refuse_change(passes->files.paths[0], diag);
    passes->lines = passes->next_line;
    passes->passes_made++;
    pt_table_close(passes->reopened);
    passes->reopened = NULL;
    return pt_ok(diag);
}

size_t pt_passes_lines(const pt_passes *passes) { return passes->lines; }

void pt_passes_end(pt_passes *passes) {
    if (!passes)
        return;
    for (size_t i = 0; passes->workers && i < passes->threads; i++) {
        pt_buf_free(&passes->workers[i].text);
        pt_row_free(&passes->workers[i].row);
        pt_arena_free(&passes->workers[i].rewritten);
    }
    free(passes->workers);
    free(passes->states);
    free(passes->kept);
    free(passes->held);
    pt_spool_close(&passes->spool);
    free(passes);
}
