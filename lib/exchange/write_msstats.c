/* The long tables that dataProcess of MSstats and proteinSummarization of MSstatsTMT take. */
#include "chemistry/label.h"
#include "exchange/writers.h"
#include "table/text.h"

/* A field of one of our tables, as the next cell of a line. */
static void put_field(pt_exporter *exporter, pt_str field) {
    pt_put_char(exporter->buf, ',');
    pt_put_cell(exporter->buf, pt_decoded(field, &exporter->text), ',');
}

static void put_ion(pt_exporter *exporter, const pt_quantified_ion *ion) {
    pt_put_cell(exporter->buf, pt_decoded(ion->proteins, &exporter->text), ',');
    put_field(exporter, ion->peptide);
    if (ion->charge)
        pt_put_format(exporter->buf, ",%d", ion->charge);
    else
        pt_put(exporter->buf, ",NA");
}

static void put_intensity(pt_exporter *exporter, double intensity) {
    if (intensity > 0)
        pt_put_number_after(exporter->buf, ",", intensity);
    else
        pt_put(exporter->buf, ",NA");
    pt_put_char(exporter->buf, '\n');
    exporter->count += intensity > 0;
}

/* Whether the ion has one group, and there is no failure. */
static bool is_written(pt_exporter *exporter, const pt_quantified_ion *ion, pt_diag *diag) {
    exporter->ions_left_out += ion->proteins.size == 0;
    return ion->proteins.size && pt_ok(diag) && pt_output_drain(exporter->output, diag);
}

/* Many who number the replicates of each condition from 1 do not mean a paired design. */
static void warn_of_pairs(const pt_ion_values *all, pt_diag *diag) {
    for (size_t i = 0; i < all->design.count; i++) {
        const pt_assay *assay = &all->assays[i];
        for (const pt_assay *other = all->assays; other < assay && assay->replicate.size; other++)
            if (!assay->is_reference && !other->is_reference &&
                pt_str_equal(assay->replicate, other->replicate) &&
                !pt_str_equal(assay->condition, other->condition)) {
                pt_warn_at(diag, assay->place,
                           "the replicate '%.*s' is in two conditions, so MSstats will take them "
                           "as repeated measures of one subject",
                           PT_QUOTE(assay->replicate));
                return;
            }
    }
}

static bool prepare(pt_exporter *exporter, pt_diag *diag) {
    warn_of_pairs(&exporter->quantities, diag);
    return pt_ion_values_group(&exporter->quantities, exporter->settings->proteins_path,
                               exporter->settings->q_max, diag);
}

/* To MSstats a heavy channel is a spiked reference, so each channel is written as a light run. */
static void put_value(pt_exporter *exporter, const pt_quantified_ion *ion, const pt_assay *assay,
                      double intensity) {
    put_ion(exporter, ion);
    pt_put(exporter->buf, ",NA,NA,L");
    put_field(exporter, pt_condition_of(assay));
    put_field(exporter, pt_replicate_of(assay));
    exporter->text.size = 0;
    pt_put_decoded(&exporter->text, assay->run);
    pt_put(&exporter->text, assay->channel.size ? ":" : "");
    pt_put_decoded(&exporter->text, assay->channel);
    pt_put_char(exporter->buf, ',');
    pt_put_cell(exporter->buf, pt_buf_str(&exporter->text), ',');
    put_field(exporter, assay->fraction.size ? assay->fraction : PT_STR("1"));
    put_intensity(exporter, intensity);
}

