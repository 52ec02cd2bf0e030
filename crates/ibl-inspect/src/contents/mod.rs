//! Listings of what an archive holds. None needs the stored source.

pub(crate) mod index;
pub(crate) mod pe;
pub(crate) mod stats;
pub(crate) mod table;
