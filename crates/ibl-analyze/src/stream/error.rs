//! Why a stream was not answered in full.

use std::{fmt, io};

/// Why a stream was not answered in full.
#[derive(Debug)]
pub enum Error {
    /// An archive is damaged, or does not fit the options.
    Lexicon(ibl::Error),
    /// The input cannot be read.
    Read(io::Error),
    /// The output cannot be written.
    Write(io::Error),
    /// Lines that are malformed were passed over. This names the first.
    Malformed(String),
    /// Answers passed a limit, as has been said of each.
    Incomplete,
}

pub(super) type Result<T> = std::result::Result<T, Error>;

impl From<ibl::Error> for Error {
    fn from(error: ibl::Error) -> Self {
        Error::Lexicon(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Lexicon(error) => error.fmt(f),
            Error::Read(error) => write!(f, "cannot read the input: {error}"),
            Error::Write(error) => write!(f, "cannot write the output: {error}"),
            Error::Malformed(cause) => f.write_str(cause),
            Error::Incomplete => f.write_str("some answers passed a limit"),
        }
    }
}

impl std::error::Error for Error {}
