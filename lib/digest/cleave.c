#include "digest/cleave.h"

#include "base/bytes.h"

enum { BATCH_OCCURRENCES = 1024 };

/* Sums over the start of a chain. They may wrap around: only short differences are used. */
typedef struct {
    uint64_t mass;
    pt_kind_counts open_to;
} running_sum;

typedef struct {
    const pt_digest_plan *plan;
    pt_cleave_task task;
    pt_diag *diag;
    pt_nanodaltons water;
    bool may_have_too_many_forms;
    size_t ambiguous;

    size_t protein;
    pt_str chain;      /* A protein, or its part between two breaks. */
    running_sum *sums; /* Of the residues before each position. */
    uint32_t *cuts;    /* The positions after each of the enzyme's sites, and the chain's end. */
    size_t cut_count, sum_capacity, cut_capacity;
    pt_occurrence *batch;
    size_t batch_count;
} cleaver;

static void hand_over(cleaver *knife) {
    knife->task.take(knife->task.context, knife->batch, knife->batch_count);
    knife->batch_count = 0;
}

/* An upper bound where two modifications compete for a site, and exact otherwise. */
static double count_forms(const pt_digest_plan *plan, pt_kind_counts open_to) {
    double total = 0;
    for (size_t c = 0; c < plan->combination_count; c++) {
        const pt_kind_counts counts = plan->combinations[c].counts;
        if (!pt_counts_cover(open_to, counts))
            continue;
        double forms = 1;
        for (size_t kind = 0; kind < plan->kind_count; kind++)
            for (size_t i = 0; i < pt_count_of_kind(counts, kind); i++)
                forms = forms * (double)(pt_count_of_kind(open_to, kind) - i) / (double)(i + 1);
        total += forms;
    }
    return total;
}

static void check_forms(const cleaver *knife, pt_str residues, pt_kind_counts open_to) {
    if (count_forms(knife->plan, open_to) > PT_FORMS_MAX)
        pt_fail(knife->diag,
                "the peptide %.*s of '%.*s' has more than the limit of %d modified forms; "
                "lower --max-variable or --max-length",
                PT_QUOTE(residues), PT_QUOTE(knife->plan->database->proteins[knife->protein].id),
                PT_FORMS_MAX);
}

/* Add the two termini to `whole`, and return the flags of the key. */
static unsigned add_termini(const pt_digest_plan *plan, pt_str residues, pt_site_plan *whole) {
    const int first = residues.data[0] - 'A', last = residues.data[residues.size - 1] - 'A';
    const pt_site_plan *inner_n = &plan->sites[PT_ON_N_TERM][first], *n = inner_n;
    const pt_site_plan *inner_c = &plan->sites[PT_ON_C_TERM][last], *c = inner_c;
    if (pt_starts_protein(plan, residues.data))
        n = &plan->sites[PT_ON_PROTEIN_N_TERM][first];
    if (residues.data[residues.size] == PT_BREAK)
        c = &plan->sites[PT_ON_PROTEIN_C_TERM][last];
    whole->mass += n->mass + c->mass;
    whole->open_to += n->open_to + c->open_to;
    return (n->mass != inner_n->mass ? PT_KEY_PROTEIN_N : 0U) |
           (c->mass != inner_c->mass ? PT_KEY_PROTEIN_C : 0U);
}

/* Every combination is written, and only those that fit are kept: no branch to mispredict. */
static void add_combinations(cleaver *knife, pt_site_plan whole, unsigned flags, size_t locus) {
    const pt_combination *combinations = knife->plan->combinations;
    const size_t count = knife->plan->combination_count, first = knife->plan->first_combination;
    const pt_nanodaltons min = knife->task.min_mass, max = knife->task.max_mass;
    pt_occurrence *next = knife->batch + knife->batch_count;
    for (size_t c = 0; c < count; c++) {
        const pt_nanodaltons mass = whole.mass + combinations[c].shift;
        *next = (pt_occurrence){pt_key_of(mass, first + c, flags), locus};
        next +=
            pt_counts_cover(whole.open_to, combinations[c].counts) & (mass >= min) & (mass <= max);
    }
    knife->batch_count = (size_t)(next - knife->batch);
    if (knife->batch_count >= BATCH_OCCURRENCES)
        hand_over(knife);
}

