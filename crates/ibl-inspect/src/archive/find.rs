//! From what a user types to words and elements, or else to the nearest names.

use super::stored::{self, Position};
use crate::error::{Error, Result};
use ibl::Lexicon;
use ibl_format::WordAt;
use ibl_syntax::{Diagnostic, nearest, nfc};
use std::collections::{BTreeMap, BTreeSet};

/// The number of the key that lookups use unless they name another.
pub(crate) const FIRST_KEY: u32 = 0;

/// What an unknown name could have meant, beside a word of the archive.
#[derive(Default)]
pub(crate) struct Candidates<'c> {
    pub names: Vec<&'c str>,
    /// The key whose values count.
    pub key: Option<u32>,
}

/// Keeps the candidates that are nearest to a name, in bounded memory.
struct Nearest<'n> {
    name: &'n str,
    kept: Vec<String>,
}

impl<'n> Nearest<'n> {
    const BATCH: usize = 1 << 16;

    fn among(lexicon: &Lexicon, name: &'n str, candidates: &Candidates<'_>) -> Result<Self> {
        let mut near = Nearest {
            name,
            kept: Vec::new(),
        };
        for &other in &candidates.names {
            near.consider(other.into());
        }
        for word in stored::words(lexicon) {
            near.consider(stored::name(lexicon, word)?);
        }
        if let Some(key) = candidates.key {
            let mut values = stored::key_values(lexicon, key)?;
            while let Some((value, _)) = values.advance()? {
                near.consider(String::from_utf8_lossy(value).into());
            }
        }
        Ok(near)
    }

    fn consider(&mut self, candidate: String) {
        if candidate != self.name {
            self.kept.push(candidate);
        }
        if self.kept.len() == Self::BATCH {
            let best = nearest(self.name, self.kept.iter().map(String::as_str));
            self.kept = best.into_iter().map(String::from).collect();
        }
    }
}

/// The error for a name that is not there, with the nearest that are.
pub(crate) fn unknown(
    lexicon: &Lexicon,
    message: String,
    name: &str,
    candidates: Candidates<'_>,
) -> Error {
    match Nearest::among(lexicon, name, &candidates) {
        Ok(near) => Diagnostic::unplaced(message)
            .suggest(name, near.kept.iter().map(String::as_str))
            .into(),
        Err(damage) => damage,
    }
}

/// The words that have a form, each with the places in its extension of the elements that have it.
pub(crate) fn elements_with_form(
    lexicon: &Lexicon,
    form: &str,
) -> Result<BTreeMap<WordAt, Vec<usize>>> {
    let query = lexicon.query();
    let mut worker = lexicon.worker();
    let entries = worker.lookup(form)?;
    let found: BTreeSet<_> = entries.map(|entry| Position::of(&entry)).collect();
    let mut words: BTreeMap<_, _> = found.iter().map(|at| (at.word, Vec::new())).collect();
    for (word, places) in &mut words {
        for (place, entry) in worker
            .word_at(&query, ibl::Position::of_word(*word))?
            .enumerate()
        {
            if found.contains(&Position::of(&entry)) {
                places.push(place);
            }
        }
    }
    Ok(words)
}

/// The words that have this `lemma`, and the word of this name. There is at least one.
pub(crate) fn words_with_lemma(lexicon: &Lexicon, lemma: &str) -> Result<BTreeSet<WordAt>> {
    let lemma = nfc(lemma);
    let keys = lexicon.keys()?;
    let key = keys.iter().position(|path| is_lemma(path));
    let mut worker = lexicon.worker();
    let mut words = BTreeSet::from_iter(stored::word_named(lexicon, &lemma)?);
    if let Some(key) = key {
        let query = lexicon.query().key(&keys[key])?;
        for entry in worker.find(&query, &lemma)? {
            words.insert(Position::of(&entry).word);
        }
    } else if let Ok(column) = lexicon.select(&["lemma"]) {
        let query = lexicon.query();
        for word in lexicon.all_words() {
            let word = word?;
            for entry in worker.word_at(&query, word)? {
                entry.rows(&column, |row| {
                    if row[0] == Some(&lemma) {
                        words.insert(word.word_at());
                    }
                })?;
            }
        }
    }
    if words.is_empty() {
        let candidates = Candidates {
            key: key.map(|key| key as u32),
            ..Candidates::default()
        };
        let message = format!("no word has the lemma or the name `{lemma}`");
        return Err(unknown(lexicon, message, &lemma, candidates));
    }
    Ok(words)
}

/// Whether a path ends in the feature `lemma`.
pub(crate) fn is_lemma(path: &str) -> bool {
    path.rsplit('^').next() == Some("lemma")
}
