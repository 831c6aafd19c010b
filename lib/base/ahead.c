#include "base/ahead.h"

#include "base/memory.h"
#include "base/threads.h"

struct pt_ahead {
    pt_ahead_stages stages;
    void *context;
    size_t slots;
    pthread_t threads[PT_THREADS_MAX];
    size_t thread_count;

    pthread_mutex_t lock; /* Guards all that follows. */
    pthread_cond_t changed;
    size_t begun, taken, given_back; /* Batches. */
    bool reading, ended;
    bool full[]; /* By slot. */
};

/* With the lock held: fill a slot if one may be begun, and otherwise wait for a change. */
static void fill_or_wait(pt_ahead *ahead) {
    if (ahead->reading || ahead->ended || ahead->begun - ahead->given_back == ahead->slots) {
        pthread_cond_wait(&ahead->changed, &ahead->lock);
        return;
    }
    const size_t slot = ahead->begun++ % ahead->slots;
    ahead->reading = true;
    pthread_mutex_unlock(&ahead->lock);
    const bool has_more = ahead->stages.read(ahead->context, slot);
    pthread_mutex_lock(&ahead->lock);
    ahead->reading = false;
    ahead->ended |= !has_more;
    if (ahead->stages.work) {
        pthread_cond_broadcast(&ahead->changed);
        pthread_mutex_unlock(&ahead->lock);
        ahead->stages.work(ahead->context, slot);
        pthread_mutex_lock(&ahead->lock);
    }
    ahead->full[slot] = true;
    pthread_cond_broadcast(&ahead->changed);
}

static void *keep_filling(void *argument) {
    pt_ahead *ahead = argument;
    pthread_mutex_lock(&ahead->lock);
    while (!ahead->ended)
        fill_or_wait(ahead);
    pthread_mutex_unlock(&ahead->lock);
    return NULL;
}

pt_ahead *pt_ahead_start(size_t threads, pt_ahead_stages stages, void *context, pt_diag *diag) {
    const size_t slots = pt_ahead_slots(threads) + stages.extra_slots;
    pt_ahead *ahead = pt_alloc(1, sizeof *ahead + slots * sizeof *ahead->full, diag);
    if (!ahead)
        return NULL;
    ahead->stages = stages;
    ahead->context = context;
    ahead->slots = slots;
    pthread_mutex_init(&ahead->lock, NULL);
    pthread_cond_init(&ahead->changed, NULL);
    while (ahead->thread_count + 1 < PT_MIN(threads, PT_THREADS_MAX) &&
           pt_thread_start(&ahead->threads[ahead->thread_count], keep_filling, ahead))
        ahead->thread_count++;
    return ahead;
}

size_t pt_ahead_next(pt_ahead *ahead) {
    pthread_mutex_lock(&ahead->lock);
    ahead->given_back = ahead->taken;
    pthread_cond_broadcast(&ahead->changed);
    const size_t slot = ahead->taken++ % ahead->slots;
    while (!ahead->full[slot])
        fill_or_wait(ahead);
    ahead->full[slot] = false;
    pthread_mutex_unlock(&ahead->lock);
    return slot;
}

void pt_ahead_stop(pt_ahead *ahead) {
    if (!ahead)
        return;
    pthread_mutex_lock(&ahead->lock);
    ahead->ended = true;
    pthread_cond_broadcast(&ahead->changed);
    pthread_mutex_unlock(&ahead->lock);
    for (size_t i = 0; i < ahead->thread_count; i++)
        pthread_join(ahead->threads[i], NULL);
    pthread_cond_destroy(&ahead->changed);
    pthread_mutex_destroy(&ahead->lock);
    free(ahead);
}
