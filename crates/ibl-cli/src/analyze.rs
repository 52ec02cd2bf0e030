//! `ibl-analyze`.

use crate::failure::Result;
use crate::lists::split_list;
use crate::streams::{NamedFormat, StreamArguments, tell_user};
use ibl_analyze::Analyzer;
use ibl_analyze::stream::{Analysis, AnalysisInput, AnalysisOptions};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  ibl-analyze german.iblx 'Die Kinder spielen im Gartenhaus.'
  ibl-analyze german.iblx --stats < novel.txt > novel.tsv
  ibl-analyze german.iblx --input lines --top 3 < words.txt
  ibl-analyze german.iblx --input conllu < in.conllu > out.conllu
  ibl-analyze german.iblx --with mine.tsv --without wrong.tsv --format json < novel.txt";

/// Says what each token of a text most likely is: its lemma, its tag, and where that reading comes from.
#[derive(clap::Parser, Debug)]
#[command(name = "ibl-analyze", version, after_help = EXAMPLES)]
pub struct Arguments {
    /// The archive
    #[arg(value_name = "LEXICON.iblx")]
    lexicon: PathBuf,
    /// Each stands for a line of the input; without any, standard input is read
    #[arg(value_name = "TEXT")]
    texts: Vec<OsString>,
    /// What the input is
    #[arg(long, value_name = "KIND", default_value = "text")]
    input: Input,
    /// Print the best N readings of each token
    #[arg(long, value_name = "N", default_value = "1")]
    top: NonZeroUsize,
    /// Print all readings of each token, the best first
    #[arg(long, conflicts_with = "top")]
    all: bool,
    /// Print the values at these paths in the place of the lemma and the tag
    #[arg(long, value_name = "PATH,...")]
    select: Vec<String>,
    /// Take only readings whose entries fit this
    #[arg(long = "where", value_name = "DESCRIPTION", allow_hyphen_values = true)]
    filters: Vec<String>,
    /// The format of the output [default: that of a treebank or an Apertium stream, or else rows]
    #[arg(long, value_name = "FORMAT")]
    format: Option<NamedFormat>,
    /// Print the share of each origin and the most frequent unlisted words to standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    stream: StreamArguments,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum Input {
    /// Running text
    Text,
    /// One token a line, each without a sentence
    Lines,
    /// A treebank, written back with lemmas and tags
    Conllu,
    /// Running text in an Apertium stream, whose blanks pass through
    Apertium,
}

/// Runs the command.
pub fn run(arguments: Arguments) -> Result<()> {
    let mut analyzer = Analyzer::new(arguments.stream.stack(&arguments.lexicon)?)?;
    for filter in &arguments.filters {
        analyzer = analyzer.filter(filter)?;
    }
    let options = AnalysisOptions {
        input: match arguments.input {
            Input::Text => AnalysisInput::Text,
            Input::Lines => AnalysisInput::Lines,
            Input::Conllu => AnalysisInput::Conllu,
            Input::Apertium => AnalysisInput::Apertium,
        },
        format: arguments.format.map(Into::into),
        paths: split_list(&arguments.select),
        limit: if arguments.all {
            usize::MAX
        } else {
            arguments.top.get()
        },
        stats: arguments.stats,
        cache: !arguments.stream.no_cache,
    };
    let job = Analysis::new(analyzer, &options, tell_user)?;
    arguments.stream.answer(&job, &arguments.texts)
}
