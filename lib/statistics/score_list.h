/* Files of bare numbers, as the program qvality reads them. */
#ifndef PT_STATISTICS_SCORE_LIST_H
#define PT_STATISTICS_SCORE_LIST_H

#include "base/input.h"
#include "statistics/sample.h"

/* Set `*is_list` if the input starts with a line of numbers, and so is no table. */
bool pt_score_list_detect(pt_input *input, bool *is_list, pt_diag *diag);

/* Add the blank-separated numbers of `input` to `sample`, all with one label. */
bool pt_score_list_read(pt_input *input, bool decoy, pt_sample *sample, pt_diag *diag);

/* Fill `sample` with p-values as targets, and as many decoys that lie evenly from 0 to 1. */
bool pt_score_list_read_p_values(pt_input *input, pt_sample *sample, pt_diag *diag);

#endif
