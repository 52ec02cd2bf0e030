//! The strings of the words, front-coded in blocks.
//!
//! A word's record is its strings, each followed by [`END`], and then what its name has beyond its template. It is
//! stored after the word's shape, as the number of bytes that it shares with the record before it in its block, then
//! the length and the bytes of the rest.
//!
//! In a partitioned archive the word's parts stand between its shape and its record, each as twice its row, plus one if
//! another follows. In any other archive a word has one part, whose row is the number of its shape.

use crate::tables::{Words, WordsData};
use crate::template::{END, MAX_TEXT, Strings};
use crate::{Damaged, MAX_PARTS, Result, Section, ShapeId, WordId, varint};
use prefetch_index::prefetch_index;

/// Words in a block. Reading one decodes half a block on average.
pub const BLOCK: u32 = 8;

/// What a word has beside its strings.
#[derive(Clone, Copy, Debug)]
pub struct Heading {
    /// Its own structures.
    pub shape: ShapeId,
    /// The offset of its list of parts, or 0 if it has none.
    parts: u32,
}

impl Words<'_> {
    /// The number of words. Each takes three bytes, so a false count cannot exceed the section's size.
    pub fn total(&self) -> u32 {
        self.count
            .get(0)
            .unwrap_or(0)
            .min((self.strings.len() / 3) as u32)
    }

    /// The heading of a word.
    pub fn heading(&self, word: WordId) -> Result<Heading> {
        Ok(self.load(word, &mut Strings::default())?.0)
    }

    /// The rows of a word's parts: at least one, and at most [`MAX_PARTS`].
    #[inline]
    pub fn parts(&self, Heading { shape, parts }: Heading) -> impl Iterator<Item = u32> {
        let (mut rest, mut more) = (self.strings.get(parts as usize..).unwrap_or_default(), true);
        std::iter::from_fn(move || {
            if !std::mem::take(&mut more) {
                return None;
            } else if parts == 0 {
                return Some(shape.0);
            }
            let part = varint::take(&mut rest)?;
            more = part & 1 == 1;
            Some(part >> 1)
        })
    }

    /// Starts to bring the record of a word into the processor's cache. Any number will do.
    #[inline(always)]
    pub fn prefetch(&self, word: WordId) {
        let start = self.block.get(word.0 / BLOCK).unwrap_or(0) as usize;
        prefetch_index(self.strings, start);
        prefetch_index(self.strings, start + 64);
    }

    /// Adds the strings of `word` to `strings`, and gives its heading and the end of its name.
    #[inline]
    pub fn load<'s>(&self, word: WordId, strings: &'s mut Strings) -> Result<(Heading, &'s [u8])> {
        let (start, position) = (self.block.get(word.0 / BLOCK)? as usize, word.0 % BLOCK);
        match self.partitioned.is_empty() {
            true => decode::<false>(self.strings, start, position, strings),
            false => decode::<true>(self.strings, start, position, strings),
        }
        .ok_or(Damaged(Section::Words))
    }
}

#[inline]
fn decode<'s, const PARTITIONED: bool>(
    all: &[u8],
    block: usize,
    position: u32,
    Strings { text, spans, .. }: &'s mut Strings,
) -> Option<(Heading, &'s [u8])> {
    let (mut block, mut start, mut shape, mut parts) = (all.get(block..)?, text.len(), 0, 0);
    for _ in 0..=position {
        shape = varint::take_unpredictable(&mut block)?;
        if PARTITIONED {
            parts = (all.len() - block.len()) as u32;
            let mut count = 1;
            while varint::take(&mut block)? & 1 == 1 {
                count = (count < MAX_PARTS).then_some(count + 1)?;
            }
        }
        // A copy of fixed size is two instructions, where one of any size is a call.
        if let Some(&[shared @ ..0x80, length @ ..=32, ref window @ ..]) = block.first_chunk::<34>()
            && start + usize::from(shared) <= text.len()
        {
            let (shared, length) = (start + usize::from(shared), usize::from(length));
            text.truncate(shared);
            text.extend_from_slice(window);
            text.truncate(shared + length);
            block = &block[2 + length..];
            continue;
        }
        let shared = start + varint::take(&mut block)? as usize;
        text.truncate(Some(shared).filter(|&shared| shared <= text.len())?);
        text.extend_from_slice(
            varint::take_bytes(&mut block).filter(|rest| shared + rest.len() <= MAX_TEXT)?,
        );
    }
    if text.len() > MAX_TEXT {
        return None;
    }
    while let Some(length) = text[start..].iter().position(|&byte| byte == END) {
        spans.push((start as u32, (start + length) as u32));
        start += length + 1;
    }
    Some((
        Heading {
            shape: ShapeId(shape),
            parts,
        },
        &text[start..],
    ))
}

/// Writes words in order.
#[derive(Debug, Default)]
pub struct WordsWriter {
    data: WordsData,
    count: u32,
    previous: Vec<u8>,
}

impl WordsWriter {
    /// Adds the next word. Either every word has `parts`, or none has.
    pub fn push<'a>(
        &mut self,
        shape: ShapeId,
        parts: &[u32],
        strings: impl IntoIterator<Item = &'a str>,
        name_end: &str,
    ) {
        if self.count.is_multiple_of(BLOCK) {
            self.data.block.push(self.data.strings.len() as u32);
            self.previous.clear();
        }
        let strings = strings
            .into_iter()
            .flat_map(|string| string.bytes().chain([END]));
        let record: Vec<u8> = strings.chain(name_end.bytes()).collect();
        let shared = record
            .iter()
            .zip(&self.previous)
            .take_while(|(a, b)| a == b)
            .count();
        varint::push(&mut self.data.strings, shape.0);
        for (at, &part) in parts.iter().enumerate() {
            varint::push(
                &mut self.data.strings,
                part << 1 | u32::from(at + 1 < parts.len()),
            );
            self.data.partitioned.resize(1, 1);
        }
        varint::push(&mut self.data.strings, shared as u64);
        varint::push_bytes(&mut self.data.strings, &record[shared..]);
        self.count += 1;
        self.previous = record;
    }

    /// The section.
    pub fn finish(self) -> WordsData {
        WordsData {
            count: vec![self.count],
            ..self.data
        }
    }
}
