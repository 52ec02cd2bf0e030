//! Names for queries and selections, under which workers remember what they found out about them.

use std::sync::atomic::{AtomicU64, Ordering};

/// Tells a query or a selection from all others in the process.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stamp(pub u64);

impl Stamp {
    /// In place of a selection: only whether the filter holds.
    pub const VERDICT: Stamp = Stamp(0);

    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Stamp(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}
