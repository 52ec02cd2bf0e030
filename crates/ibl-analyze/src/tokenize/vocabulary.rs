//! What the tokenizer asks of a lexicon.

use crate::{Worker, corpus};
use std::convert::Infallible;

pub(super) trait Vocabulary {
    type Error;

    /// Whether the text is a listed form, in any spelling.
    fn is_listed(&mut self, text: &str) -> Result<bool, Self::Error>;

    /// Whether a text with an apostrophe is listed, or is a token of the corpus.
    fn is_clitic(&mut self, text: &str) -> Result<bool, Self::Error> {
        self.is_listed(text)
    }

    /// Whether a listed form starts with the text.
    fn starts_listed(&mut self, text: &str) -> Result<bool, Self::Error>;
}

impl Vocabulary for Worker {
    type Error = ibl::Error;

    fn is_listed(&mut self, text: &str) -> Result<bool, ibl::Error> {
        Worker::is_listed(self, text)
    }

    fn is_clitic(&mut self, text: &str) -> Result<bool, ibl::Error> {
        let setup = &*self.analyzer.setup;
        let is_attested =
            corpus::has_token(setup, text).map_err(|damage| setup.blame(damage.into()))?;
        Ok(is_attested || self.is_listed(text)?)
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
