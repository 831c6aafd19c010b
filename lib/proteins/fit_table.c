#include "proteins/fit_table.h"

#include "table/fields.h"
#include "table/model.h"

enum { DIGITS = 6 };

static void put_parameter(pt_buf *buf, const char *parameter, const char *key, double value) {
    pt_put_format(buf, "%s\t%s\t", parameter, key);
    pt_put_significant(buf, value, DIGITS);
    pt_put_char(buf, '\n');
}

static void put_traits(pt_buf *buf, const char *prefix, const double (*values)[PT_TRAIT_STATES]) {
    static const char *const STATES[PT_TRAIT_STATES] = {"0", "1", "2", "unknown"};
    for (size_t trait = 0; trait < PT_TRAITS; trait++)
        for (size_t state = 0; state < PT_TRAIT_STATES; state++) {
            pt_put(buf, prefix);
            put_parameter(buf, PT_TRAIT_NAMES[trait], STATES[state], values[trait][state]);
        }
}

static void put_paper_model(pt_buf *buf, const pt_nested *model) {
    put_parameter(buf, "share", "absent", model->absent);
    put_parameter(buf, "share", "incorrect_if_present", model->incorrect);
    put_parameter(buf, "rate", "c0", model->rates[0]);
    put_parameter(buf, "rate", "c1", model->rates[1]);
    for (size_t j = 0; j < 2; j++) {
        const pt_density *density = &model->densities[j];
        const char *name = j ? "f1" : "f0";
        put_parameter(buf, name, "mean", density->mean);
        put_parameter(buf, name, "deviation", density->deviation);
        if (density->family == PT_GAMMA) {
            put_parameter(buf, name, "shape", density->shape);
            put_parameter(buf, name, "scale", density->scale);
            put_parameter(buf, name, "shift", density->shift);
        }
        put_traits(buf, j ? "f1_" : "f0_", model->traits[j]);
    }
    put_parameter(buf, "fit", "log_likelihood", model->log_likelihood);
}

static void put_abundance_model(pt_buf *buf, const pt_abundance *model) {
    put_parameter(buf, "share", "absent", 1 - model->present);
    put_parameter(buf, "rate", "c0", model->false_rate);
    for (size_t j = 0; j < PT_CLASSES; j++) {
        pt_put(buf, "class_odds\t");
        pt_put_significant(buf, model->rates[j], DIGITS);
        pt_put_significant_field(buf, model->odds[j], DIGITS);
        pt_put_char(buf, '\n');
    }
}

bool pt_write_protein_model(const pt_inference *inference, pt_output *output, pt_diag *diag) {
    pt_buf rows = {0}, *buf = &rows;
    if (inference->groups.count && inference->plan.densities != PT_LEARNED) {
        put_paper_model(buf, &inference->nested);
    } else if (inference->groups.count) {
        put_parameter(buf, "decoy", "false_targets", inference->learned.false_per_decoy);
        put_traits(buf, "odds_", inference->learned.trait_factors);
        if (inference->plan.method == PT_NESTED)
            put_abundance_model(buf, &inference->abundance);
    }
    pt_put_model(&output->buf, "proteins", 1, &rows);
    pt_buf_free(&rows);
    return pt_output_drain(output, diag);
}
