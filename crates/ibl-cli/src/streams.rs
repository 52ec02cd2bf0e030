//! What `ibl-lookup` and `ibl-analyze` share: the stack of lexicons, the formats, and how a job is run.

use crate::archives::{self, WatchfulStdin};
use crate::failure::{Failure, Result, say};
use crate::tables::warn;
use ibl::Lexicon;
use ibl_analyze::Stack;
use ibl_analyze::stream::{self, Format, Job};
use ibl_import::Options;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

#[derive(clap::Args, Debug)]
pub(crate) struct StreamArguments {
    /// Also look in this archive, source or table; its results come first, and later files before earlier ones
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// Hide the readings that this table has
    #[arg(long, value_name = "FILE")]
    without: Vec<PathBuf>,
    /// How many threads answer standard input; 0 is one for each core. The output is the same with any number
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// Open the archive in constant time, without comparing it with its checksums
    #[arg(long)]
    no_checksums: bool,
    /// Keep no answers to frequent words, which saves up to 4 MB for each thread
    #[arg(long)]
    pub no_cache: bool,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
pub(crate) enum NamedFormat {
    /// Cells with tabs between them
    Rows,
    /// JSON Lines
    Json,
    /// word, tab, lemma+tag+tag, as foma's flookup prints them
    Flookup,
    /// Cohorts for VISL CG-3
    Cg,
    /// The Apertium stream: `^word/lemma<tag><tag>$`
    Apertium,
}

impl From<NamedFormat> for Format {
    fn from(format: NamedFormat) -> Self {
        match format {
            NamedFormat::Rows => Format::Rows,
            NamedFormat::Json => Format::Json,
            NamedFormat::Flookup => Format::Flookup,
            NamedFormat::Cg => Format::Cg,
            NamedFormat::Apertium => Format::Apertium,
        }
    }
}

impl StreamArguments {
    /// The archive at `base`, with the files that go over it.
    pub fn stack(&self, base: &Path) -> Result<Stack> {
        let mut stack = Stack::from(if self.no_checksums {
            archives::watch(base)?;
            Lexicon::open_without_checksums(base)?
        } else {
            archives::open(base)?
        });
        ibl_compile::output::protect_inputs_from_stdout(&[&self.with[..], &self.without].concat())?;
        let options = Options::default().threads(1);
        let mut report;
        for path in &self.with {
            if ibl_import::is_archive(path) {
                archives::watch(path)?;
            }
            (stack, report) = ibl_import::stack_with(stack, path, &options)?;
            warn(&report);
        }
        for path in &self.without {
            (stack, report) = ibl_import::stack_without(stack, path, &options)?;
            warn(&report);
        }
        Ok(stack)
    }

    /// Answers the `arguments`, or without any standard input.
    pub fn answer(&self, job: &impl Job, arguments: &[OsString]) -> Result<()> {
        if arguments.is_empty() {
            let threads = ibl_compile::threads::affordable(self.threads);
            return Ok(stream::answer_stream(
                job,
                WatchfulStdin,
                io::stdout(),
                threads,
                exit,
            )?);
        }
        let arguments = arguments.iter().map(|argument| argument.as_encoded_bytes());
        Ok(stream::answer_arguments(job, arguments, io::stdout())?)
    }
}

pub(crate) fn tell_user(message: &str) {
    say(message);
}

fn exit(error: stream::Error) -> ! {
    let status = archives::vouch_for(Err(error.into()))
        .err()
        .map_or(0, Failure::report);
    std::process::exit(status.into())
}
