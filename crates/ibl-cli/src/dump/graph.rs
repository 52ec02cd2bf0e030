//! `ibl-dump graph`.

use crate::Result;
use ibl::Lexicon;
use ibl_inspect::Inspector;
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// Show only this class or word, or the words with this form, and what they inherit from
    name: Option<String>,
    /// Show every word as well
    #[arg(long, conflicts_with = "name")]
    words: bool,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let inspector = Inspector::new(lexicon)?;
    let graph = match &arguments.name {
        Some(name) => inspector.graph_of(name)?,
        None => inspector.whole_graph(arguments.words)?,
    };
    Ok(out.write_all(graph.as_bytes())?)
}
