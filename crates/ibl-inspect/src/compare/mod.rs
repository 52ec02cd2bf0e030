//! A lexicon against a table of what it should give.

pub(crate) mod comparison;
pub(crate) mod paradigms;
mod tags;
