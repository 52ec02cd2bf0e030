//! `ibl-dump suggest`.

use super::blocks::Blocks;
use crate::Result;
use crate::failure::say;
use ibl::Lexicon;
use ibl_inspect::Inspector;
use std::io::Write;
use std::num::NonZeroUsize;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// Print at most this many classes
    #[arg(long, value_name = "N", default_value = "20")]
    limit: NonZeroUsize,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let suggestions = Inspector::new(lexicon)?.suggest(arguments.limit.get());
    if suggestions.is_empty() {
        say("no new class would save a line");
    }
    let mut blocks = Blocks::new(out);
    for suggestion in suggestions {
        blocks.write(&format!("{suggestion}\n"))?;
    }
    Ok(())
}
