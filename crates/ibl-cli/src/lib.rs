//! The IBL commands. This library only serves their binaries; applications use `ibl` and `ibl-compile`.
#![doc(hidden)]

pub mod build;
mod depfile;
pub mod dump;
mod failure;
mod generate;
pub mod import;
pub mod lookup;
mod tables;

pub use failure::{Failure, main};

type Result<T> = std::result::Result<T, Failure>;

/// The paths in `--select` arguments, which a comma separates unless it stands in quotes.
fn split_list(arguments: &[String]) -> Vec<String> {
    let mut items = Vec::new();
    for argument in arguments {
        let (mut quoted, mut escaped) = (false, false);
        let separates = |c: char| {
            quoted ^= c == '\'' && !escaped;
            escaped = c == '\\' && !escaped;
            c == ',' && !quoted
        };
        items.extend(argument.split(separates).map(|item| item.trim().to_owned()));
    }
    items
}
