//! A word as an automaton over the characters of keys.

use super::case::{self, Letters, MAX_FOLDED};
use std::ops::Range;

/// How far a key is from the word: [`EDIT`] for each edit, with the bit [`OTHER_CASE`]. A lower cost comes first.
pub(super) type Cost = u32;
pub(super) const OTHER_CASE: Cost = 1;
pub(super) const EDIT: Cost = 2;
pub(super) const UNREACHED: Cost = Cost::MAX;

/// A character of a key that costs no edit at some position.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    pub letter: char,
    pub to: usize,
    pub case: Cost,
}

/// The place before one character of the word, or of its case folding.
struct Position {
    folded: char,
    /// The word's own character, if one starts here.
    written: Option<char>,
    /// Where the word's next character starts.
    next: usize,
    spellings: Range<usize>,
}

#[derive(Default)]
pub(super) struct Pattern {
    positions: Vec<Position>,
    spellings: Vec<Spelling>,
}

impl Pattern {
    /// With `prefix`, the word may end within a letter, as `STRAS` does within `Straße`.
    pub fn set(&mut self, word: &str, fold_case: bool, prefix: bool) {
        self.positions.clear();
        self.spellings.clear();
        for letter in word.chars() {
            let folded = if fold_case {
                case::fold(letter)
            } else {
                [letter].into_iter().collect()
            };
            let next = self.positions.len() + folded.len();
            let mut written = Some(letter);
            let position = |&folded| Position {
                folded,
                written: written.take(),
                next,
                spellings: 0..0,
            };
            self.positions.extend(folded.iter().map(position));
        }
        for at in 0..self.end() {
            let start = self.spellings.len();
            let Position { written, next, .. } = self.positions[at];
            if let Some(letter) = written {
                self.spellings.push(Spelling {
                    letter,
                    to: next,
                    case: 0,
                });
            }
            if fold_case {
                self.add_other_cases(at, prefix);
            }
            self.positions[at].spellings = start..self.spellings.len();
        }
    }

    fn add_other_cases(&mut self, at: usize, prefix: bool) {
        let Position {
            folded,
            written,
            next,
            ..
        } = self.positions[at];
        let end = self.end();
        let mut add = |letters: &[char], to| {
            let others = letters.iter().filter(|&&letter| Some(letter) != written);
            self.spellings.extend(others.map(|&letter| Spelling {
                letter,
                to,
                case: OTHER_CASE,
            }));
        };
        add(written.and_then(case::turkic).as_slice(), next);
        let mut key = ['\0'; MAX_FOLDED];
        for (to, position) in (at + 1..).zip(self.positions[at..].iter().take(MAX_FOLDED)) {
            key[to - at - 1] = position.folded;
            // NUL pads the table's keys, so it would look like no character at all.
            let is_known =
                |letters: &&Letters| !(letters.whole.is_empty() && letters.longer.is_empty());
            match case::letters(key)
                .filter(is_known)
                .filter(|_| position.folded != '\0')
            {
                Some(letters) => {
                    add(&letters.whole, to);
                    if prefix && to == end {
                        add(&letters.longer, to);
                    }
                }
                None if to == at + 1 => add(&[folded], to),
                None => {}
            }
            if position.folded == '\0' {
                break;
            }
        }
    }

    /// The position after the whole word.
    pub fn end(&self) -> usize {
        self.positions.len()
    }

    /// The position after the character of the word that `at` is before or within.
    pub fn next(&self, at: usize) -> Option<usize> {
        self.positions.get(at).map(|position| position.next)
    }

    pub fn spellings(&self, at: usize) -> &[Spelling] {
        self.positions
            .get(at)
            .map_or(&[], |position| &self.spellings[position.spellings.clone()])
    }
}
