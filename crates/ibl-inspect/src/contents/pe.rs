//! A pe-result as numbered matrices with its defaults.

use super::find::{Names, unknown};
use super::text::{Printer, atoms};
use super::{Fault, Result, counted, stored, unplaced};
use ibl::{Lexicon, internal};
use ibl_format::{PeId, WordId};
use ibl_unify::structure::describe;
use std::fmt::Write;

/// How many of a pe-result's words are named.
const NAMED: usize = 5;

/// The pe-result with a number, counted from 1, or those of a word.
pub fn pe_results_named(lexicon: &Lexicon, name: &str) -> Result<Vec<PeId>> {
    let (count, name) = (stored::pe_count(lexicon), ibl_syntax::nfc(name));
    if let Some(number) = name
        .parse::<u32>()
        .ok()
        .filter(|number| (1..=count).contains(number))
    {
        Ok(vec![PeId(number - 1)])
    } else if let Some(word) = internal::word_named(lexicon, &name)? {
        Ok(internal::word_parts(lexicon, word)?
            .1
            .into_iter()
            .map(|(pe, _)| pe)
            .collect())
    } else if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit()) {
        Err(Fault(unplaced(format_args!(
            "there is no pe-result {name}: the archive has {count}, numbered from 1"
        ))))
    } else {
        Err(unknown(
            lexicon,
            format!("unknown word `{name}`"),
            &name,
            Names::default(),
        ))
    }
}

/// The words of a pe-result, its elements and its atomic defaults.
pub fn pe_result(lexicon: &Lexicon, id: PeId) -> Result<String> {
    let (schema, terms, (elements, defaults)) = (
        internal::schema(lexicon),
        stored::terms(lexicon),
        stored::pe(lexicon, id)?,
    );
    let (mut names, mut words) = (Vec::new(), 0);
    for word in (0..lexicon.words() as u32).map(WordId) {
        if internal::word_parts(lexicon, word)?
            .1
            .iter()
            .any(|&(pe, _)| pe == id)
        {
            names.extend(
                (words < NAMED)
                    .then(|| internal::word_name(lexicon, word))
                    .transpose()?,
            );
            words += 1;
        }
    }
    names.extend((words > NAMED).then(|| "...".into()));
    let (sizes, mut text) = (
        [
            counted(elements.len(), "element"),
            counted(defaults.len(), "default"),
        ],
        String::new(),
    );
    writeln!(text, "pe-result {}: {}", id.0 + 1, sizes.join(", "))?;
    writeln!(text, "for {}: {}", counted(words, "word"), names.join(", "))?;
    for (&element, number) in elements.iter().zip(1..) {
        writeln!(text, "\n{number}:")?;
        let matrix = describe(schema, &terms, element, schema.root())?.to_string();
        matrix
            .lines()
            .try_for_each(|line| writeln!(text, "  {line}"))?;
    }
    text.push_str(if defaults.is_empty() {
        ""
    } else {
        "\ndefaults:\n"
    });
    for default in defaults {
        describe(schema, &terms, default, schema.root())?;
        let description = Printer {
            schema,
            terms: &terms,
            subject: schema.root(),
        }
        .description(&[], default);
        match atoms(&terms, &[], default).len() {
            0 | 1 => writeln!(text, "  {description}")?,
            _ => writeln!(text, "  ({description})")?,
        }
    }
    Ok(text)
}
