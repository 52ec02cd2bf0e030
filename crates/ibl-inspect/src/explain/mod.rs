//! Where the values of an element come from, which defaults lost, and why a word lacks a form.
//!
//! The unifier keeps no record of reasons. They are found by running it on subsets of a word's statements.

mod failures;
mod gather;
mod mentions;
pub(crate) mod question;
mod replay;
mod values;
mod variants;
mod word;
