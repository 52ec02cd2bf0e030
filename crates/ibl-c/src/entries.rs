//! Exact lookup.

use crate::arguments::{self, item, required};
use crate::error::{IblError, Result, deliver};
use crate::value::IblValue;
use crate::worker::IblWorker;
use ibl::{Position, Query};
use std::ffi::c_char;
use std::sync::Arc;

/// The entries that a lookup has found.
pub struct IblEntries {
    fingerprint: u64,
    query: Arc<Query>,
    /// The value of the key in NFC, which all of them have.
    key: Option<String>,
    /// An entry lasts only until its worker's next lookup, and its position brings it back.
    positions: Vec<Position>,
}

impl IblEntries {
    fn find(
        worker: &mut IblWorker,
        word: &str,
        key: Option<&str>,
        filter: Option<&str>,
    ) -> Result<Self> {
        let fingerprint = worker.lexicon().fingerprint();
        let query = worker.query(key, filter)?;
        let entries = worker.reader.find(&query, word)?;
        let first = entries.clone().next();
        Ok(IblEntries {
            fingerprint,
            key: first.and_then(|entry| entry.key()).map(String::from),
            positions: entries.map(|entry| entry.position()).collect(),
            query,
        })
    }

    fn value(&self, worker: &mut IblWorker, index: usize, path: &str) -> Result<IblValue> {
        worker.accepts("entries", self.fingerprint)?;
        let position = *item(&self.positions, index)?;
        let path = worker.path(path)?;
        let mut found = worker
            .reader
            .entry_at(&self.query, position, self.key.as_deref())?;
        IblValue::of(found.next(), &path)
    }
}

/// Finds the entries that have exactly `word` as the value of a key. An unknown word has none, which is no error.
///
/// `key` is a path such as "lemma", or NULL for the lexicon's first key. `filter` is a description that the entries
/// must fit, such as "syn^agr^case = dat", or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ibl_lookup(
    worker: Option<&mut IblWorker>,
    word: *const c_char,
    length: usize,
    key: *const c_char,
    filter: *const c_char,
    out: *mut *mut IblEntries,
) -> Option<Box<IblError>> {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        deliver(out, || {
            let word = arguments::text("word", word, length)?;
            let key = arguments::string("key", key)?;
            let filter = arguments::string("filter", filter)?;
            IblEntries::find(required("worker", worker)?, word, key, filter)
        })
    }
}

/// How many entries there are. NULL has none.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_entries_count(entries: Option<&IblEntries>) -> usize {
    entries.map_or(0, |entries| entries.positions.len())
}

/// Reads what one entry has at a path, such as "syn^agr^case". Any worker of the same lexicon will do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ibl_entries_value(
    worker: Option<&mut IblWorker>,
    entries: Option<&IblEntries>,
    index: usize,
    path: *const c_char,
    out: *mut *mut IblValue,
) -> Option<Box<IblError>> {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        deliver(out, || {
            let path = required("path", arguments::string("path", path)?)?;
            required("entries", entries)?.value(required("worker", worker)?, index, path)
        })
    }
}

/// Frees entries.
#[unsafe(no_mangle)]
pub extern "C" fn ibl_entries_free(entries: Option<Box<IblEntries>>) {
    drop(entries);
}
