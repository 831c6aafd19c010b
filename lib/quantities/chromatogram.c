#include "quantities/chromatogram.h"

#include "base/tally.h"

#include <math.h>

/* An isotope below this share of the tallest adds more interference than signal. */
static const float FAINT_SHARE = 0.1F;
/* An isotope that is this much taller than the two tallest allow holds another ion as well. */
static const float EXCESS_MAX = 1.6F;
/* The tail of a lighter channel is worth taking out from this share of its envelope on. What is
 * left must exceed the error of that tail, or it is no signal. */
static const float OVERLAP_SHARE_MIN = 0.002F, OVERLAP_ERROR = 0.3F;

/* A peak so many times the detection limit is hardly ever lost. */
static const float CLEAR_LIMITS = 2;
/* What is left beside a lighter ion is hard to tell below this share of the peak. */
static const float LEFT_SHARE_MIN = 0.1F;

/* Trace the tallest isotopes, but none that lies under the next channel's envelope. */
static void choose_isotopes(pt_chromatogram *trace) {
    const pt_peptide_ion *ion = trace->ion;
    size_t end = PT_ISOTOPES_LISTED - PT_COUNT(trace->below);
    for (size_t c = 1; c < ion->channel_count; c++) {
        const float neutrons =
            roundf((ion->offsets_mz[c] - ion->offsets_mz[c - 1]) * (float)ion->charge);
        end = (size_t)PT_CLAMP(neutrons, 2, (float)end);
    }
    bool taken[PT_ISOTOPES_LISTED] = {0};
    pt_isotope_shares(trace->ion, trace->shares);
    for (trace->isotope_count = 0; trace->isotope_count < PT_MIN(end, PT_ISOTOPES_TRACED);) {
        size_t next = PT_ISOTOPES_LISTED;
        for (size_t k = 0; k < end; k++)
            if (!taken[k] && (next == PT_ISOTOPES_LISTED || trace->shares[k] > trace->shares[next]))
                next = k;
        if (trace->isotope_count >= 2 &&
            trace->shares[next] < FAINT_SHARE * pt_chromatogram_share(trace, 0))
            return;
        taken[next] = true;
        trace->isotopes[trace->isotope_count++] = next;
    }
}

static double mz_at(const pt_peptide_ion *ion, size_t channel, double neutrons) {
    return pt_ion_mz(ion, channel) + neutrons * PT_ISOTOPE_STEP / ion->charge;
}

/* The share of the `lighter` channel's envelope that falls on a peak of `channel`, and how far
 * from that peak it stands. */
static float tail_share(const pt_chromatogram *trace, size_t lighter, size_t channel, int neutrons,
                        double *apart_mz) {
    const pt_peptide_ion *ion = trace->ion;
    const double mz = mz_at(ion, channel, neutrons);
    const double k = round((mz - pt_ion_mz(ion, lighter)) * ion->charge / PT_ISOTOPE_STEP);
    *apart_mz = mz_at(ion, lighter, k) - mz;
    return k >= 0 && k < PT_ISOTOPES_LISTED && trace->shares[(size_t)k] >= OVERLAP_SHARE_MIN &&
                   fabs(*apart_mz) < 1e-6 * (PT_UNRESOLVED_PPM + trace->tolerance_ppm) * mz
               ? trace->shares[(size_t)k] * trace->tail_factors[lighter]
               : 0;
}

float pt_chromatogram_overlap(const pt_chromatogram *trace, size_t channel, int neutrons,
                              size_t scan) {
    float overlap = 0;
    double apart_mz;
    for (size_t lighter = 0; lighter < channel; lighter++)
        overlap += trace->amounts[lighter][scan] *
                   tail_share(trace, lighter, channel, neutrons, &apart_mz);
    return overlap;
}

/* Where a lighter channel's tail stands close by, the window takes in both, so that the tail is
 * there to be taken out whether or not the instrument parted them. */
