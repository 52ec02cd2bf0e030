//! Extracts of Wiktionary as wiktextract writes them and kaikki.org publishes them: a JSON object on each line.

mod entry;
mod marks;

use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::{Place, Reader};
use crate::error::{Error, counted, excerpt};
use crate::rows::NewRow;
use crate::tags::Kind;
use entry::{Entry, Found};
use indexmap::IndexMap;

/// The languages that a warning names.
const SHOWN: usize = 5;

pub(super) struct Wiktionary;

impl Format for Wiktionary {
    fn recognise(&self, probe: &Probe<'_>) -> Recognition {
        let first = probe.lines().next().unwrap_or_default().trim_start();
        // Tables of lemmas have `senses` and `forms` as keys too, but never with a list of objects.
        let packed = first.replace(' ', "");
        let keys = [r#""lang_code":"#, r#""senses":[{"#, r#""forms":[{"#];
        let has_keys = keys.iter().any(|key| packed.contains(key));
        let has_extension = matches!(probe.extension(), "jsonl" | "ndjson");
        Recognition::certain_if(first.starts_with('{') && (has_keys || has_extension))
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let mut lines = file.input.into_lines(reader.encoding())?.of_records();
        let mut languages = IndexMap::<String, usize>::new();
        while let Some((number, line)) = lines.next_line()? {
            let place = Place::line(number);
            if line.trim().is_empty() {
                continue;
            }
            match serde_json::from_str::<Entry>(line) {
                Ok(entry) if entry.is_redirect() => reader.leave_out(1, "redirect"),
                Ok(entry) if entry.word.trim().is_empty() => {
                    reader.reject(place, "the entry has no `word`", line)?;
                }
                Ok(entry) => {
                    add_rows(&entry, place, reader)?;
                    *languages.entry(entry.lang_code).or_default() += 1;
                }
                Err(error) => {
                    // The parser sees one line, so its own number for that would mislead.
                    let cause = error.to_string().replace(" at line 1 column", " at column");
                    reader.reject(place, excerpt(&cause), line)?;
                }
            }
        }
        let entries = counted(languages.values().sum(), "entry");
        reader.describe(format!("Wiktionary extract of {entries}"));
        reader.imply_tags(Kind::Wiktionary);
        languages.shift_remove("");
        if languages.len() > 1 {
            reader.warn(mixture(languages));
        }
        Ok(())
    }
}

fn add_rows(entry: &Entry, place: Place, reader: &mut Reader<'_>) -> Result<(), Error> {
    for found in entry.findings() {
        match found {
            Found::Other(noun) => reader.leave_out(1, noun),
            Found::Row { form, lemma, tag } => {
                let form = entry.as_in_text(form);
                let lemma = entry.as_in_text(lemma);
                if form.trim().is_empty() || lemma.trim().is_empty() {
                    reader.leave_out(1, "missing form");
                } else {
                    reader.add(place, NewRow::new(&form, &lemma, &tag), &form)?;
                }
            }
        }
    }
    Ok(())
}

fn mixture(mut languages: IndexMap<String, usize>) -> String {
    languages.sort_by(|_, a, _, b| b.cmp(a));
    let shown = languages.keys().take(SHOWN).map(|code| excerpt(code));
    format!(
        "it mixes {}, most of all {}; select one with jq -c 'select(.lang_code == \"CODE\")'",
        counted(languages.len(), "language"),
        shown.collect::<Vec<_>>().join(", ")
    )
}
