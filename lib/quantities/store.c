#include "quantities/store.h"

/* A block that is read back gets an eighth more room, so that later blocks can reuse it. */
enum { SLACK_ONE_IN = 8 };

typedef struct pt_stored_block {
    char *bytes; /* NULL while it is in the file alone. */
    size_t size, room, offset, last_use, pins;
    bool is_filed;
} block;

/* The block that has lain unused the longest is filed, and keeps its memory for the caller to take.
 * NULL if `size` more bytes fit the budget, if all blocks are pinned, and on failure. */
static block *file_oldest(pt_store *store, size_t size, pt_diag *diag) {
    if (store->held_bytes + size <= store->budget_bytes)
        return NULL;
    block *oldest = NULL;
    for (block *b = store->blocks; b < store->blocks + store->count; b++)
        if (b->bytes && b->size && !b->pins && (!oldest || b->last_use < oldest->last_use))
            oldest = b;
    if (!oldest || oldest->is_filed)
        return oldest;
    oldest->offset = store->file.size;
    oldest->is_filed = pt_spool_append(&store->file, (pt_str){oldest->bytes, oldest->size}, diag);
    return oldest->is_filed ? oldest : NULL;
}

static char *take_memory(pt_store *store, block *b) {
    char *bytes = b->bytes;
    b->bytes = NULL;
    store->held_bytes -= b->room;
    return bytes;
}

static bool make_room(pt_store *store, size_t size, pt_diag *diag) {
    for (block *oldest; (oldest = file_oldest(store, size, diag));)
        free(take_memory(store, oldest));
    return pt_ok(diag);
}

bool pt_store_add(pt_store *store, void *bytes, size_t size, pt_diag *diag) {
    if (!make_room(store, size, diag) ||
        !PT_RESERVE(store->blocks, store->capacity, store->count + 1, diag)) {
        free(bytes);
        return false;
    }
    store->blocks[store->count++] = (block){bytes, size, size, .last_use = ++store->uses};
    store->held_bytes += size;
    return true;
}

/* Memory passes from block to block, because a C library may keep what is freed for the thread that
 * had it, and give another thread more. */
static bool bring_back(pt_store *store, block *b, pt_diag *diag) {
    block *oldest = file_oldest(store, b->size, diag);
    char *spare = oldest ? take_memory(store, oldest) : NULL;
    b->room = oldest && oldest->room >= b->size ? oldest->room : b->size + b->size / SLACK_ONE_IN;
    if (make_room(store, b->room, diag))
        b->bytes = oldest && oldest->room == b->room ? spare : realloc(spare, PT_MAX(b->room, 1));
    if (!b->bytes) {
        free(spare);
        return pt_fail(diag, "out of memory");
    }
    store->held_bytes += b->room;
    return pt_spool_read(&store->file, b->offset, b->bytes, b->size, diag);
}

const void *pt_store_get(pt_store *store, size_t number, size_t *size, pt_diag *diag) {
    block *b = &store->blocks[number];
    if (!b->bytes && !bring_back(store, b, diag))
        return NULL;
    b->last_use = ++store->uses;
    if (size)
        *size = b->size;
    return pt_ok(diag) ? b->bytes : NULL;
}

const void *pt_store_pin(pt_store *store, pt_pins *pins, size_t number, pt_diag *diag) {
    for (size_t i = 0; i < PT_PINS_MAX; i++)
        if (pins->bytes[i] && pins->numbers[i] == number)
            return pins->bytes[i];
    const size_t at = pins->next++ % PT_PINS_MAX;
    pthread_mutex_lock(&store->lock);
    if (pins->bytes[at])
        store->blocks[pins->numbers[at]].pins--;
    pins->numbers[at] = number;
    pins->bytes[at] = pt_store_get(store, number, NULL, diag);
    store->blocks[number].pins += pins->bytes[at] != NULL;
    pthread_mutex_unlock(&store->lock);
    return pins->bytes[at];
}

void pt_store_free(pt_store *store) {
    for (size_t i = 0; i < store->count; i++)
        free(store->blocks[i].bytes);
    free(store->blocks);
    pt_spool_close(&store->file);
    *store = PT_STORE_OF(store->budget_bytes);
}
