//! The class `Entry`. It holds only a position, and brings the reader's view back for each question.

use crate::error::{Result, guard, in_path, raise, wrong_type};
use crate::opened::Lexicon;
use crate::rows::text;
use crate::shared::{Options, Query, Shared, Target};
use crate::values::{self, Source};
use crate::{html, pickling, rows};
use ibl::{Position, Structure};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator, PyList, PyString, PyTuple};
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

/// What is kept of a view, in a form that can leave its thread.
pub(crate) struct Found<'a> {
    pub position: Position,
    pub key: &'a str,
}

impl<'a> Found<'a> {
    #[inline]
    pub fn of(entry: ibl::Entry<'a>) -> Self {
        Found {
            position: entry.position(),
            key: entry.key().unwrap_or_default(),
        }
    }
}

/// One result of a lookup. It reads like a mapping from paths to values, and stays valid for as long as it is kept.
#[pyclass(module = "ibl_lexicon", frozen, mapping)]
pub(crate) struct Entry {
    lexicon: Py<Lexicon>,
    query: Arc<Query>,
    position: Position,
    /// The value of the key that it was found under.
    #[pyo3(get)]
    key: Py<PyString>,
}

/// Restores a pickled entry.
#[pyfunction]
pub(crate) fn entry_at(
    lexicon: &Bound<'_, Lexicon>,
    query: (Option<String>, Option<String>),
    position: Vec<u64>,
    key: Bound<'_, PyString>,
) -> Result<Entry> {
    let (key_path, filter) = query;
    // Only a delayed word has the third number.
    let [word, element, derivation] = [0, 1, 2].map(|at| position.get(at).copied().unwrap_or(0));
    let options = Options {
        key: key_path.as_deref(),
        filter: filter.as_deref(),
        ..Options::default()
    };
    guard(|| {
        Ok(Entry::new(
            lexicon,
            lexicon.get().shared.query(options)?,
            Position::from_numbers([word, derivation, element]),
            key,
        ))
    })
}

impl Entry {
    #[inline]
    pub fn new(
        lexicon: &Bound<'_, Lexicon>,
        query: Arc<Query>,
        position: Position,
        key: Bound<'_, PyString>,
    ) -> Self {
        Entry {
            lexicon: lexicon.clone().unbind(),
            query,
            position,
            key: key.unbind(),
        }
    }

    pub fn shared(&self) -> &Shared {
        &self.lexicon.get().shared
    }

    #[inline]
    fn view<T>(&self, py: Python<'_>, read: impl FnOnce(ibl::Entry<'_>) -> Result<T>) -> Result<T> {
        let key = self.key.to_str(py)?;
        self.shared().with_worker(|worker| {
            let view = worker
                .entry_at(&self.query.compiled, self.position, Some(key))?
                .next();
            read(view.ok_or_else(|| {
                raise::FormatError::new_err("the archive is damaged: an entry has vanished")
            })?)
        })
    }

    pub fn feature_structure(&self, py: Python<'_>) -> Result<Structure> {
        self.view(py, |view| Ok(view.structure()?))
    }

    /// The value at a target, unless it is open.
    #[inline]
    pub fn value<'py>(
        &self,
        py: Python<'py>,
        target: &Target,
    ) -> Result<Option<Bound<'py, PyAny>>> {
        match target {
            Target::Inner(path) => values::below(self, py, path),
            Target::Leaf(path) => self.view(py, |view| values::leaf(py, view.get(path)?)),
        }
    }

    /// Like [`Self::value`], with nothing for whatever is not a path.
    fn value_if_path<'py>(&self, path: &Bound<'py, PyAny>) -> Result<Option<Bound<'py, PyAny>>> {
        guard(|| {
            match path
                .cast::<PyString>()
                .ok()
                .and_then(text)
                .map(|path| self.shared().target(path))
            {
                Some(Ok(target)) => self.value(path.py(), &target),
                Some(Err(error)) if error.kind() != ibl::ErrorKind::Query => Err(error.into()),
                _ => Ok(None),
            }
        })
    }

    fn identity(&self) -> impl Eq + Hash {
        let fingerprint = self.shared().lexicon.fingerprint();
        let key = self.query.compiled.key_number();
        (
            fingerprint,
            self.position,
            key,
            self.query.filter.as_deref(),
        )
    }
}

impl Source for Entry {
    fn lexicon(&self) -> &ibl::Lexicon {
        &self.shared().lexicon
    }

    fn structure(&self, py: Python<'_>) -> Result<Option<Structure>> {
        self.feature_structure(py).map(Some)
    }

