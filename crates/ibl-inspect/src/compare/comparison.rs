//! The missing and surplus forms of a table's lemmas, and the tags that differ.

use super::paradigms::{Paradigms, TagValues};
use super::tags::{self, Tags};
use crate::error::Result;
use ibl::{Lexicon, Query};
use ibl_analyze::tags::TagPaths;
use ibl_import::{Table, TableRow};
use std::collections::{BTreeMap, BTreeSet};

/// How a lexicon differs from a table in one form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    /// Only the table has the form.
    Missing,
    /// Only the lexicon has it.
    Surplus,
    /// Both have it, with different tags.
    Tags,
}

/// A form of a lemma in which a lexicon differs from a table.
#[derive(Debug)]
#[non_exhaustive]
pub struct Difference {
    /// How it differs.
    pub kind: Mismatch,
    /// The form.
    pub form: String,
    /// Its tags that only the table has.
    pub table_tags: BTreeSet<String>,
    /// Its tags that only the lexicon has.
    pub lexicon_tags: BTreeSet<String>,
}

/// Compares a lexicon with a table, for the lemmas that the table has.
pub struct Comparison<'t> {
    /// The table's rows, by lemma.
    rows: Vec<(&'t str, Vec<TableRow<'t>>)>,
    paradigms: Paradigms,
    tags: Tags<'t>,
    is_complete: bool,
}

impl<'t> Comparison<'t> {
    /// Only the elements that pass the filters of `query` count.
    ///
    /// # Errors
    ///
    /// The archive is damaged.
    pub fn new(lexicon: &Lexicon, query: &Query, table: &'t Table) -> Result<Self> {
        let paths = TagPaths::of(lexicon);
        let mut rows = BTreeMap::<_, Vec<_>>::new();
        for row in table.rows() {
            rows.entry(row.lemma).or_default().push(row);
        }
        Ok(Comparison {
            rows: rows.into_iter().collect(),
            paradigms: Paradigms::new(lexicon, query, &paths)?,
            tags: Tags::new(lexicon, &paths, table)?,
            is_complete: true,
        })
    }

    /// Says that the table has only some forms and tags of its lemmas, as a treebank does. Then none is surplus.
    #[must_use]
    pub fn incomplete(mut self, is_incomplete: bool) -> Self {
        self.is_complete = !is_incomplete;
        self
    }

    /// How many lemmas the table has.
    pub fn lemmas(&self) -> usize {
        self.rows.len()
    }

    /// The labels in the table's tags that name no atom of the lexicon, and so are not compared.
    pub fn ignored_labels(&self) -> impl Iterator<Item = &'t str> {
        self.tags.ignored.iter().copied()
    }

    /// Each lemma with its differences, both in byte order.
    pub fn differences(&mut self) -> impl Iterator<Item = Result<(&'t str, Vec<Difference>)>> {
        (0..self.rows.len()).map(|at| Ok((self.rows[at].0, self.of_lemma(at)?)))
    }

    fn of_lemma(&mut self, at: usize) -> Result<Vec<Difference>> {
        let (lemma, rows) = &self.rows[at];
        let paradigm = self.paradigms.of(lemma)?;
        let mut expected = BTreeMap::<&str, Vec<&str>>::new();
        for row in rows {
            expected.entry(row.form).or_default().push(row.tag);
        }
        if self.is_complete {
            for form in paradigm.keys() {
                expected.entry(form).or_default();
            }
        }
        let none = BTreeSet::new();
        let mut differences = Vec::new();
        for (form, tags) in expected {
            let readings = paradigm.get(form).unwrap_or(&none);
            differences.extend(self.of_form(form, &tags, readings));
        }
        Ok(differences)
    }

    fn of_form(
        &self,
        form: &str,
        tags: &[&str],
        readings: &BTreeSet<TagValues>,
    ) -> Option<Difference> {
        let kind = if readings.is_empty() {
            Mismatch::Missing
        } else if tags.is_empty() {
            Mismatch::Surplus
        } else {
            Mismatch::Tags
        };
        let mut table_tags = BTreeSet::new();
        for &tag in tags {
            if !readings.iter().any(|values| self.tags.agree(tag, values)) {
                table_tags.insert(tag.to_owned());
            }
        }
        let mut lexicon_tags = BTreeSet::new();
        for values in readings {
            if !tags.iter().any(|tag| self.tags.agree(tag, values)) {
                lexicon_tags.insert(tags::text(values));
            }
        }
        let has_surplus = self.is_complete && !lexicon_tags.is_empty();
        if table_tags.is_empty() && !has_surplus {
            return None;
        }
        table_tags.remove("");
        lexicon_tags.remove("");
        Some(Difference {
            kind,
            form: form.into(),
            table_tags,
            lexicon_tags,
        })
    }
}
