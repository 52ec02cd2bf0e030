//! Lookup: from a key's value through the fst to words, and to their elements.
//!
//! [`memory`] drives it and fills [`found`]. What skeletons do not state outright, the [`engine`] gets from the
//! unifier, and keeps in its [`memo`].

mod ahead;
mod complete;
mod engine;
mod found;
mod memo;
mod memory;

pub(crate) use ahead::LANES;
pub(crate) use engine::Engine;
pub(crate) use found::{Hit, View};
pub(crate) use memory::Memory;
