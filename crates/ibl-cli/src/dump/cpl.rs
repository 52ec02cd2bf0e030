//! `ibl-dump cpl`.

use crate::Result;
use ibl::Lexicon;
use ibl_inspect::Inspector;
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// The name of a class or word
    class: String,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    for member in Inspector::new(lexicon)?.cpl(&arguments.class)? {
        writeln!(out, "{member}")?;
    }
    Ok(())
}
