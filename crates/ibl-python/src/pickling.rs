//! The way to the functions of `_pickling.py`.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// What `__reduce__` gives: a function and its arguments.
pub(crate) type Reduced<'py> = (Bound<'py, PyAny>, Bound<'py, PyTuple>);

pub(crate) fn call<'py>(
    py: Python<'py>,
    name: &str,
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>, Error = PyErr>,
) -> PyResult<Reduced<'py>> {
    let function = py.import("ibl_lexicon._pickling")?.getattr(name)?;
    Ok((function, arguments.into_pyobject(py)?))
}
