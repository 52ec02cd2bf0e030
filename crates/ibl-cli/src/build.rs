//! `ibl-build`.

use crate::failure::say;
use crate::tables::{TableArguments, refuse_to_replace, tell};
use crate::{Failure, Result};
use ibl_compile::{Options, Partition};
use indicatif::{ProgressBar, ProgressStyle};
use std::path::PathBuf;
use std::time::Instant;

const EXAMPLES: &str = "Examples:
  ibl-build german.ibl -o german.iblx
  ibl-build german.ibl -o german.iblx --check --deny-warnings
  ibl-build german.ibl -o german.iblx --depfile german.d
  ibl-build isl.tsv -o icelandic.iblx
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

/// Runs the command.
pub fn run(arguments: Arguments) -> Result<()> {
    let start = Instant::now();
    refuse_to_replace(&arguments.sources, &arguments.output)?;
    let tables = arguments
        .tables
        .options(arguments.encoding.as_deref(), arguments.threads)?;
    let (sources, report) = ibl_import::gather(&arguments.sources, &tables)?;
    tell(&report);
    let partition = match arguments.partition.as_deref() {
        None => Partition::Off,
        Some("auto") => Partition::Auto,
        Some(names) => Partition::Named(
            crate::split_list(&[names.into()])
                .iter()
                .map(|name| unquoted(name))
                .collect(),
        ),
    };
    let options = Options::default()
        .threads(arguments.threads)
        .check(arguments.check)
        .strip(arguments.strip);
    let bar = progress_bar();
    let built = ibl_compile::compile(
        &sources,
        &with_progress(options.partition(partition), bar.clone()),
    );
    bar.finish_and_clear();
    let build = built?;
    build
        .warnings()
        .iter()
        .for_each(|warning| say(format_args!("{warning:#}\n")));
    if arguments.deny_warnings && !(build.warnings().is_empty() && report.warnings.is_empty()) {
        return Err(Failure::new(
            "there are warnings, and `--deny-warnings` is given",
        ));
    }
    // An archive must never be newer than its depfile, or a later change to a new include would be missed.
    if let Some(path) = &arguments.depfile {
        let given: Vec<_> = arguments
            .sources
            .iter()
            .chain(arguments.tables.tag_file())
            .cloned()
            .collect();
        crate::depfile::write(
            path,
            &arguments.output,
            &given,
            &[build.files(), &report.info_files].concat(),
        )?;
    }
    build.write(&arguments.output)?;
    let (output, checked) = (
        arguments.output.display(),
        if arguments.check { " and checked" } else { "" },
    );
    say(format_args!(
        "{output}: built{checked} in {:.2} s: {build}",
        start.elapsed().as_secs_f64()
    ));
    Ok(())
}

fn unquoted(name: &str) -> String {
    name.strip_prefix('\'')
        .and_then(|name| name.strip_suffix('\''))
        .unwrap_or(name)
        .into()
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
