//! `ibl-dump class`.

use crate::Result;
use ibl::Lexicon;
use ibl_inspect::Inspector;
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// The name of a class, word or generator
    name: String,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let source = Inspector::new(lexicon)?.class(&arguments.name)?;
    Ok(out.write_all(source.as_bytes())?)
}
