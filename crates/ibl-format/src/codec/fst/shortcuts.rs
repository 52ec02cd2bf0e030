//! Where the first bytes of keys lead. The nodes near the root are the widest, and every walk passes them.

use super::{Fst, MASKS, State};
use crate::Result;
use prefetch_index::prefetch_index;

/// How many bytes a shortcut passes where a key starts with ASCII, and where it does not: about three letters.
const NARROW_START: usize = 3;
pub(super) const WIDE_START: usize = 6;
/// How many states are remembered.
const SHORTCUTS: usize = 1 << 12;
/// In place of a state: the key is not there.
pub(super) const LOST: State = State {
    address: usize::MAX,
    output: 0,
};

/// Those bytes, the name of the fst, and one more than their number; and then the state's address and output.
type Shortcut = [u64; 3];

/// The states after the starts of recent keys. No two fsts that it serves may have one name.
#[derive(Debug)]
pub struct Shortcuts(Box<[Shortcut]>);

impl Default for Shortcuts {
    fn default() -> Self {
        Shortcuts(vec![[0; 3]; SHORTCUTS].into())
    }
}

/// How many bytes of a key its shortcut passes.
#[inline(always)]
pub(super) fn passed(key: &[u8]) -> usize {
    let is_narrow = key.first().is_none_or(u8::is_ascii);
    key.len()
        .min(if is_narrow { NARROW_START } else { WIDE_START })
}

/// At least the first [`WIDE_START`] bytes of a key, the first lowest. Reads that overlap spare a loop.
#[inline(always)]
fn window(key: &[u8]) -> u64 {
    let four = |at: usize| {
        u64::from(u32::from_le_bytes(
            *key[at..].first_chunk().unwrap_or(&[0; 4]),
        )) << (8 * at)
    };
    let one = |at: usize| u64::from(key[at]) << (8 * at);
    match key.len() {
        0 => 0,
        length @ 1..4 => one(0) | one(length / 2) | one(length - 1),
        length => four(0) | four(length.min(8) - 4),
    }
}

impl Shortcuts {
    /// The state after the bytes of `key` that are [`passed`], or [`LOST`].
    #[inline(always)]
    pub(super) fn start(&mut self, fst: &Fst<'_>, name: u8, key: &[u8]) -> Result<State> {
        let passed = passed(key);
        let start = window(key) & MASKS[passed] | u64::from(name) << 48 | (passed as u64 + 1) << 56;
        let hash = start.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SHORTCUTS.ilog2());
        let shortcut = &mut self.0[hash as usize];
        if shortcut[0] != start {
            let state = fst.walk(fst.root(), &key[..passed])?.unwrap_or(LOST);
            *shortcut = [start, state.address as u64, state.output];
        }
        Ok(State {
            address: shortcut[1] as usize,
            output: shortcut[2],
        })
    }

    /// What [`Fst::get`] gives.
    #[inline(always)]
    pub fn get(&mut self, fst: &Fst<'_>, name: u8, key: &[u8]) -> Result<Option<u64>> {
        self.search(fst, name, key, |_| {})
    }

    /// Like [`Self::get`], and shows `hint` the outputs so far. They mostly reach the value well before the key ends.
    #[inline(always)]
    pub fn get_with_hints(
        &mut self,
        fst: &Fst<'_>,
        name: u8,
        key: &[u8],
        mut hint: impl FnMut(u64),
    ) -> Result<Option<u64>> {
        self.search(fst, name, key, |state| {
            // A node is read backwards, and may start in the cache line before its address.
            prefetch_index(fst.bytes, state.address.wrapping_sub(40));
            hint(state.output);
        })
    }

    #[inline(always)]
    fn search(
        &mut self,
        fst: &Fst<'_>,
        name: u8,
        key: &[u8],
        mut visit: impl FnMut(State),
    ) -> Result<Option<u64>> {
        let mut state = self.start(fst, name, key)?;
        if state.address == LOST.address {
            return Ok(None);
        }
        for &input in &key[passed(key)..] {
            let Some(next) = fst.step(state, input)? else {
                return Ok(None);
            };
            state = next;
            visit(state);
        }
        fst.node(state)?.value()
    }
}
