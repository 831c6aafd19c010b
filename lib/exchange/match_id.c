#include "exchange/match_id.h"

#include "base/number.h"
#include "formats/file_names.h"
#include "formats/native_id.h"
#include "formats/psm_features.h"
#include "table/text.h"

enum { OUR_SPECTRUM, OUR_RUN, OUR_SCAN, OUR_CHARGE, OUR_RANK, OUR_PARTS };

void pt_put_match_id(pt_buf *buf, pt_str spectrum, pt_str run, pt_str scan, int64_t charge,
                     size_t rank) {
    const pt_str texts[] = {spectrum, run, scan};
    for (size_t i = 0; i < PT_COUNT(texts); i++) {
        pt_put_item(buf, texts[i]);
        pt_put_char(buf, ';');
    }
    pt_put_format(buf, "%lld;%zu", (long long)charge, rank);
}

static bool is_charge(int64_t charge) { return charge >= 0 && charge <= PT_CHARGE_MAX; }

static bool read_ours(pt_str id, pt_foreign_psm *psm) {
    pt_str parts[OUR_PARTS];
    int64_t charge, rank;
    for (size_t i = 0; i < OUR_PARTS; i++)
        if (!pt_str_split(&id, ';', &parts[i]))
            return false;
    if ((id.size && !pt_str_among(pt_str_before(id, "="), PT_CLASS_COLUMNS)) ||
        !pt_parse_integer(parts[OUR_CHARGE], &charge) || !is_charge(charge) ||
        !pt_parse_integer(parts[OUR_RANK], &rank))
        return false;
    pt_put_decoded(&psm->spectrum, parts[OUR_SPECTRUM]);
    pt_put_decoded(&psm->run, parts[OUR_RUN]);
    psm->has_scan = pt_parse_integer(parts[OUR_SCAN], &psm->scan);
    psm->charge = charge;
    psm->rank = rank;
    for (pt_str value, name; pt_str_split(&id, ';', &value) && pt_str_split(&value, '=', &name);)
        pt_foreign_psm_class(psm, name, value);
    return true;
}

/* Take `separator` and a whole number off the end of `rest`. */
static bool take_last(pt_str *rest, char separator, int64_t *value) {
    size_t at = rest->size;
    while (at && pt_is_digit(rest->data[at - 1]))
        at--;
    if (at == 0 || rest->data[at - 1] != separator ||
        !pt_parse_integer(pt_str_after(*rest, at), value))
        return false;
    rest->size = at - 1;
    return true;
}

/* msgf2pin names a PSM after its file of results, and takes targets and decoys from two. */
static pt_str without_label(pt_str name) {
    static const char *const ENDINGS[] = {".target", "_target", "-target",
                                          ".decoy",  "_decoy",  "-decoy"};
    return pt_without_endings(name, ENDINGS, PT_COUNT(ENDINGS));
}

/* MS-GF+ puts SII_INDEX_RANK after the run. Crux has only the label and the file's number. */
static void read_prefix(pt_str prefix, pt_foreign_psm *psm) {
    pt_str rest = prefix;
    int64_t number;
    const bool is_numbered = take_last(&rest, '_', &number);
    if (is_numbered && pt_str_among(rest, "target,decoy")) {
        psm->file_index = number;
        if (pt_str_is(rest, "decoy"))
            psm->label = PT_LABEL_DECOY;
        return;
    }
    if (is_numbered && take_last(&rest, '_', &number) &&
        (pt_str_is(rest, "SII") || pt_str_ends(rest, "_SII")))
        prefix = without_label((pt_str){rest.data, rest.size - PT_MIN(rest.size, strlen("_SII"))});
    if (!pt_str_among(prefix, "target,decoy"))
        pt_put_decoded(&psm->run, prefix);
}

/* Sciex's "Locus:1.1.1.2145.2" ends in a cycle and an experiment, and has no scan. */
bool pt_take_dotted_scan(pt_str *rest, int64_t *scan, int64_t *charge) {
    int64_t last;
    return take_last(rest, '.', charge) && take_last(rest, '.', &last) &&
           take_last(rest, '.', scan) && *scan <= last && !pt_str_has(*rest, "Locus:");
}

/* Crux gives the rank -1 where it knows none. */
static pt_match_id_form read_numbered(pt_str id, pt_foreign_psm *psm) {
    int64_t scan, charge, rank = 0;
    const bool lacks_rank = pt_str_ends(id, "_-1");
    id.size -= lacks_rank ? strlen("_-1") : 0;
    const bool is_joined =
        (lacks_rank || take_last(&id, '_', &rank)) && take_last(&id, '_', &charge);
    const bool found =
        is_joined ? take_last(&id, '_', &scan) : pt_take_dotted_scan(&id, &scan, &charge);
    if (!found || !is_charge(charge) || (psm->has_scan && scan != psm->scan))
        return PT_MATCH_ID_UNKNOWN;
    read_prefix(id, psm);
    psm->has_scan = true;
    psm->scan = scan;
    psm->charge = charge;
    psm->rank = rank;
    return is_joined ? PT_MATCH_ID_JOINED : PT_MATCH_ID_DOTTED;
}

/* With anything before or after it, such as a rank, the id is the PSM's and not the spectrum's. */
static bool is_native_id(pt_str id) {
    pt_str rest = id;
    int64_t number;
    if (!take_last(&rest, '=', &number))
        return false;
    const pt_native_id found = pt_native_id_of(id);
    return found.form != PT_ID_OTHER && found.id.size == id.size;
}

pt_match_id_form pt_match_id_read(pt_str id, pt_foreign_psm *psm) {
    int64_t number;
    if (read_ours(id, psm))
        return PT_MATCH_ID_OURS;
    if (pt_parse_integer(id, &number))
        return PT_MATCH_ID_NUMBER;
    if (!is_native_id(id))
        return read_numbered(id, psm);
    pt_foreign_psm_name(psm, id);
    return PT_MATCH_ID_NATIVE;
}
