//! The words: the strings, the shape and the parts of each, in either layout.

use crate::template::Strings;
use crate::{Checked, PartId, Result, WordId, compact, layout_1_0};

pub use crate::compact::words::SHORT_BUFFER;
pub use crate::compact::words_encoder::WordsEncoder;
pub use crate::heading::{Heading, Parts};

/// The words.
#[derive(Clone, Copy, Debug)]
pub struct Words<'a> {
    layout: Layout<'a>,
    /// The bytes that have the lists of parts.
    part_lists: &'a [u8],
}

#[derive(Clone, Copy, Debug)]
enum Layout<'a> {
    Compact(compact::words::Reader<'a>),
    Old(layout_1_0::words::Words<'a>),
}

impl<'a> Words<'a> {
    pub(crate) fn read(bytes: &'a [u8], is_compact: bool) -> Result<Self> {
        Ok(if is_compact {
            let words = compact::words::Reader::new(bytes)?;
            Words {
                part_lists: words.part_lists(),
                layout: Layout::Compact(words),
            }
        } else {
            let words = layout_1_0::words::Words::read(bytes)?;
            Words {
                part_lists: words.strings,
                layout: Layout::Old(words),
            }
        })
    }

    /// The number of words. A false count cannot exceed the section's size.
    pub fn total(&self) -> u32 {
        match &self.layout {
            Layout::Compact(words) => words.total(),
            Layout::Old(words) => words.total(),
        }
    }

    /// The heading of a word.
    pub fn heading(&self, word: WordId) -> Result<Heading> {
        let (heading, _) = self.load(word, &mut Strings::default())?;
        Ok(heading)
    }

    /// The parts of a word: at most [`MAX_PARTS`](crate::MAX_PARTS).
    #[inline(always)]
    pub fn parts(&self, heading: Heading) -> Parts<'a> {
        Parts::new(heading, self.part_lists)
    }

    /// Starts to bring the record of a word into the processor's cache. Any number will do.
    #[inline(always)]
    pub fn prefetch(&self, word: WordId) {
        if let Layout::Compact(words) = &self.layout {
            words.prefetch(word);
        }
    }

    /// Adds the strings of `word` to `strings`, and gives its heading and the end of its name.
    #[inline(always)]
    pub fn load<'s>(&self, word: WordId, strings: &'s mut Strings) -> Result<(Heading, &'s [u8])> {
        match &self.layout {
            Layout::Compact(words) => words.load(word, strings),
            Layout::Old(words) => words.load(word, strings),
        }
    }

    /// Puts the first string of a word at the start of `buffer`, and gives the word's one part and that string's length.
    ///
    /// Gives `None` wherever it takes [`Self::load`] to tell.
    #[inline(always)]
    pub fn first_string(
        &self,
        word: WordId,
        buffer: &mut [u8; SHORT_BUFFER],
    ) -> Option<(PartId, usize)> {
        match &self.layout {
            Layout::Compact(words) => words.first_string(word, buffer),
            Layout::Old(_) => None,
        }
    }

    /// Checks the columns, but not the words' records.
    pub fn validate(&self) -> Checked {
        match &self.layout {
            Layout::Compact(words) => words.validate(),
            Layout::Old(words) => words.validate(),
        }
    }
}
