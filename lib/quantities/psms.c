#include "quantities/psms.h"

#include "base/random.h"

#include <math.h>

enum { CHUNK_BYTES = 64 << 10 };

uint32_t pt_psm_table_add_run(pt_psm_table *psms, pt_str name, pt_diag *diag) {
    const size_t known = psms->runs.count;
    if (!PT_RESERVE(psms->of_run, psms->run_capacity, known + 1, diag))
        return PT_NO_NAME;
    psms->of_run[known] = (pt_run_psms){.name_hash = pt_str_hash(name)};
    return pt_names_add(&psms->runs, name, diag);
}

uint32_t pt_psm_table_find_ion(const pt_psm_table *psms, pt_str name, int64_t charge) {
    const uint32_t peptide = pt_names_find(&psms->peptides, name);
    if (peptide == PT_NO_NAME)
        return PT_NO_NAME;
    const uint32_t first = psms->first_ions[peptide];
    uint32_t ion = first;
    while (psms->ions[ion].ion.charge != charge)
        if ((ion = psms->ions[ion].next_charge) == first)
            return PT_NO_NAME;
    return ion;
}

uint32_t pt_psm_table_add_ion(pt_psm_table *psms, pt_str name, pt_peptide_ion ion,
                              pt_str protein_list, bool decoy, pt_diag *diag) {
    const size_t known = psms->peptides.count;
    const uint32_t number = (uint32_t)psms->ion_count;
    const uint32_t peptide = pt_names_add(&psms->peptides, name, diag);
    const uint32_t proteins = pt_names_add(&psms->proteins, protein_list, diag);
    if (!pt_ok(diag) || !PT_RESERVE(psms->ions, psms->ion_capacity, psms->ion_count + 1, diag) ||
        !PT_RESERVE(psms->first_ions, psms->first_ion_capacity, known + 1, diag))
        return PT_NO_NAME;
    psms->ions[psms->ion_count++] = (pt_known_ion){
        ion, peptide, proteins, number, PT_NO_DONOR, INFINITY, NAN, decoy, UINT64_MAX};
    if (peptide == known) {
        psms->first_ions[peptide] = number;
    } else {
        pt_known_ion *first = &psms->ions[psms->first_ions[peptide]];
        psms->ions[number].next_charge = first->next_charge;
        first->next_charge = number;
    }
    return number;
}

static uint64_t hash_of(const pt_psm_table *psms, uint32_t run, uint32_t ion) {
    return pt_random_mix(psms->of_run[run].name_hash + ion);
}

/* A full list keeps the runs with the lowest hashes, so the order of the rows does not matter. */
static bool add_donor(pt_psm_table *psms, uint32_t ion, pt_donor donor, pt_diag *diag) {
    const uint64_t hash = hash_of(psms, donor.run, ion);
    pt_donor *highest = NULL;
    size_t count = 0;
    if (hash > psms->ions[ion].hash_bound)
        return true;
    for (uint32_t at = psms->ions[ion].first_donor; at != PT_NO_DONOR; count++) {
        pt_donor *other = &psms->donors[at];
        donor.next = at = other->next;
        if (other->run == donor.run) {
            *other = donor.time < other->time ? donor : *other;
            return true;
        }
        if (!highest || hash_of(psms, other->run, ion) > hash_of(psms, highest->run, ion))
            highest = other;
    }
    if (highest && count == PT_DONORS_MAX) {
        donor.next = highest->next;
        psms->ions[ion].hash_bound = hash_of(psms, highest->run, ion);
        if (hash < psms->ions[ion].hash_bound)
            *highest = donor;
        return true;
    }
    if (!PT_RESERVE(psms->donors, psms->donor_capacity, psms->donor_count + 1, diag))
        return false;
    donor.next = psms->ions[ion].first_donor;
    psms->ions[ion].first_donor = (uint32_t)psms->donor_count;
    psms->donors[psms->donor_count++] = donor;
    return true;
}

