//! Input as batches of whole lines, each of what has arrived.

use super::input::Input;
use std::io::{self, Read};

/// The bytes that are asked for at a time. Their answers should fit the processor's cache.
const READ: usize = 16 << 10;
/// No key is nearly this long, so the rest of such a line is dropped.
const MAX_LINE: usize = 16 << 20;
/// Nothing of a text or a treebank may be dropped, so a longer line is an error.
const MAX_TEXT_LINE: usize = 1 << 28;
pub(super) const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

pub(super) struct Batches<R> {
    input: R,
    kind: Input,
    /// The start of the next line.
    rest: Vec<u8>,
    started: bool,
    ended: bool,
}

impl<R: Read> Batches<R> {
    pub fn new(input: R, kind: Input) -> Self {
        Batches {
            input,
            kind,
            rest: Vec::new(),
            started: false,
            ended: false,
        }
    }

    /// Waits for at least one line, and gives whether there was one. Each line of `batch` ends with a line feed.
    ///
    /// A treebank is left as it is, with its byte-order mark and perhaps without its last line feed.
    pub fn next(&mut self, batch: &mut Vec<u8>) -> io::Result<bool> {
        batch.clear();
        batch.append(&mut self.rest);
        while !self.ended {
            let start = if self.kind == Input::Lines {
                batch.len().min(MAX_LINE)
            } else {
                batch.len()
            };
            if start > MAX_TEXT_LINE {
                return Err(io::Error::other(format!(
                    "the limit on the length of a line is {MAX_TEXT_LINE} bytes"
                )));
            }
            batch.resize(start + READ, 0);
            let read = self.input.read(&mut batch[start..]);
            batch.truncate(start + *read.as_ref().unwrap_or(&0));
            match read {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
                Ok(0) => self.ended = true,
                Ok(_) => {
                    if let Some(newline) = memchr::memrchr(b'\n', &batch[start..]) {
                        self.rest.extend(batch.drain(start + newline + 1..));
                        break;
                    }
                }
            }
        }
        if self.kind == Input::Conllu {
            return Ok(!batch.is_empty());
        }
        if !std::mem::replace(&mut self.started, true) && batch.starts_with(BYTE_ORDER_MARK) {
            batch.drain(..BYTE_ORDER_MARK.len());
        }
        batch.extend(
            batch
                .last()
                .is_some_and(|&last| last != b'\n')
                .then_some(b'\n'),
        );
        Ok(!batch.is_empty())
    }
}

/// Where each line of a batch is, without its line ending.
pub(super) fn lines(batch: &[u8]) -> impl Iterator<Item = std::ops::Range<usize>> {
    let mut next = 0;
    memchr::memchr_iter(b'\n', batch).map(move |end| {
        let start = std::mem::replace(&mut next, end + 1);
        start..end - usize::from(end > start && batch[end - 1] == b'\r')
    })
}
