//! Reading an archive: what it stores, and which of its words a user means.

pub(crate) mod find;
pub(crate) mod stored;
