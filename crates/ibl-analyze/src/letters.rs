//! The kinds of characters that tokens are made of.

use unicode_normalization::char::is_combining_mark;

/// What stands between tokens: white space, and invisible characters that end a word or set its direction.
pub(crate) fn is_separator(c: char) -> bool {
    c.is_whitespace()
        || c.is_control()
        || matches!(c, '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}')
        || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

pub(crate) fn is_line_break(c: char) -> bool {
    matches!(
        c,
        '\n' | '\r' | '\u{C}' | '\u{85}' | '\u{2028}' | '\u{2029}'
    )
}

pub(crate) fn is_apostrophe(c: char) -> bool {
    matches!(c, '\'' | '’' | 'ʼ')
}

pub(crate) fn is_hyphen(c: char) -> bool {
    matches!(c, '-' | '\u{2010}' | '\u{2011}')
}

/// A letter or digit of a script that has spaces between its words.
#[inline]
pub(crate) fn is_letter(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric();
    }
    // Unicode counts `ʼ` and some emoji as letters.
    c.is_alphanumeric() && !is_apostrophe(c) && !is_unspaced(c) && !is_enclosed_letter(c)
}

/// What belongs to the letter before it: an accent, a soft hyphen, or a character that joins letters or keeps them
/// apart. U+FFFD stands for bytes that were no UTF-8, and most often for a letter.
#[inline]
pub(crate) fn is_attached(c: char) -> bool {
    let is_invisible = matches!(
        c,
        '\u{AD}' | '\u{180E}' | '\u{200C}' | '\u{200D}' | '\u{2060}'
    );
    !c.is_ascii() && (is_invisible || c == char::REPLACEMENT_CHARACTER || is_combining_mark(c))
}

pub(crate) fn is_enclosed_letter(c: char) -> bool {
    matches!(c, '\u{2460}'..='\u{24FF}' | '\u{1F100}'..='\u{1F1FF}')
}

/// A letter of a script without spaces between its words.
#[inline]
pub(crate) fn is_unspaced(c: char) -> bool {
    let is_in_block = match c {
        ..'\u{E00}' => return false,
        // Thai, Lao, Tibetan and Myanmar
        '\u{E00}'..='\u{109F}' => true,
        // Khmer and the Tai scripts
        '\u{1780}'..='\u{17FF}' | '\u{1950}'..='\u{19DF}' | '\u{1A20}'..='\u{1AAF}' => true,
        // Kana and Bopomofo
        '\u{3040}'..='\u{312F}' | '\u{31F0}'..='\u{31FF}' | '\u{FF66}'..='\u{FF9F}' => true,
        _ => is_ideograph(c),
    };
    is_in_block && c.is_alphabetic()
}

pub(crate) fn is_ideograph(c: char) -> bool {
    matches!(c, '\u{3005}'..='\u{3007}' | '\u{3400}'..='\u{9FFF}' | '\u{F900}'..='\u{FAFF}' | '\u{20000}'..='\u{3FFFF}')
}
