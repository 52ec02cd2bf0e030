//! The class hierarchy, read again from the source that an archive stores.

mod class;
mod files;
mod graph;
pub(crate) mod inspector;
pub(crate) mod named;
