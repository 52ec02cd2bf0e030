//! Where sentences start, as far as that matters for the capital of a word.
//!
//! In doubt a sentence starts: the word then has its lower-case readings too, and loses none.

use crate::Place;
use crate::letters::is_line_break;

/// A line with at least this many characters may have been wrapped.
const WRAPPED: usize = 40;

/// The place of the token after this one. A sign such as a bracket decides nothing, and leaves the place as it was.
pub(crate) fn place_after(token: &str) -> Option<Place> {
    if token.contains(char::is_alphanumeric) {
        return Some(Place::after(token));
    }
    let place = token.chars().rev().find_map(place_after_character)?;
    Some(if place.is_inside() {
        Place::after(token)
    } else {
        place
    })
}

fn place_after_character(c: char) -> Option<Place> {
    match c {
        '.' | '!' | '?' | ':' | '…' | '¡' | '¿' | '‼' | '⁇' | '⁈' | '⁉' => {
            Some(Place::First)
        }
        '。' | '！' | '？' | '։' | '؟' | '۔' | '।' | '॥' | '።' | '\u{37E}' => {
            Some(Place::First)
        }
        '"' | '„' | '“' | '«' | '»' | '‚' | '‘' | '‹' | '›' | '`' => {
            Some(Place::First)
        }
        ',' | ';' => Some(Place::Inside),
        _ => c.is_alphanumeric().then_some(Place::Inside),
    }
}

/// The place of the first token of the line after this one. It depends on no earlier line, and on no lexicon, so that
/// a stream can be cut after any line.
pub(crate) fn place_after_line(line: &str) -> Place {
    let line = line.rsplit(is_line_break).next().unwrap_or(line).trim_end();
    let is_wrapped = line.ends_with(',') || line.chars().nth(WRAPPED - 1).is_some();
    match line.chars().rev().find_map(place_after_character) {
        Some(place) if is_wrapped => place,
        _ => Place::First,
    }
}
