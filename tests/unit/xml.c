/* XML with the short cuts, against expat alone, on documents that take several reads. */
#include "base/random.h"
#include "support/check.h"
#include "support/xml_events.h"

#define ANY(items, random) ((items)[pt_random_below(random, PT_COUNT(items))])

static void put_element(pt_buf *document, size_t depth, pt_random *random) {
    static const char *const NAMES[] = {"scan", "scanList", "x:binary", "a",
                                        "aNameThatIsLongerThanAnyThatIsKept"};
    static const char *const VALUES[] = {
        "", "2", "scan=17 of a longer id", "&quot;a&quot;", "&amp;", "\xc3\xa9", "1 > 0", "\t"};
    static const char *const TEXTS[] = {
        "", "\n", "\n            ", "QUJDQUJD", "&lt;", "<!-- </scan> -->", "\n\n"};
    const char *name = ANY(NAMES, random);
    if (pt_random_below(random, 2))
        pt_put_format(document, "<%s index=\"%s\" id=\"%s\">", name, ANY(VALUES, random),
                      ANY(VALUES, random));
    else
        pt_put_format(document, "<%s>", name);
    for (size_t children = pt_random_below(random, depth + 1); children--;) {
        pt_put(document, ANY(TEXTS, random));
        pt_put_format(
            document,
            "<cvParam cvRef=\"MS\" accession=\"MS:100051%zu\" name=\"level\" value=\"%s\"/>",
            pt_random_below(random, 3), ANY(VALUES, random));
        put_element(document, depth - 1, random);
    }
    pt_put_format(document, "%s</%s>", ANY(TEXTS, random), name);
}

static void put_document(pt_buf *document, pt_random *random) {
    pt_buf_set(document, PT_STR("<run>"));
    while (document->size < 15000)
        put_element(document, 4, random);
    pt_put(document, "</run>");
}

static void sound_documents_give_the_same_events(void) {
    pt_random random = {1};
    pt_buf document = {0};
    xml_record quick, plain;
    for (int trial = 0; trial < 100; trial++) {
        put_document(&document, &random);
        CHECK(read_both_ways(pt_buf_str(&document), &quick, &plain));
        CHECK_OK(pt_ok(&quick.diag), &quick.diag);
    }
    pt_buf_free(&document);
}

static void damaged_documents_give_the_same_error(void) {
    static const char DAMAGE[] = {'<', '>', '/', '"', '&', ' ', 'x', '\1'};
    enum { TRIALS = 1000 };
    pt_random random = {2};
    pt_buf document = {0};
    xml_record quick, plain;
    size_t refused = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        put_document(&document, &random);
        document.data[pt_random_below(&random, document.size)] = ANY(DAMAGE, &random);
        CHECK(read_both_ways(pt_buf_str(&document), &quick, &plain));
        CHECK_OK(strcmp(quick.diag.error, plain.diag.error) == 0, &quick.diag);
        refused += !pt_ok(&quick.diag);
    }
    CHECK(refused > TRIALS / 2); /* Most of a document is markup. */
    pt_buf_free(&document);
}

int main(void) {
    RUN(sound_documents_give_the_same_events);
    RUN(damaged_documents_give_the_same_error);
}
