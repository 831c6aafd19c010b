/* A nameless temporary file, for a table that one step writes and another opens by its path. */
#ifndef PT_DIAGNOSIS_SCRATCH_H
#define PT_DIAGNOSIS_SCRATCH_H

#include "base/output.h"
#include "base/spool.h"

/* Start from {0}. */
typedef struct {
    pt_spool file;
    char path[32];
} pt_scratch;

/* Create the file, and open `output` on it. Close that even after failure. */
bool pt_scratch_write(pt_scratch *scratch, pt_output *output, pt_diag *diag);

/* A path that reads the file from its start. */
const char *pt_scratch_path(pt_scratch *scratch);

static inline void pt_scratch_free(pt_scratch *scratch) { pt_spool_close(&scratch->file); }

#endif
