//! The stretches of text at whose ends a token may end.

use super::vocabulary::Vocabulary;
use crate::letters::{is_apostrophe, is_attached, is_hyphen, is_letter, is_separator, is_unspaced};
use unicode_segmentation::UnicodeSegmentation;

/// A unit with its length in bytes, which is never 0.
#[derive(Clone, Copy, Debug)]
pub(super) enum Unit {
    /// Letters and digits, or a sign.
    Simple(usize),
    /// Letters and digits with signs between them, as in `didn't`, `Öko-Haus` and `3,5`.
    Joined(usize),
    /// One letter, with its marks, of a script without spaces.
    Unspaced(usize),
}

impl Unit {
    pub fn length(self) -> usize {
        let (Unit::Simple(length) | Unit::Joined(length) | Unit::Unspaced(length)) = self;
        length
    }
}

/// The first unit of a text that starts with something other than a separator.
pub(super) fn first<V: Vocabulary>(text: &str, words: &mut V) -> Result<Unit, V::Error> {
    if text.starts_with(|c| is_letter(c) || c == char::REPLACEMENT_CHARACTER) {
        return word(text, words);
    }
    if text.starts_with(is_unspaced) {
        return Ok(Unit::Unspaced(grapheme_length(text)));
    }
    // Typewriters have no ellipsis and no dash.
    for sign in ['.', '-'] {
        let repeated = text.len() - text.trim_start_matches(sign).len();
        if repeated > 1 {
            return Ok(Unit::Simple(repeated));
        }
    }
    Ok(Unit::Simple(grapheme_length(text)))
}

fn grapheme_length(text: &str) -> usize {
    let grapheme = text.graphemes(true).next().unwrap_or(text);
    // A few signs join whatever follows them.
    grapheme.find(is_separator).unwrap_or(grapheme.len())
}

fn letters(text: &str) -> &str {
    let end = text.find(|c| !is_letter(c) && !is_attached(c));
    &text[..end.unwrap_or(text.len())]
}

fn word<V: Vocabulary>(text: &str, words: &mut V) -> Result<Unit, V::Error> {
    let mut left = letters(text);
    let mut end = left.len();
    let first_end = end;
    while let Some(sign) = text[end..].chars().next()
        && may_join(sign)
        && text[end + sign.len_utf8()..].starts_with(is_letter)
    {
        let right = letters(&text[end + sign.len_utf8()..]);
        if !joins(left, sign, right, words)? {
            break;
        }
        end += sign.len_utf8() + right.len();
        left = right;
    }
    if end == first_end {
        return Ok(Unit::Simple(end));
    }
    // Initials, as in `U.S.`, keep their last dot.
    if text[end..].starts_with('.') && text[..end].split('.').all(is_initial) {
        end += 1;
    }
    Ok(Unit::Joined(end))
}

fn is_initial(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().nth(1).is_none()
}

fn may_join(sign: char) -> bool {
    always_joins(sign) || matches!(sign, '.' | ',' | ':' | '/' | '\u{66B}' | '\u{66C}')
}

fn always_joins(sign: char) -> bool {
    // The others are those that Unicode's word boundaries let stand between letters.
    is_apostrophe(sign) || is_hyphen(sign) || matches!(sign, '_' | '·' | '\u{5F3}' | '\u{5F4}')
}

fn joins<V: Vocabulary>(
    left: &str,
    sign: char,
    right: &str,
    words: &mut V,
) -> Result<bool, V::Error> {
    let after_digit = left.ends_with(char::is_numeric);
    let before_digit = right.starts_with(char::is_numeric);
    if always_joins(sign) || after_digit && before_digit {
        return Ok(true);
    }
    if sign != '.' {
        return Ok(false);
    }
    if is_initial(left) && is_initial(right) {
        return Ok(true);
    }
    // A dot joins the pieces of `notes.txt`, unless it looks like a full stop whose space is missing.
    let starts_sentence =
        right.starts_with(char::is_uppercase) && !left.ends_with(char::is_uppercase);
    if before_digit || starts_sentence && !is_initial(right) {
        return Ok(false);
    }
    Ok(!(words.is_listed(left)? && words.is_listed(right)?))
}
