//! Interning of values of any type.

use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Numbers distinct values in the order in which they are first seen.
#[derive(Debug)]
pub struct Numbered<T>(FxHashMap<T, u32>);

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Numbered(FxHashMap::default())
    }
}

impl<T: Hash + Eq> Numbered<T> {
    /// The number of a value, which a new one gets here.
    pub fn number(&mut self, value: T) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(value).or_insert(next)
    }

    /// The values by their numbers.
    pub fn in_order(&self) -> Vec<&T> {
        let mut values: Vec<_> = self.0.iter().collect();
        values.sort_unstable_by_key(|&(_, number)| number);
        values.into_iter().map(|(value, _)| value).collect()
    }
}
