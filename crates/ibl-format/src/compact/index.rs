//! The indexes. Keys that have mostly the same values, as forms and lemmas do, share one fst.
//!
//! A value of an fst stands for a first word and a list. The list has a run of postings for each key of that fst: its
//! length in bytes, and then for each posting how far its word is past the one before, and the row of its elements.

use crate::codec::{Bytes, Ints, Starts, Texts, check, require, section, varint};
use crate::posting::{Elements, MAX_KEYS, Posting};
use crate::{Checked, Damaged, Result, Section, TermId, WordId};
use prefetch_index::prefetch_index;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

section! {
    /// One index for each key.
    Index, IndexWriter {
        /// Per key: its path term.
        pub(crate) path: Ints,
        /// Per key: its fst.
        key_fst: Ints,
        /// Per key: how many runs come before its own in a list.
        key_run: Ints,
        fst: Texts,
        /// Per fst: see [`ValueCode`].
        word_bits: Ints,
        /// Per fst: its lists.
        list_starts: Starts,
        /// Per list: its offset in `lists`.
        list: Ints,
        lists: Bytes,
        /// Per set: see [`Elements`].
        base: Ints,
        bits: Ints,
    }
}

const DAMAGED: Damaged = Damaged(Section::Index);
/// How many bits of a list's number lie below the word. The commonest lists then differ little in their values, and so
/// do neighbouring words, which keeps the outputs of the fst short.
const LOW_BITS: u32 = 5;
const LOW: u64 = (1 << LOW_BITS) - 1;

/// How a value is put together. From its lowest bit up: the low bits of the list, the first word, and the list's rest.
#[derive(Clone, Copy, Debug)]
pub struct ValueCode {
    /// At most 32.
    word_bits: u32,
}

impl ValueCode {
    /// For an archive with this many words.
    pub fn new(words: u32) -> Self {
        ValueCode {
            word_bits: u32::BITS - words.leading_zeros(),
        }
    }

    /// The value for one of an fst's lists, counted from `first_word`.
    pub fn value(self, first_word: WordId, list: u32) -> u64 {
        let list = u64::from(list);
        ((list >> LOW_BITS) << self.word_bits | u64::from(first_word.0)) << LOW_BITS | list & LOW
    }

    #[inline(always)]
    fn first_word(self, value: u64) -> WordId {
        WordId(((value >> LOW_BITS) & ((1 << self.word_bits) - 1)) as u32)
    }

    #[inline(always)]
    fn list(self, value: u64) -> u64 {
        (value >> self.word_bits) & !LOW | value & LOW
    }
}

/// What it takes to read the values of one key.
#[derive(Clone, Copy, Debug)]

pub(crate) struct Key<'a> {
    fst: u32,
    pub fst_bytes: &'a [u8],
    run: u32,
    code: ValueCode,
    first_list: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Postings<'i> {
    index: &'i Index<'i>,
    word: WordId,
    pub rest: &'i [u8],
}

impl Postings<'_> {
    #[inline(always)]
    pub fn take(&mut self) -> Result<Option<Posting>> {
        if self.rest.is_empty() {
            return Ok(None);
        }
        let mut rest = std::mem::take(&mut self.rest);
        let gap = varint::take(&mut rest).ok_or(DAMAGED)?;
        let set = varint::take_unpredictable(&mut rest).ok_or(DAMAGED)?;
        self.rest = rest;
        self.word = WordId(self.word.0.wrapping_add(gap));
        Ok(Some(Posting {
            word: self.word,
            elements: Elements {
                base: self.index.base.get(set)?,
                bits: self.index.bits.get(set)?,
            },
        }))
    }
}

impl Key<'_> {
    #[inline(always)]
    pub fn first_word(&self, value: u64) -> WordId {
        self.code.first_word(value)
    }
}

