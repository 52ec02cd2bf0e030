//! The one place where the IBL tools read a user's file.
//!
//! Whatever the file's compression (gzip, bzip2, xz, Zstandard), encoding and line endings, the caller
//! gets UTF-8 whose lines end in a line feed, or an [`Error`] that names the file, the place and
//! the cause. The path `-` is standard input. Text is not normalised.
//!
//! ```
//! use ibl_input::Input;
//!
//! let input = Input::from_reader("example", &b"caf\xe9\r\nth\xe9"[..])?;
//! assert_eq!(input.into_text(Some("windows-1252"))?, "café\nthé");
//! # Ok::<(), ibl_input::Error>(())
//! ```
//!
//! # Limits
//!
//! The size of a file and the length of a line are bounded. `docs/trust.md` has the figures.

mod blocks;
mod compression;
mod decode;
mod encoding;
mod error;
mod input;
mod lines;
mod not_text;

use std::path::Path;

pub use encoding::encoding_named;
pub use error::Error;
pub use input::Input;
pub use lines::Lines;

/// Reads a whole text file.
///
/// `encoding` is a label such as `windows-1252`. A byte-order mark overrules it, and so does text
/// that is plainly UTF-8 when a single-byte encoding is named, so one option serves a mix of files.
///
/// # Errors
///
/// The file cannot be read, is not text, is not in the encoding, or exceeds a [limit](crate#limits).
pub fn read_text(path: &Path, encoding: Option<&str>) -> Result<String, Error> {
    Input::open(path)?.into_text(encoding)
}
