#include "quantities/precursors.h"

#include <math.h>

/* The width is found from above, since too little smoothing would part a peak at every dip. */
enum { WIDTH_PSMS_MAX = 400, WIDTH_ROUNDS = 3, FIRST_WIDTH_SCANS = 8 };
static const double FIRST_WIDTH_SECONDS = 15, WIDTH_SECONDS_MIN = 0.01;
/* A peak shows its width at half height only if it stands well above the detection limit. */
static const double CLEAR_LOG_HEIGHT = 1.4;
enum { CLEAR_PEAKS_MIN = 5 };
/* Enough to be worth starting the threads, and few enough for their scans to stay in memory. */
enum { BATCH_PSMS = 1024 };

static double first_width(const pt_ms1_map *map) {
    const double duration = map->scans[map->count - 1].rt_seconds - map->scans[0].rt_seconds;
    return fmax(FIRST_WIDTH_SECONDS, FIRST_WIDTH_SCANS * duration / (double)map->count);
}

static bool learn_width(const pt_run *run, const pt_located_psms *psms, pt_extraction *extraction,
                        pt_diag *diag) {
    const size_t count = PT_MIN(psms->count, WIDTH_PSMS_MAX);
    pt_curve *width = &extraction->traits.width_seconds;
    pt_elution_peak peaks[WIDTH_PSMS_MAX] = {0};
    pt_points all = {0}, clear = {0};
    *width = pt_constant_curve(first_width(&run->maps[0]));
    for (int round = 0; round < WIDTH_ROUNDS && pt_ok(diag); round++) {
        pt_peak_requests requests = {0};
        for (size_t i = 0; i < count; i++) {
            const pt_located_psm *psm = &psms->items[i * psms->count / count];
            if (pt_can_be_traced(psm))
                pt_request_peak(&requests,
                                (pt_peak_request){psm->map, psm->ion, psm->rt_seconds, &peaks[i]},
                                diag);
        }
        pt_measure_peaks(extraction, &requests, diag);
        all.count = clear.count = 0;
        for (const pt_elution_peak *peak = peaks; peak < peaks + count; peak++)
            if (peak->map && pt_points_add(&all, peak->apex_seconds, peak->width_seconds, diag) &&
                peak->quality.log_height >= CLEAR_LOG_HEIGHT)
                pt_points_add(&clear, peak->apex_seconds, peak->width_seconds, diag);
        if (all.count)
            pt_curve_fit(clear.count >= CLEAR_PEAKS_MIN ? &clear : &all, PT_CURVE_LEVEL, width,
                         diag);
        for (size_t k = 0; k < width->knot_count; k++)
            width->knots[k].y = fmax(width->knots[k].y, WIDTH_SECONDS_MIN);
    }
    free(all.items);
    free(clear.items);
    return pt_ok(diag);
}

const pt_ms1_map *pt_agreed_map(const pt_run *run, const pt_known_ion *known) {
    return isnan(known->faims_volts) ? NULL : pt_run_map(run, (pt_faims){known->faims_volts, true});
}

static double total_area(const pt_elution_peak *peak) {
    double area = 0;
    for (size_t c = 0; c < PT_MS1_CHANNELS_MAX; c++)
        area += peak->areas[c];
    return area;
}

typedef struct {
    const pt_psm_table *table;
    const pt_run *run;
    const pt_located_psms *psms;
    pt_extraction *extraction;
    pt_precursors *precursors;
} job;

static pt_ms1_precursor *precursor_of(const job *j, const pt_located_psm *psm) {
    return &j->precursors->items[j->precursors->of_ion[psm->psm->ion]];
}

static pt_peak_request request_for(const job *j, const pt_located_psm *psm, pt_elution_peak *peak) {
    const pt_ms1_map *agreed = pt_agreed_map(j->run, &j->table->ions[psm->psm->ion]);
    return (pt_peak_request){agreed ? agreed : psm->map, psm->ion, psm->rt_seconds, peak};
}

