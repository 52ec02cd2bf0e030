//! `ibl-dump pe`.

use super::blocks::Blocks;
use crate::Result;
use ibl::Lexicon;
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// The number of a pe-result, from 1, or the name of a word that has it
    #[arg(value_name = "N")]
    name: String,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let mut blocks = Blocks::new(out);
    for text in ibl_inspect::pe_results(lexicon, &arguments.name)? {
        blocks.write(&text)?;
    }
    Ok(())
}
