#include "diagnosis/scratch.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

bool pt_scratch_write(pt_scratch *scratch, pt_output *output, pt_diag *diag) {
    const bool is_made = pt_spool_append(&scratch->file, PT_STR(""), diag);
    *output = (pt_output){.name = "a temporary file",
                          .descriptor = is_made ? dup(scratch->file.descriptor) : -1};
    return output->descriptor >= 0 ||
           pt_fail(diag, "cannot make a temporary file: %s", strerror(errno));
}

/* On macOS and the BSDs the path shares the descriptor's position. */
const char *pt_scratch_path(pt_scratch *scratch) {
    lseek(scratch->file.descriptor, 0, SEEK_SET);
    snprintf(scratch->path, sizeof scratch->path, "/dev/fd/%d", scratch->file.descriptor);
    return scratch->path;
}
