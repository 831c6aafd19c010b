#include "report/reservoir.h"

#include "report/histogram.h"
#include "report/json.h"

#include <float.h>
#include <math.h>

bool pt_reservoir_add(pt_reservoir *sample, double value, size_t size, pt_diag *diag) {
    const size_t place = isnan(value) ? size : pt_reservoir_place(sample->seen++, size);
    if (place == size)
        return true;
    if (!PT_RESERVE(sample->values, sample->capacity, place + 1, diag))
        return false;
    sample->values[place] = (float)PT_CLAMP(value, -FLT_MAX, FLT_MAX);
    sample->count = PT_MIN(sample->seen, size);
    return true;
}

/* A copy that may be rearranged, or NULL if there is nothing. */
static double *copy_of(const pt_reservoir *sample, pt_diag *diag) {
    double *values = sample->count ? pt_alloc(sample->count, sizeof *values, diag) : NULL;
    for (size_t i = 0; values && i < sample->count; i++)
        values[i] = sample->values[i];
    return values;
}

pt_box pt_reservoir_box(const pt_reservoir *sample, pt_diag *diag) {
    static const size_t PERCENTS[PT_BOX_VALUES] = {5, 25, 50, 75, 95};
    const size_t count = sample->count;
    double *values = copy_of(sample, diag);
    pt_box box;
    for (size_t i = 0; i < PT_BOX_VALUES; i++)
        box.values[i] = values ? pt_select(values, count, count * PERCENTS[i] / 100) : NAN;
    free(values);
    return box;
}

void pt_json_reservoir(pt_buf *json, const char *key, const pt_reservoir *sample, pt_diag *diag) {
    double *values = copy_of(sample, diag);
    if (!values)
        return;
    pt_shown_histogram histogram = pt_histogram_over(values, sample->count);
    for (size_t i = 0; i < sample->count; i++)
        pt_histogram_add(&histogram, values[i], (double)sample->seen / (double)sample->count);
    pt_json_open(json, key, '{');
    pt_json_number(json, "low", histogram.low);
    pt_json_number(json, "high", histogram.high);
    pt_json_numbers(json, "counts", histogram.counts, PT_HISTOGRAM_BINS);
    pt_json_close(json, '}');
    free(values);
}
