#include "base/cli.h"
#include "exchange/export.h"
#include "exchange/import.h"

static const pt_program PROGRAM = {
    "psm-convert", "[FILE...]",
    "Read other tools' results as a PSM table, or write a table in another format.",
    "psm-convert --from pin run.pin | psm-rescore | pep-qvality | psm-convert --to mztab"};

typedef struct {
    pt_import_settings from;
    pt_export_settings to;
    pt_path_list fasta;
} settings;

static void export(pt_cli *cli, settings *set, pt_input *input, pt_paths later) {
    pt_database database = {0};
    set->to.database = &database;
    set->to.database_name = set->fasta.paths[0];
    if (!set->fasta.count ||
        pt_fasta_read((pt_paths){set->fasta.paths, set->fasta.count}, &database, &cli->diag))
        pt_export(input, later, &set->to, &cli->output, &cli->summary, &cli->diag);
    else
        pt_input_close(input);
    set->to.database = NULL;
    pt_database_free(&database);
}

static void import(pt_cli *cli, settings *set, pt_input *input, pt_paths later) {
    pt_buf table = {0};
    const bool read = pt_import(input, later, &set->from, &table, &cli->summary, &cli->diag);
    if (read && set->to.format) {
        pt_put(&cli->summary, "; ");
        export(cli, set, pt_input_of(pt_buf_str(&table), "the imported table", &cli->diag),
               (pt_paths){0});
    } else if (read) {
        pt_output_block(&cli->output, &table, &cli->diag);
    }
    pt_buf_free(&table);
}

static const char *misuse_of(const settings *set) {
    if (set->from.reverse && !set->from.score)
        return "--reverse needs --score";
    if (set->from.decoy_mark && set->from.decoy_prefix)
        return "give --decoy-mark or --decoy-prefix, not both";
    return pt_export_misuse(&set->to);
}

static void run(pt_cli *cli, settings *set) {
    const char *misuse = misuse_of(set);
    if (misuse) {
        pt_cli_misuse(cli, misuse);
        return;
    }
    pt_input *input = pt_input_open(cli->files.paths[0], &cli->diag);
    if (!input)
        return;
    const pt_paths later = {cli->files.paths + 1, cli->files.count - 1};
    const pt_import_format format =
        set->from.format ? set->from.format : pt_import_detect(input, &cli->diag);
    if (format == PT_FROM_PIPETIDE && set->to.format)
        export(cli, set, input, later);
    else
        import(cli, set, input, later);
}

int main(int argc, char **argv) {
    settings set = {.to.q_max = -1};
    const pt_option options[] = {
        {"from", "FORMAT", "read " PT_IMPORT_FORMATS " (default: told by content)",
         .parse = pt_import_format_option, .target = &set.from.format},
        {"to", "FORMAT", "write " PT_EXPORT_FORMATS, "pipetide", .parse = pt_export_format_option,
         .target = &set.to.format},
        {"score", "COLUMN", "import this column as the score", .text = &set.from.score},
        {"reverse", NULL, "lower values of that column are better", .letter = 'r',
         .flag = &set.from.reverse},
        {"decoys", "FILE", "import FILE too, with all its PSMs as decoys",
         .text = &set.from.decoy_path},
        {"decoy-mark", "TEXT", "what marks a decoy protein's id (default: the usual marks)",
         .text = &set.from.decoy_mark},
        {"decoy-prefix", "TEXT", "as --decoy-mark, but only at the start of the id",
         .text = &set.from.decoy_prefix},
        {"fixed", "SITE:MASS", "a fixed modification that the file leaves out; may be repeated",
         .parse = pt_fixed_option, .target = &set.from.fixed},
        {"run", "NAME", "the name of the imported run", .text = &set.from.run},
        {"max-q", "Q",
         "export rows up to this q-value (default: the accepted ones for ssl, flashlfq, "
         "table and csv, else all)",
         .number = &set.to.q_max, .min = 0, .max = 1},
        {"fasta", "FILE", "export descriptions and positions from this database; may be repeated",
         .parse = pt_path_list_option, .target = &set.fasta},
        {"proteins", "FILE", "add this protein table to mzTab, or take MSstats's groups from it",
         .text = &set.to.proteins_path},
        {"matrix", "FILE", "add this matrix of prot-quant to mzTab", .text = &set.to.matrix_path},
        {"quantities", "FILE", "add this table of pep-quant to mzTab",
         .text = &set.to.quantities_path},
        {"design", "FILE", "take the samples and conditions of quantities from this table",
         .text = &set.to.design_path},
        {"enzyme", "NAME", "the enzyme that pepXML and mzIdentML state", "trypsin",
         .parse = pt_stated_enzyme_option, .target = &set.to.enzyme},
        {"extension", "TEXT",
         "what follows a run's name in the name of its file (default: " PT_USUAL_EXTENSION ")",
         .text = &set.to.extension},
        {0}};
    pt_cli cli;
    if (pt_cli_start(&cli, &PROGRAM, options, argc, argv))
        run(&cli, &set);
    return pt_cli_finish(&cli);
}
