//! The results of a lookup.

use crate::engine::Engine;
use crate::found::{Hit, View};
use crate::lexicon::Archive;
use crate::skeleton::Leaf;
use crate::worker::Memory;
use crate::{Path, Query, Result, Selection, Structure};
use ibl_format::template::Strings;
use ibl_format::{Damaged, Section, WordId};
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
    pub(crate) view: View<'a>,
    pub(crate) memory: &'a Memory,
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

/// Appends the name of a word.
pub(crate) fn push_name(
    archive: &Archive<'_>,
    word: WordId,
    strings: &mut Strings,
    name: &mut Vec<u8>,
) -> Result<()> {
    let tables = &archive.tables;
    let at = name.len();
    strings.clear();
    let (heading, end) = tables.words.load(word, strings)?;
    name.extend_from_slice(end);
    let template = tables
        .shapes
        .templates
        .bytes(tables.shapes.name.get(heading.shape.0)?)?;
    let slots = strings.count();
    let start = strings
        .run(template, 0, &tables.mappings)
        .and_then(|()| strings.get(slots));
    name.splice(
        at..at,
        start.ok_or(Damaged(Section::Shapes))?.iter().copied(),
    );
    Ok(())
}

impl<'a> Entry<'a> {
    #[inline]
    pub(crate) fn with_engine<T>(&self, work: impl FnOnce(&mut Engine) -> Result<T>) -> Result<T> {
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
            engine.text.clear();
            push_name(
                self.view.archive,
                self.view.hit.word,
                &mut engine.strings,
                &mut engine.text,
            )?;
            utf8(self.memory.values.alloc_slice_copy(&engine.text))
        })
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
    #[inline]
    pub fn get(&self, Path(path, shortcuts): &Path) -> Result<Value<'a>> {
        let (view, column) = (self.view, &path.columns[0]);
        view.archive.accepts(path.fingerprint)?;
        let value = match shortcuts.definite(
            view.archive.tables.terms.bytes,
            view.layers(),
            &column.features,
        ) {
            Ok(Some(leaf @ Leaf::Atom(_))) => {
                view.leaf(leaf, column).and_then(utf8).map(Value::Atom)
            }
            Ok(Some(leaf)) => view.leaf(leaf, column).and_then(utf8).map(Value::String),
            Ok(None) => return self.search(path),
            Err(damaged) => Err(damaged.into()),
        };
        value.map_err(|error| view.query.lexicon.blame(error))
    }

    fn search(&self, path: &Selection) -> Result<Value<'a>> {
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
                [only] if path.columns[0].atoms.is_empty() => Value::String(only),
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
            let (table, width) = (engine.table(self.view, selection)?, selection.columns.len());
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

    /// A copy of the whole feature structure, with its sharing, disjunctions and waiting predicates.
    ///
    /// # Errors
    ///
    /// The archive is damaged, or the answer passes a limit.
    pub fn structure(&self) -> Result<Structure> {
        self.with_engine(|engine| engine.structure(self.view))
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
        let Entries {
            archive,
            query,
            memory,
            ..
        } = *self;
        Some(Entry {
            view: View {
                archive,
                query,
                found: &memory.found,
                hit: self.hits.next()?,
            },
            memory,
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
