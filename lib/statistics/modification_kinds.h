/* Telling a table's fixed modifications from its variable ones, which the table does not state. */
#ifndef PT_STATISTICS_MODIFICATION_KINDS_H
#define PT_STATISTICS_MODIFICATION_KINDS_H

#include "chemistry/sites.h"

/* A shift is fixed if its site is never bare, and most often has that shift. Oxidation and
 * phosphorylation never are. Start from {0}, and count every peptide before asking. */
typedef struct {
    struct {
        int64_t centidaltons; /* The shift that leads in a running vote, */
        size_t lead;          /* and by how much. */
        bool seen_bare;
    } sites[PT_SITE_KINDS]; /* By pt_site_index. */
} pt_fixed_shifts;

void pt_fixed_shifts_count(pt_fixed_shifts *fixed, const pt_peptide *peptide);

/* Append the distinct shifts that `peptide` bears beyond the fixed ones, in ascending order. */
void pt_put_variable_shifts(pt_buf *buf, const pt_fixed_shifts *fixed, const pt_peptide *peptide);

#endif
