//! The commands, run as a user runs them.

mod build;
mod conformance;
mod damage;
mod docs;
mod exercise;
mod format;
mod formats;
mod german;
mod import;
mod inputs;
mod inspect;
mod install;
mod large;
mod limits;
mod lookup;
mod partition;
mod processes;
mod search;
mod suggest;
mod support;
mod verify;
