//! Reads full-form tables and infers an IBL class hierarchy from them.

mod error;
mod options;
mod read;
mod rows;
mod tags;

pub use error::Error;
pub use options::Options;
pub use read::Columns;
pub use tags::TagSet;
