//! `ibl-lookup`.

mod answer;
mod batches;
mod pipeline;

use crate::{Failure, Result};
use answer::{Answerer, Format, Job};
use ibl::Lexicon;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering;

const EXAMPLES: &str = "Examples:
  ibl-lookup german.iblx kleiner
  ibl-lookup german.iblx --select lemma,syn^cat < words.txt
  ibl-lookup german.iblx Kreis --key lemma --where 'syn^agr^case = dat' --select form";

/// Looks words up in an archive.
#[derive(clap::Parser, Debug)]
#[command(name = "ibl-lookup", version, after_help = EXAMPLES)]
pub struct Arguments {
    /// The archive
    #[arg(value_name = "LEXICON.iblx")]
    lexicon: PathBuf,
    /// The queries; without any, one a line from standard input
    #[arg(value_name = "WORD")]
    words: Vec<OsString>,
    /// Search this key, and not the lexicon's first
    #[arg(long, value_name = "PATH")]
    key: Option<String>,
    /// Unify this into each result, and drop those that fail
    #[arg(long = "where", value_name = "DESCRIPTION", allow_hyphen_values = true)]
    filters: Vec<String>,
    /// Print tab-separated rows of the values at these paths, and not matrices
    #[arg(long, value_name = "PATH,...")]
    select: Vec<String>,
    /// How many threads answer standard input; 0 is one for each core. The output is the same with any number
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// Open the archive in constant time, without comparing it with its checksums
    #[arg(long)]
    no_checksums: bool,
}

/// Runs the command.
pub fn run(arguments: Arguments) -> Result<()> {
    let open = if arguments.no_checksums { Lexicon::open_without_checksums } else { Lexicon::open };
    let lexicon = open(&arguments.lexicon)?;
    let query = arguments.key.iter().try_fold(lexicon.query(), |query, key| query.key(key))?;
    let query = arguments.filters.iter().try_fold(query, |query, filter| query.filter(filter))?;
    let format = match crate::split_list(&arguments.select)[..] {
        [] => Format::Matrix,
        ref paths => Format::Rows(lexicon.select(paths)?),
    };
    let job = Job { lexicon, query, format, warned: false.into(), incomplete: false.into() };
    if arguments.words.is_empty() {
        pipeline::run(&job, arguments.threads)?;
    }
    let (mut answerer, mut out) = (Answerer::new(&job), Vec::new());
    for word in &arguments.words {
        out.clear();
        answerer.bytes(word.as_encoded_bytes(), &mut out)?;
        io::stdout().write_all(&out)?;
    }
    if job.incomplete.load(Ordering::Relaxed) { Err(Failure::Reported) } else { Ok(()) }
}
