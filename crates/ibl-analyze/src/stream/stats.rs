//! How much of the input the lexicon covers, and the most frequent words that it lacks.

use crate::Origin;
use ibl::tsv::push_escaped;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::fmt;

const SHOWN: usize = 20;
/// Missing words are told apart by this many bytes.
const MAX_WORD: usize = 200;

/// The counts of a lookup.
#[derive(Default)]
pub(super) struct Coverage {
    known: u64,
    unknown: Missing,
}

impl Coverage {
    pub fn count(&mut self, query: &str, known: bool) {
        if known {
            self.known += 1;
        } else {
            self.unknown.count(query);
        }
    }

    pub fn merge(&mut self, other: Coverage) {
        self.known += other.known;
        self.unknown.merge(other.unknown);
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = self.known + self.unknown.total();
        write!(f, "coverage: {} of {all}", self.known)?;
        write_share(f, self.known, all)?;
        write!(f, "\nunknown: {}", self.unknown)
    }
}

/// The counts of an analysis, by the origin of each token's best reading.
#[derive(Default)]
pub(super) struct Origins {
    tokens: [u64; Origin::ALL.len()],
    unlisted: Missing,
}

impl Origins {
    pub fn count(&mut self, token: &str, origin: Origin) {
        if let Some(rank) = Origin::ALL.iter().position(|&known| known == origin) {
            self.tokens[rank] += 1;
        }
        let is_known = matches!(origin, Origin::Listed | Origin::Variant | Origin::Corpus);
        if !is_known && !crate::tokenize::is_verbatim(token) {
            self.unlisted.count(token);
        }
    }

    pub fn merge(&mut self, other: Origins) {
        for (own, more) in self.tokens.iter_mut().zip(other.tokens) {
            *own += more;
        }
        self.unlisted.merge(other.unlisted);
    }
}

impl fmt::Display for Origins {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = self.tokens.iter().sum();
        write!(f, "tokens: {all}")?;
        for (origin, count) in Origin::ALL.iter().zip(self.tokens) {
            write!(f, "\n{origin}: {count}")?;
            write_share(f, count, all)?;
        }
        write!(f, "\nunlisted words: {}", self.unlisted)
    }
}

/// Rounded down, so that 100% means all.
fn write_share(f: &mut fmt::Formatter<'_>, count: u64, all: u64) -> fmt::Result {
    match (u128::from(count) * 10_000).checked_div(u128::from(all)) {
        Some(share) => write!(f, " ({}.{:02}%)", share / 100, share % 100),
        None => Ok(()),
    }
}

/// Words that the lexicon lacks, with how often each came.
#[derive(Default)]
struct Missing(HashMap<Box<str>, u64>);

impl Missing {
    fn count(&mut self, word: &str) {
        let word = &word[..word.floor_char_boundary(MAX_WORD)];
        match self.0.get_mut(word) {
            Some(count) => *count += 1,
            None => _ = self.0.insert(word.into(), 1),
        }
    }

    fn merge(&mut self, other: Missing) {
        for (word, count) in other.0 {
            *self.0.entry(word).or_default() += count;
        }
    }

    fn total(&self) -> u64 {
        self.0.values().sum()
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} distinct)", self.total(), self.0.len())?;
        let mut words: Vec<_> = self.0.iter().collect();
        words.sort_unstable_by_key(|&(word, &count)| (Reverse(count), word));
        for (word, count) in words.into_iter().take(SHOWN) {
            let mut shown = Vec::new();
            push_escaped(&mut shown, word.as_bytes());
            write!(f, "\n{count:>9}\t{}", String::from_utf8_lossy(&shown))?;
        }
        Ok(())
    }
}
