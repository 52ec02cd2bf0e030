//! The marks of stress, length and vowels that Wiktionary puts on forms, and that neither its titles nor text have.

use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

const GRAVE: char = '\u{300}';
const ACUTE: char = '\u{301}';
const MACRON: char = '\u{304}';
const BREVE: char = '\u{306}';
const DOT_ABOVE: char = '\u{307}';
const DOUBLE_GRAVE: char = '\u{30f}';
const INVERTED_BREVE: char = '\u{311}';

/// `word` without the marks that are editorial in the language with this code.
pub(super) fn without_editorial<'a>(word: &'a str, language: &str) -> Cow<'a, str> {
    if word.is_ascii() {
        return Cow::Borrowed(word);
    }
    let mut plain = String::with_capacity(word.len());
    let mut letter = ' ';
    for c in word.nfd() {
        if !unicode_normalization::char::is_combining_mark(c) {
            letter = c;
        }
        if !is_editorial(c, letter, language) {
            plain.push(c);
        }
    }
    // Rows are brought to NFC later.
    Cow::Owned(plain)
}

/// `letter` is the one that the mark stands on.
fn is_editorial(mark: char, letter: char, language: &str) -> bool {
    match language {
        "ru" | "uk" | "be" | "rue" => matches!(mark, ACUTE | GRAVE),
        "bg" => mark == ACUTE,
        "la" | "grc" => matches!(mark, MACRON | BREVE),
        "ang" => matches!(mark, MACRON | DOT_ABOVE),
        // The acute of `ć` makes a letter.
        "sh" | "sl" => {
            matches!(mark, ACUTE | GRAVE | MACRON | DOUBLE_GRAVE | INVERTED_BREVE)
                && !"cszCSZсзСЗ".contains(letter)
        }
        "ar" | "fa" | "ur" => matches!(mark, '\u{64b}'..='\u{652}' | '\u{670}'),
        "he" => matches!(
            mark,
            '\u{5b0}'..='\u{5bd}' | '\u{5c1}' | '\u{5c2}' | '\u{5c7}'
        ),
        _ => false,
    }
}
