/* Equal bins over all but the outermost values of a sample, which count for the bins at the ends.
 */
#ifndef PT_REPORT_HISTOGRAM_H
#define PT_REPORT_HISTOGRAM_H

#include "base/memory.h"
#include "base/sort.h"

enum { PT_HISTOGRAM_BINS = 48 };

typedef struct {
    double low, high;
    double counts[PT_HISTOGRAM_BINS];
} pt_shown_histogram;

/* An empty one for these values, of which there is at least one. Rearranges them. */
static inline pt_shown_histogram pt_histogram_over(double *values, size_t count) {
    const size_t outlying = count / 500;
    const double low = pt_select(values, count, outlying);
    return (pt_shown_histogram){low, pt_select(values, count, count - 1 - outlying)};
}

static inline void pt_histogram_add(pt_shown_histogram *histogram, double value, double weight) {
    const double span = histogram->high - histogram->low;
    const double bin = span > 0 ? PT_HISTOGRAM_BINS * (value - histogram->low) / span : 0;
    histogram->counts[(size_t)PT_CLAMP(bin, 0, PT_HISTOGRAM_BINS - 1)] += weight;
}

#endif
