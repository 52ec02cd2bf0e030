//! The first step: from source files to classes whose descriptions are typechecked terms.

pub(crate) mod definitions;
pub(crate) mod hierarchy;
mod mappings;
mod sections;
pub(crate) mod sources;
