//! Index searches: for one word, or for the next ones together so that their cache misses overlap.

use crate::Result;
use crate::archive::Archive;
use ibl_format::fst::{Lanes, Shortcuts};

/// An fst of this many bytes stays in the processor's cache with its words, where to prefetch them only costs time.
const CACHED: usize = 1 << 17;
/// A worker takes the memory for shortcuts only after so many searches.
const FEW_SEARCHES: u32 = 200;

/// Words that are about to be looked up, with their values in the fst of one key.
#[derive(Debug, Default)]
pub(crate) struct Ahead {
    /// With the number of the key.
    lanes: Option<(u32, Box<Lanes>)>,
    /// The lane of the next word.
    next: usize,
    shortcuts: Option<Shortcuts>,
    searches: u32,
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
        lanes.search(
            &fst,
            key as u8,
            self.shortcuts.get_or_insert_default(),
            words,
        )?;
        for value in lanes.values() {
            index.prefetch(value);
            archive.tables.words.prefetch(index.likely_word(value));
        }
        Ok(())
    }

    /// The value of a word that has not been announced. It `may_be_rare`, so that its memory is worth prefetching.
    #[inline(always)]
    pub fn search_alone(
        &mut self,
        archive: &Archive<'_>,
        key: u32,
        word: &[u8],
        may_be_rare: bool,
    ) -> Result<Option<u64>> {
        let index = archive.tables.index.key(key)?;
        let fst = index.fst()?;
        let Some(shortcuts) = &mut self.shortcuts else {
            self.searches += 1;
            self.shortcuts = (self.searches > FEW_SEARCHES).then(Shortcuts::default);
            return Ok(fst.get(word)?);
        };
        if !may_be_rare || index.fst_bytes()?.len() <= CACHED {
            return Ok(shortcuts.get(&fst, key as u8, word)?);
        }
        let prefetch = |output| archive.tables.words.prefetch(index.likely_word(output));
        Ok(shortcuts.get_with_hints(&fst, key as u8, word, prefetch)?)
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
