//! The language as its definition states it, with every branch multiplied out.
//!
//! It shares only the parser with the product, and is written to be plainly right, not fast.

mod branch;
mod formula;
mod lexicon;
mod matrix;
mod precedence;
mod refusal;
mod types;

pub use branch::Branch;
pub use lexicon::{Element, Lexicon};
pub use refusal::{Refusal, Result};
pub use types::{Step, Type};
