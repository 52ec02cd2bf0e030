//! Names that are legal and distinct.

use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// Characters that a name takes from each of its pieces, and from all.
const MAX_PIECE: usize = 24;
const MAX_NAME: usize = 60;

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
            let number = self
                .taken
                .get_mut(wanted.as_ref())
                .expect("the first name tried is taken");
            *number += 1;
            name = format!("{wanted}{separator}{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}

/// The letters, marks and digits of the pieces, with `_` between their runs.
pub(super) fn joined(pieces: &[&str]) -> String {
    let mut name = String::new();
    for piece in pieces {
        let piece: String = piece.chars().take(MAX_PIECE).collect();
        for run in piece
            .split(|c| c == '_' || !ibl_syntax::is_name_char(c))
            .filter(|run| !run.is_empty())
        {
            name.extend([if name.is_empty() { "" } else { "_" }, run]);
        }
    }
    match name.as_str() {
        "" => "other".into(),
        "not" => "not_".into(),
        _ => ibl_syntax::nfc(&name).chars().take(MAX_NAME).collect(),
    }
}

/// The lemma that makes the best name. One that ends many others is likely to be a basic word; failing that, a short one.
pub(super) fn example<'a>(lemmas: &[&'a str]) -> &'a str {
    const SHORTEST: usize = 4;
    let lower: Vec<String> = lemmas.iter().map(|lemma| lemma.to_lowercase()).collect();
    let mut compounds: FxHashMap<&str, usize> =
        lower.iter().map(|lemma| (lemma.as_str(), 0)).collect();
    for lemma in &lower {
        for (start, _) in lemma
            .char_indices()
            .rev()
            .take(MAX_PIECE)
            .skip(SHORTEST - 1)
            .filter(|c| c.0 > 0)
        {
            compounds
                .get_mut(&lemma[start..])
                .into_iter()
                .for_each(|count| *count += 1);
        }
    }
    let rank = |&(&lemma, lower): &(&&'a str, &String)| {
        let length = lemma.chars().count();
        let is_plain = lemma.chars().all(ibl_syntax::is_name_char)
            && !lemma
                .chars()
                .skip(1)
                .any(|c| c.is_uppercase() || c.is_numeric());
        (
            !is_plain,
            Reverse(compounds[lower.as_str()]),
            length < SHORTEST - 1,
            length,
            lemma,
        )
    };
    lemmas
        .iter()
        .zip(&lower)
        .min_by_key(rank)
        .map_or("", |(lemma, _)| lemma)
}
