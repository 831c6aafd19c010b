/* The parts of pep-quant that have a plain twin or an exact answer. */
#include "base/random.h"
#include "quantities/curve.h"
#include "quantities/impurities.h"
#include "quantities/ms1_map.h"
#include "quantities/psm_reader.h"
#include "support/check.h"
#include "support/peptides.h"

static pt_label label_of(const char *name) {
    pt_label label;
    CHECK(pt_label_option(name, &label) == NULL);
    return label;
}

enum { SCANS = 300, PEAKS = 200 };

/* The scans come out of order, some are empty, and the store holds two blocks at most. */
static void fill_map(pt_ms1_map *map, pt_spectrum *by_time, pt_random *random, pt_diag *diag) {
    for (size_t added = 0; added < SCANS; added++) {
        const size_t time = added < SCANS / 2 ? added : SCANS / 2 + added * 7 % (SCANS / 2);
        pt_spectrum *scan = &by_time[time];
        scan->rt_seconds = (double)time;
        for (size_t i = 0; time % 13 && i < PEAKS; i++)
            CHECK(pt_spectrum_add_peak(scan, (float)(510 + 4 * pt_random_uniform(random)),
                                       1 + 1e6 * pt_random_uniform(random), (pt_place){0}, diag));
        CHECK_OK(pt_spectrum_mend(scan, diag) && pt_ms1_map_add(map, scan, diag), diag);
    }
    CHECK_OK(pt_ms1_map_finish(map, diag), diag);
}

static void a_map_gives_what_a_plain_search_of_the_scans_gives(void) {
    pt_diag diag = PT_DIAG_INIT;
    pt_random random = {1};
    pt_store store = PT_STORE_OF(300000);
    pt_ms1_map map = {&store};
    pt_spectrum *scans = pt_alloc(SCANS, sizeof *scans, &diag);
    CHECK(scans);
    fill_map(&map, scans, &random, &diag);
    CHECK(store.file.size > 0 && store.held_bytes <= store.budget_bytes);
    pt_pins pins[2] = {0};
    for (int trial = 0; trial < 200; trial++) {
        const double from = 320 * pt_random_uniform(&random) - 10,
                     mz = 509.9 + 4.2 * pt_random_uniform(&random);
        const double reach = 0.05 * pt_random_uniform(&random);
        const pt_scan_range range =
            pt_ms1_map_range(&map, from, from + 100 * pt_random_uniform(&random));
        pt_signal signals[SCANS];
        size_t found = pt_ms1_map_trace(&map, range, mz, reach, signals,
                                        trial % 3 ? &pins[trial % 2] : NULL, &diag);
        for (size_t i = 0; i < range.count; i++) {
            const pt_spectrum *scan = &scans[range.first + i];
            double sum = 0, moment = 0;
            for (const pt_peak *p = scan->peaks; p && p < scan->peaks + scan->peak_count; p++)
                if (fabs(p->mz - mz) <= reach) {
                    sum += p->intensity;
                    moment += p->intensity * (p->mz - mz);
                    found--;
                }
            CHECK_NEAR(signals[i].intensity, sum, 1e-5 * sum);
            CHECK_NEAR(signals[i].moment_mz, moment, 1e-5 * sum * reach);
        }
        CHECK_OK(pt_ok(&diag) && found == 0, &diag);
    }
    for (size_t i = 0; i < SCANS; i++)
        pt_spectrum_free(&scans[i]);
    free(scans);
    pt_ms1_map_free(&map);
    pt_store_free(&store);
}

static double drift_at(double x) { return 100 + 2 * x + 40 * sin(x / 150); }

