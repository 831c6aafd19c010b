/* Telling the decoys among imported PSMs by the names of their proteins. A file is judged as a
 * whole, since one name cannot show whether "_rev" marks a decoy or names a gene. */
#ifndef PT_EXCHANGE_FOREIGN_LABELS_H
#define PT_EXCHANGE_FOREIGN_LABELS_H

#include "exchange/psm_pool.h"

/* The first of these that there is says what a decoy is called; else the usual marks do. */
typedef struct {
    const char *prefix, *mark; /* The user's, or NULL. The mark "none" means that none is. */
    pt_str stated_prefix;      /* The file's. It counts only if some protein has it. */
} pt_decoy_naming;

/* Label the rows of one file, from `first` on. A PSM without a stated label is a decoy if all its
 * proteins are, and a target loses its decoy proteins. */
bool pt_label_rows(pt_psm_pool *pool, size_t first, pt_decoy_naming naming, pt_diag *diag);

#endif