static bool close_chunk(pt_psm_table *psms, pt_run_psms *own, pt_diag *diag) {
    const pt_buf chunk = own->open_chunk;
    if (!pt_buf_check(&chunk, diag) ||
        !PT_RESERVE(own->chunks, own->chunk_capacity, own->chunk_count + 1, diag))
        return false;
    own->chunks[own->chunk_count++] = psms->store.count;
    own->open_chunk = (pt_buf){0};
    return pt_store_add(&psms->store, chunk.data, chunk.size, diag);
}

static bool keep_psm(pt_psm_table *psms, pt_run_psms *own, const pt_psm *psm, pt_diag *diag) {
    pt_put_str(&own->open_chunk, (pt_str){(const char *)psm, sizeof *psm});
    pt_put_str(&own->open_chunk, psm->spectrum);
    own->count++;
    return own->open_chunk.size < CHUNK_BYTES ? pt_buf_check(&own->open_chunk, diag)
                                              : close_chunk(psms, own, diag);
}

/* Scan numbers rise with time, which is all that an alignment asks of a clock. */
static double donor_time(pt_run_psms *own, const pt_psm *psm) {
    if (own->clock == PT_CLOCK_UNSET)
        own->clock = isnan(psm->rt_seconds) ? PT_CLOCK_SCANS : PT_CLOCK_SECONDS;
    return own->clock == PT_CLOCK_SECONDS ? psm->rt_seconds : (double)psm->scan;
}

bool pt_psm_table_add(pt_psm_table *psms, uint32_t run, const pt_psm *psm, double faims_volts,
                      pt_diag *diag) {
    pt_known_ion *known = &psms->ions[psm->ion];
    const float pep = (float)(!isnan(psm->pep) ? psm->pep : !isnan(psm->q) ? psm->q : 0);
    const double time = donor_time(&psms->of_run[run], psm);
    if (pep < known->least_pep) {
        known->least_pep = pep;
        known->faims_volts = (float)faims_volts;
    }
    if (psms->keeps_donors && time >= 0 &&
        !add_donor(psms, psm->ion, (pt_donor){run, .time = (float)time}, diag))
        return false;
    return run >= psms->wanted_runs || keep_psm(psms, &psms->of_run[run], psm, diag);
}

void pt_psm_table_free(pt_psm_table *psms) {
    for (size_t i = 0; i < psms->runs.count; i++) {
        pt_buf_free(&psms->of_run[i].open_chunk);
        free(psms->of_run[i].chunks);
    }
    free(psms->of_run);
    free(psms->ions);
    free(psms->donors);
    free(psms->first_ions);
    pt_names_free(&psms->runs);
    pt_names_free(&psms->peptides);
    pt_names_free(&psms->proteins);
    pt_store_free(&psms->store);
    *psms = (pt_psm_table){0};
}

pt_psm *pt_psms_of_run(pt_psm_table *psms, size_t run, pt_arena *arena, size_t *count,
                       pt_diag *diag) {
    const pt_run_psms *own = &psms->of_run[run];
    pt_psm *list = pt_arena_alloc(arena, own->count, sizeof *list, diag);
    *count = 0;
    for (size_t i = 0; list && i <= own->chunk_count; i++) {
        pt_str rest = pt_buf_str(&own->open_chunk);
        if (i < own->chunk_count)
            rest.data = pt_store_get(&psms->store, own->chunks[i], &rest.size, diag);
        while (rest.data && rest.size) {
            pt_psm *psm = &list[(*count)++];
            memcpy(psm, rest.data, sizeof *psm);
            const pt_str spectrum = {rest.data + sizeof *psm, psm->spectrum.size};
            psm->spectrum = pt_str_copy(spectrum, arena, diag);
            rest = pt_str_after(rest, sizeof *psm + spectrum.size);
        }
    }
    return pt_ok(diag) ? list : NULL;
}
