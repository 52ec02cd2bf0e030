//! What holds for every name and string: a bounded length, and Unicode normalisation form C.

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
