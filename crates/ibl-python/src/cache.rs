//! Things compiled from text, kept for the next call.

use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// When the texts would weigh more than this, the cache starts again.
const CAPACITY: usize = 256 << 10;
/// What an item weighs beyond the bytes of its text.
const OVERHEAD: usize = 128;

pub(crate) struct Cache<T>(Mutex<Items<T>>);

struct Items<T> {
    by_text: FxHashMap<Box<str>, Arc<T>>,
    weight: usize,
}

/// No invariant spans two statements under any of this crate's locks, so a poisoned one is as good as new.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Cache(Mutex::new(Items {
            by_text: FxHashMap::default(),
            weight: 0,
        }))
    }
}

impl<T> Cache<T> {
    #[inline]
    pub fn get<E>(&self, text: &str, compile: impl FnOnce() -> Result<T, E>) -> Result<Arc<T>, E> {
        if let Some(item) = lock(&self.0).by_text.get(text) {
            return Ok(item.clone());
        }
        let (item, weight) = (Arc::new(compile()?), text.len() + OVERHEAD);
        let mut items = lock(&self.0);
        if items.weight + weight > CAPACITY {
            items.by_text.clear();
            items.weight = 0;
        }
        items.by_text.insert(text.into(), item.clone());
        items.weight += weight;
        Ok(item)
    }
}
