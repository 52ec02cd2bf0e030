//! `ibl-lookup`.

use crate::failure::Result;
use crate::lists::split_list;
use crate::streams::{NamedFormat, StreamArguments, tell_user};
use ibl_analyze::stream::{Lookup, LookupInput, LookupOptions};
use std::ffi::OsString;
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
    format: Option<NamedFormat>,
    /// Leave out of matrices and structures what is open or `none`
    #[arg(long, conflicts_with = "select")]
    brief: bool,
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
    #[command(flatten)]
    stream: StreamArguments,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum Input {
    /// One query a line
    Lines,
    /// Running text, split into words and signs
    Text,
    /// A treebank, written back with each word's candidates in MISC unless --format is given
    Conllu,
}

/// Runs the command.
pub fn run(arguments: Arguments) -> Result<()> {
    let stack = arguments.stream.stack(&arguments.lexicon)?;
    let options = LookupOptions {
        input: match arguments.input {
            Input::Lines => LookupInput::Lines,
            Input::Text => LookupInput::Text,
            Input::Conllu => LookupInput::Conllu,
        },
        format: arguments.format.map(Into::into),
        paths: split_list(&arguments.select),
        brief: arguments.brief,
        key: arguments.key,
        filters: arguments.filters,
        fold_case: arguments.fold_case,
        prefix: arguments.prefix,
        fuzzy: arguments.fuzzy,
        limit: arguments.limit.map_or(usize::MAX, usize::from),
        stats: arguments.stats,
        cache: !arguments.stream.no_cache,
    };
    let job = Lookup::new(stack, &options, tell_user)?;
    arguments.stream.answer(&job, &arguments.words)
}
