//! Many lookups at once, as columns.
//!
//! Without the GIL, each distinct value gets a number. With it, each number then becomes one `str`.

use crate::error::{Result, raise, wrong_type};
use crate::shared::Shared;
use ibl::{Query, Selection, Worker};
use ibl_unify::Interner;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyInt, PyIterator, PyList, PyString};
use std::time::{Duration, Instant};

/// The columns before the selected ones.
const POSITION: &str = "position";
const QUERY: &str = "query";
/// The number of an open value.
const OPEN: u32 = u32::MAX;

/// The interner's offsets have 32 bits.
const MAX_BYTES: usize = 1 << 31;

/// How long the GIL is given up before Ctrl-C gets its turn.
pub(crate) struct Slice(Instant);

impl Slice {
    const LENGTH: Duration = Duration::from_millis(100);
    /// After how many words the clock is read.
    const WORDS: usize = 64;

    pub fn start() -> Self {
        Slice(Instant::now())
    }

    #[inline]
    pub fn is_over(&self, words_done: usize) -> bool {
        words_done.is_multiple_of(Self::WORDS) && self.0.elapsed() > Self::LENGTH
    }
}

/// The items of an argument. A `str` is refused, because its letters are never what is meant.
pub(crate) fn items<'py>(
    name: &str,
    iterable: &Bound<'py, PyAny>,
) -> Result<Bound<'py, PyIterator>> {
    let is_single = iterable.is_instance_of::<PyString>() || iterable.is_instance_of::<PyBytes>();
    match iterable.try_iter() {
        Ok(items) if !is_single => Ok(items),
        Err(error) if !error.is_instance_of::<PyTypeError>(iterable.py()) => Err(error.into()),
        _ => Err(wrong_type(
            format_args!("`{name}`"),
            "a list or another iterable of str",
            iterable,
        )),
    }
}

fn string<'py>(name: &str, at: usize, item: Bound<'py, PyAny>) -> Result<Bound<'py, PyString>> {
    item.cast_into::<PyString>().map_err(|other| {
        let what = format_args!("item {at} of `{name}`");
        wrong_type(what, "a str", &other.into_inner())
    })
}

/// The argument `words`, in which `None` is a missing word.
fn optional_words<'py>(words: &Bound<'py, PyAny>) -> Result<Vec<Option<Bound<'py, PyString>>>> {
    let mut strings = Vec::new();
    for (at, item) in items("words", words)?.enumerate() {
        let item = Some(item?).filter(|item| !item.is_none());
        strings.push(item.map(|item| string("words", at, item)).transpose()?);
    }
    Ok(strings)
}

/// The argument `select`.
pub(crate) fn paths(select: &Bound<'_, PyAny>) -> Result<Vec<String>> {
    items("select", select)?
        .enumerate()
        .map(|(at, path)| Ok(string("select", at, path?)?.to_str()?.to_owned()))
        .collect()
}

fn check_names(paths: &[String]) -> PyResult<()> {
    for (at, path) in paths.iter().enumerate() {
        if path == POSITION || path == QUERY {
            let message = format!(
                "the column `{path}` is always there; to select a feature of that name, write \"'{path}'\""
            );
            return Err(raise::QueryError::new_err(message));
        }
        if paths[..at].contains(path) {
            return Err(raise::QueryError::new_err(format!(
                "`{path}` is selected twice"
            )));
        }
    }
    Ok(())
}

struct Table {
    values: Interner,
    /// The position of each row's word.
    positions: Vec<usize>,
    columns: Vec<Vec<u32>>,
}

impl Table {
    #[inline]
    fn push(&mut self, position: usize, cells: impl Iterator<Item = Option<impl AsRef<[u8]>>>) {
        self.positions.push(position);
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            column.push(match (cell.as_ref().map(AsRef::as_ref), column.last()) {
                (None, _) => OPEN,
                (Some(text), Some(&above)) if above != OPEN && self.values.get(above) == text => {
                    above
                }
                (Some(text), _) => self.values.intern(text),
            });
        }
    }

    /// Adds the rows of the words from `start` on, until a slice of time is over. Gives the next word's position.
    fn fill(
        &mut self,
        worker: &mut Worker,
        query: &Query,
        selection: &Selection,
        words: &[Option<&str>],
        start: usize,
    ) -> Result<usize> {
        let slice = Slice::start();
        for (position, word) in words.iter().enumerate().skip(start) {
            let before = self.positions.len();
            if let Some(word) = word {
                for entry in worker.find(query, word)? {
                    entry.rows(selection, |cells| {
                        self.push(position, cells.iter().copied())
                    })?;
                    if self.values.bytes().len() > MAX_BYTES {
                        let message = format!(
                            "the limit on distinct values in one batch is {MAX_BYTES} bytes"
                        );
                        return Err(raise::LimitError::new_err(message).into());
                    }
                }
            }
            if self.positions.len() == before {
                self.push(position, std::iter::repeat(None::<&str>));
            }
            if slice.is_over(position + 1) {
                return Ok(position + 1);
            }
        }
        Ok(words.len())
    }
}

pub(crate) fn columns<'py>(
    shared: &Shared,
    query: &Query,
    words: &Bound<'py, PyAny>,
    paths: &[String],
) -> Result<Bound<'py, PyDict>> {
    check_names(paths)?;
    let py = words.py();
    let selection = shared.selection(paths)?;
    let words = optional_words(words)?;
    let texts: Vec<_> = words.iter().map(|word| text(word.as_ref()?)).collect();
    let mut table = Table {
        values: Interner::default(),
        positions: vec![],
        columns: vec![vec![]; paths.len()],
    };
    shared.with_worker(|worker| {
        let mut next = 0;
        while next < texts.len() {
            next = py.detach(|| table.fill(worker, query, &selection, &texts, next))?;
            py.check_signals()?;
        }
        Result::Ok(())
    })?;

    let dict = PyDict::new(py);
    let numbers: Vec<_> = (0..words.len())
        .map(|position| PyInt::new(py, position))
        .collect();
    dict.set_item(
        POSITION,
        PyList::new(
            py,
            table.positions.iter().map(|&position| &numbers[position]),
        )?,
    )?;
    dict.set_item(
        QUERY,
        PyList::new(py, table.positions.iter().map(|&position| &words[position]))?,
    )?;
    let values = table
        .values
        .iter()
        .map(|bytes| PyString::from_bytes(py, bytes))
        .collect::<PyResult<Vec<_>>>()?;
    for (path, column) in paths.iter().zip(table.columns) {
        dict.set_item(
            path,
            PyList::new(py, column.iter().map(|&number| values.get(number as usize)))?,
        )?;
    }
    Ok(dict)
}

/// The text of a word. One with a lone surrogate, as `surrogateescape` makes of invalid UTF-8, is in no lexicon.
#[inline]
pub(crate) fn text<'a>(word: &'a Bound<'_, PyString>) -> Option<&'a str> {
    word.to_str().ok()
}
