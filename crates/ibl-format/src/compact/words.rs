//! The strings of the words, as a stream of symbols that each edit the string before.
//!
//! A symbol drops bytes from the end of a text and adds others. Some also make the text a string of the word, and some
//! end the word and name its shape. A block of words starts with the empty text.

use crate::codec::{Bytes, Ints, check, require, section, window};
use crate::heading::Heading;
use crate::template::{MAX_TEXT, Strings, append_start};
use crate::{Checked, Damaged, PartId, Result, Section, ShapeId, WordId};
use prefetch_index::prefetch_index;

section! {
    /// The words.
    Words, WordsWriter {
        /// The number of words, the bits of a symbol's number, the fields of [`Kinds`], and the length of the longest text.
        pub(super) settings: Ints,
        /// Per symbol: [`SYMBOL_TEXT`] bytes that start with what it adds, how many it adds, and how many it drops.
        pub(super) symbols: Bytes,
        /// Per symbol that ends a word: its shape.
        pub(super) shape: Ints,
        /// Per block of words: how many symbols come before it.
        pub(super) block: Ints,
        /// The numbers of the symbols, lowest bit first, and then a window's worth of padding.
        pub(super) stream: Bytes,
        /// Per word of a partitioned archive: the offset of its list in `part_lists`.
        pub(super) parts: Ints,
        pub(super) part_lists: Bytes,
    }
}

/// Words in a block. Reading one decodes half a block on average.
pub(super) const BLOCK: u32 = 8;
/// The most bytes that a symbol adds.
pub(super) const SYMBOL_TEXT: usize = 8;
/// The fewest bits of a symbol's number.
pub(super) const MIN_BITS: u32 = 8;
const SYMBOL: usize = SYMBOL_TEXT + 2;
/// Room for a symbol at the end of any text whose length is a byte.
pub const SHORT_BUFFER: usize = u8::MAX as usize + SYMBOL_TEXT;
const DAMAGED: Damaged = Damaged(Section::Words);

/// Symbols are numbered by their kind. These are the first numbers of each kind but that which only edits.
#[derive(Clone, Copy, Debug)]
struct Kinds {
    /// The text is a string of the word.
    string: u32,
    /// The text is its last string.
    last_string: u32,
    /// The text is the end of its name, and it has no further string.
    name: u32,
}

/// The section, with its settings read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reader<'a> {
    columns: Words<'a>,
    symbols: &'a [[u8; SYMBOL]],
    bits: u32,
    mask: u32,
    kinds: Kinds,
    longest: u32,
}

