//! The index of a key, as the paper shows it: a value, a word, and a set of elements.

use crate::archive::stored::{self, Position};
use crate::error::{Error, Result};
use ibl::{Lexicon, Query};
use ibl_format::WordId;
use std::collections::{BTreeMap, BTreeSet};

/// A value of a key, with a word and some of its elements that have the value.
#[derive(Debug)]
#[non_exhaustive]
pub struct IndexRow<'r> {
    /// The value.
    pub value: &'r [u8],
    /// The name of the word.
    pub word: &'r str,
    /// For each pe-result of the word, numbers of its elements, counted from 1. Every combination has the value.
    pub sets: &'r [Vec<u32>],
}

/// Elements of a word, each as one number for each of its pe-results.
type Tuples = BTreeSet<Vec<u32>>;

/// A set of numbers for each pe-result.
type Product = Vec<Vec<u32>>;

/// Calls `visit` with each row of the index of the key that `query` searches, by value and then by word.
///
/// # Errors
///
/// The archive is damaged, or `visit` fails.
pub fn index<E: From<Error>>(
    lexicon: &Lexicon,
    query: &Query,
    mut visit: impl FnMut(IndexRow<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let key = query.key_number();
    let mut values = stored::key_values(lexicon, key)?;
    while let Some((value, postings)) = values.advance().map_err(Error::from)? {
        for (word, tuples) in tuples_by_word(lexicon, key, postings)? {
            let name = stored::name(lexicon, word)?;
            for sets in products(tuples) {
                visit(IndexRow {
                    value,
                    word: &name,
                    sets: &sets,
                })?;
            }
        }
    }
    Ok(())
}

fn tuples_by_word(lexicon: &Lexicon, key: u32, postings: u64) -> Result<BTreeMap<WordId, Tuples>> {
    let mut positions = Vec::new();
    for posting in lexicon
        .archive()
        .tables
        .index
        .key(key)?
        .postings(postings)?
    {
        let posting = posting?;
        let word = posting.word.into();
        positions.extend(posting.elements.map(|element| Position { word, element }));
    }
    let mut words = BTreeMap::<WordId, Tuples>::new();
    for position in positions {
        let elements = stored::pe_elements(lexicon, position)?;
        let tuple = elements.iter().map(|element| element.at + 1).collect();
        words.entry(position.word.stored).or_default().insert(tuple);
    }
    Ok(words)
}

/// The tuples as products of sets. One product is enough unless the parts interact.
fn products(tuples: Tuples) -> Vec<Product> {
    let mut rests_by_first = BTreeMap::<u32, Tuples>::new();
    for tuple in &tuples {
        let Some((&first, rest)) = tuple.split_first() else {
            return vec![Product::new()];
        };
        let rests = rests_by_first.entry(first).or_default();
        rests.insert(rest.to_vec());
    }
    // First numbers that are followed by the same rests form one set.
    let mut firsts_by_rests = BTreeMap::<Tuples, Vec<u32>>::new();
    for (first, rests) in rests_by_first {
        firsts_by_rests.entry(rests).or_default().push(first);
    }
    let mut all = Vec::new();
    for (rests, firsts) in firsts_by_rests {
        for mut product in products(rests) {
            product.insert(0, firsts.clone());
            all.push(product);
        }
    }
    all
}
