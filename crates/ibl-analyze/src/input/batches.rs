//! Input in batches, each with as many whole lines as have arrived.

use super::BYTE_ORDER_MARK;
use super::apertium::Segments;
use std::io::{self, Read};

/// The bytes that are asked for at a time. Their answers should fit the processor's cache.
const READ: usize = 16 << 10;
/// No key is nearly this long, so the rest of such a query is dropped.
const MAX_QUERY: usize = 16 << 20;
/// Nothing of a text or a treebank may be dropped, so a longer line is an error.
const MAX_LINE: usize = 1 << 28;

/// Where a batch may end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// After a line feed. A very long line is cut short.
    Queries,
    /// After a line feed.
    Lines,
    /// After a line feed. The byte-order mark stays, as all else is written back too.
    Treebank,
    /// After a line feed or a carriage return, and so perhaps between the two.
    AnyLines,
    /// After a segment of an Apertium stream.
    Apertium,
}

pub(crate) struct Batches<R> {
    input: R,
    framing: Framing,
    segments: Segments,
    /// The start of the next batch.
    rest: Vec<u8>,
    started: bool,
    ended: bool,
}

impl<R: Read> Batches<R> {
    pub fn new(input: R, framing: Framing) -> Self {
        Batches {
            input,
            framing,
            segments: Segments::default(),
            rest: Vec::new(),
            started: false,
            ended: false,
        }
    }

    /// Waits for at least one line, and gives whether there was one.
    pub fn next(&mut self, batch: &mut Vec<u8>) -> io::Result<bool> {
        batch.clear();
        batch.append(&mut self.rest);
        while !self.ended {
            if self.framing == Framing::Queries {
                batch.truncate(MAX_QUERY);
            } else if batch.len() > MAX_LINE {
                let cause = format!("the limit on the length of a line is {MAX_LINE} bytes");
                return Err(io::Error::other(cause));
            }
            let start = batch.len();
            self.read_more(batch)?;
            if let Some(end) = self.last_end(&batch[start..]) {
                self.rest.extend(batch.drain(start + end..));
                break;
            }
        }
        let is_first = !std::mem::replace(&mut self.started, true);
        if is_first && self.framing != Framing::Treebank && batch.starts_with(BYTE_ORDER_MARK) {
            batch.drain(..BYTE_ORDER_MARK.len());
        }
        Ok(!batch.is_empty())
    }

    fn read_more(&mut self, batch: &mut Vec<u8>) -> io::Result<()> {
        let start = batch.len();
        batch.resize(start + READ, 0);
        let read = self.input.read(&mut batch[start..]);
        batch.truncate(start + *read.as_ref().unwrap_or(&0));
        match read {
            Ok(count) => self.ended = count == 0,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// The last offset in newly read bytes at which a batch may end.
    fn last_end(&mut self, new: &[u8]) -> Option<usize> {
        let last_byte = match self.framing {
            Framing::Queries | Framing::Lines | Framing::Treebank => memchr::memrchr(b'\n', new),
            Framing::AnyLines => memchr::memrchr2(b'\n', b'\r', new),
            Framing::Apertium => {
                let ends = (0..new.len()).filter(|&at| self.segments.ends_with(new[at]));
                ends.max()
            }
        };
        last_byte.map(|at| at + 1)
    }
}