/// Where decoding has got to.
struct Cursor {
    bit: u64,
    /// How much of the buffer is the text.
    length: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let columns = Words::read(bytes)?;
        let setting = |row| columns.settings.get(row);
        let bits = setting(1)?;
        let kinds = Kinds {
            string: setting(2)?,
            last_string: setting(3)?,
            name: setting(4)?,
        };
        let kinds_ascend = [kinds.string, kinds.last_string, kinds.name].is_sorted();
        if !kinds_ascend || !(MIN_BITS..=u32::BITS).contains(&bits) {
            return Err(DAMAGED);
        }
        Ok(Reader {
            columns,
            symbols: columns.symbols.as_chunks().0,
            bits,
            mask: u32::MAX >> (u32::BITS - bits),
            kinds,
            longest: setting(5)?,
        })
    }

    pub fn part_lists(&self) -> &'a [u8] {
        self.columns.part_lists
    }

    /// Each word takes a byte, so a false count cannot exceed the section's size.
    pub fn total(&self) -> u32 {
        let stated = self.columns.settings.get(0).unwrap_or(0);
        stated.min(self.columns.stream.len() as u32)
    }

    #[inline(always)]
    fn first_bit(&self, word: WordId) -> Result<u64> {
        Ok(u64::from(self.columns.block.get(word.0 / BLOCK)?) * u64::from(self.bits))
    }

    #[inline(always)]
    pub fn prefetch(&self, word: WordId) {
        let start = (self.first_bit(word).unwrap_or(0) / 8) as usize;
        prefetch_index(self.columns.stream, start);
        prefetch_index(self.columns.stream, start.wrapping_add(24));
    }

    /// The number of the next symbol.
    #[inline(always)]
    fn take(&self, cursor: &mut Cursor) -> Option<u32> {
        let window = window::at(self.columns.stream, (cursor.bit / 8) as u32 as usize)?;
        let number = (window >> (cursor.bit % 8)) as u32 & self.mask;
        cursor.bit += u64::from(self.bits);
        Some(number)
    }

    /// Applies the next symbol to the text in `buffer`, and gives its number.
    ///
    /// With `SHORT`, the length wraps as a byte does, which spares the checks of a buffer of [`SHORT_BUFFER`] bytes.
    #[inline(always)]
    fn step<const SHORT: bool>(&self, cursor: &mut Cursor, buffer: &mut [u8]) -> Option<u32> {
        let number = self.take(cursor)?;
        let [text @ .., added, dropped] = self.symbols.get(number as usize)?;
        let kept = cursor.length.wrapping_sub(usize::from(*dropped));
        let kept = if SHORT { usize::from(kept as u8) } else { kept };
        *buffer.get_mut(kept..)?.first_chunk_mut()? = *text;
        cursor.length = kept + usize::from(*added);
        Some(number)
    }

    #[inline(never)]
    pub fn load<'s>(&self, word: WordId, strings: &'s mut Strings) -> Result<(Heading, &'s [u8])> {
        let decoded = if self.longest <= u8::MAX.into() {
            self.decode::<true>(word, strings, SHORT_BUFFER)
        } else {
            self.decode_long(word, strings)
        };
        let (last_symbol, name_length) = decoded.ok_or(DAMAGED)?;
        let shape = self.columns.shape.get(last_symbol - self.kinds.last_string);
        let has_parts = !self.columns.parts.is_empty();
        let heading = Heading {
            shape: ShapeId(shape?),
            parts: if has_parts {
                self.columns.parts.get(word.0)?
            } else {
                0
            },
        };
        Ok((heading, strings.buffer.get(..name_length).ok_or(DAMAGED)?))
    }

    #[inline(always)]
    fn skip<const SHORT: bool>(
        &self,
        mut words: u32,
        cursor: &mut Cursor,
        buffer: &mut [u8],
    ) -> Option<()> {
        while words > 0 {
            let symbol = self.step::<SHORT>(cursor, buffer)?;
            words -= u32::from(symbol >= self.kinds.last_string);
        }
        Some(())
    }

    #[inline(always)]
    pub fn first_string(
        &self,
        word: WordId,
        buffer: &mut [u8; SHORT_BUFFER],
    ) -> Option<(PartId, usize)> {
        if self.longest > u8::MAX.into() || !self.columns.parts.is_empty() {
            return None;
        }
        let bit = self.first_bit(word).ok()?;
        let mut cursor = Cursor { bit, length: 0 };
        self.skip::<true>(word.0 % BLOCK, &mut cursor, buffer)?;
        let mut symbol = self.step::<true>(&mut cursor, buffer)?;
        while symbol < self.kinds.string {
            symbol = self.step::<true>(&mut cursor, buffer)?;
        }
        if symbol >= self.kinds.name {
            return None;
        }
        while symbol < self.kinds.last_string {
            symbol = self.take(&mut cursor)?;
        }
        let shape = self.columns.shape.get(symbol - self.kinds.last_string);
        Some((PartId(shape.ok()?), cursor.length))
    }

    #[inline(never)]
    fn decode_long(&self, word: WordId, strings: &mut Strings) -> Option<(u32, usize)> {
        let spellable = self.columns.stream.len().saturating_mul(SYMBOL_TEXT);
        let longest = (self.longest as usize).min(spellable).min(MAX_TEXT);
        self.decode::<false>(word, strings, longest + SYMBOL_TEXT)
    }

    /// Adds the strings of a word. Gives its last symbol, and the length of its name's end, which is left in the buffer.
    #[inline(always)]
    fn decode<const SHORT: bool>(
        &self,
        word: WordId,
        strings: &mut Strings,
        room: usize,
    ) -> Option<(u32, usize)> {
        if strings.buffer.len() < room {
            strings.buffer.resize(room, 0);
        }
        let Strings {
            text,
            spans,
            buffer,
            ..
        } = strings;
        let buffer = buffer.get_mut(..room)?;
        let bit = self.first_bit(word).ok()?;
        let mut cursor = Cursor { bit, length: 0 };
        self.skip::<SHORT>(word.0 % BLOCK, &mut cursor, buffer)?;
        loop {
            let symbol = self.step::<SHORT>(&mut cursor, buffer)?;
            if symbol < self.kinds.string {
                continue;
            } else if symbol >= self.kinds.name {
                return Some((symbol, cursor.length));
            }
            let start = text.len();
            append_start::<48>(text, buffer, cursor.length)?;
            spans.push((start as u32, text.len() as u32));
            if text.len() + spans.len() > MAX_TEXT {
                return None;
            } else if symbol >= self.kinds.last_string {
                return Some((symbol, 0));
            }
        }
    }

    pub fn validate(&self) -> Checked {
        let columns = &self.columns;
        check::rows(6, &[columns.settings])?;
        require!(
            columns.settings.get(0)? == self.total(),
            "it is too short for its number of words"
        );
        let count = self.symbols.len() as u32;
        require!(
            columns.symbols.len().is_multiple_of(SYMBOL) && self.kinds.name <= count,
            "it lacks some symbols"
        );
        for (number, &[.., added, _]) in self.symbols.iter().enumerate() {
            require!(
                usize::from(added) <= SYMBOL_TEXT,
                "symbol {number} adds {added} bytes"
            );
        }
        check::rows(count - self.kinds.last_string, &[columns.shape])?;
        if !columns.parts.is_empty() {
            check::rows(self.total(), &[columns.parts])?;
        }
        check::rows(self.total().div_ceil(BLOCK), &[columns.block])
    }
}
