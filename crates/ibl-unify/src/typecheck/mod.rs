//! Descriptions to terms, checked against the types.

mod checker;
mod elsewhere;
mod values;

pub use checker::{Checker, Macros, Subject, is_built_in};
