//! The language as its definition states it, with every branch multiplied out.
//!
//! It shares only the parser with the product, and is written to be plainly right, not fast.

mod branch;
mod formula;
mod lexicon;
mod matrix;
mod types;

pub use branch::Branch;
pub use lexicon::{Element, Lexicon};
pub use types::{Step, Type};

use ibl_syntax::Span;

/// Why there is no answer.
#[derive(Debug)]
pub enum Refusal {
    /// The language makes this an error.
    Invalid(Span, &'static str),
    /// Valid as far as it was read, but with too many branches to multiply out.
    TooLarge,
}

pub type Result<T> = std::result::Result<T, Refusal>;

fn require(holds: bool, span: Span, otherwise: &'static str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Refusal::Invalid(span, otherwise))
    }
}
