//! `ibl-import`.

use crate::failure::{Failure, Result, say};
use crate::tables::{TableArguments, tell};
use ibl_compile::output::{protect_inputs, protect_inputs_from_stdout, replace};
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
    /// Tables, workbooks, treebanks, or dictionaries of Hunspell, Apertium, Morfologik and others; `-` is standard input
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

impl Arguments {
    fn writes_to_stdout(&self) -> bool {
        self.output == Path::new("-")
    }

    fn protect(&self, inputs: &[PathBuf]) -> Result<()> {
        if self.writes_to_stdout() {
            return Ok(protect_inputs_from_stdout(inputs)?);
        }
        protect_inputs(&self.output, inputs)
            .map_err(|error| Failure::unwritable(&self.output, error))
    }
}

/// Runs the command.
pub fn run(arguments: Arguments) -> Result<()> {
    // Companion files are known only later, but most mistakes need not wait for the import.
    let given = arguments.paths.iter().chain(arguments.tables.tag_file());
    arguments.protect(&given.cloned().collect::<Vec<_>>())?;

    let encoding = arguments.encoding.as_deref();
    let mut importer = Importer::new(&arguments.tables.options(encoding, arguments.threads)?);
    for path in &arguments.paths {
        importer = importer.add_file(path)?;
    }
    let (source, report) = importer.finish();
    tell(&report);

    arguments.protect(&report.files)?;
    if arguments.writes_to_stdout() {
        return Ok(io::stdout().write_all(source.as_bytes())?);
    }
    let output = &arguments.output;
    replace(output, source.as_bytes()).map_err(|error| Failure::unwritable(output, error))?;
    say(format_args!("{}: written", output.display()));
    Ok(())
}
