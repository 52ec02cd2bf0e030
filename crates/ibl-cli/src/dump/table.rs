//! `ibl-dump table`.

use crate::Result;
use ibl::Lexicon;
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// The columns
    #[arg(long, value_name = "PATH,...", required = true)]
    select: Vec<String>,
    /// Unify this into each element, and drop those that fail
    #[arg(long = "where", value_name = "DESCRIPTION", allow_hyphen_values = true)]
    filters: Vec<String>,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let selection = lexicon.select(&crate::split_list(&arguments.select))?;
    let mut query = lexicon.query();
    for filter in &arguments.filters {
        query = query.filter(filter)?;
    }
    ibl_inspect::table(lexicon, &query, &selection, |lines| {
        Ok(out.write_all(lines)?)
    })
}
