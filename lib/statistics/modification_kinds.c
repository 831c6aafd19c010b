#include "statistics/modification_kinds.h"

#include "base/number.h"
#include "fragmentation/ions.h"

#include <math.h>

typedef struct {
    size_t site;
    int64_t centidaltons;
    bool may_be_fixed;
} site_shift;

static site_shift shift_at(const pt_peptide *peptide, size_t position) {
    const pt_site site = pt_site_at(peptide, position);
    const pt_mark mark = pt_is_upper(site.name) ? pt_mark_of(site.name, site.shift) : PT_MARK_NONE;
    return (site_shift){pt_site_index(site.name), llround(100 * site.shift),
                        site.shift != 0 && mark != PT_MARK_OXIDISED && mark != PT_MARK_PHOSPHO};
}

/* The majority vote of Boyer and Moore. */
void pt_fixed_shifts_count(pt_fixed_shifts *fixed, const pt_peptide *peptide) {
    for (size_t at = 0; at < pt_site_count(peptide); at++) {
        const site_shift here = shift_at(peptide, at);
        fixed->sites[here.site].seen_bare |= !here.may_be_fixed;
        if (fixed->sites[here.site].lead == 0)
            fixed->sites[here.site].centidaltons = here.centidaltons;
        if (fixed->sites[here.site].centidaltons == here.centidaltons)
            fixed->sites[here.site].lead++;
        else
            fixed->sites[here.site].lead--;
    }
}

void pt_put_variable_shifts(pt_buf *buf, const pt_fixed_shifts *fixed, const pt_peptide *peptide) {
    int64_t shifts[PT_PEPTIDE_MAX + 2];
    size_t count = 0;
    for (size_t at = 0; at < pt_site_count(peptide); at++) {
        const site_shift here = shift_at(peptide, at);
        if (here.centidaltons == 0 || (!fixed->sites[here.site].seen_bare &&
                                       here.centidaltons == fixed->sites[here.site].centidaltons))
            continue;
        size_t place = count++;
        for (; place > 0 && shifts[place - 1] > here.centidaltons; place--)
            shifts[place] = shifts[place - 1];
        shifts[place] = here.centidaltons;
    }
    for (size_t i = 0; i < count; i++)
        if (i == 0 || shifts[i] != shifts[i - 1]) {
            pt_put_integer(buf, shifts[i]);
            pt_put_char(buf, ',');
        }
}
