//! The encodings that the sections are made of.

pub(crate) mod check;
pub(crate) mod column;
pub mod context;
pub mod edit;
pub(crate) mod filter;
pub(crate) mod frame;
pub mod fst;
pub(crate) mod logarithm;
pub mod term;
pub mod varint;
pub(crate) mod window;

pub(crate) use check::require;
pub(crate) use column::{Bytes, Ints, Starts, Texts, section};
