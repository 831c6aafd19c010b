#include "scoring/background.h"

#include "base/approximate.h"
#include "base/sort.h"
#include "base/threads.h"

enum {
    SPECTRA_MIN = 20, /* Fewer say nothing that is worth a table. */
    CELLS_MAX = 1 << 20,
    COUNTED_SPECTRA_MAX = 6000,
    SPECTRA_PER_TASK = 1024
};

/* A peak is compared with its own cell and the two beside it, which make one tolerance. */
static const float CELLS_PER_TOLERANCE = 3, CELLS_COMPARED = 3;
static const float ZONE_DALTONS = 20, LOWEST_MZ = 50, HIGHEST_MZ = 3000;
/* Spectra whose precursors are this close may be of one peptide, and count once. */
static const float SAME_PRECURSOR_MZ = 0.03F;
/* The prior: one peak, at the excess that the mass grid alone gives. */
static const float PRIOR_PEAKS = 2;
static const float GRID_EXCESS_LOW = 1.2F, GRID_EXCESS_HIGH = 4;

/* A typical fragment is the peak of rank r with odds of RANK_ODDS / (r + RANK_SHIFT). */
static const float RANK_ODDS = 0.5F;
static const float RANK_SHIFT = 6;

typedef struct {
    pt_tolerance tolerance;
    float scale;
    uint16_t *counts;          /* By cell. */
    uint16_t *last_precursors; /* The number of the last precursor that had a peak in the cell. */
    float *zones;              /* Peaks by stretches of ZONE_DALTONS. */
} peak_counts;

static float position_of(const peak_counts *run, float mz) {
    return run->scale * (run->tolerance.ppm > 0 ? pt_quick_log(mz / LOWEST_MZ) : mz - LOWEST_MZ);
}

static bool is_covered(float mz) { return mz > LOWEST_MZ && mz < HIGHEST_MZ; }

static size_t cell_at(float position) { return 1 + (size_t)(int32_t)position; }

static void count_peaks(peak_counts *run, const pt_observed *spectrum, uint16_t precursor) {
    for (size_t i = 0; i < spectrum->count; i++) {
        const float mz = spectrum->peaks[i].mz;
        if (!is_covered(mz))
            continue;
        const size_t cell = cell_at(position_of(run, mz));
        uint16_t *last = &run->last_precursors[cell];
        const bool is_new =
            (last[-1] != precursor) & (last[0] != precursor) & (last[1] != precursor);
        *last = precursor;
        run->counts[cell] += is_new;
        run->zones[(size_t)(mz / ZONE_DALTONS)] += is_new;
    }
}

/* Spectra come by precursor m/z, and those close together share a number. */
static void count_spectra(peak_counts *run, pt_observed *const *spectra, const pt_keyed *order,
                          size_t count, size_t stride) {
    const double same = PT_MAX(SAME_PRECURSOR_MZ, run->tolerance.daltons);
    double first_mz = -same;
    uint16_t precursor = 0;
    for (size_t i = 0; i < count; i += stride) {
        const pt_observed *spectrum = spectra[order[i].index];
        if (spectrum->precursor_mz - first_mz >= same) {
            first_mz = spectrum->precursor_mz;
            precursor++;
        }
        count_peaks(run, spectrum, precursor);
    }
}

