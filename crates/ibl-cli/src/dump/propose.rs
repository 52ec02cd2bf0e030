//! `ibl-dump propose`.

use super::blocks::{Blocks, escaped};
use crate::Result;
use crate::failure::{Failure, say};
use ibl::Lexicon;
use ibl_inspect::{Inspector, Proposal, Proposer};
use std::io::Write;
use std::num::NonZeroUsize;

#[derive(clap::Args, Debug)]
pub(super) struct Arguments {
    /// Forms of new words; without any, the unlisted words of the text on standard input
    #[arg(value_name = "WORD")]
    words: Vec<String>,
    /// Print the best N definitions for each word, all but the first as comments
    #[arg(long, value_name = "N", default_value = "3")]
    top: NonZeroUsize,
}

pub(super) fn run(lexicon: &Lexicon, arguments: Arguments, out: &mut impl Write) -> Result<()> {
    let inspector = Inspector::new(lexicon)?;
    let mut proposer = Proposer::new(&inspector)?;
    for word in &arguments.words {
        if !proposer.add_word(word)? {
            say(format_args!("`{}` is listed already", escaped(word)));
        }
    }
    if arguments.words.is_empty() {
        let input = ibl_input::Input::open("-".as_ref()).map_err(Failure::new)?;
        let mut lines = input.into_lines(None).map_err(Failure::new)?;
        while let Some((_, line)) = lines.next_line().map_err(Failure::new)? {
            proposer.add_text(line)?;
        }
    }
    let mut blocks = Blocks::new(out);
    proposer.propose(arguments.top.get(), |word, proposals| {
        blocks.write(&block(word, proposals))
    })
}

/// All that is not the best definition is a comment, so that the whole output can be pasted.
fn block(word: &str, proposals: &[Proposal]) -> String {
    let comment = |text: &str| escaped(text).replace('\r', "\\r");
    if proposals.is_empty() {
        return format!("% {}: no class fits\n", comment(word));
    }
    let mut block = format!("% {}\n", comment(word));
    for (rank, proposal) in proposals.iter().enumerate() {
        let start = if rank == 0 { "" } else { "% or " };
        let forms = comment(&proposal.forms.join(", "));
        block += &format!(
            "{start}{}\n%   like {}: {forms}\n",
            proposal.source,
            comment(&proposal.example)
        );
    }
    block
}
