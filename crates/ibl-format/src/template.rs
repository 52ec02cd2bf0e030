//! Templates: how a string is computed from a word's strings.
//!
//! A template is UTF-8 text with operators among it, which are bytes that UTF-8 never uses.

use crate::tables::Mappings;
use crate::varint;
use std::ops::Range;

/// This byte and the five after it stand for slots 0 to 5.
pub const SLOT: u8 = 0xF5;
/// A varint follows, and the two stand for that slot.
pub const WIDE_SLOT: u8 = 0xFB;
/// Opens an argument.
pub const OPEN: u8 = 0xFC;
/// A varint follows. Applies that mapping to the open argument, and closes it.
pub const MAP: u8 = 0xFD;
/// Closes three arguments: a string, its prefix and its suffix. Leaves the string without the other two.
pub const CUT: u8 = 0xFE;
/// Ends a template, and each of a word's strings.
pub const END: u8 = 0xFF;

/// The most bytes in one string.
const MAX_STRING: usize = 1 << 16;
/// The most bytes of strings that one lookup holds at a time.
pub const MAX_TEXT: usize = 1 << 28;

/// Appends the template that stands for a slot.
pub fn push_slot(template: &mut Vec<u8>, slot: u32) {
    if slot < u32::from(WIDE_SLOT - SLOT) {
        template.push(SLOT + slot as u8);
    } else {
        template.push(WIDE_SLOT);
        varint::push(template, slot);
    }
}

/// Strings in one buffer, numbered in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub struct Strings {
    pub(crate) text: Vec<u8>,
    pub(crate) spans: Vec<(u32, u32)>,
    open: Vec<usize>,
}

impl Strings {
    /// Forgets the strings and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.text.clear();
        self.spans.clear();
    }

    /// How many strings there are.
    #[inline]
    pub fn count(&self) -> u32 {
        self.spans.len() as u32
    }

    /// How many bytes they take.
    #[inline]
    pub fn size(&self) -> usize {
        self.text.len()
    }

    /// The bytes of a string.
    #[inline]
    pub fn get(&self, number: u32) -> Option<&[u8]> {
        let &(start, end) = self.spans.get(number as usize)?;
        self.text.get(start as usize..end as usize)
    }

    /// Adds a string.
    pub fn push(&mut self, text: &[u8]) {
        let start = self.text.len() as u32;
        self.text.extend_from_slice(text);
        self.spans.push((start, self.text.len() as u32));
    }

    /// Adds some of the strings again under new numbers.
    #[inline]
    pub fn repeat(&mut self, numbers: Range<u32>) {
        self.spans.extend_from_within(numbers.start as usize..numbers.end as usize);
    }

    /// Forgets the strings from number `count` on.
    pub fn truncate(&mut self, count: u32) {
        self.spans.truncate(count as usize);
        self.text.truncate(self.spans.iter().map(|&(_, end)| end as usize).max().unwrap_or(0));
    }

    /// Adds the value of each template of `program`. Slot 0 is string number `frame`.
    ///
    /// Gives `None` if a mapping or cut does not match, a string is too long, or the program is malformed.
    #[inline]
    pub fn run(&mut self, mut program: &[u8], frame: u32, mappings: &Mappings<'_>) -> Option<()> {
        let mut start = self.text.len();
        self.open.clear();
        while let Some(&byte) = program.split_off_first() {
            match byte {
                ..SLOT => self.text.push(byte),
                SLOT..=WIDE_SLOT => {
                    let slot = if byte == WIDE_SLOT { varint::take(&mut program)? } else { u32::from(byte - SLOT) };
                    let &(from, to) = self.spans.get(frame as usize + slot as usize)?;
                    self.text.extend_from_within(from as usize..to as usize);
                    if self.text.len() > MAX_TEXT {
                        return None;
                    }
                }
                OPEN => self.open.push(self.text.len()),
                MAP => self.map(varint::take(&mut program)?, mappings)?,
                CUT => self.cut()?,
                END => {
                    if self.text.len() - start > MAX_STRING || !self.open.is_empty() {
                        return None;
                    }
                    self.spans.push((start as u32, self.text.len() as u32));
                    start = self.text.len();
                }
            }
        }
        Some(())
    }

    fn map(&mut self, mapping: u32, mappings: &Mappings<'_>) -> Option<()> {
        let start = self.open.pop().filter(|start| self.text.len() - start <= MAX_STRING)?;
        let (range, to) = mappings.find_match(mapping, &self.text[start..]).ok()??;
        let end = self.text.len();
        if start + range.end == end {
            self.text.truncate(start + range.start);
            to.iter().for_each(|&byte| self.text.push(byte));
        } else {
            self.text.extend_from_slice(to);
            self.text.extend_from_within(start + range.end..end);
            self.text.drain(start + range.start..end);
        }
        (self.text.len() <= MAX_TEXT).then_some(())
    }

    fn cut(&mut self) -> Option<()> {
        let (suffix, prefix, whole) = (self.open.pop()?, self.open.pop()?, self.open.pop()?);
        let text = &self.text;
        let length = text[whole..prefix].strip_prefix(&text[prefix..suffix])?.strip_suffix(&text[suffix..])?.len();
        let from = whole + (suffix - prefix);
        self.text.copy_within(from..from + length, whole);
        self.text.truncate(whole + length);
        Some(())
    }
}
