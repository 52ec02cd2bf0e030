//! `ibl-dump explain`.

use crate::Result;
use ibl::Lexicon;
use ibl_inspect::{self as inspect, Inspector};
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
    let (sources, mut blocks) = (inspect::sources(lexicon)?, super::Blocks::new(out));
    let (inspector, text) = (
        Inspector::new(lexicon, &sources)?,
        arguments.word.as_deref(),
    );
    // Each word with the elements to explain, or `None` if it does not have the form.
    let words = match &arguments.lemma {
        None => inspector.elements_meant(text.unwrap_or_default())?,
        Some(lemma) => {
            let mut found = inspect::elements_with_form(lexicon, text.unwrap_or_default())?;
            inspect::words_with_lemma(lexicon, lemma)?
                .into_iter()
                .map(|word| (word, found.remove(&word)))
                .collect()
        }
    };
    for (word, found) in words {
        let word = inspector.word(word)?;
        if found.is_none() && arguments.lemma.is_some() {
            blocks.write(&word.variants(text)?)?;
            if !arguments.all {
                continue;
            }
        }
        let elements = word.elements()?;
        for at in found
            .filter(|_| !arguments.all)
            .unwrap_or_else(|| (0..elements.len()).collect())
        {
            blocks.write(&word.explain(&elements, at)?)?;
        }
    }
    Ok(())
}
