//! A walker over the bytes that the `fst` crate writes (its format version 3).
//!
//! That crate's own reader may panic on damaged bytes. This one checks every access, and every transition leads to a
//! lower address, so every walk ends. A node is read backwards from its address.

use crate::{Damaged, Result, Section, window};
use prefetch_index::prefetch_index;

const DAMAGED: Damaged = Damaged(Section::Index);
/// The inputs that a node with one transition can hold in its state byte, from code 1 on.
const COMMON: &[u8; 64] = b"\0te/oasripcnw.hlm-du012g=:bf3y5&_4v9678k%?xCDASFIBEjPTzRNM+LOqHG";
/// A node with more transitions than this has a table from input to transition.
const UNINDEXED: usize = 32;
/// For each size of an integer in bytes, its bits.
const MASKS: [u64; 16] = {
    let (mut masks, mut size) = ([u64::MAX; 16], 0);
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
        if bytes.len() < 36 || fst.window(8)? != 3 {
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
        let (is_final, only) = (true, None);
        let mut node = Node {
            fst: *self,
            output,
            count: 0,
            is_final,
            only,
            inputs: 0,
            targets: 0,
            target_size: 0,
            output_size: 0,
        };
        if address == 0 {
            return Ok(node);
        }
        let [.., third, second, state] = self.window(address.wrapping_add(1))?.to_le_bytes();
        let code = state & 0x3F;
        // Code 0 means that the input or the count has a byte of its own.
        let (sizes, sizes_at) = if code == 0 {
            (third, address - 2)
        } else {
            (second, address - 1)
        };
        (node.target_size, node.output_size) = (usize::from(sizes >> 4), usize::from(sizes & 0x0F));
        node.is_final = state >> 6 == 1;
        if state & 0x80 != 0 {
            node.only = Some(if code == 0 {
                second
            } else {
                COMMON[usize::from(code)]
            });
            (node.count, node.targets) = (1, sizes_at);
            if state & 0x40 != 0 {
                // The target is the node just before, and there is no byte of sizes.
                (node.targets, node.target_size, node.output_size) = (sizes_at + 1, 0, 0);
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
        let code = usize::from(state & 0x3F);
        let (sizes, sizes_at) = if code == 0 {
            (third, address - 2)
        } else {
            (second, address - 1)
        };
        // Transitions lie in descending order, and `place` counts from the lowest address.
        let (count, place, targets, finals);
        if state & 0x80 != 0 {
            if input != if code == 0 { second } else { COMMON[code] } {
                return Ok(None);
            } else if state & 0x40 != 0 {
                return Ok(Some(State {
                    address: sizes_at,
                    output,
                }));
            }
            (count, place, targets, finals) = (1, 0, sizes_at, 0);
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
                (place, targets) = (
                    (count - 1).wrapping_sub(usize::from(*transition)),
                    table.wrapping_sub(count),
                );
            } else {
                targets = sizes_at.wrapping_sub(count);
                place = self.position(targets, count, input)?;
            }
            if place >= count {
                return Ok(None);
            }
        }
        let (target_size, output_size) = (usize::from(sizes >> 4), usize::from(sizes & 0x0F));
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

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: &[u8]) -> Result<Option<u64>> {
        match self.walk(self.root(), key)? {
            Some(state) => self.node(state)?.value(),
            None => Ok(None),
        }
    }

    /// Like [`Self::get`], and shows `hint` the outputs so far. They mostly reach the value well before the key ends.
    #[inline]
    pub fn get_with_hints(&self, key: &[u8], mut hint: impl FnMut(u64)) -> Result<Option<u64>> {
        let mut state = self.root();
        for (at, &input) in key.iter().enumerate() {
            let Some(next) = self.step(state, input)? else {
                return Ok(None);
            };
            state = next;
            if at > 2 {
                // A node is read backwards, and may start in the cache line before its address.
                prefetch_index(self.bytes, state.address.wrapping_sub(40));
                hint(state.output);
            }
        }
        self.node(state)?.value()
    }

    /// The values of up to `LANES` keys. Their walks take turns, so that they wait for memory together.
    pub fn get_many<const LANES: usize>(&self, keys: &[&[u8]]) -> Result<[Option<u64>; LANES]> {
        let (mut values, mut count) = ([None; LANES], keys.len().min(LANES));
        let mut walks: [_; LANES] = std::array::from_fn(|lane| {
            (
                self.root(),
                keys.get(lane).copied().unwrap_or_default(),
                lane,
            )
        });
        while count > 0 {
            for at in 0..std::mem::take(&mut count) {
                let (state, rest, lane) = walks[at];
                let Some((&input, rest)) = rest.split_first() else {
                    values[lane] = self.node(state)?.value()?;
                    continue;
                };
                if let Some(state) = self.step(state, input)? {
                    prefetch_index(self.bytes, state.address);
                    prefetch_index(self.bytes, state.address.wrapping_sub(32));
                    walks[count] = (state, rest, lane);
                    count += 1;
                }
            }
        }
        Ok(values)
    }

    /// The keys that start with `prefix`, in byte order.
    pub fn stream(&self, prefix: &[u8]) -> Result<Stream<'a>> {
        let fresh = self.walk(self.root(), prefix)?;
        Ok(Stream {
            fst: *self,
            key: prefix.to_vec(),
            stack: Vec::new(),
            fresh,
            left: self.keys,
        })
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

/// A walk over keys in byte order.
#[derive(Debug)]
pub struct Stream<'a> {
    fst: Fst<'a>,
    key: Vec<u8>,
    stack: Vec<(Node<'a>, usize)>,
    /// A state that has been reached and not yet looked at.
    fresh: Option<State>,
    left: u64,
}

impl Stream<'_> {
    /// The next key and its value.
    pub fn advance(&mut self) -> Result<Option<(&[u8], u64)>> {
        loop {
            if let Some(state) = self.fresh.take() {
                let node = self.fst.node(state)?;
                self.stack.push((node, 0));
                match node.value()? {
                    Some(value) => {
                        self.left = self.left.checked_sub(1).ok_or(DAMAGED)?;
                        return Ok(Some((&self.key, value)));
                    }
                    // Without dead ends, the work is bounded by the keys that are found.
                    None if node.count == 0 && !self.key.is_empty() => return Err(DAMAGED),
                    None => {}
                }
            }
            let Some((node, next)) = self.stack.last_mut() else {
                return Ok(None);
            };
            if *next == node.count {
                self.stack.pop();
                self.key.pop();
            } else {
                self.key.push(node.input(*next)?);
                self.fresh = Some(node.follow(*next)?);
                *next += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    /// Keys over alphabets of several sizes, so that every kind of node occurs.
    fn sample(alphabet: u64) -> (BTreeMap<Vec<u8>, u64>, Vec<u8>) {
        let mut seed = alphabet;
        let mut random = || {
            seed = seed
                .wrapping_mul(6364136223846793005)
                .wrapping_add(1442695040888963407);
            seed >> 20
        };
        let mut entries = BTreeMap::new();
        for _ in 0..alphabet * 12 {
            let key = (0..1 + random() % 6)
                .map(|_| (97 + random() % alphabet) as u8)
                .collect();
            entries.insert(key, random() >> (random() % 48));
        }
        let bytes = fst::Map::from_iter(entries.clone())
            .unwrap()
            .into_fst()
            .into_inner();
        (entries, bytes)
    }

    #[test]
    fn the_walker_agrees_with_the_crate_that_wrote_the_bytes() {
        for alphabet in [0, 1, 2, 9, 32, 33, 70, 256] {
            let (entries, bytes) = sample(alphabet);
            let fst = Fst::new(&bytes).unwrap();
            let mut stream = fst.stream(b"").unwrap();
            for (key, &value) in &entries {
                assert_eq!(stream.advance(), Ok(Some((&key[..], value))));
                for probe in [
                    key.clone(),
                    key[1..].to_vec(),
                    [key, &[0][..]].concat(),
                    [key, &[255][..]].concat(),
                ] {
                    assert_eq!(fst.get(&probe), Ok(entries.get(&probe).copied()));
                }
            }
            assert_eq!(stream.advance(), Ok(None));
        }
    }

    #[test]
    fn damaged_bytes_give_an_error_or_an_answer() {
        let (entries, bytes) = sample(9);
        let mut errors = 0;
        for (at, change) in
            (0..bytes.len()).flat_map(|at| [1, 0x40, 0x80, 0xFF].map(|change| (at, change)))
        {
            let mut bytes = bytes.clone();
            bytes[at] ^= change;
            let Ok(fst) = Fst::new(&bytes) else { continue };
            errors += entries.keys().filter(|key| fst.get(key).is_err()).count();
            let mut stream = fst.stream(b"").unwrap();
            while let Ok(Some(_)) = stream.advance() {}
        }
        assert!(errors > 0);
    }
}
