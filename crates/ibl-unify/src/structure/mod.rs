//! A term as a tree of names, for people and for other programs.

mod brief;
mod describe;
mod json;
mod matrix;
mod nested;

pub use describe::{Content, Operand, Structure, Waiting, describe};
pub use json::json_string;
