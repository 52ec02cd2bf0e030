//! `ibl-dump`.

mod cpl;
mod index;
mod stats;
mod summary;
mod table;

use crate::Result;
use ibl::Lexicon;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  ibl-dump german.iblx
  ibl-dump german.iblx table --select form,lemma,syn^cat
  ibl-dump german.iblx cpl klein";

/// Shows what is in an archive. Without a command: its version, fingerprint, counts and section sizes.
#[derive(clap::Parser, Debug)]
#[command(name = "ibl-dump", version, after_help = EXAMPLES, disable_help_subcommand = true)]
pub struct Arguments {
    /// The archive
    #[arg(value_name = "LEXICON.iblx")]
    lexicon: PathBuf,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(clap::Subcommand, Debug)]
enum Command {
    /// The rows of every element
    Table(table::Arguments),
    /// Each value of a key, with a word and the elements of its pe-result that give the value
    Index(index::Arguments),
    /// The precedence list of a class or word
    Cpl(cpl::Arguments),
    /// Counts of words, classes, pe-results and forms
    Stats(stats::Arguments),
}

/// Runs the command.
pub fn run(arguments: Arguments) -> Result<()> {
    let (lexicon, mut out) =
        (Lexicon::open(&arguments.lexicon)?, BufWriter::with_capacity(1 << 16, io::stdout().lock()));
    match arguments.command {
        None => summary::run(&lexicon, &mut out),
        Some(Command::Table(arguments)) => table::run(&lexicon, arguments, &mut out),
        Some(Command::Index(arguments)) => index::run(&lexicon, arguments, &mut out),
        Some(Command::Cpl(arguments)) => cpl::run(&lexicon, arguments, &mut out),
        Some(Command::Stats(arguments)) => stats::run(&lexicon, arguments, &mut out),
    }?;
    Ok(out.flush()?)
}
