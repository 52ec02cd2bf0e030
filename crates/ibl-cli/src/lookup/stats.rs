//! Coverage, and the most frequent unknown words.

use ibl::internal::push_escaped;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::fmt;

const SHOWN: usize = 20;
/// Unknown words are told apart by this many bytes.
const MAX_WORD: usize = 200;

#[derive(Debug, Default)]
pub(super) struct Stats {
    known: u64,
    unknown: HashMap<Box<str>, u64>,
}

impl Stats {
    pub fn count(&mut self, query: &str, known: bool) {
        let word = &query[..query.floor_char_boundary(MAX_WORD)];
        if known {
            self.known += 1;
        } else if let Some(count) = self.unknown.get_mut(word) {
            *count += 1;
        } else {
            self.unknown.insert(word.into(), 1);
        }
    }

    pub fn merge(&mut self, other: Stats) {
        self.known += other.known;
        other
            .unknown
            .into_iter()
            .for_each(|(word, count)| *self.unknown.entry(word).or_default() += count);
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (known, unknown) = (self.known, self.unknown.values().sum::<u64>());
        write!(f, "coverage: {known} of {}", known + unknown)?;
        // Rounded down, so that 100% means all.
        if let Some(share) = (u128::from(known) * 10_000).checked_div(u128::from(known + unknown)) {
            write!(f, " ({}.{:02}%)", share / 100, share % 100)?;
        }
        write!(f, "\nunknown: {unknown} ({} distinct)", self.unknown.len())?;
        let mut words: Vec<_> = self
            .unknown
            .iter()
            .map(|(word, &count)| (Reverse(count), word))
            .collect();
        words.sort_unstable();
        words
            .iter()
            .take(SHOWN)
            .try_for_each(|(Reverse(count), word)| {
                let mut shown = Vec::new();
                push_escaped(&mut shown, word.as_bytes());
                write!(f, "\n{count:>9}\t{}", String::from_utf8_lossy(&shown))
            })
    }
}
