/* The retention network against its definition, and its adaptation to a run. */
#include "rescoring/retention.h"
#include "base/random.h"
#include "support/check.h"

enum { PEPTIDES = 400 };

static pt_retention_network network;
static pt_random chance = {1};

static pt_peptide random_peptide(size_t length) {
    static const char RESIDUES[] = "ACDEFGHIKLMNPQRSTVWY";
    pt_peptide peptide = {length};
    for (size_t i = 0; i < length; i++) {
        peptide.residues[i] = RESIDUES[pt_random_below(&chance, sizeof RESIDUES - 1)];
        peptide.shifts[i] = strchr("STY", peptide.residues[i]) && i % 4 == 0 ? PT_PHOSPHO : 0;
    }
    return peptide;
}

static double plain_sum(const pt_retention_symbol *symbols, size_t count, size_t channel) {
    double sum = 0;
    for (int position = 0; position <= symbols[count - 1].position; position++) {
        double value = 0;
        for (const pt_retention_symbol *s = symbols; s != symbols + count; s++) {
            const int offset = position - s->position + PT_RETENTION_WINDOW / 2;
            if (offset >= 0 && offset < PT_RETENTION_WINDOW)
                value +=
                    network.filters[s->symbol][(size_t)offset * PT_RETENTION_CHANNELS + channel];
        }
        sum += fmax(value, 0);
    }
    return sum;
}

static void the_network_is_as_defined_at_every_length(void) {
    for (size_t length = 1; length <= PT_PEPTIDE_MAX; length++) {
        const pt_peptide peptide = random_peptide(length);
        pt_retention_symbol symbols[PT_RETENTION_SPELLING_MAX];
        const size_t count = pt_retention_spell(&peptide, symbols);
        double sums[PT_RETENTION_CHANNELS], index = 0;
        for (size_t channel = 0; channel < PT_RETENTION_CHANNELS; channel++)
            sums[channel] = plain_sum(symbols, count, channel);
        for (size_t k = 0; k < PT_RETENTION_PROFILE; k++) {
            double input = network.bias[k];
            for (size_t channel = 0; channel < PT_RETENTION_CHANNELS; channel++)
                input += sums[channel] * network.mixing[channel][k];
            index += network.output[k] * input / (1 + fabs(input));
        }
        /* Single precision, over some thousand additions. */
        CHECK_NEAR(pt_elution_of(&network, &peptide, 0, 0).index, index, 1e-3);
    }
}

static float index_of(const char *text) {
    pt_peptide peptide;
    CHECK(pt_peptide_parse(pt_str_of(text), &peptide) == NULL);
    return pt_elution_of(&network, &peptide, 0, 0).index;
}

static void modifications_act_as_chemistry_says(void) {
    CHECK(index_of("AGM[+15.9949]LDEVSK") < index_of("AGMLDEVSK"));
    CHECK(index_of("[+42.0106]-AGMLDEVSK") > index_of("AGMLDEVSK"));
    CHECK(index_of("Q[-17.0265]GMLDEVSK") > index_of("QGMLDEVSK"));
    CHECK(index_of("AGLK[+42.047]DEVSR") < index_of("AGLK[+42.0106]DEVSR"));
    CHECK(index_of("AGLK[+42.0106]DEVSR") < index_of("AGLK[+70.0419]DEVSR"));
    CHECK(index_of("AGMLDEVSK[+8.0142]") == index_of("AGMLDEVSK"));
}

/* The run's column holds on to histidine, and a tenth of its peptides come out in the wash. */
static void a_run_is_learned_in_spite_of_strays(void) {
    static const double NOISE = 0.05, WASH = 5;
    static pt_elution elutions[PEPTIDES];
    size_t chosen[PEPTIDES];
    for (size_t i = 0; i < PEPTIDES; i++) {
        const pt_peptide peptide = random_peptide(8 + i % 9);
        pt_elution *elution = &elutions[chosen[i] = i];
        *elution = pt_elution_of(&network, &peptide, 0, 0);
        elution->time = (float)(i % 10 ? elution->index + 0.1 * elution->counts['H' - 'A'] +
                                             NOISE * pt_random_normal(&chance)
                                       : WASH);
    }
    pt_arena arena = {0};
    pt_diag diag = PT_DIAG_INIT;
    pt_retention retention;
    CHECK_OK(
        pt_retention_adapt(&retention, (pt_elutions){elutions, chosen, PEPTIDES}, 2, &arena, &diag),
        &diag);
    CHECK(retention.scale < 2 * NOISE);
    CHECK_NEAR(retention.strays, 0.1, 0.05);
    CHECK(!pt_retention_knows(&retention, &(pt_elution){.run = 1}));
    pt_arena_free(&arena);
}

int main(void) {
    pt_diag diag = PT_DIAG_INIT;
    CHECK_OK(pt_retention_network_load(&network, NULL, &diag), &diag);
    RUN(the_network_is_as_defined_at_every_length);
    RUN(modifications_act_as_chemistry_says);
    RUN(a_run_is_learned_in_spite_of_strays);
    return 0;
}
