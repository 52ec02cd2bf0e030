//! What is kept for the next call: things compiled from text, and workers.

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
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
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
        let item = Arc::new(compile()?);
        let weight = text.len() + OVERHEAD;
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

/// Workers that no thread is using. Each is boxed, as it is large and moves twice in every call.
pub(crate) struct Pool<T>(Mutex<Vec<Box<T>>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Pool(Mutex::default())
    }
}

impl<T> Pool<T> {
    /// Idle workers beyond this many are freed.
    const MAX_IDLE: usize = 64;

    /// Lends a worker that no other thread has. After a panic it is not used again.
    #[inline]
    pub fn lend<R>(&self, new: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let idle = lock(&self.0).pop();
        let mut worker = idle.unwrap_or_else(|| Box::new(new()));
        let result = work(&mut worker);
        let mut idle = lock(&self.0);
        if idle.len() < Self::MAX_IDLE {
            idle.push(worker);
        }
        result
    }
}
