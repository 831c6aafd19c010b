#include "base/cli.h"
#include "base/threads.h"
#include "proteins/entries.h"
#include "proteins/fit_table.h"
#include "proteins/protein_tables.h"

static const pt_program PROGRAM = {
    "prot-nest", "[PSMS...]",
    "Infer protein groups from PSMs with a nested mixture model, explaining each shared\n"
    "peptide once, and give each group a probability and a q-value.",
    "prot-nest --fasta db.fasta psms.tsv > proteins.tsv"};

typedef struct {
    pt_path_list fasta, contaminants;
    pt_paths psms;
    pt_rules rules;
    pt_inference_plan plan;
    double fdr;
    const char *peptides_path, *parameters_path;

    pt_evidence evidence;
    pt_database database;
} job;

static bool read_psms(job *work, pt_diag *diag) {
    pt_buf required = {0};
    pt_put_format(&required, "peptide,proteins,label,%s", work->rules.score);
    const pt_table_kind kind = {"PSM", pt_buf_string(&required)};
    pt_table *table = pt_buf_check(&required, diag) ? pt_table_open(work->psms, kind, diag) : NULL;
    const pt_winners_plan plan = {work->rules, .columns = PT_EVIDENCE_COLUMNS,
                                  .threads = work->plan.threads};
    pt_winners winners = {0};
    const bool ok = table && pt_winners_read(table, plan, &winners, diag) &&
                    pt_evidence_gather(&winners, work->fdr, &work->evidence, diag);
    pt_winners_free(&winners);
    pt_table_close(table);
    pt_buf_free(&required);
    return ok;
}

/* The PSMs and the database are read side by side. */
static bool read_input(void *context, size_t which, size_t worker, pt_diag *diag) {
    (void)worker;
    job *work = context;
    return which == 0 ? read_psms(work, diag)
                      : pt_fasta_read((pt_paths){work->fasta.paths, work->fasta.count},
                                      &work->database, diag);
}

static bool is_listed(const char *path, const pt_path_list *list) {
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(path, list->paths[i]) == 0)
            return true;
    return false;
}

/* The files of contaminants become the last of the database's. Returns NULL, or what is wrong. */
static const char *join_databases(job *work) {
    const pt_path_list given = work->fasta;
    const char *fault = NULL;
    work->fasta.count = 0;
    for (size_t i = 0; i < given.count; i++)
        if (!is_listed(given.paths[i], &work->contaminants))
            pt_path_list_option(given.paths[i], &work->fasta);
    work->evidence.contaminant_file = work->fasta.count;
    for (size_t i = 0; !fault && i < work->contaminants.count; i++)
        fault = pt_path_list_option(work->contaminants.paths[i], &work->fasta);
    return fault;
}

static bool write_extra(const char *path, const pt_inference *inference,
                        bool (*write)(const pt_inference *, pt_output *, pt_diag *),
                        pt_diag *diag) {
    if (!path)
        return true;
    pt_output output;
    if (pt_output_open(&output, path, diag))
        write(inference, &output, diag);
    return pt_output_close(&output, diag) && pt_ok(diag);
}

static void summarise(pt_cli *cli, const pt_inference *inference, const pt_ranked_group *ranked,
                      pt_acceptance acceptance, double fdr) {
    size_t targets = 0;
    for (size_t i = 0; i < inference->groups.count; i++)
        targets += !ranked[i].decoy;
    pt_put_acceptance(&cli->summary, acceptance, targets, targets == 1 ? "group" : "groups", fdr);
    pt_put_format(&cli->summary, "; %zu decoy%s; %zu peptide%s",
                  PT_PLURAL(inference->groups.count - targets),
                  PT_PLURAL(inference->evidence->best.count));
}

static void run(pt_cli *cli, job *work) {
    pt_diag *diag = &cli->diag;
    pt_inference inference = {0};
    pt_ranked_group *ranked = NULL;
    pt_acceptance acceptance = {0};
    work->psms = cli->files;
    work->plan.threads = cli->threads;
    const char *fault = join_databases(work);
    if (fault)
        pt_cli_misuse(cli, fault);
    else if (pt_count_standard_input((pt_paths){work->fasta.paths, work->fasta.count}) &&
             pt_count_standard_input(cli->files))
        pt_cli_misuse(cli, "the database and the PSMs cannot both come from standard input");
    else if (pt_parallel(cli->threads, work->fasta.count ? 2 : 1, read_input, work, diag) &&
             (!work->fasta.count ||
              pt_entries_link(&work->evidence, &work->database, work->fasta.paths[0], diag)) &&
             pt_infer(&work->evidence, work->plan, &inference, diag) &&
             (ranked = pt_pick_groups(&inference, work->fdr, &acceptance, diag)) &&
             write_extra(work->peptides_path, &inference, pt_write_peptide_probabilities, diag) &&
             write_extra(work->parameters_path, &inference, pt_write_protein_model, diag) &&
             pt_write_proteins(&inference, ranked, &cli->output, diag))
        summarise(cli, &inference, ranked, acceptance, work->fdr);
    free(ranked);
    pt_inference_free(&inference);
    pt_evidence_free(&work->evidence);
    pt_database_free(&work->database);
}

int main(int argc, char **argv) {
    job work = {0};
    const pt_option options[] = {
        {"fasta", "FILE", "take lengths, coverage and annotation from FILE; may be repeated",
         .parse = pt_path_list_option, .target = &work.fasta},
        {"contaminants", "FILE", "as --fasta, and mark its proteins as contaminants",
         .parse = pt_path_list_option, .target = &work.contaminants},
        {"densities", "learned|normal,gamma|gamma,normal",
         "of incorrect and correct scores; only the first needs decoys", "learned",
         .choice = &work.plan.densities},
        {"method", "nested|product|two-peptide", "the model, or a rule to compare it with",
         "nested", .choice = &work.plan.method},
        {"shared", "once|each",
         "explain a shared peptide once, or count it for each protein as the paper does", "once",
         .choice = &work.plan.sharing},
        {"score", "COLUMN", "take the scores from this column", "score", .text = &work.rules.score},
        {"reverse", NULL, "lower scores are better", .letter = 'r', .flag = &work.rules.reversed},
        {"fdr", "RATE", "mark the groups as accepted up to this error rate", "0.01",
         .number = &work.fdr, .min = 1e-9, .max = 1},
        {"peptides", "FILE", "write the peptides' probabilities to FILE",
         .text = &work.peptides_path},
        {"parameters", "FILE", "write the fitted parameters to FILE",
         .text = &work.parameters_path},
        {0}};
    pt_cli cli;
    if (pt_cli_start(&cli, &PROGRAM, options, argc, argv))
        run(&cli, &work);
    return pt_cli_finish(&cli);
}
