//! Seeded random lexicons and queries that use the whole language.

mod author;
mod case;
mod descriptions;
mod schema;

pub use author::{case, hierarchy};
pub use case::{Case, Query};
