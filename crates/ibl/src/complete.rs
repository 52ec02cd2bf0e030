//! The paper's algorithm for lookup in a pe-lexicon. A completion plan is what it gives, recorded at build time.

use crate::Result;
use crate::lexicon::Archive;
use ibl_format::term::{Items, ReadTerms};
use ibl_format::words::Heading;
use ibl_format::{Damaged, MAX_COMBINATIONS, MAX_PARTS, Section, TermId};
use ibl_unify::Unifier;
use smallvec::SmallVec;

const DAMAGED: Damaged = Damaged(Section::Shapes);

/// How many combinations of a variant and one element of each pe-result a word has.
pub(crate) fn combinations(archive: &Archive<'_>, word: Heading) -> Result<u32> {
    let (tables, shape) = (&archive.tables, word.shape);
    let mut count = tables
        .terms
        .bytes
        .list(TermId(tables.shapes.variants.get(shape.0)?))?
        .left;
    for part in tables.words.parts(word) {
        count = count.saturating_mul(
            tables
                .pe
                .element_starts
                .range(tables.shapes.part_pe.get(part)?)?
                .len() as u32,
        );
    }
    Ok(Some(count)
        .filter(|&count| count <= MAX_COMBINATIONS)
        .ok_or(DAMAGED)?)
}

/// Completes one element of a word in a unifier that has the word's strings. Gives whether the element exists.
pub(crate) fn complete(
    unifier: &mut Unifier<'_>,
    archive: &Archive<'_>,
    word: Heading,
    element: u32,
) -> Result<bool> {
    let shape = word.shape;
    let (shapes, pe, terms) = (
        &archive.tables.shapes,
        &archive.tables.pe,
        archive.tables.terms.bytes,
    );

    // 1. The word's main and variant, with an element of each pe-result.
    let mut variants = terms.list(TermId(shapes.variants.get(shape.0)?))?;
    let (mut rest, mut variant) = (element.checked_div(variants.left).ok_or(DAMAGED)?, None);
    for _ in 0..=element % variants.left {
        variant = terms.next(&mut variants)?;
    }
    let mut holds = unifier.unify(TermId(shapes.main.get(shape.0)?))?
        && unifier.unify(variant.ok_or(DAMAGED)?)?;
    let mut defaults = SmallVec::<[Items; MAX_PARTS as usize]>::new();
    for part in archive.tables.words.parts(word) {
        let result = shapes.part_pe.get(part)?;
        let elements = pe.element_starts.range(result)?;
        let chosen = elements.start + rest.checked_rem(elements.len() as u32).ok_or(DAMAGED)?;
        holds = holds && unifier.unify(TermId(pe.element.get(chosen)?))?;
        defaults.push(terms.list(TermId(pe.defaults.get(result)?))?);
        rest /= elements.len() as u32;
    }
    if !(holds && unifier.consistent()?) {
        return Ok(false);
    }

    // 2. The word's defaults, then those of the pe-results in the order of the whole precedence list.
    add_defaults(
        unifier,
        terms,
        terms.list(TermId(shapes.defaults.get(shape.0)?))?,
    )?;
    for &part in shapes.orders.bytes(shapes.order.get(shape.0)?)? {
        let list = defaults.get_mut(usize::from(part)).ok_or(DAMAGED)?;
        unifier.try_unify(terms.next(list)?.ok_or(DAMAGED)?)?;
    }
    defaults
        .into_iter()
        .try_for_each(|list| add_defaults(unifier, terms, list))?;
    Ok(true)
}

fn add_defaults(unifier: &mut Unifier<'_>, terms: &[u8], mut defaults: Items) -> Result<()> {
    while let Some(default) = terms.next(&mut defaults)? {
        unifier.try_unify(default)?;
    }
    Ok(())
}
