//! The way to `_columns.py`, which turns a column of a data frame into a list.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyList;

/// A column as a list, with `None` for its missing values. Anything else stays as it is.
pub(crate) fn listed<'py>(words: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    static LISTED: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    if words.is_instance_of::<PyList>() {
        return Ok(words.clone());
    }
    LISTED
        .import(words.py(), "ibl_lexicon._columns", "listed")?
        .call1((words,))
}
