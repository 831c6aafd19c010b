#include "exchange/results.h"

#include "base/number.h"
#include "formats/spectrum.h"
#include "sites/proteins.h"
#include "table/text.h"

#include <math.h>

static void find_columns(pt_results *results, const pt_table *table) {
    results->table = table;
#define FIND(name) results->columns.name = pt_table_column(table, #name)
    FIND(spectrum);
    FIND(run);
    FIND(scan);
    FIND(native_id);
    FIND(title);
    FIND(precursor_mz);
    FIND(measured_mass);
    FIND(rt_seconds);
    FIND(charge);
    FIND(peptide);
    FIND(label);
    FIND(proteins);
    FIND(score);
    FIND(pep);
    FIND(q);
    FIND(model_q);
    FIND(mass);
    FIND(termini);
    FIND(before);
    FIND(after);
    FIND(component);
#undef FIND
    results->columns.shift = pt_shift_columns_of(table);
}

static bool read_or_nan(const pt_row *row, size_t column, double *value, pt_diag *diag) {
    *value = NAN;
    return pt_row_optional_number(row, column, value, diag);
}

static bool read_label(const pt_row *row, size_t column, bool *decoy, pt_diag *diag) {
    *decoy = false;
    return column == PT_NO_COLUMN || pt_row_label(row, column, decoy, diag);
}

static int64_t scan_number_of(pt_str scan) {
    int64_t number;
    return pt_parse_integer(scan, &number) && number >= 0 ? number : -1;
}

uint32_t pt_results_add_run(pt_results *results, pt_str run, pt_diag *diag) {
    const size_t count = results->runs.count;
    if (!PT_RESERVE(results->run_ids, results->run_capacity, count + 1, diag))
        return PT_NO_NAME;
    results->run_ids[count] = (pt_run_ids){0};
    return pt_names_add(&results->runs, run.size ? run : PT_STR(PT_UNKNOWN), diag);
}

static uint32_t add_run(pt_results *results, const pt_row *row, pt_diag *diag) {
    const uint32_t number = pt_results_add_run(
        results, pt_decoded(pt_row_field(row, results->columns.run), &results->decoded), diag);
    if (number == PT_NO_NAME)
        return PT_NO_NAME;
    const pt_str id = pt_row_optional(row, results->columns.native_id);
    pt_run_ids_add(&results->run_ids[number], pt_decoded(id, &results->decoded),
                   scan_number_of(pt_row_field(row, results->columns.scan)) >= 0);
    return number;
}

/* Two runs may use one id, as after `cat` of tables that were made apart. */
static uint32_t add_spectrum(pt_results *results, uint32_t run, pt_str id, pt_diag *diag) {
    pt_buf_set(&results->decoded, (pt_str){(const char *)&run, sizeof run});
    pt_put_str(&results->decoded, id);
    return pt_names_add(&results->spectra, pt_buf_str(&results->decoded), diag);
}

static bool is_unwritable(pt_results *results, const pt_row *row, pt_diag *diag) {
    const pt_str text = row->fields[results->columns.peptide];
    pt_result *psm = &results->psm;
    if (!results->needs_peptides)
        return false;
    const char *fault = pt_peptide_parse(text, &psm->peptide);
    if (fault) {
        pt_warn_at(diag, row->place,
                   "left out the PSM of '%.*s', since the format needs its residues and masses: %s",
                   PT_QUOTE(text), fault);
        results->unread++;
        return true;
    }
    if (!pt_stated_shift_read(&results->columns.shift, row, &psm->peptide, &psm->shift, diag))
        return true;
    if (results->shift_handling == PT_SHIFTS_PLACED_ALONE && pt_is_loose(&psm->shift)) {
        pt_warn_at(diag, row->place,
                   "left out the PSM of '%.*s', since the format needs a residue for its shift",
                   PT_QUOTE(text));
        return true;
    }
    /* Now, so that the table's order and not the export's decides which spelling is the first. */
    if (results->shift_handling >= PT_SHIFTS_UNIFIED)
        pt_unify_shift(&results->spellings, &psm->peptide, &psm->shift, diag);
    return false;
}

static bool hold(pt_results *results, const pt_row *row, pt_diag *diag) {
    const pt_str spectrum = row->fields[results->columns.spectrum];
    if (spectrum.size == 0)
        return pt_fail_at(diag, row->place, "spectrum is empty");
    pt_held_row held = {pt_str_copy(row->line, &results->arena, diag), row->place};
    held.run = add_run(results, row, diag);
    held.spectrum = add_spectrum(results, held.run, spectrum, diag);
    int64_t component = 1;
    pt_row_optional_integer(row, results->columns.component, 1, INT32_MAX, &component, diag);
    held.component = (uint32_t)component;
    held.is_left_out = is_unwritable(results, row, diag);
    if (results->columns.score != PT_NO_COLUMN)
        pt_row_number(row, results->columns.score, &held.score, diag);
    if (!pt_ok(diag) || !PT_RESERVE(results->rows, results->capacity, results->count + 1, diag))
        return false;
    results->rows[results->count++] = held;
    return true;
}

