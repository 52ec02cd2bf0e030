//! The pe-results: what partial evaluation has made of each precedence list.

use crate::codec::{Ints, Starts, check, section};
use crate::{Checked, Damaged, PeId, Result, Section, TermId};

section! {
    /// The pe-results.
    Pe, PeWriter {
        /// Per pe-result: its elements.
        element_starts: Starts,
        /// Per pe-result: the list term of its atomic defaults, in order.
        defaults: Ints,
        /// Per element: its term.
        element: Ints,
    }
}

impl Pe<'_> {
    /// How many pe-results there are.
    pub fn count(&self) -> u32 {
        self.defaults.len()
    }

    /// How many elements a pe-result has.
    #[inline]
    pub fn size(&self, result: PeId) -> Result<u32> {
        Ok(self.element_starts.range(result.0)?.len() as u32)
    }

    /// An element of a pe-result, counted from 0.
    #[inline]
    pub fn element(&self, result: PeId, number: u32) -> Result<TermId> {
        let row = self.element_starts.range(result.0)?.nth(number as usize);
        self.element
            .get(row.ok_or(Damaged(Section::Pe))?)
            .map(TermId)
    }

    /// All elements of a pe-result.
    pub fn elements(&self, result: PeId) -> Result<Vec<TermId>> {
        let rows = self.element_starts.range(result.0)?;
        rows.map(|row| self.element.get(row).map(TermId)).collect()
    }

    /// The list term of a pe-result's atomic defaults.
    #[inline]
    pub fn defaults(&self, result: PeId) -> Result<TermId> {
        self.defaults.get(result.0).map(TermId)
    }

    /// Reads all of the section, but not the terms that it refers to.
    pub fn validate(&self) -> Checked {
        check::starts(&self.element_starts, self.count(), self.element.len())
    }
}

impl PeWriter {
    /// Adds the next pe-result, with the list term of its defaults.
    pub fn push(&mut self, elements: &[TermId], defaults: TermId) {
        self.element
            .extend(elements.iter().map(|element| element.0));
        self.element_starts.end_at(self.element.len());
        self.defaults.push(defaults.0);
    }
}
