//! What a format must do: recognise its files, and read them.

use super::file::{File, Origin, extension};
use super::reader::Reader;
use crate::error::Error;
use crate::options::Options;
use std::path::Path;

pub(crate) trait Format {
    /// Whether a file is in this format, to judge by its name and its start.
    fn recognise(&self, probe: &Probe<'_>) -> Recognition;

    /// Gives `reader` the file's rows, and all that there is to tell about them.
    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recognition {
    No,
    /// The lines look like it. With `--columns` the file is a table all the same, and it may be IBL source.
    Likely,
    /// Nothing else could have this magic number, root element or companion.
    Certain,
}

impl Recognition {
    pub fn likely_if(holds: bool) -> Self {
        if holds { Self::Likely } else { Self::No }
    }

    pub fn certain_if(holds: bool) -> Self {
        if holds { Self::Certain } else { Self::No }
    }
}

/// The name and the start of a file.
pub(crate) struct Probe<'a> {
    head: &'a [u8],
    extension: String,
    text: String,
    origin: &'a Origin<'a>,
}

impl<'a> Probe<'a> {
    pub fn new(file: &'a File<'_>, options: &Options) -> Self {
        let head = file.input.head();
        let named = options.encoding.as_deref();
        let encoding = named.and_then(ibl_input::encoding_named);
        let (text, ..) = encoding.unwrap_or(encoding_rs::UTF_8).decode(head);
        Self {
            head,
            extension: extension(Path::new(file.name())),
            text: text.into_owned(),
            origin: &file.origin,
        }
    }

    /// The first 64 KiB, decompressed.
    pub fn head(&self) -> &[u8] {
        self.head
    }

    /// In lower case, and without that of the compression: `dic` for `de.DIC.gz`. Empty if there is none.
    pub fn extension(&self) -> &str {
        &self.extension
    }

    /// The head as text, with U+FFFD for what is not in the encoding. The last line may be cut short.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The first 500 lines of the text that are not blank.
    pub fn lines(&self) -> impl Iterator<Item = &str> + Clone {
        let lines = self.text.split(['\n', '\r']);
        lines.filter(|line| !line.trim().is_empty()).take(500)
    }

    /// Whether a file of the same name with this extension lies beside it.
    pub fn has_companion(&self, extension: &str) -> bool {
        self.origin.has_companion(extension)
    }
}
