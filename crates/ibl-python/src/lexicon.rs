//! The methods of the class `Lexicon`.

use crate::analysis::Analyzers;
use crate::entry::{Entry, Found};
use crate::error::{Result, guard, raise, wrong_type};
use crate::opened::Lexicon;
use crate::rows::text;
use crate::shared::Options;
use crate::stack::{Stack, Token, description};
use crate::{columns, pickling, rows};
use ibl_analyze::Analyzer;
use ibl_compile::output;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyList, PyString, PyTuple, PyType};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[pyfunction]
pub(crate) fn open(py: Python<'_>, path: PathBuf, checksums: bool) -> Result<Lexicon> {
    let open = || {
        if checksums {
            ibl::Lexicon::open(&path)
        } else {
            ibl::Lexicon::open_without_checksums(&path)
        }
    };
    guard(|| Ok(Lexicon::new(py.detach(open)?, checksums)))
}

/// An archive in memory, for a spaCy pipeline that is restored from bytes.
#[pyfunction]
pub(crate) fn from_bytes(py: Python<'_>, bytes: &[u8]) -> Result<Lexicon> {
    let read = || ibl::Lexicon::from_bytes(bytes);
    guard(|| Ok(Lexicon::new(py.detach(read)?, true)))
}

fn options<'a>(
    key: Option<&'a str>,
    filter: Option<&'a Bound<'_, PyAny>>,
    fold_case: bool,
    prefix: bool,
    fuzzy: i64,
    limit: Option<i64>,
) -> Result<Options<'a>> {
    let filter = description(filter)?;
    let negative = |name, number| {
        raise::QueryError::new_err(format!("`{name}` cannot be negative, and is {number}"))
    };
    let fuzzy = u64::try_from(fuzzy)
        .map_err(|_| negative("fuzzy", fuzzy))?
        .try_into()
        .unwrap_or(u32::MAX);
    let limit = limit
        .map(|limit| usize::try_from(limit).map_err(|_| negative("limit", limit)))
        .transpose()?;
    Ok(Options {
        key,
        filter,
        fold_case,
        prefix,
        fuzzy,
        limit,
    })
}

