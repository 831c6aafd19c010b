/* The c and z ions that electrons make. Little labelled data is public, so they follow from
 * chemistry, and each run's calibration corrects their heights. */
#ifndef PT_FRAGMENTATION_ELECTRON_H
#define PT_FRAGMENTATION_ELECTRON_H

#include "formats/spectrum.h"
#include "fragmentation/ions.h"

/* Merge c and z ions into a prediction of b and y ions, whose shares sum to 1 or less. Ions below
 * `least_share` of the new whole are left out, and the rest is not normalised. */
bool pt_add_electron_ions(pt_activation activation, const pt_peptide *peptide, int charge,
                          float least_share, pt_prediction *prediction, pt_diag *diag);

/* One way to take a peak for a b or a y fragment, for a score that knows only those two. */
typedef struct {
    float daltons; /* To add to the peak's neutral mass. */
    float nats;    /* Taken off the peak's log odds, since it is read in several ways. */
} pt_reading;

typedef struct {
    const pt_reading *items;
    size_t count;
} pt_readings;

pt_readings pt_readings_of(pt_activation activation, int charge);

#endif
