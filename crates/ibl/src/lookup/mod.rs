//! Lookup: from a key's value through the fst to words, and to their elements.
//!
//! [`memory`] drives it and fills [`found`]. What skeletons do not state outright, the [`engine`] gets from the
//! unifier, and keeps in its [`memo`]. Delayed words are found by [`stripping`] affixes, and then [`generating`] them.

mod ahead;
mod complete;
mod engine;
mod found;
mod generating;
mod memo;
mod memory;
mod stripping;

pub(crate) use ahead::LANES;
pub(crate) use engine::Engine;
pub(crate) use found::{Hit, View};
pub(crate) use memory::Memory;
