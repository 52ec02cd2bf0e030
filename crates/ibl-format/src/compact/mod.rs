//! The three sections that the required feature `compact layout` changes, with their writers.

pub(crate) mod index;
pub(crate) mod plans;
pub(crate) mod symbols;
pub(crate) mod words;
pub(crate) mod words_encoder;
