#include "base/cli.h"
#include "search/search.h"

static const pt_program PROGRAM = {
    "psm-score", "--peptides FILE [SPECTRA...]",
    "Search spectra against peptides, and score each spectrum's best candidates.",
    "pep-digest db.fasta | psm-score --peptides - spectra.tsv > scored.tsv"};

/* What is not given follows from the kind of search. An open one takes the window wider, so that a
 * co-isolated ion does not pass for a shift. */
static void complete(pt_search_settings *settings, bool open) {
    if (open && settings->shifts.count == 0)
        pt_shifts_option(PT_USUAL_SHIFTS, &settings->shifts);
    if (settings->isolation_width == 0)
        settings->isolation_width = settings->shifts.count ? 4 : 2;
}

static void run(pt_cli *cli, pt_search_settings *settings) {
    const char *peptides = settings->peptides ? settings->peptides : settings->candidates;
    pt_search_counts counts;
    settings->spectra = cli->files;
    settings->threads = cli->threads;
    settings->progress = &cli->progress;

    if (!peptides || (settings->peptides && settings->candidates))
        pt_cli_misuse(cli, "give either --peptides or --candidates");
    else if (strcmp(peptides, "-") == 0 && pt_count_standard_input(cli->files))
        pt_cli_misuse(cli, "the spectra and the peptides cannot both be standard input");
    else if (settings->chimeric && settings->shifts.count)
        pt_cli_misuse(cli, "a search is either chimeric or open");
    else if ((settings->chimeric || settings->shifts.count) &&
             (settings->candidates || settings->no_filter || !settings->scorer->adapts))
        pt_cli_misuse(
            cli,
            "a chimeric or open search needs --peptides, the default scorer and the first stage");
    else if (pt_search_run(settings, &cli->output, &counts, &cli->diag))
        pt_put_format(&cli->summary,
                      "%zu spectra, %zu peptides, %zu pairs scored; %zu spectra have candidates",
                      counts.spectra, counts.peptides, counts.pairs, counts.with_candidates);
}

int main(int argc, char **argv) {
    pt_search_settings s = {.vector = PT_VECTOR_AVX512};
    pt_scorer_options *scope = &s.scorer_options;
    bool open = false, describes = false;
    const pt_option options[] = {
        {"peptides", "FILE", "the peptide table or compact digest to search", .text = &s.peptides},
        {"candidates", "FILE", "score just these pairs of spectrum and peptide",
         .text = &s.candidates},
        {"precursor-tol", "TOL", "as 20ppm or 3Da", "20ppm", .parse = pt_tolerance_option,
         .target = &s.precursor_tolerance},
        {"isotopes", "LIST", "isotopes that may have been taken for the precursor", "0,1",
         .parse = pt_isotopes_option, .target = &s.isotopes},
        {"charges", "LIST", "to try where a spectrum has none", "1-4", .parse = pt_charges_option,
         .target = &s.unknown_charges},
        PT_FRAGMENT_TOLERANCE_OPTION(s.fragment_tolerance),
        {"chimeric", NULL, "search the whole isolation window, for several peptides in a spectrum",
         .flag = &s.chimeric},
        {"open", NULL, "let each peptide bear one unknown mass shift", .flag = &open},
        {"shifts", "LIST",
         "those shifts, in Da, as masses or ranges (default: " PT_USUAL_SHIFTS ")",
         .parse = pt_shifts_option, .target = &s.shifts},
        {"isolation-width", "MZ",
         "where a spectrum states none (default: 2, or 4 in an open search)",
         .number = &s.isolation_width, .min = 0.01, .max = 100},
        {"scorer", "NAME", "likelihood, li, scope, xcorr, similarity, pearson or jsd", "likelihood",
         .parse = pt_scorer_option, .target = &s.scorer},
        {"model", "MODEL", "cid, hcd, or a file of nl-train or of psm-train; once for each kind",
         .parse = pt_model_files_option, .target = &s.models},
        {"top", "N", "peptides to print for a spectrum (default: 2 to 5, as they matter)",
         .count = &s.top, .min = 1, .max = PT_SHORTLIST_MAX},
        {"shortlist", "N",
         "the most candidates that get the full score (default: 20, or 50 at low resolution)",
         .count = &s.shortlist, .min = 1, .max = PT_SHORTLIST_MAX},
        {"no-filter", NULL, "give every candidate the full score; slow", .flag = &s.no_filter},
        {"no-calibration", NULL, "do not fit the scoring to each run", .flag = &s.no_calibration},
        {"scope-max", NULL, "SCOPE: the likeliest assignment, not the sum of all",
         .flag = &scope->scope_max},
        {"scope-uniform", NULL, "SCOPE: uniform, not normal, mass errors",
         .flag = &scope->scope_uniform},
        {"scope-immonium", NULL, "SCOPE: add immonium ions", .flag = &scope->scope_immonium},
        {"scope-internal", NULL, "SCOPE: add internal ions", .flag = &scope->scope_internal},
        {"vector", PT_VECTOR_CHOICES, "the widest instructions to use; the result is the same",
         .choice = &s.vector},
        {"describe", NULL, "only write the settings in words, as a table", .flag = &describes},
        {0}};
    pt_cli cli;
    if (pt_cli_start(&cli, &PROGRAM, options, argc, argv)) {
        complete(&s, open);
        if (describes)
            pt_describe_search(&cli.output.buf, &s);
        else
            run(&cli, &s);
    }
    return pt_cli_finish(&cli);
}
