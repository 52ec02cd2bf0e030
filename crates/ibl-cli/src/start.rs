//! What every command does before and after its own work.

use crate::failure::Result;
use crate::{archives, generate};
use std::process::ExitCode;

/// Parses the command line, and runs a command. Wrong usage has the status 2.
pub fn main<Arguments: clap::Parser>(run: impl FnOnce(Arguments) -> Result<()>) -> ExitCode {
    let command = || Arguments::command().arg(generate::option());
    let matches = command().get_matches();
    let outcome = match matches.get_one::<String>(generate::OPTION) {
        Some(what) => generate::run(command(), what),
        None => match Arguments::from_arg_matches(&matches) {
            Ok(arguments) => archives::vouch_for(run(arguments)),
            Err(error) => error.format(&mut command()).exit(),
        },
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => ExitCode::from(failure.report()),
    }
}
