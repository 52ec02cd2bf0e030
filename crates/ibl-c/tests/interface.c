// Tests the library as C sees it: interface GERMAN.iblx SMALL.iblx, built from fixtures/german and fixtures/trust.
#include <assert.h>
#include <ibl.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TEXT(literal) literal, sizeof(literal) - 1
#define OK(call) expect(__LINE__, call, IBL_ERROR_KIND_NONE, "")
#define FAILS(call, kind, message) expect(__LINE__, call, IBL_ERROR_KIND_##kind, message)

static const char *german_file;
static const char *small_file;
static IblLexicon *german;
static IblWorker *worker;

static void expect(int line, IblError *error, IblErrorKind kind, const char *message) {
    if (ibl_error_kind(error) != kind || !strstr(ibl_error_message(error), message)) {
        fprintf(stderr, "line %d: kind %d, `%s`\n", line, (int)ibl_error_kind(error), ibl_error_message(error));
        abort();
    }
    ibl_error_free(error);
}

static int is(IblString string, const char *expected) {
    return string.length == strlen(expected) && strcmp(string.data, expected) == 0;
}

// Whether the alternatives, each with a space after it, are these. It frees the value.
static int spells(IblValue *value, const char *expected) {
    char joined[200] = "";
    for (size_t i = 0; i < ibl_value_count(value); i++) {
        size_t used = strlen(joined);
        snprintf(joined + used, sizeof joined - used, "%s ", ibl_value_get(value, i)->data);
    }
    assert(!ibl_value_get(value, ibl_value_count(value)));
    ibl_value_free(value);
    return strcmp(joined, expected) == 0;
}

static IblWorker *worker_for(const char *file) {
    IblLexicon *lexicon;
    IblWorker *made;
    OK(ibl_lexicon_open(file, &lexicon));
    OK(ibl_worker_new(lexicon, &made));
    ibl_lexicon_free(lexicon);
    return made;
}

static void a_reading_has_its_token_offsets_and_constituents(void) {
    IblReadings *readings;
    OK(ibl_analyze(worker, TEXT("Über Gartenhäusern."), 1, &readings));
    assert(ibl_readings_count(readings) == 3 && !ibl_readings_get(readings, 3));
    const IblReading *compound = ibl_readings_get(readings, 1);
    assert(is(compound->token, "Gartenhäusern") && compound->start == 6 && compound->end == 20);
    assert(is(compound->lemma, "Gartenhaus") && is(compound->tag, "n+dat+pl+neut") && is(compound->origin, "compound"));
    assert(compound->constituent_count == 2 && is(compound->constituents[1], "häusern"));
    const IblReading *stop = ibl_readings_get(readings, 2);
    assert(is(stop->tag, "") && !stop->constituents);

    IblValue *value;
    OK(ibl_readings_value(worker, readings, 1, "mor^plural", &value));
    assert(spells(value, "Gartenhäuser "));
    OK(ibl_readings_value(worker, readings, 2, "lemma", &value));
    assert(spells(value, ""));
    ibl_readings_free(readings);
}

static void top_bounds_the_readings_of_each_token(void) {
    const size_t counts[] = {3, 1, 2, 3, 3};
    for (size_t top = 0; top < 5; top++) {
        IblReadings *readings;
        OK(ibl_analyze_token(worker, TEXT("Häuser"), IBL_PLACE_INSIDE, top, &readings));
        assert(ibl_readings_count(readings) == counts[top]);
        assert(ibl_readings_get(readings, counts[top] - 1)->rank == counts[top] - 1);
        ibl_readings_free(readings);
    }
}

static void the_place_tells_what_a_capital_means(void) {
    IblReadings *first;
    IblReadings *inside;
    OK(ibl_analyze_token(worker, TEXT("Essen"), IBL_PLACE_FIRST, 1, &first));
    OK(ibl_analyze_token(worker, TEXT("Essen"), IBL_PLACE_INSIDE, 1, &inside));
    assert(is(ibl_readings_get(inside, 0)->lemma, "Essen"));
    assert(ibl_readings_get(inside, 0)->score > ibl_readings_get(first, 0)->score);
    ibl_readings_free(first);
    ibl_readings_free(inside);
}

static void a_text_may_be_empty_or_hold_nul_and_ends_at_its_length(void) {
    IblReadings *readings;
    OK(ibl_analyze(worker, NULL, 0, 1, &readings));
    assert(readings && ibl_readings_count(readings) == 0);
    ibl_readings_free(readings);
    OK(ibl_analyze_token(worker, "1\0002 and more", 3, IBL_PLACE_ALONE, 1, &readings));
    IblString token = ibl_readings_get(readings, 0)->token;
    assert(token.length == 3 && memcmp(token.data, "1\0002", 4) == 0);
    ibl_readings_free(readings);
}

