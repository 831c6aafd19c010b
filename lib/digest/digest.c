#include "digest/digest.h"

#include "base/ahead.h"
#include "digest/compact.h"
#include "digest/index.h"
#include "digest/rows.h"

enum {
    BATCH_BYTES = 256 * 1024, /* Of text: it is still in cache when it is written. */
    FIRST_BATCH_OCCURRENCES = 16,
    /* The reader of a pipe takes its text in bursts. With this lead no processor waits for long. */
    EXTRA_BATCHES = 8,
    WORKER_BYTES = 2 << 20, /* An allowance for a thread's buffers. */
    PROTEIN_BYTES = 256,    /* An allowance for a protein's id and description. */
    DEFAULT_BYTES = 160 << 20,
};

/* The default limit grows with a large database, or the passes would, and time with its square.
 * This much takes a tryptic digest through in three passes. */
static const double DEFAULT_BYTES_PER_RESIDUE = 3.25;

typedef struct {
    size_t first, end; /* Its occurrences. */
    size_t next_size;
    pt_isobars isobars;
    pt_buf text;
    pt_digest_totals totals;
    char apart[PT_CACHE_LINE]; /* Keeps the next slot's counters out of this one's cache line. */
} batch;

typedef struct {
    pt_mass_index index;
    size_t handed_out, written; /* Of the occurrences loaded, and of all. */
    batch *batches;
    size_t batch_count;
    pt_output *output;
    pt_compact_writer compact;
    pt_progress *progress;
    pt_diag *diag;
} digest_job;

const char *pt_digest_fault(const pt_digest_settings *settings) {
    if (settings->min_length > settings->max_length)
        return "--min-length is above --max-length";
    if (settings->min_mass > settings->max_mass)
        return "--min-mass is above --max-mass";
    if (settings->variable.count > PT_VARIABLE_KINDS_MAX)
        return "the limit is 8 variable modifications, the default one included";
    return NULL;
}

static size_t end_of_key(const pt_mass_index *index, size_t at) {
    const uint64_t key = index->occurrences[at].key;
    while (at < index->count && index->occurrences[at].key == key)
        at++;
    return at;
}

static bool take_batch(void *context, size_t slot) {
    digest_job *job = context;
    batch *own = &job->batches[slot];
    const size_t size = own->next_size ? own->next_size : FIRST_BATCH_OCCURRENCES;
    own->first = job->handed_out;
    own->end = end_of_key(&job->index, PT_MIN(own->first + size, job->index.count) - 1);
    job->handed_out = own->end;
    return own->end < job->index.count;
}

static void spell_batch(void *context, size_t slot) {
    const digest_job *job = context;
    const pt_digest_plan *plan = job->index.plan;
    const pt_occurrence *occurrences = job->index.occurrences;
    batch *own = &job->batches[slot];
    pt_isobars_expect(plan, occurrences + own->first, own->end - own->first);
    for (size_t first = own->first, end; first < own->end; first = end) {
        end = end_of_key(&job->index, first);
        const pt_digest_plan *channel = pt_plan_of_key(plan, occurrences[first].key);
        if (!pt_isobars_gather(&own->isobars, channel, occurrences + first, end - first,
                               own->end - end, job->diag))
            return;
        pt_put_isobars(&own->text, channel, occurrences[first].key, &own->isobars, &own->totals);
    }
    /* The text of an occurrence varies a thousandfold with the modifications, so measure it. */
    const size_t size = own->end - own->first;
    own->next_size = PT_MIN(size * BATCH_BYTES / (own->text.size + 1), 2 * size) + 1;
    pt_buf_check(&own->text, job->diag);
}

static bool write_batch(digest_job *job, batch *own, pt_diag *diag) {
    job->written += own->end - own->first;
    pt_progress_show(job->progress, (double)job->written / (double)job->index.total);
    if (!job->compact.output)
        return pt_output_block(job->output, &own->text, diag);
    const pt_str groups = pt_buf_str(&own->text);
    own->text.size = 0;
    return pt_compact_add(&job->compact, groups, diag);
}

/* The other threads go on while this one waits for a slow reader. */
static void write_loaded(digest_job *job, size_t threads, pt_diag *diag) {
    job->handed_out = 0;
    const pt_ahead_stages stages = {take_batch, spell_batch,
                                    job->batch_count - pt_ahead_slots(threads)};
    pt_ahead *ahead = pt_ahead_start(threads, stages, job, diag);
    for (size_t end = 0; ahead && end < job->index.count && pt_ok(diag);) {
        batch *next = &job->batches[pt_ahead_next(ahead)];
        end = next->end;
        if (pt_ok(diag))
            write_batch(job, next, diag);
    }
    pt_ahead_stop(ahead);
}

static void begin_output(digest_job *job, const pt_digest_plan *plan, pt_diag *diag) {
    const pt_str ids = {plan->ids.data, plan->id_starts[plan->database->count]};
    if (plan->settings.target == PT_DIGEST_TO_COMPACT)
        pt_compact_begin(&job->compact, job->output, ids, diag);
    else
        pt_put(&job->output->buf, PT_PEPTIDES_HEADER);
}

/* What the proteins and the threads leave, but never so little that the passes are countless. */
static size_t index_bytes(const pt_database *database, const pt_digest_settings *settings) {
    const size_t others = database->residues.size + database->count * PROTEIN_BYTES +
                          settings->threads * WORKER_BYTES;
    const size_t limit = settings->memory_bytes
                             ? settings->memory_bytes
                             : PT_MAX(DEFAULT_BYTES, (size_t)(DEFAULT_BYTES_PER_RESIDUE *
                                                              (double)database->residues.size));
    return others + limit / 4 < limit ? limit - others : limit / 4;
}

static void retire_batch(batch *own, pt_digest_totals *totals) {
    totals->targets += own->totals.targets;
    totals->decoys += own->totals.decoys;
    totals->entrapments += own->totals.entrapments;
    totals->without_decoy += own->totals.without_decoy;
    totals->without_entrapment += own->totals.without_entrapment;
    pt_isobars_free(&own->isobars);
    pt_buf_free(&own->text);
}

bool pt_digest(const pt_database *database, const pt_digest_settings *settings, pt_output *output,
               pt_progress *progress, pt_digest_totals *totals, pt_diag *diag) {
    *totals = (pt_digest_totals){0};
    if (pt_digest_fault(settings))
        return pt_fail(diag, "%s", pt_digest_fault(settings));
    pt_digest_plan *plan = pt_digest_plan_new(database, settings, diag);
    digest_job job = {.output = output, .progress = progress, .diag = diag};
    job.batch_count =
        pt_ahead_slots(settings->threads) + (settings->threads > 1 ? EXTRA_BATCHES : 0);
    job.batches = pt_alloc(job.batch_count, sizeof *job.batches, diag);
    if (plan && job.batches &&
        pt_mass_index_start(&job.index, plan, index_bytes(database, settings), diag))
        begin_output(&job, plan, diag);
    while (pt_ok(diag) && pt_mass_index_next(&job.index, diag) == PT_RECORD) {
        totals->passes++;
        write_loaded(&job, settings->threads, diag);
    }
    if (job.compact.output)
        pt_compact_end(&job.compact, diag);
    totals->ambiguous = job.index.ambiguous;
    for (size_t i = 0; job.batches && i < job.batch_count; i++)
        retire_batch(&job.batches[i], totals);
    free(job.batches);
    pt_mass_index_free(&job.index);
    pt_digest_plan_free(plan);
    return pt_ok(diag);
}
