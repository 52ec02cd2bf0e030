//! Words and pe-results as an archive stores them.

use crate::error::{Error, Result};
use ibl::{Entry, Lexicon};
use ibl_compile::internal::MAX_POSTINGS;
use ibl_format::index::Values;
use ibl_format::shapes::Body;
use ibl_format::template::Strings;
use ibl_format::term::ReadTerms;
use ibl_format::{PeId, TermId, WordAt, WordId};

/// An element of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub word: WordAt,
    /// Its number among all combinations of the word's variants and the elements of its pe-results.
    pub element: u32,
}

impl Position {
    pub fn of(entry: &Entry<'_>) -> Self {
        Position {
            word: entry.position().word_at(),
            element: entry.position().element(),
        }
    }
}

/// An element of a pe-result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PeElement {
    pub pe: PeId,
    /// Counted from 0.
    pub at: u32,
}

pub(crate) struct PeResult {
    pub elements: Vec<TermId>,
    /// Atomic, and in the order of their priority.
    pub defaults: Vec<TermId>,
}

/// The stored words, in the byte order of their names.
pub(crate) fn words(lexicon: &Lexicon) -> impl Iterator<Item = WordId> + use<> {
    (0..lexicon.words() as u32).map(WordId)
}

/// A stored word, and the words that delayed generators make of it.
pub(crate) fn family(
    lexicon: &Lexicon,
    stored: WordId,
) -> Result<impl Iterator<Item = ibl::Position> + use<>> {
    let derivations = 0..=u64::from(lexicon.archive().tables.offspring(stored)?);
    Ok(derivations.map(move |derivation| ibl::Position::of_word(WordAt { stored, derivation })))
}

pub(crate) fn name(lexicon: &Lexicon, word: impl Into<WordAt>) -> Result<String> {
    Ok(lexicon.archive().tables.name_at(word.into())?)
}

/// The first word of this name.
pub(crate) fn word_named(lexicon: &Lexicon, name: &str) -> Result<Option<WordAt>> {
    Ok(lexicon.archive().tables.any_word_named(name)?)
}

/// The strings for the slots of a word's body.
pub(crate) fn strings(lexicon: &Lexicon, word: impl Into<WordAt>) -> Result<Strings> {
    let tables = &lexicon.archive().tables;
    let word = word.into();
    let mut strings = Strings::default();
    if word.derivation == 0 {
        tables.words.load(word.stored, &mut strings)?;
    } else if tables.generate(word, &mut strings)?.is_none() {
        return Err(Error::new(format_args!(
            "word `{}` has a string that is too long",
            name(lexicon, word)?
        )));
    }
    Ok(strings)
}

/// What a word says itself, with slots for its [`strings`].
pub(crate) fn body(lexicon: &Lexicon, word: impl Into<WordAt>) -> Result<Body> {
    let tables = &lexicon.archive().tables;
    Ok(tables.shapes.body(tables.heading_at(word.into())?.shape)?)
}

pub(crate) fn pe_count(lexicon: &Lexicon) -> u32 {
    lexicon.archive().tables.pe.count()
}

pub(crate) fn pe_result(lexicon: &Lexicon, id: PeId) -> Result<PeResult> {
    let tables = &lexicon.archive().tables;
    let terms = tables.terms.bytes;
    Ok(PeResult {
        elements: tables.pe.elements(id)?,
        defaults: terms.collect(terms.list(tables.pe.defaults(id)?)?)?,
    })
}

/// The pe-results of a word: one for each part of its precedence list.
pub(crate) fn pe_results_of(lexicon: &Lexicon, word: impl Into<WordAt>) -> Result<Vec<PeId>> {
    let tables = &lexicon.archive().tables;
    let digits = tables.digits(tables.heading_at(word.into())?)?;
    Ok(digits.pe_results.into_iter().map(|(pe, _)| pe).collect())
}

/// The elements of pe-results that an element of a word comes from.
pub(crate) fn pe_elements(lexicon: &Lexicon, position: Position) -> Result<Vec<PeElement>> {
    let tables = &lexicon.archive().tables;
    let digits = tables.digits(tables.heading_at(position.word)?)?;
    let choices = digits.choices(position.element).into_iter();
    Ok(choices.map(|(pe, at)| PeElement { pe, at }).collect())
}

/// All values of a key, in byte order.
pub(crate) fn key_values(lexicon: &Lexicon, key: u32) -> Result<Values<'_>> {
    let index = lexicon.archive().tables.index.key(key)?;
    let fst = index.fst()?;
    // A few bytes of fst can spell more than could ever be listed.
    if fst.keys() > MAX_POSTINGS as u64 {
        return Err(Error::new(format_args!(
            "the index says that it has {} values: the limit on archive size is {MAX_POSTINGS} index entries",
            fst.keys()
        )));
    }
    Ok(index.values(b"")?)
}
