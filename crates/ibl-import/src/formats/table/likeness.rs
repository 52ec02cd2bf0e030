//! Whether two cells look like forms of one word. Nothing here knows a language.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Words are compared by so many letters at most.
const MAX_LETTERS: usize = 32;

/// MULTEXT-East writes this for a lemma that is the form.
pub(crate) const SAME_AS_FORM: &str = "=";

/// A word in lower case, without its accents and vowel marks.
#[derive(PartialEq, Eq)]
pub(crate) struct Letters(Vec<char>);

impl Letters {
    pub fn of(word: &str) -> Self {
        let letters = word.nfd().filter(|&c| !is_combining_mark(c));
        let letters = letters.flat_map(char::to_lowercase);
        Self(letters.take(MAX_LETTERS).collect())
    }

    /// Whether one word is the start of the other, or their first two letters agree.
    pub fn starts_like(&self, other: &Self) -> bool {
        let pairs = self.0.iter().zip(&other.0);
        let shared = pairs.take_while(|(a, b)| a == b).count();
        // A Chinese character is a whole stem.
        let is_ideograph = self.0.first().is_some_and(|&c| c >= '\u{3400}');
        shared >= 2 || shared == 1 && (is_ideograph || self.0.len() == 1 && other.0.len() == 1)
    }

    /// Also allows for prefixes, and for stems whose vowels change.
    pub fn resembles(&self, other: &Self) -> bool {
        if self.starts_like(other) {
            return true;
        }
        let is_shared = |piece: &[char]| other.0.windows(3).any(|own| own == piece);
        if self.0.windows(3).any(is_shared) {
            return true;
        }
        let shared = self.shared_in_order(other);
        let shorter = self.0.len().min(other.0.len());
        let longer = self.0.len().max(other.0.len());
        shared >= 2 && shared * 3 >= shorter * 2 && shared * 3 > longer
    }

    /// The length of the longest common subsequence.
    fn shared_in_order(&self, other: &Self) -> usize {
        // `lengths[n]` is for the letters of `self` so far and the first `n` of `other`.
        let mut lengths = [0; MAX_LETTERS + 1];
        for own in &self.0 {
            let before = lengths;
            for (index, letter) in other.0.iter().enumerate() {
                lengths[index + 1] = if own == letter {
                    before[index] + 1
                } else {
                    before[index + 1].max(lengths[index])
                };
            }
        }
        lengths[other.0.len()]
    }
}

pub(crate) fn resemble(a: &str, b: &str) -> bool {
    !a.is_empty() && a == b || Letters::of(a).resembles(&Letters::of(b))
}

/// Whether a cell of a paradigm table, or of a feature, says that there is no value.
pub(crate) fn is_missing(cell: &str) -> bool {
    let is_dash = |c: char| matches!(c, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}' | '_');
    cell.chars().all(is_dash) || matches!(cell, "<>" | "∅" | "n/a" | "N/A" | "#N/A")
}
