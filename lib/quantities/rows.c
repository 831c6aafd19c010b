#include "quantities/rows.h"

#include "table/fields.h"

#include <math.h>

/* An instrument's intensities are floats, with about seven digits. */
enum {
    INTENSITY_DIGITS = 7,
    RATE_DIGITS = 4,
    TIME_DECIMALS = 2,
    PPM_DECIMALS = 2,
    PURITY_DECIMALS = 3
};

void pt_put_quantities_header(pt_buf *buf, const pt_label *label, bool has_decoys) {
    pt_put(buf, "sample\trun\tchannel\tpeptide\tcharge\tproteins\tintensity\ttransferred\tpep\tq\t"
                "rt_seconds\t");
    pt_put(buf, label->kind == PT_LABEL_ISOBARIC
                    ? "spectrum\tpurity"
                    : "start_seconds\tend_seconds\twidth_seconds\tmz\tmass_error_ppm");
    pt_put(buf, has_decoys ? "\tlabel\n" : "\n");
}

static void put_optional_field(pt_buf *buf, double value, int decimals) {
    if (isnan(value))
        pt_put_char(buf, '\t');
    else
        pt_put_rounded_field(buf, value, decimals);
}

static void put_rate_field(pt_buf *buf, double rate) {
    if (isnan(rate))
        pt_put_char(buf, '\t');
    else
        pt_put_significant_field(buf, rate, RATE_DIGITS);
}

/* From `sample` to `intensity`. */
static void put_value(pt_buf *buf, pt_row_source source, size_t ion, size_t channel, double value) {
    const pt_known_ion *known = &source.table->ions[ion];
    const pt_str run = source.table->runs.names[source.run];
    const char *name =
        source.label->kind == PT_LABEL_FREE ? "" : source.label->channels[channel].name;
    pt_put_str(buf, run);
    pt_put(buf, *name ? ":" : "");
    pt_put(buf, name);
    pt_put_field(buf, run);
    pt_put_field(buf, pt_str_of(name));
    pt_put_field(buf, source.table->peptides.names[known->peptide]);
    put_optional_field(buf, known->ion.charge ? (double)known->ion.charge : NAN, 0);
    pt_put_field(buf, source.table->proteins.names[known->proteins]);
    pt_put_significant_field(buf, value, INTENSITY_DIGITS);
}

static void end_row(pt_buf *buf, pt_row_source source, size_t ion) {
    if (source.has_decoys)
        pt_put_label_field(buf, source.table->ions[ion].decoy);
    pt_put_char(buf, '\n');
}

size_t pt_put_precursor_rows(pt_buf *buf, pt_row_source source, const pt_ms1_precursor *precursor) {
    const pt_peptide_ion *ion = &source.table->ions[precursor->ion].ion;
    const pt_elution_peak *peak = &precursor->peak;
    size_t rows = 0;
    for (size_t c = 0; c < ion->channel_count; c++) {
        if (peak->areas[c] == 0)
            continue;
        put_value(buf, source, precursor->ion, c, peak->areas[c]);
        pt_put_count_field(buf, precursor->transferred);
        put_rate_field(buf, precursor->pep);
        put_rate_field(buf, precursor->q);
        pt_put_rounded_field(buf, peak->apex_seconds, TIME_DECIMALS);
        pt_put_rounded_field(buf, peak->start_seconds, TIME_DECIMALS);
        pt_put_rounded_field(buf, peak->end_seconds, TIME_DECIMALS);
        pt_put_rounded_field(buf, peak->width_seconds, TIME_DECIMALS);
        pt_put_rounded_field(buf, pt_ion_mz(ion, c), PT_MZ_DECIMALS - 1);
        put_optional_field(buf, peak->quality.error_ppm, PPM_DECIMALS);
        end_row(buf, source, precursor->ion);
        rows++;
    }
    return rows;
}

size_t pt_put_reporter_rows(pt_buf *buf, pt_row_source source, const pt_located_psm *psm,
                            const double *intensities, double purity) {
    size_t rows = 0;
    for (size_t c = 0; c < source.label->channel_count; c++) {
        if (intensities[c] == 0)
            continue;
        put_value(buf, source, psm->psm->ion, c, intensities[c]);
        pt_put_count_field(buf, 0);
        put_rate_field(buf, psm->psm->pep);
        put_rate_field(buf, psm->psm->q);
        put_optional_field(buf, psm->rt_seconds, TIME_DECIMALS);
        pt_put_field(buf, psm->psm->spectrum);
        if (psm->psm->spectrum.size == 0) {
            pt_put_str(buf, source.table->runs.names[source.run]);
            pt_put_char(buf, ':');
            pt_put_integer(buf, psm->scan->is_ms2 ? psm->scan->scan : psm->scan->parent_scan);
        }
        put_optional_field(buf, purity, PURITY_DECIMALS);
        end_row(buf, source, psm->psm->ion);
        rows++;
    }
    return rows;
}
