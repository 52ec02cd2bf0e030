//! Opening an archive.

use crate::arguments;
use crate::error::{IblError, Result, deliver};
use ibl::Lexicon;
use ibl_analyze::Analyzer;
use std::ffi::{c_char, c_void};

/// An open archive. It never changes, and any number of threads may use it at once.
pub struct IblLexicon(pub(crate) Analyzer);

impl IblLexicon {
    fn new(lexicon: Lexicon) -> Result<Self> {
        Ok(IblLexicon(Analyzer::new(lexicon)?))
    }
}

/// The version of the library, such as "1.0.0". Do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Maps an archive into memory, and compares it with its checksums.
///
/// While it is open, the file may be replaced by a rename. Writing onto it can end the process with SIGBUS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ibl_lexicon_open(
    file: *const c_char,
    out: *mut *mut IblLexicon,
) -> Option<Box<IblError>> {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        deliver(out, || {
            IblLexicon::new(Lexicon::open(arguments::file(file)?)?)
        })
    }
}

/// Like `ibl_lexicon_open`, for an archive in memory. The bytes are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ibl_lexicon_from_bytes(
    bytes: *const c_void,
    length: usize,
    out: *mut *mut IblLexicon,
) -> Option<Box<IblError>> {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        deliver(out, || {
            let bytes = arguments::bytes("bytes", bytes.cast(), length)?;
            IblLexicon::new(Lexicon::from_bytes(bytes)?)
        })
    }
}

/// Frees a lexicon. The archive stays open until its workers and entries are freed too.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_lexicon_free(lexicon: Option<Box<IblLexicon>>) {
    drop(lexicon);
}
