/* One protein's amounts in the samples, from the ratios within each of its series of values. */
#ifndef PT_ROLLUP_PROFILE_H
#define PT_ROLLUP_PROFILE_H

#include "rollup/noise.h"
#include "rollup/two_way.h"

/* Fit a table of log2 intensities, whose rows deserve the shares of `trust`, from 0 to 1.
 *
 * By column, `log2_amounts` gets the sum of all the intensities that the fit expects there, or NAN
 * without a value; and `sets` gets the first of the columns that rows link it to. */
bool pt_fit_profile(pt_two_way *fit, pt_sparse table, const float *trust, const pt_noise *noise,
                    double *log2_amounts, uint32_t *sets, pt_diag *diag);

#endif