/* The noise has a spread of 3, and a straight line would miss by 40. */
static void a_curve_follows_a_bend_although_a_fifth_of_the_points_are_wrong(void) {
    pt_diag diag = PT_DIAG_INIT;
    pt_random random = {2};
    pt_points points = {0};
    pt_curve curve;
    for (int i = 0; i < 2000; i++) {
        const double x = 1500 * pt_random_uniform(&random);
        const double y =
            i % 5 ? drift_at(x) + 3 * pt_random_normal(&random) : 3000 * pt_random_uniform(&random);
        CHECK(pt_points_add(&points, x, y, &diag));
    }
    CHECK_OK(pt_curve_fit(&points, PT_CURVE_SLOPED, &curve, &diag), &diag);
    for (int x = 50; x <= 1450; x += 10)
        CHECK_NEAR(pt_curve_at(&curve, x), drift_at(x), 6);
    CHECK(curve.spread > 3 && curve.spread < 6);
    for (points.count = 0; points.count < 6;)
        CHECK(pt_points_add(&points, (double)points.count,
                            points.count == 2 ? 99 : 3 * (double)points.count, &diag));
    CHECK_OK(pt_curve_fit(&points, PT_CURVE_SLOPED, &curve, &diag), &diag);
    CHECK_NEAR(pt_curve_at(&curve, 10), 30, 1e-9);
    free(points.items);
}

static void convolve(double *shares, int atoms, double plus_one, double plus_two) {
    for (int atom = 0; atom < atoms; atom++)
        for (int k = PT_ISOTOPES_LISTED - 1; k >= 0; k--)
            shares[k] = shares[k] * (1 - plus_one - plus_two) +
                        (k > 0 ? shares[k - 1] * plus_one : 0) +
                        (k > 1 ? shares[k - 2] * plus_two : 0);
}

/* Peaks are measured to a few percent, so a hundredth of the envelope is close enough. */
static void envelopes_are_those_of_the_formulas(void) {
    static const struct {
        const char *peptide;
        int c, h, n, o, s;
    } KNOWN[] = {{"DRVYIHPF", 50, 71, 13, 12, 0},
                 {"YGGFM", 27, 35, 5, 7, 1},
                 {"FVNQHLCGSHLVEALYLVCGERGFFYTPKA", 157, 232, 40, 41, 2}};
    const pt_label none = {0};
    for (size_t i = 0; i < PT_COUNT(KNOWN); i++) {
        pt_peptide peptide = peptide_of(KNOWN[i].peptide);
        double exact[PT_ISOTOPES_LISTED] = {1};
        float shares[PT_ISOTOPES_LISTED];
        pt_peptide_ion ion;
        CHECK_NEAR(pt_peptide_mass(&peptide),
                   PT_CHNOS(KNOWN[i].c, KNOWN[i].h, KNOWN[i].n, KNOWN[i].o, KNOWN[i].s), 1e-6);
        convolve(exact, KNOWN[i].c, 0.0107, 0);
        convolve(exact, KNOWN[i].h, 0.000115, 0);
        convolve(exact, KNOWN[i].n, 0.00364, 0);
        convolve(exact, KNOWN[i].o, 0.00038, 0.00205);
        convolve(exact, KNOWN[i].s, 0.0075, 0.0425);
        pt_ion_of(&peptide, 2, &none, &ion);
        pt_isotope_shares(&ion, shares);
        for (size_t k = 0; k < PT_ISOTOPES_LISTED; k++)
            CHECK_NEAR(shares[k], exact[k], 0.01);
    }
}

static void every_channel_leads_to_the_same_light_peptide(void) {
    static const struct {
        const char *label, *peptide, *light;
        size_t channel;
        double heavy_daltons;
    } CASES[] = {
        {"silac", "AKM[+15.9949]R", "AKM[+15.9949]R", 0, 18.0225},
        {"silac", "AK[+8.0142]M[+15.9949]R[+10.0083]", "AKM[+15.9949]R", 1, 18.0225},
        {"silac", "AK[+50.0248]G", "AK[+42.0106]G", 1, 8.0142},
        {"silac", "AK[+42.0106]G", "AK[+42.0106]G", 0, 8.0142},
        {"silac3", "AR[+6.0201]", "AR", 1, 10.0083},
        {"dimethyl", "[+32.0564]-AK[+32.0564]", "[+28.0313]-AK[+28.0313]", 1, 8.0502},
        {"dimethyl", "A[+32.0564]R", "[+28.0313]-AR", 1, 4.0251},
        {"dimethyl", "[+42.0106]-AK[+32.0564]", "[+42.0106]-AK[+28.0313]", 1, 4.0251},
        {"silac", "AG", "AG", 0, 0},
    };
    pt_buf text = {0};
    for (size_t i = 0; i < PT_COUNT(CASES); i++) {
        const pt_label label = label_of(CASES[i].label);
        pt_peptide peptide = peptide_of(CASES[i].peptide);
        pt_peptide_ion ion;
        CHECK(pt_ion_of(&peptide, 2, &label, &ion) == CASES[i].channel);
        text.size = 0;
        pt_put_peptide(&text, &peptide);
        if (strcmp(pt_buf_string(&text), CASES[i].light) != 0)
            check_failed(__FILE__, __LINE__, "%s became %s", CASES[i].peptide,
                         pt_buf_string(&text));
        CHECK_NEAR(2 * ion.offsets_mz[ion.channel_count - 1], CASES[i].heavy_daltons, 1e-4);
        CHECK(pt_channels_are_apart(&ion) == (CASES[i].heavy_daltons > 0));
    }
    pt_buf_free(&text);
}

