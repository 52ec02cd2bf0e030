//! The filter, in the three types that tantivy asks for.

use crate::terms::{Side, terms};
use ibl_analyze::{Analyzer, Worker};
use std::sync::{Mutex, PoisonError};
use tantivy::tokenizer::{Token, TokenFilter, TokenStream, Tokenizer};

/// Replaces each token by its terms, which all have its position and its offsets.
#[derive(Clone)]
pub struct Lemmas {
    analyzer: Analyzer,
    side: Side,
}

impl Lemmas {
    /// A filter for documents or for queries.
    pub fn new(analyzer: Analyzer, side: Side) -> Self {
        Lemmas { analyzer, side }
    }
}

impl TokenFilter for Lemmas {
    type Tokenizer<T: Tokenizer> = LemmaTokenizer<T>;

    fn transform<T: Tokenizer>(self, inner: T) -> LemmaTokenizer<T> {
        LemmaTokenizer {
            inner,
            worker: Mutex::new(self.analyzer.worker()),
            filter: self,
        }
    }
}

/// A tokenizer with [`Lemmas`] after it.
pub struct LemmaTokenizer<T> {
    inner: T,
    filter: Lemmas,
    /// A tokenizer must be `Sync`. Each thread has its own clone, so this is never locked.
    worker: Mutex<Worker>,
}

impl<T: Tokenizer> Clone for LemmaTokenizer<T> {
    fn clone(&self) -> Self {
        self.filter.clone().transform(self.inner.clone())
    }
}

impl<T: Tokenizer> Tokenizer for LemmaTokenizer<T> {
    type TokenStream<'a> = LemmaStream<'a, T::TokenStream<'a>>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> Self::TokenStream<'a> {
        LemmaStream {
            inner: self.inner.token_stream(text),
            worker: self
                .worker
                .get_mut()
                .unwrap_or_else(PoisonError::into_inner),
            side: self.filter.side,
            pending: Vec::new(),
        }
    }
}

/// The terms of one text.
pub struct LemmaStream<'a, S> {
    inner: S,
    worker: &'a mut Worker,
    side: Side,
    /// The terms of the current token that are still to come.
    pending: Vec<String>,
}

impl<S: TokenStream> TokenStream for LemmaStream<'_, S> {
    fn advance(&mut self) -> bool {
        if self.pending.is_empty() {
            if !self.inner.advance() {
                return false;
            }
            // A stream cannot fail. Where an archive is damaged or an entry passes a limit, the token stays itself.
            self.pending =
                terms(self.worker, &self.inner.token().text, self.side).unwrap_or_default();
        }
        if let Some(term) = self.pending.pop() {
            self.inner.token_mut().text = term;
        }
        true
    }

    fn token(&self) -> &Token {
        self.inner.token()
    }

    fn token_mut(&mut self) -> &mut Token {
        self.inner.token_mut()
    }
}
