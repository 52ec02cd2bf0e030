//! `ibl-dump cpl`.

use crate::Result;
use ibl::Lexicon;
use ibl_inspect::{self as inspect, Inspector};
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// The name of a class or word
    class: String,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let sources = inspect::sources(lexicon)?;
    let members = Inspector::new(lexicon, &sources)?.cpl(&arguments.class)?;
    Ok(members
        .iter()
        .try_for_each(|member| writeln!(out, "{member}"))?)
}
