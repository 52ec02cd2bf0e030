//! What the rest of the toolkit needs of the reader. None of it is supported for applications.

use crate::entry::push_name;
use crate::{Entries, Entry, Lexicon, Query, Result, Worker, worker};
use ibl_format::container::Container;
use ibl_format::template::Strings;
use ibl_format::term::ReadTerms;
use ibl_format::{Damaged, PeId, Section, Tables, TermId, WordId};
use ibl_unify::{Schema, Unifier};

pub use crate::tsv::{push_escaped, within_answer, write_rows};

/// Like [`Lexicon::from_bytes`], without the checksums.
pub fn from_bytes_without_checksums(bytes: &[u8]) -> Result<Lexicon> {
    Lexicon::copy(bytes, false)
}

/// The header and the section table.
pub fn container(lexicon: &Lexicon) -> &Container<'_> {
    &lexicon.archive().container
}

/// The required sections.
pub fn tables(lexicon: &Lexicon) -> &Tables<'_> {
    &lexicon.archive().tables
}

/// The types and mappings.
pub fn schema(lexicon: &Lexicon) -> &Schema<'_> {
    &lexicon.archive().schema
}

/// The number of the key that a query searches.
pub fn key_number(query: &Query) -> u32 {
    query.key
}

/// The name of a word.
pub fn word_name(lexicon: &Lexicon, word: WordId) -> Result<String> {
    let mut name = Vec::new();
    push_name(lexicon.archive(), word, &mut Strings::default(), &mut name)?;
    Ok(String::from_utf8(name).map_err(|_| Damaged(Section::Words))?)
}

/// The first word of this name.
pub fn word_named(lexicon: &Lexicon, name: &str) -> Result<Option<WordId>> {
    let (count, mut start) = (lexicon.words() as u32, 0u32);
    let mut end = count;
    while start < end {
        let middle = start.midpoint(end);
        if word_name(lexicon, WordId(middle))?.as_str() < name {
            start = middle + 1
        } else {
            end = middle
        }
    }
    Ok((start < count && word_name(lexicon, WordId(start))? == name).then_some(WordId(start)))
}

/// A word's number of variants, and its pe-results with the number of elements of each.
///
/// An element's number has these as its digits, the variant lowest.
pub fn word_parts(lexicon: &Lexicon, word: WordId) -> Result<(u32, Vec<(PeId, u32)>)> {
    let tables = tables(lexicon);
    let heading = tables.words.heading(word)?;
    let part = |part| {
        let pe = tables.shapes.part_pe.get(part)?;
        Ok((PeId(pe), tables.pe.element_starts.range(pe)?.len() as u32))
    };
    let parts = tables
        .words
        .parts(heading)
        .map(part)
        .collect::<Result<_>>()?;
    Ok((
        tables
            .terms
            .bytes
            .list(TermId(tables.shapes.variants.get(heading.shape.0)?))?
            .left,
        parts,
    ))
}

/// Calls `visit` with each word and element that a value in the fst of a key stands for.
pub fn each_posting(
    lexicon: &Lexicon,
    key: u32,
    value: u64,
    mut visit: impl FnMut(WordId, u32),
) -> Result<()> {
    let (index, (first, postings)) = (
        &tables(lexicon).index,
        worker::postings(lexicon.archive(), key, value)?,
    );
    for posting in postings {
        let word = WordId(first.wrapping_add(index.word.get(posting)?));
        let (base, bits) = (index.base.get(posting)?, index.bits.get(posting)?);
        (0..32)
            .filter(|bit| bits >> bit & 1 == 1)
            .for_each(|bit| visit(word, base.wrapping_add(bit)));
    }
    Ok(())
}

/// The word of an entry, and the number of its element.
#[inline]
pub fn position(entry: &Entry<'_>) -> (WordId, u32) {
    (entry.view.hit.word, entry.view.hit.element)
}

/// The entry at a [`position`] again, narrowed to its [key](Entry::key).
#[inline]
pub fn entry_at<'a>(
    worker: &'a mut Worker,
    query: &'a Query,
    (word, element): (WordId, u32),
    key: Option<&str>,
) -> Result<Entries<'a>> {
    worker.elements(word.at(), Some(element), key, query)
}

/// Calls `visit` with the element of an entry as the lexicon has it, without the query's narrowing and filter.
pub fn with_element<T>(entry: &Entry<'_>, visit: impl FnOnce(&mut Unifier<'_>) -> T) -> Result<T> {
    Ok(entry
        .memory
        .with_engine(|engine| engine.with_element(entry.view, visit))?
        .ok_or(Damaged(Section::Index))?)
}

/// The skeletons of an entry's plans, and the strings for their slots.
pub fn skeletons<'a>(
    entry: &Entry<'a>,
) -> (&'a [TermId], impl Iterator<Item = &'a [u8]> + use<'a>) {
    (entry.view.layers(), entry.view.slots())
}
