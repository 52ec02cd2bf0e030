//! The forms and readings in which two archives differ. Only what lookups give counts, not how the source says it.

pub(crate) mod changes;
mod facts;
mod side;
mod signatures;
