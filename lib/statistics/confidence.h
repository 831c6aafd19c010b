/* All that pep-qvality says about a set of scores, with warnings where they cannot say much. */
#ifndef PT_STATISTICS_CONFIDENCE_H
#define PT_STATISTICS_CONFIDENCE_H

#include "base/buf.h"
#include "statistics/ranking.h"
#include "statistics/sample.h"

#include <stdint.h>

/* The FDR at which matches are accepted, unless the user names another. */
#define PT_USUAL_FDR 0.01

typedef enum {
    PT_COMPETITION, /* Each decoy stands for one false target. */
    PT_SEPARATE,    /* The decoys are a sample of the false targets' distribution. */
    PT_P_VALUES     /* As PT_SEPARATE, but that distribution is known to be uniform. */
} pt_null_model;

typedef struct {
    pt_null_model null;
    bool reversed; /* Lower scores are better. */
    size_t bins;
    double fdr;      /* At which targets are accepted. */
    bool log_odds;   /* The scores are the log odds of the default scorer. */
    bool had_decoys; /* The search had some, even if none is among these scores. */
} pt_estimator;

/* The targets that are accepted, and how many of those only by their `model_q`. */
typedef struct {
    size_t count, by_model;
} pt_acceptance;

/* Accept the targets whose `q` is at most `fdr`. If there is none, as in any list of fewer than
 * 1 / `fdr` targets, accept those whose `model_q` is, with a warning. All arrays are by rank. */
pt_acceptance pt_accept(const pt_ranking *ranking, const double *q, const double *model_q,
                        double fdr, bool *accepted, pt_diag *diag);

/* "7 of 90 target PSMs at q <= 0.01", with the rule that accepted them. */
void pt_put_acceptance(pt_buf *buf, pt_acceptance acceptance, size_t targets, const char *things,
                       double fdr);

typedef struct {
    pt_ranking ranking;
    double *pep, *q, *pep_q, *model_q; /* By rank, */
    bool *accepted;                    /* as is this. */
    double pi0;
    pt_acceptance acceptance;
} pt_confidence;

/* `group` is NULL, or numbers each score's group, which is then estimated apart from the others.
 * Free `result` even after failure. */
bool pt_confidence_estimate(const pt_sample *sample, const uint32_t *group,
                            const pt_estimator *estimator, pt_confidence *result, pt_diag *diag);
void pt_confidence_free(pt_confidence *result);

#endif