size_t pt_chromatogram_look(pt_chromatogram *trace, pt_scan_range range, size_t channel,
                            double neutrons, pt_signal *signals, pt_diag *diag) {
    const double mz = mz_at(trace->ion, channel, neutrons) * (1 + 1e-6 * trace->error_ppm);
    double below = 0, above = 0, apart_mz;
    for (size_t lighter = 0; lighter < channel && neutrons == floor(neutrons); lighter++)
        if (tail_share(trace, lighter, channel, (int)neutrons, &apart_mz) > 0) {
            below = fmin(below, apart_mz);
            above = fmax(above, apart_mz);
        }
    const double off_centre = (below + above) / 2;
    const size_t found = pt_ms1_map_trace(trace->map, range, mz + off_centre,
                                          1e-6 * trace->tolerance_ppm * mz + (above - below) / 2,
                                          signals, &trace->pins, diag);
    for (size_t i = 0; off_centre != 0 && i < range.count; i++)
        signals[i].moment_mz += (float)off_centre * signals[i].intensity;
    return found;
}

static void remove_overlap(pt_chromatogram *trace, size_t channel, size_t traced) {
    pt_signal *signals = trace->signals[channel][traced];
    for (size_t lighter = 0; lighter < channel; lighter++) {
        double apart_mz;
        const float share =
            tail_share(trace, lighter, channel, (int)trace->isotopes[traced], &apart_mz);
        for (size_t i = 0; share > 0 && i < trace->range.count; i++) {
            const float tail = share * trace->amounts[lighter][i],
                        left = signals[i].intensity - tail;
            signals[i] = left > OVERLAP_ERROR * tail
                             ? (pt_signal){left, signals[i].moment_mz - tail * (float)apart_mz}
                             : (pt_signal){0};
        }
    }
}

/* A peak one neutron below the envelope may belong to an ion of the same charge, whose further
 * isotopes then lie on ours. Its own envelope starts there or a neutron earlier, and has about the
 * shape of ours. */
static void remove_lighter_ion(pt_chromatogram *trace, pt_diag *diag) {
    if (!pt_chromatogram_look(trace, trace->range, 0, -1, trace->below[0], diag))
        return;
    pt_chromatogram_look(trace, trace->range, 0, -2, trace->below[1], diag);
    for (size_t i = 0; i < trace->range.count; i++) {
        const float *shares = trace->shares, before = trace->below[0][i].intensity;
        const size_t back =
            2 * trace->below[1][i].intensity * shares[1] > before * shares[0] ? 2 : 1;
        const float amount = before / shares[back - 1];
        if (before == 0 || trace->signals[0][0][i].intensity <
                               (1 - OVERLAP_ERROR) * amount * shares[trace->isotopes[0] + back])
            continue;
        for (size_t k = 0; k < trace->isotope_count; k++) {
            pt_signal *signal = &trace->signals[0][k][i];
            if (signal->intensity == 0)
                continue;
            const float tail = amount * shares[trace->isotopes[k] + back];
            const float left = fmaxf(1 - tail / signal->intensity, LEFT_SHARE_MIN);
            signal->intensity *= left;
            signal->moment_mz *= left;
        }
    }
}

/* Another ion can only add to an isotope, and the detection limit only hide one. So a peak counts
 * as far as the two tallest isotopes allow, and a missing one as far as the limit does. */
static float amount_in_scan(const pt_chromatogram *trace, size_t channel, size_t scan) {
    const pt_signal(*signals)[PT_TRACE_SCANS_MAX] = trace->signals[channel];
    if (signals[0][scan].intensity == 0 && signals[1][scan].intensity == 0)
        return 0;
    float most = INFINITY, sum = 0, seen_share = 0, traced_share = 0;
    for (size_t k = 0; k < 2; k++) {
        const float bound = pt_chromatogram_bound(trace, signals[k][scan], scan);
        most = fminf(most, EXCESS_MAX * bound / pt_chromatogram_share(trace, k));
    }
    for (size_t k = 0; k < trace->isotope_count; k++) {
        const float share = pt_chromatogram_share(trace, k);
        sum += fminf(signals[k][scan].intensity, most * share);
        seen_share += signals[k][scan].intensity > 0 ? share : 0;
        traced_share += share;
    }
    const float by_seen = sum / seen_share;
    for (size_t k = 0; k < trace->isotope_count; k++)
        if (signals[k][scan].intensity == 0)
            sum += fminf(by_seen * pt_chromatogram_share(trace, k),
                         pt_chromatogram_bound(trace, signals[k][scan], scan));
    return sum / traced_share;
}

