//! The strings of the words, front-coded in blocks.
//!
//! A word's record is its strings, each followed by [`END`], and then what its name has beyond its template. It is
//! stored after the word's shape, as the number of bytes that it shares with the record before it in its block, then
//! the length and the bytes of the rest.
//!
//! In a partitioned archive the word's parts stand between its shape and its record, each as twice its row, plus one if
//! another follows. In any other archive a word has one part, whose row is the number of its shape.

use crate::codec::{Bytes, Ints, check, require, section, varint};
use crate::template::{END, MAX_TEXT, Strings};
use crate::{Checked, Damaged, MAX_PARTS, PartId, Result, Section, ShapeId, WordId};
use prefetch_index::prefetch_index;

section! {
    /// The words.
    Words, WordsWriter {
        /// One row: the number of words.
        count: Ints,
        /// One row, which is 1, if each word lists its parts. Otherwise no row.
        partitioned: Ints,
        /// Per block of words: its offset in `strings`.
        block: Ints,
        strings: Bytes,
    }
}

/// Words in a block. Reading one decodes half a block on average.
pub const BLOCK: u32 = 8;

/// What a word has beside its strings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Heading {
    /// Its own structures.
    pub shape: ShapeId,
    /// The offset of its list of parts, or 0 if it has none.
    parts: u32,
}

impl Heading {
    /// For another section to store. With a partition, words with equal parts can still differ in the second number.
    pub fn to_numbers(self) -> [u32; 2] {
        [self.shape.0, self.parts]
    }

    /// The inverse of [`Self::to_numbers`]. Any numbers are safe.
    pub fn from_numbers([shape, parts]: [u32; 2]) -> Self {
        let shape = ShapeId(shape);
        Heading { shape, parts }
    }
}

/// The parts of a word.
#[derive(Clone, Debug)]
pub struct Parts<'a> {
    /// Without a partition: the one part, until it is taken.
    only: Option<PartId>,
    list: &'a [u8],
    /// How many more the list may have.
    left: u32,
}

impl Iterator for Parts<'_> {
    type Item = PartId;

    #[inline(always)]
    fn next(&mut self) -> Option<PartId> {
        if self.left == 0 {
            return self.only.take();
        }
        let code = varint::take(&mut self.list)?;
        let another_follows = code & 1 == 1;
        self.left = if another_follows { self.left - 1 } else { 0 };
        Some(PartId(code >> 1))
    }
}

impl<'a> Words<'a> {
    /// The number of words. Each takes three bytes, so a false count cannot exceed the section's size.
    pub fn total(&self) -> u32 {
        let stated = self.count.get(0).unwrap_or(0);
        stated.min((self.strings.len() / 3) as u32)
    }

    /// How many bytes the words take.
    #[inline]
    pub fn size(&self) -> usize {
        self.strings.len()
    }

    /// The heading of a word.
    pub fn heading(&self, word: WordId) -> Result<Heading> {
        let (heading, _) = self.load(word, &mut Strings::default())?;
        Ok(heading)
    }

    /// The parts of a word: at most [`MAX_PARTS`].
    #[inline(always)]
    pub fn parts(&self, heading: Heading) -> Parts<'a> {
        if heading.parts == 0 {
            return Parts {
                only: Some(PartId(heading.shape.0)),
                list: &[],
                left: 0,
            };
        }
        Parts {
            only: None,
            list: self
                .strings
                .get(heading.parts as usize..)
                .unwrap_or_default(),
            left: MAX_PARTS,
        }
    }

    /// Starts to bring the record of a word into the processor's cache. Any number will do.
    #[inline(always)]
    pub fn prefetch(&self, word: WordId) {
        let start = self.block.get(word.0 / BLOCK).unwrap_or(0) as usize;
        prefetch_index(self.strings, start);
        prefetch_index(self.strings, start.wrapping_add(64));
    }

    /// Adds the strings of `word` to `strings`, and gives its heading and the end of its name.
    #[inline]
    pub fn load<'s>(&self, word: WordId, strings: &'s mut Strings) -> Result<(Heading, &'s [u8])> {
        let block = self.block.get(word.0 / BLOCK)? as usize;
        let position = word.0 % BLOCK;
        let decoded = if self.partitioned.is_empty() {
            decode::<false>(self.strings, block, position, strings)
        } else {
            decode::<true>(self.strings, block, position, strings)
        };
        decoded.ok_or(Damaged(Section::Words))
    }

    /// Checks the columns, but not the words' records.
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

