//! Index searches for the next words, done together so that their cache misses overlap.

use crate::Result;
use crate::archive::Archive;
use ibl_format::fst::Lanes;

/// Words that are about to be looked up, with their values in the fst of one key.
#[derive(Debug, Default)]
pub(crate) struct Ahead {
    /// With the number of the key.
    lanes: Option<(u32, Box<Lanes>)>,
    /// The lane of the next word.
    next: usize,
}

impl Ahead {
    pub fn search<'w>(
        &mut self,
        archive: &Archive<'_>,
        key: u32,
        words: impl Iterator<Item = &'w [u8]>,
    ) -> Result<()> {
        self.next = 0;
        let index = archive.tables.index.key(key)?;
        let fst = index.fst()?;
        let (known, lanes) = self.lanes.get_or_insert_default();
        *known = key;
        // There are no more keys than a byte can tell apart.
        lanes.search(&fst, key as u8, words)?;
        for value in lanes.values() {
            index.prefetch(value);
            archive.tables.words.prefetch(index.likely_word(value));
        }
        Ok(())
    }

    /// Takes back the last [`Self::take`] that has given a value.
    pub fn put_back(&mut self) {
        self.next -= 1;
    }

    /// The value of `word`, if it is the next one or the one after that. Other words may be looked up in between.
    #[inline(always)]
    pub fn take(&mut self, key: u32, word: &[u8]) -> Option<Option<u64>> {
        let (_, lanes) = self.lanes.as_ref().filter(|(known, _)| *known == key)?;
        for lane in self.next..self.next + 2 {
            if let Some(value) = lanes.result(lane, word) {
                self.next = lane + 1;
                return Some(value);
            }
        }
        None
    }
}
