//! The types of a lexicon: declaring them, and finding them by name.

mod declare;
mod schema;

pub use declare::{Declared, declare, is_generator_domain};
pub use schema::{Kind, Schema, Type};
