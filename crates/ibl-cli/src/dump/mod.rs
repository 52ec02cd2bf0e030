//! `ibl-dump`.

mod blocks;
mod class;
mod compare;
mod cpl;
mod diff;
mod explain;
mod graph;
mod index;
mod pe;
mod propose;
mod stats;
mod suggest;
mod summary;
mod table;
mod types;

use crate::{Failure, Result};
use ibl::Lexicon;
use ibl_inspect::verify::verify;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "Examples:
  ibl-dump german.iblx
  ibl-dump german.iblx table --select form,lemma,syn^cat
  ibl-dump german.iblx types
  ibl-dump german.iblx compare expected.tsv
  ibl-dump german.iblx propose Wombats
  ibl-dump german.iblx cpl klein
  ibl-dump german.iblx explain Kreises
  ibl-dump german.iblx explain --lemma Kreis
  ibl-dump german.iblx graph laufen | dot -Tsvg > laufen.svg
  ibl-dump old.iblx diff new.iblx";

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
    /// Every path to an atom or a string, with its atoms
    Types,
    /// The rows of every element
    Table(table::Arguments),
    /// Each value of a key, with a word and the elements of its pe-result that give the value
    Index(index::Arguments),
    /// The precedence list of a class or word
    Cpl(cpl::Arguments),
    /// A class, word or generator as source
    Class(class::Arguments),
    /// A pe-result: its elements as matrices, and its defaults
    Pe(pe::Arguments),
    /// Where each value of a form comes from and which defaults lost, or why a word lacks a form
    Explain(explain::Arguments),
    /// The hierarchy, or one word's part of it, as Graphviz DOT
    Graph(graph::Arguments),
    /// The forms and readings that another archive adds, removes or changes; the status is 1 if there are any
    Diff(diff::Arguments),
    /// The missing and surplus forms and the other tags of the lemmas in some tables; the status is 1 if there are any
    Compare(compare::Arguments),
    /// Lines of source for unlisted words, with the forms that each would give
    Propose(propose::Arguments),
    /// Counts of words, classes, pe-results and forms
    Stats(stats::Arguments),
    /// New classes for the superclasses and statements that many words repeat, best first
    Suggest(suggest::Arguments),
    /// Check every byte of the archive, and name the section at fault
    Verify,
}

/// Runs the command.
pub fn run(arguments: Arguments) -> Result<()> {
    let lexicon = crate::archives::open(&arguments.lexicon)?;
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    show(&lexicon, arguments, &mut out)?;
    Ok(out.flush()?)
}

/// Runs the command on the archive that the arguments name, which is open.
pub fn show(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let path = arguments.lexicon;
    let other = match &arguments.command {
        Some(Command::Diff(diff)) => Some(diff.other.clone()),
        _ => None,
    };
    let prints_only_differences = matches!(
        arguments.command,
        Some(Command::Diff(_) | Command::Compare(_))
    );
    match dispatch(lexicon, &path, arguments.command, out) {
        // Something differs, so the status is 1 even if nobody reads to the end.
        Err(Failure::ClosedPipe) if prints_only_differences => Err(Failure::Reported),
        Err(Failure::Inspection(error)) if error.is_damage() => {
            let damaged = match &other {
                Some(other) if verify(lexicon).is_ok() => other,
                _ => &path,
            };
            Err(error.in_archive(damaged).into())
        }
        outcome => outcome,
    }
}

fn dispatch(
    lexicon: &Lexicon,
    path: &Path,
    command: Option<Command>,
    out: &mut impl Write,
) -> Result<()> {
    let Some(command) = command else {
        return summary::run(lexicon, out);
    };
    match command {
        Command::Types => types::run(lexicon, out),
        Command::Compare(arguments) => compare::run(lexicon, arguments, out),
        Command::Propose(arguments) => propose::run(lexicon, arguments, out),
        Command::Table(arguments) => table::run(lexicon, arguments, out),
        Command::Index(arguments) => index::run(lexicon, arguments, out),
        Command::Cpl(arguments) => cpl::run(lexicon, arguments, out),
        Command::Class(arguments) => class::run(lexicon, arguments, out),
        Command::Pe(arguments) => pe::run(lexicon, arguments, out),
        Command::Explain(arguments) => explain::run(lexicon, arguments, out),
        Command::Graph(arguments) => graph::run(lexicon, arguments, out),
        Command::Diff(arguments) => diff::run(lexicon, arguments, out),
        Command::Stats(arguments) => stats::run(lexicon, arguments, out),
        Command::Suggest(arguments) => suggest::run(lexicon, arguments, out),
        Command::Verify => match verify(lexicon) {
            Ok(()) => Ok(writeln!(out, "{}: valid", path.display())?),
            Err(fault) => Err(Failure::new(format_args!("{}: {fault}", path.display()))),
        },
    }
}
