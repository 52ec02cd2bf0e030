//! What holds for every name and string: a bounded length, and Unicode normalisation form C.

use std::borrow::Cow;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// The longest name or string, written or computed, in bytes.
pub const MAX_STRING: usize = 1 << 16;

/// For each byte, whether it starts no character that normalisation can affect. That covers most Latin, Cyrillic and
/// Chinese text.
const IS_STABLE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = matches!(byte, ..0xCC | 0xCF..=0xD1 | 0xD3..=0xD5 | 0xE4..=0xE9);
        byte += 1;
    }
    table
};

/// Whether a quick scan proves that `text` is in Unicode normalisation form C.
#[inline]
pub fn is_surely_nfc(text: &str) -> bool {
    let is_stable = |all: bool, byte: u8| all & IS_STABLE[usize::from(byte)];
    text.is_ascii()
        || text.bytes().fold(true, is_stable)
        || is_nfc_quick(text.chars()) == IsNormalized::Yes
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

#[cfg(test)]
mod tests {
    use super::*;
    use unicode_normalization::char::canonical_combining_class;

    #[test]
    fn normalisation_affects_no_character_of_stable_bytes() {
        for letter in '\0'..=char::MAX {
            if letter
                .to_string()
                .bytes()
                .all(|byte| IS_STABLE[usize::from(byte)])
            {
                assert_eq!(
                    is_nfc_quick([letter].into_iter()),
                    IsNormalized::Yes,
                    "{letter:?}"
                );
                assert_eq!(canonical_combining_class(letter), 0, "{letter:?}");
            }
        }
    }
}
