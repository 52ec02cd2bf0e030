//! `ibl-dump pe`.

use crate::Result;
use ibl::Lexicon;
use ibl_inspect as inspect;
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// The number of a pe-result, from 1, or the name of a word that has it
    #[arg(value_name = "N")]
    name: String,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let mut blocks = super::Blocks::new(out);
    let results = inspect::pe_results_named(lexicon, &arguments.name)?;
    results
        .into_iter()
        .try_for_each(|id| blocks.write(&inspect::pe_result(lexicon, id)?))
}
