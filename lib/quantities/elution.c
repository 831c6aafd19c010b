#include "quantities/elution.h"

#include "base/threads.h"

#include <math.h>

/* Each thread may pin 16 MB of a run, and all together must fit what the run may hold. */
enum { THREADS_MAX = 8 };

/* A search needs less of a peak than its measurement does. */
static const double SEARCH_MARGIN_WIDTHS = 1.5;
/* A PSM may come from far down a tail, so the window follows the peak so many times. */
enum { MOVES_MAX = 4 };
/* A peak that just failed to clear the detection limit had about this share of it. */
static const double UNSEEN_SHARE = 0.75;
/* A channel belongs to the peak if it shows in two scans, and elutes about as the whole does. */
static const double CHANNEL_COSINE_MIN = 0.5;

pt_extraction *pt_extraction_create(size_t threads, pt_arena *arena, pt_diag *diag) {
    const size_t count = PT_CLAMP(threads, 1, THREADS_MAX);
    pt_extraction *extraction = pt_arena_alloc(arena, 1, sizeof *extraction, diag);
    pt_extractor *extractors = pt_arena_alloc(arena, count, sizeof *extractors, diag);
    if (!extraction || !extractors)
        return NULL;
    *extraction = (pt_extraction){.extractors = extractors, .threads = count};
    for (size_t i = 0; i < count; i++)
        extractors[i].traits = &extraction->traits;
    return extraction;
}

static double time_of(const pt_extractor *x, size_t scan) {
    return pt_chromatogram_scan(&x->trace, scan)->rt_seconds;
}

/* A normal curve of height 1 about the peak's apex. */
static double bell(const pt_extractor *x, const pt_elution_peak *peak, double width_seconds,
                   size_t scan) {
    const double off = PT_WIDTH_SIGMAS * (time_of(x, scan) - peak->apex_seconds) / width_seconds;
    return expf((float)(-off * off / 2));
}

/* The flanks of a faint peak lie below the detection limit. Its empty scans get what a normal curve
 * through the others would give them, as far as that could have gone unseen. */
static double unseen_area(const pt_extractor *x, pt_span s, const pt_elution_peak *peak,
                          size_t channel) {
    const pt_signal *tallest = x->trace.signals[channel][0];
    const float *amounts = x->trace.amounts[channel];
    const double width = fmax(peak->width_seconds, x->smoothed.usual_seconds);
    double product = 0, square = 0, least_seen = INFINITY, area = 0;
    for (size_t i = s.first; i <= s.last; i++) {
        const double shape = amounts[i] > 0 ? bell(x, peak, width, i) : 0;
        product += shape * amounts[i];
        square += shape * shape;
        least_seen = tallest[i].intensity > 0 ? fmin(least_seen, tallest[i].intensity) : least_seen;
    }
    for (size_t i = 0; product > 0 && i < x->trace.range.count; i++) {
        if (amounts[i] > 0 || fabs(time_of(x, i) - peak->apex_seconds) > width)
            continue;
        const double limit = fmin(pt_chromatogram_scan(&x->trace, i)->detection_limit, least_seen);
        const double bound = UNSEEN_SHARE * limit / pt_chromatogram_share(&x->trace, 0);
        area += fmin(product / square * bell(x, peak, width, i), bound) *
                pt_chromatogram_duration(&x->trace, i);
    }
    return area;
}

static double cosine(double product, double square, double other_square) {
    return product > 0 ? product / sqrt(square * other_square) : 0;
}

static bool elutes_with_whole(const pt_extractor *x, pt_span s, size_t channel) {
    double product = 0, square = 0, whole_square = 0;
    size_t scans = 0;
    for (size_t i = s.first; i <= s.last; i++) {
        const double amount = x->trace.amounts[channel][i];
        product += amount * x->smoothed.heights[i];
        square += amount * amount;
        whole_square += (double)x->smoothed.heights[i] * x->smoothed.heights[i];
        scans += x->trace.signals[channel][0][i].intensity > 0;
    }
    return scans >= 2 && cosine(product, square, whole_square) >= CHANNEL_COSINE_MIN;
}

