//! Pairs the readings that two archives have for a form, and says what is left over.

use super::facts::description;
use super::side::{Reading, Side};
use super::signatures;
use crate::error::Result;
use ibl::{Lexicon, Worker};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::collections::BTreeSet;

/// How many forms are compared at a time.
const BATCH: usize = 4096;
/// With more pairs of readings than this under one form, none is tried as a change.
const MAX_PAIRS: usize = 100_000;

/// A difference in one reading of a word. The texts are descriptions.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Change {
    Removed {
        word: String,
        reading: String,
    },
    Added {
        word: String,
        reading: String,
    },
    /// What holds only in the old reading, and what only in the new.
    Changed {
        word: String,
        old: String,
        new: String,
    },
}

/// How the readings of one form differ.
#[derive(Debug)]
pub struct FormChanges {
    /// `None` stands for the elements in which the key is unknown or empty.
    pub form: Option<String>,
    /// Whether the old archive has the form, and whether the new one does.
    pub present: [bool; 2],
    /// At least one.
    pub changes: Vec<Change>,
}

/// Compares an old archive with a new one.
pub struct Diff<'d> {
    old: Side<'d>,
    new: Side<'d>,
    /// The forms of the words that the archives do not store alike.
    forms: Vec<Option<String>>,
}

/// An old and a new reading that may be one, by their places.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    /// In how many facts they differ.
    distance: usize,
    old: usize,
    new: usize,
}

/// Takes the pairs that `order` finds equal out of two lists that are sorted by it.
fn cancel<'r>(
    old: &mut Vec<Reading<'r>>,
    new: &mut Vec<Reading<'r>>,
    order: impl Fn(&Reading<'_>, &Reading<'_>) -> Ordering,
) {
    let mut others = std::mem::take(new).into_iter().peekable();
    old.retain(|reading| {
        while let Some(earlier) = others.next_if(|other| order(other, reading).is_lt()) {
            new.push(earlier);
        }
        others
            .next_if(|other| order(other, reading).is_eq())
            .is_none()
    });
    new.extend(others);
}

impl<'d> Diff<'d> {
    /// With `paths`, a reading is a row of them. Without, it is a whole entry.
    ///
    /// # Errors
    ///
    /// An archive lacks one of the paths, or is damaged.
    pub fn new(old: &'d Lexicon, new: &'d Lexicon, paths: &[String]) -> Result<Self> {
        let mut old = Side::new(old, paths)?;
        let mut new = Side::new(new, paths)?;
        let old_signatures = signatures::of_words(old.lexicon)?;
        let new_signatures = signatures::of_words(new.lexicon)?;
        // How many more words have a signature in the old archive than in the new one.
        let mut surplus = FxHashMap::<u128, i64>::default();
        for &signature in &old_signatures {
            *surplus.entry(signature).or_default() += 1;
        }
        for &signature in &new_signatures {
            *surplus.entry(signature).or_default() -= 1;
        }
        let mut forms = BTreeSet::new();
        for (side, signatures) in [(&mut old, old_signatures), (&mut new, new_signatures)] {
            let differing = (0..signatures.len()).filter(|&word| surplus[&signatures[word]] != 0);
            side.add_forms(differing, &mut forms)?;
        }
        Ok(Diff {
            old,
            new,
            forms: forms.into_iter().collect(),
        })
    }

    /// The forms that differ, in byte order.
    pub fn changes(&self) -> impl Iterator<Item = Result<FormChanges>> {
        self.forms.chunks(BATCH).flat_map(|forms| {
            let workers = || [self.old.lexicon.worker(), self.new.lexicon.worker()];
            let compared = forms.par_iter().map_init(workers, |workers, form| {
                self.compare(workers, form.as_deref())
            });
            compared.filter_map(Result::transpose).collect::<Vec<_>>()
        })
    }

    /// Whether two readings differ only in how their disjunctions are packed.
    fn is_repacked(&self, old: &Reading<'_>, new: &Reading<'_>) -> bool {
        let mut paths = BTreeSet::new();
        let mut has_disjunction = false;
        for fact in old.without(new).chain(new.without(old)) {
            let Some(own) = &fact.columns else {
                return false;
            };
            paths.extend(own);
            has_disjunction |= fact.is_disjunction;
        }
        if !has_disjunction {
            return false;
        }
        let paths = Vec::from_iter(paths);
        let old_rows = self.old.rows(old, &paths);
        old_rows.is_some() && old_rows == self.new.rows(new, &paths)
    }

    /// First those that mean the same, and then the nearest of each word.
    fn pairs(&self, olds: &[Reading<'_>], news: &[Reading<'_>]) -> Vec<Pair> {
        let mut pairs = Vec::new();
        if olds.len().saturating_mul(news.len()) > MAX_PAIRS {
            return pairs;
        }
        for (old_at, old) in olds.iter().enumerate() {
            for (new_at, new) in news.iter().enumerate() {
                let distance = if self.is_repacked(old, new) {
                    0
                } else if old.word == new.word {
                    old.without(new).count() + new.without(old).count()
                } else {
                    continue;
                };
                pairs.push(Pair {
                    distance,
                    old: old_at,
                    new: new_at,
                });
            }
        }
        pairs.sort_unstable();
        pairs
    }

    fn compare(
        &self,
        [old_worker, new_worker]: &mut [Worker; 2],
        form: Option<&str>,
    ) -> Result<Option<FormChanges>> {
        let mut olds = self.old.readings(old_worker, form)?;
        let mut news = self.new.readings(new_worker, form)?;
        let present = [&olds, &news].map(|readings| form.is_none() || !readings.is_empty());
        cancel(&mut olds, &mut news, |a, b| {
            (&a.facts, &a.word).cmp(&(&b.facts, &b.word))
        });
        cancel(&mut olds, &mut news, |a, b| a.facts.cmp(&b.facts));

        let pairs = self.pairs(&olds, &news);
        let mut olds: Vec<_> = olds.into_iter().map(Some).collect();
        let mut news: Vec<_> = news.into_iter().map(Some).collect();
        let mut changes = Vec::new();
        for pair in pairs {
            let (Some(old), Some(new)) = (&olds[pair.old], &news[pair.new]) else {
                continue;
            };
            if pair.distance > 0 {
                changes.push(Change::Changed {
                    word: old.word.clone(),
                    old: description(old.without(new)),
                    new: description(new.without(old)),
                });
            }
            olds[pair.old] = None;
            news[pair.new] = None;
        }
        for Reading { word, facts, .. } in olds.into_iter().flatten() {
            changes.push(Change::Removed {
                word,
                reading: description(&facts),
            });
        }
        for Reading { word, facts, .. } in news.into_iter().flatten() {
            changes.push(Change::Added {
                word,
                reading: description(&facts),
            });
        }
        changes.sort_unstable();
        let form = form.map(String::from);
        Ok((!changes.is_empty()).then_some(FormChanges {
            form,
            present,
            changes,
        }))
    }
}
