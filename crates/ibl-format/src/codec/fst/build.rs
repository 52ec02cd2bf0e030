//! Writes the smallest automaton for some keys and values, in the bytes of the `fst` crate.
//!
//! That crate's builder remembers only 20,000 nodes, and writes a node again once it has forgotten it.

use super::{CODE, COMMON, ONE_TRANSITION, TARGET_IS_NEXT, UNINDEXED, VERSION};
use crate::codec::varint;
use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

/// In the state byte of a node that has not the short form: a key ends at it.
const FINAL: u8 = 0x40;
const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISCSI);

#[derive(Clone, Copy, Debug)]
struct Transition {
    input: u8,
    output: u64,
    target: usize,
}

/// A node on the path of the last key. Its last transition leads to the next such node, which has no address yet.
#[derive(Clone, Debug, Default)]
struct OpenNode {
    transitions: Vec<Transition>,
    value: Option<u64>,
}

/// A node that has been written.
#[derive(Clone, Copy, Debug)]
struct Known {
    hash: u32,
    address: u32,
    /// Where its description starts in [`Builder::descriptions`].
    description: usize,
}

/// Builds an fst from keys that ascend.
#[derive(Debug)]
pub struct Builder {
    bytes: Vec<u8>,
    /// One node for the root and each byte of `last_key`, and then some that are kept for their memory.
    path: Vec<OpenNode>,
    last_key: Vec<u8>,
    keys: u64,
    known: HashTable<Known>,
    /// What tells each written node from all others.
    descriptions: Vec<u8>,
}

impl Default for Builder {
    fn default() -> Self {
        Builder {
            bytes: [VERSION.to_le_bytes(), [0; 8]].concat(),
            path: vec![OpenNode::default()],
            last_key: Vec::new(),
            keys: 0,
            known: HashTable::new(),
            descriptions: Vec::new(),
        }
    }
}

/// The bytes of the fst for pairs whose keys ascend.
pub fn build(pairs: impl IntoIterator<Item = (impl AsRef<[u8]>, u64)>) -> Vec<u8> {
    let mut builder = Builder::default();
    for (key, value) in pairs {
        builder.insert(key.as_ref(), value);
    }
    builder.finish()
}

impl Builder {
    /// For this many keys, which will be searched several at a time.
    pub fn for_lookups(keys: usize) -> Self {
        const MANY: usize = 1000;
        let mut builder = Builder::default();
        if keys >= MANY {
            // The first nodes are the most shared ones, and a quick step needs some bytes before its node.
            builder.bytes.resize(super::quick::REACH, 0);
        }
        builder
    }
    /// Adds a key that is greater than all before it.
    pub fn insert(&mut self, key: &[u8], mut value: u64) {
        debug_assert!(self.keys == 0 || *key > *self.last_key);
        let pairs = key.iter().zip(&self.last_key);
        let shared = pairs.take_while(|(a, b)| a == b).count();
        self.close_below(shared);

        // The shared path keeps what both values have, and hands the rest of the old one down.
        let mut surplus = 0;
        for node in &mut self.path[..shared] {
            node.add(surplus);
            if let Some(last) = node.transitions.last_mut() {
                let common = last.output.min(value);
                surplus = last.output - common;
                last.output = common;
                value -= common;
            }
        }
        self.path[shared].add(surplus);

        if self.path.len() <= key.len() {
            self.path.resize_with(key.len() + 1, OpenNode::default);
        }
        for (node, &input) in self.path[shared..].iter_mut().zip(&key[shared..]) {
            node.transitions.push(Transition {
                input,
                output: std::mem::take(&mut value),
                target: 0,
            });
        }
        self.path[key.len()].value = Some(value);
        self.last_key.extend_from_slice(&key[shared..]);
        self.keys += 1;
    }

    /// The fst.
    pub fn finish(mut self) -> Vec<u8> {
        self.close_below(0);
        let root = self.close(0);
        let mut bytes = self.bytes;
        bytes.extend(self.keys.to_le_bytes());
        bytes.extend((root as u64).to_le_bytes());
        let masked = CRC.checksum(&bytes).rotate_right(15);
        bytes.extend(masked.wrapping_add(0xA282_EAD8).to_le_bytes());
        bytes
    }

    /// Writes the nodes that only the last key's bytes from `depth` on lead to.
    fn close_below(&mut self, depth: usize) {
        for below in (depth + 1..=self.last_key.len()).rev() {
            let address = self.close(below);
            if let Some(last) = self.path[below - 1].transitions.last_mut() {
                last.target = address;
            }
        }
        self.last_key.truncate(depth);
    }

