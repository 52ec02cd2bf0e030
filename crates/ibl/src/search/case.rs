//! Unicode's canonical caseless matching, letter by letter and in both directions.

use caseless::Caseless;
use once_cell::race::OnceBox;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::iter::once;
use unicode_normalization::UnicodeNormalization;

/// The most characters that one letter folds to.
pub(super) const MAX_FOLDED: usize = 4;

/// The letters that some folded characters can stand for.
#[derive(Default)]
pub(super) struct Letters {
    /// Those that fold to exactly them, as `ß` does to `ss`.
    pub whole: SmallVec<[char; 4]>,
    /// Those that fold to them and to a further letter, as `ß` does to `s`.
    pub longer: SmallVec<[char; 4]>,
    /// The characters that follow them in the folding of some letter.
    pub next: Vec<char>,
}

type Folded = SmallVec<[char; MAX_FOLDED]>;

#[derive(Default)]
struct Table {
    /// By their folded characters, padded with NUL.
    letters: FxHashMap<[char; MAX_FOLDED], Letters>,
    /// Of the letters that have case.
    foldings: FxHashMap<char, Folded>,
}

impl Table {
    fn new() -> Self {
        let mut table = Table::default();
        for letter in ('\0'..='\u{1FFFF}').filter(|&c| has_case(c)) {
            let folded: Folded = once(letter).nfd().default_case_fold().nfd().collect();
            let mut key = ['\0'; MAX_FOLDED];
            for (at, &c) in folded.iter().enumerate().take(MAX_FOLDED) {
                if at > 0 {
                    let shorter = table.letters.entry(key).or_default();
                    shorter.longer.extend(c.is_alphabetic().then_some(letter));
                    if !shorter.next.contains(&c) {
                        shorter.next.push(c);
                    }
                }
                key[at] = c;
            }
            table.letters.entry(key).or_default().whole.push(letter);
            table.foldings.insert(letter, folded);
        }
        table
    }

    #[inline]
    fn get() -> &'static Table {
        // Threads that race each build a table. None waits for another, which a forked child would do forever.
        static TABLE: OnceBox<Table> = OnceBox::new();
        TABLE.get_or_init(|| Box::new(Table::new()))
    }
}

/// Title-case letters such as `ǅ` are neither upper nor lower case, and all lie below U+2000.
fn has_case(c: char) -> bool {
    c.is_lowercase() || c.is_uppercase() || c < '\u{2000}' && !c.to_lowercase().eq([c])
}

/// The full case folding of a letter, decomposed. A character without case stays as it is.
#[inline]
pub(super) fn fold(c: char) -> Folded {
    let known = (!c.is_ascii())
        .then(|| Table::get().foldings.get(&c))
        .flatten();
    Folded::from_slice(known.map_or(&[c.to_ascii_lowercase()], Folded::as_slice))
}

#[inline]
pub(super) fn letters(folded: [char; MAX_FOLDED]) -> Option<&'static Letters> {
    Table::get().letters.get(&folded)
}

/// A word in small letters and with a capital first letter, also by the Turkic rules. It leaves out the word itself.
pub(crate) fn other_cases(word: &str) -> Vec<String> {
    let turkic = word.replace('I', "ı").replace('İ', "i");
    let mut spellings = Vec::new();
    for small in [word.to_lowercase(), turkic.to_lowercase()] {
        let mut letters = small.chars();
        if let Some(first) = letters.next() {
            spellings.push(format!("{}{}", first.to_uppercase(), letters.as_str()));
            spellings.extend((first == 'i').then(|| format!("İ{}", letters.as_str())));
        }
        spellings.push(small);
    }
    for spelling in &mut spellings {
        *spelling = spelling.nfc().collect();
    }
    spellings.retain(|spelling| spelling != word);
    spellings.sort_unstable();
    spellings.dedup();
    spellings
}

/// The other case of a letter in Turkish and Azerbaijani, where that differs from the default.
pub(super) fn turkic(c: char) -> Option<char> {
    match c {
        'I' => Some('ı'),
        'ı' => Some('I'),
        'İ' => Some('i'),
        'i' => Some('İ'),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_letter_that_unicode_folds_is_found_from_its_folding() {
        for c in ('\0'..=char::MAX).filter(|&c| !once(c).default_case_fold().eq([c])) {
            let folded = fold(c);
            let mut key = ['\0'; MAX_FOLDED];
            key[..folded.len()].copy_from_slice(&folded);
            assert!(
                letters(key).is_some_and(|letters| letters.whole.contains(&c)),
                "{c}"
            );
        }
    }
}
