//! `ibl-dump table`.

use crate::Result;
use ibl::{Lexicon, internal};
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
    let query = arguments
        .filters
        .iter()
        .try_fold(lexicon.query(), |query, filter| query.filter(filter))?;
    let (mut worker, mut rows) = (lexicon.worker(), Vec::new());
    for word in 0..lexicon.words() {
        for entry in worker.word(word, &query)? {
            rows.clear();
            internal::write_rows(&entry, &selection, b"", &mut rows).or_else(|error| {
                Err(crate::Failure::new(format_args!(
                    "cannot list word `{}`: {error}",
                    entry.word()?
                )))
            })?;
            out.write_all(&rows)?;
        }
    }
    Ok(())
}
