//! Descriptions to terms, checked against the types.

mod checker;
mod elsewhere;
mod predicates;
mod values;

pub use checker::{Checker, Macros, Subject};
pub use predicates::is_built_in;
