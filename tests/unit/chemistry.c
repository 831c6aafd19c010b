/* Masses against elemental formulas, and other tools' spellings against ours. */
#include "base/random.h"
#include "chemistry/label.h"
#include "chemistry/peptide.h"
#include "chemistry/unimod.h"
#include "support/check.h"

/* A formula is symbols with counts. D, X, Y and Z are 2H, 13C, 15N and 18O, and E is selenium. */
static double mass_of_formula(const char *formula) {
    static const char SYMBOLS[] = "CHNOSPEDXYZ";
    static const double MASSES[] = {
        12,         1.00782503223, 14.00307400443, 15.99491461957, 31.9720711744, 30.97376199842,
        79.9165218, 2.01410177812, 13.00335483507, 15.00010889888, 17.99915961286};
    double mass = 0;
    for (char *end; *formula; formula = end)
        mass += MASSES[strchr(SYMBOLS, *formula) - SYMBOLS] * (double)strtol(formula + 1, &end, 10);
    return mass;
}

static void residues_weigh_what_their_amino_acids_do_less_water(void) {
    static const char *const ACIDS[] = {
        "G C2H5N1O2",    "A C3H7N1O2",   "S C3H7N1O3",  "P C5H9N1O2",  "V C5H11N1O2",
        "T C4H9N1O3",    "C C3H7N1O2S1", "L C6H13N1O2", "I C6H13N1O2", "J C6H13N1O2",
        "N C4H8N2O3",    "D C4H7N1O4",   "Q C5H10N2O3", "K C6H14N2O2", "E C5H9N1O4",
        "M C5H11N1O2S1", "H C6H9N3O2",   "F C9H11N1O2", "R C6H14N4O2", "Y C9H11N1O3",
        "W C11H12N2O2",  "U C3H7N1O2E1", "O C12H21N3O3"};
    for (size_t i = 0; i < PT_COUNT(ACIDS); i++)
        CHECK_NEAR(pt_residue_mass(ACIDS[i][0]) + PT_WATER, mass_of_formula(ACIDS[i] + 2), 2e-8);
}

static void peptides_weigh_what_their_formulas_do(void) {
    static const char *const PEPTIDES[][2] = {
        {"DRVYIHPF", "C50H71N13O12"},                       /* Angiotensin II. */
        {"RPPGFSPFR", "C50H73N15O11"},                      /* Bradykinin. */
        {"RPKPQQFFGLM-[Amidated]", "C63H98N18O13S1"},       /* Substance P. */
        {"[Gln->pyro-Glu]-QLYENKPRRPYIL", "C78H121N21O20"}, /* Neurotensin. */
        {"DRVY[Phospho]IHPF", "C50H72N13O15P1"},
    };
    for (size_t i = 0; i < PT_COUNT(PEPTIDES); i++) {
        pt_peptide peptide;
        CHECK(!pt_peptide_parse(pt_str_of(PEPTIDES[i][0]), &peptide));
        CHECK_NEAR(pt_peptide_mass(&peptide), mass_of_formula(PEPTIDES[i][1]), 1e-7);
    }
}

static void labels_weigh_what_their_isotopes_do(void) {
    static const char *const LABELS[][2] = {
        {"TMT6plex", "H20C8X4N1Y1O2"},         {"UNIMOD:2016", "H25C8X7N1Y2O3"},
        {"itraq4plex", "H12C4X3N1Y1O1"},       {"Label:13C(6)15N(2)", "C-6X6N-2Y2"},
        {"U:Dimethyl:2H(6)13C(2)", "H-2D6X2"}, {"U:193", "O-2Z2"}};
    for (size_t i = 0; i < PT_COUNT(LABELS); i++) {
        const pt_unimod *label = pt_unimod_find(pt_str_of(LABELS[i][0]));
        CHECK(label);
        CHECK_NEAR(label->mass, mass_of_formula(LABELS[i][1]), 1e-7);
    }
}

static void every_name_and_alias_finds_its_own_modification(void) {
    for (const pt_unimod *known = PT_UNIMOD; known < PT_UNIMOD + PT_UNIMOD_COUNT; known++) {
        CHECK(pt_unimod_find(pt_str_of(known->name)) == known);
        for (pt_str rest = pt_str_of(known->aliases), alias; pt_str_split(&rest, '|', &alias);)
            CHECK(pt_unimod_find(alias) == known);
    }
    CHECK(pt_unimod_nearest(42.01, 0.1, 'K')->number == 1);
    CHECK(pt_unimod_nearest(42.05, 0.1, 'K')->number == 37);
    CHECK(pt_unimod_nearest(-17.0265, 0.001, 'C')->number == 385);
    CHECK(!pt_unimod_nearest(79.9663, 0.001, 'A') && !pt_unimod_find(PT_STR("UNIMOD:0")));
}

static void check_spelling(const char *text, const char *expected) {
    pt_peptide peptide;
    pt_buf ours = {0};
    const char *fault = pt_peptide_parse(pt_str_of(text), &peptide);
    if (!fault)
        pt_put_peptide(&ours, &peptide);
    if (fault || strcmp(pt_buf_string(&ours), expected) != 0)
        check_failed(__FILE__, __LINE__, "%s: %s", text, fault ? fault : pt_buf_string(&ours));
    pt_buf_free(&ours);
}

