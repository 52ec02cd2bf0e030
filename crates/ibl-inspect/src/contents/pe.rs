//! A pe-result as numbered matrices with its defaults.

use crate::archive::find::{Candidates, unknown};
use crate::archive::stored::{self, PeResult};
use crate::error::{Error, Result};
use crate::text::atomic::atomics;
use crate::text::phrases::counted;
use crate::text::terms::Printer;
use ibl::Lexicon;
use ibl_format::PeId;
use ibl_syntax::nfc;
use ibl_unify::structure::describe;

/// How many of a pe-result's words are named.
const NAMED_WORDS: usize = 5;

/// The pe-result with a number, counted from 1, or those of the word with a name. Each is a text that shows its words,
/// its elements and its atomic defaults.
///
/// # Errors
///
/// There is no such pe-result or word, or the archive is damaged.
pub fn pe_results(lexicon: &Lexicon, number_or_word: &str) -> Result<Vec<String>> {
    let ids = meant(lexicon, &nfc(number_or_word))?;
    ids.into_iter().map(|id| text(lexicon, id)).collect()
}

fn meant(lexicon: &Lexicon, name: &str) -> Result<Vec<PeId>> {
    let count = stored::pe_count(lexicon);
    if let Ok(number) = name.parse::<u32>()
        && (1..=count).contains(&number)
    {
        return Ok(vec![PeId(number - 1)]);
    }
    if let Some(word) = stored::word_named(lexicon, name)? {
        return stored::pe_results_of(lexicon, word);
    }
    if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Error::new(format_args!(
            "there is no pe-result {name}: the archive has {count}, numbered from 1"
        )));
    }
    let message = format!("unknown word `{name}`");
    Err(unknown(lexicon, message, name, Candidates::default()))
}

fn text(lexicon: &Lexicon, id: PeId) -> Result<String> {
    let schema = &lexicon.archive().schema;
    let terms = lexicon.archive().terms();
    let PeResult { elements, defaults } = stored::pe_result(lexicon, id)?;
    let mut text = format!(
        "pe-result {}: {}, {}\nfor {}\n",
        id.0 + 1,
        counted(elements.len(), "element"),
        counted(defaults.len(), "default"),
        words_with(lexicon, id)?
    );
    for (element, number) in elements.into_iter().zip(1..) {
        text += &format!("\n{number}:\n");
        let matrix = describe(schema, &terms, element, schema.root())?.to_string();
        for line in matrix.lines() {
            text += &format!("  {line}\n");
        }
    }
    if !defaults.is_empty() {
        text += "\ndefaults:\n";
    }
    for default in defaults {
        // This refuses a term that is too large to print.
        describe(schema, &terms, default, schema.root())?;
        let description = Printer::new(schema, &terms).description(default);
        // Without parentheses, several constraints would be several defaults.
        if atomics(&terms, default).len() > 1 {
            text += &format!("  ({description})\n");
        } else {
            text += &format!("  {description}\n");
        }
    }
    Ok(text)
}

/// `7 words: a, b, c, d, e, ...`.
fn words_with(lexicon: &Lexicon, id: PeId) -> Result<String> {
    let mut names = Vec::new();
    let mut count = 0;
    for word in stored::words(lexicon) {
        if stored::pe_results_of(lexicon, word)?.contains(&id) {
            count += 1;
            if count <= NAMED_WORDS {
                names.push(stored::name(lexicon, word)?);
            }
        }
    }
    if count > NAMED_WORDS {
        names.push("...".into());
    }
    Ok(format!("{}: {}", counted(count, "word"), names.join(", ")))
}
