use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::decode::Decoder;
use crate::error::{Cause, Error};
use crate::lines::Lines;
use crate::unpack::{ALWAYS_ALLOWED, BLOCK, Unpacked};

const MAX_WHOLE: u64 = 1 << 30;

/// An open file whose first bytes can be inspected before deciding how to read it.
pub struct Input<'a> {
    name: String,
    content: Unpacked<'a>,
    block: Vec<u8>,
}

impl Input<'static> {
    /// Opens a file, or standard input for `-`.
    ///
    /// # Errors
    ///
    /// The path is a folder or cannot be read.
    pub fn open(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Self::from_reader("standard input", io::stdin());
        }
        let name = path.display().to_string();
        if path.is_dir() {
            return Err(Error::new(&name, None, Cause::Folder));
        }
        let file = File::open(path).map_err(|error| Error::new(&name, None, Cause::Io(error)))?;
        Self::from_reader(&name, file)
    }
}

impl<'a> Input<'a> {
    /// Reads from anything else. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// The first block cannot be read or decompressed.
    pub fn from_reader(name: &str, reader: impl Read + 'a) -> Result<Self, Error> {
        let content =
            Unpacked::new(reader).map_err(|error| Error::new(name, None, Cause::Io(error)))?;
        let mut input = Self {
            name: name.to_owned(),
            content,
            block: Vec::new(),
        };
        input.advance()?;
        Ok(input)
    }

    /// What messages call this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The first 64 KiB after decompression, or all of a shorter file.
    pub fn head(&self) -> &[u8] {
        &self.block
    }

    /// Reads everything as bytes.
    ///
    /// # Errors
    ///
    /// The file cannot be read or exceeds a [limit](crate#limits).
    pub fn into_bytes(mut self) -> Result<Vec<u8>, Error> {
        let mut bytes = self.block.clone();
        while self.advance_unless_last()? {
            self.check_whole(bytes.len() + self.block.len())?;
            bytes.extend_from_slice(&self.block);
        }
        Ok(bytes)
    }

    /// Reads everything as text, as [`read_text`](crate::read_text) does.
    ///
    /// # Errors
    ///
    /// Those of [`read_text`](crate::read_text).
    pub fn into_text(self, encoding: Option<&str>) -> Result<String, Error> {
        let mut decoder = Decoder::new(self, encoding)?;
        let mut text = String::new();
        while let Some(piece) = decoder.next_piece()? {
            let length = text.len() + piece.len();
            if length as u64 <= MAX_WHOLE {
                if length > text.capacity() {
                    // Doubling past the limit would take twice its memory before the text is refused.
                    text.reserve_exact(
                        (2 * text.capacity()).clamp(length, MAX_WHOLE as usize) - text.len(),
                    );
                }
                text.push_str(piece);
            }
            decoder.input.check_whole(length)?;
        }
        Ok(text)
    }

    /// Reads text line by line, in constant memory. `encoding` is as for
    /// [`read_text`](crate::read_text).
    ///
    /// # Errors
    ///
    /// The file is not text, or the encoding is unknown.
    pub fn into_lines(self, encoding: Option<&str>) -> Result<Lines<'a>, Error> {
        Decoder::new(self, encoding).map(Lines::new)
    }

    pub(crate) fn at_last_block(&self) -> bool {
        self.block.len() < BLOCK
    }

    pub(crate) fn advance_unless_last(&mut self) -> Result<bool, Error> {
        if self.at_last_block() {
            return Ok(false);
        }
        self.advance().map(|()| true)
    }

    fn advance(&mut self) -> Result<(), Error> {
        let read = self.content.next_block(&mut self.block);
        read.map_err(|cause| self.error(cause))
    }

    fn check_whole(&self, length: usize) -> Result<(), Error> {
        if self.content.compression.is_some() && length as u64 > ALWAYS_ALLOWED {
            Err(self.error(Cause::Expands("256 MiB")))
        } else if length as u64 > MAX_WHOLE {
            Err(self.error(Cause::TooLarge))
        } else {
            Ok(())
        }
    }

    pub(crate) fn error(&self, cause: Cause) -> Error {
        Error::new(&self.name, None, cause)
    }
}
