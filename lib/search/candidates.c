/* Shortlists from a table of spectrum and peptide pairs, such as another engine's best ten. */
#include "base/number.h"
#include "formats/scan_facts.h"
#include "formats/spectrum_lookup.h"
#include "fragmentation/labelled.h"
#include "search/queries.h"
#include "search/state.h"

#include <float.h>
#include <math.h>

typedef struct {
    pt_search *search;
    pt_spectrum_lookup lookup;
    size_t id, run, scan, native_id, title, precursor_mz; /* Columns. */
    size_t taken;
} reader;

static bool index_spectrum(reader *r, const pt_search_spectrum *spectrum, pt_diag *diag) {
    pt_str head = spectrum->head, tail = spectrum->tail;
    pt_spectrum_names names = {.precursor_mz = spectrum->observed.precursor_mz,
                               .charges = spectrum->charges};
    pt_str_split(&head, '\t', &names.id);
    pt_str_split(&head, '\t', &names.run);
    pt_str_split(&head, '\t', &names.scan);
    pt_str_split(&tail, '\t', &names.native_id);
    pt_str_split(&tail, '\t', &names.title);
    return pt_lookup_add(&r->lookup, &names, diag);
}

static pt_search_spectrum *find_spectrum(reader *r, const pt_row *row, pt_diag *diag) {
    pt_spectrum_names names = {pt_row_field(row, r->id), pt_row_field(row, r->run),
                               pt_row_optional(row, r->scan), pt_row_optional(row, r->native_id),
                               pt_row_optional(row, r->title)};
    int64_t charge;
    if (pt_parse_integer(pt_row_optional(row, r->search->columns.charge), &charge))
        names.charges = pt_charge_bit(charge);
    if (!pt_row_optional_number(row, r->precursor_mz, &names.precursor_mz, diag))
        return NULL;
    const size_t found = pt_lookup_find(&r->lookup, &names, diag);
    return found == PT_NO_SPECTRUM ? NULL : &r->search->spectra.items[found];
}

static bool take_row(reader *r, pt_search_spectrum *spectrum, const pt_row *row, pt_str line,
                     pt_diag *diag) {
    static const pt_shortlist_rule ALL = {
        .least = PT_SHORTLIST_MAX, .most = PT_SHORTLIST_MAX, .floor = -FLT_MAX};
    const pt_peptide_columns *columns = &r->search->columns;
    pt_peptide peptide;
    int64_t charge = 0;
    pt_peptide_read_or_warn(row->fields[columns->peptide], row->place, &peptide, diag);
    if (peptide.length == 0)
        return true;
    if (!pt_row_optional_integer(row, columns->charge, 0, PT_CHARGE_MAX, &charge, diag))
        return false;
    if (spectrum->shortlist.count == PT_SHORTLIST_MAX)
        return pt_fail_at(diag, row->place, "more candidates for one spectrum than the limit of %d",
                          PT_SHORTLIST_MAX);
    const double mass = pt_peptide_mass(&peptide), precursor_mz = spectrum->observed.precursor_mz;
    if (charge == 0)
        charge = (int64_t)PT_CLAMP(round(mass / pt_mass_of(precursor_mz, 1)), 1, PT_CHARGE_MAX);
    pt_check_precursor(mass, (int)charge, precursor_mz, row->place, diag);
    spectrum->candidates++;
    r->taken++;
    const pt_entry entry = {.key = -(float)spectrum->shortlist.count,
                            .mass = mass,
                            .place = row->place,
                            .line = line,
                            .charge = (uint8_t)charge,
                            .fit = columns->has_peaks && !pt_row_lacks(row, columns->peaks.mz)};
    return pt_shortlist_offer(&spectrum->shortlist, &ALL, entry, r->search->spectra.pools, diag);
}

static void take_block(reader *r, pt_str block, pt_place place, size_t *rows, pt_diag *diag) {
    pt_table *table = r->search->peptides;
    for (pt_str line; pt_ok(diag) && pt_str_split(&block, '\n', &line); place.line++) {
        if (pt_table_parse(table, line, place, &table->row, diag) != PT_RECORD)
            continue;
        pt_search_spectrum *spectrum = find_spectrum(r, &table->row, diag);
        ++*rows;
        if (spectrum)
            take_row(r, spectrum, &table->row, line, diag);
        else
            pt_warn_at(diag, place,
                       "skipped a candidate whose spectrum is not among those searched, or cannot "
                       "be told from another");
    }
}

bool pt_search_take_candidates(pt_search *search, size_t *peptide_count, pt_diag *diag) {
    enum { BLOCK_BYTES = 1 << 16 };
    pt_table *table = search->peptides;
    reader r = {search,
                .id = pt_table_column(table, "spectrum"),
                .run = pt_table_column(table, "run"),
                .scan = pt_table_column(table, "scan"),
                .native_id = pt_table_column(table, "native_id"),
                .title = pt_table_column(table, "title"),
                .precursor_mz = pt_table_column(table, "precursor_mz")};
    pt_buf block = {0};
    pt_place place;
    for (size_t i = 0; pt_ok(diag) && i < search->spectra.count; i++)
        index_spectrum(&r, &search->spectra.items[i], diag);
    while (pt_ok(diag) && pt_table_block(table, BLOCK_BYTES, &block, &place, diag) == PT_RECORD)
        take_block(&r, pt_buf_str(&block), place, peptide_count, diag);
    if (pt_ok(diag) && *peptide_count && r.taken == 0)
        pt_fail_at(
            diag, table->header.place,
            "no candidate names one of the spectra, by spectrum, run and scan, native_id or title");
    pt_buf_free(&block);
    pt_lookup_free(&r.lookup);
    return pt_ok(diag);
}
