//! Index searches for the next words, done together so that their cache misses overlap.

use crate::Result;
use crate::archive::Archive;
use std::ops::Range;

/// How many searches are done together.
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
        let mut lanes = [&[][..]; LANES];
        let mut count = 0;
        for word in words.take(LANES) {
            if word.len() <= MAX_WORD {
                lanes[count] = word;
            }
            count += 1;
        }
        let lanes = &lanes[..count];
        let index = archive.tables.index.key(key)?;
        let values = index.fst()?.get_many::<LANES>(lanes)?;
        for (word, &value) in lanes.iter().zip(&values).rev() {
            let start = self.text.len();
            self.text.extend_from_slice(word);
            self.words.push((start..self.text.len(), value));
        }
        for &value in values.iter().flatten() {
            let first_word = index.postings(value)?.touch();
            archive.tables.words.prefetch(first_word);
        }
        Ok(())
    }

    /// The value of `word`, if it is the next one. Either way, the one after it is next then.
    #[inline]
    pub fn take(&mut self, key: u32, word: &[u8]) -> Option<Option<u64>> {
        let (range, value) = self.words.pop()?;
        (self.key == key && self.text[range] == *word).then_some(value)
    }
}