static void every_tool_spells_one_peptide(void) {
    static const char *const SPELLINGS[] = {
        "[+42.0106]-AM[+15.9949]S[+79.9663]K",
        "[+42.010565]-AM[+15.994915]S[+79.96633]K/2",
        "[Acetyl]-AM[U:Oxidation]S[Phospho#g1(0.9)|INFO:sure]K[#g1(0.1)]",
        "[UNIMOD:1]-AM[UNIMOD:35]S[Obs:+79.966]K",
        "K.n[42.0106]AM[15.9949]S[79.9663]K.R",
        "-.n[42]AM[16]S[80]K.-",
        "n[43]AM[147]S[167]Kc[17]",
        "n[43.0184]AM[147.0354]S[166.9984]K[128.0950]",
        "[42.01]-AM[15.99]S[79.97]K",
        "_(ac)AM(ox)pSK_",
        "_(Acetyl (Protein N-term))AM(Oxidation (M))S(Phospho (STY))K_",
        "_[Acetyl (N-term)]AM[Oxidation (M)]S[Phospho (STY)]K_",
        "(UniMod:1)AM(UniMod:35)S(UniMod:21)K",
        ".(Acetyl)AM(Oxidation)S(Phospho)K.",
        "_.+42.011AM+15.995S+79.966K._",
        "R.[+42]AM*S#K.*",
        " (+42.01)AM(+15.99)S[Common Biological:Phosphorylation on S]K ",
    };
    for (size_t i = 0; i < PT_COUNT(SPELLINGS); i++)
        check_spelling(SPELLINGS[i], SPELLINGS[0]);
}

static void the_rarer_notations_mean_what_their_tools_mean(void) {
    static const char *const PAIRS[][2] = {
        {"C[160]K[136]N[115]", "C[+57.0215]K[+8.0142]N[+0.9840]"},
        {"n[230]K[357]K[229]", "[+229.1629]-K[+229.1629]K[+229.1629]"},
        {"Q[111]AK", "Q[-17.0265]AK"},
        {"Q-17.027AK", "Q[-17.0265]AK"},
        {"_(gl)QAK_", "[-17.0265]-QAK"},
        {"_(gl)EAK_", "[-18.0106]-EAK"},
        {"A[42]AK", "A[+42.0106]AK"},
        {"AA[42]K[+123.4]", "AA[+42.0000]K[+123.4000]"},
        {"M[+16.0000]K[42.0470]", "M[+16.0000]K[+42.0470]"},
        {"K(Label:13C(6)15N(2))", "K[+8.0142]"},
        {"AK[+8.0142][+42.0106]", "AK[+50.0248]"},
        {"AKc[-0.98]", "AK-[-0.9840]"},
        {"AK.(Amidated)", "AK-[-0.9840]"},
        {"G[-100]WWK", "G[-100.0000]WWK"},
        {"K.UOJ.A", "UOJ"},
    };
    for (size_t i = 0; i < PT_COUNT(PAIRS); i++)
        check_spelling(PAIRS[i][0], PAIRS[i][1]);
}

static void what_cannot_be_understood_is_refused(void) {
    static const char *const REFUSED[] = {
        "",
        "-.-",
        "[+42.0106]-",
        "[+42.0106]",
        "PEPXK",
        "PEP TIDE",
        "pepmK",
        "AM[",
        "AM[]K",
        "AM[+16K",
        "AM[nan]K",
        "AM[1e99]",
        "AM[+20000.0000]",
        "AK*R",
        "AM[Wrong]",
        "AM[UNIMOD:99999]",
        "AM[1,5]",
        "G[-500]",
        "AK-[+1]K",
        "[Phospho]?ASK",
        "<13C>AK",
        "A[+9999][+9999]",
        "AK/",
        "AM[MOD:35]",
    };
    pt_peptide peptide;
    for (size_t i = 0; i < PT_COUNT(REFUSED); i++)
        if (!pt_peptide_parse(pt_str_of(REFUSED[i]), &peptide))
            check_failed(__FILE__, __LINE__, "'%s' was accepted", REFUSED[i]);
    char long_one[PT_PEPTIDE_MAX + 1];
    memset(long_one, 'A', sizeof long_one);
    CHECK(!pt_peptide_parse((pt_str){long_one, PT_PEPTIDE_MAX}, &peptide));
    CHECK(pt_peptide_parse((pt_str){long_one, PT_PEPTIDE_MAX + 1}, &peptide));
}

static double any_shift(pt_random *random) {
    return pt_random_below(random, 4) ? 0 : ((double)pt_random_below(random, 3000000) - 1e5) / 1e4;
}

static void check_is_read_as(pt_str text, const pt_peptide *expected) {
    pt_peptide read;
    CHECK(!pt_peptide_parse(text, &read) && read.length == expected->length);
    CHECK(read.n_shift == expected->n_shift && read.c_shift == expected->c_shift);
    for (size_t i = 0; i < read.length; i++)
        CHECK(read.residues[i] == expected->residues[i] && read.shifts[i] == expected->shifts[i]);
}

