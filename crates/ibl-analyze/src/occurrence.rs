//! The question that analysis answers.

use crate::place::Place;
use ibl_format::ranking::Writing;

/// A token in NFC, and where it stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence<'o> {
    pub token: &'o str,
    pub place: Place,
    pub held_out: Option<HeldOut<'o>>,
}

/// One occurrence of the token that the counts are to be read without, so that the corpus can test itself.
#[derive(Clone, Copy, Debug)]
pub struct HeldOut<'h> {
    /// As the section `ranking` spells it.
    pub lemma: &'h str,
    /// How the occurrence was written.
    pub writing: Writing,
}
