//! One element that a lookup has found, and the limits on all of them.

use crate::{Error, ErrorKind, Result};
use ibl_format::template::{MAX_TEXT, Strings};
use ibl_format::words::Heading;
use ibl_format::{Damaged, PlanId, Section, WordAt, WordId};
use std::ops::Range;

pub(super) const MAX_RESULTS: usize = 4_000_000;
pub(super) const MAX_STRINGS: u32 = 1 << 25;
/// It leaves room for the record of one more word.
const MAX_BYTES: usize = MAX_TEXT - (1 << 20);
/// The key of an element that was not found through an index.
pub(crate) const NO_KEY: u32 = u32::MAX;
pub(crate) const NO_PLAN: PlanId = PlanId(u32::MAX);
/// The number of a word that a caller has made up.
pub(crate) const UNLISTED: WordId = WordId(u32::MAX);

/// A word, but for its strings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    /// The stored word that it is or is generated from, or [`UNLISTED`].
    pub number: WordId,
    /// See [`Position`](crate::Position).
    pub derivation: u64,
    pub heading: Heading,
    /// How many of its slots are its own strings.
    pub own_strings: u32,
}

impl Word {
    #[inline]
    pub fn at(&self) -> WordAt {
        WordAt {
            stored: self.number,
            derivation: self.derivation,
        }
    }
}

/// An element of a word's extension.
#[derive(Clone, Debug)]
pub(crate) struct Hit {
    pub word: Word,
    /// The number of its combination of the word's variant and the pe-results' elements.
    pub element: u32,
    /// The string that it was found under, or [`NO_KEY`].
    pub key: u32,
    /// Its slots, among the strings.
    pub slots: Range<u32>,
    /// Whether those are only its word's own, as its programs have not run.
    pub lacks_slots: bool,
    /// Its one plan, or [`NO_PLAN`] if it has several or none.
    pub plan: PlanId,
}

#[cold]
pub(super) fn too_many() -> Error {
    Error::new(
        ErrorKind::Limit,
        format_args!(
            "the limit on results of one lookup is {MAX_RESULTS}, with {MAX_STRINGS} strings of {MAX_BYTES} bytes in all"
        ),
    )
}

#[inline(always)]
pub(super) fn ensure_room(strings: &Strings) -> Result<()> {
    if strings.count() > MAX_STRINGS || strings.size() > MAX_BYTES {
        return Err(too_many());
    }
    Ok(())
}

/// Why a program did not run on the strings of a word that has it.
#[cold]
pub(super) fn stuck(strings: &Strings) -> Error {
    let full = ensure_room(strings).err();
    full.unwrap_or_else(|| Damaged(Section::Plans).into())
}
