// Prints each token of a text with its lemma, its tag, and its value at a path.
#include <ibl.h>
#include <stdio.h>
#include <string.h>

static IblError *print_readings(IblWorker *worker, const IblReadings *readings, const char *path) {
    for (size_t i = 0; i < ibl_readings_count(readings); i++) {
        IblValue *value;
        IblError *error = ibl_readings_value(worker, readings, i, path, &value);
        if (error) {
            return error;
        }
        const IblReading *reading = ibl_readings_get(readings, i);
        printf("%s\t%s\t%s", reading->token.data, reading->lemma.data, reading->tag.data);
        for (size_t k = 0; k < ibl_value_count(value); k++) {
            printf("%c%s", k == 0 ? '\t' : '|', ibl_value_get(value, k)->data);
        }
        printf("\n");
        ibl_value_free(value);
    }
    return NULL;
}

int main(int argc, char **argv) {
    if (argc != 4) {
        fprintf(stderr, "usage: lemmatize LEXICON.iblx TEXT PATH\n");
        return 2;
    }
    IblLexicon *lexicon = NULL;
    IblWorker *worker = NULL;
    IblReadings *readings = NULL;

    IblError *error = ibl_lexicon_open(argv[1], &lexicon);
    if (!error) {
        error = ibl_worker_new(lexicon, &worker);
    }
    if (!error) {
        error = ibl_analyze(worker, argv[2], strlen(argv[2]), 1, &readings);
    }
    if (!error) {
        error = print_readings(worker, readings, argv[3]);
    }
    int status = 0;
    if (error) {
        fprintf(stderr, "error: %s\n", ibl_error_message(error));
        status = 1;
    }

    ibl_error_free(error);
    ibl_readings_free(readings);
    ibl_worker_free(worker);
    ibl_lexicon_free(lexicon);
    return status;
}
