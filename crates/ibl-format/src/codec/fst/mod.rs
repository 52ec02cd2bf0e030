//! A walker over the bytes that the `fst` crate writes (its format version 3).
//!
//! That crate's own reader may panic on damaged bytes. This one checks every access, and every transition leads to a
//! lower address, so every walk ends. A node is read backwards from its address.

mod build;
mod keys;
mod lanes;
mod quick;
mod shortcuts;

pub use build::{Builder, build};
pub use keys::Stream;
pub use lanes::{LANES, Lanes};
pub use shortcuts::Shortcuts;

use crate::codec::{require, window};
use crate::{Checked, Damaged, Result, Section};

const DAMAGED: Damaged = Damaged(Section::Index);
const VERSION: u64 = 3;
/// The inputs that a node with one transition can hold in its state byte, from code 1 on.
const COMMON: &[u8; 64] = b"\0te/oasripcnw.hlm-du012g=:bf3y5&_4v9678k%?xCDASFIBEjPTzRNM+LOqHG";
/// In a state byte: the node has the short form for one transition.
const ONE_TRANSITION: u8 = 0x80;
/// In the state byte of such a node: the transition leads to the node just before it.
const TARGET_IS_NEXT: u8 = 0x40;
/// In a state byte: the input of its one transition, or else its number of transitions.
const CODE: u8 = 0x3F;
/// A node with more transitions than this has a table from input to transition.
const UNINDEXED: usize = 32;
/// For each size of an integer in bytes, its bits.
const MASKS: [u64; 16] = {
    let mut masks = [u64::MAX; 16];
    let mut size = 0;
    while size < 8 {
        masks[size] = (1 << (8 * size)) - 1;
        size += 1;
    }
    masks
};

/// A map from byte strings to integers.
#[derive(Clone, Copy, Debug)]
pub struct Fst<'a> {
    bytes: &'a [u8],
    root: usize,
    keys: u64,
}

/// A place in a walk: a node, and the sum of the outputs on the way to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct State {
    /// The node's address. 0 is the final node without transitions.
    pub address: usize,
    /// The outputs so far.
    pub output: u64,
}

/// A decoded node. Positions are those of the byte after a field.
#[derive(Clone, Copy, Debug)]
pub struct Node<'a> {
    fst: Fst<'a>,
    output: u64,
    /// How many transitions it has.
    pub count: usize,
    is_final: bool,
    /// The input of a node that has the short form for one transition.
    only: Option<u8>,
    inputs: usize,
    targets: usize,
    target_size: usize,
    output_size: usize,
}

