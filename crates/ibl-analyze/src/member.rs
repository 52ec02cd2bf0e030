//! One lexicon of a stack, with the paths and queries that analysis asks it.

use crate::tags::TagPaths;
use ibl::{Entry, Error, Lexicon, Path, Query, Selection, Value};

/// The queries for one set of filters.
#[derive(Clone, Debug)]
pub(crate) struct Queries {
    pub exact: Query,
    pub any_case: Query,
    /// Completes by the paper's algorithm 3, which is right for any strings.
    pub without_plans: Query,
}

impl Queries {
    pub fn new(exact: Query) -> Self {
        Queries {
            any_case: exact.clone().fold_case(true),
            without_plans: exact.clone().plans(false),
            exact,
        }
    }
}

/// What a selected path stands for in one lexicon.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Selected {
    /// The reading's lemma, which need not be its entry's.
    Lemma,
    /// The first key, which for a reading without an entry of its own is the token.
    Form(usize),
    /// A column of [`Member::values`].
    Column(usize),
    /// A path that this lexicon lacks.
    Missing,
}

/// A lexicon as analysis sees it.
#[derive(Clone, Debug)]
pub struct Member {
    pub(crate) lexicon: Lexicon,
    pub(crate) unfiltered: Queries,
    /// `None` if a filter does not fit the lexicon's types, so that no entry passes it.
    pub(crate) filtered: Option<Queries>,
    form: Path,
    lemma: Option<Path>,
    /// The number of the key that has the lemmas. Without one, the forms stand in for them.
    pub(crate) lemma_key: u32,
    tag_paths: Vec<String>,
    tags: Option<Selection>,
    /// The first key, and then the paths of the tag.
    forms_and_tags: Selection,
    pub(crate) selected: Vec<Selected>,
    /// The paths of the tag, and then the selected ones.
    values: Option<Selection>,
}

impl Member {
    /// Compiles the paths of forms, lemmas and tags.
    pub fn new(lexicon: &Lexicon) -> Result<Self, Error> {
        let paths = TagPaths::of(lexicon);
        let keys = lexicon.keys()?;
        let queries = Queries::new(lexicon.query());
        let is_lemma = |key: &String| Some(key) == paths.lemma.as_ref();
        Ok(Member {
            lemma_key: keys.iter().position(is_lemma).unwrap_or(0) as u32,
            lexicon: lexicon.clone(),
            filtered: Some(queries.clone()),
            unfiltered: queries,
            form: lexicon.path(keys.first().map_or("", String::as_str))?,
            lemma: paths.lemma.map(|path| lexicon.path(&path)).transpose()?,
            tags: selection(lexicon, &paths.tags)?,
            forms_and_tags: lexicon.select(&[&keys[..1], &paths.tags].concat())?,
            tag_paths: paths.tags,
            selected: Vec::new(),
            values: None,
        })
    }

    /// Adds a filter. After an error, nothing passes.
    pub(crate) fn filter(&mut self, description: &str) -> Result<(), Error> {
        if let Some(queries) = self.filtered.take() {
            self.filtered = Some(Queries::new(queries.exact.filter(description)?));
        }
        Ok(())
    }

    pub(crate) fn select(&mut self, paths: &[&str]) -> Result<(), Error> {
        let lemma = TagPaths::of(&self.lexicon).lemma;
        let keys = self.lexicon.keys()?;
        let mut columns = self.tag_paths.clone();
        self.selected.clear();
        for &path in paths {
            let name = path.trim().trim_start_matches('^');
            let selected = if lemma.as_deref() == Some(name) {
                Selected::Lemma
            } else if self.lexicon.path(path).is_err() {
                Selected::Missing
            } else {
                let column = columns.len();
                columns.push(path.into());
                if keys.first().is_some_and(|key| key == name) {
                    Selected::Form(column)
                } else {
                    Selected::Column(column)
                }
            };
            self.selected.push(selected);
        }
        self.values = selection(&self.lexicon, &columns)?;
        Ok(())
    }

    /// Calls `visit` with each value that an entry may have for the first key.
    pub fn each_form<'e>(
        &self,
        entry: &Entry<'e>,
        mut visit: impl FnMut(&'e str),
    ) -> Result<(), Error> {
        match entry.get(&self.form)? {
            Value::OneOf(forms) => {
                for form in forms {
                    visit(form);
                }
            }
            value => {
                if let Some(form) = value.as_str() {
                    visit(form);
                }
            }
        }
        Ok(())
    }

