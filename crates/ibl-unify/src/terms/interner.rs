//! A set of byte strings in one buffer.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// Numbers distinct byte strings in the order in which they are first seen. Clearing keeps the memory.
#[derive(Clone, Debug, Default)]
pub struct Interner {
    bytes: Vec<u8>,
    starts: Vec<u32>,
    table: HashTable<u32>,
}

fn slice<'a>(bytes: &'a [u8], starts: &[u32], number: u32) -> &'a [u8] {
    let end = starts
        .get(number as usize + 1)
        .map_or(bytes.len(), |&end| end as usize);
    &bytes[starts[number as usize] as usize..end]
}

impl Interner {
    /// Forgets the strings.
    pub fn clear(&mut self) {
        if !self.starts.is_empty() {
            self.bytes.clear();
            self.starts.clear();
            self.table.clear();
        }
    }

    /// How many strings there are.
    pub fn count(&self) -> u32 {
        self.starts.len() as u32
    }

    /// All strings, one after the other.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Where a string starts in [`Self::bytes`].
    #[inline]
    pub fn start(&self, number: u32) -> u32 {
        self.starts[number as usize]
    }

    /// The string that has this number.
    #[inline]
    pub fn get(&self, number: u32) -> &[u8] {
        slice(&self.bytes, &self.starts, number)
    }

    /// The strings in order.
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.count()).map(|number| self.get(number))
    }

    /// The number of `text`, if it has one.
    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<u32> {
        self.table
            .find(FxBuildHasher.hash_one(text), |&number| {
                self.get(number) == text
            })
            .copied()
    }

    /// The number of `text`, which is [`Self::count`] if it is new.
    pub fn intern(&mut self, text: &[u8]) -> u32 {
        self.find(text).unwrap_or_else(|| {
            let number = self.count();
            self.starts.push(self.bytes.len() as u32);
            self.bytes.extend_from_slice(text);
            let rehash =
                |&number: &u32| FxBuildHasher.hash_one(slice(&self.bytes, &self.starts, number));
            self.table
                .insert_unique(FxBuildHasher.hash_one(text), number, rehash);
            number
        })
    }
}
