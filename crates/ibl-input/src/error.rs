//! Why a file could not be read.

use std::{fmt, io};

/// Why a file could not be read. The message names the file and, where there is one, the place.
#[derive(Debug)]
pub struct Error {
    file: String,
    place: Option<Place>,
    cause: Cause,
}

/// A line and a column in characters, both counted from 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Place {
    pub line: u64,
    pub column: u64,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("cannot read it: {0}")]
    Io(io::Error),
    #[error("this is a folder, not a file; name the files in it")]
    Folder,
    #[error("this is {0}")]
    NotText(&'static str),
    #[error("cannot decompress the {0} data, which may be damaged or cut short: {1}")]
    Damaged(&'static str, io::Error),
    #[error(
        "it decompresses to more than the limit of {0}; if it is meant to, decompress it first"
    )]
    Expands(&'static str),
    #[error("it is larger than the limit of 1 GiB for one file; split it")]
    TooLarge,
    #[error("the line is longer than the limit of {0} MiB")]
    LongLine(usize),
    #[error(
        "unknown encoding `{0}`; --encoding takes names such as utf-8, utf-16le, windows-1252, \
         iso-8859-2, koi8-r and shift_jis"
    )]
    UnknownEncoding(String),
    #[error(
        "the text is not valid {0}; name the file's encoding with --encoding, \
         for example --encoding windows-1252"
    )]
    Malformed(&'static str),
    #[error("the text is not valid {0}, which its byte-order mark declares; {ADVICE_AFTER_MARK}")]
    MalformedAfterMark(&'static str),
    #[error(
        "a NUL character, so this is not text; for UTF-16 without a byte-order mark, \
         pass --encoding utf-16le or --encoding utf-16be"
    )]
    Nul,
}

const ADVICE_AFTER_MARK: &str = "it is damaged or mixes encodings, which --encoding cannot mend";

impl Error {
    pub(crate) fn new(file: &str, place: Option<Place>, cause: Cause) -> Self {
        let file = file.to_owned();
        Self { file, place, cause }
    }

    /// The system's reason, if the file could not be opened or read at all.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        match &self.cause {
            Cause::Io(error) => Some(error.kind()),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some(Place { line, column }) = self.place {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for Error {}