    pub(crate) fn has_form(&self, entry: &Entry<'_>, wanted: &str) -> Result<bool, Error> {
        let mut found = false;
        self.each_form(entry, |form| found |= form == wanted)?;
        Ok(found)
    }

    /// Calls `visit` with each lemma of an entry. Where the lemma is open, that is its key or the name of its word.
    #[inline]
    pub fn each_lemma<'e>(
        &self,
        entry: &Entry<'e>,
        mut visit: impl FnMut(&'e str) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(path) = &self.lemma else {
            return visit(entry.word()?);
        };
        match entry.get(path)? {
            Value::OneOf(lemmas) => lemmas.iter().copied().try_for_each(visit),
            value => match value.as_str().filter(|lemma| !lemma.is_empty()) {
                Some(lemma) => visit(lemma),
                None => visit(entry.key().map_or_else(|| entry.word(), Ok)?),
            },
        }
    }

    /// Whether all entries with the plan of this one have their word's first string as their lemma.
    pub(crate) fn has_lemma_first(&self, entry: &Entry<'_>) -> bool {
        self.lemma
            .as_ref()
            .is_some_and(|path| entry.has_first_string_at(path))
    }

    /// Whether entries have the path `lemma`.
    pub fn has_lemma_path(&self) -> bool {
        self.lemma.is_some()
    }

    /// Calls `visit` with each tag of an entry, at least once. The empty text stands for no tag.
    #[inline]
    pub fn each_tag(
        &self,
        entry: &Entry<'_>,
        scratch: &mut String,
        mut visit: impl FnMut(&str),
    ) -> Result<(), Error> {
        let Some(selection) = &self.tags else {
            visit("");
            return Ok(());
        };
        entry.rows(selection, |row| visit(tag_of(row, scratch)))
    }

    /// Whether all entries with the plans of this one have its tags.
    pub(crate) fn has_constant_tags(&self, entry: &Entry<'_>) -> Result<bool, Error> {
        let tags = self.tags.as_ref();
        tags.map_or(Ok(true), |selection| entry.has_constant_rows(selection))
    }

    /// Calls `visit` with each form of an entry, and each tag that goes with it.
    pub(crate) fn each_form_and_tag(
        &self,
        entry: &Entry<'_>,
        mut visit: impl FnMut(&str, &str),
    ) -> Result<(), Error> {
        let mut scratch = String::new();
        entry.rows(&self.forms_and_tags, |row| {
            if let [Some(form), tag @ ..] = row {
                visit(form, tag_of(tag, &mut scratch));
            }
        })
    }

    /// Whether the index of the first key has a value that starts with `text`.
    pub(crate) fn has_form_that_starts(&self, text: &str) -> Result<bool, Error> {
        let walk = || {
            let forms = self.lexicon.archive().tables.index.key(0)?.fst()?;
            forms.walk(forms.root(), text.as_bytes())
        };
        let state = walk().map_err(|damage| self.lexicon.blame(damage.into()))?;
        Ok(state.is_some())
    }

    /// Calls `visit` with each row of the selected paths that goes with `tag`.
    pub(crate) fn each_row(
        &self,
        entry: &Entry<'_>,
        tag: &str,
        mut visit: impl FnMut(&[Option<&str>]),
    ) -> Result<(), Error> {
        let Some(selection) = &self.values else {
            visit(&[]);
            return Ok(());
        };
        let mut scratch = String::new();
        entry.rows(selection, |row| {
            if tag_of(&row[..self.tag_paths.len()], &mut scratch) == tag {
                visit(row);
            }
        })
    }
}

fn selection(lexicon: &Lexicon, paths: &[String]) -> Result<Option<Selection>, Error> {
    if paths.is_empty() {
        return Ok(None);
    }
    lexicon.select(paths).map(Some)
}

/// The values that are not open, joined by `+`.
#[inline]
fn tag_of<'t>(values: &[Option<&'t str>], scratch: &'t mut String) -> &'t str {
    if let [only] = values {
        return only.unwrap_or_default();
    }
    scratch.clear();
    for value in values.iter().flatten() {
        if !scratch.is_empty() {
            scratch.push('+');
        }
        scratch.push_str(value);
    }
    scratch
}
