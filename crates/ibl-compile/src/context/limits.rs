//! The compiler's bounds on its input. The unifier and the parser have their own.

/// Files that include each other in a chain.
pub const MAX_INCLUDE_DEPTH: usize = 500;
/// Keys of one lexicon.
pub const MAX_KEYS: usize = 256;
/// Members of one precedence list.
pub const MAX_CPL: usize = 10_000;
/// Links to superclasses, and the features of their `at`, in all distinct precedence lists together.
pub const MAX_CPL_TOTAL: usize = 20_000_000;
/// Features that locations put in front of the mains, variants and defaults of classes.
pub const MAX_LOCATED: usize = 5_000_000;
/// Elements of a word or a pe-result.
pub const MAX_ELEMENTS: usize = 1_000_000;
/// Elements of all pe-results together.
pub const MAX_PE_ELEMENTS: usize = 10_000_000;
pub use ibl_format::delayed::MAX_CHAIN;
/// Delayed words that are completed while the archive is built, one for all that take the same steps.
pub const MAX_DELAYED_PATTERNS: usize = 500_000;
/// Delayed words that are looked at one by one.
pub const MAX_DELAYED_STEPS: usize = 500_000_000;
/// Edges in the distinct trees of delayed words.
pub const MAX_EDGES: usize = 10_000_000;
/// Words that generators make of one written word.
pub const MAX_OFFSPRING: u32 = 50_000;
/// Words that generators make in all.
pub const MAX_GENERATED: usize = 5_000_000;
/// Bytes of terms while the archive is built.
pub const MAX_TERMS: usize = 1 << 28;
/// Bytes of plans and lists of defaults before equal ones are merged, and bytes of generated words.
pub const MAX_PLAN_BYTES: usize = 1 << 29;
/// Pairs of a key's value and a word, counted once for every 32 elements that the value is spread over.
pub const MAX_POSTINGS: usize = 100_000_000;
/// Bytes of the values of all keys, counted once for each word.
pub const MAX_BYTES: usize = 1 << 30;
/// After this many errors, a step of the build stops looking for more.
pub const MAX_ERRORS: usize = 50;
