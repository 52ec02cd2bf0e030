//! The counts and sizes of an archive, and what each means.

use crate::error::Result;
use ibl::{Lexicon, internal};
use ibl_format::tables::Groups;
use ibl_format::{Damaged, Section};

/// The counts and sizes of an archive.
#[derive(Debug)]
#[non_exhaustive]
pub struct Stats {
    /// The version of the format: major and minor.
    pub version: (u16, u16),
    /// The counts that the build has recorded, then those of shapes, plans and bytes.
    pub figures: Vec<Figure>,
    /// The sections, in the order of the file.
    pub sections: Vec<SectionSize>,
}

/// One count.
#[derive(Debug)]
#[non_exhaustive]
pub struct Figure {
    /// Its key, such as `n_l` or `forms`.
    pub name: String,
    /// The count.
    pub value: u64,
}

/// A section of the file.
#[derive(Debug)]
#[non_exhaustive]
pub struct SectionSize {
    /// Its name.
    pub name: String,
    /// Its size.
    pub bytes: usize,
}

/// A group of classes in a partitioned archive.
#[derive(Debug)]
#[non_exhaustive]
pub struct Group {
    /// Its name.
    pub name: String,
    /// How many classes it has.
    pub classes: u32,
    /// How many pe-results it has.
    pub pe_results: u32,
}

impl Stats {
    /// Reads the figures, in constant time.
    ///
    /// # Errors
    ///
    /// The archive is damaged.
    pub fn of(lexicon: &Lexicon) -> Result<Self> {
        let tables = internal::tables(lexicon);
        let container = internal::container(lexicon);
        let mut figures = Vec::new();
        let mut add = |name: &str, value: u64| {
            let name = name.into();
            figures.push(Figure { name, value });
        };
        let counts = &tables.counts;
        for row in 0..counts.name.len() {
            add(counts.name.get(row)?, counts.value.get(row)?.into());
        }
        add("shapes", tables.shapes.main.len().into());
        add("plans", tables.plans.skeleton.len().into());
        add("bytes", container.bytes().len() as u64);
        let sections = container.entries().map(|section| SectionSize {
            name: section.name.to_string(),
            bytes: section.bytes.len(),
        });
        Ok(Stats {
            version: container.version(),
            figures,
            sections: sections.collect(),
        })
    }

    /// The figure with a key.
    pub fn figure(&self, name: &str) -> Option<u64> {
        let figure = self.figures.iter().rfind(|figure| figure.name == name);
        figure.map(|figure| figure.value)
    }
}

impl Group {
    /// The groups of an archive. One without a partition has none.
    ///
    /// # Errors
    ///
    /// The archive is damaged.
    pub fn all(lexicon: &Lexicon) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        let Some(section) = internal::container(lexicon).section(Section::Groups, true)? else {
            return Ok(groups);
        };
        let table = Groups::read(section)?;
        for row in 0..table.name.len() {
            groups.push(Group {
                name: table.name.get(row)?.into(),
                classes: table.classes.get(row)?,
                pe_results: 0,
            });
        }
        for pe in 0..table.pe_group.len() {
            let group = groups.get_mut(table.pe_group.get(pe)? as usize);
            group.ok_or(Damaged(Section::Groups))?.pe_results += 1;
        }
        Ok(groups)
    }
}