/* An instrument records the far isotopes less truly than the near ones. The last that is traced
 * shows by how much, if it stands clear of the detection limit. */
static float tail_factor(const pt_chromatogram *trace, size_t channel) {
    const size_t last = trace->isotope_count - 1;
    pt_tally tally = {0};
    for (size_t i = 0; i < trace->range.count; i++) {
        const float expected = trace->amounts[channel][i] * pt_chromatogram_share(trace, last);
        if (expected > CLEAR_LIMITS * pt_chromatogram_scan(trace, i)->detection_limit)
            pt_tally_add(&tally, (pt_tally){trace->signals[channel][last][i].intensity, expected});
    }
    const double ratio = tally.expected > 0 && trace->isotopes[last] > trace->isotopes[0]
                             ? pt_tally_ratio(tally, 0)
                             : 1;
    return (float)PT_CLAMP(ratio, 1 - OVERLAP_ERROR, 1 + OVERLAP_ERROR);
}

bool pt_chromatogram_trace(pt_chromatogram *trace, const pt_ms1_map *map, const pt_peptide_ion *ion,
                           const pt_ms1_error *error, double from_seconds, double to_seconds,
                           pt_diag *diag) {
    const pt_scan_range all = pt_ms1_map_range(map, from_seconds, to_seconds);
    const size_t count = PT_MIN(all.count, PT_TRACE_SCANS_MAX);
    trace->map = map;
    trace->ion = ion;
    trace->range = (pt_scan_range){all.first + (all.count - count) / 2, count};
    trace->error_ppm = pt_ms1_error_ppm(error, ion->mz, (from_seconds + to_seconds) / 2);
    trace->tolerance_ppm = error->tolerance_ppm;
    choose_isotopes(trace);
    size_t found = 0;
    for (size_t c = 0; c < ion->channel_count; c++)
        trace->tail_factors[c] = 1;
    for (size_t c = 0; c < ion->channel_count; c++)
        found += pt_chromatogram_look(trace, trace->range, c, (double)trace->isotopes[0],
                                      trace->signals[c][0], diag);
    if (found == 0 || !(pt_chromatogram_share(trace, 1) > 0))
        return false;
    memset(trace->total, 0, count * sizeof *trace->total);
    for (size_t c = 0; c < ion->channel_count; c++) {
        for (size_t k = 0; k < trace->isotope_count; k++) {
            if (k > 0)
                pt_chromatogram_look(trace, trace->range, c, (double)trace->isotopes[k],
                                     trace->signals[c][k], diag);
            remove_overlap(trace, c, k);
        }
        if (c == 0)
            remove_lighter_ion(trace, diag);
        for (size_t i = 0; i < count; i++)
            trace->total[i] += trace->amounts[c][i] = amount_in_scan(trace, c, i);
        if (c + 1 < ion->channel_count)
            trace->tail_factors[c] = tail_factor(trace, c);
    }
    return pt_ok(diag);
}

double pt_chromatogram_duration(const pt_chromatogram *trace, size_t scan) {
    const pt_ms1_scan *scans = trace->map->scans;
    const size_t at = trace->range.first + scan;
    const size_t before = at ? at - 1 : 0, after = PT_MIN(at + 1, trace->map->count - 1);
    return after == before
               ? 1
               : (scans[after].rt_seconds - scans[before].rt_seconds) / (double)(after - before);
}
