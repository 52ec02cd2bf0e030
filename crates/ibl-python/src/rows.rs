//! Many lookups at once, as columns.
//!
//! Without the GIL, each distinct value gets a number. With it, each number then becomes one `str`.

use crate::error::{Result, raise, wrong_type};
use crate::lexicon::text;
use crate::shared::Shared;
use ibl::{Query, Selection, Worker};
use ibl_unify::Interner;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyInt, PyList, PyString};
use std::time::{Duration, Instant};

/// The columns before the selected ones.
const POSITION: &str = "position";
const QUERY: &str = "query";
/// The number of an open value.
const OPEN: u32 = u32::MAX;
/// How long the GIL is given up before Ctrl-C gets its turn, and after how many words the clock is read.
const SLICE: (Duration, usize) = (Duration::from_millis(100), 16);
/// The interner's offsets have 32 bits.
const MAX_BYTES: usize = 1 << 31;

/// The items of an iterable of `str`. A `str` itself is refused, because its letters are never what is meant.
fn strings<'py>(name: &str, iterable: &Bound<'py, PyAny>) -> Result<Vec<Bound<'py, PyString>>> {
    let single = iterable.is_instance_of::<PyString>() || iterable.is_instance_of::<PyBytes>();
    let refused = || {
        wrong_type(
            format_args!("`{name}`"),
            "a list or another iterable of str",
            iterable,
        )
    };
    let items = match iterable.try_iter() {
        Err(error) if !error.is_instance_of::<pyo3::exceptions::PyTypeError>(iterable.py()) => {
            return Err(error.into());
        }
        items => items.ok().filter(|_| !single).ok_or_else(refused)?,
    };
    let string = |(at, item): (usize, PyResult<Bound<'py, PyAny>>)| {
        let wrong = |item| wrong_type(format_args!("item {at} of `{name}`"), "a str", &item);
        item?
            .cast_into::<PyString>()
            .map_err(|error| wrong(error.into_inner()))
    };
    items.enumerate().map(string).collect()
}

/// The argument `select`.
pub(crate) fn paths(select: &Bound<'_, PyAny>) -> Result<Vec<String>> {
    strings("select", select)?
        .iter()
        .map(|path| Ok(path.to_str()?.to_owned()))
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
        (worker, query, selection): (&mut Worker, &Query, &Selection),
        words: &[Option<&str>],
        start: usize,
    ) -> Result<usize> {
        let began = Instant::now();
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
            if position % SLICE.1 == 0 && began.elapsed() > SLICE.0 {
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
    let (py, selection, words) = (
        words.py(),
        shared.selection(paths)?,
        strings("words", words)?,
    );
    let texts: Vec<_> = words.iter().map(text).collect();
    let mut table = Table {
        values: Interner::default(),
        positions: vec![],
        columns: vec![vec![]; paths.len()],
    };
    shared.with_worker(|worker| {
        let mut next = 0;
        while next < texts.len() {
            next = py.detach(|| table.fill((worker, query, &selection), &texts, next))?;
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
