/* The accepted PSMs of a pooled table, in memory that follows its ions and not its rows. */
#ifndef PT_QUANTITIES_PSMS_H
#define PT_QUANTITIES_PSMS_H

#include "base/names.h"
#include "quantities/ion.h"
#include "quantities/store.h"

/* A dozen runs place an ion as well as all of them would. */
enum { PT_DONORS_MAX = 12 };
#define PT_NO_DONOR UINT32_MAX

/* Numbers that the table does not give are NAN. */
typedef struct {
    pt_str spectrum;           /* As a field. */
    uint64_t native_id, title; /* By pt_name_key. */
    int64_t scan;              /* Negative if unknown. */
    double rt_seconds, precursor_mz, pep, q;
    uint32_t ion, channel;
    bool is_further; /* It is not the first peptide of its spectrum. */
} pt_psm;

/* What stands for a name in a search; 0 for an empty one. */
static inline uint64_t pt_name_key(pt_str name) { return name.size ? pt_str_hash(name) | 1 : 0; }

/* A run's first PSM of an ion, which tells other runs when to expect it. Later ones mostly come
 * from the peak's tail. */
typedef struct {
    uint32_t run, next;
    float time; /* In seconds, or in scans where the run's PSMs have no times. */
} pt_donor;

/* An ion that some run identified. */
typedef struct {
    pt_peptide_ion ion;
    uint32_t peptide, proteins;   /* Numbers among the table's. */
    uint32_t next_charge;         /* The next ion of this peptide, in a ring. */
    uint32_t first_donor;         /* Of a list that holds a fair sample of its runs. */
    float least_pep, faims_volts; /* Of its best PSM; NAN if the table has no voltage. */
    bool decoy;
    uint64_t hash_bound; /* No run with a higher hash is in that list, or can enter it. */
} pt_known_ion;

/* A wanted run's PSMs wait in chunks, each PSM followed by the text of its spectrum. */
typedef struct {
    size_t rows, count; /* All its rows, and the PSMs that are kept. */
    uint64_t name_hash;
    enum { PT_CLOCK_UNSET, PT_CLOCK_SECONDS, PT_CLOCK_SCANS } clock; /* Of its donors. */
    pt_buf open_chunk;
    size_t *chunks, chunk_count, chunk_capacity;
} pt_run_psms;

typedef struct {
    const char *file;
    pt_names runs; /* As fields. The wanted ones come first. */
    pt_names peptides, proteins;
    pt_known_ion *ions;
    size_t ion_count, ion_capacity;
    pt_donor *donors;
    size_t donor_count, donor_capacity;
    size_t wanted_runs, wanted_rows, rows, accepted;
    bool bears_label; /* Some accepted peptide does. */
    bool keeps_donors;

    pt_run_psms *of_run;
    size_t run_capacity;
    uint32_t *first_ions; /* By peptide. */
    size_t first_ion_capacity;
    pt_store store;
} pt_psm_table;

/* These give a number, or PT_NO_NAME. A run is added only if it is new; an ion must be new. */
uint32_t pt_psm_table_add_run(pt_psm_table *psms, pt_str name, pt_diag *diag);
uint32_t pt_psm_table_find_ion(const pt_psm_table *psms, pt_str name, int64_t charge);
uint32_t pt_psm_table_add_ion(pt_psm_table *psms, pt_str name, pt_peptide_ion ion,
                              pt_str protein_list, bool decoy, pt_diag *diag);

/* Note what an accepted PSM tells of its ion, and keep a copy of it if its run is wanted. */
bool pt_psm_table_add(pt_psm_table *psms, uint32_t run, const pt_psm *psm, double faims_volts,
                      pt_diag *diag);

void pt_psm_table_free(pt_psm_table *psms);

/* The accepted PSMs of a wanted run, in the table's order; NULL on failure. */
pt_psm *pt_psms_of_run(pt_psm_table *psms, size_t run, pt_arena *arena, size_t *count,
                       pt_diag *diag);

#endif
