//! Why the naive implementation has no answer.

use ibl_syntax::Span;

#[derive(Debug)]
pub enum Refusal {
    /// The language makes this an error.
    Invalid(Span, &'static str),
    /// Valid as far as it was read, but with too many branches to multiply out.
    TooLarge,
}

pub type Result<T> = std::result::Result<T, Refusal>;

pub fn require(holds: bool, span: Span, otherwise: &'static str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Refusal::Invalid(span, otherwise))
    }
}
