//! The forms and readings in which two archives differ. Only what lookups give counts, not how the source says it.

use super::facts::{Fact, description, facts};
use crate::archive::stored;
use crate::error::{Error, Result};
use ibl::{Entry, Lexicon, Selection, Worker, internal};
use ibl_format::{PeId, Section, TermId, WordId};
use ibl_syntax::{Bare, Quoted, nfc};
use ibl_unify::{Digests, Kind};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use xxhash_rust::xxh3::Xxh3;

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
    sides: [Side<'d>; 2],
    /// The forms of the words that the archives do not store alike.
    forms: Vec<Option<String>>,
}

struct Side<'s> {
    lexicon: &'s Lexicon,
    /// If readings are rows: their columns, each with its path and whether that leads to a string.
    columns: Option<(Selection, Vec<(String, bool)>)>,
    /// The elements that no form finds, of the words that are compared.
    keyless: BTreeSet<(WordId, u32)>,
}

struct Reading<'r> {
    facts: Vec<Fact>,
    word: String,
    entry: Option<Entry<'r>>,
}

/// For each word, a hash of all that its extension is computed from.
fn signatures(lexicon: &Lexicon) -> Result<Vec<u128>> {
    let (tables, terms, mut digests) = (
        internal::tables(lexicon),
        stored::terms(lexicon),
        Digests::new(u32::MAX),
    );
    let mut add = |hash: &mut Xxh3, list: &[TermId]| {
        hash.update(&list.len().to_le_bytes());
        list.iter()
            .for_each(|&term| hash.update(&digests.of(&terms, term).to_le_bytes()));
    };
    let mut context = Xxh3::new();
    for section in [Section::Types, Section::Mappings] {
        context.update(
            internal::container(lexicon)
                .section(section, false)?
                .unwrap_or_default(),
        );
    }
    for sets in [
        tables.types.member_set,
        tables.types.feature_needs,
        tables.types.feature_allows,
    ] {
        add(
            &mut context,
            &(0..sets.len())
                .map(|row| Ok(TermId(sets.get(row)?)))
                .collect::<Result<Vec<_>>>()?,
        );
    }
    add(
        &mut context,
        &[
            internal::schema(lexicon).root().allows,
            TermId(tables.index.path.get(0)?),
        ],
    );
    let mut results = Vec::new();
    for id in 0..stored::pe_count(lexicon) {
        let stored::PeResult { elements, defaults } = stored::pe_result(lexicon, PeId(id))?;
        let mut hash = Xxh3::new();
        add(&mut hash, &elements);
        add(&mut hash, &defaults);
        results.push(hash.digest128().to_le_bytes());
    }
    let mut shapes = FxHashMap::default();
    let signature = |word: WordId| {
        let shape = stored::shape(lexicon, word)?;
        let kind = (
            shape,
            internal::word_parts(lexicon, word)
                .map_err(Error::damage)?
                .1,
        );
        if !shapes.contains_key(&kind) {
            let (body, mut hash) = (stored::body(lexicon, word)?, context.clone());
            add(&mut hash, &[body.main, body.variants, body.defaults]);
            for (pe, _) in &kind.1 {
                hash.update(
                    results
                        .get(pe.at())
                        .ok_or(ibl_format::Damaged(Section::Shapes))?,
                );
            }
            hash.update(
                tables
                    .shapes
                    .orders
                    .bytes(tables.shapes.order.get(shape.0)?)?,
            );
            shapes.insert(kind.clone(), hash.digest128());
        }
        let (strings, mut bytes) = (
            stored::strings(lexicon, word)?,
            shapes[&kind].to_le_bytes().to_vec(),
        );
        for string in (0..strings.count()).filter_map(|slot| strings.get(slot)) {
            ibl_format::varint::push_bytes(&mut bytes, string);
        }
        Ok(xxhash_rust::xxh3::xxh3_128(&bytes))
    };
    (0..lexicon.words() as u32)
        .map(WordId)
        .map(signature)
        .collect()
}

impl<'s> Side<'s> {
    fn new(lexicon: &'s Lexicon, paths: &[String]) -> Result<Self> {
        let schema = internal::schema(lexicon);
        let column = |path: &String| {
            let names = ibl_syntax::parse_path(path)
                .map(|path| path.0)
                .unwrap_or_default();
            let ty = names.iter().try_fold(schema.root(), |ty, name| {
                schema
                    .feature(ty.domain, &name.text)
                    .map(|feature| schema.value_type(feature))
            });
            (
                path.clone(),
                ty.is_some_and(|ty| schema.kind(ty.domain) == Kind::String),
            )
        };
        let selection = (!paths.is_empty())
            .then(|| lexicon.select(paths))
            .transpose()?;
        let columns = selection.map(|selection| (selection, paths.iter().map(column).collect()));
        Ok(Side {
            lexicon,
            columns,
            keyless: BTreeSet::new(),
        })
    }

