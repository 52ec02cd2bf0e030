//! The rows of any importable file, with nothing inferred.

use crate::collector::Collector;
use crate::error::Error;
use crate::formats::{File, IsListed};
use crate::options::Options;
use crate::place::Place;
use crate::report::Report;
use crate::rows::{Merged, Places, Rows};
use crate::tags::{FileTags, Schema};
use std::collections::HashMap;
use std::path::Path;

/// The distinct rows of some files, trimmed and in NFC, in the order in which they first came.
pub struct Table {
    rows: Rows,
    merged: Vec<Merged>,
    places: Places,
    tag_sets: Vec<FileTags>,
    tags_are_detected: bool,
}

/// A feature under `syn` that an import would give a tag.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TagFeature {
    /// Such as `case`.
    pub name: String,
    /// One atom, or several that are alternatives.
    pub atoms: Vec<String>,
}

/// One row of a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableRow<'a> {
    /// The word as it stands in text.
    pub form: &'a str,
    /// The word as a dictionary lists it.
    pub lemma: &'a str,
    /// The tag as written. It is empty if the file has no tags.
    pub tag: &'a str,
    /// The sum of the row's counts, if it comes from a table with a column of counts.
    pub count: Option<u64>,
    /// What messages call the file, or the workbook's sheet, in which the row first stands.
    pub file: &'a str,
    /// Where it stands there.
    pub place: Place,
}

impl Table {
    /// Reads files of any format that [`Importer::add_file`](crate::Importer::add_file) takes.
    ///
    /// # Errors
    ///
    /// Those of [`Importer::add_file`](crate::Importer::add_file).
    pub fn read(paths: &[impl AsRef<Path>], options: &Options) -> Result<(Self, Report), Error> {
        Self::collect(open_each(paths), options, None)
    }

    /// Reads files that speak of a lexicon at hand, such as a list of corrections to it.
    ///
    /// `is_listed(form, lemma)` says whether the lexicon has that pair. It tells the forms from the lemmas even in a
    /// table of one row.
    ///
    /// # Errors
    ///
    /// Those of [`read`](Self::read).
    pub fn read_beside(
        paths: &[impl AsRef<Path>],
        options: &Options,
        is_listed: impl Fn(&str, &str) -> bool,
    ) -> Result<(Self, Report), Error> {
        Self::collect(open_each(paths), options, Some(&is_listed))
    }

    /// Each distinct row once.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = TableRow<'_>> {
        self.merged.iter().map(|merged| {
            let (file, place) = self.places.of_row(merged.first);
            TableRow {
                form: self.rows.words.get(merged.row.form),
                lemma: self.rows.words.get(merged.row.lemma),
                tag: self.rows.tags.get(merged.row.tag),
                count: merged.count,
                file,
                place,
            }
        })
    }

    /// The features of each tag of the rows.
    pub fn features(&self) -> HashMap<&str, Vec<TagFeature>> {
        let schema = Schema::new(&self.rows.tags, &self.tag_sets, self.tags_are_detected);
        let mut of_tags = HashMap::new();
        for (number, &rank) in schema.rank.iter().enumerate() {
            let tag = &schema.tags[rank as usize];
            let mut features = Vec::new();
            for (feature, (name, inventory)) in schema.features.iter().enumerate() {
                let atoms = tag.atoms(feature);
                if !atoms.is_empty() {
                    features.push(TagFeature {
                        name: name.clone(),
                        atoms: atoms.iter().map(|&atom| inventory[atom].clone()).collect(),
                    });
                }
            }
            of_tags.insert(self.rows.tags.get(number as u32), features);
        }
        of_tags
    }

    pub(crate) fn collect<'a>(
        files: impl IntoIterator<Item = Result<File<'a>, Error>>,
        options: &Options,
        is_listed: Option<IsListed<'_>>,
    ) -> Result<(Self, Report), Error> {
        let mut collector = Collector::new(options);
        collector.rows.places = Some(Places::default());
        for file in files {
            collector.add(file?, is_listed)?;
        }
        let Collector {
            mut rows,
            tag_sets,
            report,
            ..
        } = collector;
        rows.words.close();
        let merged = rows.merged(|_| true);
        let table = Self {
            places: rows.places.take().unwrap_or_default(),
            rows,
            merged,
            tag_sets,
            tags_are_detected: options.tags.is_none(),
        };
        Ok((table, report))
    }
}

fn open_each(paths: &[impl AsRef<Path>]) -> impl Iterator<Item = Result<File<'static>, Error>> {
    paths.iter().map(|path| File::open(path.as_ref()))
}