static void the_correction_undoes_the_mixing(void) {
    pt_random random = {3};
    for (int trial = 0; trial < 50; trial++) {
        pt_impurities lot = {PT_CHANNELS_MAX};
        double amounts[PT_CHANNELS_MAX], mixed[PT_CHANNELS_MAX] = {0};
        for (size_t r = 0; r < lot.count; r++) {
            amounts[r] = r % 5 ? pow(10, 4 * pt_random_uniform(&random)) : 0;
            for (size_t c = 0; c < lot.count; c++) {
                lot.shares[r][c] = c == r ? 0.8 : 0.02 * pt_random_uniform(&random);
                mixed[c] += amounts[r] * lot.shares[r][c];
            }
        }
        pt_impurities_correct(&lot, mixed);
        for (size_t c = 0; c < lot.count; c++)
            CHECK_NEAR(mixed[c], amounts[c], 1e-3);
    }
}

static void many_runs_take_no_more_memory_than_a_dozen(void) {
    enum { RUNS = 100, IONS = 20, OWN = 3000 };
    pt_diag diag = PT_DIAG_INIT;
    pt_buf text = {0};
    pt_names wanted = {0};
    pt_arena arena = {0};
    pt_psm_table psms;
    size_t count;
    pt_put(&text, "spectrum\tpeptide\tcharge\tq\n");
    for (int i = 0; i < RUNS * IONS; i++)
        pt_put_format(&text, "r%d:%d\tPEPTIDE\t%d\t0\n", i / IONS, i, 1 + i % IONS);
    for (int i = 0; i < OWN; i++)
        pt_put_format(&text, "own:%d\tPEPTIDE\t2\t0\n", i);
    pt_names_add(&wanted, PT_STR("own"), &diag);
    pt_table *table =
        pt_table_from(pt_input_of(pt_buf_str(&text), "psms", &diag), PT_QUANTIFIED_PSMS, &diag);
    CHECK_OK(table &&
                 pt_psm_table_read(table, &(pt_psm_selection){&(pt_label){0}, -1, true, &wanted},
                                   &psms, &diag),
             &diag);
    CHECK(psms.ion_count == IONS && psms.donor_count == IONS * PT_DONORS_MAX &&
          psms.store.count > 1);
    const pt_psm *own = pt_psms_of_run(&psms, 0, &arena, &count, &diag);
    CHECK(own && count == OWN && pt_str_is(own[OWN - 1].spectrum, "own:2999"));
    for (size_t i = 0; i < count; i++)
        CHECK(own[i].scan == (int64_t)i);
    pt_psm_table_free(&psms);
    pt_table_close(table);
    pt_names_free(&wanted);
    pt_arena_free(&arena);
    pt_buf_free(&text);
}

int main(void) {
    RUN(a_map_gives_what_a_plain_search_of_the_scans_gives);
    RUN(a_curve_follows_a_bend_although_a_fifth_of_the_points_are_wrong);
    RUN(envelopes_are_those_of_the_formulas);
    RUN(every_channel_leads_to_the_same_light_peptide);
    RUN(the_correction_undoes_the_mixing);
    RUN(many_runs_take_no_more_memory_than_a_dozen);
}