impl<'a> Index<'a> {
    pub fn key(&self, key: u32) -> Result<Key<'a>> {
        let fst = self.key_fst.get(key)?;
        Ok(Key {
            fst,
            fst_bytes: self.fst.bytes(fst)?,
            run: self.key_run.get(key)?.min(MAX_KEYS),
            code: ValueCode {
                word_bits: self.word_bits.get(fst)?.min(u32::BITS),
            },
            first_list: self.list_starts.start(fst)?,
        })
    }

    pub fn is_value(&self, key: &Key<'_>, value: u64, words: u32) -> Result<bool> {
        let lists = self.list_starts.range(key.fst)?.len() as u64;
        Ok(key.first_word(value).0 < words && key.code.list(value) < lists)
    }

    #[inline(always)]
    fn offset(&self, key: &Key<'_>, value: u64) -> Result<usize> {
        let row = key.first_list.wrapping_add(key.code.list(value) as u32);
        Ok(self.list.get(row)? as usize)
    }

    #[inline(always)]
    pub fn prefetch(&self, key: &Key<'_>, value: u64) {
        prefetch_index(self.lists, self.offset(key, value).unwrap_or(0));
    }

    #[inline(always)]
    pub fn postings(&self, key: &Key<'_>, value: u64) -> Result<Postings<'_>> {
        let mut runs = self.lists.get(self.offset(key, value)?..).ok_or(DAMAGED)?;
        for _ in 0..key.run {
            varint::take_bytes(&mut runs).ok_or(DAMAGED)?;
        }
        Ok(Postings {
            index: self,
            word: key.first_word(value),
            rest: varint::take_bytes(&mut runs).ok_or(DAMAGED)?,
        })
    }

    /// Whether another key has the same fst.
    pub fn is_shared(&self, key: &Key<'_>) -> bool {
        let keys = 0..self.key_fst.len().min(MAX_KEYS);
        let sharing = keys.filter(|&other| self.key_fst.get(other) == Ok(key.fst));
        sharing.count() > 1
    }

    pub fn validate(&self) -> Checked {
        let keys = self.path.len();
        let fsts = self.fst.len();
        require!((1..=MAX_KEYS).contains(&keys), "it has {keys} keys");
        check::rows(keys, &[self.key_fst, self.key_run])?;
        check::rows(fsts, &[self.word_bits])?;
        check::rows(self.base.len(), &[self.bits])?;
        check::below(&self.key_fst, fsts, "fst")?;
        check::below(&self.key_run, keys, "run")?;
        check::below(&self.word_bits, 33, "bit")?;
        check::below(&self.list, self.lists.len() as u32, "byte")?;
        check::starts(&self.list_starts, fsts, self.list.len())
    }
}

/// A posting of a list, to be written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RelativePosting {
    /// The place of its key among those of the fst.
    pub run: u32,
    /// How far its word is from the first of its list.
    pub gap: u32,
    /// The word's elements.
    pub elements: Elements,
}

/// An fst with what its values stand for, to be written.
#[derive(Clone, Debug)]
pub struct NewFst {
    /// The numbers of the keys that share it.
    pub keys: Vec<usize>,
    /// The fst.
    pub bytes: Vec<u8>,
    /// What has made its values.
    pub code: ValueCode,
    /// Each with its postings in the order of their runs, their words and their elements.
    pub lists: Vec<Vec<RelativePosting>>,
}

impl IndexWriter {
    /// The section for keys with these paths, of which each is in one of the fsts.
    pub fn new(paths: &[TermId], fsts: &[NewFst]) -> Self {
        let mut writer = IndexWriter {
            path: paths.iter().map(|path| path.0).collect(),
            key_fst: vec![0; paths.len()],
            key_run: vec![0; paths.len()],
            ..IndexWriter::default()
        };
        let sets = writer.number_sets(fsts);
        for fst in fsts {
            let row = writer.fst.push(&fst.bytes);
            writer.word_bits.push(fst.code.word_bits);
            for (&key, run) in fst.keys.iter().zip(0..) {
                writer.key_fst[key] = row;
                writer.key_run[key] = run;
            }
            for list in &fst.lists {
                writer.push_list(list, fst.keys.len() as u32, &sets);
            }
            writer.list_starts.end_at(writer.list.len());
        }
        writer
    }

    /// Stores the sets of elements, the commonest first, and gives their rows.
    fn number_sets<'f>(&mut self, fsts: &'f [NewFst]) -> FxHashMap<&'f Elements, u32> {
        let mut uses = FxHashMap::<&Elements, usize>::default();
        for posting in fsts.iter().flat_map(|fst| &fst.lists).flatten() {
            *uses.entry(&posting.elements).or_default() += 1;
        }
        let mut sets: Vec<&Elements> = uses.keys().copied().collect();
        sets.sort_unstable_by_key(|set| (Reverse(uses[set]), set.base, set.bits));
        self.base = sets.iter().map(|set| set.base).collect();
        self.bits = sets.iter().map(|set| set.bits).collect();
        sets.into_iter().zip(0..).collect()
    }

    fn push_list(&mut self, list: &[RelativePosting], runs: u32, sets: &FxHashMap<&Elements, u32>) {
        self.list.push(self.lists.len() as u32);
        let mut bytes = Vec::new();
        for run in 0..runs {
            bytes.clear();
            let mut passed = 0;
            for posting in list.iter().filter(|posting| posting.run == run) {
                varint::push(&mut bytes, posting.gap - passed);
                varint::push(&mut bytes, sets[&posting.elements]);
                passed = posting.gap;
            }
            varint::push_bytes(&mut self.lists, &bytes);
        }
    }
}
