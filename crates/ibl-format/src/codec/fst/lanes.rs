//! Walks for several keys that take turns, so that they wait for memory together.

use super::quick::Quick;
use super::shortcuts::{LOST, Shortcuts, WIDE_START, passed};
use super::{Fst, State};
use crate::Result;
use prefetch_index::prefetch_index;

/// How many keys are searched together.
pub const LANES: usize = 32;
/// A longer key is not searched.
const MAX_KEY: usize = 56;

/// The walk along one of several keys.
#[derive(Clone, Copy, Debug)]
struct Walk {
    state: State,
    /// The key, placed so that the bytes after its shortcut start at [`WIDE_START`].
    bytes: [u8; 64],
    start: usize,
    end: usize,
}

/// The memory for searching fsts, and the results of the last search.
#[derive(Debug)]
pub struct Lanes {
    /// Those with more bytes after their shortcut come first, so that those that go on are always at the front.
    walks: [Walk; LANES],
    /// Per key: the place of its walk, and its value.
    results: [(u8, Option<u64>); LANES],
    count: usize,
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
        }
    }
}

impl Lanes {
    /// Searches the first [`LANES`] of `keys`. `name` is that which the fst has among the shortcuts.
    pub fn search<'k>(
        &mut self,
        fst: &Fst<'_>,
        name: u8,
        shortcuts: &mut Shortcuts,
        keys: impl Iterator<Item = &'k [u8]>,
    ) -> Result<()> {
        let mut taken = [&[][..]; LANES];
        let mut count = 0;
        for (place, key) in taken.iter_mut().zip(keys) {
            *place = if key.len() <= MAX_KEY { key } else { &[] };
            count += 1;
        }
        self.search_short(fst, name, shortcuts, &taken[..count])
    }

    fn search_short(
        &mut self,
        fst: &Fst<'_>,
        name: u8,
        shortcuts: &mut Shortcuts,
        keys: &[&[u8]],
    ) -> Result<()> {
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
            self.walks[usize::from(*place) % LANES].start(fst, name, key, shortcuts)?;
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
        shortcuts: &mut Shortcuts,
    ) -> Result<()> {
        self.start = WIDE_START - passed(key);
        self.end = self.start + key.len();
        self.bytes[self.start..self.end].copy_from_slice(key);

        self.state = shortcuts.start(fst, name, key)?;
        prefetch_index(fst.bytes, self.state.address.wrapping_sub(8));
        Ok(())
    }
}