    fn add_forms(
        &mut self,
        words: impl Iterator<Item = usize>,
        forms: &mut BTreeSet<Option<String>>,
    ) -> Result<()> {
        let (query, mut worker) = (self.lexicon.query(), self.lexicon.worker());
        let key = self
            .lexicon
            .select(self.lexicon.keys()?.get(..1).unwrap_or_default())?;
        for word in words {
            for entry in worker.word(word, &query)? {
                entry.rows(&key, |row| {
                    let form = row[0]
                        .filter(|form| !form.is_empty())
                        .map(|form| nfc(form).into_owned());
                    self.keyless
                        .extend(form.is_none().then(|| internal::position(&entry)));
                    forms.insert(form);
                })?;
            }
        }
        Ok(())
    }

    fn of_entry(&self, entry: &Entry<'_>) -> Result<Vec<Reading<'static>>> {
        let Some((selection, columns)) = &self.columns else {
            return Ok(vec![Reading {
                facts: facts(&entry.structure()?),
                word: entry.word()?.into(),
                entry: None,
            }]);
        };
        let (word, mut readings) = (entry.word()?, Vec::new());
        entry.rows(selection, |row| {
            let fact = |((path, is_string), value): (&(String, bool), &Option<&str>)| {
                let value = if *is_string {
                    Quoted((*value)?).to_string()
                } else {
                    Bare((*value)?).to_string()
                };
                Some(Fact::other(format!("{path} = {value}")))
            };
            let facts = columns.iter().zip(row).filter_map(fact).collect();
            readings.push(Reading {
                facts,
                word: word.into(),
                entry: None,
            });
        })?;
        Ok(readings)
    }

    /// Sorted by their facts, and then by their words.
    fn readings<'r>(&self, worker: &'r mut Worker, form: Option<&str>) -> Result<Vec<Reading<'r>>> {
        let mut readings = Vec::new();
        if let Some(form) = form {
            for entry in worker.lookup(form)? {
                readings.extend(self.of_entry(&entry)?.into_iter().map(|found| Reading {
                    entry: Some(entry),
                    ..found
                }));
            }
        } else {
            let query = self.lexicon.query();
            for &position in &self.keyless {
                for entry in internal::entry_at(worker, &query, position, None)? {
                    readings.extend(self.of_entry(&entry)?);
                }
            }
        }
        readings.sort_by(|a, b| (&a.facts, &a.word).cmp(&(&b.facts, &b.word)));
        readings.dedup_by(|a, b| self.columns.is_some() && a.facts == b.facts);
        Ok(readings)
    }

    fn rows(
        &self,
        reading: &Reading<'_>,
        columns: &[&String],
    ) -> Option<BTreeSet<Vec<Option<String>>>> {
        let (selection, mut rows) = (self.lexicon.select(columns).ok()?, BTreeSet::new());
        let add = |row: &[Option<&str>]| {
            _ = rows.insert(row.iter().map(|cell| cell.map(String::from)).collect())
        };
        reading.entry?.rows(&selection, add).ok()?;
        Some(rows)
    }
}

impl Reading<'_> {
    fn without<'w>(&'w self, other: &'w Reading<'_>) -> impl Iterator<Item = &'w Fact> {
        self.facts.iter().filter(|fact| !other.facts.contains(fact))
    }
}

/// Takes the pairs that `order` finds equal out of two lists that are sorted by it.
fn cancel<'r>(
    [old, new]: &mut [Vec<Reading<'r>>; 2],
    order: impl Fn(&Reading<'_>, &Reading<'_>) -> std::cmp::Ordering,
) {
    let mut others = std::mem::take(new).into_iter().peekable();
    old.retain(|reading| {
        new.extend(std::iter::from_fn(|| {
            others.next_if(|other| order(other, reading).is_lt())
        }));
        others
            .next_if(|other| order(other, reading).is_eq())
            .is_none()
    });
    new.extend(others);
}

