//! Building terms, and making new ones from old.

mod arena;
mod interner;
pub(crate) mod members;
mod rewrite;

pub use arena::{Arena, Layer};
pub use interner::Interner;
pub use members::Members;
pub use rewrite::{Digests, Memo};
