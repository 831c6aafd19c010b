/* The rows of the peptide table. */
#ifndef PT_DIGEST_ROWS_H
#define PT_DIGEST_ROWS_H

#include "digest/isobars.h"

#define PT_PEPTIDES_HEADER                                                                         \
    "mass\tpeptide\tlabel\tproteins\tbefore\tafter\ttermini\tmissed_cleavages\tpair\n"

enum { PT_PREFIXES_MAX = sizeof PT_DECOY_PREFIX PT_ENTRAPMENT_PREFIX };

/* Append a row for every modified form of the peptides with this key, each followed by those of
 * its relatives, and add to `totals`. For a compact digest, append them as one group. */
void pt_put_isobars(pt_buf *buf, const pt_digest_plan *plan, uint64_t key,
                    const pt_isobars *isobars, pt_digest_totals *totals);

/* The pieces of a row, for the reader of compact digests too. Each returns the end of its text. */

/* The first field, with its tab. */
void pt_spell_mass(pt_token *token, uint64_t microdaltons);

static inline char *pt_put_token(char *out, const pt_token *token) {
    memcpy(out, token, sizeof *token);
    return out + token->size;
}

static inline char *pt_put_blocks(char *out, pt_str text) {
    size_t i = 0;
    do {
        char block[PT_BLOCK]; /* The excess of `text` may reach into `out`. */
        memcpy(out + i, memcpy(block, text.data + i, PT_BLOCK), PT_BLOCK);
    } while ((i += PT_BLOCK) < text.size);
    return out + text.size;
}

static inline char *pt_put_literal(char *out, pt_str text) {
    memcpy(out, text.data, text.size);
    return out + text.size;
}

static inline char *pt_put_label(char *out, bool is_decoy) {
    return is_decoy ? pt_put_literal(out, PT_STR("\tdecoy\t"))
                    : pt_put_literal(out, PT_STR("\ttarget\t"));
}

/* The characters of `before`, `after` and `termini`, and a byte that counts missed cleavages. */
enum { PT_CONTEXT_BYTES = 4 };

static inline char *pt_put_context(char *out, const char *context) {
    const unsigned missed = (uint8_t)context[PT_CONTEXT_BYTES - 1];
    for (size_t i = 0; i < PT_CONTEXT_BYTES - 1; i++) {
        *out++ = '\t';
        *out++ = context[i];
    }
    *out++ = '\t';
    for (unsigned unit = 100; missed >= 10 && unit > 1; unit /= 10)
        if (missed >= unit)
            *out++ = (char)('0' + missed / unit % 10);
    *out++ = (char)('0' + missed % 10);
    *out++ = '\t';
    return out;
}

#endif
