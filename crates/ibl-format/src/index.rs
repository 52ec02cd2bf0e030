//! The indexes: for each key, an fst from its values to the elements that have them.

use crate::codec::fst::Fst;
use crate::codec::{Ints, Starts, Texts, check, require, section};
use crate::{Checked, Damaged, Result, Section, TermId, WordId};
use std::ops::Range;

section! {
    /// One index for each key. Key 0 is the default one.
    Index, IndexWriter {
        /// Per key: its path term.
        path: Ints,
        /// Per key: an fst from its values to `first word << list_bits | list`.
        fst: Texts,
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

/// The most keys of an archive.
pub const MAX_KEYS: u32 = 256;

/// Up to 32 elements of one word, which it gives in ascending order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Elements {
    /// The element that bit 0 stands for.
    base: u32,
    bits: u32,
}

impl Elements {
    /// The set of one element.
    pub fn of(element: u32) -> Self {
        Elements {
            base: element & !31,
            bits: 1 << (element & 31),
        }
    }

    pub(crate) fn to_numbers(&self) -> [u32; 2] {
        [self.base, self.bits]
    }

    pub(crate) fn from_numbers([base, bits]: [u32; 2]) -> Self {
        Elements { base, bits }
    }

    /// Sets with the same base can be united.
    pub fn base(&self) -> u32 {
        self.base
    }

    /// Adds the elements of another set with the same base.
    pub fn unite(&mut self, other: &Elements) {
        debug_assert_eq!(self.base, other.base);
        self.bits |= other.bits;
    }
}

impl Iterator for Elements {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        if self.bits == 0 {
            return None;
        }
        let element = self.base.wrapping_add(self.bits.trailing_zeros());
        self.bits &= self.bits - 1;
        Some(element)
    }
}

/// Some elements of a word that have a value of a key.
#[derive(Clone, Debug)]
pub struct Posting {
    /// The word.
    pub word: WordId,
    elements: Elements,
}

impl Posting {
    /// The elements.
    #[inline(always)]
    pub fn elements(&self) -> Elements {
        self.elements.clone()
    }
}

/// The postings of one value, by word and element.
#[derive(Clone, Debug)]
pub struct Postings<'i> {
    index: &'i Index<'i>,
    first_word: u32,
    rows: Range<u32>,
}

impl Postings<'_> {
    #[inline(always)]
    fn read(&self, row: u32) -> Result<Posting> {
        // Each posting counts from the first, so that words with the same forms share one list.
        let word = WordId(self.first_word.wrapping_add(self.index.word.get(row)?));
        let elements = Elements {
            base: self.index.base.get(row)?,
            bits: self.index.bits.get(row)?,
        };
        Ok(Posting { word, elements })
    }

    /// Brings the first posting into the processor's cache, and gives the first word.
    #[inline(always)]
    pub fn touch(&self) -> WordId {
        std::hint::black_box(self.index.bits.get(self.rows.start).unwrap_or(0));
        WordId(self.first_word)
    }
}

impl Iterator for Postings<'_> {
    type Item = Result<Posting>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let row = self.rows.next()?;
        Some(self.read(row))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint()
    }
}

impl ExactSizeIterator for Postings<'_> {}

/// The index of one key.
#[derive(Clone, Copy, Debug)]
pub struct KeyIndex<'i> {
    index: &'i Index<'i>,
    key: u32,
    /// At most 32.
    list_bits: u32,
}

impl<'i> KeyIndex<'i> {
    /// The path term of the key.
    pub fn path(&self) -> Result<TermId> {
        self.index.path.get(self.key).map(TermId)
    }

    /// The bytes of its fst.
    #[inline(always)]
    pub fn fst_bytes(&self) -> Result<&'i [u8]> {
        self.index.fst.bytes(self.key)
    }

    /// The map from each string that the key has to a value for [`Self::postings`].
    #[inline(always)]
    pub fn fst(&self) -> Result<Fst<'i>> {
        Fst::new(self.fst_bytes()?)
    }

    /// The first word that a value of the fst stands for.
    #[inline(always)]
    pub fn first_word(&self, value: u64) -> WordId {
        WordId((value >> self.list_bits) as u32)
    }

    #[inline(always)]
    fn list(&self, value: u64) -> u32 {
        (value & ((1 << self.list_bits) - 1)) as u32
    }

    /// Whether a value names one of the key's lists, and a first word below `words`.
    pub fn is_value(&self, value: u64, words: u32) -> Result<bool> {
        let lists = self.index.list_starts.range(self.key)?.len() as u32;
        Ok(value >> self.list_bits < u64::from(words) && self.list(value) < lists)
    }

    /// What a value of the fst stands for.
    #[inline(always)]
    pub fn postings(&self, value: u64) -> Result<Postings<'i>> {
        let first_list = self.index.list_starts.start(self.key)?;
        let list = first_list.checked_add(self.list(value));
        Ok(Postings {
            index: self.index,
            first_word: self.first_word(value).0,
            rows: self
                .index
                .posting_starts
                .range(list.ok_or(Damaged(Section::Index))?)?,
        })
    }
}

impl Index<'_> {
    /// How many keys there are. A malformed archive cannot make it more than [`MAX_KEYS`].
    pub fn key_count(&self) -> u32 {
        self.path.len().min(MAX_KEYS)
    }

    /// The index of a key.
    #[inline(always)]
    pub fn key(&self, key: u32) -> Result<KeyIndex<'_>> {
        Ok(KeyIndex {
            index: self,
            key,
            list_bits: self.list_bits.get(key)?.min(32),
        })
    }

    /// Checks the columns, but not the fsts and the paths.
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

/// A posting, to be written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RelativePosting {
    /// How far its word is from the first of its list.
    pub gap: u32,
    /// The word's elements.
    pub elements: Elements,
}

/// How the values in the fst of one key are put together.
#[derive(Clone, Copy, Debug)]
pub struct ValueCode {
    list_bits: u32,
}

impl ValueCode {
    /// For a key with this many lists of postings.
    pub fn new(lists: u32) -> Self {
        let last = lists.saturating_sub(1);
        ValueCode {
            list_bits: u32::BITS - last.leading_zeros(),
        }
    }

    /// The value for one of the key's lists, counted from `first_word`.
    pub fn value(self, first_word: WordId, list: u32) -> u64 {
        u64::from(first_word.0) << self.list_bits | u64::from(list)
    }
}

impl IndexWriter {
    /// Adds the next key. The values of its fst are made by the [`ValueCode`] for as many lists.
    pub fn push(&mut self, path: TermId, fst: &[u8], lists: &[&[RelativePosting]]) {
        self.path.push(path.0);
        self.fst.push(fst);
        self.list_bits
            .push(ValueCode::new(lists.len() as u32).list_bits);
        for &list in lists {
            for posting in list {
                self.word.push(posting.gap);
                self.base.push(posting.elements.base);
                self.bits.push(posting.elements.bits);
            }
            self.posting_starts.end_at(self.word.len());
        }
        self.list_starts.end_at(self.posting_starts.count());
    }
}