static void integrate(const pt_extractor *x, pt_span s, pt_elution_peak *peak) {
    for (size_t c = 0; c < x->trace.ion->channel_count; c++) {
        for (size_t i = s.first; i <= s.last; i++)
            peak->areas[c] += x->trace.amounts[c][i] * pt_chromatogram_duration(&x->trace, i);
        if (peak->areas[c] > 0)
            peak->areas[c] += unseen_area(x, s, peak, c);
        peak->strongest = peak->areas[c] > peak->areas[peak->strongest] ? c : peak->strongest;
    }
    for (size_t c = 0; c < x->trace.ion->channel_count; c++)
        if (c != peak->strongest && !elutes_with_whole(x, s, c))
            peak->areas[c] = 0;
}

static void assess_isotopes(const pt_extractor *x, pt_span s, pt_elution_peak *peak) {
    const pt_chromatogram *trace = &x->trace;
    const float *amounts = trace->amounts[peak->strongest];
    const double ppm_per_mz = 1e6 / pt_ion_mz(trace->ion, peak->strongest);
    pt_elution_quality *quality = &peak->quality;
    double product = 0, square = 0, expected_square = 0, weights = 0, errors = 0, scatter = 0;
    for (size_t k = 0; k < trace->isotope_count; k++) {
        double weight = 0, error = 0, whole = 0, seen = 0;
        for (size_t i = s.first; i <= s.last; i++) {
            const pt_signal signal = trace->signals[peak->strongest][k][i];
            const float expected = amounts[i] * pt_chromatogram_share(trace, k);
            const double height = signal.intensity > 0
                                      ? signal.intensity
                                      : fminf(expected, pt_chromatogram_bound(trace, signal, i));
            product += height * expected;
            square += height * height;
            expected_square += (double)expected * expected;
            whole += x->smoothed.heights[i];
            if (signal.intensity > 0) {
                seen += x->smoothed.heights[i];
                weight += expected;
                error += expected * ppm_per_mz * signal.moment_mz / signal.intensity;
            }
        }
        if (k < PT_COUNT(quality->seen))
            quality->seen[k] = seen / whole;
        weights += weight;
        errors += error;
        scatter += weight > 0 ? error * error / weight : 0;
    }
    quality->envelope_misfit = 1 - cosine(product, square, expected_square);
    quality->error_ppm = trace->error_ppm + errors / weights;
    quality->scatter_ppm = sqrt(scatter / weights);
}

static void assess_shape(const pt_extractor *x, pt_span s, pt_elution_peak *peak) {
    const pt_chromatogram *trace = &x->trace;
    const float limit = pt_chromatogram_scan(trace, s.summit)->detection_limit;
    const double reach = x->smoothed.usual_seconds;
    double product = 0, square = 0, usual_square = 0;
    while (s.first > 0 && time_of(x, s.first - 1) > peak->apex_seconds - reach)
        s.first--;
    while (s.last + 1 < trace->range.count && time_of(x, s.last + 1) < peak->apex_seconds + reach)
        s.last++;
    for (size_t i = s.first; i <= s.last; i++) {
        const double usual = bell(x, peak, x->smoothed.usual_seconds, i),
                     amount = trace->amounts[peak->strongest][i];
        product += amount * usual;
        square += amount * amount;
        usual_square += usual * usual;
    }
    peak->quality.shape_misfit = 1 - cosine(product, square, usual_square);
    const double height = x->smoothed.heights[s.summit] * pt_chromatogram_share(trace, 0);
    peak->quality.log_height = limit > 0 ? log(height / limit) : 0;
}

/* How much stands at a place where the ion has no peak, as a share of its tallest isotope. */
static double foreign_share(pt_extractor *x, pt_span s, size_t channel, double neutrons,
                            pt_diag *diag) {
    const pt_scan_range range = {x->trace.range.first + s.first, s.last - s.first + 1};
    if (!pt_chromatogram_look(&x->trace, range, channel, neutrons, x->beside, diag))
        return 0;
    double foreign = 0, own = 0;
    for (size_t i = s.first; i <= s.last; i++) {
        const float tallest = x->trace.amounts[channel][i] * pt_chromatogram_share(&x->trace, 0);
        const float overlap = neutrons < 0 ? pt_chromatogram_overlap(&x->trace, channel, -1, i) : 0;
        foreign += PT_CLAMP(x->beside[i - s.first].intensity - overlap, 0, tallest);
        own += tallest;
    }
    return foreign / own;
}

