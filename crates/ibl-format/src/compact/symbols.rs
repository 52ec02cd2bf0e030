//! Chooses the symbols of the words' stream, by joining those that often follow each other.

use super::words::{MIN_BITS, SYMBOL_TEXT};
use crate::ShapeId;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// How often the stream is gone through.
const ROUNDS: u32 = 14;
/// How many pairs the first round joins. Each further one joins half as many again.
const FIRST_PAIRS: usize = 32;
/// A rarer pair saves less than its symbol takes.
const MIN_USES: u32 = 10;
/// There is about one symbol for this many words, as far as the table then stays in the processor's cache.
const WORDS_PER_SYMBOL: usize = 48;
const CACHED_SYMBOLS: usize = 1 << 12;

/// What a symbol does once it has edited the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Kind {
    #[default]
    Edit,
    String,
    LastString(ShapeId),
    Name(ShapeId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Symbol {
    pub kind: Kind,
    pub dropped: u8,
    /// How many bytes of `text` it adds. The rest are 0.
    pub added: u8,
    pub text: [u8; SYMBOL_TEXT],
}

impl Symbol {
    /// The symbol that does what this one and then `next` do, if there can be one.
    fn joined(mut self, next: &Symbol) -> Option<Symbol> {
        if self.kind != Kind::Edit || next.dropped > 0 {
            return None;
        }
        let added = &next.text[..next.added.into()];
        let room = self.text[self.added.into()..].get_mut(..added.len())?;
        room.copy_from_slice(added);
        self.added += next.added;
        self.kind = next.kind;
        Some(self)
    }
}

/// A sequence of symbols.
#[derive(Debug, Default)]
pub(super) struct Stream {
    pub symbols: Vec<Symbol>,
    /// Places in `symbols`.
    pub sequence: Vec<u32>,
    numbers: FxHashMap<Symbol, u32>,
}

impl Stream {
    fn number(&mut self, symbol: Symbol) -> u32 {
        *self.numbers.entry(symbol).or_insert_with(|| {
            self.symbols.push(symbol);
            self.symbols.len() as u32 - 1
        })
    }

    pub fn push(&mut self, symbol: Symbol) {
        let number = self.number(symbol);
        self.sequence.push(number);
    }

    /// Makes the sequence shorter, and numbers the symbols in the order of their kinds.
    pub fn compress(&mut self, words: usize) {
        let needed = self.symbols.len() + self.symbols.len() / 2;
        let wanted = (words / WORDS_PER_SYMBOL).min(CACHED_SYMBOLS);
        let most = needed.max(wanted).max(1 << MIN_BITS).next_power_of_two();
        let mut quota = FIRST_PAIRS;
        for _ in 0..ROUNDS {
            let used = self.uses().iter().filter(|&&uses| uses > 0).count();
            let pairs = self.best_pairs(quota.min(most.saturating_sub(used)));
            if pairs.is_empty() {
                break;
            }
            self.join(&pairs);
            quota += quota / 2;
        }
        self.renumber();
    }

    fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0_u32; self.symbols.len()];
        for &number in &self.sequence {
            uses[number as usize] += 1;
        }
        uses
    }

    /// The commonest pairs that can be joined, each with the number of its joint symbol.
    fn best_pairs(&mut self, count: usize) -> FxHashMap<[u32; 2], u32> {
        let mut uses = FxHashMap::<[u32; 2], u32>::default();
        for &pair in self.sequence.array_windows() {
            let [first, _] = pair;
            if self.symbols[first as usize].kind == Kind::Edit {
                *uses.entry(pair).or_default() += 1;
            }
        }
        let mut joinable = Vec::new();
        for (pair, uses) in uses.into_iter().filter(|&(_, uses)| uses >= MIN_USES) {
            let [first, second] = pair.map(|number| self.symbols[number as usize]);
            joinable.extend(
                first
                    .joined(&second)
                    .map(|both| (Reverse(uses), pair, both)),
            );
        }
        joinable.sort_unstable();
        let best = joinable.into_iter().take(count);
        best.map(|(_, pair, both)| (pair, self.number(both)))
            .collect()
    }

    fn join(&mut self, pairs: &FxHashMap<[u32; 2], u32>) {
        let mut rest = &self.sequence[..];
        let mut joined = Vec::with_capacity(rest.len());
        while let Some(&first) = rest.first() {
            let both = rest.first_chunk().and_then(|pair| pairs.get(pair));
            joined.push(both.copied().unwrap_or(first));
            rest = &rest[1 + usize::from(both.is_some())..];
        }
        self.sequence = joined;
    }

    /// Leaves out the symbols that are not used. Of one kind, the commonest lie together.
    fn renumber(&mut self) {
        let uses = self.uses();
        let mut order: Vec<usize> = (0..uses.len()).filter(|&old| uses[old] > 0).collect();
        order.sort_by_key(|&old| (self.symbols[old].kind.rank(), Reverse(uses[old])));
        let mut numbers = vec![0; uses.len()];
        for (&old, new) in order.iter().zip(0..) {
            numbers[old] = new;
        }
        for number in &mut self.sequence {
            *number = numbers[*number as usize];
        }
        self.symbols = order.iter().map(|&old| self.symbols[old]).collect();
        self.numbers.clear();
    }
}

impl Kind {
    /// Its place among the kinds, whatever the shape.
    pub fn rank(self) -> u32 {
        match self {
            Kind::Edit => 0,
            Kind::String => 1,
            Kind::LastString(_) => 2,
            Kind::Name(_) => 3,
        }
    }

    /// The shape of the word, if it ends one.
    pub fn shape(self) -> Option<ShapeId> {
        match self {
            Kind::Edit | Kind::String => None,
            Kind::LastString(shape) | Kind::Name(shape) => Some(shape),
        }
    }
}
