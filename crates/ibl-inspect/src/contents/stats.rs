//! The counts and sizes of an archive, and what each means.

use crate::error::Result;
use ibl::Lexicon;
use ibl_format::groups::Groups;
use ibl_format::{PeId, Section};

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

impl Figure {
    /// What it counts, in plain words.
    pub fn meaning(&self) -> &'static str {
        match self.name.as_str() {
            "n_l" => "words that are stored, written or generated",
            "n_n" => "classes that are no words",
            "n_cpl" => "different orders of superclasses that words have",
            "n_lfs" => "main, default and variant sections in all classes and words",
            "n_lfs_pe" => "the same, after the inherited ones have been combined in advance",
            "pe_results" => "combinations of inherited sections that were worked out in advance",
            "pe_elements" => "cells of paradigms in those combinations",
            "generated" => "stored words that generators have made",
            "elements" => "entries of all stored words: one for each word and cell",
            "forms" => "different stored values of the first key",
            "delayed" => "words that delayed generators make at lookup",
            "shapes" => "groups of words that differ only in their strings",
            "plans" => "entries that are stored with gaps for a word's strings",
            "bytes" => "the size of the file",
            _ => "a figure of a later version",
        }
    }
}

impl Stats {
    /// Reads the figures, in constant time.
    ///
    /// # Errors
    ///
    /// The archive is damaged.
    pub fn of(lexicon: &Lexicon) -> Result<Self> {
        let tables = &lexicon.archive().tables;
        let container = &lexicon.archive().container;
        let mut figures = Vec::new();
        let mut add = |name: &str, value: u64| {
            let name = name.into();
            figures.push(Figure { name, value });
        };
        for figure in tables.counts.iter() {
            let (name, value) = figure?;
            add(name, value.into());
        }
        add("shapes", tables.shapes.count().into());
        add("plans", tables.plans.count().into());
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
        let Some(section) = lexicon.archive().container.section(Section::Groups, true)? else {
            return Ok(groups);
        };
        let table = Groups::read(section)?;
        for group in table.iter() {
            let group = group?;
            groups.push(Group {
                name: group.name.into(),
                classes: group.classes,
                pe_results: 0,
            });
        }
        for result in (0..lexicon.archive().tables.pe.count()).map(PeId) {
            groups[table.group_of(result)?].pe_results += 1;
        }
        Ok(groups)
    }
}
