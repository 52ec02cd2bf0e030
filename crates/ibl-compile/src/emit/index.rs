//! The indexes: for each key, an fst from its values to interned lists of words and bitsets.

use crate::context::numbered::Numbered;
use crate::front::hierarchy::{ClassId, Hierarchy};
use crate::plan::{KeyValues, Traced};
use ibl_format::WordId;
use ibl_format::tables::{IndexData, Mappings};
use ibl_format::template::Strings;
use rayon::prelude::*;

/// Thirty-two bits of the bitset that a value has in a word.
#[derive(Clone, Copy, Debug)]
struct Posting {
    /// The value's first bytes, which settle most comparisons without a look at the text.
    prefix: u64,
    start: u32,
    length: u32,
    /// A class until the words are numbered.
    word: u32,
    base: u32,
    bits: u32,
}

/// The values of one key, in any order.
#[derive(Debug, Default)]
pub(crate) struct Postings {
    text: Vec<u8>,
    postings: Vec<Posting>,
}

/// One key's index.
pub(crate) struct Index {
    fst: Vec<u8>,
    list_bits: u32,
    /// Each posting as the word's distance from the first, a base and bits.
    lists: Numbered<Vec<[u32; 3]>>,
    pub values: usize,
}

impl Postings {
    /// Spells out the values of key number `key`, which completing the words has counted and found to run.
    pub fn of(
        key: usize,
        values: &[Traced],
        hierarchy: &Hierarchy,
        mappings: &Mappings<'_>,
    ) -> Option<Self> {
        let count = values
            .iter()
            .map(|Traced { keys, words }| keys[key].postings * words.len())
            .sum();
        let (mut all, mut strings) = (
            Postings {
                text: Vec::new(),
                postings: Vec::with_capacity(count),
            },
            Strings::default(),
        );
        for Traced { keys, words } in values {
            for &word in words {
                strings.clear();
                hierarchy[word].slots().for_each(|text| strings.push(text));
                all.add(word, &keys[key], &mut strings, mappings)?;
            }
        }
        Some(all)
    }

    /// Adds the values that a word with these strings has. NFC at most triples their bytes, so offsets fit 32 bits.
    fn add(
        &mut self,
        word: ClassId,
        values: &KeyValues,
        strings: &mut Strings,
        mappings: &Mappings<'_>,
    ) -> Option<()> {
        let slots = strings.count();
        strings.run(values.templates.bytes(), 0, mappings)?;
        for (elements, number) in values.elements.iter().zip(slots..) {
            let text = ibl_syntax::nfc(str::from_utf8(strings.get(number)?).ok()?);
            if !text.is_empty() {
                let (start, length) = (self.text.len() as u32, text.len() as u32);
                let prefix = text
                    .bytes()
                    .zip((0..8).rev())
                    .fold(0, |prefix, (byte, at)| prefix | u64::from(byte) << (8 * at));
                self.text.extend_from_slice(text.as_bytes());
                self.postings
                    .extend(elements.iter().map(|&(base, bits)| Posting {
                        prefix,
                        start,
                        length,
                        word: word.0,
                        base,
                        bits,
                    }));
            }
        }
        Some(())
    }

    /// Builds the index, given the number of each class that is a word.
    pub fn index(mut self, numbers: &[WordId]) -> Result<Index, fst::Error> {
        let text =
            |posting: &Posting| &self.text[posting.start as usize..][..posting.length as usize];
        self.postings
            .iter_mut()
            .for_each(|posting| posting.word = numbers[posting.word as usize].0);
        self.postings.par_sort_unstable_by(|a, b| {
            a.prefix
                .cmp(&b.prefix)
                .then_with(|| (text(a), a.word, a.base).cmp(&(text(b), b.word, b.base)))
        });
        let (mut lists, mut values) = (Numbered::default(), Vec::new());
        for value in self
            .postings
            .chunk_by(|a, b| a.prefix == b.prefix && text(a) == text(b))
        {
            let merge = |same: &[Posting]| {
                [
                    same[0].word - value[0].word,
                    same[0].base,
                    same.iter().fold(0, |bits, p| bits | p.bits),
                ]
            };
            let list = value
                .chunk_by(|a, b| (a.word, a.base) == (b.word, b.base))
                .map(merge)
                .collect();
            values.push((text(&value[0]), value[0].word, lists.number(list)));
        }
        let list_bits = u32::BITS
            - values
                .iter()
                .map(|value| value.2)
                .max()
                .unwrap_or(0)
                .leading_zeros();
        let mut builder = fst::MapBuilder::memory();
        builder.extend_iter(
            values
                .iter()
                .map(|&(text, word, list)| (text, u64::from(word) << list_bits | u64::from(list))),
        )?;
        Ok(Index {
            fst: builder.into_inner()?,
            list_bits,
            lists,
            values: values.len(),
        })
    }
}

/// The index section, but for the keys' paths.
pub(crate) fn table(indexes: &[Index]) -> IndexData {
    let mut data = IndexData {
        list_starts: vec![0],
        posting_starts: vec![0],
        ..IndexData::default()
    };
    for index in indexes {
        data.fst.push(&index.fst);
        data.list_bits.push(index.list_bits);
        for list in index.lists.in_order() {
            for &[word, base, bits] in list {
                data.word.push(word);
                data.base.push(base);
                data.bits.push(bits);
            }
            data.posting_starts.push(data.word.len() as u32);
        }
        data.list_starts.push(data.posting_starts.len() as u32 - 1);
    }
    data
}
