//! Tokens to a syntax tree, by recursive descent: one function for each rule of the grammar.

mod cursor;
mod definitions;
mod descriptions;
mod entry;
mod mistakes;
mod repair;

pub use cursor::MAX_NESTING;
pub use definitions::KEYWORDS;
pub use entry::{Definitions, parse_description, parse_file, parse_path, parse_value};