impl<'a> Fst<'a> {
    /// Reads the header and the footer.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let mut fst = Fst {
            bytes,
            root: 0,
            keys: 0,
        };
        if bytes.len() < 36 || fst.window(8)? != VERSION {
            return Err(DAMAGED);
        }
        fst.root = u32::try_from(fst.window(bytes.len() - 4)?).map_err(|_| DAMAGED)? as usize;
        fst.keys = fst.window(bytes.len() - 12)?;
        Ok(fst)
    }

    /// How many keys the footer says that it has.
    pub fn keys(&self) -> u64 {
        self.keys
    }

    /// The start of every walk.
    pub fn root(&self) -> State {
        State {
            address: self.root,
            output: 0,
        }
    }

    /// The 8 bytes before `end`. The 16-byte header makes sure that a sound node has them.
    #[inline(always)]
    fn window(&self, end: usize) -> Result<u64> {
        self.bytes
            .get(..end)
            .and_then(<[u8]>::last_chunk)
            .map(|&window| u64::from_le_bytes(window))
            .ok_or(DAMAGED)
    }

    /// The integer in the `size` bytes before `end`.
    #[inline(always)]
    fn int(&self, end: usize, size: usize) -> Result<u64> {
        Ok(self
            .window(end)?
            .unbounded_shr(64u32.wrapping_sub(8 * size as u32)))
    }

    /// Decodes the node of `state`.
    #[inline(always)]
    pub fn node(&self, State { address, output }: State) -> Result<Node<'a>> {
        let mut node = Node {
            fst: *self,
            output,
            count: 0,
            is_final: true,
            only: None,
            inputs: 0,
            targets: 0,
            target_size: 0,
            output_size: 0,
        };
        if address == 0 {
            return Ok(node);
        }
        let [.., third, second, state] = self.window(address.wrapping_add(1))?.to_le_bytes();
        let code = state & CODE;
        // Code 0 means that the input or the count has a byte of its own.
        let (sizes, sizes_at) = if code == 0 {
            (third, address - 2)
        } else {
            (second, address - 1)
        };
        node.target_size = usize::from(sizes >> 4);
        node.output_size = usize::from(sizes & 0x0F);
        node.is_final = state >> 6 == 1;
        if state & ONE_TRANSITION != 0 {
            node.only = Some(if code == 0 {
                second
            } else {
                COMMON[usize::from(code)]
            });
            node.count = 1;
            node.targets = sizes_at;
            if state & TARGET_IS_NEXT != 0 {
                // The target is the node just before, and there is no byte of sizes.
                node.targets = sizes_at + 1;
                node.target_size = 0;
                node.output_size = 0;
            }
        } else {
            node.count = match (code, second) {
                (0, 1) => 256,
                (0, count) | (count, _) => usize::from(count),
            };
            node.inputs = sizes_at.wrapping_sub(if node.count > UNINDEXED { 256 } else { 0 });
            node.targets = node.inputs.wrapping_sub(node.count);
        }
        Ok(node)
    }

    /// The 8 bytes from `start` on. The 20-byte footer makes sure that a sound node has them.
    #[inline(always)]
    fn ahead(&self, start: usize) -> Result<u64> {
        // A section is smaller than 2 GiB, so 32 bits lose nothing, and they spare a check for overflow.
        window::at(self.bytes, start as u32 as usize).ok_or(DAMAGED)
    }

    /// The state after `input`, if there is one.
    ///
    /// This is most of a lookup, so it decodes only what one transition needs, and not a whole [`Node`].
    #[inline(always)]
    pub fn step(&self, State { address, output }: State, input: u8) -> Result<Option<State>> {
        if address == 0 {
            return Ok(None);
        }
        let [third, second, state, ..] = self.ahead(address.wrapping_sub(2))?.to_le_bytes();
        let code = usize::from(state & CODE);
        let (sizes, sizes_at) = if code == 0 {
            (third, address - 2)
        } else {
            (second, address - 1)
        };
        // Transitions lie in descending order, and `place` counts from the lowest address.
        let count;
        let place;
        let targets;
        // 1 if the node has an output of its own for a key that ends at it.
        let finals;
        if state & ONE_TRANSITION != 0 {
            if input != if code == 0 { second } else { COMMON[code] } {
                return Ok(None);
            } else if state & TARGET_IS_NEXT != 0 {
                return Ok(Some(State {
                    address: sizes_at,
                    output,
                }));
            }
            count = 1;
            place = 0;
            targets = sizes_at;
            finals = 0;
        } else {
            count = if code != 0 {
                code
            } else if second == 1 {
                256
            } else {
                usize::from(second)
            };
            finals = usize::from(state >> 6);
            if count > UNINDEXED {
                let table = sizes_at.wrapping_sub(256);
                let transition = self
                    .bytes
                    .get(table.wrapping_add(usize::from(input)))
                    .ok_or(DAMAGED)?;
                place = (count - 1).wrapping_sub(usize::from(*transition));
                targets = table.wrapping_sub(count);
            } else {
                targets = sizes_at.wrapping_sub(count);
                place = self.position(targets, count, input)?;
            }
            if place >= count {
                return Ok(None);
            }
        }
        let target_size = usize::from(sizes >> 4);
        let output_size = usize::from(sizes & 0x0F);
        let first_target = targets.wrapping_sub(count * target_size);
        let first_output = first_target.wrapping_sub(count * output_size);
        let distance =
            self.ahead(first_target.wrapping_add(place * target_size))? & MASKS[target_size];
        let added =
            self.ahead(first_output.wrapping_add(place * output_size))? & MASKS[output_size];
        let start = first_output.wrapping_sub(finals * output_size);
        let next = if distance == 0 {
            0
        } else {
            start.wrapping_sub(distance as usize)
        };
        if next >= address {
            return Err(DAMAGED);
        }
        Ok(Some(State {
            address: next,
            output: output.wrapping_add(added),
        }))
    }

    /// Where `byte` is among the `count` bytes from `start` on. It is `count` or more if it is not there.
    #[inline(always)]
    fn position(&self, start: usize, count: usize, byte: u8) -> Result<usize> {
        let mut passed = 0;
        loop {
            let matches = window::candidates(self.ahead(start.wrapping_add(passed))?, byte);
            passed += matches.trailing_zeros() as usize / 8;
            if matches != 0 || passed >= count {
                return Ok(passed);
            }
        }
    }

    /// The state after all of `text`, if there is one.
    #[inline]
    pub fn walk(&self, mut state: State, text: &[u8]) -> Result<Option<State>> {
        for &input in text {
            let Some(next) = self.step(state, input)? else {
                return Ok(None);
            };
            state = next;
        }
        Ok(Some(state))
    }

    /// The value of the key that ends at `state`, if one does.
    #[inline]
    pub fn value(&self, state: State) -> Result<Option<u64>> {
        self.node(state)?.value()
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: &[u8]) -> Result<Option<u64>> {
        match self.walk(self.root(), key)? {
            Some(state) => self.value(state),
            None => Ok(None),
        }
    }

    /// Reads every node that the root leads to. A transition can only be read if it leads down, so there is no cycle.
    pub fn validate(&self) -> Checked {
        let mut seen = vec![false; self.bytes.len()];
        let mut pending = vec![self.root];
        while let Some(address) = pending.pop() {
            let state = State { address, output: 0 };
            let node = self.node(state)?;
            if std::mem::replace(&mut seen[address], true) {
                continue;
            }
            let mut previous = None;
            for transition in 0..node.count {
                let input = node.input(transition)?;
                let next = node.follow(transition)?;
                require!(
                    previous < Some(input),
                    "the inputs of the node at {address} do not ascend"
                );
                require!(
                    self.step(state, input)? == Some(next),
                    "the table of the node at {address} lacks an input"
                );
                previous = Some(input);
                pending.push(next.address);
            }
            // Only wide nodes have a table, and the rest are too many to try every byte on.
            if node.count > 8 {
                let taken = (0..=u8::MAX).filter(|&input| self.step(state, input) != Ok(None));
                require!(
                    taken.count() == node.count,
                    "the table of the node at {address} has an input too many"
                );
            }
        }
        Ok(())
    }
}