/* Only the look-ups go peak by peak. The loops before and after them can take many at once. */
static void weigh_peaks(peak_counts run, pt_observed spectrum, bool counted) {
    const float grid =
        spectrum.resolution == PT_RESOLUTION_LOW ? GRID_EXCESS_LOW : GRID_EXCESS_HIGH;
    float mz[PT_OBSERVED_PEAKS_MAX], ranks[PT_OBSERVED_PEAKS_MAX], densities[PT_OBSERVED_PEAKS_MAX],
        positions[PT_OBSERVED_PEAKS_MAX], seen[PT_OBSERVED_PEAKS_MAX],
        in_zone[PT_OBSERVED_PEAKS_MAX];
    int32_t surprises[PT_OBSERVED_PEAKS_MAX];
    for (size_t i = 0; i < spectrum.count; i++) {
        mz[i] = spectrum.peaks[i].mz;
        ranks[i] = spectrum.peaks[i].rank;
        densities[i] = spectrum.peaks[i].density;
    }
    for (size_t i = 0; i < spectrum.count; i++)
        positions[i] = position_of(&run, mz[i]);
    for (size_t i = 0; i < spectrum.count; i++) {
        seen[i] = in_zone[i] = 0;
        if (!run.counts || !is_covered(mz[i]))
            continue;
        const uint16_t *at = &run.counts[cell_at(positions[i])];
        seen[i] = (float)PT_MAX(at[-1] + at[0] + at[1] - counted, 0);
        in_zone[i] = run.zones[(int32_t)(mz[i] / ZONE_DALTONS)];
    }
    for (size_t i = 0; i < spectrum.count; i++) {
        const float cells_per_dalton = run.scale / (run.tolerance.ppm > 0 ? mz[i] : 1),
                    usual = in_zone[i] * CELLS_COMPARED / (ZONE_DALTONS * cells_per_dalton);
        densities[i] *= (PRIOR_PEAKS + seen[i]) / (PRIOR_PEAKS / grid + usual);
        const float chance = 2 * pt_observed_reach(&spectrum, mz[i]) * densities[i];
        const float surprise =
            PT_POINTS_PER_NAT * pt_quick_log(1 + RANK_ODDS / ((ranks[i] + RANK_SHIFT) * chance));
        surprises[i] = (int32_t)PT_MIN(surprise + 0.5F, PT_SURPRISE_MAX);
    }
    for (size_t i = 0; i < spectrum.count; i++) {
        spectrum.peaks[i].density = densities[i];
        spectrum.peaks[i].surprise = (uint8_t)surprises[i];
    }
}

static bool start_counts(peak_counts *run, pt_tolerance tolerance, pt_arena *arena, pt_diag *diag) {
    *run = (peak_counts){tolerance, .scale = 1};
    run->scale = PT_MIN(CELLS_PER_TOLERANCE / (float)pt_tolerance_daltons(tolerance, 1),
                        CELLS_MAX / position_of(run, HIGHEST_MZ));
    const size_t cells = cell_at(position_of(run, HIGHEST_MZ)) + 3;
    run->counts = pt_arena_alloc(arena, cells, sizeof *run->counts, diag);
    run->last_precursors = pt_arena_alloc(arena, cells, sizeof *run->last_precursors, diag);
    run->zones =
        pt_arena_alloc(arena, (size_t)(HIGHEST_MZ / ZONE_DALTONS) + 1, sizeof(float), diag);
    return pt_ok(diag);
}

typedef struct {
    const peak_counts *run;
    pt_observed *const *spectra;
    const bool *counted;
    size_t count;
} weighing;

static bool weigh_some(void *context, size_t task, size_t worker, pt_diag *diag) {
    const weighing *job = context;
    (void)worker, (void)diag;
    for (size_t i = task * SPECTRA_PER_TASK; i < PT_MIN((task + 1) * SPECTRA_PER_TASK, job->count);
         i++)
        weigh_peaks(*job->run, *job->spectra[i], job->counted[i]);
    return true;
}

bool pt_weigh_background(pt_observed *const *spectra, size_t count, size_t threads, pt_diag *diag) {
    pt_arena arena = {0};
    peak_counts run = {.scale = 1};
    pt_keyed *order = pt_arena_alloc(&arena, count, sizeof *order, diag);
    bool *counted = pt_arena_alloc(&arena, count, sizeof *counted, diag);
    for (size_t i = 0; order && i < count; i++)
        order[i] = (pt_keyed){pt_sort_key(spectra[i]->precursor_mz), i};
    if (order && counted && pt_sort(order, count, diag) &&
        (count < SPECTRA_MIN || start_counts(&run, spectra[0]->tolerance, &arena, diag))) {
        const size_t stride = count / COUNTED_SPECTRA_MAX + 1;
        if (run.counts)
            count_spectra(&run, spectra, order, count, stride);
        for (size_t i = 0; i < count; i += stride)
            counted[order[i].index] = true;
        pt_parallel(threads, count / SPECTRA_PER_TASK + 1, weigh_some,
                    &(weighing){&run, spectra, counted, count}, diag);
    }
    pt_arena_free(&arena);
    return pt_ok(diag);
}
