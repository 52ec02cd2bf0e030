//! Inheritance: precedence lists, and the paper's algorithms 1 and 2.

pub(crate) mod clash;
pub(crate) mod extension;
pub(crate) mod partial;
pub(crate) mod partition;
pub(crate) mod precedence;
