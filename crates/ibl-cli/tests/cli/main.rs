//! The commands, run as a user runs them.

mod build;
mod conformance;
mod docs;
mod formats;
mod german;
mod import;
mod inputs;
mod inspect;
mod install;
mod lookup;
mod partition;
mod search;
mod suggest;
mod support;
