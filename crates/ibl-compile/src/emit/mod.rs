//! The last step: the indexes and the archive's sections.

pub(crate) mod index;
mod terms;
pub(crate) mod write;
