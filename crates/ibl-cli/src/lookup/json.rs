//! Answers as JSON Lines.

use ibl::internal::within_answer;
use ibl::{Entries, Lexicon, Selection};
use ibl_unify::json_string;

pub(super) struct Json {
    /// With the start of each column's member. Without a selection, results have their whole structure.
    selection: Option<(Selection, Vec<String>)>,
}

impl Json {
    pub fn new(lexicon: &Lexicon, paths: &[String]) -> Result<Self, ibl::Error> {
        let names = paths
            .iter()
            .map(|path| format!("{}:", json_string(path)))
            .collect();
        Ok(Json {
            selection: if paths.is_empty() {
                None
            } else {
                Some((lexicon.select(paths)?, names))
            },
        })
    }

    /// Appends the answer, or nothing if there is no entry.
    pub fn write(
        &self,
        query: &str,
        entries: Entries<'_>,
        out: &mut Vec<u8>,
    ) -> Result<(), ibl::Error> {
        if entries.len() == 0 {
            return Ok(());
        }
        open(query, out);
        for entry in entries {
            let (word, key) = (
                json_string(entry.word()?),
                json_string(entry.key().unwrap_or(query)),
            );
            push(&["{\"word\":", &word, ",\"key\":", &key], out);
            if let Some((selection, names)) = &self.selection {
                push(&[",\"rows\":["], out);
                entry.rows(selection, |row| {
                    out.push(b'{');
                    for (name, value) in names.iter().zip(row) {
                        if within_answer(out).is_err() {
                            return;
                        }
                        push(
                            &[
                                name,
                                value.map(json_string).as_deref().unwrap_or("null"),
                                ",",
                            ],
                            out,
                        );
                    }
                    close("},", out);
                })?;
                close("]},", out);
            } else {
                push(
                    &[",\"structure\":", &entry.structure()?.to_json(), "},"],
                    out,
                );
            }
            within_answer(out)?;
        }
        close("]}\n", out);
        Ok(())
    }

    pub fn unknown(query: &str, out: &mut Vec<u8>) {
        open(query, out);
        close("]}\n", out);
    }
}

fn push(texts: &[&str], out: &mut Vec<u8>) {
    texts
        .iter()
        .for_each(|text| out.extend_from_slice(text.as_bytes()));
}

fn open(query: &str, out: &mut Vec<u8>) {
    push(&["{\"query\":", &json_string(query), ",\"results\":["], out);
}

/// Ends an array or an object, each of whose members has a comma after it.
fn close(end: &str, out: &mut Vec<u8>) {
    out.pop_if(|last| *last == b',');
    push(&[end], out);
}
