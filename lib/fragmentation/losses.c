#include "fragmentation/losses.h"

static const char *const EVENT_NAMES[PT_EVENT_COUNT] = {"water", "ammonia", "isotope"};
static const pt_range PROBABILITY = {0, 0.99F};

/* Starting points for the losses that Sun et al. leave out; the cleavage network corrects them. */
static const float CARBONYL_ODDS = 0.1F, PHOSPHATE_ODDS = 0.6F, SULFENIC_ODDS = 0.5F;

void pt_losses_fields(pt_losses *losses, pt_model_io *io) {
    for (pt_event event = 0; event < PT_EVENT_COUNT; event++)
        for (int letter = 0; letter < PT_LETTERS; letter++) {
            const char residue = (char)('A' + letter);
            float *odds = &losses->odds[event][letter];
            float probability = *odds / (1 + *odds);
            if (pt_residue_mass(residue) == 0)
                continue;
            pt_model_field(io, EVENT_NAMES[event], (const char[]){residue, '\0'}, &probability, 1,
                           PROBABILITY);
            *odds = probability / (1 - probability);
        }
}

static void add_residue(const pt_losses *losses, const pt_peptide *peptide, size_t at,
                        float *odds) {
    const char residue = peptide->residues[at];
    odds[PT_LOSS_WATER] += losses->odds[PT_EVENT_WATER][residue - 'A'];
    odds[PT_LOSS_AMMONIA] += losses->odds[PT_EVENT_AMMONIA][residue - 'A'];
    if (peptide->shifts[at] == 0)
        return;
    const pt_loss loss = pt_loss_of_shift(residue, peptide->shifts[at]);
    if (loss != PT_LOSS_NONE)
        odds[loss] += loss == PT_LOSS_PHOSPHATE ? PHOSPHATE_ODDS : SULFENIC_ODDS;
}

void pt_loss_odds_of(const pt_losses *losses, const pt_peptide *peptide, pt_loss_odds *odds) {
    float prefix[PT_LOSS_COUNT] = {[PT_LOSS_NONE] = 1, [PT_LOSS_CARBONYL] = CARBONYL_ODDS};
    float suffix[PT_LOSS_COUNT] = {[PT_LOSS_NONE] = 1};
    for (size_t length = 1; length < peptide->length; length++) {
        const size_t y_bond = peptide->length - length;
        add_residue(losses, peptide, length - 1, prefix);
        add_residue(losses, peptide, y_bond, suffix);
        memcpy(odds->odds[length][PT_SERIES_B], prefix, sizeof prefix);
        memcpy(odds->odds[y_bond][PT_SERIES_Y], suffix, sizeof suffix);
    }
    /* An a1 ion is an immonium ion, which its residue gives from anywhere in the peptide. */
    odds->odds[1][PT_SERIES_B][PT_LOSS_CARBONYL] = 0;
}

size_t pt_possible_ions(const pt_losses *losses, const pt_peptide *peptide, int charge,
                        pt_ion *ions) {
    pt_ladder ladder;
    pt_loss_odds odds;
    size_t count = 0;
    pt_ladder_of(peptide, &ladder);
    pt_loss_odds_of(losses, peptide, &odds);
    for (size_t bond = 1; bond < peptide->length; bond++)
        for (size_t series = 0; series < PT_SERIES_COUNT; series++)
            for (size_t loss = 0; loss < PT_LOSS_COUNT; loss++) {
                const float of_loss = odds.odds[bond][series][loss];
                for (int z = 1; of_loss > 0 && z <= pt_ion_charges(charge); z++) {
                    pt_ion *ion = &ions[count++];
                    *ion = pt_ion_at(peptide->length, bond, series, (size_t)z, of_loss);
                    ion->loss = (uint8_t)loss;
                    ion->mz = pt_mz_of(pt_ion_mass(ion, &ladder, bond), z);
                }
            }
    return count;
}

double pt_isotope_odds(const pt_losses *losses, const pt_peptide *peptide, const pt_ion *ion) {
    const size_t first = ion->series == PT_SERIES_Y ? peptide->length - ion->length : 0;
    double odds = 0;
    for (size_t i = first; i < first + ion->length; i++)
        odds += losses->odds[PT_EVENT_ISOTOPE][peptide->residues[i] - 'A'];
    return odds;
}
