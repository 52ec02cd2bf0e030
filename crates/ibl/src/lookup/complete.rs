//! The paper's algorithm 3, lookup in a pe-lexicon. A completion plan is what it gives, recorded at build time.

use crate::Result;
use ibl_format::term::{Items, ReadTerms};
use ibl_format::words::Heading;
use ibl_format::{Damaged, MAX_PARTS, Section, Tables, TermId};
use ibl_unify::Unifier;
use smallvec::SmallVec;

const DAMAGED: Damaged = Damaged(Section::Shapes);

/// Completes one element of a word in a unifier that has the word's strings. Gives whether the element exists.
pub(crate) fn complete(
    unifier: &mut Unifier<'_>,
    tables: &Tables<'_>,
    word: Heading,
    element: u32,
) -> Result<bool> {
    if !unify_strict(unifier, tables, word, element)? {
        return Ok(false);
    }
    add_defaults(unifier, tables, word)?;
    Ok(true)
}

/// Unifies the word's main and one of its variants with an element of each pe-result.
fn unify_strict(
    unifier: &mut Unifier<'_>,
    tables: &Tables<'_>,
    word: Heading,
    element: u32,
) -> Result<bool> {
    let terms = tables.terms.bytes;
    let body = tables.shapes.body(word.shape)?;
    let mut variants = terms.list(body.variants)?;
    let mut digits = element;
    let mut variant = TermId::FAIL;
    for _ in 0..=take_digit(&mut digits, variants.left)? {
        variant = terms.next(&mut variants)?.ok_or(DAMAGED)?;
    }
    if !(unifier.unify(body.main)? && unifier.unify(variant)?) {
        return Ok(false);
    }
    for part in tables.words.parts(word) {
        let result = tables.shapes.pe(part)?;
        let chosen = take_digit(&mut digits, tables.pe.size(result)?)?;
        if !unifier.unify(tables.pe.element(result, chosen)?)? {
            return Ok(false);
        }
    }
    Ok(unifier.consistent()?)
}

/// Takes the lowest digit off the number of an element.
fn take_digit(number: &mut u32, base: u32) -> Result<u32> {
    let digit = number.checked_rem(base).ok_or(DAMAGED)?;
    *number /= base;
    Ok(digit)
}

/// Tries the word's defaults, then those of the pe-results in the order of the whole precedence list.
fn add_defaults(unifier: &mut Unifier<'_>, tables: &Tables<'_>, word: Heading) -> Result<()> {
    let terms = tables.terms.bytes;
    let own = tables.shapes.body(word.shape)?.defaults;
    try_each(unifier, terms, terms.list(own)?)?;

    let mut inherited = SmallVec::<[Items; MAX_PARTS as usize]>::new();
    for part in tables.words.parts(word) {
        let defaults = tables.pe.defaults(tables.shapes.pe(part)?)?;
        inherited.push(terms.list(defaults)?);
    }
    for &part in tables.shapes.order(word.shape)? {
        let defaults = inherited.get_mut(usize::from(part)).ok_or(DAMAGED)?;
        unifier.try_unify(terms.next(defaults)?.ok_or(DAMAGED)?)?;
    }
    for defaults in inherited {
        try_each(unifier, terms, defaults)?;
    }
    Ok(())
}

fn try_each(unifier: &mut Unifier<'_>, terms: &[u8], mut defaults: Items) -> Result<()> {
    while let Some(default) = terms.next(&mut defaults)? {
        unifier.try_unify(default)?;
    }
    Ok(())
}
