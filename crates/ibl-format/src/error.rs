//! What can be wrong with an archive.

use crate::section::{MAJOR, MAX_SECTION, Section};
use std::fmt::Display;

/// A section holds something that no valid archive does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("section `{}` is malformed", .0.name())]
pub struct Damaged(pub Section);

/// The result of reading from a section.
pub type Result<T> = std::result::Result<T, Damaged>;

/// What a pass over a whole section has found wrong with it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw(pub String);

/// The result of a pass over a whole section.
pub type Checked<T = ()> = std::result::Result<T, Flaw>;

impl Flaw {
    /// Says where in the section it is.
    #[must_use]
    pub fn at(self, place: impl Display) -> Self {
        Flaw(format!("{place}: {}", self.0))
    }
}

impl From<Damaged> for Flaw {
    fn from(_: Damaged) -> Self {
        Flaw("an index or offset is out of range".into())
    }
}

/// Why bytes are not an archive that this version can read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum FormatError {
    #[error("the file is empty")]
    Empty,
    #[error("this is text, not an archive: `ibl-build` compiles a source file or table into one")]
    Text,
    #[error("this is not an IBL archive: it does not start with the magic bytes")]
    Foreign,
    #[error("the archive has format version {major}.{minor}, and this reader knows only {MAJOR}.x")]
    Version { major: u16, minor: u16 },
    #[error("the archive requires features that this reader lacks: {0}")]
    Features(String),
    #[error("the archive is truncated: it has {found} bytes and needs {expected}")]
    Truncated { expected: u64, found: u64 },
    #[error("the archive has {found} bytes, and its header says {expected}")]
    Overlong { expected: u64, found: u64 },
    #[error("the archive is damaged: its header or section table is malformed")]
    Header,
    #[error("the archive is damaged: {place} has the checksum {found:016x}, not {expected:016x}")]
    Checksum {
        place: String,
        expected: u64,
        found: u64,
    },
    #[error("the archive is damaged: it has no section `{0}`")]
    Missing(&'static str),
    #[error("the archive is damaged: {0}")]
    Damaged(#[from] Damaged),
    #[error(
        "section `{0}` is too large: the limit on archive size is {MAX_SECTION} bytes for each section"
    )]
    TooLarge(&'static str),
    #[error(
        "the macros from `{0}` on are too large: the limit on macro text is 64 MiB for 128 macros"
    )]
    LargeMacros(String),
}
