//! Decompression, chosen by a file's first bytes, and the limits on it.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::error::Cause;

pub(crate) const BLOCK: usize = 64 << 10;
pub(crate) const ALWAYS_ALLOWED: u64 = 256 << 20;
/// Real tables shrink 5 to 50 times; bombs, from 1,000 times.
const MAX_RATIO: u64 = 200;
const MAX_UNPACKED: u64 = 2 << 30;
const XZ_MEMORY_KIB: u32 = 512 << 10;

/// A file's content, decompressed if need be.
pub(crate) struct Unpacked<'a> {
    reader: Box<dyn Read + 'a>,
    pub compression: Option<&'static str>,
    consumed: Rc<Cell<u64>>,
    produced: u64,
}

impl<'a> Unpacked<'a> {
    pub fn new(mut reader: impl Read + 'a) -> io::Result<Self> {
        let mut magic = Vec::new();
        reader.by_ref().take(6).read_to_end(&mut magic)?;
        let consumed = Rc::new(Cell::new(0));
        let raw = BufReader::new(Counted {
            reader: io::Cursor::new(magic.clone()).chain(reader),
            count: Rc::clone(&consumed),
        });
        let (compression, reader): (_, Box<dyn Read + 'a>) = match magic[..] {
            [0x1f, 0x8b, ..] => (
                Some("gzip"),
                Box::new(flate2::bufread::MultiGzDecoder::new(raw)),
            ),
            [0xfd, b'7', b'z', b'X', b'Z', 0] => (
                Some("xz"),
                Box::new(lzma_rust2::XzReader::new_mem_limit(
                    raw,
                    true,
                    XZ_MEMORY_KIB,
                )),
            ),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                (Some("Zstandard"), Box::new(Zstandard::new(raw)))
            }
            _ => (None, Box::new(raw)),
        };
        Ok(Self {
            reader,
            compression,
            consumed,
            produced: 0,
        })
    }

    /// Replaces `block` by the next `BLOCK` bytes. Only the last block is shorter.
    pub fn next_block(&mut self, block: &mut Vec<u8>) -> Result<(), Cause> {
        block.clear();
        block.reserve(BLOCK);
        let read = self.reader.by_ref().take(BLOCK as u64).read_to_end(block);
        let Some(format) = self.compression else {
            return read.map(drop).map_err(Cause::Io);
        };
        self.produced += read.map_err(|error| Cause::Damaged(format, error))? as u64;
        if self.produced > MAX_UNPACKED {
            Err(Cause::Expands("2 GiB"))
        } else if self.produced > ALWAYS_ALLOWED.max(self.consumed.get() * MAX_RATIO) {
            Err(Cause::Expands("256 MiB or 200 times its size"))
        } else {
            Ok(())
        }
    }
}

struct Counted<R> {
    reader: R,
    count: Rc<Cell<u64>>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.reader.read(buffer)?;
        self.count.set(self.count.get() + read as u64);
        Ok(read)
    }
}

/// `ruzstd`'s own reader stops after one frame, which would lose the rest of a joined file.
struct Zstandard<R> {
    source: R,
    frame: FrameDecoder,
    in_frame: bool,
}

impl<R: BufRead> Zstandard<R> {
    fn new(source: R) -> Self {
        Self {
            source,
            frame: FrameDecoder::new(),
            in_frame: false,
        }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.source) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                if io::copy(&mut self.source.by_ref().take(length), &mut io::sink())? < length {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.in_frame = false;
        match self.frame.get_checksum_from_data() {
            Some(stored) if Some(stored) != self.frame.get_calculated_checksum() => {
                Err(io::Error::other("wrong checksum"))
            }
            _ => Ok(()),
        }
    }
}

impl<R: BufRead> Read for Zstandard<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if self.frame.is_finished() {
                self.end_frame()?;
            } else {
                self.frame
                    .decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(io::Error::other)?;
            }
        }
    }
}
