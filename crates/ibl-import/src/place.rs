//! Where a row stands in its file.

use std::fmt;

/// Where a row stands in its file. It prints as `line 7`, `entry 7` or `row 7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub(crate) unit: &'static str,
    /// That of a text's line, a dictionary's entry or a sheet's row, counted from 1.
    pub number: u64,
}

impl Place {
    pub(crate) fn line(number: u64) -> Self {
        let unit = "line";
        Self { unit, number }
    }

    pub(crate) fn row(number: u64) -> Self {
        let unit = "row";
        Self { unit, number }
    }

    pub(crate) fn entry(number: u64) -> Self {
        let unit = "entry";
        Self { unit, number }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.unit, self.number)
    }
}
