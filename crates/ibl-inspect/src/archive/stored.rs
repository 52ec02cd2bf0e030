//! Words and pe-results as an archive stores them.

use super::Result;
use ibl::{Lexicon, internal};
use ibl_compile::internal::Body;
use ibl_format::template::Strings;
use ibl_format::term::ReadTerms;
use ibl_format::{PeId, ShapeId, TermId, WordId};
use ibl_unify::{Arena, Layer};
use std::borrow::Cow;

/// The archive's terms.
pub(super) fn terms(lexicon: &Lexicon) -> Arena<'_> {
    let bytes = internal::tables(lexicon).terms.bytes;
    Arena::on(bytes, Cow::Owned(Layer::above(bytes)))
}

pub(super) fn shape(lexicon: &Lexicon, word: WordId) -> Result<ShapeId> {
    Ok(internal::tables(lexicon).words.heading(word)?.shape)
}

/// The strings for the slots of a word's body.
pub(super) fn strings(lexicon: &Lexicon, word: WordId) -> Result<Strings> {
    let mut strings = Strings::default();
    internal::tables(lexicon).words.load(word, &mut strings)?;
    Ok(strings)
}

pub(super) fn body(lexicon: &Lexicon, ShapeId(shape): ShapeId) -> Result<Body> {
    let shapes = &internal::tables(lexicon).shapes;
    Ok(Body {
        main: TermId(shapes.main.get(shape)?),
        variants: TermId(shapes.variants.get(shape)?),
        defaults: TermId(shapes.defaults.get(shape)?),
    })
}

pub(super) fn pe_count(lexicon: &Lexicon) -> u32 {
    internal::tables(lexicon).pe.defaults.len()
}

/// The elements of a pe-result, and its atomic defaults.
pub(super) fn pe(lexicon: &Lexicon, PeId(id): PeId) -> Result<(Vec<TermId>, Vec<TermId>)> {
    let (pe, terms) = (
        &internal::tables(lexicon).pe,
        internal::tables(lexicon).terms.bytes,
    );
    let elements = pe
        .element_starts
        .range(id)?
        .map(|row| Ok(TermId(pe.element.get(row)?)));
    Ok((
        elements.collect::<Result<_>>()?,
        terms.collect(terms.list(TermId(pe.defaults.get(id)?))?)?,
    ))
}

/// The pe-results that an element of a word comes from, each with the position of its element.
pub(super) fn parts(lexicon: &Lexicon, word: WordId, element: u32) -> Result<Vec<(PeId, u32)>> {
    let (variants, parts) = internal::word_parts(lexicon, word)?;
    let digit = |rest: &mut u32, (pe, size): (PeId, u32)| {
        Some((
            pe,
            std::mem::replace(rest, *rest / size.max(1)) % size.max(1),
        ))
    };
    Ok(parts
        .into_iter()
        .scan(element / variants.max(1), digit)
        .collect())
}
