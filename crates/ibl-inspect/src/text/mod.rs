//! Turning things into text for people.

pub(crate) mod atomic;
pub(crate) mod columns;
pub(crate) mod phrases;
pub(crate) mod terms;
