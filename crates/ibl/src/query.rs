//! What to look for: a key, which of its values match a word, and a description that results must fit.

use crate::search::Mode;
use crate::stamp::Stamp;

use crate::{Error, ErrorKind, Lexicon, Result};
use ibl_format::{FeatureId, TermId};

use ibl_unify::{Arena, Checker, Layer};
use std::borrow::Cow;

/// How [`Worker::find`](crate::Worker::find) looks a word up. It is compiled once, and can be shared between threads.
#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) lexicon: Lexicon,
    pub(crate) fingerprint: u64,
    pub(crate) stamp: Stamp,
    pub(crate) key: u32,
    pub(crate) key_path: Vec<FeatureId>,
    pub(crate) filter: TermId,
    /// The terms of the filter, above those of the archive.
    pub(crate) terms: Layer,
    pub(crate) plans: bool,
    pub(crate) mode: Mode,
    pub(crate) limit: usize,
}

impl Lexicon {
    /// The query for exact values of the default key, to be refined.
    pub fn query(&self) -> Query {
        Query::new(self.clone())
    }
}

impl Query {
    fn new(lexicon: Lexicon) -> Self {
        let archive = lexicon.archive();
        Query {
            fingerprint: archive.fingerprint,
            stamp: Stamp::new(),
            key: 0,
            // If the path cannot be read, neither can the index, and lookups report that.
            key_path: archive.key_path(0).unwrap_or_default(),
            filter: TermId::ANY,
            terms: Layer::above(archive.tables.terms.bytes),
            plans: true,
            mode: Mode::default(),
            limit: usize::MAX,
            lexicon,
        }
    }

    /// Searches another of the lexicon's [keys](Lexicon::keys), such as `lemma`.
    ///
    /// # Errors
    ///
    /// The path is not a key.
    pub fn key(mut self, path: &str) -> Result<Self> {
        let archive = self.lexicon.archive();
        let (wanted, _) = archive.resolve(path)?;
        let Some(key) = (0..archive.tables.index.key_count())
            .find(|&key| archive.key_path(key).is_ok_and(|path| path == wanted))
        else {
            let keys = self.lexicon.keys()?.join("`, `");
            return Err(Error::new(
                ErrorKind::Query,
                format_args!("`{path}` is not a key; the lexicon has `{keys}`"),
            ));
        };
        self.key = key;
        self.key_path = wanted;
        self.stamp = Stamp::new();
        Ok(self)
    }

    /// Which of the lexicon's [keys](Lexicon::keys) it searches, counted from 0.
    pub fn key_number(&self) -> u32 {
        self.key
    }

    /// Unifies a description into each result, and drops those that fail. Several filters all apply.
    ///
    /// The description is in the source language and may use the lexicon's macros and mappings:
    /// `syn^case = dat | acc, not ends_with(form, "n")`.
    ///
    /// # Errors
    ///
    /// The description has a syntax error, or does not fit the lexicon's types.
    pub fn filter(mut self, description: &str) -> Result<Self> {
        let parsed = ibl_syntax::parse_description(description)
            .map_err(|e| Error::in_query(description, &e))?;
        let archive = self.lexicon.archive();
        let terms = Arena::on(
            archive.tables.terms.bytes,
            Cow::Owned(std::mem::take(&mut self.terms)),
        );
        let mut checker = Checker::new(&archive.schema, terms, archive);
        let mut errors = Vec::new();
        let term = checker.description(&parsed, &mut errors);
        if let Some(error) = errors.first() {
            return Err(Error::in_query(description, error));
        }
        self.filter = checker.terms.all([self.filter, term]);
        self.terms = checker.terms.into_layer();
        self.stamp = Stamp::new();
        Ok(self)
    }

    /// Also finds values that differ from the word in case: `STRASSE` finds `Straße`.
    ///
    /// This is Unicode's full case folding, with the Turkic pairs `İ`/`i` and `I`/`ı` added. Accents still count.
    /// [`Entry::key`](crate::Entry::key) tells which value an entry was found under. Delayed words are tried only in
    /// small letters, and with a capital first letter.
    #[must_use]
    pub fn fold_case(mut self, fold_case: bool) -> Self {
        self.mode.fold_case = fold_case;
        self
    }

    /// Also finds values that start with the word, or with something that matches it in another way.
    ///
    /// Of delayed words, this and [`Self::fuzzy`] find only those that have the word itself.
    #[must_use]
    pub fn prefix(mut self, prefix: bool) -> Self {
        self.mode.prefix = prefix;
        self
    }

    /// Also finds values that are up to `edits` insertions, deletions and replacements of a character away.
    ///
    /// Characters are the code points of NFC. Each further edit makes a search several times as slow.
    #[must_use]
    pub fn fuzzy(mut self, edits: u32) -> Self {
        self.mode.edits = edits;
        self
    }

    /// Stops after the best `values` of the key that have entries. Each of them comes with all its entries.
    #[must_use]
    pub fn limit(self, values: usize) -> Self {
        Query {
            limit: values,
            ..self
        }
    }

    /// With `false`, entries are completed from their pe-results, as in the paper. For checks and measurements.
    #[doc(hidden)]
    pub fn plans(self, plans: bool) -> Self {
        Query {
            plans,
            stamp: Stamp::new(),
            ..self
        }
    }
}
