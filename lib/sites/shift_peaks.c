#include "sites/shift_peaks.h"

#include "base/sort.h"

#include <math.h>

/* The usual scatter is 2 ppm of a peptide's mass. Below the least, the instrument's bias is larger
 * than its scatter. With the greatest, whole daltons are just told apart. */
static const double USUAL_SCATTER = 0.004, LEAST_SCATTER = 0.002, GREATEST_SCATTER = 0.3;

/* Fewer PSMs do not show their scatter. */
enum { SCATTER_PSMS_MIN = 10 };

/* In scatters: a cell's width, a peak's core, and the end of its tails. */
static const double CELL = 0.25, CORE = 4, TAIL = 12;

/* A cell starts a peak of its own if it is so many times denser than any tail there. */
static const double ABOVE_TAIL = 3;

#define NO_PEAK UINT32_MAX

/* Points that lie too close to belong to different peaks. */
typedef struct {
    double daltons, psms, density;
    uint32_t peak;
    bool is_apex;
} cell;

typedef struct {
    pt_shift_point *points;
    pt_keyed *order; /* Of the points, by mass. */
    size_t count;
    uint32_t *cell_of; /* By point. */
    cell *cells;
    size_t cell_count;
    double scatter;
} histogram;

static const pt_shift_point *point_at(const histogram *h, size_t rank) {
    return &h->points[h->order[rank].index];
}

/* The mass below which `psms` lie, of the points from `first` on. */
static double quantile(const histogram *h, size_t first, size_t psms) {
    for (size_t sum = 0; (sum += point_at(h, first)->psms) <= psms;)
        first++;
    return point_at(h, first)->daltons;
}

/* From the quartiles of the fullest dalton. */
static double learn_scatter(const histogram *h) {
    static const double SIGMAS_BETWEEN_QUARTILES = 1.349, WIDTH_DALTONS = 0.9;
    size_t fullest = 0, start = 0;
    for (size_t first = 0, last = 0, psms = 0; last < h->count; last++) {
        psms += point_at(h, last)->psms;
        while (point_at(h, last)->daltons - point_at(h, first)->daltons > WIDTH_DALTONS)
            psms -= point_at(h, first++)->psms;
        if (psms > fullest) {
            fullest = psms;
            start = first;
        }
    }
    if (fullest < SCATTER_PSMS_MIN)
        return USUAL_SCATTER;
    /* Either half may hold a second peak, as trimethyl beside acetyl, so the narrower one counts.
     */
    const double median = quantile(h, start, fullest / 2);
    const double half = fmin(median - quantile(h, start, fullest / 4),
                             quantile(h, start, 3 * fullest / 4) - median);
    return PT_CLAMP(2 * half / SIGMAS_BETWEEN_QUARTILES, LEAST_SCATTER, GREATEST_SCATTER);
}

static void fill_cells(histogram *h) {
    for (size_t rank = 0; rank < h->count; rank++) {
        const pt_shift_point *point = point_at(h, rank);
        if (rank == 0 || point->daltons - h->cells[h->cell_count - 1].daltons > CELL * h->scatter)
            h->cells[h->cell_count++] = (cell){point->daltons, .peak = NO_PEAK};
        h->cells[h->cell_count - 1].psms += (double)point->psms;
        h->cell_of[h->order[rank].index] = (uint32_t)h->cell_count - 1;
    }
}

static double scatters_between(const histogram *h, size_t a, size_t b) {
    return fabs(h->cells[a].daltons - h->cells[b].daltons) / h->scatter;
}

/* The cells from `*first` to before the result lie within `reach` scatters of cell `at`. */
static size_t neighbours(const histogram *h, size_t at, double reach, size_t *first) {
    size_t end = at;
    for (*first = at; *first > 0 && scatters_between(h, *first - 1, at) <= reach;)
        --*first;
    while (end < h->cell_count && scatters_between(h, end, at) <= reach)
        end++;
    return end;
}

