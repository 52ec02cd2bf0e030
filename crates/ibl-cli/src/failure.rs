//! How a command ends: its message and its exit status.

use crate::generate;
use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

/// Why a command stops early or fails.
#[derive(Debug)]
pub enum Failure {
    /// Bad input or a failed check, with the cause.
    Message(String),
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

    /// Puts the file in front of a report of damage from code that knows only the archive's tables.
    pub(crate) fn naming_damaged_file(self, file: impl FnOnce() -> PathBuf) -> Self {
        match self.to_string() {
            cause if cause.starts_with("the archive is damaged") => {
                Self::new(format_args!("{}: {cause}", file().display()))
            }
            _ => self,
        }
    }

    /// Says what there is to say, and gives the exit status.
    pub(crate) fn report(self) -> u8 {
        match self {
            Failure::ClosedPipe => return 0,
            Failure::Message(cause) => say(format_args!("error: {cause}")),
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
            Failure::Build(error) => f.write_str(
                error
                    .messages()
                    .first()
                    .map_or("", |message| message.cause()),
            ),
            _ => Ok(()),
        }
    }
}

impl From<ibl::Error> for Failure {
    fn from(error: ibl::Error) -> Self {
        Self::new(error)
    }
}

impl From<ibl_format::Damaged> for Failure {
    fn from(damaged: ibl_format::Damaged) -> Self {
        ibl::Error::from(damaged).into()
    }
}

impl From<ibl_compile::Error> for Failure {
    fn from(error: ibl_compile::Error) -> Self {
        Failure::Build(error)
    }
}

impl From<ibl_inspect::Fault> for Failure {
    fn from(fault: ibl_inspect::Fault) -> Self {
        Failure::Build(fault.0)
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

/// Parses the command line, and runs a command. Wrong usage has the status 2.
pub fn main<Arguments: clap::Parser>(run: impl FnOnce(Arguments) -> crate::Result<()>) -> ExitCode {
    let command = || Arguments::command().arg(generate::option());
    let matches = command().get_matches();
    let ran = match matches.get_one::<String>(generate::OPTION) {
        Some(what) => generate::run(command(), what),
        None => run(Arguments::from_arg_matches(&matches)
            .unwrap_or_else(|error| error.format(&mut command()).exit())),
    };
    ExitCode::from(ran.map_or_else(Failure::report, |()| 0))
}
