//! Running text as tokens.

mod verbatim;

pub use verbatim::is_verbatim;