static bool put_in_order(pt_results *results, pt_diag *diag) {
    pt_keyed *order = pt_arena_alloc(&results->arena, results->count, sizeof *order, diag);
    results->order = order;
    for (size_t i = 0; order && i < results->count; i++)
        order[i] = (pt_keyed){~pt_sort_key(results->rows[i].score), i};
    if (!order || !pt_sort(order, results->count, diag))
        return false;
    for (size_t i = 0; i < results->count; i++)
        order[i].key = results->rows[order[i].index].component;
    if (!pt_sort(order, results->count, diag))
        return false;
    for (size_t i = 0; i < results->count; i++) {
        const pt_held_row *held = &results->rows[order[i].index];
        order[i].key = (uint64_t)held->run << 32 | held->spectrum;
    }
    return pt_sort(order, results->count, diag);
}

/* A PSM that is left out keeps its rank, so that no lesser one passes for the best. */
static void rank_and_leave_out(pt_results *results) {
    size_t kept = 0, rank = 0;
    uint64_t spectrum = UINT64_MAX;
    uint32_t component = 0;
    for (size_t i = 0; i < results->count; i++) {
        const pt_keyed at = results->order[i];
        rank = at.key == spectrum && results->rows[at.index].component == component ? rank + 1 : 1;
        spectrum = at.key;
        component = results->rows[at.index].component;
        results->rows[at.index].rank = rank;
        if (!results->rows[at.index].is_left_out)
            results->order[kept++] = at;
    }
    results->count = kept;
}

bool pt_results_read(pt_results *results, pt_table *table, const pt_selection *selection,
                     pt_diag *diag) {
    find_columns(results, table);
    while (pt_ok(diag) && pt_table_next(table, diag) == PT_RECORD)
        if (pt_selection_test(selection, &table->row, diag) == PT_RECORD)
            hold(results, &table->row, diag);
    if (!pt_ok(diag) || !put_in_order(results, diag))
        return false;
    rank_and_leave_out(results);
    return true;
}

/* Decoding never lengthens a field, so with room for the line the views stay valid. */
static pt_str decode(pt_results *results, size_t column) {
    const size_t start = results->texts.size;
    pt_put_decoded(&results->texts, pt_row_optional(&results->psm.row, column));
    return pt_str_after(pt_buf_str(&results->texts), start);
}

static bool read_texts(pt_results *results, pt_diag *diag) {
    pt_result *psm = &results->psm;
    results->texts.size = 0;
    if (!pt_buf_room(&results->texts, psm->row.line.size))
        return pt_buf_check(&results->texts, diag);
    psm->spectrum = decode(results, results->columns.spectrum);
    psm->run = results->runs.names[psm->run_number];
    psm->scan = decode(results, results->columns.scan);
    psm->native_id = decode(results, results->columns.native_id);
    psm->title = decode(results, results->columns.title);
    psm->scan_number = scan_number_of(psm->scan);
    return true;
}

static void count_proteins(pt_result *psm, pt_str list) {
    psm->proteins = list;
    psm->protein_count = 0;
    for (pt_str item; pt_str_split(&list, ';', &item);)
        psm->protein_count += item.size > 0;
    if (psm->protein_count)
        return;
    psm->proteins = psm->decoy ? PT_STR(PT_DECOY_PREFIX PT_UNKNOWN) : PT_STR(PT_UNKNOWN);
    psm->protein_count = 1;
}

static bool read_numbers(pt_results *results, pt_diag *diag) {
    pt_result *psm = &results->psm;
    const pt_row *row = &psm->row;
    double measured_mass;
    int64_t termini = 2;
    psm->charge = 0;
    if (!pt_row_optional_integer(row, results->columns.charge, 0, PT_CHARGE_MAX, &psm->charge,
                                 diag) ||
        !read_or_nan(row, results->columns.precursor_mz, &psm->precursor_mz, diag) ||
        !read_or_nan(row, results->columns.measured_mass, &measured_mass, diag) ||
        !read_or_nan(row, results->columns.rt_seconds, &psm->rt_seconds, diag) ||
        !read_or_nan(row, results->columns.score, &psm->score, diag) ||
        !read_or_nan(row, results->columns.pep, &psm->pep, diag) ||
        !read_or_nan(row, results->columns.q, &psm->q, diag) ||
        !read_or_nan(row, results->columns.model_q, &psm->model_q, diag) ||
        !pt_row_optional_integer(row, results->columns.termini, 0, 2, &termini, diag))
        return false;
    psm->is_semi_specific = termini < 2;
    if (isnan(psm->precursor_mz) && psm->charge)
        psm->precursor_mz = pt_mz_of(measured_mass, (int)psm->charge);
    return isnan(psm->precursor_mz) || (psm->precursor_mz > 0 && psm->precursor_mz < PT_MZ_MAX) ||
           pt_fail_at(diag, row->place, "precursor_mz is not between 0 and %g", PT_MZ_MAX);
}

