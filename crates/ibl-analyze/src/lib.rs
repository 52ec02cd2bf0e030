//! Turns the tokens of real text into readings.

mod stack;
#[doc(hidden)]
pub mod tags;
pub mod tokenize;

pub use stack::{Hidden, Stack};
