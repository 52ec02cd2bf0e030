//! The commands, run as a user runs them.

mod archives;
mod build;
mod conformance;
mod damage;
mod diff;
mod docs;
mod exercise;
mod format;
mod formats;
mod german;
mod hostile;
mod import;
mod input_limits;
mod inputs;
mod inspect;
mod install;
mod large;
mod limits;
mod lookup;
mod lookup_limits;
mod partition;
mod processes;
mod search;
mod suggest;
mod support;
mod verify;
