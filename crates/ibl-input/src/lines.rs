//! Text, a line at a time.

use crate::decode::Decoder;
use crate::error::{Cause, Error, Place};

const MAX_LINE: usize = 1 << 20;
const MAX_RECORD: usize = 64 << 20;

/// The lines of a text, from [`Input::into_lines`](crate::Input::into_lines).
pub struct Lines<'a> {
    decoder: Decoder<'a>,
    buffer: String,
    /// Where the next line starts in `buffer`.
    start: usize,
    /// That of the last line that was given.
    number: u64,
    max_length: usize,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(decoder: Decoder<'a>) -> Self {
        Self {
            decoder,
            buffer: String::new(),
            start: 0,
            number: 0,
            max_length: MAX_LINE,
        }
    }

    /// Raises the limit on a line to 64 MiB, for formats that have a whole record on each.
    #[must_use]
    pub fn of_records(self) -> Self {
        Self {
            max_length: MAX_RECORD,
            ..self
        }
    }

    /// The next line's number, counted from 1, and its text without the line ending.
    ///
    /// # Errors
    ///
    /// The file cannot be read, is not in the encoding, or exceeds a [limit](crate#limits).
    pub fn next_line(&mut self) -> Result<Option<(u64, &str)>, Error> {
        let length = loop {
            let rest = &self.buffer.as_bytes()[self.start..];
            let found = memchr::memchr(b'\n', rest);
            if found.unwrap_or(rest.len()) > self.max_length {
                let line = self.number + 1;
                let place = Some(Place { line, column: 1 });
                return Err(Error::new(
                    self.decoder.blocks.name(),
                    place,
                    Cause::LongLine(self.max_length >> 20),
                ));
            }
            if let Some(length) = found {
                break length;
            }
            self.buffer.drain(..self.start);
            self.start = 0;
            match self.decoder.next_piece()? {
                Some(piece) => self.buffer.push_str(piece),
                None if self.buffer.is_empty() => return Ok(None),
                // The last line lacks its line feed.
                None => self.buffer.push('\n'),
            }
        };
        let line = &self.buffer[self.start..self.start + length];
        self.start += length + 1;
        self.number += 1;
        Ok(Some((self.number, line)))
    }
}
