#include "fragmentation/labelled.h"

#include "base/names.h"
#include "formats/psm_shift.h"
#include "spectra/peaks.h"
#include "spectra/stream.h"
#include "table/table.h"
#include "table/text.h"

#include <math.h>

typedef struct {
    pt_str peptide;
    int charge; /* 0 if the table has none. */
    pt_place place;
} accepted_psm;

/* The accepted PSMs, numbered as their spectra's ids are. */
typedef struct {
    pt_names ids;
    accepted_psm *psms;
    size_t capacity;
    pt_arena arena;
} psm_index;

static bool index_row(psm_index *index, const pt_table *table, double max_q, pt_buf *id,
                      pt_diag *diag) {
    const pt_row *row = &table->row;
    const size_t label = pt_table_column(table, "label"), charge = pt_table_column(table, "charge");
    bool decoy = false, is_plain;
    double q;
    int64_t z = 0;
    if (!pt_is_plain_match(table, &is_plain, diag) ||
        !pt_row_number(row, pt_table_column(table, "q"), &q, diag) ||
        (label != PT_NO_COLUMN && !pt_row_label(row, label, &decoy, diag)) ||
        !pt_row_optional_integer(row, charge, 0, PT_CHARGE_MAX, &z, diag))
        return false;
    if (decoy || q > max_q || !is_plain)
        return true;
    const size_t count = index->ids.count;
    const pt_str spectrum = pt_decoded(row->fields[pt_table_column(table, "spectrum")], id);
    if (PT_RESERVE(index->psms, index->capacity, count + 1, diag) &&
        pt_names_add(&index->ids, spectrum, diag) == count) {
        const pt_str peptide = row->fields[pt_table_column(table, "peptide")];
        index->psms[count] =
            (accepted_psm){pt_str_copy(peptide, &index->arena, diag), (int)z, row->place};
    }
    return pt_buf_check(id, diag) && pt_ok(diag);
}

static bool index_psms(psm_index *index, const pt_labelling *labelling, pt_diag *diag) {
    pt_table *table = pt_table_open((pt_paths){&labelling->psms, 1},
                                    (pt_table_kind){"PSM", "spectrum,peptide,q"}, diag);
    pt_buf id = {0};
    while (table && pt_table_next(table, diag) == PT_RECORD &&
           index_row(index, table, labelling->max_q, &id, diag))
        continue;
    pt_buf_free(&id);
    pt_table_close(table);
    return pt_ok(diag);
}

/* The file's own charge if it gives just one, or else the one that the peptide's mass implies. */
static int fitting_charge(const pt_spectrum *spectrum, const pt_peptide *peptide) {
    const uint64_t charges = spectrum->charges;
    if (charges && (charges & (charges - 1)) == 0)
        return PT_MAX(__builtin_ctzll(charges), 1);
    const double ratio = pt_peptide_mass(peptide) / PT_MAX(spectrum->precursor_mz - PT_PROTON, 1);
    return (int)PT_CLAMP(round(ratio), 1, PT_CHARGE_MAX);
}

void pt_check_precursor(double peptide_mass, int charge, double precursor_mz, pt_place place,
                        pt_diag *diag) {
    /* An isotope error explains less than this. */
    static const double UNEXPLAINED_DALTONS = 10;
    if (fabs(pt_mass_of(precursor_mz, charge) - peptide_mass) > UNEXPLAINED_DALTONS)
        pt_warn_at(
            diag, place,
            "the peptide's mass does not fit the precursor; are fixed modifications left out?");
}

bool pt_label_from_spectrum(pt_labelled *item, pt_diag *diag) {
    const pt_spectrum *spectrum = &item->spectrum;
    if (!pt_peptide_read(pt_buf_str(&spectrum->peptide), spectrum->place, &item->peptide, diag))
        return false;
    item->charge = fitting_charge(spectrum, &item->peptide);
    pt_check_precursor(pt_peptide_mass(&item->peptide), item->charge, spectrum->precursor_mz,
                       spectrum->place, diag);
    return true;
}

/* False if the spectrum has no peptide, and on failure. */
static bool label(pt_labelled *item, const psm_index *index, pt_diag *diag) {
    if (!index && item->spectrum.peptide.size == 0) {
        pt_warn_at(diag, item->spectrum.place, "left out a spectrum that names no peptide");
        return false;
    }
    if (!index)
        return pt_label_from_spectrum(item, diag);
    const uint32_t number = pt_names_find(&index->ids, pt_buf_str(&item->spectrum.id));
    if (number == PT_NO_NAME || !index->psms)
        return false;
    const accepted_psm *psm = &index->psms[number];
    if (!pt_peptide_read(psm->peptide, psm->place, &item->peptide, diag))
        return false;
    item->charge = psm->charge ? psm->charge : fitting_charge(&item->spectrum, &item->peptide);
    return true;
}

