//! The strings of the words, front-coded in blocks.
//!
//! A word's record is its strings, each followed by [`END`], and then what its name has beyond its template. It is
//! stored after the word's shape, as the number of bytes that it shares with the record before it in its block, then
//! the length and the bytes of the rest. In a partitioned archive the list of its parts stands before its record.

use crate::codec::{Bytes, Ints, check, require, section, varint};
use crate::heading::Heading;
use crate::template::{END, MAX_TEXT, Strings};
use crate::{Checked, Damaged, MAX_PARTS, Result, Section, ShapeId, WordId};

section! {
    /// The words.
    Words {
        /// One row: the number of words.
        count: Ints,
        /// One row, which is 1, if each word lists its parts. Otherwise no row.
        partitioned: Ints,
        /// Per block of words: its offset in `strings`.
        block: Ints,
        pub(crate) strings: Bytes,
    }
}

/// Words in a block.
const BLOCK: u32 = 8;

impl Words<'_> {
    /// Each word takes three bytes, so a false count cannot exceed the section's size.
    pub fn total(&self) -> u32 {
        let stated = self.count.get(0).unwrap_or(0);
        stated.min((self.strings.len() / 3) as u32)
    }

    #[inline(never)]
    pub fn load<'s>(&self, word: WordId, strings: &'s mut Strings) -> Result<(Heading, &'s [u8])> {
        let block = self.block.get(word.0 / BLOCK)? as usize;
        self.decode(block, word.0 % BLOCK, strings)
            .ok_or(Damaged(Section::Words))
    }

    /// Decodes the records of a block up to the one at `position`. Each overwrites the end of the one before it.
    fn decode<'s>(
        &self,
        block: usize,
        position: u32,
        Strings { text, spans, .. }: &'s mut Strings,
    ) -> Option<(Heading, &'s [u8])> {
        let mut rest = self.strings.get(block..)?;
        let mut start = text.len();
        let mut heading = Heading::default();
        for _ in 0..=position {
            heading.shape = ShapeId(varint::take_unpredictable(&mut rest)?);
            if !self.partitioned.is_empty() {
                heading.parts = (self.strings.len() - rest.len()) as u32;
                skip_parts(&mut rest)?;
            }
            let kept = start.checked_add(varint::take(&mut rest)? as usize)?;
            let added = varint::take_bytes(&mut rest)?;
            if kept > text.len() || kept + added.len() > MAX_TEXT {
                return None;
            }
            text.truncate(kept);
            text.extend_from_slice(added);
        }
        while let Some(length) = text[start..].iter().position(|&byte| byte == END) {
            spans.push((start as u32, (start + length) as u32));
            start += length + 1;
        }
        Some((heading, &text[start..]))
    }

    pub fn validate(&self) -> Checked {
        check::rows(1, &[self.count])?;
        require!(
            self.count.get(0)? == self.total(),
            "it is too short for its number of words"
        );
        let marked = self.partitioned.len() == 1 && self.partitioned.get(0)? == 1;
        require!(
            marked || self.partitioned.is_empty(),
            "its mark of a partition is not 1"
        );
        check::rows(self.total().div_ceil(BLOCK), &[self.block])
    }
}

fn skip_parts(rest: &mut &[u8]) -> Option<()> {
    for _ in 0..MAX_PARTS {
        if varint::take(rest)? & 1 == 0 {
            return Some(());
        }
    }
    None
}
