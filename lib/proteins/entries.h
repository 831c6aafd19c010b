/* What the database adds to the evidence: lengths, descriptions and coverage. */
#ifndef PT_PROTEINS_ENTRIES_H
#define PT_PROTEINS_ENTRIES_H

#include "proteins/evidence.h"

/* Start with `database` alone. */
typedef struct {
    const pt_database *database;
    pt_names accessions; /* Numbered as the entries are, and made only once an id is missed. */
    pt_buf id, target_id;
} pt_entry_finder;

/* The entry of an item of `proteins`, or NULL. The item may be the entry's id, its decoy's, or the
 * accession between its first two bars. */
const pt_protein *pt_entry_find(pt_entry_finder *find, pt_str item, pt_diag *diag);
void pt_entry_finder_free(pt_entry_finder *find);

/* Give each protein its entry and length. One that is not found gets the median length and a
 * warning; if none is found, the database is the wrong one. `name` is for messages. */
bool pt_entries_link(pt_evidence *evidence, const pt_database *database, const char *name,
                     pt_diag *diag);

/* The share of the entry's residues that lie in these peptides. Check `scratch` afterwards. */
double pt_entry_coverage(const pt_protein *entry, const pt_evidence *evidence, pt_list peptides,
                         pt_buf *scratch);

#endif