static bool describe(pt_extractor *x, pt_span whole, pt_elution_peak *peak, pt_diag *diag) {
    const pt_span s = pt_peak_in(&x->smoothed, whole);
    const pt_peak_place place = pt_place_peak(&x->smoothed, s);
    *peak = (pt_elution_peak){x->trace.map, place.apex_seconds, time_of(x, s.first),
                              time_of(x, s.last), place.width_seconds};
    integrate(x, s, peak);
    if (!(peak->areas[peak->strongest] > 0 && isfinite(peak->areas[peak->strongest])))
        return false;
    assess_isotopes(x, s, peak);
    assess_shape(x, s, peak);
    peak->quality.foreign = foreign_share(x, s, peak->strongest, -1, diag) +
                            foreign_share(x, s, peak->strongest, 0.5, diag);
    return true;
}

static bool trace_smoothly(pt_extractor *x, const pt_ms1_map *map, const pt_peptide_ion *ion,
                           double from_seconds, double to_seconds, double margin_widths,
                           pt_diag *diag) {
    const double usual = pt_curve_at(&x->traits->width_seconds, (from_seconds + to_seconds) / 2);
    const double margin = margin_widths * usual;
    if (!pt_chromatogram_trace(&x->trace, map, ion, &x->traits->error, from_seconds - margin,
                               to_seconds + margin, diag))
        return false;
    pt_smooth(&x->smoothed, &x->trace, usual);
    return true;
}

/* The peak that `ion` is in at a time. Wherever in the peak that is, the result is about the same.
 * The caller checks `diag`. */
static pt_elution_peak elution_at(pt_extractor *x, const pt_ms1_map *map, const pt_peptide_ion *ion,
                                  double rt_seconds, pt_diag *diag) {
    pt_elution_peak peak;
    pt_span s;
    for (int move = 0;; move++) {
        if (!trace_smoothly(x, map, ion, rt_seconds, rt_seconds, PT_PEAK_REACH_WIDTHS + 1, diag) ||
            !pt_span_at(&x->smoothed, rt_seconds, &s))
            return (pt_elution_peak){0};
        if (move == MOVES_MAX ||
            fabs(time_of(x, s.summit) - rt_seconds) <= x->smoothed.usual_seconds)
            return describe(x, s, &peak, diag) ? peak : (pt_elution_peak){0};
        rt_seconds = time_of(x, s.summit);
    }
}

void pt_request_peak(pt_peak_requests *requests, pt_peak_request request, pt_diag *diag) {
    if (PT_RESERVE(requests->items, requests->capacity, requests->count + 1, diag))
        requests->items[requests->count++] = request;
}

typedef struct {
    pt_extractor *extractors;
    const pt_peak_request *requests;
} measurement;

static bool answer_request(void *context, size_t item, size_t worker, pt_diag *diag) {
    const measurement *work = context;
    const pt_peak_request *r = &work->requests[item];
    *r->peak = elution_at(&work->extractors[worker], r->map, r->ion, r->rt_seconds, diag);
    return pt_ok(diag);
}

bool pt_measure_peaks(pt_extraction *extraction, pt_peak_requests *requests, pt_diag *diag) {
    measurement work = {extraction->extractors, requests->items};
    pt_parallel(extraction->threads, requests->count, answer_request, &work, diag);
    free(requests->items);
    *requests = (pt_peak_requests){0};
    return pt_ok(diag);
}

void pt_elutions_between(pt_extractor *x, const pt_ms1_map *map, const pt_peptide_ion *ion,
                         double from_seconds, double to_seconds, pt_elution_visitor *visit,
                         void *context, pt_diag *diag) {
    if (!trace_smoothly(x, map, ion, from_seconds, to_seconds, SEARCH_MARGIN_WIDTHS, diag))
        return;
    pt_span s;
    pt_elution_peak peak;
    for (size_t from = 0; pt_next_span(&x->smoothed, from, &s); from = s.last + 1)
        if (time_of(x, s.summit) >= from_seconds && time_of(x, s.summit) <= to_seconds &&
            describe(x, s, &peak, diag))
            visit(context, &peak);
}
