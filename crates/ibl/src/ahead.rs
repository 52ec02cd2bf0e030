//! Index searches for the next words, done together so that their cache misses overlap.

use crate::Result;
use crate::lexicon::Archive;
use crate::worker::postings;
use ibl_format::WordId;
use ibl_format::fst::Fst;
use std::ops::Range;

/// How many searches run together.
pub const LANES: usize = 32;
/// Longer words are left to their own lookup.
const MAX_WORD: usize = 256;

/// Words that are about to be looked up, with their values in the fst of one key.
#[derive(Debug, Default)]
pub(crate) struct Ahead {
    key: u32,
    text: Vec<u8>,
    /// The next word is the last.
    words: Vec<(Range<usize>, Option<u64>)>,
}

impl Ahead {
    pub fn search<'w>(
        &mut self,
        archive: &Archive<'_>,
        key: u32,
        words: impl Iterator<Item = &'w [u8]>,
    ) -> Result<()> {
        self.key = key;
        self.text.clear();
        self.words.clear();
        let (tables, mut lanes, mut count) = (&archive.tables, [&[][..]; LANES], 0);
        for (lane, word) in lanes.iter_mut().zip(words) {
            (*lane, count) = (if word.len() > MAX_WORD { &[] } else { word }, count + 1);
        }
        let values = Fst::new(tables.index.fst.bytes(key)?)?.get_many::<LANES>(&lanes[..count])?;
        for (word, &value) in lanes[..count].iter().zip(&values).rev() {
            self.words
                .push((self.text.len()..self.text.len() + word.len(), value));
            self.text.extend_from_slice(word);
        }
        let mut seen = 0;
        for &value in values.iter().flatten() {
            let (word, postings) = postings(archive, key, value)?;
            tables.words.prefetch(WordId(word));
            seen |= tables.index.bits.get(postings.start)?;
        }
        // The postings were read only to have them in the cache.
        std::hint::black_box(seen);
        Ok(())
    }

    /// The value of `word`, if it is the next one. Either way, the one after it is next then.
    #[inline]
    pub fn take(&mut self, key: u32, word: &[u8]) -> Option<Option<u64>> {
        let (range, value) = self.words.pop()?;
        (self.key == key && self.text[range] == *word).then_some(value)
    }
}
