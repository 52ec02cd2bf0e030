//! Entries as readings: a lemma with tags, in the notation of another tool.

use super::columns::Columns;
use super::notation::Notation;
use crate::tags::{TagPaths, labels};
use ibl::tsv::within_answer;
use ibl::{Entry, Lexicon};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::ops::Range;

/// How the entries of one lexicon become readings.
pub(crate) struct EntryReadings {
    pub notation: Notation,
    columns: Columns,
    /// Whether the first column is the lemma. Otherwise that is the name of the word.
    has_lemma: bool,
    /// Whether the one tag is a table's, and is written as its labels.
    splits_tag: bool,
}

/// The readings of one answer by their hashes, as ranges of the output.
#[derive(Default)]
pub(crate) struct Seen(FxHashMap<u64, Range<usize>>);

impl Seen {
    pub fn clear(&mut self) {
        self.0.clear();
        // Clearing takes time by the capacity, which one large answer must not set for all that follow.
        self.0.shrink_to(256);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes back the reading from `start` on, if the answer has it already.
    pub fn keep_if_new(&mut self, start: usize, out: &mut Vec<u8>) {
        let hash = FxBuildHasher.hash_one(&out[start..]);
        let first = self.0.entry(hash).or_insert(start..out.len());
        if first.start != start && out[first.clone()] == out[start..] {
            out.truncate(start);
        }
    }
}

impl EntryReadings {
    /// The first path is the lemma and the others are tags. Without any, they are chosen from the lexicon's types.
    pub fn new(
        lexicon: &Lexicon,
        paths: &[String],
        notation: Notation,
    ) -> Result<Self, ibl::Error> {
        if !paths.is_empty() {
            return Ok(EntryReadings {
                notation,
                columns: Columns::new(lexicon, paths)?,
                has_lemma: true,
                splits_tag: false,
            });
        }
        let chosen = TagPaths::of(lexicon);
        Ok(EntryReadings {
            notation,
            columns: Columns::new(lexicon, &chosen.all())?,
            has_lemma: chosen.lemma.is_some(),
            splits_tag: chosen.is_table_tag && notation.splits_tags(),
        })
    }

    /// Appends those readings of an entry that the answer does not have yet.
    pub fn write(
        &self,
        query: &str,
        entry: &Entry<'_>,
        seen: &mut Seen,
        out: &mut Vec<u8>,
    ) -> Result<(), ibl::Error> {
        let name = if self.has_lemma {
            None
        } else {
            Some(entry.word()?)
        };
        self.columns.rows(entry, |row| {
            if within_answer(out).is_err() {
                return;
            }
            let (lemma, values) = match row {
                [lemma, values @ ..] if self.has_lemma => (*lemma, values),
                values => (name, values),
            };
            let lemma = lemma.filter(|lemma| !lemma.is_empty());
            let lemma = lemma.or(entry.key()).unwrap_or(query);
            let tags = values.iter().flatten().copied();
            let start = out.len();
            if self.splits_tag {
                self.notation
                    .reading(query, lemma, tags.flat_map(labels), out);
            } else {
                self.notation
                    .reading(query, lemma, tags.filter(|tag| !tag.is_empty()), out);
            }
            seen.keep_if_new(start, out);
        })?;
        within_answer(out)
    }
}
