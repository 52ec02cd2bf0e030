//! The pairs that an entry spells, in the direction of analysis.

use crate::formats::expansion::Size;

/// A form and its analysis, or a piece of both, in the notation of `lt-expand`.
#[derive(Clone, Default)]
pub(super) struct Pair {
    pub left: String,
    pub right: String,
}

/// The alternatives at one place of an entry: a paradigm's, or the entry's own pair.
#[derive(Default)]
pub(super) struct Choice {
    pairs: Vec<Pair>,
    size: Size,
}

impl Choice {
    pub fn only(pair: Pair) -> Self {
        let mut choice = Self::default();
        choice.push(pair);
        choice
    }

    pub fn push(&mut self, pair: Pair) {
        self.size.rows += 1;
        self.size.bytes += (pair.left.len() + pair.right.len()) as u64;
        self.pairs.push(pair);
    }
}

/// How much the choices spell, one after the other.
pub(super) fn size(choices: &[&Choice]) -> Size {
    let mut size = Size { rows: 1, bytes: 0 };
    for choice in choices {
        size = size.crossed(choice.size);
    }
    // A choice takes time for each row, even where it adds nothing.
    let steps = size.rows.saturating_mul(choices.len() as u64);
    size.bytes = size.bytes.saturating_add(steps);
    size
}

/// Each way to take one pair of every choice, joined.
pub(super) fn pairs<'a>(choices: &'a [&'a Choice]) -> impl Iterator<Item = Pair> {
    (0..size(choices).rows).map(move |number| {
        // The number's digits select the pairs, with the first choice varying fastest.
        let mut digits = number as usize;
        let mut joined = Pair::default();
        for choice in choices {
            let pair = &choice.pairs[digits % choice.pairs.len()];
            digits /= choice.pairs.len();
            joined.left.push_str(&pair.left);
            joined.right.push_str(&pair.right);
        }
        joined
    })
}
