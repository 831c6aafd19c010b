#include "fragmentation/cleavage.h"

#include "base/approximate.h"

#include <math.h>
#include <stdio.h>

static const pt_range WEIGHT = {-100, 100};

/* Every model file has so many hidden units. Further ones have parameters of their own. */
enum { FIRST_UNITS = 64 };

static void field(pt_model_io *io, const char *parameter, int row, float *weights, size_t count) {
    char key[16];
    snprintf(key, sizeof key, "%d", row);
    pt_model_field(io, parameter, key, weights, count, WEIGHT);
}

/* A file may hold a smaller network, to which another's further weights would mean nothing. */
static void forget_further_weights(pt_cleavage *network, pt_model_io *io) {
    float first_row[FIRST_UNITS] = {NAN};
    field(io, "cleavage.input", 0, first_row, FIRST_UNITS);
    if (isnan(first_row[0]))
        return;
    for (size_t row = 0; row < PT_ROW_COUNT; row++)
        for (size_t unit = row < PT_ROW_CAP_AND_BOND ? FIRST_UNITS : 0; unit < PT_HIDDEN; unit++)
            network->input[row][unit] = 0;
    for (size_t unit = FIRST_UNITS; unit < PT_HIDDEN; unit++)
        memset(network->output[unit], 0, sizeof network->output[unit]);
}

void pt_cleavage_fields(pt_cleavage *network, pt_model_io *io) {
    if (io->from)
        forget_further_weights(network, io);
    for (int row = 0; row < PT_ROW_COUNT; row++) {
        field(io, "cleavage.input", row, network->input[row], FIRST_UNITS);
        field(io, "cleavage.further_input", row, network->input[row] + FIRST_UNITS,
              PT_HIDDEN - FIRST_UNITS);
    }
    for (int unit = 0; unit < PT_HIDDEN; unit++)
        field(io, unit < FIRST_UNITS ? "cleavage.output" : "cleavage.further_output",
              unit % FIRST_UNITS, network->output[unit], PT_OUTPUTS);
    field(io, "cleavage.output", FIRST_UNITS, network->output[PT_HIDDEN], PT_OUTPUTS);
}

/* Sixteen floats, which the compiler holds in as many registers as it takes. They are passed by
 * address, since by value they would be passed differently on each kind of processor. */
typedef float floats
    __attribute__((vector_size(16 * sizeof(float)), aligned(sizeof(float)), may_alias));

enum { WIDTH = sizeof(floats) / sizeof(float), PARTS = PT_HIDDEN / WIDTH };
enum { BONDS_TOGETHER_MAX = 3 };
_Static_assert((int)PT_OUTPUTS == (int)WIDTH && PT_HIDDEN % WIDTH == 0, "layers are whole vectors");

PT_INLINE const floats *part_of(const pt_cleavage *network, size_t row, size_t part) {
    return (const floats *)network->input[row] + part;
}

PT_INLINE void add_row(floats *sums, const pt_cleavage *network, size_t row) {
    for (size_t part = 0; part < PARTS; part++)
        sums[part] += *part_of(network, row, part);
}

/* From one bond to the next only one residue changes sides, so their sum is carried along. */
PT_INLINE void run_hidden(const pt_cleavage *network, const pt_features *features,
                          pt_activations *activations) {
    floats shared[PARTS] = {{0}};
    for (size_t at = 0; at < features->length; at++)
        add_row(shared, network, pt_content_row(features, at, PT_SERIES_Y));
    for (size_t part = 0; part < PARTS; part++)
        shared[part] *= PT_CONTENT_WEIGHT;
    for (size_t i = 0; i < PT_PEPTIDE_ROWS; i++)
        add_row(shared, network, features->of_peptide[i]);
    for (size_t bond = 1; bond < features->length; bond++) {
        floats sums[PARTS];
        for (size_t part = 0; part < PARTS; part++)
            sums[part] = shared[part] +=
                PT_CONTENT_WEIGHT *
                (*part_of(network, pt_content_row(features, bond - 1, PT_SERIES_B), part) -
                 *part_of(network, pt_content_row(features, bond - 1, PT_SERIES_Y), part));
        for (size_t i = 0; i < PT_PLAIN_BOND_ROWS; i++)
            add_row(sums, network, features->of_bond[bond][i]);
        for (size_t i = PT_PLAIN_BOND_ROWS; features->has_marks && i < PT_BOND_ROWS; i++)
            add_row(sums, network, features->of_bond[bond][i]);
        for (size_t part = 0; part < PARTS; part++)
            ((floats *)activations->hidden[bond])[part] = sums[part];
        for (size_t unit = 0; unit < PT_HIDDEN; unit++)
            activations->hidden[bond][unit] = PT_MAX(activations->hidden[bond][unit], 0);
    }
}

/* Four partial sums, so that each addition need not wait for the one before. Bonds that are run
 * together share the loading of each row. */
PT_INLINE void run_output(const pt_cleavage *network, pt_activations *activations, size_t first,
                          size_t count) {
    enum { WAYS = 4 };
    const floats *rows = (const floats *)network->output;
    floats sums[BONDS_TOGETHER_MAX][WAYS] = {{{0}}};
    for (size_t i = 0; i < count; i++)
        sums[i][0] = rows[PT_HIDDEN];
    for (size_t unit = 0; unit < PT_HIDDEN; unit += WAYS)
        for (size_t way = 0; way < WAYS; way++)
            for (size_t i = 0; i < count; i++)
                sums[i][way] += activations->hidden[first + i][unit + way] * rows[unit + way];
    for (size_t i = 0; i < count; i++)
        *(floats *)activations->factors[first + i] =
            (sums[i][0] + sums[i][1]) + (sums[i][2] + sums[i][3]);
}

PT_INLINE void run(const pt_cleavage *network, const pt_features *features, size_t together,
                   pt_activations *activations) {
    run_hidden(network, features, activations);
    size_t next = 1;
    for (; next + together <= features->length; next += together)
        run_output(network, activations, next, together);
    for (; next < features->length; next++)
        run_output(network, activations, next, 1);
    for (size_t bond = 1; bond < features->length; bond++)
#pragma GCC unroll 1
        for (size_t i = 0; i < PT_OUTPUTS; i++)
            activations->factors[bond][i] = pt_quick_exp(activations->factors[bond][i]);
}

PT_FOR_AVX2 static void run_avx2(const pt_cleavage *network, const pt_features *features,
                                 pt_activations *activations) {
    run(network, features, 1, activations);
}

PT_FOR_AVX512 static void run_avx512(const pt_cleavage *network, const pt_features *features,
                                     pt_activations *activations) {
    run(network, features, BONDS_TOGETHER_MAX, activations);
}

void pt_cleavage_run(const pt_cleavage *network, const pt_features *features, pt_vector vector,
                     pt_activations *activations) {
    if (vector == PT_VECTOR_AVX512)
        run_avx512(network, features, activations);
    else if (vector == PT_VECTOR_AVX2)
        run_avx2(network, features, activations);
    else
        run(network, features, 1, activations);
}
