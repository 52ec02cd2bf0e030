//! The indexes, with an fst for each key and a row for each posting.

use crate::codec::{Ints, Starts, Texts, check, require, section};
use crate::posting::{Elements, MAX_KEYS, Posting};
use crate::{Checked, Damaged, Result, Section, WordId};
use std::ops::Range;

section! {
    /// One index for each key.
    Index {
        /// Per key: its path term.
        pub(crate) path: Ints,
        /// Per key: an fst from its values to `first word << list_bits | list`.
        pub(crate) fst: Texts,
        /// Per key: see `fst`.
        list_bits: Ints,
        /// Per key: its lists.
        list_starts: Starts,
        /// Per list: its postings.
        posting_starts: Starts,
        /// Per posting: the word, less the list's first word.
        word: Ints,
        /// Per posting: see [`Elements`].
        base: Ints,
        bits: Ints,
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Postings<'i> {
    index: &'i Index<'i>,
    first_word: u32,
    pub rows: Range<u32>,
}

impl Postings<'_> {
    #[inline(never)]
    pub fn take(&mut self) -> Result<Option<Posting>> {
        let Some(row) = self.rows.next() else {
            return Ok(None);
        };
        Ok(Some(Posting {
            word: WordId(self.first_word.wrapping_add(self.index.word.get(row)?)),
            elements: Elements {
                base: self.index.base.get(row)?,
                bits: self.index.bits.get(row)?,
            },
        }))
    }
}

impl<'i> Index<'i> {
    /// The first word and the list that a value of a key's fst stands for.
    fn split(&self, key: u32, value: u64) -> Result<(u64, u32)> {
        let list_bits = self.list_bits.get(key)?.min(32);
        Ok((value >> list_bits, (value & ((1 << list_bits) - 1)) as u32))
    }

    pub fn is_value(&self, key: u32, value: u64, words: u32) -> Result<bool> {
        let (first_word, list) = self.split(key, value)?;
        let lists = self.list_starts.range(key)?.len() as u32;
        Ok(first_word < u64::from(words) && list < lists)
    }

    #[inline(never)]
    pub fn postings(&'i self, key: u32, value: u64) -> Result<Postings<'i>> {
        let (first_word, list) = self.split(key, value)?;
        let list = self.list_starts.start(key)?.checked_add(list);
        Ok(Postings {
            index: self,
            first_word: first_word as u32,
            rows: self
                .posting_starts
                .range(list.ok_or(Damaged(Section::Index))?)?,
        })
    }

    pub fn validate(&self) -> Checked {
        let keys = self.fst.len();
        let lists = self.posting_starts.count();
        require!((1..=MAX_KEYS).contains(&keys), "it has {keys} keys");
        check::rows(keys, &[self.path, self.list_bits])?;
        check::rows(self.word.len(), &[self.base, self.bits])?;
        check::starts(&self.list_starts, keys, lists)?;
        check::starts(&self.posting_starts, lists, self.word.len())?;
        check::below(&self.list_bits, 33, "bit")
    }
}