bool pt_write_msstats(pt_exporter *exporter, pt_diag *diag) {
    const pt_ion_values *all = &exporter->quantities;
    for (size_t i = 0; i < all->assay_count; i++)
        if (pt_is_reporter(all->assays[i].channel))
            return pt_fail_at(diag, all->assays[i].place,
                              "the channel '%.*s' is a reporter ion's; those go --to msstatstmt",
                              PT_QUOTE(all->assays[i].channel));
    double *sums = pt_alloc(all->assay_count, sizeof *sums, diag);
    if (sums && prepare(exporter, diag))
        pt_put(exporter->buf, "ProteinName,PeptideSequence,PrecursorCharge,FragmentIon,"
                              "ProductCharge,IsotopeLabelType,Condition,BioReplicate,Run,Fraction,"
                              "Intensity\n");
    for (size_t ion = 0; sums && ion < all->ion_count; ion++) {
        if (!is_written(exporter, &all->ions[ion], diag))
            continue;
        pt_ion_sums(all, &all->ions[ion], sums);
        for (size_t assay = 0; assay < all->assay_count; assay++)
            if (sums[assay] > 0)
                put_value(exporter, &all->ions[ion], &all->assays[assay], sums[assay]);
    }
    free(sums);
    return pt_ok(diag);
}

/* What MSstatsTMT calls a run: all fractions of one technical replicate of a plex. */
typedef struct {
    pt_str plex;
    size_t repeat;                           /* From 1. */
    const pt_assay *assays[PT_CHANNELS_MAX]; /* By channel; NULL for one that is empty. */
    const pt_ion_value *best;                /* The current ion's best spectrum: its first value, */
    size_t best_count;                       /* the number of its values, */
    double best_sum;                         /* and their sum. */
} plex_run;

typedef struct {
    plex_run *runs;
    uint32_t *run_of, *channel_of; /* By assay. */
    pt_names run_keys, channels;
    pt_arena arena;
} plex_plan;

/* Which repeat of its plex and fraction a run is: one more than the other runs before it. */
static size_t repeat_of(const plex_plan *plan, const pt_assay *assays, size_t number) {
    const pt_assay *assay = &assays[number];
    size_t repeats = 0;
    for (size_t i = 0; i < number && assay->plex.size; i++) {
        if (pt_str_equal(assays[i].run, assay->run))
            return plan->runs[plan->run_of[i]].repeat;
        if (pt_str_equal(assays[i].plex, assay->plex) &&
            pt_str_equal(assays[i].fraction, assay->fraction))
            repeats = PT_MAX(repeats, plan->runs[plan->run_of[i]].repeat);
    }
    return repeats + 1;
}

static bool place_assay(plex_plan *plan, pt_exporter *exporter, size_t number, pt_diag *diag) {
    const pt_assay *assay = &exporter->quantities.assays[number];
    if (assay->channel.size == 0)
        return pt_fail_at(diag, assay->place,
                          "there is no channel; without a label, use --to msstats");
    if (assay->fraction.size && assay->plex.size == 0)
        pt_warn_at(diag, assay->place, "a fraction has no plex, so it is a mixture of its own");
    const pt_str plex = assay->plex.size ? assay->plex : assay->run;
    const size_t repeat = repeat_of(plan, exporter->quantities.assays, number);
    pt_buf_set(&exporter->text, plex);
    pt_put_format(&exporter->text, "_%zu", repeat);
    const uint32_t run = pt_names_add(&plan->run_keys, pt_buf_str(&exporter->text), diag);
    const uint32_t channel = pt_names_add(&plan->channels, assay->channel, diag);
    if (run == PT_NO_NAME || channel >= PT_CHANNELS_MAX)
        return pt_fail_at(diag, assay->place, "there are more than %d channels", PT_CHANNELS_MAX);
    const pt_assay *earlier = plan->runs[run].assays[channel];
    if (earlier && !pt_str_equal(earlier->sample, assay->sample))
        return pt_fail_at(diag, assay->place, "the channel '%.*s' of '%.*s' has two samples",
                          PT_QUOTE(assay->channel), PT_QUOTE(plex));
    plan->runs[run].plex = plex;
    plan->runs[run].repeat = repeat;
    plan->runs[run].assays[channel] = assay;
    plan->run_of[number] = run;
    plan->channel_of[number] = channel;
    return true;
}

