// libibl: looks words up in IBL archives, and lemmatises text.
//
// Errors     A function that can fail returns NULL or an IblError, and sets `*out` to its result or to NULL.
// Ownership  Each error and each `*out` is yours. Give it to its `_free` function, once and in any order. Those take
//            NULL too. The library keeps no pointer to your strings.
// Text       All text is UTF-8. A string that has no `length` beside it ends in NUL.
// Threads    A worker is for one thread at a time. Everything else never changes, and may be shared until it is freed.

#ifndef IBL_H
#define IBL_H

// Generated from the Rust source by `IBL_WRITE_HEADER=1 cargo test -p ibl-c`.

#include <stddef.h>

// The token has no sentence, as in a word list.
#define IBL_PLACE_ALONE 0

// No word comes before the token in its sentence.
#define IBL_PLACE_FIRST 1

// The token comes after the first word, where a capital is a sign of a name.
#define IBL_PLACE_INSIDE 2

// Whose fault an error is. Later versions may add kinds.
typedef enum IblErrorKind {
    // There is no error.
    IBL_ERROR_KIND_NONE = 0,
    // The file cannot be read.
    IBL_ERROR_KIND_IO = 1,
    // The file is not an archive that this version reads, or is damaged.
    IBL_ERROR_KIND_FORMAT = 2,
    // A path, key or description does not fit the lexicon.
    IBL_ERROR_KIND_QUERY = 3,
    // The answer would pass a documented limit.
    IBL_ERROR_KIND_LIMIT = 4,
    // An argument is NULL, out of range, not UTF-8, or from another lexicon.
    IBL_ERROR_KIND_ARGUMENT = 5,
    // A bug in this library. Free the worker that the call had.
    IBL_ERROR_KIND_INTERNAL = 6,
} IblErrorKind;

// The entries that a lookup has found.
typedef struct IblEntries IblEntries;

// Why a call failed.
typedef struct IblError IblError;

// An open archive. It never changes, and any number of threads may use it at once.
typedef struct IblLexicon IblLexicon;

// The readings of a text: token by token, and for each token the best first.
typedef struct IblReadings IblReadings;

// The atoms or strings that an entry may have at a path: one as a rule, several for a disjunction, and none if the
// value is open.
typedef struct IblValue IblValue;

// The scratch memory for lookup and analysis. Only one thread at a time may use it.
typedef struct IblWorker IblWorker;

// UTF-8 that belongs to the object that it came from. A NUL follows it, so it is also a C string.
typedef struct IblString {
    // Never NULL.
    const char *data;
    // In bytes, without the NUL that follows.
    size_t length;
} IblString;

// What a token may be. Later versions may add members at the end, so only the library makes one.
typedef struct IblReading {
    // The token as it is written.
    struct IblString token;
    // The offset of its first byte in the text.
    size_t start;
    // The offset after its last byte.
    size_t end;
    // 0 for the best reading of a token, 1 for the next, and so on.
    size_t rank;
    // The form under which a dictionary would list it.
    struct IblString lemma;
    // Empty if there is none.
    struct IblString tag;
    // "listed", "variant", "corpus", "compound", "guess" or "token". Later versions may add origins.
    struct IblString origin;
    // How likely it is, from 0 to 1.
    float score;
    // The pieces of a compound as the token spells them. Other readings have NULL.
    const struct IblString *constituents;
    // How many pieces there are.
    size_t constituent_count;
} IblReading;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Finds the entries that have exactly `word` as the value of a key. An unknown word has none, which is no error.
//
// `key` is a path such as "lemma", or NULL for the lexicon's first key. `filter` is a description that the entries
// must fit, such as "syn^agr^case = dat", or NULL.
struct IblError *ibl_lookup(struct IblWorker *worker,
                            const char *word,
                            size_t length,
                            const char *key,
                            const char *filter,
                            struct IblEntries **out);

// How many entries there are. NULL has none.
size_t ibl_entries_count(const struct IblEntries *entries);

// Reads what one entry has at a path, such as "syn^agr^case". Any worker of the same lexicon will do.
struct IblError *ibl_entries_value(struct IblWorker *worker,
                                   const struct IblEntries *entries,
                                   size_t index,
                                   const char *path,
                                   struct IblValue **out);

// Frees entries.
void ibl_entries_free(struct IblEntries *entries);

// The kind of an error. For NULL it is `IBL_ERROR_KIND_NONE`.
enum IblErrorKind ibl_error_kind(const struct IblError *error);

// The place and the cause, in English. It lasts as long as the error. For NULL it is empty.
const char *ibl_error_message(const struct IblError *error);

// Frees an error.
void ibl_error_free(struct IblError *error);

// The version of the library, such as "1.0.0". Do not free it.
const char *ibl_version(void);

// Maps an archive into memory, and compares it with its checksums.
//
// While it is open, the file may be replaced by a rename. Writing onto it can end the process with SIGBUS.
struct IblError *ibl_lexicon_open(const char *file, struct IblLexicon **out);

// Like `ibl_lexicon_open`, for an archive in memory. The bytes are copied.
struct IblError *ibl_lexicon_from_bytes(const void *bytes, size_t length, struct IblLexicon **out);

// Frees a lexicon. The archive stays open until its workers and entries are freed too.
void ibl_lexicon_free(struct IblLexicon *lexicon);

// Cuts running text into tokens, and gives the best `top` readings of each, or with 0 all. Each token has at least one.
struct IblError *ibl_analyze(struct IblWorker *worker,
                             const char *text,
                             size_t length,
                             size_t top,
                             struct IblReadings **out);

// Like `ibl_analyze`, for one token that you have cut yourself. `place` is one of the `IBL_PLACE_` constants.
struct IblError *ibl_analyze_token(struct IblWorker *worker,
                                   const char *token,
                                   size_t length,
                                   int place,
                                   size_t top,
                                   struct IblReadings **out);

// How many readings there are, of all tokens together. NULL has none.
size_t ibl_readings_count(const struct IblReadings *readings);

// One reading, or NULL past the last. It lasts as long as the readings.
const struct IblReading *ibl_readings_get(const struct IblReadings *readings, size_t index);

// Like `ibl_entries_value`, for the entry of one reading. A reading without an entry has only open values.
//
// One entry may stand behind several readings, and then has the values of all their tags.
struct IblError *ibl_readings_value(struct IblWorker *worker,
                                    const struct IblReadings *readings,
                                    size_t index,
                                    const char *path,
                                    struct IblValue **out);

// Frees readings.
void ibl_readings_free(struct IblReadings *readings);

// How many alternatives a value has. NULL has none.
size_t ibl_value_count(const struct IblValue *value);

// One alternative, or NULL past the last. It lasts as long as the value.
const struct IblString *ibl_value_get(const struct IblValue *value, size_t index);

// Frees a value.
void ibl_value_free(struct IblValue *value);

// Makes a worker. Keep one for each thread: it gets faster with use.
struct IblError *ibl_worker_new(const struct IblLexicon *lexicon, struct IblWorker **out);

// Frees a worker. What it has found stays valid.
void ibl_worker_free(struct IblWorker *worker);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* IBL_H */
