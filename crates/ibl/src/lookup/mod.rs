//! Lookup: from a key's value through the fst to words, and to their elements.
//!
//! [`memory`] drives it and fills [`found`]. What skeletons do not state outright, the [`engine`] gets from the
//! unifier, and keeps in its [`memo`]. Delayed words are found by [`stripping`] affixes, and then [`generating`] them.
//! Plain rows of words that were announced [`ahead`] go the [`direct`] way.

mod ahead;
mod complete;
mod computed;
mod direct;
mod engine;
mod found;
mod generating;
mod hit;
mod lines;
mod memo;
mod memory;
mod stripping;

pub(crate) use engine::Engine;
pub(crate) use found::View;
pub(crate) use hit::{Hit, NO_PLAN};
pub(crate) use memory::Memory;
