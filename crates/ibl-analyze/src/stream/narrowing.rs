//! Entries without the readings that a stack hides.
//!
//! An entry can stand for several readings. It loses some by a further filter, `not (…)` for each.

use crate::Stack;
use crate::output::columns::Columns;
use crate::tags::TagPaths;
use ibl::{Entry, Kind, Lexicon};
use ibl_syntax::{Bare, Quoted};

type Row = Vec<Option<String>>;

/// Tells what a stack leaves of the entries of one of its lexicons.
pub struct Narrowing {
    /// Those of the form, of the lemma if there is one, and of the tag.
    paths: Vec<TypedPath>,
    columns: Columns,
    has_lemma: bool,
}

struct TypedPath {
    text: String,
    is_string: bool,
}

/// What is left of an entry.
pub enum Left {
    /// None of its readings is hidden.
    All,
    /// All are.
    Nothing,
    /// That which fits this description.
    Fitting(String),
}

/// A row of the columns as a reading.
struct RowReading<'r> {
    form: &'r str,
    lemma: &'r str,
    tag: Option<String>,
}

impl Narrowing {
    /// For the entries of a lexicon.
    ///
    /// # Errors
    ///
    /// The archive is damaged.
    pub fn new(lexicon: &Lexicon) -> Result<Self, ibl::Error> {
        let tag_paths = TagPaths::of(lexicon);
        let mut texts = vec![lexicon.keys()?.into_iter().next().unwrap_or_default()];
        texts.extend(tag_paths.all());
        let columns = Columns::new(lexicon, &texts)?;
        let mut paths = Vec::new();
        for text in texts {
            let is_string = lexicon.types().at(&text)?.kind() == Kind::String;
            paths.push(TypedPath { text, is_string });
        }
        Ok(Narrowing {
            paths,
            columns,
            has_lemma: tag_paths.lemma.is_some(),
        })
    }

    /// Calls `visit` with the form, the lemma and the tag of each reading of an entry.
    ///
    /// # Errors
    ///
    /// As for [`Entry::rows`].
    pub fn readings(
        &self,
        entry: &Entry<'_>,
        mut visit: impl FnMut(&str, &str, Option<&str>),
    ) -> Result<(), ibl::Error> {
        let name = self.name(entry)?;
        self.columns.rows(entry, |row| {
            let reading = RowReading::new(row, name);
            visit(reading.form, reading.lemma, reading.tag.as_deref());
        })
    }

    /// What is left of an entry.
    ///
    /// # Errors
    ///
    /// As for [`Entry::rows`].
    pub fn left(&self, entry: &Entry<'_>, stack: &Stack) -> Result<Left, ibl::Error> {
        let name = self.name(entry)?;
        let mut hidden: Vec<Row> = Vec::new();
        let mut any_is_shown = false;
        self.columns.rows(entry, |row| {
            let may_be_hidden = !stack.hidden_of(row[0].unwrap_or_default()).is_empty();
            if may_be_hidden && RowReading::new(row, name).is_hidden(stack) {
                hidden.push(row.iter().map(|value| value.map(String::from)).collect());
            } else {
                any_is_shown = true;
            }
        })?;
        if hidden.is_empty() {
            return Ok(Left::All);
        }
        if !any_is_shown {
            return Ok(Left::Nothing);
        }
        // A column in which all rows agree tells none from another.
        let mut differs = vec![false; self.paths.len()];
        self.columns.rows(entry, |row| {
            for (column, value) in row.iter().enumerate() {
                differs[column] |= *value != hidden[0][column].as_deref();
            }
        })?;
        let negations: Vec<_> = hidden
            .iter()
            .filter_map(|row| self.negation(row, &differs))
            .collect();
        if negations.is_empty() {
            return Ok(Left::All);
        }
        Ok(Left::Fitting(negations.join(", ")))
    }

    /// The lemma of all readings, if there is no column for it.
    fn name<'e>(&self, entry: &Entry<'e>) -> Result<Option<&'e str>, ibl::Error> {
        (!self.has_lemma).then(|| entry.word()).transpose()
    }

    fn negation(&self, row: &Row, differs: &[bool]) -> Option<String> {
        let mut equations = Vec::new();
        for (column, path) in self.paths.iter().enumerate() {
            match &row[column] {
                Some(value) if differs[column] && path.is_string => {
                    equations.push(format!("^{} = {}", path.text, Quoted(value)));
                }
                Some(value) if differs[column] => {
                    equations.push(format!("^{} = {}", path.text, Bare(value)))
                }
                _ => {}
            }
        }
        (!equations.is_empty()).then(|| format!("not ({})", equations.join(", ")))
    }
}

impl<'r> RowReading<'r> {
    fn new(row: &[Option<&'r str>], name: Option<&'r str>) -> Self {
        let mut values = row.iter().copied();
        let form = values.next().flatten().unwrap_or_default();
        let lemma = name.or_else(|| values.next().flatten());
        let tags: Vec<_> = values.flatten().filter(|tag| !tag.is_empty()).collect();
        RowReading {
            form,
            lemma: lemma.filter(|lemma| !lemma.is_empty()).unwrap_or(form),
            tag: (!tags.is_empty()).then(|| tags.join("+")),
        }
    }

    fn is_hidden(&self, stack: &Stack) -> bool {
        stack.hides(self.form, self.lemma, self.tag.as_deref())
    }
}
