#include "search/filter.h"

#include "fragmentation/electron.h"

/* Bins are one tolerance wide at this m/z, or narrower where they then still span a peptide. */
static const double TYPICAL_MZ = 700, WIDEST_BIN_DALTONS = 0.25, NARROWEST_BIN_DALTONS = 0.005;

/* A complement carries the precursor's error too, about this share of the mass, and so says less.
 */
static const float PRECURSOR_ERROR = 3e-6F;
enum { COMPLEMENT_COST = 6 };

double pt_bins_per_dalton(pt_tolerance fragment_tolerance) {
    const double daltons = pt_tolerance_daltons(fragment_tolerance, TYPICAL_MZ);
    return 1 / PT_CLAMP(daltons, NARROWEST_BIN_DALTONS, PT_MAX(WIDEST_BIN_DALTONS, daltons / 2));
}

static inline uint8_t *cell_of(uint8_t *lane, int32_t bin) {
    return lane + (size_t)((uint32_t)bin % PT_BINS) * PT_LANES;
}

/* Most peaks span a few bins, and so many are written without a loop whose end must be guessed. */
static inline void enter_peak(uint8_t *lane, float centre, float reach, uint8_t points) {
    enum { FEW = 4 };
    const int32_t first = (int32_t)(centre - reach), count = (int32_t)(centre + reach) - first + 1;
    if (count > FEW || (uint32_t)first % PT_BINS > PT_BINS - FEW) {
        for (int32_t bin = first; bin < first + count; bin++)
            *cell_of(lane, bin) = PT_MAX(*cell_of(lane, bin), points);
        return;
    }
    uint8_t *cell = cell_of(lane, first);
    uint32_t offered = points * UINT32_C(0x01010101) >> 8 * (FEW - count);
    for (int bin = 0; bin < FEW; bin++, cell += PT_LANES, offered >>= 8)
        *cell = PT_MAX(*cell, (uint8_t)offered);
}

/* Where both ions of a bond are seen, both count. A bond's two weights must fit in a byte. */
static void add_peak(uint8_t *lane, float centre, float reach, int points) {
    for (int32_t bin = (int32_t)(centre - reach); bin <= (int32_t)(centre + reach); bin++) {
        uint8_t *cell = cell_of(lane, bin);
        *cell = (uint8_t)PT_MIN(*cell + points, INT8_MAX);
    }
}

PT_INLINE void enter_reading(uint8_t *lane, const pt_query *query, pt_reading reading,
                             bool complements) {
    const pt_observed observed = query->spectrum->observed;
    const float bins_per_dalton = (float)pt_bins_per_dalton(observed.tolerance),
                heaviest = (float)query->high;
    const int cost =
        (int)(reading.nats * PT_POINTS_PER_NAT + 0.5F) + (complements ? COMPLEMENT_COST : 0);
    const int precursor_charge = query->charge, charges = pt_filter_charges(precursor_charge);
    for (const pt_observed_peak *peak = observed.peaks; peak != observed.peaks + observed.count;
         peak++) {
        const float mass = peak->mz - (float)PT_PROTON,
                    reach = pt_observed_reach(&observed, peak->mz);
        const int known = observed.resolution == PT_RESOLUTION_HIGH ? peak->charge : 0;
        for (int charge = PT_MAX(known, 1); charge <= (known ? known : charges); charge++) {
            const int points = pt_filter_points(&observed, peak, precursor_charge, charge) - cost;
            const float fragment = mass * (float)charge + reading.daltons;
            if (points > 0 && !complements && fragment < heaviest)
                enter_peak(lane, fragment * bins_per_dalton,
                           reach * (float)charge * bins_per_dalton, (uint8_t)points);
            else if (points > 0 && complements && fragment < query->open_mass)
                add_peak(lane, (query->open_mass - fragment) * bins_per_dalton,
                         (reach * (float)charge + PRECURSOR_ERROR * query->open_mass) *
                             bins_per_dalton,
                         points);
        }
    }
}

static void enter_query(uint8_t *lane, const pt_query *query) {
    const pt_readings readings = pt_readings_of(query->spectrum->activation, query->charge);
    for (size_t i = 0; i < readings.count; i++)
        enter_reading(lane, query, readings.items[i], false);
    for (size_t i = 0; query->open_mass > 0 && i < readings.count; i++)
        enter_reading(lane, query, readings.items[i], true);
}

void pt_panel_load(pt_panel *panel, const pt_query *queries, size_t count) {
    if (panel->loaded == queries)
        return;
    uint8_t *weights = memset(panel->weights, 0, sizeof panel->weights);
    panel->loaded = queries;
    for (size_t lane = 0; lane < count; lane++) {
        if (lane + 1 < count)
            pt_observed_prefetch(&queries[lane + 1].spectrum->observed);
        enter_query(weights + lane, &queries[lane]);
    }
}
