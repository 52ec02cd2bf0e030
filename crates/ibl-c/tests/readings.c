// Prints all readings of the text on standard input as lines of JSON, for tools/same_readings.py.
#include <ibl.h>
#include <stdio.h>
#include <stdlib.h>

static void require(IblError *error) {
    if (error) {
        fprintf(stderr, "error: %s\n", ibl_error_message(error));
        exit(1);
    }
}

static void print_string(IblString string) {
    putchar('"');
    for (size_t i = 0; i < string.length; i++) {
        unsigned char byte = (unsigned char)string.data[i];
        if (byte < ' ' || byte == '"' || byte == '\\') {
            printf("\\u%04x", byte);
        } else {
            putchar(byte);
        }
    }
    putchar('"');
}

static void print_reading(const IblReading *reading) {
    printf("{\"lemma\":");
    print_string(reading->lemma);
    printf(",\"tag\":");
    print_string(reading->tag);
    printf(",\"origin\":\"%s\",\"score\":%f,\"constituents\":[", reading->origin.data, (double)reading->score);
    for (size_t i = 0; i < reading->constituent_count; i++) {
        printf("%s", i == 0 ? "" : ",");
        print_string(reading->constituents[i]);
    }
    printf("]}");
}

static char *read_input(size_t *length) {
    char *text = NULL;
    *length = 0;
    for (size_t room = 4096; !feof(stdin); room *= 2) {
        char *larger = realloc(text, room);
        if (!larger || ferror(stdin)) {
            exit(1);
        }
        text = larger;
        *length += fread(text + *length, 1, room - *length, stdin);
    }
    return text;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        return 2;
    }
    size_t length;
    char *text = read_input(&length);
    IblLexicon *lexicon;
    IblWorker *worker;
    IblReadings *readings;
    require(ibl_lexicon_open(argv[1], &lexicon));
    require(ibl_worker_new(lexicon, &worker));
    require(ibl_analyze(worker, text, length, 0, &readings));

    for (size_t i = 0; i < ibl_readings_count(readings); i++) {
        const IblReading *reading = ibl_readings_get(readings, i);
        if (reading->rank == 0) {
            printf("{\"token\":");
            print_string(reading->token);
            printf(",\"start\":%zu,\"end\":%zu,\"readings\":[", reading->start, reading->end);
        }
        print_reading(reading);
        const IblReading *next = ibl_readings_get(readings, i + 1);
        printf("%s", next && next->rank > 0 ? "," : "]}\n");
    }
    ibl_readings_free(readings);
    ibl_worker_free(worker);
    ibl_lexicon_free(lexicon);
    free(text);
    return 0;
}
