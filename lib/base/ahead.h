/* Reading ahead of a caller who takes batches one at a time, in order.
 *
 * Batches are filled in a ring of slots, whose contents are the caller's. Other threads fill them
 * while the caller works, and the caller fills them itself when it would otherwise wait. */
#ifndef PT_BASE_AHEAD_H
#define PT_BASE_AHEAD_H

#include "base/diag.h"

typedef struct pt_ahead pt_ahead;

/* `read` runs for one slot at a time, and returns false with the last batch. `work`, which may be
 * NULL, then runs for several slots at once. Failures are to be left in the slot. */
typedef struct {
    bool (*read)(void *context, size_t slot);
    void (*work)(void *context, size_t slot);
    size_t extra_slots; /* Beyond pt_ahead_slots, for a longer lead. */
} pt_ahead_stages;

/* How many slots so many threads use, the caller's among them. */
static inline size_t pt_ahead_slots(size_t threads) { return threads > 1 ? 2 * threads + 1 : 1; }

pt_ahead *pt_ahead_start(size_t threads, pt_ahead_stages stages, void *context, pt_diag *diag);

/* Give back the slot of the last call, and return that of the next batch. Not after the last. */
size_t pt_ahead_next(pt_ahead *ahead);

/* Wait for the batches that are being filled, and free all but the slots. */
void pt_ahead_stop(pt_ahead *ahead);

#endif