#[pymethods]
#[allow(clippy::too_many_arguments, reason = "they are keyword arguments")]
impl Lexicon {
    /// The entries that have `word` as their key. An unknown word has none.
    ///
    /// `key` names another key, such as "lemma". `where` is a description that is unified into each entry.
    /// `fold_case`, `prefix` and `fuzzy` also find other keys, and `limit` bounds how many.
    #[pyo3(signature = (word, *, key=None, r#where=None, fold_case=false, prefix=false, fuzzy=0, limit=None))]
    fn lookup<'py>(
        this: &Bound<'py, Self>,
        word: &Bound<'py, PyAny>,
        key: Option<&str>,
        r#where: Option<&Bound<'py, PyAny>>,
        fold_case: bool,
        prefix: bool,
        fuzzy: i64,
        limit: Option<i64>,
    ) -> Result<Bound<'py, PyList>> {
        static ENTRIES: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        guard(|| {
            let py = this.py();
            let shared = &this.get().shared;
            let word = word
                .cast::<PyString>()
                .map_err(|_| wrong_type("the word", "a str", word))?;
            let options = options(key, r#where, fold_case, prefix, fuzzy, limit)?;
            let query = shared.query(options)?;
            let list = ENTRIES
                .import(py, "ibl_lexicon._entries", "Entries")?
                .call0()?;
            let list = list.cast_into::<PyList>().map_err(PyErr::from)?;
            let Some(text) = text(word) else {
                return Ok(list);
            };
            shared.with_worker(|worker| {
                let mut append = |found: Found<'_>| {
                    let reuse = found.key == text && word.is_exact_instance_of::<PyString>();
                    let key = if reuse {
                        word.clone()
                    } else {
                        PyString::new(py, found.key)
                    };
                    list.append(Entry::new(this, query.clone(), found.position, key))
                };
                if options.searches() {
                    let found = py.detach(|| {
                        worker
                            .find(&query.compiled, text)
                            .map(|all| all.map(Found::of).collect::<Vec<_>>())
                    });
                    found?.into_iter().try_for_each(&mut append)?;
                } else {
                    worker
                        .find(&query.compiled, text)?
                        .map(Found::of)
                        .try_for_each(&mut append)?;
                }
                Result::Ok(())
            })?;
            Ok(list)
        })
    }

    /// Looks up many words with the GIL released, and gives columns for `pandas.DataFrame` or `polars.DataFrame`.
    ///
    /// The columns are "position", "query" and the paths in `select`. An open value is None, and an unknown or missing
    /// word has one row of them. The other arguments are those of `lookup`.
    #[pyo3(signature = (words, select, *, key=None, r#where=None, fold_case=false, prefix=false, fuzzy=0, limit=None))]
    fn rows<'py>(
        &self,
        words: &Bound<'py, PyAny>,
        select: &Bound<'py, PyAny>,
        key: Option<&str>,
        r#where: Option<&Bound<'py, PyAny>>,
        fold_case: bool,
        prefix: bool,
        fuzzy: i64,
        limit: Option<i64>,
    ) -> Result<Bound<'py, PyDict>> {
        guard(|| {
            let query = self
                .shared
                .query(options(key, r#where, fold_case, prefix, fuzzy, limit)?)?;
            let words = columns::listed(words)?;
            rows::columns(&self.shared, &query.compiled, &words, &rows::paths(select)?)
        })
    }

    /// The best lemma of each word, with the GIL released. A missing value, such as None or NaN, gives None.
    ///
    /// Each word stands alone. With `cache=False`, a word that comes again is analysed again.
    #[pyo3(signature = (words, *, r#where=None, cache=true))]
    fn lemmatize<'py>(
        this: &Bound<'py, Self>,
        words: &Bound<'py, PyAny>,
        r#where: Option<&Bound<'py, PyAny>>,
        cache: bool,
    ) -> Result<Bound<'py, PyList>> {
        Self::_alone(this)?.lemmatize(words, r#where, cache)
    }

    /// The tokens of a text, each with its best `top` readings, or with all for None. The GIL is released.
    #[pyo3(signature = (text, *, top=Some(1), r#where=None))]
    fn analyze(
        this: &Bound<'_, Self>,
        text: &Bound<'_, PyAny>,
        top: Option<i64>,
        r#where: Option<&Bound<'_, PyAny>>,
    ) -> Result<Vec<Token>> {
        Stack::analyze(
            &Bound::new(this.py(), Self::_alone(this)?)?,
            text,
            top,
            r#where,
        )
    }

    /// This lexicon with the files `add` over it, and without the readings in the tables `hide`.
    ///
    /// Each is a path or several. To add are archives, or anything that `build` reads; later ones come first.
    #[pyo3(signature = (add=None, hide=None))]
    fn stack<'py>(
        this: &Bound<'py, Self>,
        add: Option<Bound<'py, PyAny>>,
        hide: Option<Bound<'py, PyAny>>,
    ) -> Result<Bound<'py, PyAny>> {
        let module = this.py().import("ibl_lexicon._build")?;
        Ok(module.call_method1("stack", (Self::_alone(this)?, add, hide))?)
    }

    /// The stack that has only this lexicon.
    fn _alone(this: &Bound<'_, Self>) -> Result<Stack> {
        guard(|| {
            let Lexicon {
                shared, analyzers, ..
            } = this.get();
            // Whoever else is making them meanwhile may be a thread that a `fork` has left behind, so none waits.
            let analyzers = match analyzers.get(this.py()) {
                Some(analyzers) => analyzers.clone(),
                None => {
                    let new = Arc::new(Analyzers::new(Analyzer::new(shared.lexicon.clone())?));
                    _ = analyzers.set(this.py(), new.clone());
                    new
                }
            };
            Ok(Stack::new(this.clone().into_any().unbind(), analyzers))
        })
    }

    /// The archive as it is mapped, whatever its path has by now.
    fn _bytes<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, self.shared.lexicon.archive().container.bytes())
    }

    /// Writes those bytes by a rename, since the file at `path` may be mapped.
    fn _write(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let write = || output::replace(&path, self.shared.lexicon.archive().container.bytes());
        py.detach(write).map_err(|error| {
            let message = format!("cannot write {}: {error}", path.display());
            io::Error::new(error.kind(), message).into()
        })
    }

    /// The absolute path that it was opened from.
    #[getter]
    fn path(&self) -> &Path {
        self.shared.lexicon.file().unwrap_or(Path::new(""))
    }

    /// A hash of the content, as 16 hexadecimal digits.
    #[getter]
    fn fingerprint(&self) -> String {
        format!("{:016x}", self.shared.lexicon.fingerprint())
    }

    /// The paths that `key` can name, the default one first.
    #[getter]
    fn key_paths<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyTuple>> {
        guard(|| Ok(PyTuple::new(py, self.shared.lexicon.keys()?)?))
    }

    /// Whether its path now has another file, as after a rebuild.
    fn is_stale(&self, py: Python<'_>) -> bool {
        py.detach(|| self.shared.lexicon.is_stale())
    }

    /// The lexicon that is at its path now: itself, unless it is stale. It and its entries stay valid.
    fn reload<'py>(this: &Bound<'py, Self>) -> Result<Bound<'py, Self>> {
        let py = this.py();
        let Lexicon {
            shared, checksums, ..
        } = this.get();
        guard(
            || match py.detach(|| shared.lexicon.is_stale().then(|| shared.lexicon.reload())) {
                Some(new) => Ok(Bound::new(py, Lexicon::new(new?, *checksums))?),
                None => Ok(this.clone()),
            },
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<pickling::Reduced<'py>> {
        if self.shared.lexicon.file().is_none() {
            return pickling::call(py, "lexicon_in_memory", (self._bytes(py),));
        }
        let state = (self.path().as_os_str(), self.fingerprint(), self.checksums);
        pickling::call(py, "lexicon", state)
    }

    fn __copy__(this: Py<Self>) -> Py<Self> {
        this
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__(this: Py<Self>, _memo: &Bound<'_, PyAny>) -> Py<Self> {
        this
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.shared.lexicon.fingerprint() == other.shared.lexicon.fingerprint()
    }

    fn __hash__(&self) -> u64 {
        self.shared.lexicon.fingerprint()
    }

    fn __repr__(&self) -> String {
        let path = self.path().display();
        let words = self.shared.lexicon.words();
        format!(
            "<Lexicon {path}: {words} word{}, {}>",
            if words == 1 { "" } else { "s" },
            self.fingerprint()
        )
    }
}
