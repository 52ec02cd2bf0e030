//! Names that are legal and distinct.

use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// Characters that a name takes from each of its pieces, and from all.
const MAX_PIECE: usize = 24;
const MAX_NAME: usize = 60;

/// A lemma that ends others counts as their last constituent only if it has so many letters.
const SHORTEST_CONSTITUENT: usize = 4;
/// Shorter lemmas are often abbreviations, and make poor names.
const SHORTEST_EXAMPLE: usize = 3;

/// One name space.
#[derive(Default)]
pub(super) struct Names {
    /// Each name, with the last number that was put after it.
    taken: FxHashMap<String, usize>,
}

impl Names {
    pub fn reserving(names: &[&str]) -> Self {
        Self {
            taken: names.iter().map(|&name| (name.to_owned(), 1)).collect(),
        }
    }

    /// A new name that needs no quotes.
    pub fn bare(&mut self, pieces: &[&str]) -> String {
        self.distinct(&joined(pieces), '_')
    }

    /// `wanted`, with a number after `separator` if it is taken.
    pub fn distinct(&mut self, wanted: &str, separator: char) -> String {
        let wanted = ibl_syntax::nfc(wanted);
        let mut name = wanted.to_string();
        while self.taken.contains_key(&name) {
            let number = self.taken.get_mut(wanted.as_ref());
            let number = number.expect("the first name tried is taken");
            *number += 1;
            name = format!("{wanted}{separator}{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}

/// The letters, marks and digits of the pieces, with one `_` for whatever stands between them.
pub(super) fn joined(pieces: &[&str]) -> String {
    let mut name = String::new();
    for piece in pieces {
        let piece: String = piece.chars().take(MAX_PIECE).collect();
        for letters in piece.split(|c| c == '_' || !ibl_syntax::is_name_char(c)) {
            if !name.is_empty() && !letters.is_empty() {
                name.push('_');
            }
            name.push_str(letters);
        }
    }
    match name.as_str() {
        "" => "other".into(),
        "not" => "not_".into(),
        _ => ibl_syntax::nfc(&name).chars().take(MAX_NAME).collect(),
    }
}

/// How good a name a lemma makes. The least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit<'a> {
    is_odd: bool,
    /// A lemma that ends many others is likely to be a basic word.
    compounds: Reverse<usize>,
    is_too_short: bool,
    length: usize,
    lemma: &'a str,
}

/// The lemma that makes the best name.
pub(super) fn example<'a>(lemmas: &[&'a str]) -> &'a str {
    let lower: Vec<String> = lemmas.iter().map(|lemma| lemma.to_lowercase()).collect();
    let compounds = count_compounds(&lower);
    let merits = lemmas.iter().zip(&lower).map(|(&lemma, lower)| {
        let length = lemma.chars().count();
        Merit {
            is_odd: is_odd(lemma),
            compounds: Reverse(compounds[lower.as_str()]),
            is_too_short: length < SHORTEST_EXAMPLE,
            length,
            lemma,
        }
    });
    merits.min().map_or("", |merit| merit.lemma)
}

/// For each lemma, how many of the others end in it.
fn count_compounds(lemmas: &[String]) -> FxHashMap<&str, usize> {
    let mut counts: FxHashMap<&str, usize> = lemmas.iter().map(|own| (own.as_str(), 0)).collect();
    for lemma in lemmas {
        let from_the_end = lemma.char_indices().rev().take(MAX_PIECE);
        for (start, _) in from_the_end.skip(SHORTEST_CONSTITUENT - 1) {
            if start > 0
                && let Some(count) = counts.get_mut(&lemma[start..])
            {
                *count += 1;
            }
        }
    }
    counts
}

/// Whether it has punctuation, or a capital or digit after its first letter.
fn is_odd(lemma: &str) -> bool {
    let mut inner = lemma.chars().skip(1);
    !lemma.chars().all(ibl_syntax::is_name_char)
        || inner.any(|c| c.is_uppercase() || c.is_numeric())
}
