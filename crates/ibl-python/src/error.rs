//! Rust's errors and panics as the package's exceptions.

use ibl::ErrorKind;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The classes that `_errors.py` defines.
pub(crate) mod raise {
    pyo3::import_exception!(ibl_lexicon._errors, Error);
    pyo3::import_exception!(ibl_lexicon._errors, BuildError);
    pyo3::import_exception!(ibl_lexicon._errors, FingerprintError);
    pyo3::import_exception!(ibl_lexicon._errors, FormatError);
    pyo3::import_exception!(ibl_lexicon._errors, LimitError);
    pyo3::import_exception!(ibl_lexicon._errors, PathError);
    pyo3::import_exception!(ibl_lexicon._errors, QueryError);
}

/// An exception that `?` also makes from the reader's errors.
pub(crate) struct Exception(Box<PyErr>);

pub(crate) type Result<T> = std::result::Result<T, Exception>;

impl From<PyErr> for Exception {
    fn from(error: PyErr) -> Self {
        Exception(Box::new(error))
    }
}

impl From<Exception> for PyErr {
    fn from(exception: Exception) -> Self {
        *exception.0
    }
}

impl From<ibl::Error> for Exception {
    #[cold]
    fn from(error: ibl::Error) -> Self {
        let message = error.to_string();
        Exception::from(match error.kind() {
            ErrorKind::Io(kind) => io::Error::new(kind, message).into(),
            ErrorKind::Format => raise::FormatError::new_err(message),
            ErrorKind::Query => raise::QueryError::new_err(message),
            ErrorKind::Limit => raise::LimitError::new_err(message),
            _ => raise::Error::new_err(message),
        })
    }
}

/// For an error from compiling a path.
pub(crate) fn in_path(error: ibl::Error) -> Exception {
    if error.kind() == ErrorKind::Query {
        raise::PathError::new_err(error.to_string()).into()
    } else {
        error.into()
    }
}

pub(crate) fn wrong_type(
    what: impl Display,
    expected: &str,
    found: &Bound<'_, PyAny>,
) -> Exception {
    let found = found
        .get_type()
        .name()
        .map(|name| name.to_string())
        .unwrap_or_default();
    PyTypeError::new_err(format!("{what} must be {expected}, not {found}")).into()
}

/// Runs `work`. A panic becomes an `Error`: PyO3's own exception for it would slip past `except Exception`.
#[inline]
pub(crate) fn guard<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| panic.downcast_ref().copied());
        let message = format!(
            "internal error, which is a bug in ibl-lexicon: {}",
            cause.unwrap_or("no cause given")
        );
        Err(raise::Error::new_err(message).into())
    })
}
