//! Walks for several keys that take turns, so that they wait for memory together.

use super::quick::Quick;
use super::{Fst, MASKS, State};
use crate::Result;
use prefetch_index::prefetch_index;

/// How many keys are searched together.
pub const LANES: usize = 32;
/// A longer key is not searched.
const MAX_KEY: usize = 56;
/// How many bytes a shortcut passes where a key starts with ASCII, and where it does not: about three letters.
const NARROW_START: usize = 3;
const WIDE_START: usize = 6;
/// How many states are remembered for the starts of keys, whose nodes are the widest.
const SHORTCUTS: usize = 1 << 12;
/// In place of a state: the key is not there.
const LOST: State = State {
    address: usize::MAX,
    output: 0,
};

/// The walk along one of several keys.
#[derive(Clone, Copy, Debug)]
struct Walk {
    state: State,
    /// The key, placed so that the bytes after its shortcut start at [`WIDE_START`].
    bytes: [u8; 64],
    start: usize,
    end: usize,
}

/// Where the first bytes of some keys lead.
#[derive(Clone, Copy, Debug, Default)]
struct Shortcut {
    /// Those bytes, the name of the fst, and one more than their number. With 0 there is no shortcut.
    start: u64,
    state: State,
}

/// The memory for searching fsts, and the results of the last search.
#[derive(Debug)]
pub struct Lanes {
    /// Those with more bytes after their shortcut come first, so that those that go on are always at the front.
    walks: [Walk; LANES],
    /// Per key: the place of its walk, and its value.
    results: [(u8, Option<u64>); LANES],
    count: usize,
    shortcuts: Box<[Shortcut]>,
}

impl Default for Lanes {
    fn default() -> Self {
        let walk = Walk {
            state: LOST,
            bytes: [0; 64],
            start: 0,
            end: 0,
        };
        Lanes {
            walks: [walk; LANES],
            results: [(0, None); LANES],
            count: 0,
            shortcuts: vec![Shortcut::default(); SHORTCUTS].into(),
        }
    }
}

/// How many bytes of a key its shortcut passes.
#[inline(always)]
fn passed(key: &[u8]) -> usize {
    let is_narrow = key.first().is_none_or(u8::is_ascii);
    key.len()
        .min(if is_narrow { NARROW_START } else { WIDE_START })
}

impl Lanes {
    /// Searches the first [`LANES`] of `keys`. No other fst that it searches may have this `name`.
    pub fn search<'k>(
        &mut self,
        fst: &Fst<'_>,
        name: u8,
        keys: impl Iterator<Item = &'k [u8]>,
    ) -> Result<()> {
        let mut taken = [&[][..]; LANES];
        let mut count = 0;
        for (place, key) in taken.iter_mut().zip(keys) {
            *place = if key.len() <= MAX_KEY { key } else { &[] };
            count += 1;
        }
        self.search_short(fst, name, &taken[..count])
    }

    fn search_short(&mut self, fst: &Fst<'_>, name: u8, keys: &[&[u8]]) -> Result<()> {
        self.count = 0;
        // For each number of steps: first how many walks have it, and then how many have more.
        let mut longer = [0_u8; 64];
        let mut most = 0;
        for key in keys {
            let steps = key.len() - passed(key);
            longer[steps % 64] += 1;
            most = most.max(steps);
        }
        let mut sum = 0;
        for count in longer[..=most].iter_mut().rev() {
            sum += std::mem::replace(count, sum);
        }
        let mut places = longer;
        for (key, (place, _)) in keys.iter().zip(&mut self.results) {
            let next = &mut places[(key.len() - passed(key)) % 64];
            *place = *next;
            *next += 1;
            self.walks[usize::from(*place) % LANES].start(fst, name, key, &mut self.shortcuts)?;
        }
        for (step, &going) in longer[..most].iter().enumerate() {
            advance(fst, &mut self.walks[..going.into()], WIDE_START + step)?;
        }
        let quick = Quick::new(fst);
        for (place, value) in &mut self.results[..keys.len()] {
            let state = self.walks[usize::from(*place) % LANES].state;
            *value = match quick.and_then(|quick| quick.value(state)) {
                Some(value) => value,
                None if state == LOST => None,
                None => fst.value(state)?,
            };
        }
        self.count = keys.len();
        Ok(())
    }

    /// The values of the keys that the fst has.
    #[inline(always)]
    pub fn values(&self) -> impl Iterator<Item = u64> {
        let results = self.results[..self.count].iter();
        results.filter_map(|&(_, value)| value)
    }

    /// What the fst has for `key`, if that has been searched in this lane.
    #[inline(always)]
    pub fn result(&self, lane: usize, key: &[u8]) -> Option<Option<u64>> {
        let &(place, value) = self.results.get(lane).filter(|_| lane < self.count)?;
        let walk = &self.walks[usize::from(place) % LANES];
        (walk.bytes.get(walk.start..walk.end)? == key).then_some(value)
    }
}

/// Takes a step in each walk, with its byte at a place.
#[inline(never)]
fn advance(fst: &Fst<'_>, walks: &mut [Walk], at: usize) -> Result<()> {
    let mut rest = walks.iter_mut();
    while let Some(walk) = advance_quickly(fst, &mut rest, at) {
        if walk.state != LOST {
            walk.state = fst.step(walk.state, walk.bytes[at])?.unwrap_or(LOST);
            prefetch_index(fst.bytes, walk.state.address.wrapping_sub(8));
        }
    }
    Ok(())
}

/// Goes on up to a walk that needs a general step. With no call in it, this loop keeps its values in registers.
#[inline(never)]
fn advance_quickly<'w>(
    fst: &Fst<'_>,
    walks: &mut std::slice::IterMut<'w, Walk>,
    at: usize,
) -> Option<&'w mut Walk> {
    let Some(quick) = Quick::new(fst) else {
        return walks.next();
    };
    let mut rest = std::mem::take(walks);
    while let Some(walk) = rest.next() {
        let Some(next) = quick.step(walk.state, walk.bytes[at % 64]) else {
            *walks = rest;
            return Some(walk);
        };
        prefetch_index(fst.bytes, next.address.wrapping_sub(8));
        walk.state = next;
    }
    None
}

impl Walk {
    #[inline(always)]
    fn start(
        &mut self,
        fst: &Fst<'_>,
        name: u8,
        key: &[u8],
        shortcuts: &mut [Shortcut],
    ) -> Result<()> {
        let passed = passed(key);
        let window = match key.first_chunk() {
            Some(&window) => u64::from_le_bytes(window),
            None => key
                .iter()
                .rfold(0, |window, &byte| window << 8 | u64::from(byte)),
        };
        self.start = WIDE_START - passed;
        self.end = self.start + key.len();
        self.bytes[self.start..self.end].copy_from_slice(key);

        let start = window & MASKS[passed] | u64::from(name) << 48 | (passed as u64 + 1) << 56;
        let hash = start.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SHORTCUTS.ilog2());
        let shortcut = &mut shortcuts[hash as usize];
        if shortcut.start != start {
            let state = fst.walk(fst.root(), &key[..passed])?.unwrap_or(LOST);
            *shortcut = Shortcut { start, state };
        }
        self.state = shortcut.state;
        prefetch_index(fst.bytes, self.state.address.wrapping_sub(8));
        Ok(())
    }
}
