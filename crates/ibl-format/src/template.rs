//! Templates: how a string is computed from a word's strings.
//!
//! A template is UTF-8 text with operators among it, which are bytes that UTF-8 never uses.

use crate::codec::varint;
use crate::mappings::Mappings;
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

/// Appends the first `length` of `bytes`, if there are as many.
///
/// A copy of `BLOCK` bytes is a few instructions, where one of any size is a call.
#[inline(always)]
pub fn append_start<const BLOCK: usize>(
    out: &mut Vec<u8>,
    bytes: &[u8],
    length: usize,
) -> Option<()> {
    match bytes.first_chunk::<BLOCK>() {
        Some(block) if length <= BLOCK => {
            let end = out.len() + length;
            out.extend_from_slice(block);
            out.truncate(end);
        }
        _ => out.extend_from_slice(bytes.get(..length)?),
    }
    Some(())
}

/// Strings in one buffer, numbered in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub struct Strings {
    pub(crate) text: Vec<u8>,
    pub(crate) spans: Vec<(u32, u32)>,
    open: Vec<usize>,
    /// The result of the last mapping that replaces every match.
    changed: Vec<u8>,
    /// Where the symbols of words are spelt out.
    pub(crate) buffer: Vec<u8>,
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
        self.text.get(self.slot(0, number)?)
    }

    /// The strings with these numbers.
    pub fn among(&self, numbers: Range<u32>) -> impl Iterator<Item = &[u8]> + Clone {
        numbers.filter_map(|number| self.get(number))
    }

    /// Adds a string.
    #[inline]
    pub fn push(&mut self, text: &[u8]) {
        let start = self.text.len() as u32;
        self.text.extend_from_slice(text);
        self.spans.push((start, self.text.len() as u32));
    }

    /// Adds some of the strings again under new numbers.
    #[inline]
    pub fn repeat(&mut self, numbers: Range<u32>) {
        self.spans
            .extend_from_within(numbers.start as usize..numbers.end as usize);
    }

    /// Forgets the strings from number `count` on.
    pub fn truncate(&mut self, count: u32) {
        self.spans.truncate(count as usize);
        self.text.truncate(
            self.spans
                .iter()
                .map(|&(_, end)| end as usize)
                .max()
                .unwrap_or(0),
        );
    }

    /// Adds the value of each template of `program`. Slot 0 is string number `frame`.
    ///
    /// Gives `None` if a mapping or cut does not match, a string is too long, or the program is malformed.
    pub fn run(&mut self, mut program: &[u8], frame: u32, mappings: &Mappings<'_>) -> Option<()> {
        let mut start = self.text.len();
        self.open.clear();
        while let Some(&byte) = program.split_off_first() {
            match byte {
                ..SLOT => self.text.push(byte),
                SLOT..=WIDE_SLOT => {
                    let slot = if byte == WIDE_SLOT {
                        varint::take(&mut program)?
                    } else {
                        u32::from(byte - SLOT)
                    };
                    self.append(self.slot(frame, slot)?)?;
                }
                OPEN => match *program {
                    // Most mappings are applied to a slot, and can read it where it is.
                    [slot @ SLOT..WIDE_SLOT, MAP, ref rest @ ..] => {
                        program = rest;
                        self.map(
                            self.slot(frame, u32::from(slot - SLOT))?,
                            varint::take(&mut program)?,
                            mappings,
                        )?;
                    }
                    _ => self.open.push(self.text.len()),
                },
                MAP => {
                    let argument = self.open.pop()?..self.text.len();
                    self.map(argument.clone(), varint::take(&mut program)?, mappings)?;
                    self.text.drain(argument);
                }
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

    /// Where a slot is in the text.
    #[inline(always)]
    fn slot(&self, frame: u32, slot: u32) -> Option<Range<usize>> {
        self.spans
            .get((frame as usize).saturating_add(slot as usize))
            .map(|&(start, end)| start as usize..end as usize)
    }

    /// Appends a span of the text.
    #[inline(always)]
    fn append(&mut self, span: Range<usize>) -> Option<()> {
        const SHORT: usize = 16;
        let end = self.text.len();
        let length = span.end - span.start;
        if length <= SHORT {
            // A copy of fixed size is two instructions, where one of any size is a call.
            self.text.extend_from_slice(&[0; SHORT]);
            let chunk: [u8; SHORT] = *self.text.get(span.start..)?.first_chunk()?;
            *self.text.last_chunk_mut()? = chunk;
            self.text.truncate(end + length);
        } else {
            self.text.extend_from_within(span);
        }
        (self.text.len() <= MAX_TEXT).then_some(())
    }

    /// Appends what a mapping makes of a span of the text.
    #[inline(always)]
    fn map(&mut self, span: Range<usize>, mapping: u32, mappings: &Mappings<'_>) -> Option<()> {
        let input = self
            .text
            .get(span.clone())
            .filter(|input| input.len() <= MAX_STRING)?;
        if mappings.replaces_every(mapping) {
            mappings
                .replace_every(mapping, input, &mut self.changed, MAX_STRING)
                .ok()?;
            self.text.extend_from_slice(&self.changed);
            return (self.changed.len() <= MAX_STRING && self.text.len() <= MAX_TEXT).then_some(());
        }
        let (matched, to) = mappings.find_match(mapping, input).ok()??;
        self.append(span.start..span.start + matched.start)?;
        for &byte in to {
            self.text.push(byte);
        }
        match span.start + matched.end..span.end {
            rest if rest.is_empty() => (self.text.len() <= MAX_TEXT).then_some(()),
            rest => self.append(rest),
        }
    }

    fn cut(&mut self) -> Option<()> {
        // Where each of the three arguments starts.
        let suffix = self.open.pop()?;
        let prefix = self.open.pop()?;
        let whole = self.open.pop()?;
        let text = &self.text;
        let length = text[whole..prefix]
            .strip_prefix(&text[prefix..suffix])?
            .strip_suffix(&text[suffix..])?
            .len();
        let from = whole + (suffix - prefix);
        self.text.copy_within(from..from + length, whole);
        self.text.truncate(whole + length);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mappings::{Anchor, MappingsWriter, NewRule};

    #[test]
    fn a_mapping_reads_a_slot_or_a_computed_argument_of_any_length() {
        let mut data = MappingsWriter::default();
        data.push("umlaut", Anchor::Last, vec![NewRule::plain("a", "ä")]);
        let (_, bytes) = data.write().unwrap();
        let mappings = Mappings::read(&bytes).unwrap();
        for (before, after) in (0..20).flat_map(|before| (0..20).map(move |after| (before, after)))
        {
            let before = &"bcdefghijklmnopqrstu"[..before];
            let after = &"BCDEFGHIJKLMNOPQRSTU"[..after];
            let mut strings = Strings::default();
            strings.push(format!("{before}a{after}").as_bytes());
            let program = [
                b'<',
                OPEN,
                SLOT,
                MAP,
                0,
                b'>',
                END,
                b'<',
                OPEN,
                SLOT,
                SLOT + 1,
                MAP,
                0,
                b'>',
                END,
            ];
            assert_eq!(strings.run(&program, 0, &mappings), Some(()));
            let once = format!("<{before}ä{after}>");
            assert_eq!(strings.get(1), Some(once.as_bytes()));
            assert_eq!(
                strings.get(2),
                Some(format!("<{before}ä{after}{once}>").as_bytes())
            );
            assert_eq!(
                strings.run(&[OPEN, SLOT + 1, MAP, 0, END], 0, &mappings),
                None
            );
        }
    }
}