impl Node<'_> {
    fn outputs(&self) -> usize {
        self.targets.wrapping_sub(self.count * self.target_size)
    }

    /// The value of the key that ends here, if one does.
    #[inline]
    pub fn value(&self) -> Result<Option<u64>> {
        if !self.is_final || self.output_size == 0 {
            return Ok(self.is_final.then_some(self.output));
        }
        let last = self.fst.int(
            self.outputs().wrapping_sub(self.count * self.output_size),
            self.output_size,
        )?;
        Ok(Some(self.output.wrapping_add(last)))
    }

    /// The input of a transition. Transitions are numbered in ascending order of their inputs.
    pub fn input(&self, transition: usize) -> Result<u8> {
        self.only.map_or_else(
            || Ok(self.fst.int(self.inputs.wrapping_sub(transition), 1)? as u8),
            Ok,
        )
    }

    /// The state after a transition.
    #[inline(always)]
    pub fn follow(&self, transition: usize) -> Result<State> {
        let outputs = self.outputs();
        let start =
            outputs.wrapping_sub((self.count + usize::from(self.is_final)) * self.output_size);
        let distance = self.fst.int(
            self.targets.wrapping_sub(transition * self.target_size),
            self.target_size,
        )?;
        let output = self.fst.int(
            outputs.wrapping_sub(transition * self.output_size),
            self.output_size,
        )?;
        let distance = if self.target_size == 0 {
            1
        } else {
            distance as usize
        };
        if start > self.targets || distance > start {
            return Err(DAMAGED);
        }
        Ok(State {
            address: if distance == 0 { 0 } else { start - distance },
            output: self.output.wrapping_add(output),
        })
    }
}

/// Checks that the bytes are an fst whose values are all below `end`.
pub(crate) fn validate_values(bytes: &[u8], end: u64) -> Checked {
    let fst = Fst::new(bytes)?;
    fst.validate()?;
    // A few bytes of fst can spell more keys than could ever be listed.
    require!(fst.keys() <= 1 << 28, "its fst has {} keys", fst.keys());
    let mut stream = fst.stream(b"")?;
    while let Some((_, value)) = stream.advance()? {
        require!(
            value < end,
            "its fst has the value {value}, which stands for nothing"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests;
