/* Lists of accepted PSMs for tools that quantify: Skyline's .ssl and FlashLFQ's input.
 * Text keeps the escapes of our tables, for which these formats have none of their own. */
#include "base/number.h"
#include "exchange/writers.h"
#include "formats/scan_facts.h"
#include "table/text.h"

#include <math.h>

static void put_file(const pt_exporter *exporter) {
    pt_put_text(exporter->buf, exporter->psm->run);
    pt_put_text(exporter->buf, exporter->extension);
}

static void put_minutes(pt_buf *buf, double rt_seconds) {
    enum { DECIMALS = 5 };
    pt_put_char(buf, '\t');
    if (!isnan(rt_seconds))
        pt_put_rounded(buf, rt_seconds / PT_SECONDS_PER_MINUTE, DECIMALS);
}

/* BiblioSpec looks all of a file's spectra up as it does the first: by scan number, or else by
 * native id or title. */
static void put_ssl_scan(const pt_exporter *exporter) {
    const pt_result *psm = exporter->psm;
    const pt_native_id id = pt_native_id_of(psm->native_id);
    pt_put_char(exporter->buf, '\t');
    if (!exporter->results.run_ids[psm->run_number].needs_ids)
        pt_put_integer(exporter->buf, id.has_scan ? id.scan : psm->scan_number);
    else if (psm->native_id.size == 0 && psm->title.size)
        pt_put_text(exporter->buf, psm->title);
    else
        pt_put_native_id(exporter->buf, psm, pt_put_text);
}

/* A PSM that the decoys were too few to accept has the q-value that did accept it. */
static double accepting_q(const pt_exporter *exporter) {
    const pt_result *psm = exporter->psm;
    return exporter->selection.rule.accepted != PT_NO_COLUMN && psm->q > exporter->q_accepted
               ? fmin(psm->q, psm->model_q)
               : psm->q;
}

bool pt_write_ssl(pt_exporter *exporter, pt_diag *diag) {
    pt_buf *buf = exporter->buf;
    const pt_result *psm = exporter->psm;
    const bool timed = exporter->results.columns.rt_seconds != PT_NO_COLUMN;
    pt_put_format(buf, "file\tscan\tcharge\tsequence\tscore-type\tscore%s\n",
                  timed ? "\tretention-time" : "");
    for (size_t i = 0; pt_exporter_visit(exporter, i, diag) && pt_result_has_charge(psm, diag);
         i++) {
        put_file(exporter);
        put_ssl_scan(exporter);
        pt_put_format(buf, "\t%d\t", (int)psm->charge);
        pt_put_peptide(buf, &psm->peptide);
        if (isnan(psm->q))
            pt_put(buf, "\tUNKNOWN\t0");
        else
            pt_put_number_after(buf, "\tGENERIC Q-VALUE\t", accepting_q(exporter));
        if (timed)
            put_minutes(buf, psm->rt_seconds);
        pt_put_char(buf, '\n');
    }
    return pt_ok(diag);
}

/* FlashLFQ drops a PSM whose peptide has had another mass, so the mass must follow the text. */
static double mass_as_written(pt_peptide peptide) {
    for (size_t position = 0; position < pt_site_count(&peptide); position++)
        *pt_shift_at(&peptide, position) = pt_shift_rounded(*pt_shift_at(&peptide, position));
    return pt_peptide_mass(&peptide);
}

bool pt_write_flashlfq(pt_exporter *exporter, pt_diag *diag) {
    pt_buf *buf = exporter->buf;
    const pt_result *psm = exporter->psm;
    pt_put(buf, "File Name\tBase Sequence\tFull Sequence\tPeptide Monoisotopic Mass\t"
                "Scan Retention Time\tPrecursor Charge\tProtein Accession\n");
    for (size_t i = 0; pt_exporter_visit(exporter, i, diag) && pt_result_has_charge(psm, diag);
         i++) {
        if (isnan(psm->rt_seconds))
            return pt_fail_at(diag, psm->row.place, "rt_seconds is empty, and FlashLFQ needs it");
        put_file(exporter);
        pt_put_format(buf, "\t%.*s\t", (int)psm->peptide.length, psm->peptide.residues);
        pt_put_peptide(buf, &psm->peptide);
        pt_put_number_after(buf, "\t", mass_as_written(psm->peptide));
        put_minutes(buf, psm->rt_seconds);
        pt_put_format(buf, "\t%d\t", (int)psm->charge);
        pt_put_proteins(exporter, ';');
        pt_put_char(buf, '\n');
    }
    return pt_ok(diag);
}
