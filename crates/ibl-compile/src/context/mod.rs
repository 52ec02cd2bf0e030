//! What the steps of a build share. It lies below them all, and imports from none.

pub(crate) mod budget;
pub(crate) mod limits;
pub(crate) mod numbered;
pub(crate) mod parallel;
pub(crate) mod shared;
pub(crate) mod step;

pub(crate) use shared::Context;
pub(crate) use step::{Step, unless};