    fn leaf<'py>(&self, py: Python<'py>, path: &str) -> Result<Option<Bound<'py, PyAny>>> {
        self.value(py, &*self.shared().target(path)?)
    }

    fn allows(&self, py: Python<'_>, description: &str) -> Result<bool> {
        let options = Options {
            key: self.query.key.as_deref(),
            filter: self.query.filter.as_deref(),
            ..Options::default()
        };
        let query = self.shared().refined(options, Some(description))?;
        let key = self.key.to_str(py)?;
        self.shared().with_worker(|worker| {
            Ok(worker
                .entry_at(&query.compiled, self.position, Some(key))?
                .len()
                > 0)
        })
    }
}

#[pymethods]
impl Entry {
    /// The name of its word, such as "laufen" or "laufen/participle".
    #[getter]
    fn word(&self, py: Python<'_>) -> Result<String> {
        guard(|| self.view(py, |view| Ok(view.word()?.to_owned())))
    }

    fn __getitem__<'py>(&self, path: &Bound<'py, PyAny>) -> Result<Option<Bound<'py, PyAny>>> {
        guard(|| {
            let text = path
                .cast::<PyString>()
                .map_err(|_| wrong_type("a path", "a str", path))?
                .to_str()?;
            self.value(path.py(), &*self.shared().target(text).map_err(in_path)?)
        })
    }

    /// The value at a path, or `default` if it is open or the lexicon has no such path.
    #[pyo3(signature = (path, /, default=None))]
    fn get<'py>(
        &self,
        path: &Bound<'py, PyAny>,
        default: Option<Bound<'py, PyAny>>,
    ) -> Result<Option<Bound<'py, PyAny>>> {
        Ok(self.value_if_path(path)?.or(default))
    }

    fn __contains__(&self, path: &Bound<'_, PyAny>) -> Result<bool> {
        Ok(self.value_if_path(path)?.is_some())
    }

    /// The values that are not open, as nested dicts and lists.
    fn to_dict<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        guard(|| values::all(self, py))
    }

    /// The whole structure as one line of JSON, with its types, sharing, disjunctions and waiting predicates.
    fn to_json(&self, py: Python<'_>) -> Result<String> {
        guard(|| Ok(self.feature_structure(py)?.to_json()))
    }

    /// Each combination of values at the paths in `select` that one of its branches allows. An open value is None.
    fn rows<'py>(&self, select: &Bound<'py, PyAny>) -> Result<Bound<'py, PyList>> {
        guard(|| {
            let py = select.py();
            let selection = self.shared().selection(&rows::paths(select)?)?;
            let mut rows = Vec::new();
            self.view(py, |view| {
                Ok(view.rows(&selection, |cells| rows.push(PyTuple::new(py, cells)))?)
            })?;
            Ok(PyList::new(
                py,
                rows.into_iter().collect::<PyResult<Vec<_>>>()?,
            )?)
        })
    }

    /// The features of the root that are not open.
    fn keys<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Ok(self.to_dict(py)?.call_method0("keys")?)
    }

    /// The values of `keys()`.
    fn values<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Ok(self.to_dict(py)?.call_method0("values")?)
    }

    /// Each of `keys()` with its value.
    fn items<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Ok(self.to_dict(py)?.call_method0("items")?)
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyIterator>> {
        Ok(self.to_dict(py)?.try_iter()?)
    }

    fn __len__(&self, py: Python<'_>) -> Result<usize> {
        Ok(self.to_dict(py)?.len())
    }

    /// Without this, `if entry` would count its features.
    fn __bool__(&self) -> bool {
        true
    }

    fn __eq__(&self, other: &Self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.identity() == other.identity() && self.key.to_str(py)? == other.key.to_str(py)?)
    }

    fn __hash__(&self) -> u64 {
        rustc_hash::FxBuildHasher.hash_one(self.identity())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<pickling::Reduced<'py>> {
        let Query { key, filter, .. } = &*self.query;
        let [word, derivation, element] = self.position.to_numbers();
        let numbers = [word, element, derivation];
        let position = PyTuple::new(py, &numbers[..2 + usize::from(self.position.is_delayed())])?;
        pickling::call(
            py,
            "entry",
            (&self.lexicon, (key, filter), position, &self.key),
        )
    }

    fn __repr__(&self, py: Python<'_>) -> Result<String> {
        let word = PyString::new(py, &self.word(py)?);
        Ok(format!(
            "<Entry {} of the word {}>",
            self.key.bind(py).repr()?,
            word.repr()?
        ))
    }

    /// Its matrix without what is open or `none`.
    fn brief(&self, py: Python<'_>) -> Result<String> {
        guard(|| {
            Ok(self
                .feature_structure(py)?
                .brief()
                .to_string()
                .trim_end()
                .to_owned())
        })
    }

    fn __str__(&self, py: Python<'_>) -> Result<String> {
        guard(|| {
            Ok(self
                .feature_structure(py)?
                .to_string()
                .trim_end()
                .to_owned())
        })
    }

    fn _repr_html_(&self, py: Python<'_>) -> Result<String> {
        guard(|| {
            Ok(html::matrix(
                &self.word(py)?,
                &self.feature_structure(py)?.brief(),
            ))
        })
    }
}