impl<'d> Diff<'d> {
    /// With `paths`, a reading is a row of them. Without, it is a whole entry.
    pub fn new(old: &'d Lexicon, new: &'d Lexicon, paths: &[String]) -> Result<Self> {
        let (mut sides, mut forms) = (
            [Side::new(old, paths)?, Side::new(new, paths)?],
            BTreeSet::new(),
        );
        let (signatures, mut surplus) = (
            [signatures(old)?, signatures(new)?],
            FxHashMap::<u128, i64>::default(),
        );
        for (signatures, sign) in signatures.iter().zip([1, -1]) {
            signatures
                .iter()
                .for_each(|&signature| *surplus.entry(signature).or_default() += sign);
        }
        for (side, signatures) in sides.iter_mut().zip(&signatures) {
            side.add_forms(
                (0..signatures.len()).filter(|&word| surplus[&signatures[word]] != 0),
                &mut forms,
            )?;
        }
        Ok(Diff {
            sides,
            forms: forms.into_iter().collect(),
        })
    }

    /// The forms that differ, in byte order.
    pub fn changes(&self) -> impl Iterator<Item = Result<FormChanges>> {
        self.forms.chunks(BATCH).flat_map(|forms| {
            let workers = || self.sides.each_ref().map(|side| side.lexicon.worker());
            let compared = forms.par_iter().map_init(workers, |workers, form| {
                self.compare(workers, form.as_deref())
            });
            compared.filter_map(Result::transpose).collect::<Vec<_>>()
        })
    }

    /// Whether two readings differ only in how their disjunctions are packed.
    fn is_repacked(&self, old: &Reading<'_>, new: &Reading<'_>) -> bool {
        let differing: Vec<_> = old.without(new).chain(new.without(old)).collect();
        let columns = differing
            .iter()
            .map(|fact| fact.columns.as_ref())
            .collect::<Option<Vec<_>>>();
        columns
            .filter(|_| differing.iter().any(|fact| fact.is_disjunction))
            .is_some_and(|columns| {
                let columns: Vec<_> = columns
                    .into_iter()
                    .flatten()
                    .collect::<BTreeSet<_>>()
                    .into_iter()
                    .collect();
                self.sides[0]
                    .rows(old, &columns)
                    .is_some_and(|rows| Some(rows) == self.sides[1].rows(new, &columns))
            })
    }

    fn compare(
        &self,
        [first, second]: &mut [Worker; 2],
        form: Option<&str>,
    ) -> Result<Option<FormChanges>> {
        let mut readings = [
            self.sides[0].readings(first, form)?,
            self.sides[1].readings(second, form)?,
        ];
        let present = readings
            .each_ref()
            .map(|readings| form.is_none() || !readings.is_empty());
        cancel(&mut readings, |a, b| {
            (&a.facts, &a.word).cmp(&(&b.facts, &b.word))
        });
        cancel(&mut readings, |a, b| a.facts.cmp(&b.facts));

        // The rest is paired: first those that mean the same, then the nearest of each word.
        let ([old, new], mut pairs) = (readings, Vec::new());
        if old.len().saturating_mul(new.len()) <= MAX_PAIRS {
            for ((i, a), (j, b)) in old
                .iter()
                .enumerate()
                .flat_map(|a| new.iter().enumerate().map(move |b| (a, b)))
            {
                if self.is_repacked(a, b) {
                    pairs.push((0, i, j));
                } else if a.word == b.word {
                    pairs.push((a.without(b).count() + b.without(a).count(), i, j));
                }
            }
        }
        pairs.sort_unstable();
        let [mut old, mut new] =
            [old, new].map(|readings| readings.into_iter().map(Some).collect::<Vec<_>>());
        let mut changes = Vec::new();
        for (distance, i, j) in pairs {
            if let (Some(a), Some(b)) = (&old[i], &new[j]) {
                let (word, only) = (
                    a.word.clone(),
                    [description(a.without(b)), description(b.without(a))],
                );
                changes.extend(
                    Some(only)
                        .filter(|_| distance > 0)
                        .map(|[old, new]| Change::Changed { word, old, new }),
                );
                (old[i], new[j]) = (None, None);
            }
        }
        let rest = |readings: Vec<Option<Reading<'_>>>| -> Vec<_> {
            readings
                .into_iter()
                .flatten()
                .map(|reading| (reading.word, description(&reading.facts)))
                .collect()
        };
        changes.extend(
            rest(old)
                .into_iter()
                .map(|(word, reading)| Change::Removed { word, reading }),
        );
        changes.extend(
            rest(new)
                .into_iter()
                .map(|(word, reading)| Change::Added { word, reading }),
        );
        changes.sort_unstable();
        Ok((!changes.is_empty()).then(|| FormChanges {
            form: form.map(String::from),
            present,
            changes,
        }))
    }
}
