//! `ibl-import`.

use crate::failure::say;
use crate::tables::{TableArguments, refuse_to_replace, tell};
use crate::{Failure, Result};
use ibl_import::Importer;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "Examples:
  ibl-import isl.tsv -o icelandic.ibl
  ibl-import german.dict -o german.ibl
  ibl-import words.csv --columns lemma,form,tag --tags words.tags -o words.ibl";

/// Infers a class hierarchy from full-form tables, and writes it as IBL source.
#[derive(clap::Parser, Debug)]
#[command(name = "ibl-import", version, after_help = EXAMPLES)]
pub struct Arguments {
    /// UniMorph or LanguageTool listings, CSV, CoNLL-U or Morfologik .dict files; `-` is standard input
    #[arg(required = true, value_name = "TABLE")]
    paths: Vec<PathBuf>,
    /// The source file to write, only if the import succeeds; `-` is standard output
    #[arg(short, long, value_name = "LEXICON.ibl")]
    output: PathBuf,
    /// How many threads work; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
    /// The encoding of files that are not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    tables: TableArguments,
}

/// Runs the command.
pub fn run(
    Arguments {
        paths,
        output,
        threads,
        encoding,
        tables,
    }: Arguments,
) -> Result<()> {
    refuse_to_replace(&paths, &output)?;
    let importer = Importer::new(&tables.options(encoding.as_deref(), threads)?);
    let (source, report) = paths
        .iter()
        .try_fold(importer, Importer::add_file)?
        .finish();
    tell(&report);
    if output == Path::new("-") {
        return Ok(io::stdout().write_all(source.as_bytes())?);
    }
    let written = ibl_compile::replace_file(&output, source.as_bytes());
    written.map_err(|error| {
        Failure::new(format_args!("cannot write {}: {error}", output.display()))
    })?;
    say(format_args!("{}: written", output.display()));
    Ok(())
}
