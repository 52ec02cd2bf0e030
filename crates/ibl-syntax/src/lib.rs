//! IBL source text to a syntax tree with spans, and back.
//!
//! This crate is internal to the toolkit. Applications use `ibl` and `ibl-compile`.

pub mod ast;
mod diagnostic;
mod lexer;
mod parser;
mod print;

pub use diagnostic::{Diagnostic, Severity, Span, nearest};
pub use lexer::is_name_char;
pub use parser::{MAX_NESTING, parse_description, parse_file, parse_path, parse_value};
pub use print::{Bare, Quoted};

use std::borrow::Cow;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// The longest name or string, written or computed, in bytes.
pub const MAX_STRING: usize = 1 << 16;

/// Whether a quick scan proves that `text` is in Unicode normalisation form C.
#[inline]
pub fn is_surely_nfc(text: &str) -> bool {
    // 0xCC starts U+0300, the first character that normalisation can affect.
    text.bytes().fold(0, u8::max) < 0xCC || is_nfc_quick(text.chars()) == IsNormalized::Yes
}

/// `text` in Unicode normalisation form C.
pub fn nfc(text: &str) -> Cow<'_, str> {
    if is_surely_nfc(text) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

/// `text` in normalisation form C, written to `buffer` only if it has to change.
#[inline]
pub fn nfc_in<'a>(text: &'a str, buffer: &'a mut String) -> &'a str {
    if is_surely_nfc(text) {
        return text;
    }
    buffer.clear();
    buffer.extend(text.nfc());
    buffer
}
