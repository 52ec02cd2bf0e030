//! The strings of the words, front-coded in blocks.
//!
//! A word's record is its strings, each followed by [`END`], and then what its name has beyond its template. It is
//! stored after the word's shape, as the number of bytes that it shares with the record before it in its block, then
//! the length and the bytes of the rest.

use crate::tables::{Words, WordsData};
use crate::template::{END, MAX_TEXT, Strings};
use crate::{Damaged, Result, Section, ShapeId, WordId, varint};

/// Words in a block. Reading one decodes half a block on average.
pub const BLOCK: u32 = 8;

impl Words<'_> {
    /// The number of words. Each takes three bytes, so a false count cannot exceed the section's size.
    pub fn total(&self) -> u32 {
        self.count.get(0).unwrap_or(0).min((self.strings.len() / 3) as u32)
    }

    /// The shape of a word.
    pub fn shape(&self, word: WordId) -> Result<ShapeId> {
        Ok(self.load(word, &mut Strings::default())?.0)
    }

    /// Adds the strings of `word` to `strings`, and gives its shape and the end of its name.
    #[inline]
    pub fn load<'s>(&self, word: WordId, strings: &'s mut Strings) -> Result<(ShapeId, &'s [u8])> {
        let block = self.strings.get(self.block.get(word.0 / BLOCK)? as usize..);
        block.and_then(|block| decode(block, word.0 % BLOCK, strings)).ok_or(Damaged(Section::Words))
    }
}

#[inline]
fn decode<'s>(
    mut block: &[u8],
    position: u32,
    Strings { text, spans, .. }: &'s mut Strings,
) -> Option<(ShapeId, &'s [u8])> {
    let (mut start, mut shape) = (text.len(), 0);
    for _ in 0..=position {
        shape = varint::take(&mut block)?;
        let shared = start + varint::take(&mut block)? as usize;
        let length = varint::take(&mut block)? as usize;
        if shared > text.len() || shared + length > MAX_TEXT {
            return None;
        }
        text.truncate(shared);
        // A copy of fixed size is two instructions, where one of any size is a call.
        match block.first_chunk::<16>() {
            Some(window) if length <= 16 => text.extend_from_slice(window),
            _ => text.extend_from_slice(block.get(..length)?),
        }
        text.truncate(shared + length);
        block = &block[length..];
    }
    while let Some(length) = text[start..].iter().position(|&byte| byte == END) {
        spans.push((start as u32, (start + length) as u32));
        start += length + 1;
    }
    Some((ShapeId(shape), &text[start..]))
}

/// Writes words in order.
#[derive(Debug, Default)]
pub struct WordsWriter {
    data: WordsData,
    count: u32,
    previous: Vec<u8>,
}

impl WordsWriter {
    /// Adds the next word.
    pub fn push<'a>(&mut self, shape: ShapeId, strings: impl IntoIterator<Item = &'a str>, name_end: &str) {
        if self.count.is_multiple_of(BLOCK) {
            self.data.block.push(self.data.strings.len() as u32);
            self.previous.clear();
        }
        let strings = strings.into_iter().flat_map(|string| string.bytes().chain([END]));
        let record: Vec<u8> = strings.chain(name_end.bytes()).collect();
        let shared = record.iter().zip(&self.previous).take_while(|(a, b)| a == b).count();
        varint::push(&mut self.data.strings, shape.0);
        varint::push(&mut self.data.strings, shared as u64);
        varint::push_bytes(&mut self.data.strings, &record[shared..]);
        self.count += 1;
        self.previous = record;
    }

    /// The section.
    pub fn finish(self) -> WordsData {
        WordsData { count: vec![self.count], ..self.data }
    }
}
