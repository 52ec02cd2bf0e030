//! From tags to typed features.

mod bundled;
mod detect;
mod hunspell;
mod kind;
mod map;
mod meaning;
mod schema;
mod set;
mod unimorph;
mod universal;

pub(crate) use detect::{Freedom, choose, is_known, names_a_cell, recognise};
pub(crate) use kind::{FileTags, Kind};
pub(crate) use schema::{Schema, Tag, Trait};
pub use set::TagSet;