    /// Gives the address of a node that is equal to the open one at `depth`, which it empties.
    fn close(&mut self, depth: usize) -> usize {
        let node = &mut self.path[depth];
        if node.transitions.is_empty() && node.value == Some(0) {
            node.value = None;
            return 0;
        }
        let start = self.descriptions.len();
        node.describe(&mut self.descriptions);
        let (earlier, own) = self.descriptions.split_at(start);
        let hash = xxh3_64(own) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same =
            |known: &Known| known.hash == hash && earlier[known.description..].starts_with(own);
        let address = match self.known.find(spread(hash), is_same) {
            Some(known) => {
                self.descriptions.truncate(start);
                known.address as usize
            }
            None => {
                node.write(&mut self.bytes);
                let address = self.bytes.len() - 1;
                // An fst whose addresses pass 32 bits is refused when its section is written.
                let known = Known {
                    hash,
                    address: address as u32,
                    description: start,
                };
                self.known
                    .insert_unique(spread(hash), known, |known| spread(known.hash));
                address
            }
        };
        node.transitions.clear();
        node.value = None;
        address
    }
}

/// How many bytes a number needs. Zero needs none.
fn size_of(number: u64) -> usize {
    (u64::BITS - number.leading_zeros()).div_ceil(8) as usize
}

fn push_int(bytes: &mut Vec<u8>, number: u64, size: usize) {
    bytes.extend_from_slice(&number.to_le_bytes()[..size]);
}

impl OpenNode {
    /// Adds to the value of every key that passes through it.
    #[inline]
    fn add(&mut self, surplus: u64) {
        if surplus == 0 {
            return;
        }
        let outputs = self.transitions.iter_mut().map(|each| &mut each.output);
        for output in outputs.chain(&mut self.value) {
            *output += surplus;
        }
    }

    /// No description starts with another.
    fn describe(&self, out: &mut Vec<u8>) {
        let has_value = u64::from(self.value.is_some());
        varint::push(out, (self.transitions.len() as u64) << 1 | has_value);
        if let Some(value) = self.value {
            varint::push(out, value);
        }
        for transition in &self.transitions {
            out.push(transition.input);
            varint::push(out, transition.output);
            varint::push(out, transition.target as u64);
        }
    }

    fn write(&self, bytes: &mut Vec<u8>) {
        let start = bytes.len();
        let only = match (&self.transitions[..], self.value) {
            ([only], None) => Some(only),
            _ => None,
        };
        if let Some(only) = only.filter(|only| only.target + 1 == start && only.output == 0) {
            return push_short_form(bytes, only.input, TARGET_IS_NEXT);
        }

        let distance = |transition: &Transition| match transition.target {
            0 => 0,
            target => (start - target) as u64,
        };
        let descending = self.transitions.iter().rev();
        let outputs = descending.clone().map(|transition| transition.output);
        let outputs = self.value.into_iter().chain(outputs);
        let output_size = size_of(outputs.clone().max().unwrap_or(0));
        let farthest = descending.clone().map(distance).max();
        let target_size = farthest.map_or(0, |distance| size_of(distance).max(1));
        for output in outputs {
            push_int(bytes, output, output_size);
        }
        for transition in descending.clone() {
            push_int(bytes, distance(transition), target_size);
        }
        let sizes = (target_size << 4 | output_size) as u8;
        if let Some(only) = only {
            bytes.push(sizes);
            return push_short_form(bytes, only.input, 0);
        }

        bytes.extend(descending.map(|transition| transition.input));
        let count = self.transitions.len();
        if count > UNINDEXED {
            let mut table = [u8::MAX; 256];
            for (number, transition) in self.transitions.iter().enumerate() {
                table[usize::from(transition.input)] = number as u8;
            }
            bytes.extend(table);
        }
        bytes.push(sizes);
        let flags = if self.value.is_some() { FINAL } else { 0 };
        match u8::try_from(count) {
            Ok(count @ 1..=CODE) => bytes.push(flags | count),
            Ok(count) => bytes.extend([count, flags]),
            // A count of 1 never needs a byte of its own, so there it stands for 256.
            Err(_) => bytes.extend([1, flags]),
        }
    }
}

/// Ends a node that has the short form for one transition.
fn push_short_form(bytes: &mut Vec<u8>, input: u8, flags: u8) {
    let code = COMMON[1..].iter().position(|&common| common == input);
    let code = code.map_or(0, |place| place as u8 + 1);
    if code == 0 {
        bytes.push(input);
    }
    bytes.push(ONE_TRANSITION | flags | code);
}
