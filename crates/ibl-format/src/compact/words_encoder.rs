//! Writes the section of the [words](super::words).

use super::symbols::{Kind, Stream, Symbol};
use super::words::{BLOCK, MIN_BITS, WordsWriter};
use crate::codec::window::WINDOW;
use crate::heading::{Heading, push_parts};
use crate::{FormatError, PartId, ShapeId, Written};
use rustc_hash::FxHashMap;

/// Takes the words in order.
#[derive(Debug, Default)]
pub struct WordsEncoder {
    writer: WordsWriter,
    stream: Stream,
    count: u32,
    /// The text that the symbols so far have left.
    text: Vec<u8>,
    longest: usize,
    part_lists: FxHashMap<Vec<PartId>, u32>,
}

impl WordsEncoder {
    /// Adds the next word. Either every word has `parts`, or none has.
    pub fn push(
        &mut self,
        shape: ShapeId,
        parts: &[PartId],
        strings: &[impl AsRef<str>],
        name_end: &str,
    ) {
        if self.count.is_multiple_of(BLOCK) {
            self.text.clear();
        }
        let (last, others, kind) = match strings.split_last() {
            Some((last, others)) if name_end.is_empty() => {
                (last.as_ref(), others, Kind::LastString(shape))
            }
            _ => (name_end, strings, Kind::Name(shape)),
        };
        for string in others {
            self.spell(string.as_ref(), Kind::String);
        }
        self.spell(last, kind);
        if !parts.is_empty() {
            let list = self.heading(shape, parts).parts;
            self.writer.parts.push(list);
        }
        self.count += 1;
    }

    /// Adds the symbols that turn the text into `wanted`, and one of `kind`.
    fn spell(&mut self, wanted: &str, kind: Kind) {
        let pairs = wanted.bytes().zip(&self.text);
        let shared = pairs.take_while(|(a, b)| a == *b).count();
        // Whole letters recur more often than their last bytes.
        let shared = wanted.floor_char_boundary(shared);
        for bytes in self.text[shared..].chunks(u8::MAX.into()) {
            self.stream.push(Symbol {
                dropped: bytes.len() as u8,
                ..Symbol::default()
            });
        }
        for letter in wanted[shared..].chars() {
            let mut symbol = Symbol::default();
            symbol.added = letter.encode_utf8(&mut symbol.text).len() as u8;
            self.stream.push(symbol);
        }
        self.stream.push(Symbol {
            kind,
            ..Symbol::default()
        });
        wanted.as_bytes().clone_into(&mut self.text);
        self.longest = self.longest.max(wanted.len());
    }

    /// The heading of a word, which need not be in the table.
    pub fn heading(&mut self, shape: ShapeId, parts: &[PartId]) -> Heading {
        if parts.is_empty() {
            return Heading { shape, parts: 0 };
        }
        let lists = &mut self.writer.part_lists;
        let parts = *self.part_lists.entry(parts.to_vec()).or_insert_with(|| {
            // Offset 0 stands for no list.
            lists.resize(lists.len().max(1), 0);
            let offset = lists.len() as u32;
            push_parts(lists, parts);
            offset
        });
        Heading { shape, parts }
    }

    /// The section's name and bytes.
    pub fn write(mut self) -> Result<Written, FormatError> {
        self.stream.compress(self.count as usize);
        let Stream {
            symbols, sequence, ..
        } = &self.stream;
        let writer = &mut self.writer;
        let bits = symbols.len().next_power_of_two().ilog2().max(MIN_BITS);
        let first = |rank| symbols.partition_point(|symbol| symbol.kind.rank() < rank) as u32;
        writer.settings = vec![
            self.count,
            bits,
            first(1),
            first(2),
            first(3),
            self.longest as u32,
        ];
        for symbol in symbols {
            writer.symbols.extend(symbol.text);
            writer.symbols.extend([symbol.added, symbol.dropped]);
            writer
                .shape
                .extend(symbol.kind.shape().map(|shape| shape.0));
        }

        let ends_word = |&number: &u32| symbols[number as usize].kind.shape().is_some();
        let mut passed = 0;
        for (word, own) in sequence.split_inclusive(ends_word).enumerate() {
            if word.is_multiple_of(BLOCK as usize) {
                writer.block.push(passed);
            }
            passed += own.len() as u32;
        }
        writer.stream = pack(sequence, bits);
        writer.write()
    }
}

/// The numbers in `bits` bits each, with room to read a window at the last.
fn pack(numbers: &[u32], bits: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut pending = 0_u64;
    let mut pending_bits = 0;
    for &number in numbers {
        pending |= u64::from(number) << pending_bits;
        pending_bits += bits;
        while pending_bits >= 8 {
            bytes.push(pending as u8);
            pending >>= 8;
            pending_bits -= 8;
        }
    }
    bytes.extend_from_slice(&pending.to_le_bytes()[..WINDOW]);
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::WordId;
    use crate::template::Strings;
    use crate::words::Words;

    #[test]
    fn every_word_is_read_as_it_was_written() {
        // The longest text decides which way words are decoded.
        for letters in [0, 123, 124, 125, 30_000] {
            read_back(letters);
        }
    }

    fn read_back(letters: usize) {
        let word = |number: u32| {
            let long = "ä".repeat(if number % 701 == 5 { letters } else { 0 });
            let stem = format!("{}{long}stem", number / 7);
            let strings = [stem.clone(), String::new(), format!("{stem}ё")];
            let name = if number.is_multiple_of(5) { "name" } else { "" };
            let parts = [PartId(number % 3), PartId(200)];
            (
                ShapeId(number % 300),
                parts,
                strings[..number as usize % 4].to_vec(),
                name,
            )
        };
        let mut encoder = WordsEncoder::default();
        for (shape, parts, strings, name) in (0..3000).map(word) {
            encoder.push(shape, &parts, &strings, name);
        }
        let (_, bytes) = encoder.write().unwrap();
        let words = Words::read(&bytes, true).unwrap();
        words.validate().unwrap();
        assert_eq!(words.total(), 3000);
        for number in 0..3000 {
            let (shape, parts, strings, name) = word(number);
            let mut read = Strings::default();
            read.push(b"earlier");
            let (heading, name_end) = words.load(WordId(number), &mut read).unwrap();
            assert_eq!((heading.shape, name_end), (shape, name.as_bytes()));
            assert!(words.parts(heading).eq(parts));
            assert!(
                read.among(1..read.count())
                    .eq(strings.iter().map(String::as_bytes))
            );
        }
    }
}
