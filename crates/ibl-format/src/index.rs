//! The indexes: for each key, an fst from its values to the elements that have them, in either layout.

use crate::codec::Ints;
use crate::codec::fst::{Fst, Stream};
use crate::compact::index::Key;
use crate::{Checked, Result, TermId, WordId, compact, layout_1_0};

pub use crate::compact::index::{IndexWriter, NewFst, RelativePosting, ValueCode};
pub use crate::posting::{Elements, MAX_KEYS, Posting};

/// Something as the compact layout has it, or as that of version 1.0 does.
#[derive(Clone, Copy, Debug)]
enum Layout<Compact, Old> {
    Compact(Compact),
    Old(Old),
}

/// One index for each key. Key 0 is the default one.
#[derive(Clone, Copy, Debug)]
pub struct Index<'a>(Layout<CompactIndex<'a>, layout_1_0::index::Index<'a>>);

#[derive(Clone, Copy, Debug)]
struct CompactIndex<'a> {
    columns: compact::index::Index<'a>,
    /// Most lookups are by this one.
    first_key: Key<'a>,
}

/// The index of one key.
#[derive(Clone, Copy, Debug)]
pub struct KeyIndex<'i>(
    Layout<(&'i compact::index::Index<'i>, Key<'i>), (&'i layout_1_0::index::Index<'i>, u32)>,
);

/// The postings of one value, by word and element.
#[derive(Clone, Debug)]
pub struct Postings<'i>(Layout<compact::index::Postings<'i>, layout_1_0::index::Postings<'i>>);

/// The values of one key, in byte order.
#[derive(Debug)]
pub struct Values<'i> {
    index: KeyIndex<'i>,
    stream: Stream<'i>,
}

impl<'a> Index<'a> {
    pub(crate) fn read(bytes: &'a [u8], is_compact: bool) -> Result<Self> {
        Ok(Index(if is_compact {
            let columns = compact::index::Index::read(bytes)?;
            let first_key = columns.key(0)?;
            Layout::Compact(CompactIndex { columns, first_key })
        } else {
            Layout::Old(layout_1_0::index::Index::read(bytes)?)
        }))
    }

    fn paths(&self) -> Ints<'a> {
        match &self.0 {
            Layout::Compact(index) => index.columns.path,
            Layout::Old(index) => index.path,
        }
    }

    /// How many keys there are. A malformed archive cannot make it more than [`MAX_KEYS`].
    pub fn key_count(&self) -> u32 {
        self.paths().len().min(MAX_KEYS)
    }

    /// The path term of a key.
    pub fn path(&self, key: u32) -> Result<TermId> {
        self.paths().get(key).map(TermId)
    }

    /// The index of a key.
    #[inline(always)]
    pub fn key(&self, key: u32) -> Result<KeyIndex<'_>> {
        Ok(KeyIndex(match &self.0 {
            Layout::Compact(index) if key == 0 => {
                Layout::Compact((&index.columns, index.first_key))
            }
            Layout::Compact(index) => Layout::Compact((&index.columns, index.columns.key(key)?)),
            Layout::Old(index) => Layout::Old((index, key)),
        }))
    }

    /// Checks the columns, but not the fsts and the paths.
    pub fn validate(&self) -> Checked {
        match &self.0 {
            Layout::Compact(index) => index.columns.validate(),
            Layout::Old(index) => index.validate(),
        }
    }
}

impl<'i> KeyIndex<'i> {
    /// The bytes of its fst.
    #[inline(always)]
    pub fn fst_bytes(&self) -> Result<&'i [u8]> {
        match &self.0 {
            Layout::Compact((_, key)) => Ok(key.fst_bytes),
            Layout::Old((index, key)) => index.fst.bytes(*key),
        }
    }

    /// The map from each string that the key has to a value for [`Self::postings`].
    ///
    /// If it [is shared](Self::is_shared), it also has strings without postings.
    #[inline(always)]
    pub fn fst(&self) -> Result<Fst<'i>> {
        Fst::new(self.fst_bytes()?)
    }

    /// Whether another key has the same fst.
    pub fn is_shared(&self) -> bool {
        matches!(&self.0, Layout::Compact((index, key)) if index.is_shared(key))
    }

    /// The strings that the key has and that start with `prefix`.
    pub fn values(&self, prefix: &[u8]) -> Result<Values<'i>> {
        Ok(Values {
            index: *self,
            stream: self.fst()?.stream(prefix)?,
        })
    }

    /// A word that is likely to be read for a value, or for the outputs on the way to one.
    #[inline(always)]
    pub fn likely_word(&self, value: u64) -> WordId {
        match &self.0 {
            Layout::Compact((_, key)) => key.first_word(value),
            Layout::Old(_) => WordId(0),
        }
    }

    /// Starts to bring the postings of a value into the processor's cache. Any number will do.
    #[inline(always)]
    pub fn prefetch(&self, value: u64) {
        if let Layout::Compact((index, key)) = &self.0 {
            index.prefetch(key, value);
        }
    }

    /// Whether a value names one of the key's lists, and a first word below `words`.
    pub fn is_value(&self, value: u64, words: u32) -> Result<bool> {
        match &self.0 {
            Layout::Compact((index, key)) => index.is_value(key, value, words),
            Layout::Old((index, key)) => index.is_value(*key, value, words),
        }
    }

    /// What a value of the fst stands for.
    #[inline(always)]
    pub fn postings(&self, value: u64) -> Result<Postings<'i>> {
        Ok(Postings(match &self.0 {
            Layout::Compact((index, key)) => Layout::Compact(index.postings(key, value)?),
            Layout::Old((index, key)) => Layout::Old(index.postings(*key, value)?),
        }))
    }
}

impl Postings<'_> {
    /// At least as many as are left, and 0 if none is.
    #[inline(always)]
    pub fn at_most(&self) -> usize {
        match &self.0 {
            Layout::Compact(postings) => postings.rest.len().div_ceil(2),
            Layout::Old(postings) => postings.rows.len(),
        }
    }
}

impl Iterator for Postings<'_> {
    type Item = Result<Posting>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Layout::Compact(postings) => postings.take().transpose(),
            Layout::Old(postings) => postings.take().transpose(),
        }
    }
}

impl Values<'_> {
    /// The next string, and its value in the fst.
    pub fn advance(&mut self) -> Result<Option<(&[u8], u64)>> {
        while let Some((_, value)) = self.stream.advance()? {
            if self.index.postings(value)?.at_most() > 0 {
                return Ok(Some((self.stream.key(), value)));
            }
        }
        Ok(None)
    }
}
