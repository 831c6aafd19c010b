/* Adding posteriors to a PSM table, one spectrum at a time. */
#ifndef PT_STATISTICS_POSTERIOR_TABLE_H
#define PT_STATISTICS_POSTERIOR_TABLE_H

#include "base/output.h"
#include "table/table.h"

typedef struct {
    const char *column; /* The log-likelihoods; NULL for `loglik`, or else `score`. */
    bool plain;         /* Ignore `log_prior` and `null_score`: the paper's equation. */
} pt_posterior_settings;

/* Whether the table's `score` is the log odds that psm-posterior makes of the default scorer, or
 * that psm-rescore has learned from them. */
bool pt_scores_are_log_odds(const pt_table *table);

/* The same for the column of that name. */
bool pt_column_is_log_odds(const pt_table *table, const char *name);

bool pt_add_posteriors(pt_paths files, const pt_posterior_settings *settings, pt_output *output,
                       size_t *spectra, pt_diag *diag);

#endif
