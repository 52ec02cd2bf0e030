//! Completes the words: their plans, their keys' values, and the words that they generate.

pub(crate) mod complete;
pub(crate) mod doubts;
pub(crate) mod equivalence;
pub(crate) mod generate;
mod jobs;
pub(crate) mod names;
pub(crate) mod plans;
pub(crate) mod programs;
mod shares;

pub(crate) use complete::{Completed, Heading, Traced};
pub(crate) use plans::KeyValues;
