/* Match between runs: finding the peaks of ions that only other runs identified.
 *
 * Each such ion is sought along with decoys, which have its time and envelope but another mass.
 * A decoy that beats the ion stands for a wrong transfer, which gives the transfers of a run their
 * own error rates. */
#ifndef PT_QUANTITIES_TRANSFER_H
#define PT_QUANTITIES_TRANSFER_H

#include "quantities/alignment.h"

/* Where most transfers are right, a q-value alone would admit some that are likely wrong. */
typedef struct {
    double max_q, max_pep;
} pt_transfer_limits;

/* Add to `precursors` the transfers within the limits. */
bool pt_transfer_ions(const pt_psm_table *table, const pt_run *run, const pt_expectations *expected,
                      pt_transfer_limits limits, pt_extraction *extraction,
                      pt_precursors *precursors, pt_diag *diag);

#endif
