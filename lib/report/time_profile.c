#include "report/time_profile.h"

#include "report/json.h"

#include <math.h>

/* Bins are joined until they hold enough for a line that is not mostly noise. */
enum { COUNT_PER_BIN_MIN = 12, SHOWN_BINS_MIN = 12 };

/* Bins start at multiples of their width, so the order of the rows does not matter. */
static void rebin(pt_time_profile *profile, double start_seconds, double bin_seconds) {
    const pt_time_profile old = *profile;
    *profile = (pt_time_profile){floor(start_seconds / bin_seconds) * bin_seconds, bin_seconds};
    for (size_t i = 0; i < PT_TIME_BINS; i++) {
        const double seconds = old.start_seconds + (double)i * old.bin_seconds;
        const double bin = floor((seconds - profile->start_seconds) / bin_seconds);
        for (pt_time_series series = 0; series < PT_OVER_TIME_COUNT; series++)
            profile->bins[(size_t)PT_CLAMP(bin, 0, PT_TIME_BINS - 1)][series] +=
                old.bins[i][series];
    }
}

static size_t count_used_bins(const pt_time_profile *profile) {
    size_t count = PT_TIME_BINS;
    while (count && profile->bins[count - 1][PT_OVER_TIME_SPECTRA] == 0 &&
           profile->bins[count - 1][PT_OVER_TIME_PSMS] == 0)
        count--;
    return count;
}

static void make_room(pt_time_profile *profile, double seconds) {
    const double last_bin = (double)PT_MAX(count_used_bins(profile), 1) - 1;
    const double first = fmin(seconds, profile->start_seconds),
                 last = fmax(seconds, profile->start_seconds + last_bin * profile->bin_seconds);
    double width = profile->bin_seconds;
    while (floor(last / width) - floor(first / width) >= PT_TIME_BINS)
        width *= 2;
    rebin(profile, first, width);
}

void pt_time_profile_add(pt_time_profile *profile, double rt_seconds, pt_time_series series,
                         double value) {
    if (isnan(rt_seconds) || isnan(value))
        return;
    if (profile->bin_seconds == 0)
        *profile = (pt_time_profile){floor(rt_seconds), 1};
    if (rt_seconds < profile->start_seconds ||
        rt_seconds >= profile->start_seconds + PT_TIME_BINS * profile->bin_seconds)
        make_room(profile, rt_seconds);
    const double bin = (rt_seconds - profile->start_seconds) / profile->bin_seconds;
    profile->bins[(size_t)PT_CLAMP(bin, 0, PT_TIME_BINS - 1)][series] += value;
}

void pt_json_time_profile(pt_buf *json, const char *key, const pt_time_profile *profile) {
    static const char *const NAMES[PT_OVER_TIME_COUNT] = {"spectra", "current", "psms", "errors",
                                                          "ppm"};
    pt_time_profile shown = *profile;
    double psms = 0;
    for (size_t i = 0; i < PT_TIME_BINS; i++)
        psms += shown.bins[i][PT_OVER_TIME_PSMS];
    size_t count = count_used_bins(&shown);
    for (; count >= (size_t)2 * SHOWN_BINS_MIN && psms < COUNT_PER_BIN_MIN * (double)count;
         count = count_used_bins(&shown))
        rebin(&shown, shown.start_seconds, 2 * shown.bin_seconds);
    pt_json_open(json, key, '{');
    pt_json_number(json, "start", shown.start_seconds);
    pt_json_number(json, "step", shown.bin_seconds);
    for (pt_time_series series = 0; series < PT_OVER_TIME_COUNT; series++) {
        pt_json_open(json, NAMES[series], '[');
        for (size_t i = 0; i < count; i++)
            pt_json_number(json, NULL, shown.bins[i][series]);
        pt_json_close(json, ']');
    }
    pt_json_close(json, '}');
}
