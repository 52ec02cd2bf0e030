//! What an index holds for a value: words, each with some of its elements.

use crate::WordId;

/// The most keys of an archive.
pub const MAX_KEYS: u32 = 256;

/// Up to 32 elements of one word, which it gives in ascending order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Elements {
    /// The element that bit 0 stands for.
    pub(crate) base: u32,
    pub(crate) bits: u32,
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Posting {
    /// The word.
    pub word: WordId,
    /// The elements.
    pub elements: Elements,
}