static void lookup_analyses_and_generates(void) {
    IblEntries *entries;
    IblEntries *generated;
    IblValue *value;
    // The umlaut is decomposed.
    OK(ibl_lookup(worker, TEXT("Ha\xCC\x88user"), NULL, NULL, &entries));
    OK(ibl_lookup(worker, TEXT("Haus"), "lemma", "syn^agr = [case: dat, num: pl]", &generated));
    assert(ibl_entries_count(entries) == 1 && ibl_entries_count(generated) == 1);
    OK(ibl_entries_value(worker, entries, 0, "syn^agr^case", &value));
    assert(spells(value, "nom gen acc "));
    OK(ibl_entries_value(worker, generated, 0, "form", &value));
    assert(spells(value, "Häusern "));
    ibl_entries_free(entries);
    ibl_entries_free(generated);

    OK(ibl_lookup(worker, TEXT("Gartenhäusern"), NULL, NULL, &entries));
    assert(ibl_entries_count(entries) == 0);
    ibl_entries_free(entries);
}

static void an_entry_keeps_the_key_that_it_was_found_under(void) {
    IblWorker *small = worker_for(small_file);
    IblEntries *entries;
    IblValue *value;
    OK(ibl_lookup(small, TEXT("ala"), NULL, NULL, &entries));
    OK(ibl_entries_value(small, entries, 0, "form", &value));
    assert(spells(value, "ala "));
    ibl_entries_free(entries);
    ibl_worker_free(small);
}

static void results_outlive_their_worker_and_fit_only_their_lexicon(void) {
    IblWorker *gone = worker_for(german_file);
    IblEntries *entries;
    IblReadings *readings;
    OK(ibl_lookup(gone, TEXT("lief"), NULL, NULL, &entries));
    OK(ibl_analyze(gone, TEXT("lief"), 1, &readings));
    ibl_worker_free(gone);

    IblValue *value;
    OK(ibl_entries_value(worker, entries, 0, "lemma", &value));
    assert(spells(value, "laufen "));
    OK(ibl_readings_value(worker, readings, 0, "lemma", &value));
    assert(spells(value, "laufen "));

    IblWorker *small = worker_for(small_file);
    FAILS(ibl_entries_value(small, entries, 0, "lemma", &value), ARGUMENT, "`entries` is from another lexicon");
    FAILS(ibl_readings_value(small, readings, 0, "lemma", &value), ARGUMENT, "`readings` is from another lexicon");
    ibl_worker_free(small);
    ibl_entries_free(entries);
    ibl_readings_free(readings);
}

static void more_filters_than_a_worker_remembers_leave_earlier_entries_valid(void) {
    IblEntries *early;
    OK(ibl_lookup(worker, TEXT("Häuser"), NULL, "syn^agr^case = gen", &early));
    for (int i = 0; i < 300; i++) {
        char filter[40];
        snprintf(filter, sizeof filter, "form != \"%d\"", i);
        IblEntries *entries;
        OK(ibl_lookup(worker, TEXT("Häuser"), NULL, filter, &entries));
        assert(ibl_entries_count(entries) == 1);
        ibl_entries_free(entries);
    }
    IblValue *value;
    OK(ibl_entries_value(worker, early, 0, "syn^agr^case", &value));
    assert(spells(value, "gen "));
    ibl_entries_free(early);
}

static void an_archive_in_memory_is_copied_and_checked(void) {
    enum { ROOM = 1 << 20 };
    char *bytes = malloc(ROOM);
    FILE *file = fopen(small_file, "rb");
    assert(bytes && file);
    size_t length = fread(bytes, 1, ROOM, file);
    fclose(file);
    IblLexicon *lexicon;
    FAILS(ibl_lexicon_from_bytes(bytes, length / 2, &lexicon), FORMAT, "");
    OK(ibl_lexicon_from_bytes(bytes, length, &lexicon));
    free(bytes);

    IblWorker *small;
    IblEntries *entries;
    OK(ibl_worker_new(lexicon, &small));
    OK(ibl_lookup(small, TEXT("Züge"), NULL, NULL, &entries));
    assert(ibl_entries_count(entries) == 1);
    ibl_lexicon_free(lexicon);
    ibl_worker_free(small);
    ibl_entries_free(entries);
}

