//! `ibl-build`.

use crate::depfile;
use crate::failure::{Failure, Result, say};
use crate::lists::{split_list, unquoted};
use crate::tables::{TableArguments, tell};
use ibl_compile::output::{protect_inputs, replace, same_destination};
use ibl_compile::{Options, Partition};
use indicatif::{ProgressBar, ProgressStyle};
use std::path::PathBuf;
use std::time::Instant;

const EXAMPLES: &str = "Examples:
  ibl-build german.ibl -o german.iblx
  ibl-build german.ibl -o german.iblx --check --deny-warnings
  ibl-build german.ibl -o german.iblx --depfile german.d
  ibl-build isl.tsv -o icelandic.iblx
  ibl-build german.dict --corpus treebank.conllu -o german.iblx
  ibl-build types.ibl words.ibl -o small.iblx --strip --partition auto";

/// Compiles a lexicon to one archive that any number of processes can map.
#[derive(clap::Parser, Debug)]
#[command(name = "ibl-build", version, after_help = EXAMPLES)]
pub struct Arguments {
    /// Source files, or tables as for ibl-import; `-` is standard input
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// The archive to write; it is replaced in one step, and only if the build succeeds
    #[arg(short, long, value_name = "LEXICON.iblx")]
    output: PathBuf,
    /// Rank readings by this CoNLL-U treebank, table with counts, frequency list or plain text
    #[arg(long, value_name = "FILE")]
    corpus: Vec<PathBuf>,
    /// Do not learn what unlisted words and compounds may be, which only ibl-analyze needs
    #[arg(long)]
    no_guessing: bool,
    /// How many threads work; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
    /// Compare lookup in the archive with the paper's algorithm 1, for every word and key
    #[arg(long)]
    check: bool,
    /// Leave out the class hierarchy, which only ibl-dump needs
    #[arg(long)]
    strip: bool,
    /// Evaluate groups of classes apart: those that are found, or each named class with its subclasses
    #[arg(long, value_name = "auto|CLASS,...")]
    partition: Option<String>,
    /// Fail if there is a warning
    #[arg(long)]
    deny_warnings: bool,
    /// Also write the files that the archive depends on, as a rule for Make or Ninja
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
    /// The encoding of files that are not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    tables: TableArguments,
}

impl Arguments {
    /// The files that the command line names as inputs.
    fn given_files(&self) -> Vec<PathBuf> {
        let files = self
            .sources
            .iter()
            .chain(&self.corpus)
            .chain(self.tables.tag_file());
        files.cloned().collect()
    }

    fn protect(&self, inputs: &[PathBuf]) -> Result<()> {
        for output in self.depfile.iter().chain([&self.output]) {
            protect_inputs(output, inputs).map_err(|error| Failure::unwritable(output, error))?;
        }
        match &self.depfile {
            Some(depfile) if same_destination(depfile, &self.output) => Err(Failure::unwritable(
                depfile,
                "the depfile and the archive are the same file",
            )),
            _ => Ok(()),
        }
    }

    fn options(&self) -> Options {
        let partition = match &self.partition {
            None => Partition::Off,
            Some(names) if names == "auto" => Partition::Auto,
            Some(names) => {
                let names = split_list(std::slice::from_ref(names));
                Partition::Named(names.iter().map(|name| unquoted(name).into()).collect())
            }
        };
        Options::default()
            .threads(self.threads)
            .check(self.check)
            .strip(self.strip)
            .partition(partition)
            .guessing(!self.no_guessing)
    }
}

/// Runs the command.
pub fn run(arguments: Arguments) -> Result<()> {
    let start = Instant::now();
    crate::allocator::return_large_blocks();
    // Includes and companion files are known only later, but most mistakes need not wait for the build.
    let given = arguments.given_files();
    arguments.protect(&given)?;

    let encoding = arguments.encoding.as_deref();
    let table_options = arguments.tables.options(encoding, arguments.threads)?;
    let (sources, mut report) = ibl_import::gather(&arguments.sources, &table_options)?;
    let corpus = ibl_import::read_corpus(&arguments.corpus, &table_options, &mut report)?;
    tell(&report);

    let bar = progress_bar();
    let options = with_progress(arguments.options().corpus(corpus), bar.clone());
    let built = ibl_compile::compile(&sources, &options);
    bar.finish_and_clear();
    let build = built?;
    for warning in build.warnings() {
        say(format_args!("{warning:#}\n"));
    }
    let has_warnings = !build.warnings().is_empty() || !report.warnings.is_empty();
    if arguments.deny_warnings && has_warnings {
        return Err(Failure::new(
            "there are warnings, and `--deny-warnings` is given",
        ));
    }

    let inputs = [&given, build.files(), &report.files].concat();
    arguments.protect(&inputs)?;
    // An archive must never be newer than its depfile, or a later change to a new include would be missed.
    if let Some(path) = &arguments.depfile {
        let rule = depfile::rule(&arguments.output, &inputs, &given)?;
        replace(path, &rule).map_err(|error| Failure::unwritable(path, error))?;
    }
    build.write(&arguments.output)?;
    say(format_args!(
        "{}: built{} in {:.2} s: {build}",
        arguments.output.display(),
        if arguments.check { " and checked" } else { "" },
        start.elapsed().as_secs_f64()
    ));
    Ok(())
}

/// It shows only if standard error is a terminal.
fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:28} {wide_bar} {percent:>3}%");
    ProgressBar::new(1).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

fn with_progress(options: Options, bar: ProgressBar) -> Options {
    if bar.is_hidden() {
        return options;
    }
    options.progress(move |step, done, total| {
        if bar.message() != step || bar.length() != Some(total as u64) {
            bar.set_length(total as u64);
            bar.set_message(step.to_owned());
        }
        bar.set_position(done as u64);
    })
}
