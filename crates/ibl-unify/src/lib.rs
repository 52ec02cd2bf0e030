//! Types, descriptions and the one unifier that the compiler and the reader share.
//!
//! [`declare`] builds the type tables, a [`Checker`] turns descriptions into terms in an [`Arena`], and a [`Unifier`]
//! unifies terms. This crate is internal to the toolkit. Applications use `ibl` and `ibl-compile`.

pub mod limits;
pub mod structure;
mod terms;
mod typecheck;
mod types;
mod unifier;

pub use limits::{Limit, Result, Stop};
pub use structure::json_string;
pub use terms::{Arena, Digests, Interner, Layer, Members, Memo};
pub use typecheck::{Checker, Macros, Subject, is_built_in};
pub use types::{Declared, Kind, Schema, Type, declare, is_generator_domain};
pub use unifier::{Cell, Guards, Mark, Miss, Program, Rows, Scratch, Unifier, guard_holds};

/// Runs one level of a recursion, on more stack if little is left.
#[inline]
pub fn recurse<T>(level: impl FnOnce() -> T) -> T {
    // WebAssembly cannot change stacks. It traps where one ends, and the npm package makes an error of that.
    cfg_select! {
        target_family = "wasm" => level(),
        _ => stacker::maybe_grow(192 << 10, 4 << 20, level),
    }
}
