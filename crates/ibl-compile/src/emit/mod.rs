//! The last step: the indexes and the archive's sections.

pub(crate) mod index;
pub(crate) mod write;
