//! What the tokenizer asks of a lexicon.

use crate::Worker;
use std::convert::Infallible;

pub(super) trait Vocabulary {
    type Error;

    /// Whether the text is a listed form, in any spelling.
    fn is_listed(&mut self, text: &str) -> Result<bool, Self::Error>;

    /// Whether a listed form starts with the text.
    fn starts_listed(&mut self, text: &str) -> Result<bool, Self::Error>;
}

impl Vocabulary for Worker {
    type Error = ibl::Error;

    fn is_listed(&mut self, text: &str) -> Result<bool, ibl::Error> {
        Worker::is_listed(self, text)
    }

    fn starts_listed(&mut self, text: &str) -> Result<bool, ibl::Error> {
        Worker::starts_listed(self, text)
    }
}

/// Lists nothing.
pub(super) struct NoWords;

impl Vocabulary for NoWords {
    type Error = Infallible;

    fn is_listed(&mut self, _: &str) -> Result<bool, Infallible> {
        Ok(false)
    }

    fn starts_listed(&mut self, _: &str) -> Result<bool, Infallible> {
        Ok(false)
    }
}
