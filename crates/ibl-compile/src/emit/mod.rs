//! The last step: the indexes and the archive's sections.

pub(crate) mod index;
pub(crate) mod names;
pub(crate) mod write;
