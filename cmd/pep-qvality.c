#include "base/cli.h"
#include "proteins/annotation.h"
#include "statistics/grouping.h"
#include "statistics/posterior_table.h"
#include "statistics/score_list.h"

static const pt_program PROGRAM = {
    "pep-qvality", "[PSMS... | TARGETS NULLS | P-VALUES]",
    "Let targets and decoys compete, and give each winner a posterior error probability\n"
    "and a q-value. Files of bare scores are treated as the program qvality treats them.",
    "psm-posterior scored.tsv | pep-qvality > psms.tsv"};

enum { LEVEL_PSM, LEVEL_PEPTIDE };
enum { MODE_COMPETITION, MODE_SEPARATE, MODE_UNSTATED };

typedef struct {
    unsigned level, mode;
    const char *score, *by;
    pt_path_list fasta;
    bool reverse, competed, with_decoys;
    size_t bins, verbosity;
    double fdr, unused_step;
} settings;

static void summarise(pt_cli *cli, const pt_confidence *result, const pt_estimator *estimator,
                      const char *things) {
    const pt_null_model null = estimator->null;
    pt_put_acceptance(&cli->summary, result->acceptance, result->ranking.targets, things,
                      estimator->fdr);
    if (null != PT_P_VALUES)
        pt_put_format(&cli->summary, "; %zu decoy%s", PT_PLURAL(result->ranking.decoys));
    if (null != PT_COMPETITION)
        pt_put_format(&cli->summary, "; pi0 %.3f", result->pi0);
}

static bool read_lists(pt_cli *cli, pt_input *targets, const pt_estimator *estimator,
                       pt_sample *sample) {
    pt_diag *diag = &cli->diag;
    if (cli->files.count == 1)
        return pt_score_list_read_p_values(targets, sample, diag);
    pt_input *nulls = pt_input_open(cli->files.paths[1], diag);
    const bool ok = nulls && pt_score_list_read(targets, false, sample, diag) &&
                    pt_score_list_read(nulls, true, sample, diag);
    pt_input_close(nulls);
    return ok && pt_sample_check(sample, estimator->null == PT_COMPETITION ? sample : NULL,
                                 estimator->reversed, diag);
}

static void estimate_lists(pt_cli *cli, const settings *set, pt_input *first) {
    const bool p_values = cli->files.count == 1;
    const pt_null_model null = set->mode == MODE_COMPETITION ? PT_COMPETITION : PT_SEPARATE;
    const pt_estimator estimator = {p_values ? PT_P_VALUES : null, set->reverse || p_values,
                                    set->bins, set->fdr};
    pt_sample sample = {0};
    pt_confidence result = {0};
    if (cli->files.count > 2)
        pt_cli_misuse(cli, "give two lists of scores, targets and nulls, or one of p-values");
    else if (set->by || set->level == LEVEL_PEPTIDE || set->fasta.count)
        pt_cli_misuse(cli, "--by, --fasta and --level need a table, not lists of scores");
    else if (read_lists(cli, first, &estimator, &sample) &&
             pt_confidence_estimate(&sample, NULL, &estimator, &result, &cli->diag))
        pt_confidence_write_list(&result, set->with_decoys && !p_values, &cli->output, &cli->diag);
    summarise(cli, &result, &estimator, "scores");
    pt_confidence_free(&result);
    pt_sample_free(&sample);
    pt_input_close(first);
}

static void write_rows(pt_cli *cli, const settings *set, const pt_confidence *result,
                       pt_winners *winners) {
    pt_database database = {0};
    pt_locator locator = {.finder.database = &database, .name = set->fasta.paths[0]};
    const pt_paths files = {set->fasta.paths, set->fasta.count};
    if (!files.count || pt_fasta_read(files, &database, &cli->diag))
        pt_confidence_write_rows(
            result, winners, files.count ? pt_position_columns(&locator) : (pt_further_columns){0},
            cli->threads, &cli->output, &cli->diag);
    pt_locator_free(&locator);
    pt_database_free(&database);
}

