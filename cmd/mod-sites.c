#include "base/cli.h"
#include "sites/shift_table.h"
#include "sites/site_table.h"

static const pt_program PROGRAM = {
    "mod-sites", "[PSMS...]",
    "List the modified sites of proteins with their error rates and amounts,\n"
    "or the mass shifts of an open search.",
    "mod-sites --fasta db.fasta --quantities quantities.tsv psms.tsv > sites.tsv"};

typedef struct {
    pt_path_list fasta, quantities;
    const char *design_path;
    pt_rollup_settings rollup;
    double max_q;
    bool shifts;
} settings;

static pt_paths paths_of(const pt_path_list *list) { return (pt_paths){list->paths, list->count}; }

static const char *misuse_of(const settings *set, pt_paths psms) {
    if (set->shifts && (set->fasta.count || set->quantities.count))
        return "--shifts takes neither --fasta nor --quantities";
    if ((set->design_path || set->rollup.keeps_loadings) && !set->quantities.count)
        return "--design and --no-normalisation need --quantities";
    if (pt_count_standard_input(psms) + pt_count_standard_input(paths_of(&set->fasta)) +
            pt_count_standard_input(paths_of(&set->quantities)) +
            pt_count_standard_input((pt_paths){&set->design_path, 1}) >
        1)
        return "only one file can come from standard input";
    return NULL;
}

static bool fit_amounts(const settings *set, const pt_protein_sites *sites,
                        pt_site_amounts *amounts, pt_diag *diag) {
    pt_design design = {0};
    pt_table *table = pt_table_open(paths_of(&set->quantities), PT_QUANTITY_TABLE, diag);
    if (table && (!set->design_path || pt_design_read(set->design_path, &design, diag)))
        pt_site_amounts_fit(sites, table, &design, set->rollup, amounts, diag);
    pt_table_close(table);
    pt_design_free(&design);
    return pt_ok(diag);
}

static void list_sites(pt_cli *cli, const settings *set, pt_match_reader *reader) {
    pt_diag *diag = &cli->diag;
    pt_database database = {0};
    pt_protein_sites sites = {0};
    pt_site_amounts amounts = {0};
    if ((!set->fasta.count || pt_fasta_read(paths_of(&set->fasta), &database, diag)) &&
        pt_protein_sites_find(reader, &database, &sites, diag) &&
        (!set->quantities.count || fit_amounts(set, &sites, &amounts, diag)))
        pt_write_site_table(&sites, &amounts, &cli->output, &cli->summary, diag);
    pt_site_amounts_free(&amounts);
    pt_protein_sites_free(&sites);
    pt_database_free(&database);
}

static void run(pt_cli *cli, settings *set) {
    const char *misuse = misuse_of(set, cli->files);
    if (misuse) {
        pt_cli_misuse(cli, misuse);
        return;
    }
    set->rollup.threads = cli->threads;
    pt_match_reader reader;
    pt_table *table = pt_table_open(cli->files, PT_SITE_PSMS, &cli->diag);
    if (table && pt_match_reader_start(&reader, table, set->max_q, &cli->diag)) {
        if (set->shifts)
            pt_write_shift_table(&reader, &cli->output, &cli->summary, &cli->diag);
        else
            list_sites(cli, set, &reader);
    }
    pt_table_close(table);
}

int main(int argc, char **argv) {
    settings set = {.max_q = -1};
    const pt_option options[] = {
        {"fasta", "FILE", "take positions and windows from this database; may be repeated",
         .parse = pt_path_list_option, .target = &set.fasta},
        {"quantities", "FILE", "add each site's amounts from this table; may be repeated",
         .parse = pt_path_list_option, .target = &set.quantities},
        {"design", "FILE", "name the samples, and join fractions and plexes, by this table",
         .text = &set.design_path},
        {"no-normalisation", NULL, "keep the differences in loading between the samples",
         .flag = &set.rollup.keeps_loadings},
        {"max-q", "Q", "take the PSMs up to this q-value (default: the accepted, or else 0.01)",
         .number = &set.max_q, .max = 1},
        {"shifts", NULL, "write a row for each mass shift, and not for each site",
         .flag = &set.shifts},
        {0}};
    pt_cli cli;
    if (pt_cli_start(&cli, &PROGRAM, options, argc, argv))
        run(&cli, &set);
    return pt_cli_finish(&cli);
}
