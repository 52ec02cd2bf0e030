//! Figures about the source, and the checksums that bring optional sections into the fingerprint.

use crate::codec::{Bytes, Ints, Texts, check, require, section};
use crate::container::Container;
use crate::{Checked, Result, Written};
use xxhash_rust::xxh3::xxh3_64;

section! {
    /// Figures about the source.
    Counts, CountsWriter {
        name: Texts,
        value: Ints,
        /// For each optional section that changes an answer: its name as in the section table, and its checksum.
        covered: Option<Bytes>,
    }
}

const NAME: usize = 8;
const COVERED: usize = NAME + size_of::<u64>();

fn covering(name: &str, checksum: u64) -> [u8; COVERED] {
    let mut row = [0; COVERED];
    row[..name.len()].copy_from_slice(name.as_bytes());
    row[NAME..].copy_from_slice(&checksum.to_le_bytes());
    row
}

impl<'a> Counts<'a> {
    /// Each figure with its name.
    pub fn iter(&self) -> impl Iterator<Item = Result<(&'a str, u32)>> {
        (0..self.name.len()).map(|row| Ok((self.name.get(row)?, self.value.get(row)?)))
    }

    /// The figure of this name, if it is there and can be read.
    pub fn get(&self, name: &str) -> Option<u32> {
        let mut figures = self.iter().map_while(Result::ok);
        let (_, value) = figures.find(|&(known, _)| known == name)?;
        Some(value)
    }

    /// Reads all of the section, and compares the checksums with those of the sections that are there.
    pub fn validate(&self, container: &Container<'_>) -> Checked {
        check::rows(check::texts(&self.name)?, &[self.value])?;
        let (rows, rest) = self.covered.unwrap_or_default().as_chunks::<COVERED>();
        require!(rest.is_empty(), "its last checksum is cut short");
        for entry in container.entries() {
            let wanted = covering(entry.name, entry.checksum);
            let stated = rows.iter().find(|row| row[..NAME] == wanted[..NAME]);
            require!(
                stated.is_none_or(|row| *row == wanted),
                "it has another checksum for section `{}`",
                entry.name
            );
        }
        Ok(())
    }

    /// A writer that has what this section has.
    pub(crate) fn to_writer(self) -> Result<CountsWriter> {
        let mut writer = CountsWriter {
            covered: self.covered.map(<[u8]>::to_vec),
            ..CountsWriter::default()
        };
        for figure in self.iter() {
            let (name, value) = figure?;
            writer.push(name, value.into());
        }
        Ok(writer)
    }
}

impl CountsWriter {
    /// Adds a figure. One that is too large is stored as the largest.
    pub fn push(&mut self, name: &str, value: u64) {
        self.name.push(name);
        self.value.push(value.try_into().unwrap_or(u32::MAX));
    }

    /// Makes the fingerprint depend on an optional section.
    pub fn cover(&mut self, (name, bytes): &Written) {
        let row = covering(name, xxh3_64(bytes));
        self.covered.get_or_insert_default().extend(row);
    }
}
