//! The commands, run as a user runs them.

mod build;
mod conformance;
mod docs;
mod german;
mod inspect;
mod lookup;
mod partition;
mod suggest;
mod support;
