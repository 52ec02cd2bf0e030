//! `ibl-lookup`.

mod answer;
mod batches;
mod cache;
mod input;
mod json;
mod notation;
mod pipeline;
mod readings;
mod stats;

use crate::Result;
use answer::{Answerer, Format, Job};
use ibl::Lexicon;
use input::Input;
use json::Json;
use notation::Notation;
use readings::Readings;
use std::ffi::OsString;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  ibl-lookup german.iblx kleiner
  ibl-lookup german.iblx --select lemma,syn^cat < words.txt
  ibl-lookup german.iblx Kreis --key lemma --where 'syn^agr^case = dat' --select form
  ibl-lookup german.iblx Hauss --fuzzy 1 --limit 5 --select form,lemma
  ibl-lookup german.iblx --input text --fold-case --format cg < novel.txt
  ibl-lookup german.iblx --input conllu --stats < in.conllu > out.conllu";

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
    /// Print another format; the last three take a lemma and then tags from --select, or choose them
    #[arg(long, value_name = "FORMAT")]
    format: Option<Named>,
    /// What the input is
    #[arg(long, value_name = "KIND", default_value = "lines")]
    input: Input,
    /// Also find values that differ in case, after the exact one
    #[arg(long)]
    fold_case: bool,
    /// Also find values that start with the query
    #[arg(long)]
    prefix: bool,
    /// Also find values up to N insertions, deletions and replacements away, the nearest first
    #[arg(long, value_name = "N", default_value_t = 0)]
    fuzzy: u32,
    /// Stop after the best N matching values for each query; each comes with all its results
    #[arg(long, value_name = "N")]
    limit: Option<NonZeroUsize>,
    /// Print the coverage and the most frequent unknown words to standard error
    #[arg(long)]
    stats: bool,
    /// How many threads answer standard input; 0 is one for each core. The output is the same with any number
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// Open the archive in constant time, without comparing it with its checksums
    #[arg(long)]
    no_checksums: bool,
    /// Keep no answers to frequent words, which saves up to 4 MB for each thread
    #[arg(long)]
    no_cache: bool,
}

/// The formats that have a name.
#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum Named {
    /// JSON Lines, with whole structures or the rows of --select
    Json,
    /// word, tab, lemma+tag+tag, as foma's flookup prints them
    Flookup,
    /// Cohorts for VISL CG-3
    Cg,
    /// The Apertium stream: ^word/lemma<tag><tag>$
    Apertium,
}

impl Arguments {
    fn format(&self, lexicon: &Lexicon) -> Result<Format> {
        let paths = crate::split_list(&self.select);
        let readings = |notation| Readings::new(lexicon, &paths, notation).map(Format::Readings);
        Ok(match self.format {
            None if self.input == Input::Conllu => readings(Notation::Misc)?,
            None if paths.is_empty() => Format::Matrix,
            None => Format::Rows(lexicon.select(&paths)?),
            Some(Named::Json) => Format::Json(Json::new(lexicon, &paths)?),
            Some(Named::Flookup) => readings(Notation::Flookup)?,
            Some(Named::Cg) => readings(Notation::Cg)?,
            Some(Named::Apertium) => readings(Notation::Apertium {
                inline: self.input == Input::Text,
            })?,
        })
    }
}

/// Runs the command.
pub fn run(arguments: Arguments) -> Result<()> {
    let lexicon = if arguments.no_checksums {
        crate::archives::watch(&arguments.lexicon)?;
        Lexicon::open_without_checksums(&arguments.lexicon)?
    } else {
        crate::archives::open(&arguments.lexicon)?
    };
    let query = lexicon
        .query()
        .fold_case(arguments.fold_case)
        .prefix(arguments.prefix)
        .fuzzy(arguments.fuzzy);
    let query = query.limit(arguments.limit.map_or(usize::MAX, usize::from));
    let query = arguments
        .key
        .iter()
        .try_fold(query, |query, key| query.key(key))?;
    let query = arguments
        .filters
        .iter()
        .try_fold(query, |query, filter| query.filter(filter))?;
    let (format, stats) = (
        arguments.format(&lexicon)?,
        arguments.stats.then(Default::default),
    );
    let cache = !arguments.no_cache && !arguments.stats;
    let job = Job {
        lexicon,
        query,
        format,
        input: arguments.input,
        stats,
        cache,
        faults: Default::default(),
    };
    if arguments.words.is_empty() {
        pipeline::run(&job, arguments.threads)?;
    } else {
        answer_arguments(&job, &arguments.words)?;
    }
    // A treebank's last line may have no line feed to flush it.
    io::stdout().flush()?;
    job.finish()
}

/// Each argument stands for a line of the input.
fn answer_arguments(job: &Job, words: &[OsString]) -> Result<()> {
    let (mut answerer, mut out) = (Answerer::new(job), Vec::new());
    for (word, number) in words.iter().map(|word| word.as_encoded_bytes()).zip(1..) {
        out.clear();
        match job.input {
            Input::Lines => answerer.bytes(word, &mut out),
            Input::Text => answerer.running_text(word, &mut out, &mut |_| Ok(())),
            Input::Conllu => answerer.treebank_line(&[word, b"\n"].concat(), number, &mut out),
        }?;
        io::stdout().write_all(&out)?;
    }
    answerer.finish();
    Ok(())
}
