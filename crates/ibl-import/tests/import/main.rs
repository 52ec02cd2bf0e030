//! The importer, from the bytes of a table to the rows of its archive.

mod dictionaries;
mod hierarchy;
mod lossless;
mod support;
mod tables;
mod tags;
