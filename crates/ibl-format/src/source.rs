//! The source files, from which inspection reads the class hierarchy. A stripped archive has none.

use crate::Result;
use crate::codec::{Ints, Texts, section};

section! {
    /// The source files, in the order in which they were read. The fields are those of [`SourceFile`].
    Source, SourceWriter {
        name: Texts,
        length: Ints,
        text: Texts,
    }
}

/// One file.
#[derive(Clone, Copy, Debug)]
pub struct SourceFile<'a> {
    /// Its path, relative to the folder of the first.
    pub name: &'a str,
    /// The length of its text in bytes.
    pub length: u32,
    /// Its text as a raw deflate stream.
    pub deflated: &'a [u8],
}

impl<'a> Source<'a> {
    /// The files.
    pub fn files(&self) -> impl Iterator<Item = Result<SourceFile<'a>>> {
        (0..self.name.len()).map(|row| {
            Ok(SourceFile {
                name: self.name.get(row)?,
                length: self.length.get(row)?,
                deflated: self.text.bytes(row)?,
            })
        })
    }
}

impl SourceWriter {
    /// Adds the next file.
    pub fn push(&mut self, file: SourceFile<'_>) {
        self.name.push(file.name);
        self.length.push(file.length);
        self.text.push(file.deflated);
    }
}
