//! The bounds on the unifier's work and memory, and what it reports when it cannot go on.

use ibl_format::Damaged;
use ibl_syntax::MAX_STRING;

/// Values in one constraint, with its macros expanded.
pub const MAX_EXPANSION: usize = 1_000_000;
/// Records, lists and defaults that macros expand to in all constraints, beyond [`EXPANSION_SHARE`] for each.
pub const MAX_EXPANSION_TOTAL: usize = 10_000_000;
/// What each constraint adds to [`MAX_EXPANSION_TOTAL`], so that a large source is not refused for its size.
pub const EXPANSION_SHARE: usize = 1_000;
/// Runs of subtypes, summed over all record types. A type has one unless multiple inheritance scatters its subtypes.
pub const MAX_TYPE_RUNS: usize = 10_000_000;
/// After this many errors, no more constraints are checked and no more names suggested.
pub const MAX_ERRORS: usize = 100;
/// Macros that use each other in a chain.
pub const MAX_MACRO_DEPTH: usize = 2_000;
/// Steps of the unifier on one element.
pub const MAX_STEPS: u64 = 100_000_000;
/// Nodes, predicates or disjunctions in one structure.
pub const MAX_NODES: usize = 4_000_000;
/// Features on the longest path of a structure.
pub const MAX_DEPTH: u32 = 10_000;
/// Values, names and every 64 bytes of text in one matrix.
pub const MAX_MATRIX: usize = 1_000_000;
/// Rows of one result.
pub const MAX_ROWS: usize = 1_000_000;
/// Cells of one result.
pub const MAX_CELLS: usize = 32_000_000;

/// A limit that was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Limit {
    #[error("the limit on work on interacting disjunctions is {MAX_STEPS} steps for one element")]
    Work,
    #[error("the limit on the size of one structure is {MAX_NODES} nodes and 256 MiB of strings")]
    Size,
    #[error("the limit on the size of one matrix is {MAX_MATRIX} values and names")]
    Matrix,
    #[error("the limit on the nesting depth of a structure is {MAX_DEPTH}")]
    Depth,
    #[error("the limit on string length is {MAX_STRING} bytes")]
    String,
    #[error("the limit on rows per result is {MAX_ROWS}, with {MAX_CELLS} cells in all")]
    Rows,
}

/// Why the unifier could not give an answer. Failure to unify is an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    /// The terms or types come from a malformed archive.
    #[error(transparent)]
    Damaged(#[from] Damaged),
    /// The input is too large or too hard.
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// An answer of the unifier.
pub type Result<T> = std::result::Result<T, Stop>;
