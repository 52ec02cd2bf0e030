//! How a command ends: its message and its exit status.

use ibl_analyze::stream;
use std::fmt::{self, Display};
use std::io::{self, Write};

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// Why a command stops early or fails.
#[derive(Debug)]
pub enum Failure {
    /// Bad input or a failed check, with the cause.
    Message(String),
    /// A question about an archive that has no answer.
    Inspection(ibl_inspect::Error),
    /// Errors that bring their own layout.
    Build(ibl_compile::Error),
    /// Everything has been said, and the status is 1.
    Reported,
    /// Nobody reads the output any more, which is no fault.
    ClosedPipe,
}

impl Failure {
    /// A failure with this cause.
    pub fn new(cause: impl Display) -> Self {
        Failure::Message(cause.to_string())
    }

    /// A file that could not be written.
    pub(crate) fn unwritable(path: &std::path::Path, cause: impl Display) -> Self {
        Self::new(format_args!("cannot write {}: {cause}", path.display()))
    }

    /// Says what there is to say, and gives the exit status.
    pub(crate) fn report(self) -> u8 {
        match self {
            Failure::ClosedPipe => return 0,
            Failure::Message(cause) => say(format_args!("error: {cause}")),
            Failure::Inspection(error) => say(format_args!("{:#}", error.report())),
            Failure::Build(error) => say(format_args!("{error:#}")),
            Failure::Reported => {}
        }
        1
    }
}

/// The first cause alone.
impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Message(cause) => f.write_str(cause),
            Failure::Inspection(error) => error.fmt(f),
            Failure::Build(error) => match error.messages().first() {
                Some(message) => f.write_str(message.cause()),
                None => Ok(()),
            },
            Failure::Reported | Failure::ClosedPipe => Ok(()),
        }
    }
}

impl From<ibl::Error> for Failure {
    fn from(error: ibl::Error) -> Self {
        Self::new(error)
    }
}

impl From<ibl_compile::Error> for Failure {
    fn from(error: ibl_compile::Error) -> Self {
        Failure::Build(error)
    }
}

impl From<ibl_inspect::Error> for Failure {
    fn from(error: ibl_inspect::Error) -> Self {
        Failure::Inspection(error)
    }
}

impl From<ibl_import::Error> for Failure {
    fn from(error: ibl_import::Error) -> Self {
        Self::new(error)
    }
}

impl From<stream::Error> for Failure {
    fn from(error: stream::Error) -> Self {
        match error {
            stream::Error::Write(error) => error.into(),
            stream::Error::Incomplete => Failure::Reported,
            error => Self::new(error),
        }
    }
}

/// For errors in writing to standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Self::new(format_args!("cannot write the output: {error}")),
        }
    }
}

/// Writes a line to standard error, in colour only on a terminal. There is nowhere to report a failure to do so.
pub(crate) fn say(message: impl Display) {
    _ = anstream::stderr().write_all(format!("{message}\n").as_bytes());
}
