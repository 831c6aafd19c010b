/* Each residue's chance to lose water or ammonia, or to hold a heavy isotope (Sun et al.). */
#ifndef PT_FRAGMENTATION_LOSSES_H
#define PT_FRAGMENTATION_LOSSES_H

#include "fragmentation/ions.h"
#include "table/model.h"

typedef enum { PT_EVENT_WATER, PT_EVENT_AMMONIA, PT_EVENT_ISOTOPE, PT_EVENT_COUNT } pt_event;

/* Kept as odds, p / (1 - p), by letter: formula 1, the chance of exactly one event in a fragment,
 * is then the chance of none times the sum of its residues' odds. */
typedef struct {
    float odds[PT_EVENT_COUNT][PT_LETTERS];
} pt_losses;

/* Rows such as `water S 0.15`. */
void pt_losses_fields(pt_losses *losses, pt_model_io *io);

/* The odds of each loss, against none, for both fragments at each bond. */
typedef struct {
    float odds[PT_PEPTIDE_MAX][PT_SERIES_COUNT][PT_LOSS_COUNT];
} pt_loss_odds;

void pt_loss_odds_of(const pt_losses *losses, const pt_peptide *peptide, pt_loss_odds *odds);

enum {
    PT_POSSIBLE_IONS_MAX = PT_PEPTIDE_MAX * PT_SERIES_COUNT * PT_LOSS_COUNT * PT_ION_CHARGE_MAX
};

/* List every b and y ion that the peptide can give, intact or after a loss, and return how many.
 * An ion's intensity is the odds of its loss. */
size_t pt_possible_ions(const pt_losses *losses, const pt_peptide *peptide, int charge,
                        pt_ion *ions);

/* The odds that the ion has one heavy isotope, against none. */
double pt_isotope_odds(const pt_losses *losses, const pt_peptide *peptide, const pt_ion *ion);

#endif
