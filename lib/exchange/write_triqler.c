/* Triqler's input, in which a run is one of our samples. Text keeps the escapes of our tables. */
#include "exchange/writers.h"
#include "table/fields.h"
#include "table/text.h"

#include <float.h>
#include <math.h>

typedef struct {
    pt_samples samples;
    double *by_assay, *intensities, *peps; /* The last two by sample. */
} triqler_writer;

/* The least error probability of the ion in each sample. A transfer is wrong if it is, or if the
 * best identification is. */
static bool find_peps(const triqler_writer *writer, const pt_quantified_ion *ion, pt_diag *diag) {
    double best = NAN;
    for (size_t i = 0; i < ion->value_count; i++)
        if (!ion->values[i].transferred)
            best = fmin(best, ion->values[i].pep);
    for (size_t sample = 0; sample < writer->samples.names.count; sample++)
        writer->peps[sample] = 1;
    for (const pt_ion_value *value = ion->values; value < ion->values + ion->value_count; value++) {
        if (isnan(value->pep))
            return pt_fail_at(diag, ion->place, "a row of '%.*s' has no pep, which Triqler needs",
                              PT_QUOTE(ion->peptide));
        const double source = value->transferred && !isnan(best) ? best : 0;
        double *pep = &writer->peps[writer->samples.of_assay[value->assay]];
        *pep = fmin(*pep, value->pep + source - value->pep * source);
    }
    return true;
}

/* Triqler knows a decoy by this prefix, and pairs it with the protein that the rest names. */
static void put_proteins(pt_exporter *exporter, const pt_quantified_ion *ion) {
    for (pt_str rest = ion->proteins, id; pt_str_split(&rest, ';', &id);) {
        pt_put(exporter->buf, ion->decoy ? "\tdecoy_" : "\t");
        if (ion->decoy)
            pt_put_target_id(exporter->buf, id);
        else
            pt_put_item(exporter->buf, pt_decoded(id, &exporter->text));
    }
}

static void put_ion(pt_exporter *exporter, const triqler_writer *writer,
                    const pt_quantified_ion *ion) {
    enum { SCORE_DECIMALS = 5 };
    pt_buf *buf = exporter->buf;
    for (size_t sample = 0; sample < writer->samples.names.count; sample++) {
        if (writer->intensities[sample] == 0)
            continue;
        pt_put_text(buf, pt_decoded(writer->samples.names.names[sample], &exporter->text));
        pt_put_char(buf, '\t');
        pt_put_text(buf, pt_decoded(pt_condition_of(writer->samples.first_assays[sample]),
                                    &exporter->text));
        pt_put_count_field(buf, (size_t)ion->charge);
        pt_put_rounded_field(buf, -log10(fmax(writer->peps[sample], DBL_MIN)), SCORE_DECIMALS);
        pt_put_number_after(buf, "\t", writer->intensities[sample]);
        pt_put_char(buf, '\t');
        pt_put_text(buf, pt_decoded(ion->peptide, &exporter->text));
        put_proteins(exporter, ion);
        pt_put_char(buf, '\n');
        exporter->count++;
    }
}

/* Triqler stops unless it has decoys, and two conditions or more with two samples each. */
static void warn_of_refusals(const pt_ion_values *all, const pt_samples *samples, pt_diag *diag) {
    bool has_decoys = false;
    for (size_t i = 0; i < all->ion_count; i++)
        has_decoys |= all->ions[i].decoy;
    if (!has_decoys)
        pt_warn(diag,
                "no row is a decoy's, and Triqler needs some; pep-quant --decoys measures them");
    for (size_t i = 0; all->design.count && i < samples->names.count; i++) {
        const pt_str condition = pt_condition_of(samples->first_assays[i]);
        size_t alike = 0;
        for (size_t j = 0; j < samples->names.count; j++)
            alike += pt_str_equal(condition, pt_condition_of(samples->first_assays[j]));
        if (alike == 1 || alike == samples->names.count) {
            pt_warn(diag, "Triqler needs two conditions of two samples or more, but '%.*s' has %s",
                    PT_QUOTE(condition), alike == 1 ? "one sample" : "all the samples");
            return;
        }
    }
}

bool pt_write_triqler(pt_exporter *exporter, pt_diag *diag) {
    const pt_ion_values *all = &exporter->quantities;
    if (exporter->settings->proteins_path)
        pt_warn(diag, "--proteins is not used, since Triqler chooses the proteins itself");
    triqler_writer writer = {0};
    pt_arena *arena = &writer.samples.arena;
    writer.by_assay = pt_arena_alloc(arena, all->assay_count, sizeof(double), diag);
    writer.intensities = pt_arena_alloc(arena, all->assay_count, sizeof(double), diag);
    writer.peps = pt_arena_alloc(arena, all->assay_count, sizeof(double), diag);
    if (pt_samples_find(&writer.samples, all->assays, all->assay_count, diag))
        warn_of_refusals(all, &writer.samples, diag);
    pt_put(exporter->buf, "run\tcondition\tcharge\tsearchScore\tintensity\tpeptide\tproteins\n");
    for (size_t i = 0; i < all->ion_count && pt_ok(diag) && find_peps(&writer, &all->ions[i], diag);
         i++) {
        pt_ion_sums(all, &all->ions[i], writer.by_assay);
        pt_samples_join(&writer.samples, writer.by_assay, writer.intensities);
        put_ion(exporter, &writer, &all->ions[i]);
        pt_output_drain(exporter->output, diag);
    }
    pt_samples_free(&writer.samples);
    return pt_ok(diag);
}
