//! Why a question has no answer.

use ibl_compile::internal as compiler;
use ibl_format::Damaged;
use ibl_format::container::FormatError;
use ibl_syntax::Diagnostic;
use ibl_unify::Stop;
use std::fmt::{self, Display};
use std::path::Path;

/// Why a question has no answer. It prints as its cause, and then its advice if it has any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    cause: String,
    help: Option<String>,
    /// Whether the cause is damage to an archive whose file it does not name.
    lacks_file: bool,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(cause: impl Display) -> Self {
        Error {
            cause: cause.to_string(),
            help: None,
            lacks_file: false,
        }
    }

    /// Damage that was found by code that knows the bytes of an archive, and not its file.
    pub(crate) fn damage(cause: impl Display) -> Self {
        Error {
            lacks_file: true,
            ..Error::new(cause)
        }
    }

    /// Whether this is damage to an archive whose file it does not name.
    pub fn is_damage(&self) -> bool {
        self.lacks_file
    }

    /// Names `file`, if this is damage to an archive and names none yet.
    #[must_use]
    pub fn in_archive(mut self, file: &Path) -> Self {
        if self.lacks_file {
            self.cause = format!("{}: {}", file.display(), self.cause);
            self.lacks_file = false;
        }
        self
    }

    /// The error laid out as those of a build are.
    pub fn report(self) -> ibl_compile::Error {
        let mut diagnostic = Diagnostic::unplaced(self.cause);
        diagnostic.help = self.help;
        compiler::error(vec![diagnostic])
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)?;
        match &self.help {
            Some(help) => write!(f, "; {help}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

impl From<ibl::Error> for Error {
    fn from(error: ibl::Error) -> Self {
        // The reader has named the file already.
        Error::new(error)
    }
}

#[doc(hidden)]
impl From<FormatError> for Error {
    fn from(error: FormatError) -> Self {
        Error::damage(error)
    }
}

#[doc(hidden)]
impl From<Damaged> for Error {
    fn from(damaged: Damaged) -> Self {
        FormatError::from(damaged).into()
    }
}

#[doc(hidden)]
impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Damaged(damaged) => damaged.into(),
            Stop::Limit(limit) => Error::new(limit),
        }
    }
}

#[doc(hidden)]
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Error {
            help: diagnostic.help,
            ..Error::new(diagnostic.message)
        }
    }
}

/// The first error of a step of the compiler.
#[doc(hidden)]
impl From<Vec<Diagnostic>> for Error {
    fn from(diagnostics: Vec<Diagnostic>) -> Self {
        match diagnostics.into_iter().next() {
            Some(first) => first.into(),
            None => Error::new("the source does not compile"),
        }
    }
}
