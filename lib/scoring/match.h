/* Plain facts about a match: for a reader, for the default scorer's weights and for psm-rescore. */
#ifndef PT_SCORING_MATCH_H
#define PT_SCORING_MATCH_H

#include "fragmentation/ions.h"
#include "scoring/finder.h"

/* An ion that could have been seen. Counts are sums of beliefs, and so need not be whole. */
typedef struct {
    const pt_ion *ion;
    const pt_observed_peak *peak; /* Or NULL. */
    float belief;                 /* That the peak is this ion and not noise. */
} pt_ion_match;

typedef enum {
    PT_FACT_LENGTH,
    PT_FACT_MULTIPLE_CHARGE, /* 1 if the precursor has three charges or more. */
    PT_FACT_LOG_PEAKS,
    PT_FACT_IONS,
    PT_FACT_SEEN_B,
    PT_FACT_SEEN_Y,
    PT_FACT_SEEN_LONG_B,
    PT_FACT_SEEN_LONG_Y,
    PT_FACT_SEEN_LOSSES,
    PT_FACT_LONGEST_RUN,
    PT_FACT_LONGEST_GAP,
    PT_FACT_PREDICTED_SEEN,
    PT_FACT_EXPLAINED,
    PT_FACT_TALL_EXPLAINED,

    PT_FACT_SIMILARITY,
    PT_FACT_SIMILARITY_SEEN,
    PT_FACT_SIMILARITY_Y,
    PT_FACT_SIMILARITY_FLAT,
    PT_FACT_INTENSITY_SCATTER,
    PT_FACT_ERROR_SPREAD,
    PT_FACT_IMMONIUM_SEEN,
    PT_FACT_IMMONIUM_MISSING,
    PT_FACTS
} pt_fact;

/* The spread of the fragments' errors is drawn toward this, with the weight of so many ions. */
#define PT_SPREAD_PRIOR 0.3F
#define PT_PRIOR_IONS 2.0F

/* Their columns in the PSM table; pipetide-tables(5) says what each is. */
extern const char *const PT_FACT_NAMES[PT_FACTS];

typedef struct {
    float facts[PT_FACTS];
    float mean_mz, mean_error_daltons; /* Of the intact fragments that were seen. */
} pt_match;

void pt_match_of(const pt_finder *finder, const pt_peptide *peptide, int charge,
                 const pt_ion_match *ion_matches, size_t count, pt_match *match);

/* Take each ion to be the tallest peak within tolerance. Returns how many could have been seen. */
size_t pt_match_ions_plainly(const pt_finder *finder, const pt_prediction *prediction,
                             pt_ion_match *ion_matches);

#endif
