//! How a flaw in a section becomes a fault of the archive.

use ibl::ErrorKind;
use ibl_format::{Checked, Damaged, Flaw, FormatError, Section};
use std::fmt::{self, Display};

/// What is wrong with an archive, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(pub(super) String);

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Fault {}

pub(super) fn within<T>(section: Section, checked: Checked<T>) -> Result<T, Fault> {
    checked.map_err(|Flaw(flaw)| Fault(format!("{}: {flaw}", FormatError::from(Damaged(section)))))
}

/// The answer of the reader, or `None` if it is past a limit, as an answer from a valid archive can be.
pub(super) fn within_limits<T>(answer: Result<T, ibl::Error>, flaw: &str) -> Checked<Option<T>> {
    match answer {
        Err(error) if error.kind() != ErrorKind::Limit => Err(Flaw(flaw.into())),
        answer => Ok(answer.ok()),
    }
}

/// Checks `count` things, each a `what`. A flaw names the one that has it.
pub(super) fn each(count: u32, what: &str, mut check: impl FnMut(u32) -> Checked) -> Checked {
    for number in 0..count {
        check(number).map_err(|flaw| flaw.at(format_args!("{what} {number}")))?;
    }
    Ok(())
}
