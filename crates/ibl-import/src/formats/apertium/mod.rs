//! Apertium's monolingual dictionaries and full-form lists.

mod dix;
mod expand;
mod speling;
mod xml;

pub(super) use dix::Dix;
pub(super) use speling::Speling;