/* MSstatsTMT wants one spectrum of an ion in a run. As its own converters do, take the one with
 * most channels, and of those the most intense. */
static void choose_spectra(const plex_plan *plan, const pt_quantified_ion *ion) {
    for (size_t i = 0; i < plan->run_keys.count; i++)
        plan->runs[i].best_count = 0;
    for (size_t first = 0, end = 0; first < ion->value_count; first = end) {
        const pt_ion_value *values = ion->values;
        double sum = 0;
        for (; end < ion->value_count && values[end].spectrum == values[first].spectrum; end++)
            sum += values[end].intensity;
        plex_run *run = &plan->runs[plan->run_of[values[first].assay]];
        if (end - first > run->best_count ||
            (end - first == run->best_count && sum > run->best_sum)) {
            run->best = &values[first];
            run->best_count = end - first;
            run->best_sum = sum;
        }
    }
}

/* Every channel gets a line, since MSstatsTMT folds a run's lines into a matrix by their count. */
static void put_spectrum(pt_exporter *exporter, const plex_plan *plan, const pt_quantified_ion *ion,
                         size_t number) {
    const plex_run *run = &plan->runs[number];
    double intensities[PT_CHANNELS_MAX] = {0};
    for (size_t i = 0; i < run->best_count; i++)
        intensities[plan->channel_of[run->best[i].assay]] += run->best[i].intensity;
    for (size_t channel = 0; channel < plan->channels.count; channel++) {
        const pt_assay *assay = run->assays[channel];
        const pt_str special = !assay                ? PT_STR("Empty")
                               : assay->is_reference ? PT_STR("Norm")
                                                     : PT_STR("");
        put_ion(exporter, ion);
        pt_decoded(ion->peptide, &exporter->text);
        pt_put_format(&exporter->text, "_%d", ion->charge);
        pt_put_char(exporter->buf, ',');
        pt_put_cell(exporter->buf, pt_buf_str(&exporter->text), ',');
        put_field(exporter, run->plex);
        pt_put_format(exporter->buf, ",%zu", run->repeat);
        put_field(exporter, plan->run_keys.names[number]);
        put_field(exporter, plan->channels.names[channel]);
        put_field(exporter, assay && !special.size ? pt_condition_of(assay) : special);
        put_field(exporter, assay && !special.size ? pt_replicate_of(assay) : special);
        put_intensity(exporter, intensities[channel]);
    }
}

bool pt_write_msstats_tmt(pt_exporter *exporter, pt_diag *diag) {
    const pt_ion_values *all = &exporter->quantities;
    plex_plan plan = {0};
    plan.runs = pt_arena_alloc(&plan.arena, all->assay_count, sizeof *plan.runs, diag);
    plan.run_of = pt_arena_alloc(&plan.arena, all->assay_count, sizeof(uint32_t), diag);
    plan.channel_of = pt_arena_alloc(&plan.arena, all->assay_count, sizeof(uint32_t), diag);
    for (size_t i = 0; i < all->assay_count && pt_ok(diag); i++)
        place_assay(&plan, exporter, i, diag);
    if (pt_ok(diag) && prepare(exporter, diag))
        pt_put(exporter->buf, "ProteinName,PeptideSequence,Charge,PSM,Mixture,TechRepMixture,Run,"
                              "Channel,Condition,BioReplicate,Intensity\n");
    for (size_t ion = 0; ion < all->ion_count; ion++) {
        if (!is_written(exporter, &all->ions[ion], diag))
            continue;
        choose_spectra(&plan, &all->ions[ion]);
        for (size_t run = 0; run < plan.run_keys.count; run++)
            if (plan.runs[run].best_count)
                put_spectrum(exporter, &plan, &all->ions[ion], run);
    }
    pt_names_free(&plan.run_keys);
    pt_names_free(&plan.channels);
    pt_arena_free(&plan.arena);
    return pt_ok(diag);
}
