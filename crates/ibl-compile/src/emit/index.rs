//! The indexes: for each key, an fst from its values to interned lists of words and bitsets.

use crate::context::numbered::Numbered;
use crate::front::hierarchy::Hierarchy;
use crate::plan::{KeyValues, Traced};
use ibl_format::index::{Elements, IndexWriter, RelativePosting, ValueCode};
use ibl_format::mappings::Mappings;
use ibl_format::template::Strings;
use ibl_format::{TermId, WordId};
use rayon::prelude::*;

/// Some elements of a word that have a value.
#[derive(Clone, Debug)]
struct Posting {
    /// The value's first bytes, which settle most comparisons without a look at the text.
    prefix: u64,
    start: u32,
    length: u32,
    word: WordId,
    elements: Elements,
}

/// The values of one key, in any order.
#[derive(Debug, Default)]
pub(crate) struct Postings {
    text: Vec<u8>,
    postings: Vec<Posting>,
}

/// One key's index.
pub(crate) struct Index {
    pub fst: Vec<u8>,
    pub lists: Numbered<Vec<RelativePosting>>,
    /// How many values the key has.
    pub values: usize,
}

impl Postings {
    /// Spells out the values of key number `key`, which completing the words has counted and found to run.
    ///
    /// `numbers` has the number of each class that is a word.
    pub fn of(
        key: usize,
        traced: &[Traced],
        hierarchy: &Hierarchy,
        numbers: &[WordId],
        mappings: &Mappings<'_>,
    ) -> Option<Self> {
        let counts = traced
            .iter()
            .map(|traced| traced.keys[key].postings * traced.words.len());
        let mut all = Postings::default();
        all.postings.reserve_exact(counts.sum());
        let mut strings = Strings::default();
        for Traced { keys, words, .. } in traced {
            for &word in words {
                strings.clear();
                for text in hierarchy[word].slots() {
                    strings.push(text);
                }
                all.add_word(numbers[word.at()], &keys[key], &mut strings, mappings)?;
            }
        }
        Some(all)
    }

    /// Adds the values that a word with these strings has.
    fn add_word(
        &mut self,
        word: WordId,
        values: &KeyValues,
        strings: &mut Strings,
        mappings: &Mappings<'_>,
    ) -> Option<()> {
        let first_value = strings.count();
        strings.run(values.templates.bytes(), 0, mappings)?;
        for (elements, number) in values.elements.iter().zip(first_value..) {
            let value = ibl_syntax::nfc(str::from_utf8(strings.get(number)?).ok()?);
            if !value.is_empty() {
                self.add(value.as_bytes(), word, elements);
            }
        }
        Some(())
    }

    /// NFC at most triples the bytes that the budget allows for values, so offsets fit 32 bits.
    pub fn add(&mut self, value: &[u8], word: WordId, elements: &[Elements]) {
        let mut prefix = [0; 8];
        for (to, &byte) in prefix.iter_mut().zip(value) {
            *to = byte;
        }
        for elements in elements {
            self.postings.push(Posting {
                prefix: u64::from_be_bytes(prefix),
                start: self.text.len() as u32,
                length: value.len() as u32,
                word,
                elements: elements.clone(),
            });
        }
        self.text.extend_from_slice(value);
    }

    /// Sorts the values and builds their index.
    pub fn index(mut self) -> Result<Index, fst::Error> {
        let text =
            |posting: &Posting| &self.text[posting.start as usize..][..posting.length as usize];
        let rank = |posting: &Posting| (text(posting), posting.word, posting.elements.base());
        self.postings.par_sort_unstable_by(|a, b| {
            a.prefix.cmp(&b.prefix).then_with(|| rank(a).cmp(&rank(b)))
        });

        let mut lists = Numbered::default();
        let mut values = Vec::new();
        let same_value = |a: &Posting, b: &Posting| a.prefix == b.prefix && text(a) == text(b);
        for postings in self.postings.chunk_by(same_value) {
            values.push((&postings[0], lists.number(relative(postings))));
        }
        let code = ValueCode::new(values.iter().map(|&(_, list)| list + 1).max().unwrap_or(0));
        let mut builder = fst::MapBuilder::memory();
        for &(first, list) in &values {
            builder.insert(text(first), code.value(first.word, list))?;
        }
        Ok(Index {
            fst: builder.into_inner()?,
            lists,
            values: values.len(),
        })
    }
}

/// The sorted postings of one value, counted from its first word so that other values can share the list.
fn relative(postings: &[Posting]) -> Vec<RelativePosting> {
    let mut list: Vec<RelativePosting> = Vec::with_capacity(postings.len());
    for posting in postings {
        let gap = posting.word.0 - postings[0].word.0;
        match list.last_mut() {
            Some(last) if last.gap == gap && last.elements.base() == posting.elements.base() => {
                last.elements.unite(&posting.elements);
            }
            _ => list.push(RelativePosting {
                gap,
                elements: posting.elements.clone(),
            }),
        }
    }
    list
}

impl Index {
    /// Adds it to a section, as the index of the key at `path`.
    pub fn write(&self, path: TermId, writer: &mut IndexWriter) {
        let lists: Vec<_> = self
            .lists
            .in_order()
            .into_iter()
            .map(Vec::as_slice)
            .collect();
        writer.push(path, &self.fst, &lists);
    }
}
