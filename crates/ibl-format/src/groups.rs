//! The groups of classes in a partitioned archive, for statistics.

use crate::codec::{Ints, Texts, check, section};
use crate::{Checked, Damaged, PeId, Result, Section};

section! {
    /// The groups of a partition.
    Groups, GroupsWriter {
        name: Texts,
        classes: Ints,
        /// Per pe-result: its group.
        pe_group: Ints,
    }
}

/// One group.
#[derive(Clone, Copy, Debug)]
pub struct Group<'a> {
    /// The most general classes in it, as source.
    pub name: &'a str,
    /// How many classes it has.
    pub classes: u32,
}

impl<'a> Groups<'a> {
    /// The groups.
    pub fn iter(&self) -> impl Iterator<Item = Result<Group<'a>>> {
        (0..self.name.len()).map(|row| {
            Ok(Group {
                name: self.name.get(row)?,
                classes: self.classes.get(row)?,
            })
        })
    }

    /// The number of the group that a pe-result belongs to.
    pub fn group_of(&self, result: PeId) -> Result<usize> {
        let group = self.pe_group.get(result.0)?;
        if group >= self.name.len() {
            return Err(Damaged(Section::Groups));
        }
        Ok(group as usize)
    }

    /// Reads all of the section, for an archive with this many pe-results.
    pub fn validate(&self, pe_results: u32) -> Checked {
        check::rows(check::texts(&self.name)?, &[self.classes])?;
        check::rows(pe_results, &[self.pe_group])?;
        check::below(&self.pe_group, self.name.len(), "group")
    }
}

impl GroupsWriter {
    /// Adds the next group.
    pub fn push(&mut self, group: Group<'_>) {
        self.name.push(group.name);
        self.classes.push(group.classes);
    }

    /// Puts the next pe-result into a group.
    pub fn push_pe_result(&mut self, group: u32) {
        self.pe_group.push(group);
    }
}
