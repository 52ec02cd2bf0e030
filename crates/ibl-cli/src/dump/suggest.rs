//! `ibl-dump suggest`.

use crate::Result;
use crate::failure::say;
use ibl::Lexicon;
use ibl_inspect::{self as inspect, Inspector};
use std::io::Write;
use std::num::NonZeroUsize;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// Print at most this many classes
    #[arg(long, value_name = "N", default_value = "20")]
    limit: NonZeroUsize,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let sources = inspect::sources(lexicon)?;
    let suggestions = Inspector::new(lexicon, &sources)?.suggest(arguments.limit.get());
    if suggestions.is_empty() {
        say(format_args!("no new class would save a line"));
    }
    for (at, suggestion) in suggestions.iter().enumerate() {
        writeln!(out, "{}{suggestion}", if at == 0 { "" } else { "\n" })?;
    }
    Ok(())
}