static void smooth(histogram *h) {
    for (size_t at = 0, other; at < h->cell_count; at++)
        for (const size_t end = neighbours(h, at, CORE, &other); other < end; other++)
            h->cells[at].density +=
                h->cells[other].psms * exp(-pow(scatters_between(h, at, other), 2) / 2);
}

/* Mass errors have long tails, which are taken to be those of Student's t with two degrees of
 * freedom. */
static uint32_t peak_that_explains(const histogram *h, size_t at) {
    uint32_t peak = NO_PEAK;
    double best = -1;
    size_t other;
    for (const size_t end = neighbours(h, at, TAIL, &other); other < end; other++) {
        if (!h->cells[other].is_apex)
            continue;
        const double distance = scatters_between(h, at, other);
        const double tail = h->cells[other].density * pow(1 + distance * distance / 2, -1.5);
        if (tail > best && (distance <= CORE || ABOVE_TAIL * tail >= h->cells[at].density)) {
            best = tail;
            peak = h->cells[other].peak;
        }
    }
    return peak;
}

/* The densest cells come first. A peak's mass is that of its apex for now. */
static bool climb(histogram *h, pt_shift_peaks *found, pt_diag *diag) {
    for (size_t i = 0; i < h->cell_count; i++)
        h->order[i] = (pt_keyed){~pt_sort_key(h->cells[i].density), i};
    if (!pt_sort(h->order, h->cell_count, diag))
        return false;
    for (size_t i = 0; i < h->cell_count; i++) {
        cell *here = &h->cells[h->order[i].index];
        here->peak = peak_that_explains(h, h->order[i].index);
        here->is_apex = here->peak == NO_PEAK;
        if (here->is_apex) {
            here->peak = (uint32_t)found->count;
            found->peaks[found->count++].daltons = here->daltons;
        }
    }
    return true;
}

/* However many PSMs a mean has, it may be off by one scatter. */
static bool measure_peaks(const histogram *h, pt_shift_peaks *found, pt_diag *diag) {
    struct {
        double psms, offsets;
    } *cores = pt_alloc(found->count, sizeof *cores, diag);
    if (!cores)
        return false;
    for (size_t i = 0; i < h->count; i++) {
        pt_shift_point *point = &h->points[i];
        point->peak = h->cells[h->cell_of[i]].peak;
        found->peaks[point->peak].psms += point->psms;
        const double offset = point->daltons - found->peaks[point->peak].daltons;
        if (fabs(offset) <= (CORE + CELL) * h->scatter) {
            cores[point->peak].psms += (double)point->psms;
            cores[point->peak].offsets += (double)point->psms * offset;
        }
    }
    for (size_t i = 0; i < found->count; i++) {
        const double psms = fmax(cores[i].psms, 1);
        found->peaks[i].daltons += cores[i].offsets / psms;
        found->peaks[i].tolerance_daltons = h->scatter * (1 + 2 / sqrt(psms));
    }
    free(cores);
    return true;
}

bool pt_find_shift_peaks(pt_shift_point *points, size_t count, pt_shift_peaks *found,
                         pt_arena *arena, pt_diag *diag) {
    histogram h = {points, pt_alloc(count, sizeof *h.order, diag), count,
                   pt_alloc(count, sizeof *h.cell_of, diag),
                   pt_alloc(count, sizeof *h.cells, diag)};
    for (size_t i = 0; h.order && i < count; i++)
        h.order[i] = (pt_keyed){pt_sort_key(points[i].daltons), i};
    *found = (pt_shift_peaks){0};
    if (h.order && h.cell_of && h.cells && pt_sort(h.order, count, diag)) {
        h.scatter = learn_scatter(&h);
        fill_cells(&h);
        smooth(&h);
        found->peaks = pt_arena_alloc(arena, h.cell_count, sizeof *found->peaks, diag);
        if (found->peaks && climb(&h, found, diag))
            measure_peaks(&h, found, diag);
    }
    free(h.order);
    free(h.cell_of);
    free(h.cells);
    return pt_ok(diag);
}
