//! The limit on dictionaries that spell their rows by rules, of which a few can spell any number.

use crate::error::counted;
use crate::rows::MAX_ROWS;

const FREE_ROWS: u64 = 1_000_000;
const ROWS_PER_BYTE: u64 = 100;
/// The form, the lemma and the tag of a row, on average.
const BYTES_PER_ROW: u64 = 128;

/// How much a dictionary spells.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub rows: u64,
    pub bytes: u64,
}

impl Size {
    /// The most that files of so many bytes may spell.
    pub fn limit(file_bytes: usize) -> Self {
        let rows = (FREE_ROWS + ROWS_PER_BYTE * file_bytes as u64).min(MAX_ROWS as u64);
        Self {
            rows,
            bytes: rows * BYTES_PER_ROW,
        }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            rows: self.rows.saturating_add(other.rows),
            bytes: self.bytes.saturating_add(other.bytes),
        }
    }

    pub fn times(self, factor: u64) -> Self {
        Self {
            rows: self.rows.saturating_mul(factor),
            bytes: self.bytes.saturating_mul(factor),
        }
    }

    /// The size of each row of `self` joined with each row of `other`.
    pub fn crossed(self, other: Self) -> Self {
        let mut crossed = self.times(other.rows);
        crossed.bytes = crossed.bytes.saturating_add(other.times(self.rows).bytes);
        crossed
    }

    /// The error names the limit that is passed: "the limit of 2,000,000 rows".
    pub fn verify(self, limit: Self) -> Result<(), String> {
        let passed = if self.rows > limit.rows {
            counted(limit.rows as usize, "row")
        } else if self.bytes > limit.bytes {
            format!("{} MiB of rows", limit.bytes >> 20)
        } else {
            return Ok(());
        };
        Err(format!("the limit of {passed}"))
    }
}
