//! Errors and panics as objects.

use ibl::ErrorKind;
use std::any::Any;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Why a call failed.
#[derive(Debug)]
pub struct IblError {
    kind: IblErrorKind,
    message: CString,
}

/// Whose fault an error is. Later versions may add kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub enum IblErrorKind {
    /// There is no error.
    None = 0,
    /// The file cannot be read.
    Io = 1,
    /// The file is not an archive that this version reads, or is damaged.
    Format = 2,
    /// A path, key or description does not fit the lexicon.
    Query = 3,
    /// The answer would pass a documented limit.
    Limit = 4,
    /// An argument is NULL, out of range, not UTF-8, or from another lexicon.
    Argument = 5,
    /// A bug in this library. Free the worker that the call had.
    Internal = 6,
}

pub(crate) type Result<T> = std::result::Result<T, Box<IblError>>;

impl IblError {
    fn new(kind: IblErrorKind, message: impl Display) -> Box<Self> {
        // A message may quote a string of the lexicon, and that may have a NUL.
        let message = message.to_string().replace('\0', "\\0");
        Box::new(IblError {
            kind,
            message: CString::new(message).unwrap_or_default(),
        })
    }

    pub(crate) fn argument(name: &str, fault: impl Display) -> Box<Self> {
        Self::new(
            IblErrorKind::Argument,
            format_args!("the argument `{name}` {fault}"),
        )
    }

    fn from_panic(panic: &(dyn Any + Send)) -> Box<Self> {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let cause = formatted
            .or_else(|| panic.downcast_ref().copied())
            .unwrap_or("no cause given");
        Self::new(
            IblErrorKind::Internal,
            format_args!("internal error, which is a bug in libibl: {cause}"),
        )
    }
}

impl From<ibl::Error> for Box<IblError> {
    fn from(error: ibl::Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::Io(_) => IblErrorKind::Io,
            ErrorKind::Format => IblErrorKind::Format,
            ErrorKind::Query => IblErrorKind::Query,
            ErrorKind::Limit => IblErrorKind::Limit,
            _ => IblErrorKind::Internal,
        };
        IblError::new(kind, error)
    }
}

/// The body of every function that can fail: puts what `make` gives into `out`, or else null, and lets no panic out.
///
/// # Safety
///
/// `out` is null or can be written.
pub(crate) unsafe fn deliver<T>(
    out: *mut *mut T,
    make: impl FnOnce() -> Result<T>,
) -> Option<Box<IblError>> {
    if out.is_null() {
        return Some(IblError::argument("out", "is NULL"));
    }
    let outcome = catch_unwind(AssertUnwindSafe(make))
        .unwrap_or_else(|panic| Err(IblError::from_panic(&*panic)));
    let (made, error) = match outcome {
        Ok(made) => (Box::into_raw(Box::new(made)), None),
        Err(error) => (std::ptr::null_mut(), Some(error)),
    };
    // SAFETY: it is not null, so it can be written.
    unsafe { out.write(made) };
    error
}

/// The kind of an error. For NULL it is `IBL_ERROR_KIND_NONE`.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_error_kind(error: Option<&IblError>) -> IblErrorKind {
    error.map_or(IblErrorKind::None, |error| error.kind)
}

/// The place and the cause, in English. It lasts as long as the error. For NULL it is empty.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_error_message(error: Option<&IblError>) -> *const c_char {
    error.map_or(c"", |error| &error.message).as_ptr()
}

/// Frees an error.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_error_free(error: Option<Box<IblError>>) {
    drop(error);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_with_its_cause_and_no_result() {
        let mut out = std::ptr::dangling_mut::<u8>();
        // SAFETY: `out` is a local variable.
        let error = unsafe { deliver(&raw mut out, || panic!("at\0{}", 7)) }.unwrap();
        assert_eq!(error.kind, IblErrorKind::Internal);
        assert!(error.message.to_str().unwrap().ends_with(r"libibl: at\07"));
        assert!(out.is_null());
    }
}
