//! One of the two archives that are compared, and its readings.

use super::facts::{Fact, facts};
use crate::archive::stored;
use crate::error::Result;
use ibl::{Entry, Kind, Lexicon, Position, Selection, Worker};
use ibl_format::WordId;
use ibl_syntax::{Bare, Quoted, nfc};
use std::collections::BTreeSet;

pub(super) struct Side<'s> {
    pub lexicon: &'s Lexicon,
    /// `None` if a reading is a whole entry.
    columns: Option<Columns>,
    /// The elements that no form finds, of the words that are compared.
    keyless: BTreeSet<Position>,
}

struct Columns {
    selection: Selection,
    paths: Vec<(String, Kind)>,
}

pub(super) struct Reading<'r> {
    pub facts: Vec<Fact>,
    pub word: String,
    entry: Option<Entry<'r>>,
}

impl Reading<'_> {
    /// The facts that `other` lacks.
    pub fn without<'w>(&'w self, other: &'w Reading<'_>) -> impl Iterator<Item = &'w Fact> {
        self.facts.iter().filter(|fact| !other.facts.contains(fact))
    }
}

impl Columns {
    fn new(lexicon: &Lexicon, paths: &[String]) -> Result<Self> {
        let selection = lexicon.select(paths)?;
        let mut typed = Vec::new();
        for path in paths {
            typed.push((path.clone(), lexicon.types().at(path)?.kind()));
        }
        Ok(Columns {
            selection,
            paths: typed,
        })
    }

    fn facts(&self, row: &[Option<&str>]) -> Vec<Fact> {
        let mut facts = Vec::new();
        for ((path, kind), value) in self.paths.iter().zip(row) {
            match (kind, value) {
                (_, None) => {}
                (Kind::String, Some(text)) => {
                    facts.push(Fact::other(format!("{path} = {}", Quoted(text))))
                }
                (_, Some(atom)) => facts.push(Fact::other(format!("{path} = {}", Bare(atom)))),
            }
        }
        facts
    }
}

impl<'s> Side<'s> {
    pub fn new(lexicon: &'s Lexicon, paths: &[String]) -> Result<Self> {
        let columns = (!paths.is_empty()).then(|| Columns::new(lexicon, paths));
        Ok(Side {
            lexicon,
            columns: columns.transpose()?,
            keyless: BTreeSet::new(),
        })
    }

    /// Adds the forms of some stored words and of their delayed ones. `None` stands for elements without one.
    pub fn add_forms(
        &mut self,
        words: impl Iterator<Item = usize>,
        forms: &mut BTreeSet<Option<String>>,
    ) -> Result<()> {
        let query = self.lexicon.query();
        let mut worker = self.lexicon.worker();
        let keys = self.lexicon.keys()?;
        let first_key = self.lexicon.select(keys.get(..1).unwrap_or_default())?;
        let families = words.map(|word| stored::family(self.lexicon, WordId(word as u32)));
        for word in families.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            for entry in worker.word_at(&query, word)? {
                entry.rows(&first_key, |row| {
                    let form = row[0].filter(|form| !form.is_empty());
                    if form.is_none() {
                        self.keyless.insert(entry.position());
                    }
                    forms.insert(form.map(|form| nfc(form).into_owned()));
                })?;
            }
        }
        Ok(())
    }

    fn of_entry(&self, entry: &Entry<'_>) -> Result<Vec<Reading<'static>>> {
        let word = entry.word()?;
        let mut readings = Vec::new();
        let mut add = |facts| {
            readings.push(Reading {
                facts,
                word: word.into(),
                entry: None,
            })
        };
        match &self.columns {
            Some(columns) => entry.rows(&columns.selection, |row| add(columns.facts(row)))?,
            None => add(facts(&entry.structure()?)),
        }
        Ok(readings)
    }

    /// Sorted by their facts, and then by their words.
    pub fn readings<'r>(
        &self,
        worker: &'r mut Worker,
        form: Option<&str>,
    ) -> Result<Vec<Reading<'r>>> {
        let mut readings = Vec::new();
        if let Some(form) = form {
            for entry in worker.lookup(form)? {
                for reading in self.of_entry(&entry)? {
                    readings.push(Reading {
                        entry: Some(entry),
                        ..reading
                    });
                }
            }
        } else {
            let query = self.lexicon.query();
            for &position in &self.keyless {
                for entry in worker.entry_at(&query, position, None)? {
                    readings.extend(self.of_entry(&entry)?);
                }
            }
        }
        readings.sort_by(|a, b| (&a.facts, &a.word).cmp(&(&b.facts, &b.word)));
        if self.columns.is_some() {
            readings.dedup_by(|a, b| a.facts == b.facts);
        }
        Ok(readings)
    }

    /// The rows of a reading's entry, if they can be had.
    pub fn rows(
        &self,
        reading: &Reading<'_>,
        paths: &[&String],
    ) -> Option<BTreeSet<Vec<Option<String>>>> {
        let selection = self.lexicon.select(paths).ok()?;
        let mut rows = BTreeSet::new();
        let add = |row: &[Option<&str>]| {
            rows.insert(row.iter().map(|cell| cell.map(String::from)).collect());
        };
        reading.entry?.rows(&selection, add).ok()?;
        Some(rows)
    }
}