/// Decodes the records of a block up to the one at `position`. Each overwrites the end of the one before it.
#[inline]
fn decode<'s, const PARTITIONED: bool>(
    all: &[u8],
    block: usize,
    position: u32,
    Strings { text, spans, .. }: &'s mut Strings,
) -> Option<(Heading, &'s [u8])> {
    let mut rest = all.get(block..)?;
    let mut start = text.len();
    let mut heading = Heading::default();
    for _ in 0..=position {
        heading.shape = ShapeId(varint::take_unpredictable(&mut rest)?);
        if PARTITIONED {
            heading.parts = (all.len() - rest.len()) as u32;
            skip_parts(&mut rest)?;
        }
        // A copy of fixed size is two instructions, where one of any size is a call.
        if let Some(&[shared @ ..0x80, length @ ..=32, ref chunk @ ..]) = rest.first_chunk::<34>()
            && start + usize::from(shared) <= text.len()
        {
            let kept = start + usize::from(shared);
            text.truncate(kept);
            text.extend_from_slice(chunk);
            text.truncate(kept + usize::from(length));
            rest = &rest[2 + usize::from(length)..];
            continue;
        }
        let kept = start.checked_add(varint::take(&mut rest)? as usize)?;
        let added = varint::take_bytes(&mut rest)?;
        if kept > text.len() || kept + added.len() > MAX_TEXT {
            return None;
        }
        text.truncate(kept);
        text.extend_from_slice(added);
    }
    if text.len() > MAX_TEXT {
        return None;
    }
    while let Some(length) = text[start..].iter().position(|&byte| byte == END) {
        spans.push((start as u32, (start + length) as u32));
        start += length + 1;
    }
    Some((heading, &text[start..]))
}

#[inline(always)]
fn skip_parts(rest: &mut &[u8]) -> Option<()> {
    for _ in 0..MAX_PARTS {
        if varint::take(rest)? & 1 == 0 {
            return Some(());
        }
    }
    None
}

/// Front-codes words in order.
#[derive(Debug, Default)]
pub struct WordsEncoder {
    writer: WordsWriter,
    count: u32,
    previous: Vec<u8>,
}

impl WordsEncoder {
    /// Adds the next word. Either every word has `parts`, or none has.
    pub fn push<'a>(
        &mut self,
        shape: ShapeId,
        parts: &[PartId],
        strings: impl IntoIterator<Item = &'a str>,
        name_end: &str,
    ) {
        if self.count.is_multiple_of(BLOCK) {
            self.writer.block.push(self.writer.strings.len() as u32);
            self.previous.clear();
        }
        let mut record = Vec::new();
        for string in strings {
            record.extend_from_slice(string.as_bytes());
            record.push(END);
        }
        record.extend_from_slice(name_end.as_bytes());
        let pairs = record.iter().zip(&self.previous);
        let shared = pairs.take_while(|(a, b)| a == b).count();

        self.push_heading(shape, parts);
        varint::push(&mut self.writer.strings, shared as u64);
        varint::push_bytes(&mut self.writer.strings, &record[shared..]);
        self.count += 1;
        self.previous = record;
    }

    /// The heading of a word that is not in the table. No word of the table can follow.
    pub fn unlisted(&mut self, shape: ShapeId, parts: &[PartId]) -> Heading {
        if parts.is_empty() {
            return Heading { shape, parts: 0 };
        }
        self.push_heading(shape, parts)
    }

    fn push_heading(&mut self, shape: ShapeId, parts: &[PartId]) -> Heading {
        let bytes = &mut self.writer.strings;
        varint::push(bytes, shape.0);
        let offset = bytes.len() as u32;
        for (at, part) in parts.iter().enumerate() {
            let another_follows = at + 1 < parts.len();
            varint::push(bytes, part.0 << 1 | u32::from(another_follows));
            self.writer.partitioned.resize(1, 1);
        }
        Heading {
            shape,
            parts: offset,
        }
    }

    /// The section.
    pub fn finish(mut self) -> WordsWriter {
        self.writer.count = vec![self.count];
        self.writer
    }
}
