//! `ibl-dump explain`.

use super::blocks::Blocks;
use crate::Result;
use ibl::Lexicon;
use ibl_inspect::{Inspector, Question};
use std::io::Write;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// A form, or the name of a word
    #[arg(required_unless_present = "lemma")]
    word: Option<String>,
    /// Show the forms of the words with this lemma or name, and which of their variants failed
    #[arg(long)]
    lemma: Option<String>,
    /// Explain every element of the words that are found
    #[arg(long)]
    all: bool,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let word = arguments.word.as_deref();
    let question = match &arguments.lemma {
        Some(lemma) => Question::lemma(lemma, word),
        None => Question::form(word.unwrap_or_default()),
    };
    let question = question.all_elements(arguments.all);
    let mut blocks = Blocks::new(out);
    Inspector::new(lexicon)?.explain(question, |block| blocks.write(block))
}
