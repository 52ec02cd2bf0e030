//! A file's content in blocks, decompressed if need be, and the limits on that.

use std::cell::Cell;
use std::io::{self, BufReader, Read};
use std::rc::Rc;

use crate::compression::{Compression, MAGIC_LENGTH};
use crate::error::{Cause, Error};

const BLOCK: usize = 64 << 10;
/// What any compressed file may decompress to.
const ALWAYS_ALLOWED: u64 = 256 << 20;
/// Real tables shrink 5 to 50 times; bombs, from 1,000 times.
const MAX_RATIO: u64 = 200;
const MAX_UNPACKED: u64 = 2 << 30;
/// The largest file that is read whole.
pub(crate) const MAX_WHOLE: usize = 1 << 30;

pub(crate) struct Blocks<'a> {
    name: String,
    content: Box<dyn Read + 'a>,
    compression: Option<Compression>,
    /// Bytes that were read from the file, and bytes that they gave.
    consumed: Rc<Cell<u64>>,
    produced: u64,
    /// Only the last block is shorter than `BLOCK`.
    block: Vec<u8>,
}

impl<'a> Blocks<'a> {
    /// Starts at the first block.
    pub fn new(name: &str, mut reader: impl Read + 'a) -> Result<Self, Error> {
        let mut magic = Vec::new();
        let read = reader.by_ref().take(MAGIC_LENGTH).read_to_end(&mut magic);
        read.map_err(|error| Error::new(name, None, Cause::Io(error)))?;
        let compression = Compression::detect(&magic);

        let consumed = Rc::new(Cell::new(0));
        let raw = BufReader::new(Counted {
            reader: io::Cursor::new(magic).chain(reader),
            count: Rc::clone(&consumed),
        });
        let mut blocks = Self {
            name: name.to_owned(),
            content: match compression {
                Some(compression) => compression.decompress(raw),
                None => Box::new(raw),
            },
            compression,
            consumed,
            produced: 0,
            block: Vec::with_capacity(BLOCK),
        };
        blocks.fill().map_err(|cause| blocks.error(cause))?;
        Ok(blocks)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn current(&self) -> &[u8] {
        &self.block
    }

    pub fn is_at_last(&self) -> bool {
        self.block.len() < BLOCK
    }

    /// Moves to the next block, or gives `false` at the last.
    pub fn advance(&mut self) -> Result<bool, Error> {
        if self.is_at_last() {
            return Ok(false);
        }
        self.fill().map_err(|cause| self.error(cause))?;
        Ok(true)
    }

    /// Fails if so many bytes of the file may not be held at once.
    pub fn allow_whole(&self, length: usize) -> Result<(), Error> {
        if self.compression.is_some() && length as u64 > ALWAYS_ALLOWED {
            Err(self.error(Cause::Expands("256 MiB")))
        } else if length > MAX_WHOLE {
            Err(self.error(Cause::TooLarge))
        } else {
            Ok(())
        }
    }

    pub fn error(&self, cause: Cause) -> Error {
        Error::new(&self.name, None, cause)
    }

    fn fill(&mut self) -> Result<(), Cause> {
        self.block.clear();
        let mut next = self.content.by_ref().take(BLOCK as u64);
        let read = next.read_to_end(&mut self.block);
        let Some(compression) = self.compression else {
            return read.map(drop).map_err(Cause::Io);
        };
        let length = read.map_err(|error| Cause::Damaged(compression.name(), error))?;
        self.produced += length as u64;
        if self.produced > MAX_UNPACKED {
            Err(Cause::Expands("2 GiB"))
        } else if self.produced > ALWAYS_ALLOWED.max(self.consumed.get() * MAX_RATIO) {
            Err(Cause::Expands("256 MiB or 200 times its size"))
        } else {
            Ok(())
        }
    }
}

/// Counts the bytes that a decompressor takes, for which it owns this reader.
struct Counted<R> {
    reader: R,
    count: Rc<Cell<u64>>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.count.set(self.count.get() + length as u64);
        Ok(length)
    }
}
