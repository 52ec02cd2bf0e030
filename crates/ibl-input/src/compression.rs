//! The kinds of compression, told by a file's first bytes.
//!
//! A file is any number of members, as `cat` joins them and parallel compressors write them. Zero bytes may follow
//! each, as tapes and block devices leave them. Anything else after a member is an error, since it may be lost rows.

use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// So many bytes tell every kind.
pub(crate) const MAGIC_LENGTH: u64 = 10;
const XZ_MEMORY_KIB: u32 = 512 << 10;

/// `BZh9` may start a text, so what follows it counts too: the mark of a block, or that of the end.
const BZIP2_MARKS: [&[u8]; 2] = [b"1AY&SY", b"\x17\x72\x45\x38\x50\x90"];

#[derive(Clone, Copy)]
pub(crate) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstandard,
}

impl Compression {
    pub fn detect(magic: &[u8]) -> Option<Self> {
        match magic {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', mark @ ..] if BZIP2_MARKS.contains(&mark) => {
                Some(Self::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // A frame, or a frame to skip.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Some(Self::Zstandard)
            }
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstandard => "Zstandard",
        }
    }

    pub fn decompress<'a>(self, source: impl BufRead + 'a) -> Box<dyn Read + 'a> {
        match self {
            Self::Gzip => Box::new(Members::new(source, GzDecoder::new, GzDecoder::into_inner)),
            Self::Bzip2 => Box::new(Members::new(source, BzDecoder::new, BzDecoder::into_inner)),
            // The format defines joining and padding itself.
            Self::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(
                source,
                true,
                XZ_MEMORY_KIB,
            )),
            Self::Zstandard => Box::new(Members::new(source, Frame::new, Frame::into_inner)),
        }
    }
}

/// Reads one member after another, each with a decoder of type `D` that stops at the member's end.
struct Members<R, D> {
    /// `None` after the last member.
    decoder: Option<D>,
    start: fn(R) -> D,
    finish: fn(D) -> R,
}

impl<R, D> Members<R, D> {
    fn new(source: R, start: fn(R) -> D, finish: fn(D) -> R) -> Self {
        Self {
            decoder: Some(start(source)),
            start,
            finish,
        }
    }
}

impl<R: BufRead, D: Read> Read for Members<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut decoder) = self.decoder.take() {
            let read = decoder.read(buffer);
            if buffer.is_empty() || !matches!(read, Ok(0)) {
                self.decoder = Some(decoder);
                return read;
            }
            let mut source = (self.finish)(decoder);
            if skip_padding(&mut source)? {
                self.decoder = Some((self.start)(source));
            }
        }
        Ok(0)
    }
}

/// Passes over zero bytes, and tells whether anything follows them.
fn skip_padding(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = match source.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            bytes => bytes?,
        };
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        source.consume(zeros);
    }
}

/// One frame of Zstandard. The reader of `ruzstd` takes no frames to skip, and verifies no checksum.
struct Frame<R> {
    source: R,
    decoder: FrameDecoder,
    has_header: bool,
}

impl<R: BufRead> Frame<R> {
    fn new(source: R) -> Self {
        Self {
            source,
            decoder: FrameDecoder::new(),
            has_header: false,
        }
    }

    fn into_inner(self) -> R {
        self.source
    }

    /// Reads the header, or else all of a frame to skip.
    fn start(&mut self) -> io::Result<()> {
        match self.decoder.reset(&mut self.source) {
            Ok(()) => self.has_header = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut content = self.source.by_ref().take(length.into());
                if io::copy(&mut content, &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }

    fn verify_checksum(&self) -> io::Result<()> {
        let stored = self.decoder.get_checksum_from_data();
        if stored.is_some() && stored != self.decoder.get_calculated_checksum() {
            return Err(io::Error::other("wrong checksum"));
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Frame<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.has_header {
            self.start()?;
            if !self.has_header {
                return Ok(0);
            }
        }
        while self.decoder.can_collect() == 0 {
            if self.decoder.is_finished() {
                self.verify_checksum()?;
                return Ok(0);
            }
            self.decoder
                .decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1))
                .map_err(io::Error::other)?;
        }
        self.decoder.read(buffer)
    }
}
