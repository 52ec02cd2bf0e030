//! Words and pe-results as an archive stores them.

use crate::error::{Error, Result};
use ibl::{Entry, Lexicon, internal};
use ibl_compile::internal::{Body, MAX_POSTINGS};
use ibl_format::fst::{Fst, Stream};
use ibl_format::template::Strings;
use ibl_format::term::ReadTerms;
use ibl_format::{PeId, ShapeId, TermId, WordId};
use ibl_unify::{Arena, Layer};
use std::borrow::Cow;

/// An element of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub word: WordId,
    /// Its number among all combinations of the word's variants and the elements of its pe-results.
    pub element: u32,
}

impl Position {
    pub fn of(entry: &Entry<'_>) -> Self {
        let (word, element) = internal::position(entry);
        Position { word, element }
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

/// The archive's terms, with room for more above them.
pub(crate) fn terms(lexicon: &Lexicon) -> Arena<'_> {
    let bytes = internal::tables(lexicon).terms.bytes;
    Arena::on(bytes, Cow::Owned(Layer::above(bytes)))
}

/// All words, in the byte order of their names.
pub(crate) fn words(lexicon: &Lexicon) -> impl Iterator<Item = WordId> + use<> {
    (0..lexicon.words() as u32).map(WordId)
}

pub(crate) fn name(lexicon: &Lexicon, word: WordId) -> Result<String> {
    internal::word_name(lexicon, word).map_err(Error::damage)
}

/// The first word of this name.
pub(crate) fn word_named(lexicon: &Lexicon, name: &str) -> Result<Option<WordId>> {
    internal::word_named(lexicon, name).map_err(Error::damage)
}

pub(crate) fn shape(lexicon: &Lexicon, word: WordId) -> Result<ShapeId> {
    Ok(internal::tables(lexicon).words.heading(word)?.shape)
}

/// The strings for the slots of a word's body.
pub(crate) fn strings(lexicon: &Lexicon, word: WordId) -> Result<Strings> {
    let mut strings = Strings::default();
    internal::tables(lexicon).words.load(word, &mut strings)?;
    Ok(strings)
}

/// What a word says itself, with slots for its [`strings`].
pub(crate) fn body(lexicon: &Lexicon, word: WordId) -> Result<Body> {
    let ShapeId(shape) = shape(lexicon, word)?;
    let shapes = &internal::tables(lexicon).shapes;
    Ok(Body {
        main: TermId(shapes.main.get(shape)?),
        variants: TermId(shapes.variants.get(shape)?),
        defaults: TermId(shapes.defaults.get(shape)?),
    })
}

pub(crate) fn pe_count(lexicon: &Lexicon) -> u32 {
    internal::tables(lexicon).pe.defaults.len()
}

pub(crate) fn pe_result(lexicon: &Lexicon, PeId(id): PeId) -> Result<PeResult> {
    let tables = internal::tables(lexicon);
    let mut elements = Vec::new();
    for row in tables.pe.element_starts.range(id)? {
        elements.push(TermId(tables.pe.element.get(row)?));
    }
    let terms = tables.terms.bytes;
    let defaults = terms.collect(terms.list(TermId(tables.pe.defaults.get(id)?))?)?;
    Ok(PeResult { elements, defaults })
}

/// The pe-results of a word: one for each part of its precedence list.
pub(crate) fn pe_results_of(lexicon: &Lexicon, word: WordId) -> Result<Vec<PeId>> {
    let (_, parts) = internal::word_parts(lexicon, word).map_err(Error::damage)?;
    Ok(parts.into_iter().map(|(pe, _)| pe).collect())
}

/// The elements of pe-results that an element of a word comes from.
pub(crate) fn pe_elements(lexicon: &Lexicon, position: Position) -> Result<Vec<PeElement>> {
    let (variants, parts) = internal::word_parts(lexicon, position.word).map_err(Error::damage)?;
    // The lowest digit of an element's number is the word's own variant, and each part has one above it.
    let mut digits = position.element / variants.max(1);
    let mut elements = Vec::new();
    for (pe, size) in parts {
        let base = size.max(1);
        let at = digits % base;
        elements.push(PeElement { pe, at });
        digits /= base;
    }
    Ok(elements)
}

/// All values of a key, in byte order.
pub(crate) fn key_values(lexicon: &Lexicon, key: u32) -> Result<Stream<'_>> {
    let fst = Fst::new(internal::tables(lexicon).index.fst.bytes(key)?)?;
    // A few bytes of fst can spell more than could ever be listed.
    if fst.keys() > MAX_POSTINGS as u64 {
        return Err(Error::new(format_args!(
            "the index says that it has {} values: the limit on archive size is {MAX_POSTINGS} index entries",
            fst.keys()
        )));
    }
    Ok(fst.stream(b"")?)
}
