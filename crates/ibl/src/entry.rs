//! The results of a lookup.

use crate::archive::Archive;
use crate::lookup::{Engine, Hit, Memory, NO_PLAN, View};
use crate::skeleton::{Leaf, definite};
use crate::{Path, Position, Query, Result, Selection, Structure};
use ibl_format::words::Heading;
use ibl_format::{Damaged, Section, TermId};
use ibl_unify::Unifier;
use smallvec::SmallVec;
use std::fmt;

/// The entries that a lookup has found.
#[derive(Clone)]
pub struct Entries<'a> {
    archive: &'a Archive<'a>,
    query: &'a Query,
    memory: &'a Memory,
    hits: std::slice::Iter<'a, Hit>,
}

/// One result: an element of a word's extension, narrowed by the query. It is a view, valid until the next lookup.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    view: View<'a>,
    memory: &'a Memory,
}

/// What an entry has at a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// In some branch the string is unknown, any of several atoms is possible, or the path is not certainly there.
    Open,
    /// This atom.
    Atom(&'a str),
    /// This string.
    String(&'a str),
    /// One of two or more atoms or strings. [`Entry::rows`] tells which go with which values at other paths.
    OneOf(&'a [&'a str]),
}

impl<'a> Value<'a> {
    /// The atom or string, if there is exactly one.
    #[inline]
    pub fn as_str(self) -> Option<&'a str> {
        if let Value::Atom(text) | Value::String(text) = self {
            Some(text)
        } else {
            None
        }
    }
}

#[inline]
fn utf8(bytes: &[u8]) -> Result<&str> {
    Ok(str::from_utf8(bytes).map_err(|_| Damaged(Section::Terms))?)
}

impl<'a> Entry<'a> {
    #[inline]
    fn with_engine<T>(&self, work: impl FnOnce(&mut Engine) -> Result<T>) -> Result<T> {
        self.memory
            .with_engine(work)
            .map_err(|error| self.view.query.lexicon.blame(error))
    }

    /// The name of its word, such as `laufen` or `laufen/participle`.
    ///
    /// # Errors
    ///
    /// The archive is damaged.
    pub fn word(&self) -> Result<&'a str> {
        self.with_engine(|engine| {
            let name = engine.word_name(self.view)?;
            utf8(self.memory.values.alloc_slice_copy(name))
        })
    }

    /// Where it is in the lexicon. Unlike the entry, that outlasts the next lookup.
    #[inline]
    pub fn position(&self) -> Position {
        let hit = self.view.hit;
        Position {
            word: hit.word.number,
            derivation: hit.word.derivation,
            element: hit.element,
        }
    }

    /// The value of the key that it was found under, in NFC. An entry from [`Worker::word`](crate::Worker::word) has none.
    pub fn key(&self) -> Option<&'a str> {
        str::from_utf8(self.view.key()?).ok()
    }

    /// The value at a path.
    ///
    /// # Errors
    ///
    /// The path is for another lexicon, the archive is damaged, or the answer passes a limit.
    #[inline(always)]
    pub fn get(&self, path: &Path) -> Result<Value<'a>> {
        self.view.archive.accepts(path.selection.fingerprint)?;
        match self.stated(path) {
            Ok(Some(value)) => Ok(value),
            Ok(None) => self.get_from_rows(&path.selection),
            Err(error) => Err(self.view.query.lexicon.blame(error)),
        }
    }

    /// The value at a path, if the skeletons state it outright.
    #[inline(always)]
    fn stated(&self, path: &Path) -> Result<Option<Value<'a>>> {
        let view = self.view;
        let tables = &view.archive.tables;
        let column = &path.selection.columns[0];
        let leaf = match view.hit.plan {
            NO_PLAN => self.leaf_of_parts(path)?,
            plan => path.shortcuts.leaf(tables, plan, &column.features)?,
        };
        let Some(leaf) = leaf else {
            return Ok(None);
        };
        let text = utf8(view.leaf(leaf, &column.atoms)?)?;
        Ok(Some(match leaf {
            Leaf::Atom(_) => Value::Atom(text),
            Leaf::Slot(_) | Leaf::Text(_) => Value::String(text),
        }))
    }

    #[inline(never)]
    fn leaf_of_parts(&self, path: &Path) -> Result<Option<Leaf>> {
        let View {
            archive,
            hit,
            query,
            ..
        } = self.view;
        let tables = &archive.tables;
        let features = &path.selection.columns[0].features;
        for part in tables.words.parts(hit.word.heading).filter(|_| query.plans) {
            let plan = tables.shapes.plan(part, hit.element)?;
            if let Some(leaf) = path.shortcuts.leaf(tables, plan, features)? {
                return Ok(Some(leaf));
            }
        }
        // A shared value may be stated in another skeleton.
        Ok(definite(
            tables.terms.bytes,
            &self.view.skeletons()?,
            features,
        )?)
    }

    #[inline(never)]
    fn get_from_rows(&self, path: &Selection) -> Result<Value<'a>> {
        self.with_engine(|engine| {
            let table = engine.table(self.view, path)?;
            let values = self
                .memory
                .values
                .alloc_slice_fill_copy(engine.count(table), "");
            for (row, value) in values.iter_mut().enumerate() {
                let Some(text) = engine.cell(self.view, table, 1, (row, 0))? else {
                    return Ok(Value::Open);
                };
                *value = self.memory.values.alloc_str(utf8(text)?);
            }
            Ok(match *values {
                [] => Value::Open,
                [only] if path.columns[0].atoms.count() == 0 => Value::String(only),
                [only] => Value::Atom(only),
                _ => Value::OneOf(values),
            })
        })
    }

    /// Calls `visit` once with each combination of values that one of its branches allows. An open value is `None`.
    ///
    /// # Errors
    ///
    /// The selection is for another lexicon, the archive is damaged, or the answer passes a limit.
    pub fn rows(
        &self,
        selection: &Selection,
        mut visit: impl FnMut(&[Option<&str>]),
    ) -> Result<()> {
        self.with_engine(|engine| {
            let table = engine.table(self.view, selection)?;
            let width = selection.columns.len();
            let mut cells = SmallVec::<[_; 32]>::from_elem(None, width);
            for row in 0..engine.count(table) {
                let unchanged = table
                    .filter(|_| row > 0)
                    .map_or(0, |table| table.lead as usize);
                for column in unchanged..width {
                    cells[column] = engine
                        .cell(self.view, table, width, (row, column))?
                        .map(utf8)
                        .transpose()?;
                }
                visit(&cells);
            }
            Ok(())
        })
    }

    /// Appends its [rows](Self::rows) as [tab-separated lines](crate::tsv) that each start with `prefix`.
    ///
    /// # Errors
    ///
    /// As for [`Self::rows`], or `out` passes the [limit on one answer](crate::tsv::within_answer). Some of the lines may
    /// have been written then.
    #[inline]
    pub fn write_rows(
        &self,
        selection: &Selection,
        prefix: &[u8],
        out: &mut Vec<u8>,
    ) -> Result<()> {
        self.with_engine(|engine| engine.write_rows(self.view, selection, prefix, out))
    }

    /// A copy of the whole feature structure, with its sharing, disjunctions and waiting predicates.
    ///
    /// # Errors
    ///
    /// The archive is damaged, or the answer passes a limit.
    pub fn structure(&self) -> Result<Structure> {
        self.with_engine(|engine| engine.structure(self.view))
    }
}

