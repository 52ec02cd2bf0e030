//! The IBL commands. This library only serves their binaries; applications use `ibl`, `ibl-analyze` and `ibl-compile`.
#![doc(hidden)]

mod allocator;
pub mod analyze;
mod archives;
pub mod build;
mod depfile;
pub mod dump;
mod failure;
mod generate;
pub mod import;
mod lists;
pub mod lookup;
mod start;
mod streams;
mod tables;

pub use failure::Failure;
pub use start::main;

use failure::Result;
use lists::split_list;