static bool asks_beyond(pt_peak_request request, const pt_elution_peak *held) {
    return request.map && !isnan(request.rt_seconds) &&
           !(held->map == request.map && request.rt_seconds >= held->start_seconds &&
             request.rt_seconds <= held->end_seconds);
}

static bool list_precursors(const job *j, pt_diag *diag) {
    pt_precursors *precursors = j->precursors;
    for (size_t i = 0; i < j->table->ion_count; i++)
        precursors->of_ion[i] = PT_NOT_IDENTIFIED;
    for (size_t i = 0; i < j->psms->count; i++) {
        const pt_psm *psm = j->psms->items[i].psm;
        if (precursors->of_ion[psm->ion] == PT_NOT_IDENTIFIED) {
            if (!PT_RESERVE(precursors->items, precursors->capacity, precursors->count + 1, diag))
                return false;
            precursors->of_ion[psm->ion] = (uint32_t)precursors->count;
            precursors->items[precursors->count++] = (pt_ms1_precursor){psm->ion, false, NAN, NAN};
        }
        pt_ms1_precursor *precursor = precursor_of(j, &j->psms->items[i]);
        precursor->pep = fmin(precursor->pep, psm->pep);
        precursor->q = fmin(precursor->q, psm->q);
    }
    return true;
}

/* An ion's first PSM is measured at once, so that the later ones in its peak need not be. `*met`
 * counts the precursors, which are in the order of their first PSMs. */
static bool measure_firsts(const job *j, pt_located_psms batch, size_t *met, pt_diag *diag) {
    pt_peak_requests requests = {0};
    for (const pt_located_psm *psm = batch.items; psm < batch.items + batch.count; psm++) {
        if (j->precursors->of_ion[psm->psm->ion] < *met)
            continue;
        const pt_peak_request request = request_for(j, psm, &j->precursors->items[(*met)++].peak);
        if (asks_beyond(request, request.peak))
            pt_request_peak(&requests, request, diag);
    }
    return pt_measure_peaks(j->extraction, &requests, diag);
}

/* Where an ion's PSMs lie in several peaks, the largest is taken. */
static bool measure_strays(const job *j, pt_located_psms batch, pt_diag *diag) {
    pt_elution_peak peaks[BATCH_PSMS] = {0};
    pt_peak_requests requests = {0};
    for (size_t i = 0; i < batch.count; i++) {
        const pt_peak_request request = request_for(j, &batch.items[i], &peaks[i]);
        if (asks_beyond(request, &precursor_of(j, &batch.items[i])->peak))
            pt_request_peak(&requests, request, diag);
    }
    pt_measure_peaks(j->extraction, &requests, diag);
    for (size_t i = 0; i < batch.count; i++) {
        pt_elution_peak *held = &precursor_of(j, &batch.items[i])->peak;
        if (total_area(&peaks[i]) > total_area(held) &&
            asks_beyond(request_for(j, &batch.items[i], NULL), held))
            *held = peaks[i];
    }
    return pt_ok(diag);
}

bool pt_measure_precursors(const pt_psm_table *table, const pt_run *run,
                           const pt_located_psms *psms, pt_extraction *extraction,
                           pt_precursors *precursors, pt_diag *diag) {
    const job j = {table, run, psms, extraction, precursors};
    *precursors = (pt_precursors){.of_ion = pt_alloc(table->ion_count, sizeof(uint32_t), diag)};
    bool ok = precursors->of_ion && pt_learn_ms1_error(psms, &extraction->traits.error, diag) &&
              learn_width(run, psms, extraction, diag) && list_precursors(&j, diag);
    for (size_t first = 0, met = 0; ok && first < psms->count; first += BATCH_PSMS) {
        const pt_located_psms batch = {psms->items + first,
                                       PT_MIN(BATCH_PSMS, psms->count - first)};
        ok = measure_firsts(&j, batch, &met, diag) && measure_strays(&j, batch, diag);
    }
    return ok;
}

void pt_precursors_free(pt_precursors *precursors) {
    free(precursors->items);
    free(precursors->of_ion);
    *precursors = (pt_precursors){0};
}
