//! Types, descriptions and the one unifier that the compiler and the reader share.
//!
//! [`declare`] builds the type tables, a [`Checker`] turns descriptions into terms in an [`Arena`], and a [`Unifier`]
//! unifies terms. This crate is internal to the toolkit. Applications use `ibl` and `ibl-compile`.

mod arena;
mod check;
mod declare;
mod engine;
mod interner;
mod json;
pub mod limits;
mod matrix;
mod members;
mod nested;
mod rewrite;
mod schema;
pub mod structure;

pub use arena::{Arena, Layer};
pub use check::{Checker, Macros, Subject, is_built_in};
pub use declare::{Declared, declare, is_generator_domain};
pub use engine::{Cell, Guards, Mark, Program, Rows, Scratch, Unifier};
pub use interner::Interner;
pub use json::json_string;
pub use limits::{Limit, Result, Stop};
pub use members::Members;
pub use rewrite::{Digests, Memo};
pub use schema::{Kind, Schema, Type};

/// Runs one level of a recursion, on more stack if little is left.
#[inline]
pub fn recurse<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(192 << 10, 4 << 20, level)
}
