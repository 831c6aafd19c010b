#include "base/cli.h"
#include "quantities/impurity_sheet.h"
#include "quantities/quantify.h"

static const pt_program PROGRAM = {
    "pep-quant", "--psms FILE RUN...",
    "Measure the identified peptides of each run: the areas of their ions in the MS1 scans,\n"
    "with match between runs, or the reporter ions of an isobaric label.",
    "pep-quant --psms psms.tsv *.mzML > quantities.tsv"};

static void summarise(const pt_quantification *settings, const pt_quantities_tally *tally,
                      pt_buf *summary) {
    const bool by_reporters = settings->label.kind == PT_LABEL_ISOBARIC;
    pt_put_format(summary, "%zu value%s in %zu run%s: %zu of %zu %s", PT_PLURAL(tally->values),
                  PT_PLURAL(tally->runs), tally->measured, tally->identified,
                  by_reporters ? "PSMs have reporter ions" : "identified ions have a peak");
    if (tally->sought)
        pt_put_format(summary, "; %zu of %zu others were transferred", tally->transferred,
                      tally->sought);
    if (tally->impure)
        pt_put_format(summary, "; left out %zu impure", tally->impure);
    if (tally->ms3_runs)
        pt_put_format(summary, "; read from MS3 in %zu run%s", PT_PLURAL(tally->ms3_runs));
}

static const char *misuse_of(const pt_quantification *settings, const char *psms,
                             const char *sheet) {
    if (!psms)
        return "--psms must name the table of PSMs";
    if (strcmp(psms, "-") == 0 && pt_count_standard_input(settings->files))
        return "the PSMs and a run cannot both come from standard input";
    if (settings->label.kind != PT_LABEL_ISOBARIC &&
        (sheet || settings->min_purity > 0 || settings->reporter_level != PT_REPORTERS_AUTO))
        return "--impurities, --min-purity and --reporters need an isobaric --label";
    return NULL;
}

static void run(pt_cli *cli, pt_quantification settings, const char *psms, const char *sheet) {
    pt_diag *diag = &cli->diag;
    pt_impurities impurities;
    pt_quantities_tally tally;
    settings.files = cli->files;
    settings.threads = cli->threads;
    settings.progress = &cli->progress;
    settings.impurities = sheet ? &impurities : NULL;
    const char *misuse = misuse_of(&settings, psms, sheet);
    if (misuse) {
        pt_cli_misuse(cli, misuse);
        return;
    }
    if (sheet &&
        !pt_impurities_read(pt_input_open(sheet, diag), &settings.label, &impurities, diag))
        return;
    pt_table *table = pt_table_open((pt_paths){&psms, 1}, PT_QUANTIFIED_PSMS, diag);
    if (table && pt_quantify(&settings, table, &cli->output, &tally, diag))
        summarise(&settings, &tally, &cli->summary);
    pt_table_close(table);
}

int main(int argc, char **argv) {
    pt_quantification settings = {.max_q = -1};
    const char *psms = NULL, *sheet = NULL;
    const pt_option options[] = {
        {"psms", "FILE", "the PSMs of all the experiment's runs", .text = &psms},
        {"label", "NAME", PT_LABEL_NAMES, "none", .parse = pt_label_option,
         .target = &settings.label},
        {"run", "NAME", "take all the input as one run of this name (default: each file's name)",
         .text = &settings.run},
        {"max-q", "Q", "take the PSMs up to this q-value (default: the accepted, or else 0.01)",
         .number = &settings.max_q, .min = 0, .max = 1},
        {"decoys", NULL, "measure the decoys too, as Triqler needs, and add the column label",
         .flag = &settings.keeps_decoys},
        {"no-transfer", NULL, "do not match between runs", .flag = &settings.no_transfer},
        {"max-transfer-q", "Q", "keep the transfers up to this q-value", "0.01",
         .number = &settings.transfer_limits.max_q, .min = 0, .max = 1},
        {"max-transfer-pep", "P", "and up to this probability of being wrong", "0.25",
         .number = &settings.transfer_limits.max_pep, .min = 0, .max = 1},
        {"reporters", "auto|ms2|ms3", "the scans that hold the reporter ions", "auto",
         .choice = &settings.reporter_level},
        {"impurities", "FILE", "correct the reporter ions by the maker's sheet", .text = &sheet},
        {"min-purity", "SHARE", "leave out PSMs whose precursor is less of what was isolated", "0",
         .number = &settings.min_purity, .min = 0, .max = 1},
        {0}};
    pt_cli cli;
    if (pt_cli_start(&cli, &PROGRAM, options, argc, argv))
        run(&cli, settings, psms, sheet);
    return pt_cli_finish(&cli);
}
