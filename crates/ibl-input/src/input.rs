//! An open file, and the ways to read it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::blocks::{Blocks, MAX_WHOLE};
use crate::decode::Decoder;
use crate::error::{Cause, Error};
use crate::lines::Lines;

/// An open file whose first bytes can be inspected before deciding how to read it.
pub struct Input<'a> {
    blocks: Blocks<'a>,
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
        let blocks = Blocks::new(name, reader)?;
        Ok(Self { blocks })
    }

    /// What messages call this input.
    pub fn name(&self) -> &str {
        self.blocks.name()
    }

    /// The first 64 KiB after decompression, or all of a shorter file.
    pub fn head(&self) -> &[u8] {
        self.blocks.current()
    }

    /// Reads everything as bytes.
    ///
    /// # Errors
    ///
    /// The file cannot be read or exceeds a [limit](crate#limits).
    pub fn into_bytes(mut self) -> Result<Vec<u8>, Error> {
        let mut bytes = self.head().to_vec();
        while self.blocks.advance()? {
            let block = self.blocks.current();
            self.blocks.allow_whole(bytes.len() + block.len())?;
            bytes.extend_from_slice(block);
        }
        Ok(bytes)
    }

    /// Reads everything as text, as [`read_text`](crate::read_text) does.
    ///
    /// # Errors
    ///
    /// Those of [`read_text`](crate::read_text).
    pub fn into_text(self, encoding: Option<&str>) -> Result<String, Error> {
        let mut decoder = Decoder::new(self.blocks, encoding)?;
        let mut text = String::new();
        while let Some(piece) = decoder.next_piece()? {
            let length = text.len() + piece.len();
            if length <= MAX_WHOLE {
                if length > text.capacity() {
                    // Doubling past the limit would take twice its memory before the text is refused.
                    let capacity = (2 * text.capacity()).clamp(length, MAX_WHOLE);
                    text.reserve_exact(capacity - text.len());
                }
                text.push_str(piece);
            }
            decoder.blocks.allow_whole(length)?;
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
        Decoder::new(self.blocks, encoding).map(Lines::new)
    }
}
