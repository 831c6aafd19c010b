#include "fragmentation/library.h"

#include "base/number.h"
#include "base/threads.h"
#include "formats/spectrum.h"
#include "fragmentation/peak_columns.h"
#include "fragmentation/predictor.h"
#include "table/amend.h"
#include "table/text.h"

#include <unistd.h>

enum { BLOCK_BYTES = 16 * 1024, MODELS_MAX = 2, MASS_DECIMALS = 6, INTENSITY_DIGITS = 5 };

/* Peak lists are scaled as libraries usually are. */
static const double LIST_TOTAL = 1e5;

typedef struct {
    pt_buf block, fields, text;
    pt_place place;
    pt_row row;
    pt_peptide peptide;
    pt_prediction prediction;
    pt_named_peaks peaks;
    size_t written;
} worker_state;

typedef struct {
    const pt_library_settings *settings;
    pt_table *table;
    size_t peptide_column, charge_column, label_column, activation_column;
    pt_amendment amendment;
    pt_predictor predictors[MODELS_MAX];
    size_t model_count;
    worker_state *workers;
    pt_output *output;
} library;

/* Append a row for the operand, and tell whether it reads as a peptide. One that does not is left
 * for the table's reader to refuse. */
static bool put_operand(pt_str operand, pt_buf *table) {
    pt_str charge = operand, text = operand;
    pt_peptide peptide;
    int64_t z;
    pt_str_split(&charge, '/', &text);
    const bool parses = !pt_peptide_parse(text, &peptide);
    pt_put_fixed(table, parses ? pt_peptide_mass(&peptide) : 0, MASS_DECIMALS);
    pt_put_char(table, '\t');
    if (parses)
        pt_put_peptide(table, &peptide);
    else
        pt_put_text(table, text);
    pt_put_char(table, '\t');
    pt_put_text(table, charge);
    pt_put_char(table, '\n');
    return parses && (pt_is_upper(text.data[0]) || text.data[0] == '[') &&
           (charge.size == 0 || pt_parse_integer(charge, &z));
}

bool pt_peptides_as_table(pt_paths operands, pt_buf *table) {
    bool any = false;
    pt_put(table, "mass\tpeptide\tcharge\n");
    for (size_t i = 0; i < operands.count; i++) {
        if (access(operands.paths[i], F_OK) == 0)
            return false;
        any |= put_operand(pt_str_of(operands.paths[i]), table);
    }
    return any;
}

static void put_list_header(pt_buf *text, const worker_state *own, int charge, bool decoy,
                            pt_library_format format) {
    const double mass = pt_peptide_mass(&own->peptide);
    pt_put(text, format == PT_LIBRARY_MGF ? "BEGIN IONS\nTITLE=" : "Name: ");
    pt_put_peptide(text, &own->peptide);
    if (format == PT_LIBRARY_MSP) {
        pt_put_format(text, "/%d\nMW: %.6f\nComment: Parent=%.6f%s\nNum peaks: %zu\n", charge, mass,
                      pt_mz_of(mass, charge), decoy ? " Decoy=1" : "", own->peaks.count);
        return;
    }
    pt_put_format(text, "/%d%s\nPEPMASS=%.6f\nCHARGE=%d+\nSEQ=", charge, decoy ? " decoy" : "",
                  pt_mz_of(mass, charge), charge);
    pt_put_peptide(text, &own->peptide);
    pt_put_char(text, '\n');
}

static void put_list(worker_state *own, int charge, bool decoy, pt_library_format format) {
    pt_buf *text = &own->text;
    put_list_header(text, own, charge, decoy, format);
    for (const pt_named_peak *peak = own->peaks.peaks; peak != own->peaks.peaks + own->peaks.count;
         peak++) {
        pt_put_fixed(text, peak->ion.mz, PT_MZ_DECIMALS);
        pt_put_char(text, format == PT_LIBRARY_MGF ? ' ' : '\t');
        pt_put_significant(text, LIST_TOTAL * peak->ion.intensity, INTENSITY_DIGITS);
        if (format == PT_LIBRARY_MSP) {
            pt_put(text, "\t\"");
            pt_put_ion_name(text, &peak->ion, peak->isotope);
            pt_put_char(text, '"');
        }
        pt_put_char(text, '\n');
    }
    pt_put(text, format == PT_LIBRARY_MGF ? "END IONS\n" : "\n");
}

static void drop_losses(pt_prediction *prediction) {
    size_t kept = 0;
    for (size_t i = 0; i < prediction->count; i++)
        if (prediction->ions[i].loss == PT_LOSS_NONE)
            prediction->ions[kept++] = prediction->ions[i];
    prediction->count = kept;
    pt_prediction_normalise(prediction);
}

static bool put_spectrum(const library *job, worker_state *own, const pt_predictor *predictor,
                         int charge, bool decoy, pt_diag *diag) {
    const pt_library_settings *settings = job->settings;
    if (!pt_predict(predictor, &own->peptide, charge, PT_USEFUL_SHARE, &own->prediction, diag))
        return false;
    if (settings->no_losses)
        drop_losses(&own->prediction);
    if (!pt_named_peaks_of(
            &own->peaks, &own->prediction, &own->peptide,
            settings->no_isotopes ? NULL : &pt_predictor_for(predictor, &own->peptide)->losses,
            diag))
        return false;
    own->written++;
    if (settings->format != PT_LIBRARY_TABLE) {
        put_list(own, charge, decoy, settings->format);
        return true;
    }
    own->fields.size = 0;
    pt_put_format(&own->fields, "%d\t%s\t", charge, pt_activation_name(predictor->activation));
    pt_put_peak_columns(&own->fields, &own->peaks);
    pt_amend_row(&job->amendment, own->row.line, pt_buf_str(&own->fields), &own->text);
    return pt_buf_check(&own->fields, diag);
}

