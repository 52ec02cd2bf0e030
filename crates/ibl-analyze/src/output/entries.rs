//! The answer to a lookup: its opening, its entries and its closing.

use super::columns::Columns;
use super::entry_readings::{EntryReadings, Seen};
use super::json;
use super::notation::Notation;
use ibl::tsv::{push_escaped, within_answer};
use ibl::{Entry, Lexicon, Structure};

/// How the entries of one lexicon are written. All lexicons of a stack have the same case.
pub(crate) enum EntryFormat {
    Matrix(View),
    Rows(Columns),
    JsonStructure(View),
    /// With the name of each column's member.
    JsonRows(Columns, Vec<String>),
    Readings(EntryReadings),
}

/// How much of a structure is shown.
#[derive(Clone, Copy)]
pub(crate) enum View {
    Whole,
    Brief,
}

/// What one thread needs while it writes an answer.
#[derive(Default)]
pub(crate) struct Draft {
    /// Where the answer starts in the output, and where its first entry does.
    start: usize,
    body: usize,
    /// The start of each row.
    prefix: Vec<u8>,
    seen: Seen,
}

impl View {
    fn of(self, entry: &Entry<'_>) -> Result<Structure, ibl::Error> {
        let structure = entry.structure()?;
        Ok(match self {
            View::Whole => structure,
            View::Brief => structure.brief(),
        })
    }
}

impl EntryFormat {
    pub fn json(lexicon: &Lexicon, paths: &[String], view: View) -> Result<Self, ibl::Error> {
        if paths.is_empty() {
            return Ok(EntryFormat::JsonStructure(view));
        }
        let names = paths.iter().map(|path| json::name(path)).collect();
        Ok(EntryFormat::JsonRows(Columns::new(lexicon, paths)?, names))
    }

    pub fn notation(&self) -> Option<Notation> {
        match self {
            EntryFormat::Readings(readings) => Some(readings.notation),
            _ => None,
        }
    }

    #[inline]
    pub fn open(&self, query: &str, draft: &mut Draft, out: &mut Vec<u8>) {
        draft.start = out.len();
        match self {
            EntryFormat::Matrix(_) => {}
            EntryFormat::Rows(_) => draft.prefix.clear(),
            EntryFormat::JsonStructure(_) | EntryFormat::JsonRows(..) => open_json(query, out),
            EntryFormat::Readings(readings) => {
                draft.seen.clear();
                readings.notation.open(query, out);
            }
        }
        draft.body = out.len();
    }

    #[inline]
    pub fn entry(
        &self,
        query: &str,
        entry: &Entry<'_>,
        draft: &mut Draft,
        out: &mut Vec<u8>,
    ) -> Result<(), ibl::Error> {
        match self {
            EntryFormat::Rows(columns) => {
                if draft.prefix.is_empty() {
                    push_escaped(&mut draft.prefix, query.as_bytes());
                    draft.prefix.push(b'\t');
                }
                columns.write(entry, &draft.prefix, out)
            }
            EntryFormat::Matrix(view) => matrix(query, entry, *view, out),
            EntryFormat::JsonStructure(view) => json_structure(query, entry, *view, out),
            EntryFormat::JsonRows(columns, names) => json_rows(query, entry, columns, names, out),
            EntryFormat::Readings(readings) => readings.write(query, entry, &mut draft.seen, out),
        }
    }

    /// Ends the answer, or takes it back if it has no entries. Gives whether it has any.
    #[inline]
    pub fn close(&self, draft: &Draft, out: &mut Vec<u8>) -> bool {
        let is_empty = match self {
            EntryFormat::Readings(_) => draft.seen.is_empty(),
            _ => out.len() == draft.body,
        };
        match self {
            _ if is_empty => out.truncate(draft.start),
            EntryFormat::Matrix(_) | EntryFormat::Rows(_) => {}
            EntryFormat::JsonStructure(_) | EntryFormat::JsonRows(..) => json::close("]}\n", out),
            EntryFormat::Readings(readings) => readings.notation.close(out),
        }
        !is_empty
    }

    /// The whole answer for a word without results.
    pub fn unknown(&self, query: &str, out: &mut Vec<u8>) {
        match self {
            EntryFormat::Matrix(_) => {
                push_escaped(out, query.as_bytes());
                out.extend_from_slice(b"\n\n");
            }
            EntryFormat::Rows(_) => {
                push_escaped(out, query.as_bytes());
                out.push(b'\n');
            }
            EntryFormat::JsonStructure(_) | EntryFormat::JsonRows(..) => {
                open_json(query, out);
                json::close("]}\n", out);
            }
            EntryFormat::Readings(readings) => readings.notation.unknown(query, out),
        }
    }
}

fn matrix(query: &str, entry: &Entry<'_>, view: View, out: &mut Vec<u8>) -> Result<(), ibl::Error> {
    push_escaped(out, query.as_bytes());
    out.extend_from_slice(format!(" (word {})\n", entry.word()?).as_bytes());
    for line in view.of(entry)?.to_string().lines() {
        out.extend_from_slice(b"  ");
        out.extend_from_slice(line.as_bytes());
        out.push(b'\n');
    }
    out.push(b'\n');
    within_answer(out)
}

fn open_json(query: &str, out: &mut Vec<u8>) {
    json::member(r#"{"query":"#, Some(query), out);
    json::push(r#""results":["#, out);
}

fn open_json_result(query: &str, entry: &Entry<'_>, out: &mut Vec<u8>) -> Result<(), ibl::Error> {
    json::member(r#"{"word":"#, Some(entry.word()?), out);
    json::member(r#""key":"#, entry.key().or(Some(query)), out);
    Ok(())
}

fn json_structure(
    query: &str,
    entry: &Entry<'_>,
    view: View,
    out: &mut Vec<u8>,
) -> Result<(), ibl::Error> {
    open_json_result(query, entry, out)?;
    json::push(r#""structure":"#, out);
    json::push(&view.of(entry)?.to_json(), out);
    json::push("},", out);
    within_answer(out)
}

fn json_rows(
    query: &str,
    entry: &Entry<'_>,
    columns: &Columns,
    names: &[String],
    out: &mut Vec<u8>,
) -> Result<(), ibl::Error> {
    open_json_result(query, entry, out)?;
    json::push(r#""rows":["#, out);
    columns.rows(entry, |row| {
        if within_answer(out).is_err() {
            return;
        }
        out.push(b'{');
        for (name, &value) in names.iter().zip(row) {
            if within_answer(out).is_ok() {
                json::member(name, value, out);
            }
        }
        json::close("},", out);
    })?;
    json::close("]},", out);
    within_answer(out)
}