static bool is_usable(const pt_labelled *item, pt_diag *diag) {
    const pt_spectrum *spectrum = &item->spectrum;
    if (spectrum->activation > PT_ACTIVATION_HCD)
        pt_warn_at(diag, spectrum->place,
                   "left out a spectrum of activation '%s'; only CID and HCD are learned",
                   pt_activation_name(spectrum->activation));
    else if (item->peptide.length < 2)
        pt_warn_at(diag, spectrum->place, "left out a spectrum that has no b and y ions to learn");
    else
        return true;
    return false;
}

static void read_items(pt_paths files, const pt_labelling *labelling, const psm_index *index,
                       pt_labelled_set *set, pt_diag *diag) {
    pt_spectrum_stream *stream =
        pt_spectrum_stream_open(pt_spectrum_reader_open(files, diag), PT_RESOLUTION_UNKNOWN, diag);
    pt_labelled item = {0};
    while (stream && pt_ok(diag) &&
           pt_spectrum_stream_read(stream, &item.spectrum, diag) == PT_RECORD) {
        pt_instrument_observe(&set->of_all, &item.spectrum);
        if (label(&item, index, diag) && is_usable(&item, diag) &&
            PT_RESERVE(set->items, set->capacity, set->count + 1, diag)) {
            item.tolerance = pt_fragment_tolerance(labelling->tolerance, item.spectrum.resolution);
            set->items[set->count++] = item;
            item.spectrum = (pt_spectrum){0};
        }
    }
    pt_spectrum_free(&item.spectrum);
    pt_spectrum_stream_close(stream);
}

bool pt_labelled_read(pt_paths files, const pt_labelling *labelling, pt_labelled_set *set,
                      pt_diag *diag) {
    psm_index index = {0};
    if (!labelling->psms || index_psms(&index, labelling, diag))
        read_items(files, labelling, labelling->psms ? &index : NULL, set, diag);
    if (pt_ok(diag) && set->count == 0 && index.ids.count &&
        !pt_uses_electrons(pt_instrument_activation(&set->of_all)))
        pt_fail(diag, "%s: none of its accepted PSMs is of a usable spectrum in %s",
                labelling->psms, files.paths[0]);
    else if (pt_ok(diag) && set->count == 0 && set->of_all.spectra && !labelling->psms)
        pt_fail(diag, "%s: no usable spectrum names its peptide; give a PSM table with --psms",
                files.paths[0]);
    else if (pt_ok(diag) && set->count == 0)
        pt_warn(diag, "no labelled spectra to learn from; the model stays as it was");
    pt_names_free(&index.ids);
    pt_arena_free(&index.arena);
    free(index.psms);
    return pt_ok(diag);
}

bool pt_labelled_add_libraries(pt_paths files, pt_tolerance tolerance, pt_labelled_set *set,
                               pt_diag *diag) {
    const pt_instrument_clues of_own = set->of_all;
    for (size_t i = 0; pt_ok(diag) && i < files.count; i++) {
        const size_t first = set->count;
        read_items((pt_paths){files.paths + i, 1}, &(pt_labelling){.tolerance = tolerance}, NULL,
                   set, diag);
        if (pt_ok(diag) && set->count == first)
            pt_fail(diag, "%s: no usable spectrum of this library names its peptide",
                    files.paths[i]);
        for (size_t item = first; item < set->count; item++)
            set->items[item].library = i + 1;
    }
    set->of_all = of_own;
    return pt_ok(diag);
}

pt_activation pt_labelled_activation(const pt_labelled_set *set) {
    pt_instrument_clues clues = {0};
    for (size_t i = 0; i < set->count && !set->items[i].library; i++)
        pt_instrument_observe(&clues, &set->items[i].spectrum);
    return pt_instrument_activation(clues.spectra ? &clues : &set->of_all);
}

void pt_labelled_free(pt_labelled_set *set) {
    for (size_t i = 0; i < set->count; i++)
        pt_spectrum_free(&set->items[i].spectrum);
    free(set->items);
    *set = (pt_labelled_set){0};
}
