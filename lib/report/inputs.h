/* A report's files, told apart by what they hold. */
#ifndef PT_REPORT_INPUTS_H
#define PT_REPORT_INPUTS_H

#include "base/input.h"

/* In the order in which they are read. */
typedef enum {
    PT_HOLDS_MODEL,
    PT_HOLDS_PROTEINS,
    PT_HOLDS_PSMS,
    PT_HOLDS_PSMS_OR_PEPTIDES, /* No peptide comes twice in its first rows. */
    PT_HOLDS_MATRIX,
    PT_HOLDS_QUANTITIES,
    PT_HOLDS_SITES,
    PT_HOLDS_SHIFTS,
    PT_HOLDS_SPECTRA_TABLE,
    PT_HOLDS_SPECTRA,
    PT_HOLDS_COUNT
} pt_content;

typedef struct {
    const char *path;
    pt_content holds;
    size_t columns;
    uint64_t precedence; /* Higher for a table that is likelier PSMs than peptides. */
    pt_input *pipe;      /* What cannot be opened twice stays open. */
} pt_report_input;

/* Sorted by content; of those that may hold peptides, the longest come first. */
typedef struct {
    pt_report_input *files;
    size_t count;
    size_t counts[PT_HOLDS_COUNT];
} pt_report_inputs;

/* Look at the start of each file. Free `inputs` even after failure. */
bool pt_inputs_classify(pt_report_inputs *inputs, pt_paths paths, pt_diag *diag);
void pt_inputs_free(pt_report_inputs *inputs);

/* Open the file, once, for the caller to close. */
pt_input *pt_inputs_open(pt_report_input *file, pt_diag *diag);

/* Whether `test` holds for this column in every row at the start of a table, which stays unread. */
bool pt_first_rows_pass(pt_input *input, const char *column, bool (*test)(void *, pt_str),
                        void *context, pt_diag *diag);

#endif
