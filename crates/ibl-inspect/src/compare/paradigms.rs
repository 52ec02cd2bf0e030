//! The forms that a lexicon has for some lemmas.

use crate::error::Result;
use ibl::{Entry, Lexicon, Position, Query, Selection, Worker};
use ibl_analyze::tags::TagPaths;
use ibl_syntax::nfc;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

/// One value for each path of the tag. `None` is open.
pub(super) type TagValues = Vec<Option<String>>;

/// Each form with its tags.
pub(super) type Paradigm = BTreeMap<String, BTreeSet<TagValues>>;

pub(super) struct Paradigms {
    worker: Worker,
    columns: Columns,
    source: Source,
}

enum Source {
    /// The lemma is a key, which this query searches.
    Index(Query),
    /// It is none, so each lemma's words were found by reading them all.
    Scan {
        query: Query,
        words: FxHashMap<String, Vec<Position>>,
    },
}

/// The form, the lemma unless that is the name of the word, and the tag.
struct Columns {
    selection: Selection,
    has_lemma: bool,
}

impl Columns {
    fn new(lexicon: &Lexicon, paths: &TagPaths) -> Result<Self> {
        let keys = lexicon.keys()?;
        let form = keys.iter().find(|key| *key == "form").or(keys.first());
        let selected: Vec<_> = form.cloned().into_iter().chain(paths.all()).collect();
        Ok(Columns {
            selection: lexicon.select(&selected)?,
            has_lemma: paths.lemma.is_some(),
        })
    }

    /// Calls `visit` with the form, the lemma and the tag of each row that has the first two.
    fn rows(
        &self,
        entry: &Entry<'_>,
        mut visit: impl FnMut(&str, &str, &[Option<&str>]),
    ) -> Result<()> {
        let name = if self.has_lemma {
            None
        } else {
            Some(entry.word()?)
        };
        entry.rows(&self.selection, |row| {
            let (lemma, tag) = if self.has_lemma {
                (row[1], &row[2..])
            } else {
                (name, &row[1..])
            };
            if let Some(form) = row[0].filter(|form| !form.is_empty())
                && let Some(lemma) = lemma
            {
                visit(&nfc(form), &nfc(lemma), tag);
            }
        })?;
        Ok(())
    }
}

impl Paradigms {
    /// Only elements that pass the filters of `query` count.
    pub fn new(lexicon: &Lexicon, query: &Query, paths: &TagPaths) -> Result<Self> {
        let keys = lexicon.keys()?;
        let columns = Columns::new(lexicon, paths)?;
        let mut worker = lexicon.worker();
        let source = match paths.lemma.as_ref().filter(|lemma| keys.contains(lemma)) {
            Some(key) => Source::Index(query.clone().key(key)?),
            None => {
                let mut words = FxHashMap::<String, Vec<Position>>::default();
                for word in lexicon.all_words() {
                    let word = word?;
                    for entry in worker.word_at(query, word)? {
                        columns.rows(&entry, |_, lemma, _| {
                            let known = words.entry(lemma.into()).or_default();
                            if known.last() != Some(&word) {
                                known.push(word);
                            }
                        })?;
                    }
                }
                let query = query.clone();
                Source::Scan { query, words }
            }
        };
        Ok(Paradigms {
            worker,
            columns,
            source,
        })
    }

    pub fn of(&mut self, lemma: &str) -> Result<Paradigm> {
        let mut paradigm = Paradigm::new();
        let mut add = |form: &str, own_lemma: &str, tag: &[Option<&str>]| {
            if own_lemma == lemma {
                let values = tag.iter().map(|value| value.map(String::from));
                paradigm
                    .entry(form.into())
                    .or_default()
                    .insert(values.collect());
            }
        };
        match &self.source {
            Source::Index(query) => {
                for entry in self.worker.find(query, lemma)? {
                    self.columns.rows(&entry, &mut add)?;
                }
            }
            Source::Scan { query, words } => {
                for &word in words.get(lemma).into_iter().flatten() {
                    for entry in self.worker.word_at(query, word)? {
                        self.columns.rows(&entry, &mut add)?;
                    }
                }
            }
        }
        Ok(paradigm)
    }
}

/// A test of whether the lexicon has a form with a lemma, which tells the columns of a table apart.
///
/// # Errors
///
/// The archive is damaged.
pub fn lists_pair(lexicon: &Lexicon) -> Result<impl Fn(&str, &str) -> bool> {
    let columns = Columns::new(lexicon, &TagPaths::of(lexicon))?;
    let worker = RefCell::new(lexicon.worker());
    Ok(move |form: &str, lemma: &str| {
        let mut is_listed = false;
        // An error comes again when the rows are compared, and is reported then.
        for entry in worker.borrow_mut().lookup(form).into_iter().flatten() {
            _ = columns.rows(&entry, |_, own, _| is_listed |= own == lemma);
        }
        is_listed
    })
}
