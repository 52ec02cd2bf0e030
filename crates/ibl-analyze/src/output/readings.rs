//! The answer to a token: its ranked readings.

use super::columns::push_cell;
use super::entry_readings::Seen;
use super::json;
use super::notation::Notation;
use crate::tags::{TagPaths, labels};
use crate::verbatim::is_verbatim;
use crate::{Origin, Reading, Stack};
use std::io::Write;
use std::ops::Range;

/// Which values of a reading are written.
pub(crate) enum Shown {
    /// Its lemma and its tag. For each lexicon of the stack, whether that is the tag of a table.
    LemmaAndTag(Vec<bool>),
    /// Its selected values, with the name of each as a member in JSON.
    Selected(Vec<String>),
}

impl Shown {
    pub fn new(stack: &Stack, paths: &[String]) -> Self {
        if paths.is_empty() {
            let lexicons = stack.lexicons().iter();
            Shown::LemmaAndTag(
                lexicons
                    .map(|lexicon| TagPaths::of(lexicon).is_table_tag)
                    .collect(),
            )
        } else {
            Shown::Selected(paths.iter().map(|path| json::name(path)).collect())
        }
    }

    /// The lemma for a format that has one. Of selected values, that is the first.
    pub fn lemma<'r>(&self, reading: &'r Reading) -> &'r str {
        match (self, reading.values()) {
            (Shown::Selected(_), [Some(first), ..]) if !first.is_empty() => first,
            _ => reading.lemma(),
        }
    }

    /// The tags that go with [`Self::lemma`]. With `split`, the tag of a table gives its labels.
    pub fn tags<'r>(&self, reading: &'r Reading, split: bool) -> Vec<&'r str> {
        let tag = reading.tag().unwrap_or_default();
        let mut tags: Vec<_> = match self {
            Shown::Selected(_) => {
                let values = reading.values().iter().skip(1);
                values.flatten().map(String::as_str).collect()
            }
            Shown::LemmaAndTag(is_table_tag) => {
                if reading
                    .lexicon()
                    .is_some_and(|lexicon| !is_table_tag[lexicon])
                {
                    tag.split('+').collect()
                } else if split {
                    labels(tag).collect()
                } else {
                    vec![tag]
                }
            }
        };
        tags.retain(|tag| !tag.is_empty());
        tags
    }
}

/// One line for each reading.
pub(crate) fn rows(token: &str, readings: &[Reading], shown: &Shown, out: &mut Vec<u8>) {
    for reading in readings {
        let Shown::Selected(names) = shown else {
            row(token, reading.lemma(), &reading.tag, reading.origin(), out);
            continue;
        };
        push_cell(Some(token), out);
        for column in 0..names.len() {
            push_cell(selected(reading, column), out);
        }
        end_row(reading.origin(), out);
    }
}

/// The line of a lemma and a tag, which may be empty.
#[inline]
pub(crate) fn row(token: &str, lemma: &str, tag: &str, origin: Origin, out: &mut Vec<u8>) {
    push_cell(Some(token), out);
    push_cell(Some(lemma), out);
    push_cell(Some(tag).filter(|tag| !tag.is_empty()), out);
    end_row(origin, out);
}

#[inline]
fn end_row(origin: Origin, out: &mut Vec<u8>) {
    out.extend_from_slice(origin.as_str().as_bytes());
    out.push(b'\n');
}

fn selected(reading: &Reading, column: usize) -> Option<&str> {
    reading.values().get(column)?.as_deref()
}

/// The start of a token's object, which is all that depends on where the token stands.
pub(crate) fn open_json(token: &str, offsets: Option<Range<u64>>, out: &mut Vec<u8>) {
    json::member(r#"{"token":"#, Some(token), out);
    if let Some(Range { start, end }) = offsets {
        _ = write!(out, r#""start":{start},"end":{end},"#);
    }
}

/// The rest of that object.
pub(crate) fn close_json(readings: &[Reading], shown: &Shown, out: &mut Vec<u8>) {
    json::push(r#""readings":["#, out);
    for reading in readings {
        json::member(r#"{"lemma":"#, Some(reading.lemma()), out);
        json::member(
            r#""tag":"#,
            reading.tag().filter(|tag| !tag.is_empty()),
            out,
        );
        json::member(r#""origin":"#, Some(reading.origin().as_str()), out);
        _ = write!(out, r#""score":{:.3},"#, reading.score());
        json::member(r#""form":"#, Some(reading.form()), out);
        if reading.origin() == Origin::Compound {
            json::push(r#""constituents":["#, out);
            for constituent in reading.constituents() {
                json::item(Some(constituent), out);
            }
            json::close("],", out);
        }
        if let Shown::Selected(names) = shown {
            json::push(r#""values":{"#, out);
            for (column, name) in names.iter().enumerate() {
                json::member(name, selected(reading, column), out);
            }
            json::close("},", out);
        }
        json::close("},", out);
    }
    json::close("]}\n", out);
}

/// The readings in another tool's notation, each once. A word without any class is that tool's unknown word.
pub(crate) fn in_notation(
    notation: Notation,
    token: &str,
    readings: &[Reading],
    shown: &Shown,
    seen: &mut Seen,
    out: &mut Vec<u8>,
) {
    let has_class = readings
        .iter()
        .any(|reading| reading.origin() != Origin::Token);
    if readings.is_empty() || !has_class && !is_verbatim(token) {
        return notation.unknown(token, out);
    }
    seen.clear();
    notation.open(token, out);
    for reading in readings {
        let start = out.len();
        let tags = shown.tags(reading, notation.splits_tags());
        notation.reading(token, shown.lemma(reading), tags.into_iter(), out);
        seen.keep_if_new(start, out);
    }
    notation.close(out);
}
