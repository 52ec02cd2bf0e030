//! The commands, run as a user runs them.

mod build;
mod conformance;
mod lookup;
mod support;
