/* A sample of bounded size, in which every item of a stream has the same chance to be. */
#ifndef PT_REPORT_RESERVOIR_H
#define PT_REPORT_RESERVOIR_H

#include "base/buf.h"
#include "base/random.h"

/* Where the item after `seen` others goes in a sample of `size`; `size` if it is not taken. */
static inline size_t pt_reservoir_place(size_t seen, size_t size) {
    return seen < size ? seen : PT_MIN((size_t)(pt_random_mix(seen) % (seen + 1)), size);
}

/* Of numbers. Start from {0}, and free `values`. */
typedef struct {
    float *values;
    size_t count, capacity, seen;
} pt_reservoir;

/* NaN is passed over. */
bool pt_reservoir_add(pt_reservoir *sample, double value, size_t size, pt_diag *diag);

/* A box plot: the values at 5%, 25%, 50%, 75% and 95%, which are NaN for an empty sample. */
enum { PT_BOX_LOW_QUARTILE = 1, PT_BOX_MEDIAN, PT_BOX_HIGH_QUARTILE, PT_BOX_VALUES = 5 };
typedef struct {
    double values[PT_BOX_VALUES];
} pt_box;

pt_box pt_reservoir_box(const pt_reservoir *sample, pt_diag *diag);

/* A JSON object with the histogram of all that the sample stands for; nothing if it is empty. */
void pt_json_reservoir(pt_buf *json, const char *key, const pt_reservoir *sample, pt_diag *diag);

#endif