/* A row that names an activation wants only the model for that, unless the user has chosen a
 * built-in one. Returns how many it wants. */
static size_t choose_predictors(const library *job, const pt_row *row, pt_predictor *chosen) {
    const pt_activation stated = pt_activation_of(pt_row_field(row, job->activation_column));
    const bool is_imposed =
        job->settings->model && job->predictors[0].activation != PT_ACTIVATION_UNKNOWN;
    memcpy(chosen, job->predictors, sizeof job->predictors);
    if (pt_uses_electrons(stated) && !is_imposed) {
        chosen[0] = pt_predictor_under(chosen[0], stated);
        return 1;
    }
    for (size_t model = 0; model < job->model_count; model++)
        if (chosen[model].activation == stated) {
            chosen[0] = chosen[model];
            return 1;
        }
    return job->model_count;
}

static bool predict_row(const library *job, worker_state *own, pt_diag *diag) {
    const pt_row *row = &own->row;
    int64_t own_charge = 0;
    bool decoy = false;
    if (!pt_peptide_read(row->fields[job->peptide_column], row->place, &own->peptide, diag) ||
        (!pt_row_lacks(row, job->label_column) &&
         !pt_row_label(row, job->label_column, &decoy, diag)) ||
        !pt_row_optional_integer(row, job->charge_column, 1, PT_CHARGE_MAX, &own_charge, diag))
        return false;
    pt_predictor chosen[MODELS_MAX];
    const size_t count = choose_predictors(job, row, chosen);
    for (uint64_t left = own_charge ? UINT64_C(1) << own_charge : job->settings->charges; left;
         left &= left - 1)
        for (size_t model = 0; model < count; model++)
            if (!put_spectrum(job, own, &chosen[model], __builtin_ctzll(left), decoy, diag))
                return false;
    return true;
}

static pt_next read_block(void *context, size_t worker, pt_diag *diag) {
    const library *job = context;
    return pt_table_block(job->table, BLOCK_BYTES, &job->workers[worker].block,
                          &job->workers[worker].place, diag);
}

static bool predict_block(void *context, size_t worker, pt_diag *diag) {
    const library *job = context;
    worker_state *own = &job->workers[worker];
    for (pt_str rest = pt_buf_str(&own->block), line;
         pt_ok(diag) && pt_str_split(&rest, '\n', &line); own->place.line++)
        if (pt_table_parse(job->table, line, own->place, &own->row, diag) == PT_RECORD)
            predict_row(job, own, diag);
    return pt_ok(diag);
}

static bool write_block(void *context, size_t worker, pt_diag *diag) {
    const library *job = context;
    return pt_output_block(job->output, &job->workers[worker].text, diag);
}

/* Not knowing the spectra, a table offers both built-in models, and psm-score takes its pick. */
static bool open_models(library *job, pt_diag *diag) {
    const pt_library_settings *settings = job->settings;
    const char *first = settings->model ? settings->model : "hcd";
    job->model_count = !settings->model && settings->format == PT_LIBRARY_TABLE ? MODELS_MAX : 1;
    for (size_t i = 0; i < job->model_count && pt_ok(diag); i++)
        pt_predictor_open(&job->predictors[i], i == 0 ? first : "cid", diag);
    return pt_ok(diag);
}

static void free_worker(worker_state *own) {
    pt_buf_free(&own->block);
    pt_buf_free(&own->fields);
    pt_buf_free(&own->text);
    pt_row_free(&own->row);
    pt_prediction_free(&own->prediction);
    pt_named_peaks_free(&own->peaks);
}

bool pt_library_predict(pt_table *peptides, const pt_library_settings *settings, pt_output *output,
                        size_t *written, pt_diag *diag) {
    static const pt_stages STAGES = {read_block, predict_block, write_block};
    library job = {settings,
                   peptides,
                   pt_table_column(peptides, "peptide"),
                   pt_table_column(peptides, "charge"),
                   pt_table_column(peptides, "label"),
                   pt_table_column(peptides, "activation"),
                   .workers = pt_alloc(settings->threads, sizeof(worker_state), diag),
                   .output = output};
    if (settings->format == PT_LIBRARY_TABLE)
        job.amendment =
            pt_amend_header(peptides, "charge,activation,mz,intensity,ions", &output->buf);
    if (job.workers && open_models(&job, diag))
        pt_pipeline(settings->threads, &STAGES, &job, diag);
    for (size_t i = 0; job.workers && i < settings->threads; i++) {
        *written += job.workers[i].written;
        free_worker(&job.workers[i]);
    }
    free(job.workers);
    for (size_t i = 0; i < MODELS_MAX; i++)
        pt_predictor_free(&job.predictors[i]);
    return pt_ok(diag);
}