/* A peptide that cannot be read has the mass that the table gives it, or NaN. */
static bool read_peptide(pt_results *results, pt_diag *diag) {
    pt_result *psm = &results->psm;
    if (pt_peptide_parse(psm->row.fields[results->columns.peptide], &psm->peptide)) {
        psm->peptide.length = 0;
        psm->shift = (pt_stated_shift){0};
        return read_or_nan(&psm->row, results->columns.mass, &psm->mass, diag);
    }
    if (!pt_stated_shift_read(&results->columns.shift, &psm->row, &psm->peptide, &psm->shift,
                              diag) ||
        (results->shift_handling >= PT_SHIFTS_UNIFIED &&
         !pt_unify_shift(&results->spellings, &psm->peptide, &psm->shift, diag)))
        return false;
    psm->mass = pt_peptide_mass(&psm->peptide);
    if (results->shift_handling == PT_SHIFTS_LOOSE_APART && pt_is_loose(&psm->shift))
        pt_take_shift_off(&psm->peptide, &psm->shift);
    if (results->move_shifts)
        results->move_shifts(&psm->peptide);
    return true;
}

bool pt_results_visit(pt_results *results, size_t position, pt_diag *diag) {
    const pt_keyed *at = &results->order[position];
    const pt_held_row *held = &results->rows[at->index];
    pt_result *psm = &results->psm;
    psm->opens_spectrum = position == 0 || at[-1].key != at->key;
    psm->closes_spectrum = position + 1 == results->count || at[1].key != at->key;
    psm->opens_run = position == 0 || psm->run_number != held->run;
    psm->opens_component = psm->opens_spectrum || psm->component != held->component;
    psm->component = held->component;
    psm->rank = held->rank;
    psm->run_number = held->run;
    psm->spectrum_number = held->spectrum;
    pt_row *row = &psm->row;
    row->place = held->place;
    row->names = results->table->header.fields;
    if (!pt_row_split(row, held->line, '\t', diag) ||
        !read_label(row, results->columns.label, &psm->decoy, diag) || !read_texts(results, diag) ||
        !read_numbers(results, diag) || !read_peptide(results, diag))
        return false;
    psm->before = pt_flank_of(pt_row_field(row, results->columns.before));
    psm->after = pt_flank_of(pt_row_field(row, results->columns.after));
    count_proteins(psm, pt_row_field(row, results->columns.proteins));
    return true;
}

bool pt_results_class(const pt_results *results, pt_str *rest, pt_str *name, pt_str *value) {
    while (pt_str_split(rest, ',', name)) {
        const size_t column = pt_row_find(&results->table->header, *name);
        *value = pt_row_optional(&results->psm.row, column);
        if (column != PT_NO_COLUMN &&
            (column == results->columns.component || results->columns.shift.site != PT_NO_COLUMN))
            return true;
    }
    return false;
}

bool pt_result_has_charge(const pt_result *psm, pt_diag *diag) {
    return psm->charge ||
           pt_fail_at(diag, psm->row.place, "the charge is unknown, and the format needs it");
}

static void locate(const pt_peptide *peptide, const pt_protein *entry, pt_result_protein *protein) {
    const size_t at = pt_next_occurrence(entry, peptide, 0);
    if (at == PT_NOT_FOUND)
        return;
    protein->start = at + 1;
    protein->end = at + peptide->length;
    protein->before = pt_flank_at(entry, at - 1);
    protein->after = pt_flank_at(entry, protein->end);
}

bool pt_results_protein(pt_results *results, pt_result_protein *protein) {
    const pt_result *psm = &results->psm;
    pt_str later = protein->number ? protein->later : psm->proteins, item = {0};
    while (item.size == 0)
        if (!pt_str_split(&later, ';', &item))
            return false;
    *protein = (pt_result_protein){protein->number + 1, pt_decoded(item, &results->decoded),
                                   .later = later};
    if (protein->number == 1) {
        protein->before = psm->before;
        protein->after = psm->after;
    }
    const uint32_t number = pt_names_find(&results->database->ids, protein->id);
    if (number != PT_NO_NAME && psm->peptide.length) {
        protein->description = results->database->proteins[number].description;
        locate(&psm->peptide, &results->database->proteins[number], protein);
    }
    return true;
}

bool pt_results_close(pt_results *results, pt_diag *diag) {
    const bool sound = pt_buf_check(&results->decoded, diag);
    free(results->rows);
    free(results->run_ids);
    pt_shift_spellings_free(&results->spellings);
    pt_names_free(&results->runs);
    pt_names_free(&results->spectra);
    pt_row_free(&results->psm.row);
    pt_buf_free(&results->texts);
    pt_buf_free(&results->decoded);
    pt_arena_free(&results->arena);
    return sound;
}