static void estimate_rows(pt_cli *cli, const settings *set, pt_table *table) {
    pt_diag *diag = &cli->diag;
    const pt_rules rules = {set->score, set->reverse, set->mode == MODE_SEPARATE};
    const bool log_odds = !set->reverse && pt_column_is_log_odds(table, set->score);
    pt_estimator estimator = {rules.separate ? PT_SEPARATE : PT_COMPETITION, set->reverse,
                              set->bins, set->fdr, log_odds};
    const bool has_groups = set->by || pt_has_match_classes(table);
    pt_buf columns = {0};
    if (has_groups)
        pt_put_grouping_columns(&columns, set->by);
    const pt_winners_plan plan = {rules,
                                  set->level == LEVEL_PEPTIDE,
                                  pt_buf_string(&columns),
                                  .keeps_lines = true,
                                  cli->files,
                                  cli->threads};
    pt_winners winners = {0};
    pt_confidence result = {0};
    uint32_t *group = NULL;
    const bool ok = pt_buf_check(&columns, diag) && pt_winners_read(table, plan, &winners, diag);
    estimator.had_decoys = winners.had_decoys;
    if (ok && (!has_groups || (group = pt_winners_groups(&winners, set->by, diag))) &&
        pt_confidence_estimate(&winners.sample, group, &estimator, &result, diag))
        write_rows(cli, set, &result, &winners);
    summarise(cli, &result, &estimator, set->level == LEVEL_PSM ? "PSMs" : "peptides");
    free(group);
    pt_buf_free(&columns);
    pt_confidence_free(&result);
    pt_winners_free(&winners);
}

static void estimate_table(pt_cli *cli, const settings *set, pt_input *first) {
    pt_buf required = {0};
    pt_put_format(&required, "label,%s%s", set->score,
                  set->fasta.count          ? ",peptide,proteins"
                  : set->level == LEVEL_PSM ? ""
                                            : ",peptide");
    pt_table *table =
        pt_table_from(first, (pt_table_kind){"PSM", pt_buf_string(&required)}, &cli->diag);
    if (table && pt_buf_check(&required, &cli->diag)) {
        table->later_files = (pt_paths){cli->files.paths + 1, cli->files.count - 1};
        estimate_rows(cli, set, table);
    }
    pt_table_close(table);
    pt_buf_free(&required);
}

static void run(pt_cli *cli, settings *set) {
    if (set->competed && set->mode == MODE_SEPARATE) {
        pt_cli_misuse(cli, "-Y says that there was competition, and --mode that there was none");
        return;
    }
    cli->quiet |= set->verbosity == 0;
    set->mode = set->competed ? MODE_COMPETITION : set->mode;
    pt_input *first = pt_input_open(cli->files.paths[0], &cli->diag);
    bool is_list;
    if (!first || !pt_score_list_detect(first, &is_list, &cli->diag))
        pt_input_close(first);
    else if (is_list)
        estimate_lists(cli, set, first);
    else
        estimate_table(cli, set, first);
}

int main(int argc, char **argv) {
    settings set = {.mode = MODE_UNSTATED};
    const pt_option options[] = {
        {"level", "psm|peptide", "keep the best row of each spectrum, or of each peptide", "psm",
         .choice = &set.level},
        {"mode", "competition|separate",
         "how the decoys were searched (default: competition for a table, separate for lists)",
         .choice = &set.mode},
        {"score", "COLUMN", "rank by this column", "score", .text = &set.score},
        {"reverse", NULL, "lower scores are better", .letter = 'r', .flag = &set.reverse},
        {"by", "COLUMNS", "estimate each group apart: charge, run, modification or any columns",
         .text = &set.by},
        {"fasta", "FILE", "add the peptides' positions and genes from FILE; may be repeated",
         .parse = pt_path_list_option, .target = &set.fasta},
        {"fdr", "RATE", "mark the targets as accepted up to this error rate", "0.01",
         .number = &set.fdr, .min = 1e-9, .max = 1},
        {"number-of-bins", "N", "fit the spline to N bins", "500", 'n', .count = &set.bins,
         .min = 4, .max = 100000},
        {"tdc-input", NULL, "the same as --mode competition", .letter = 'Y', .flag = &set.competed},
        {"include-negative", NULL, "print the nulls of two lists too", .letter = 'd',
         .flag = &set.with_decoys},
        {"verbose", "N", "0 is the same as --quiet", "2", 'v', .count = &set.verbosity, .max = 10},
        {"epsilon-step", "X", "taken for qvality's sake, and not used", .letter = 's',
         .number = &set.unused_step, .max = 1},
        {"epsilon-cross-validation", "X", "likewise", .letter = 'c', .number = &set.unused_step,
         .max = 1},
        {0}};
    pt_cli cli;
    if (pt_cli_start(&cli, &PROGRAM, options, argc, argv))
        run(&cli, &set);
    return pt_cli_finish(&cli);
}
