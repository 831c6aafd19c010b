/* Imported PSMs, held until all are read: other tools do not keep a spectrum's PSMs together, and
 * their files need not agree on columns. */
#ifndef PT_EXCHANGE_PSM_POOL_H
#define PT_EXCHANGE_PSM_POOL_H

#include "base/names.h"
#include "exchange/foreign_psm.h"
#include "table/row.h"

/* Our own columns. The other tool's follow them. */
typedef enum {
    PT_POOL_SPECTRUM,
    PT_POOL_RUN,
    PT_POOL_SCAN,
    PT_POOL_NATIVE_ID,
    PT_POOL_TITLE,
    PT_POOL_PRECURSOR_MZ,
    PT_POOL_RT_SECONDS,
    PT_POOL_CHARGE,
    PT_POOL_RANK,
    PT_POOL_PEPTIDE,
    PT_POOL_LABEL,
    PT_POOL_PROTEINS,
    PT_POOL_SCORE,
    PT_POOL_MASS,
    PT_POOL_MEASURED_MASS,
    PT_POOL_BEFORE,
    PT_POOL_AFTER,
    PT_POOL_OURS
} pt_pool_column_id;

typedef struct {
    pt_str name;
    pt_buf cell; /* Of the PSM that is being read. */
    bool used;
    double weight; /* In a pin file's DefaultDirection. */
} pt_pool_column;

typedef struct {
    /* Its cells, for the columns that there were when it was added. Those of spectrum, rank, label,
     * proteins and score are empty, since these are settled later. */
    pt_str line;
    pt_str proteins;
    pt_stated_label label;
    uint32_t spectrum, component;
    double score;
    uint64_t tie_break;
    pt_place place;
} pt_pool_row;

/* Start from {0}. */
typedef struct {
    pt_pool_column *columns;
    size_t column_count, column_capacity;
    pt_pool_row *rows;
    size_t count, capacity, decoy_count;
    pt_names spectra; /* The id, a tab, and what tells apart the precursors of one scan. */
    pt_buf scratch;
    pt_arena arena;
} pt_psm_pool;

bool pt_psm_pool_start(pt_psm_pool *pool, pt_diag *diag);
void pt_psm_pool_free(pt_psm_pool *pool);

/* The column for another tool's `name`, made if it is new; TOOL_NAME where the name is one of ours.
 * PT_NO_COLUMN on failure. */
size_t pt_psm_pool_column_for(pt_psm_pool *pool, const char *tool, pt_str name, pt_diag *diag);

/* The column of this name in any case, or PT_NO_COLUMN. */
size_t pt_psm_pool_find(const pt_psm_pool *pool, pt_str name);

/* Set a cell of the next PSM. NaN and infinity are counted in a warning, and leave it empty. */
void pt_psm_pool_set(pt_psm_pool *pool, size_t column, pt_str text, pt_place place, pt_diag *diag);

/* Add a PSM with the cells that were set. Its `spectrum` and `run` are final. PSMs of one spectrum
 * that differ in `precursor` count as different spectra. */
bool pt_psm_pool_add(pt_psm_pool *pool, const pt_foreign_psm *psm, pt_str precursor, pt_diag *diag);

/* Append the PSM table: spectra in the order of the files, and the PSMs of each by component, best
 * first. */
bool pt_psm_pool_write(const pt_psm_pool *pool, pt_buf *table, pt_diag *diag);

#endif
