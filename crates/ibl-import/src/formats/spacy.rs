//! The JSON tables of spaCy's lemmatisers.
//!
//! | table | shape |
//! | --- | --- |
//! | `lemma_lookup` | `{"mice": "mouse"}`, or with a list of lemmas |
//! | `lemma_exc` | `{"noun": {"axes": ["ax", "axis"]}}` |
//! | `lemma_index` | `{"noun": ["ax", "axis"]}` |
//! | `lemma_rules` | `{"noun": [["es", ""]]}` |

use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::{Place, Reader};
use crate::error::{Error, excerpt};
use crate::rows::NewRow;
use crate::tags::Kind;
use serde::Deserializer;
use serde::de::{self, MapAccess, Visitor};
use serde_json::Value;
use std::fmt;

/// Those of Universal Dependencies, in lower case.
const PARTS_OF_SPEECH: [&str; 17] = [
    "adj", "adp", "adv", "aux", "cconj", "det", "intj", "noun", "num", "part", "pron", "propn",
    "punct", "sconj", "sym", "verb", "x",
];

pub(super) struct Spacy;

impl Format for Spacy {
    fn recognise(&self, probe: &Probe<'_>) -> Recognition {
        let text = probe.text().trim_start();
        if probe.extension() == "json" && text.starts_with(['{', '[']) {
            return Recognition::Certain;
        }
        // `{` is also a form.
        let after_brace = text.strip_prefix('{').map(str::trim_start);
        let has_key = |rest: &str| rest.starts_with('"') && rest.contains("\":");
        Recognition::likely_if(after_brace.is_some_and(has_key))
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let name = file.name().rsplit(['/', '\\']).next().unwrap_or_default();
        let name = name.to_lowercase();
        if name.contains("lexeme_norm") {
            return Err(reader.error("this table of spaCy's has normalised spellings, not lemmas"));
        }
        let text = file.input.into_text(reader.encoding())?;
        let mut table = Table {
            pos: pos_in_name(&name),
            may_be_index: !name.contains("lookup"),
            reader,
            entries: 0,
            listed_lemmas: 0,
            rules: 0,
            failure: None,
        };
        let mut json = serde_json::Deserializer::from_str(&text);
        let parsed = json.deserialize_map(&mut table).and_then(|()| json.end());
        let Table {
            listed_lemmas,
            rules,
            failure,
            ..
        } = table;
        if let Err(cause) = parsed {
            return Err(failure.unwrap_or_else(|| reader.error(cause)));
        }

        reader.describe("spaCy table");
        reader.imply_tags(Kind::Wiktionary);
        reader.leave_out(rules, "suffix rule");
        if rules > 0 {
            reader.warn("its rules guess at lemmas and list no forms, so they give no rows");
        } else if listed_lemmas > 0 {
            reader.warn("this index lists lemmas without their forms: every word is its own lemma");
        }
        Ok(())
    }
}

/// Some languages have a table for each part of speech: `pl_lemma_lookup_noun.json`.
fn pos_in_name(name: &str) -> &'static str {
    let after = name.split_once("lookup_").map_or("", |(_, after)| after);
    let named = after.split('.').next().unwrap_or_default();
    let known = PARTS_OF_SPEECH.into_iter().find(|&pos| pos == named);
    known.unwrap_or_default()
}

/// Takes the members of the outermost object one at a time, so that a long table is never in memory as values.
struct Table<'t, 'r> {
    reader: &'t mut Reader<'r>,
    /// The tag of the rows of a lookup table.
    pos: &'static str,
    /// A list under `noun` is an index, unless the table is one in which `noun` is a form.
    may_be_index: bool,
    entries: u64,
    listed_lemmas: usize,
    rules: usize,
    /// The error that stopped the parser, if it is none of the parser's.
    failure: Option<Error>,
}

impl<'de> Visitor<'de> for &mut Table<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a table such as {"mice": "mouse"}"#)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some((key, value)) = members.next_entry::<String, Value>()? {
            if let Err(error) = self.member(&key, &value) {
                self.failure = Some(error);
                return Err(de::Error::custom("the table is refused"));
            }
        }
        Ok(())
    }
}

impl Table<'_, '_> {
    fn member(&mut self, key: &str, value: &Value) -> Result<(), Error> {
        let pos = key.to_lowercase();
        let is_pos = PARTS_OF_SPEECH.contains(&pos.as_str());
        match value {
            Value::Object(exceptions) if is_pos => {
                for (form, lemmas) in exceptions {
                    self.entry(form, lemmas, key)?;
                }
            }
            Value::Array(list) if list.first().is_some_and(Value::is_array) => {
                self.rules += list.len()
            }
            Value::Array(lemmas)
                if is_pos && self.may_be_index && self.entries == self.listed_lemmas as u64 =>
            {
                for lemma in lemmas {
                    self.listed_lemmas += 1;
                    self.entry(lemma.as_str().unwrap_or_default(), lemma, key)?;
                }
            }
            _ => self.entry(key, value, self.pos)?,
        }
        Ok(())
    }

    /// `lemmas` is a string or a list of them.
    fn entry(&mut self, form: &str, lemmas: &Value, tag: &str) -> Result<(), Error> {
        self.entries += 1;
        let lemmas = match lemmas {
            Value::Array(list) => list,
            one => std::slice::from_ref(one),
        };
        for lemma in lemmas {
            let Some(lemma) = lemma.as_str() else {
                return Err(self.reader.error(format!(
                    "`{}` has {}, which is no lemma; JSON is read as one of spaCy's tables of lemmas, \
                     or as Wiktionary's entries with one on each line",
                    excerpt(form),
                    excerpt(&lemma.to_string())
                )));
            };
            if form.trim().is_empty() || lemma.trim().is_empty() {
                self.reader.leave_out(1, "blank entry");
            } else {
                let place = Place::entry(self.entries);
                self.reader
                    .add(place, NewRow::new(form, lemma, tag), form)?;
            }
        }
        Ok(())
    }
}