/* A blank in front sends the text down the general path. */
static void our_own_spelling_reads_back_exactly_on_both_paths(void) {
    pt_random random = {1};
    pt_buf text = {0};
    for (int trial = 0; trial < 20000; trial++) {
        pt_peptide peptide = {.length = 1 + pt_random_below(&random, 12)};
        peptide.n_shift = any_shift(&random);
        peptide.c_shift = any_shift(&random);
        for (size_t i = 0; i < peptide.length; i++) {
            peptide.residues[i] = "ACDEFGHIJKLMNOPQRSTUVWY"[pt_random_below(&random, 23)];
            peptide.shifts[i] = any_shift(&random);
        }
        pt_buf_set(&text, PT_STR(" "));
        pt_put_peptide(&text, &peptide);
        check_is_read_as(pt_buf_str(&text), &peptide);
        check_is_read_as(pt_str_after(pt_buf_str(&text), 1), &peptide);
    }
    pt_buf_free(&text);
}

static const pt_channel *channel_named(const pt_label *label, const char *name) {
    size_t i = 0;
    while (i < label->channel_count && strcmp(label->channels[i].name, name) != 0)
        i++;
    CHECK(i < label->channel_count);
    return &label->channels[i];
}

static void reporter_ions_weigh_what_their_formulas_do(void) {
    static const double ELECTRON = 0.000548579909;
    static const struct {
        const char *label, *channel, *formula;
        size_t channels;
    } IONS[] = {{"tmt6", "127", "C8H16Y1", 6},       {"tmt6", "130", "C4X4H16N1", 6},
                {"TMT10", "126", "C8H16N1", 10},     {"tmt10", "131", "C4X4H16Y1", 10},
                {"tmt11", "131C", "C3X5H16N1", 11},  {"tmt16", "134N", "C1X7H16Y1", 16},
                {"tmt18", "135N", "X8H16Y1", 18},    {"itraq4", "114", "C5X1H13N2", 4},
                {"itraq4", "117", "C3X3H13N1Y1", 4}, {"itraq8", "121", "X6H13Y2", 8}};
    for (size_t i = 0; i < PT_COUNT(IONS); i++) {
        pt_label label;
        CHECK(!pt_label_option(IONS[i].label, &label) && label.kind == PT_LABEL_ISOBARIC);
        CHECK(label.channel_count == IONS[i].channels);
        CHECK_NEAR(channel_named(&label, IONS[i].channel)->reporter_mz,
                   mass_of_formula(IONS[i].formula) - ELECTRON, 2e-8);
        for (size_t c = 1; c < label.channel_count; c++)
            CHECK(label.channels[c].reporter_mz > label.channels[c - 1].reporter_mz);
    }
}

static void a_channel_shifts_every_site_that_it_names(void) {
    static const struct {
        const char *label, *channel;
        double shift; /* Of KAKR, from Unimod's masses. */
    } SHIFTS[] = {{"tmt11", "126", 3 * 229.162932},
                  {"tmt16", "126", 3 * 304.207146},
                  {"itraq8", "113", 3 * 304.205360},
                  {"silac", "light", 0},
                  {"silac", "heavy", 2 * 8.014199 + 10.008269},
                  {"silac3", "medium", 2 * 4.025107 + 6.020129},
                  {"dimethyl", "heavy", 3 * 32.056407},
                  {"dimethyl3", "heavy", 3 * 36.075670},
                  {"none/K:Lys8", "heavy", 2 * 8.014199},
                  {"n-term:1/KR:2,n-term:3", "heavy", 9}};
    pt_label label;
    for (size_t i = 0; i < PT_COUNT(SHIFTS); i++) {
        CHECK(!pt_label_option(SHIFTS[i].label, &label));
        const pt_channel *channel = channel_named(&label, SHIFTS[i].channel);
        CHECK_NEAR(channel->n_shift + 2 * channel->shifts['K' - 'A'] + channel->shifts['A' - 'A'] +
                       channel->shifts['R' - 'A'],
                   SHIFTS[i].shift, 5e-6);
    }
    static const char *const WRONG[] = {
        "tmt7", "K:8/", "/K:8", "K:8/K:4", "K:8/R:9", "none/c-term:4", "none/K:1/K:2/K:3"};
    for (size_t i = 0; i < PT_COUNT(WRONG); i++)
        CHECK(pt_label_option(WRONG[i], &label));
}

int main(void) {
    RUN(residues_weigh_what_their_amino_acids_do_less_water);
    RUN(peptides_weigh_what_their_formulas_do);
    RUN(labels_weigh_what_their_isotopes_do);
    RUN(every_name_and_alias_finds_its_own_modification);
    RUN(every_tool_spells_one_peptide);
    RUN(the_rarer_notations_mean_what_their_tools_mean);
    RUN(what_cannot_be_understood_is_refused);
    RUN(our_own_spelling_reads_back_exactly_on_both_paths);
    RUN(reporter_ions_weigh_what_their_formulas_do);
    RUN(a_channel_shifts_every_site_that_it_names);
    return 0;
}