/// For the rest of the toolkit.
#[doc(hidden)]
impl<'a> Entry<'a> {
    /// The heading of its word.
    pub fn heading(&self) -> Heading {
        self.view.hit.word.heading
    }

    /// The number of its plan, if it has just one and its query has no filter.
    #[inline(always)]
    pub fn unfiltered_plan(&self) -> Option<usize> {
        let View { hit, query, .. } = self.view;
        (hit.plan != NO_PLAN && query.filter == TermId::ANY).then_some(hit.plan.at())
    }

    /// Whether all entries with its plans have the same rows, if they are found by a key.
    pub fn has_constant_rows(&self, selection: &Selection) -> Result<bool> {
        let table = self.with_engine(|engine| engine.table(self.view, selection))?;
        Ok(self.view.key().is_some() && table.is_some_and(|table| table.is_constant()))
    }

    /// Whether it has one plan, and that puts the first string of any word at `path`.
    pub fn has_first_string_at(&self, path: &Path) -> bool {
        let (plan, tables) = (self.view.hit.plan, &self.view.archive.tables);
        let features = &path.selection.columns[0].features;
        plan != NO_PLAN
            && matches!(
                path.shortcuts.leaf(tables, plan, features),
                Ok(Some(Leaf::Slot(0)))
            )
    }

    /// The strings of its word.
    pub fn own_strings(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        self.view.own_strings()
    }

    /// The skeletons of its plans, and the strings for their slots.
    pub fn skeletons(&self) -> Result<(Vec<TermId>, impl Iterator<Item = &'a [u8]> + use<'a>)> {
        Ok((self.view.skeletons()?.to_vec(), self.view.slots()?))
    }

    /// Calls `visit` with the element as the lexicon has it, without the query's narrowing and filter.
    pub fn with_element<T>(&self, visit: impl FnOnce(&mut Unifier<'_>) -> T) -> Result<T> {
        let visited = self
            .memory
            .with_engine(|engine| engine.with_element(self.view, visit))?;
        Ok(visited.ok_or(Damaged(Section::Index))?)
    }
}

impl<'a> Entries<'a> {
    #[inline]
    pub(crate) fn new(archive: &'a Archive<'a>, query: &'a Query, memory: &'a Memory) -> Self {
        Entries {
            archive,
            query,
            memory,
            hits: memory.found.hits.iter(),
        }
    }
}

impl<'a> Iterator for Entries<'a> {
    type Item = Entry<'a>;

    #[inline]
    fn next(&mut self) -> Option<Entry<'a>> {
        let view = View {
            archive: self.archive,
            query: self.query,
            found: &self.memory.found,
            hit: self.hits.next()?,
        };
        Some(Entry {
            view,
            memory: self.memory,
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.hits.size_hint()
    }
}

impl ExactSizeIterator for Entries<'_> {}

impl fmt::Debug for Entries<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry")
            .field("word", &self.word())
            .field("key", &self.key())
            .finish_non_exhaustive()
    }
}