static inline void add_peptide(cleaver *knife, size_t start, size_t end) {
    const pt_digest_plan *plan = knife->plan;
    const pt_str residues = {knife->chain.data + start, end - start};
    const running_sum from = knife->sums[start], to = knife->sums[end];
    pt_site_plan whole = {(pt_nanodaltons)(to.mass - from.mass) + knife->water,
                          to.open_to - from.open_to};
    const unsigned flags =
        plan->has_terminal_modifications ? add_termini(plan, residues, &whole) : 0;
    knife->ambiguous += whole.mass > PT_AMBIGUOUS_MASS / 2;
    if (whole.mass + plan->max_shift < knife->task.min_mass ||
        whole.mass + plan->min_shift > knife->task.max_mass)
        return;
    if (knife->may_have_too_many_forms)
        check_forms(knife, residues, whole.open_to);
    const size_t offset = (size_t)(residues.data - plan->database->residues.data);
    add_combinations(knife, whole, flags, pt_locus_of(offset, knife->protein, residues.size));
}

/* `next_cut` is the first of the cuts that lies beyond `start`. */
static void add_peptides_from(cleaver *knife, size_t start, size_t next_cut, bool ends_anywhere) {
    const pt_digest_settings *settings = &knife->plan->settings;
    const size_t missed =
        settings->specificity == PT_UNSPECIFIC ? PT_PEPTIDE_MAX : settings->missed_cleavages;
    const size_t last_cut = PT_MIN(next_cut + missed, knife->cut_count - 1);
    const size_t first_end = start + settings->min_length;
    const size_t last_end = PT_MIN(start + settings->max_length, knife->cuts[last_cut]);
    if (ends_anywhere) {
        for (size_t end = first_end; end <= last_end; end++)
            add_peptide(knife, start, end);
        return;
    }
    for (size_t cut = next_cut; cut <= last_cut; cut++)
        if (knife->cuts[cut] >= first_end && knife->cuts[cut] <= last_end)
            add_peptide(knife, start, knife->cuts[cut]);
}

static void sum_chain(cleaver *knife) {
    const pt_site_plan *sites = knife->plan->sites[PT_ON_RESIDUE];
    const pt_enzyme *enzyme = &knife->plan->settings.enzyme;
    const pt_str chain = knife->chain;
    running_sum sum = {0}, *sums = knife->sums;
    uint32_t *cut = knife->cuts;
    pt_residue_set cut_before = 0;
    for (size_t i = 0; i < chain.size; i++) {
        const char residue = chain.data[i];
        sums[i] = sum;
        sum.mass += (uint64_t)sites[residue - 'A'].mass;
        sum.open_to += sites[residue - 'A'].open_to;
        *cut = (uint32_t)i;
        cut += pt_residue_set_has(cut_before, residue);
        cut_before = enzyme->cuts[residue - 'A'];
    }
    sums[chain.size] = sum;
    *cut++ = (uint32_t)chain.size;
    knife->cut_count = (size_t)(cut - knife->cuts);
}

static void cleave_chain(cleaver *knife) {
    const pt_specificity specificity = knife->plan->settings.specificity;
    sum_chain(knife);
    const bool loses_methionine = pt_starts_protein(knife->plan, knife->chain.data + 1);
    for (size_t cut = 0, start = 0; cut < knife->cut_count && pt_ok(knife->diag);) {
        const size_t end = knife->cuts[cut];
        add_peptides_from(knife, start++, cut, specificity != PT_FULL);
        if (start == 1 && start < end && loses_methionine)
            add_peptides_from(knife, start++, cut, specificity != PT_FULL);
        for (; specificity != PT_FULL && start < end; start++)
            add_peptides_from(knife, start, cut, specificity == PT_UNSPECIFIC);
        start = end;
        cut++;
    }
}

static bool cleave_protein(cleaver *knife) {
    pt_str rest = knife->plan->database->proteins[knife->protein].sequence;
    while (pt_str_split(&rest, PT_BREAK, &knife->chain)) {
        if (!PT_RESERVE(knife->sums, knife->sum_capacity, knife->chain.size + 1, knife->diag) ||
            !PT_RESERVE(knife->cuts, knife->cut_capacity, knife->chain.size, knife->diag))
            return false;
        if (knife->chain.size)
            cleave_chain(knife);
    }
    return pt_ok(knife->diag);
}

bool pt_cleave(const pt_digest_plan *plan, pt_cleave_task task, size_t *ambiguous, pt_diag *diag) {
    const pt_kind_counts all_open = plan->settings.max_length * PT_EACH_BYTE;
    cleaver knife = {
        .plan = plan,
        .task = task,
        .diag = diag,
        .water = pt_nanodaltons_of(PT_WATER),
        .may_have_too_many_forms = count_forms(plan, all_open) > PT_FORMS_MAX,
        .protein = task.first_protein,
        .batch = pt_alloc(BATCH_OCCURRENCES + plan->combination_count, sizeof *knife.batch, diag),
    };
    if (!knife.batch)
        return false;
    while (knife.protein < task.end_protein && cleave_protein(&knife))
        knife.protein++;
    hand_over(&knife);
    *ambiguous = knife.ambiguous;
    free(knife.sums);
    free(knife.cuts);
    free(knife.batch);
    return pt_ok(diag);
}
