//! What can go wrong in a reader.

use ibl_format::Damaged;
use ibl_format::container::FormatError;
use ibl_syntax::Diagnostic;
use ibl_unify::Stop;
use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// Why a lexicon could not be opened or asked. The message names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// They are boxed so that a result is small on the path without an error.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be read.
    Io(io::ErrorKind),
    /// The file is not an archive that this version reads, or is damaged.
    Format,
    /// A path, key or description does not fit the lexicon.
    Query,
    /// The answer would pass a documented limit.
    Limit,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        let message = message.to_string();
        Error(Box::new(Details { kind, message }))
    }

    /// A message about `text`, which the user wrote and which is file 0 in spans.
    pub(crate) fn in_query(text: &str, diagnostic: &Diagnostic) -> Self {
        let span = diagnostic
            .places
            .iter()
            .map(|place| place.0)
            .find(|span| span.file == 0)
            .unwrap_or_default();
        let column = text
            .get(..span.start as usize)
            .map_or(0, |before| before.chars().count())
            + 1;
        let shown: String = text.chars().take(200).collect();
        let more = if shown.len() < text.len() { "…" } else { "" };
        let help = diagnostic
            .help
            .as_ref()
            .map(|help| format!("; {help}"))
            .unwrap_or_default();
        Self::new(
            ErrorKind::Query,
            format_args!(
                "in `{shown}{more}`, column {column}: {}{help}",
                diagnostic.message
            ),
        )
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self::new(self.kind(), format_args!("{}: {self}", path.display()))
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

#[doc(hidden)]
impl From<FormatError> for Error {
    fn from(error: FormatError) -> Self {
        Self::new(ErrorKind::Format, error)
    }
}

#[doc(hidden)]
impl From<Damaged> for Error {
    #[cold]
    fn from(damaged: Damaged) -> Self {
        FormatError::from(damaged).into()
    }
}

#[doc(hidden)]
impl From<Stop> for Error {
    #[cold]
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Damaged(damaged) => damaged.into(),
            Stop::Limit(limit) => Self::new(ErrorKind::Limit, limit),
        }
    }
}
