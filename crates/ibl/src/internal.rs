//! What the rest of the toolkit needs of the reader. None of it is supported for applications.

use crate::{Entries, Entry, Lexicon, Position, Query, Result, Selection, Worker};
use ibl_format::container::Container;

use ibl_format::{PeId, Tables, TermId, WordId};
use ibl_unify::{Schema, Unifier};

pub use crate::tsv::{push_escaped, within_answer};

/// See [`Entry::write_rows`].
pub fn write_rows(
    entry: &Entry<'_>,
    selection: &Selection,
    prefix: &[u8],
    out: &mut Vec<u8>,
) -> Result<()> {
    entry.write_rows(selection, prefix, out)
}

/// Like [`Lexicon::from_bytes`], without the checksums.
pub fn from_bytes_without_checksums(bytes: &[u8]) -> Result<Lexicon> {
    Lexicon::from_bytes_without_checksums(bytes)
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
    Ok(tables(lexicon).word_name(word)?)
}

/// The first word of this name.
pub fn word_named(lexicon: &Lexicon, name: &str) -> Result<Option<WordId>> {
    Ok(tables(lexicon).word_named(name)?)
}

/// A word's number of variants, and its pe-results with the number of elements of each.
///
/// An element's number has these as its digits, the variant lowest.
pub fn word_parts(lexicon: &Lexicon, word: WordId) -> Result<(u32, Vec<(PeId, u32)>)> {
    let tables = tables(lexicon);
    let heading = tables.words.heading(word)?;
    let digits = tables.digits(heading)?;
    Ok((digits.variants, digits.pe_results))
}

/// Calls `visit` with each word and element that a value in the fst of a key stands for.
pub fn each_posting(
    lexicon: &Lexicon,
    key: u32,
    value: u64,
    mut visit: impl FnMut(WordId, u32),
) -> Result<()> {
    for posting in tables(lexicon).index.key(key)?.postings(value)? {
        let posting = posting?;
        for element in posting.elements() {
            visit(posting.word, element);
        }
    }
    Ok(())
}

/// The word of an entry, and the number of its element.
#[inline]
pub fn position(entry: &Entry<'_>) -> (WordId, u32) {
    (entry.position().word, entry.position().element)
}

/// The entry at a [`position`] again, narrowed to its [key](Entry::key).
#[inline]
pub fn entry_at<'a>(
    worker: &'a mut Worker,
    query: &'a Query,
    (word, element): (WordId, u32),
    key: Option<&str>,
) -> Result<Entries<'a>> {
    worker.entry_at(
        query,
        Position {
            word,
            derivation: 0,
            element,
        },
        key,
    )
}

/// Calls `visit` with the element of an entry as the lexicon has it, without the query's narrowing and filter.
pub fn with_element<T>(entry: &Entry<'_>, visit: impl FnOnce(&mut Unifier<'_>) -> T) -> Result<T> {
    entry.with_element(visit)
}

/// The skeletons of an entry's plans, and the strings for their slots.
pub fn skeletons<'a>(
    entry: &Entry<'a>,
) -> (&'a [TermId], impl Iterator<Item = &'a [u8]> + use<'a>) {
    entry.skeletons()
}