static void errors_name_the_place_and_leave_null(void) {
    IblLexicon *lexicon = german;
    FAILS(ibl_lexicon_open("no such \xFF.iblx", &lexicon), IO, ".iblx: cannot read it");
    assert(!lexicon);
    FAILS(ibl_lexicon_open(".", &lexicon), FORMAT, "a folder");

    IblEntries *entries;
    IblReadings *readings;
    IblValue *value;
    FAILS(ibl_lookup(worker, TEXT("Haus"), "syn^cat", NULL, &entries), QUERY, "is not a key");
    FAILS(ibl_lookup(worker, TEXT("Haus"), NULL, "syn^cat =", &entries), QUERY, "column 9");
    FAILS(ibl_lookup(worker, TEXT("Haus"), NULL, "\xFF", &entries), ARGUMENT, "`filter` is not UTF-8");
    FAILS(ibl_analyze(worker, TEXT("H\xE4user"), 1, &readings), ARGUMENT, "`text` is not UTF-8 at byte 1");
    FAILS(ibl_analyze(worker, "Haus", SIZE_MAX, 1, &readings), ARGUMENT, "`length` is negative");
    FAILS(ibl_analyze_token(worker, TEXT("Haus"), 3, 1, &readings), ARGUMENT, "`place` is 3");
    OK(ibl_analyze(worker, TEXT("Haus"), 1, &readings));
    FAILS(ibl_readings_value(worker, readings, 1, "lemma", &value), ARGUMENT, "`index` is 1, and the count is 1");
    FAILS(ibl_readings_value(worker, readings, 0, "lema", &value), QUERY, "lema");
    ibl_readings_free(readings);
}

static void null_is_an_error_or_nothing(void) {
    IblLexicon *lexicon;
    IblWorker *other;
    IblEntries *entries;
    IblReadings *readings;
    IblValue *value;
    FAILS(ibl_lexicon_open(NULL, &lexicon), ARGUMENT, "`file` is NULL");
    FAILS(ibl_lexicon_open(german_file, NULL), ARGUMENT, "`out` is NULL");
    FAILS(ibl_lexicon_from_bytes(NULL, 9, &lexicon), ARGUMENT, "`bytes` is NULL");
    FAILS(ibl_worker_new(NULL, &other), ARGUMENT, "`lexicon` is NULL");
    FAILS(ibl_lookup(NULL, TEXT("a"), NULL, NULL, &entries), ARGUMENT, "`worker` is NULL");
    FAILS(ibl_analyze(worker, NULL, 1, 1, &readings), ARGUMENT, "`text` is NULL");
    FAILS(ibl_entries_value(worker, NULL, 0, "form", &value), ARGUMENT, "`entries` is NULL");
    FAILS(ibl_readings_value(worker, NULL, 0, NULL, &value), ARGUMENT, "`path` is NULL");
    assert(ibl_entries_count(NULL) + ibl_readings_count(NULL) + ibl_value_count(NULL) == 0);
    assert(!ibl_readings_get(NULL, 0) && !ibl_value_get(NULL, 0));
    ibl_lexicon_free(NULL);
    ibl_worker_free(NULL);
    ibl_entries_free(NULL);
    ibl_readings_free(NULL);
    ibl_value_free(NULL);
}

static void *read_and_ask(void *shared_readings) {
    IblWorker *own;
    OK(ibl_worker_new(german, &own));
    for (int round = 0; round < 50; round++) {
        IblValue *value;
        OK(ibl_readings_value(own, shared_readings, 0, "lemma", &value));
        assert(spells(value, "Gartenhaus "));
    }
    // This nests as deeply as a description may.
    char filter[1000] = "";
    for (int depth = 0; depth < 198; depth++) {
        memcpy(filter + 4 * depth, "not ", 4);
    }
    snprintf(filter + 4 * 198, sizeof filter - 4 * 198, "syn^cat = n");
    IblEntries *entries;
    OK(ibl_lookup(own, TEXT("Häusern"), NULL, filter, &entries));
    assert(ibl_entries_count(entries) == 1);
    ibl_entries_free(entries);
    ibl_worker_free(own);
    return NULL;
}

static void threads_with_small_stacks_share_a_lexicon_and_readings(void) {
    IblReadings *readings;
    OK(ibl_analyze(worker, TEXT("Gartenhäusern"), 1, &readings));
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 128 << 10);
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) {
        int failure = pthread_create(&threads[i], &attributes, read_and_ask, readings);
        assert(!failure);
    }
    for (int i = 0; i < 4; i++) {
        pthread_join(threads[i], NULL);
    }
    pthread_attr_destroy(&attributes);
    ibl_readings_free(readings);
}

int main(int argc, char **argv) {
    assert(argc == 3);
    german_file = argv[1];
    small_file = argv[2];
    OK(ibl_lexicon_open(german_file, &german));
    OK(ibl_worker_new(german, &worker));

    null_is_an_error_or_nothing();
    errors_name_the_place_and_leave_null();
    a_reading_has_its_token_offsets_and_constituents();
    top_bounds_the_readings_of_each_token();
    the_place_tells_what_a_capital_means();
    a_text_may_be_empty_or_hold_nul_and_ends_at_its_length();
    lookup_analyses_and_generates();
    an_entry_keeps_the_key_that_it_was_found_under();
    results_outlive_their_worker_and_fit_only_their_lexicon();
    more_filters_than_a_worker_remembers_leave_earlier_entries_valid();
    an_archive_in_memory_is_copied_and_checked();
    threads_with_small_stacks_share_a_lexicon_and_readings();

    ibl_worker_free(worker);
    ibl_lexicon_free(german);
    printf("%s\n", ibl_version());
    return 0;
}
