//! C's arguments as Rust's, with an error for each fault that can be seen.

use crate::error::{IblError, Result};
use std::ffi::{CStr, c_char};
use std::path::Path;

pub(crate) fn required<T>(name: &str, argument: Option<T>) -> Result<T> {
    argument.ok_or_else(|| IblError::argument(name, "is NULL"))
}

/// The item that the argument `index` names.
pub(crate) fn item<T>(items: &[T], index: usize) -> Result<&T> {
    let count = items.len();
    let fault = || {
        IblError::argument(
            "index",
            format_args!("is {index}, and the count is {count}"),
        )
    };
    items.get(index).ok_or_else(fault)
}

/// # Safety
///
/// `start` is null, or `length` bytes can be read there for `'a`.
pub(crate) unsafe fn bytes<'a>(name: &str, start: *const u8, length: usize) -> Result<&'a [u8]> {
    // Go and C++ have null for an empty text.
    if length == 0 {
        return Ok(&[]);
    }
    if start.is_null() {
        return Err(IblError::argument(name, "is NULL"));
    }
    // Other libraries take -1 to mean "up to the NUL".
    if isize::try_from(length).is_err() {
        return Err(IblError::argument("length", "is negative"));
    }
    // SAFETY: it is not null, so the bytes can be read.
    Ok(unsafe { std::slice::from_raw_parts(start, length) })
}

/// # Safety
///
/// As for [`bytes`].
pub(crate) unsafe fn text<'a>(name: &str, start: *const c_char, length: usize) -> Result<&'a str> {
    // SAFETY: the conditions are the same.
    utf8(name, unsafe { bytes(name, start.cast(), length) }?)
}

/// # Safety
///
/// `start` is null, or a string that ends in NUL and lasts for `'a`.
unsafe fn up_to_nul<'a>(start: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: it is not null, so it is such a string.
    (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }.to_bytes())
}

/// # Safety
///
/// As for [`up_to_nul`].
pub(crate) unsafe fn string<'a>(name: &str, start: *const c_char) -> Result<Option<&'a str>> {
    // SAFETY: the conditions are the same.
    let bytes = unsafe { up_to_nul(start) };
    bytes.map(|bytes| utf8(name, bytes)).transpose()
}

/// # Safety
///
/// As for [`up_to_nul`].
pub(crate) unsafe fn file<'a>(start: *const c_char) -> Result<&'a Path> {
    // SAFETY: the conditions are the same.
    let bytes = required("file", unsafe { up_to_nul(start) })?;
    #[cfg(unix)]
    let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes);
    #[cfg(not(unix))]
    let name = utf8("file", bytes)?;
    Ok(Path::new(name))
}

fn utf8<'a>(name: &str, bytes: &'a [u8]) -> Result<&'a str> {
    str::from_utf8(bytes).map_err(|error| {
        IblError::argument(
            name,
            format_args!("is not UTF-8 at byte {}", error.valid_up_to()),
        )
    })
}
