#include "fragmentation/coverage.h"

#include "base/tally.h"

#include <math.h>

/* Among the few accurate peaks of a library, chance finds fewer than this share of any ions. */
static const double LISTED_SHARE_MIN = 0.005;

typedef struct {
    double lowest_mz;
    pt_tally losses[PT_LOSS_COUNT], lengths[PT_COVERED_LENGTHS + 1], charges[PT_ION_CHARGE_MAX + 1];
} ion_counts;

static void count_ion(ion_counts *found, const pt_labelled *item, pt_ion ion) {
    const pt_spectrum *spectrum = &item->spectrum;
    const pt_tally one = {
        pt_tallest_peak_near(spectrum, ion.mz, item->tolerance) < spectrum->peak_count, 1};
    pt_tally_add(&found->losses[ion.loss], one);
    pt_tally_add(&found->lengths[PT_MIN(ion.length, PT_COVERED_LENGTHS)], one);
    pt_tally_add(&found->charges[ion.charge], one);
}

static void count_ions(ion_counts *found, const pt_labelled *item, const pt_losses *losses) {
    pt_ion ions[PT_POSSIBLE_IONS_MAX];
    const size_t count = pt_possible_ions(losses, &item->peptide, item->charge, ions);
    for (size_t i = 0; i < count; i++)
        count_ion(found, item, ions[i]);
    if (item->spectrum.peak_count)
        found->lowest_mz = PT_MIN(found->lowest_mz, item->spectrum.peaks[0].mz);
}

static void mark_listed(const pt_tally *tallies, size_t count, bool *listed) {
    for (size_t i = 0; i < count; i++)
        listed[i] = tallies[i].observed >= LISTED_SHARE_MIN * tallies[i].expected;
}

pt_coverage pt_coverage_of(const pt_labelled_set *set, size_t library, const pt_losses *losses) {
    ion_counts found = {INFINITY};
    for (size_t i = 0; i < set->count; i++)
        if (set->items[i].library == library)
            count_ions(&found, &set->items[i], losses);
    pt_coverage coverage = {found.lowest_mz};
    mark_listed(found.losses, PT_COUNT(found.losses), coverage.losses);
    mark_listed(found.lengths, PT_COUNT(found.lengths), coverage.lengths);
    mark_listed(found.charges, PT_COUNT(found.charges), coverage.charges);
    return coverage;
}
