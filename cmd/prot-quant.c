#include "base/cli.h"
#include "rollup/rollup.h"
#include "rollup/samples.h"
#include "table/text.h"

#include <math.h>

static const pt_program PROGRAM = {
    "prot-quant", "[QUANTITIES...]",
    "Turn peptides' intensities into a normalised matrix of protein groups by samples.",
    "pep-quant --psms psms.tsv *.mzML | prot-quant --proteins proteins.tsv > matrix.tsv"};

typedef struct {
    const char *proteins_path, *design_path;
    pt_names declared;
    pt_filter filter;
    pt_shared_rule shared;
    pt_rollup_settings settings;

    pt_design design;
    pt_measurements measurements;
    pt_assignment assignment;
    pt_matrix matrix;
} job;

static const char *sample_option(const char *name, void *declared) {
    pt_diag diag = PT_DIAG_INIT;
    pt_buf field = {0};
    pt_put_text(&field, pt_str_of(name));
    const bool ok =
        !field.failed && pt_names_add(declared, pt_buf_str(&field), &diag) != PT_NO_NAME;
    pt_buf_free(&field);
    return !*name ? "give a name" : ok ? NULL : "out of memory";
}

static bool read_groups(job *work, pt_diag *diag) {
    pt_table *table = pt_table_open((pt_paths){&work->proteins_path, 1}, PT_GROUP_TABLE, diag);
    const bool ok = table && pt_groups_read(table, work->filter.max_q, &work->matrix, diag);
    pt_table_close(table);
    return ok;
}

static bool read_values(job *work, pt_paths files, pt_diag *diag) {
    const bool counts = work->settings.adds_counts;
    pt_table *table = pt_table_open(files, counts ? PT_COUNTED_TABLE : PT_QUANTITY_TABLE, diag);
    work->measurements.design = &work->design;
    const bool ok = table && (counts ? pt_measure_counts : pt_measure_intensities)(
                                 table, work->filter, &work->measurements, diag);
    pt_table_close(table);
    return ok;
}

static bool check_overlap(const job *work, pt_diag *diag) {
    const pt_measurements *measurements = &work->measurements;
    return !work->proteins_path || !work->matrix.row_count || !measurements->peptides.count ||
           work->assignment.without_group < measurements->peptides.count ||
           pt_fail(diag, "%s: no accepted group has a protein of the peptides, such as '%.*s'",
                   work->proteins_path, PT_QUOTE(measurements->lists.names[0]));
}

static void summarise(pt_cli *cli, const job *work) {
    const pt_matrix *matrix = &work->matrix;
    for (size_t sample = 0; sample < matrix->samples.count; sample++) {
        size_t group = 0;
        while (group < matrix->row_count && isnan(pt_matrix_values(matrix, group)[sample]))
            group++;
        if (group == matrix->row_count)
            pt_warn(&cli->diag, "the sample '%.*s' has no value, so its column is empty",
                    PT_QUOTE(matrix->samples.names[sample]));
    }
    if (matrix->samples.count == 0)
        pt_warn(&cli->diag, "the table has no rows, so the matrix has no samples");
    pt_put_format(&cli->summary, "%zu group%s in %zu sample%s, from %zu peptide%s",
                  PT_PLURAL(matrix->row_count), PT_PLURAL(matrix->samples.count),
                  PT_PLURAL(work->measurements.peptides.count));
    if (work->proteins_path)
        pt_put_format(&cli->summary, "; %zu shared and %s, %zu in no accepted group",
                      work->assignment.shared,
                      work->shared == PT_SHARED_OMIT ? "left out" : "given to one group",
                      work->assignment.without_group);
}

static void run(pt_cli *cli, job *work) {
    pt_diag *diag = &cli->diag;
    work->settings.threads = cli->threads;
    const char *const others[] = {work->proteins_path, work->design_path};
    if (pt_count_standard_input(cli->files) +
            pt_count_standard_input((pt_paths){others, PT_COUNT(others)}) >
        1)
        pt_cli_misuse(cli, "only one table can come from standard input");
    else if ((!work->design_path || pt_design_read(work->design_path, &work->design, diag)) &&
             (!work->proteins_path || read_groups(work, diag)) &&
             read_values(work, cli->files, diag) &&
             pt_list_samples(&work->measurements, &work->declared, &work->matrix.samples, diag) &&
             pt_assign_peptides(&work->measurements, !work->proteins_path, work->shared,
                                &work->matrix, &work->assignment, diag) &&
             check_overlap(work, diag) &&
             pt_roll_up(&work->measurements, &work->assignment, work->settings, &work->matrix,
                        diag) &&
             pt_matrix_write(&work->matrix, &cli->output, diag))
        summarise(cli, work);
    free(work->assignment.groups);
    pt_matrix_free(&work->matrix);
    pt_measurements_free(&work->measurements);
    pt_design_free(&work->design);
}

int main(int argc, char **argv) {
    job work = {.filter.max_q = -1};
    const pt_option options[] = {
        {"proteins", "FILE", "take the groups and their annotation from prot-nest's table",
         .text = &work.proteins_path},
        {"design", "FILE", "name the samples, and join fractions and plexes, by this table",
         .text = &work.design_path},
        {"sample", "NAME", "give this sample a column even if it has no value; may be repeated",
         .parse = sample_option, .target = &work.declared},
        {"shared", "omit|razor",
         "leave out a peptide of several groups, or give it to the one with most peptides", "omit",
         .choice = &work.shared},
        {"max-q", "Q",
         "use the groups, PSMs and quantities up to this q-value (default: the accepted groups and "
         "PSMs, and all quantities)",
         .number = &work.filter.max_q, .max = 1},
        {"min-purity", "SHARE", "leave out reporter ions whose precursor was less pure", "0",
         .number = &work.filter.min_purity, .max = 1},
        {"no-normalisation", NULL, "keep the differences in loading between the samples",
         .flag = &work.settings.keeps_loadings},
        {"counts", NULL, "read a PSM table, and count each run's accepted targets",
         .flag = &work.settings.adds_counts},
        {0}};
    pt_cli cli;
    if (pt_cli_start(&cli, &PROGRAM, options, argc, argv))
        run(&cli, &work);
    pt_names_free(&work.declared);
    return pt_cli_finish(&cli);
}
