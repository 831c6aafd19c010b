/* The spectra that a diagnosis looks at, and what they show without a search. */
#ifndef PT_DIAGNOSIS_SAMPLE_H
#define PT_DIAGNOSIS_SAMPLE_H

#include "base/input.h"
#include "chemistry/label.h"
#include "diagnosis/scratch.h"
#include "formats/spectrum.h"

enum { PT_SAMPLE_MAX = 2000 };

/* The spectra are named by their numbers from 0, are all of one resolution, and lack their MS1
 * scans, so that every error is that of the precursor which the file names. */
typedef struct {
    pt_scratch table;
    size_t count, spectra_read, files_read;
    pt_resolution resolution;
    bool is_mixed;              /* The files hold spectra of the other resolution too. */
    double tags[PT_SAMPLE_MAX]; /* By pt_sequence_tag. */
    bool is_dia;

    /* The channels of tmt18, which include those of every other TMT kit, and each one's share of a
     * spectrum's reporter ions, summed over the spectra. */
    pt_label reporters;
    double reporter_shares[PT_CHANNELS_MAX];
} pt_spectrum_sample;

/* Sample evenly from a few of the files. Start from {0}, and free the table even after failure. */
bool pt_sample_spectra(pt_paths files, pt_spectrum_sample *sample, pt_diag *diag);

#endif
