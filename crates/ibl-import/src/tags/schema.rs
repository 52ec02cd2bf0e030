//! The features of all the tags in a lexicon.

use super::{FileTags, Inventory, Kind, Reading};
use crate::error::{counted, excerpt};
use crate::rows::Strings;
use indexmap::{IndexMap, IndexSet};
use std::collections::{BTreeMap, BTreeSet};

/// Tags that name their own features could bring any number, and each tag must state them all.
const MAX_FEATURES: usize = 250;
const MAX_NAME: usize = 100;
/// A first part that takes more values than this is no part of speech.
const MAX_GUESSED_POS: usize = 64;

/// Something that inference may group a tag by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Trait {
    /// The index of a feature, or a number beyond those for what is no feature.
    pub dimension: usize,
    /// An index into [`Schema::labels`].
    pub label: usize,
}

pub(crate) struct Tag<'a> {
    pub text: &'a str,
    /// The part of speech in capitals, as it stands in names.
    pub pos: String,
    /// Features in order, each with its atoms in order, as indexes into [`Schema::features`].
    pub values: Vec<(usize, Vec<usize>)>,
    /// Unknown labels count too.
    pub traits: Vec<Trait>,
}

impl Tag<'_> {
    /// The features that the tag has, in order.
    pub fn features(&self) -> impl Iterator<Item = usize> {
        self.values.iter().map(|&(feature, _)| feature)
    }

    /// Empty if the tag lacks the feature.
    pub fn atoms(&self, feature: usize) -> &[usize] {
        self.values
            .binary_search_by_key(&feature, |value| value.0)
            .map_or(&[], |at| &self.values[at].1)
    }
}

pub(crate) struct Schema<'a> {
    /// The features that some tag has.
    pub features: Inventory,
    /// In a grammar's order: singular before plural, nominative before dative.
    pub tags: Vec<Tag<'a>>,
    /// For each tag in the order of reading, its index in `tags`.
    pub rank: Vec<u32>,
    pub labels: IndexSet<String>,
    /// Each unknown part, with how many tags have it and the first of them.
    unknown: IndexMap<String, (usize, &'a str)>,
}

impl<'a> Schema<'a> {
    /// `kinds` has, for each file, its tag set and the number of tags known after it. `lenient` is for detected sets.
    pub fn new(texts: &'a Strings, kinds: &[FileTags], lenient: bool) -> Self {
        let mut readings = Vec::with_capacity(texts.len());
        for FileTags { kind, end } in kinds {
            let read = if lenient {
                Kind::read_leniently
            } else {
                Kind::read
            };
            readings.extend((readings.len()..*end).map(|tag| read(kind, texts.get(tag as u32))));
        }
        let features = inventory(&mut readings, kinds);
        let mut schema = Self {
            features,
            tags: Vec::new(),
            rank: Vec::new(),
            labels: IndexSet::from(["alt".to_owned()]),
            unknown: IndexMap::new(),
        };
        let guessed: BTreeSet<&str> = readings.iter().filter_map(guess_pos).collect();
        let may_guess = guessed.len() <= MAX_GUESSED_POS;
        let mut tags: Vec<(Tag<'a>, usize)> = readings
            .iter()
            .enumerate()
            .map(|(i, reading)| (schema.tag(texts.get(i as u32), reading, may_guess), i))
            .collect();
        tags.sort_by(|(a, _), (b, _)| {
            (&a.pos, &a.values, a.text).cmp(&(&b.pos, &b.values, b.text))
        });
        schema.rank = vec![0; tags.len()];
        for (rank, (tag, number)) in tags.into_iter().enumerate() {
            schema.rank[number] = rank as u32;
            schema.tags.push(tag);
        }
        schema
    }

    fn tag(&mut self, text: &'a str, reading: &Reading, may_guess: bool) -> Tag<'a> {
        let mut values = BTreeMap::<usize, BTreeSet<usize>>::new();
        for (feature, atom) in &reading.values {
            if let Some((feature, _, atoms)) = self.features.get_full(feature) {
                values
                    .entry(feature)
                    .or_default()
                    .extend(atoms.get_index_of(atom));
            }
        }
        let values: Vec<(usize, Vec<usize>)> = values
            .into_iter()
            .map(|(f, atoms)| (f, Vec::from_iter(atoms)))
            .collect();
        let mut pos = guess_pos(reading).filter(|_| may_guess).unwrap_or("word");
        let mut traits = Vec::new();
        for (feature, atoms) in &values {
            let atom = &self.features[*feature][atoms[0]];
            match self.features.get_index(*feature) {
                Some((name, _)) if name == "pos" => pos = atom,
                // `yes` would make a poor name.
                Some((name, _)) if atom == "yes" => {
                    traits.push((*feature, self.labels.insert_full(name.clone()).0))
                }
                _ => traits.push((*feature, self.labels.insert_full(atom.clone()).0)),
            }
        }
        for (position, part) in reading.unknown.iter().enumerate() {
            self.unknown.entry(part.clone()).or_insert((0, text)).0 += 1;
            if position < 8 {
                traits.push((
                    self.features.len() + position,
                    self.labels.insert_full(part.to_lowercase()).0,
                ));
            }
        }
        Tag {
            text,
            pos: pos.to_uppercase(),
            values,
            traits: traits
                .into_iter()
                .map(|(dimension, label)| Trait { dimension, label })
                .collect(),
        }
    }

    /// The trait of a cell's copy for a rival stem, which no tag has.
    pub fn alternative(rank: usize) -> Trait {
        Trait {
            dimension: usize::MAX - rank,
            label: 0,
        }
    }

    pub fn feature_name(&self, feature: usize) -> &str {
        self.features
            .get_index(feature)
            .map_or("", |(name, _)| name)
    }

    /// The warning about unknown parts, if there are any.
    pub fn unknown_parts(&self) -> Option<String> {
        const SHOWN: usize = 50;
        let mut parts: Vec<_> = self.unknown.iter().collect();
        parts.sort_by_key(|&(part, &(count, _))| (std::cmp::Reverse(count), part));
        let (_, (_, example)) = parts.first()?;
        let mut shown: Vec<String> = parts
            .iter()
            .take(SHOWN)
            .map(|(part, _)| excerpt(part))
            .collect();
        shown.extend((parts.len() > SHOWN).then(|| "...".into()));
        Some(format!(
            "{} kept in syn^tag only: {} (the first as in `{}`); a tag map given with --tags makes features of them",
            counted(parts.len(), "unknown tag part"),
            shown.join(", "),
            excerpt(example),
        ))
    }
}

/// Where no part of speech is known, the first of several parts is likely to be one.
fn guess_pos(reading: &Reading) -> Option<&str> {
    let first = reading
        .unknown
        .first()
        .filter(|part| part.len() <= MAX_NAME)?;
    let has_pos = reading.values.iter().any(|(feature, _)| feature == "pos");
    (!has_pos && reading.known + reading.unknown.len() > 1).then_some(first)
}

/// The features in use, with all the atoms that their tag sets declare. Values past the limits become unknown parts.
fn inventory(readings: &mut [Reading], kinds: &[FileTags]) -> Inventory {
    let mut used = BTreeMap::<String, BTreeSet<String>>::new();
    for Reading {
        values, unknown, ..
    } in readings
    {
        values.retain(|(feature, atom)| {
            let fits = feature.len().max(atom.len()) <= MAX_NAME
                && (used.len() < MAX_FEATURES || used.contains_key(feature));
            if fits {
                used.entry(feature.clone())
                    .or_default()
                    .insert(atom.clone());
            } else {
                unknown.push(format!("{feature}={atom}"));
            }
            fits
        });
    }
    let mut features = Inventory::new();
    if used.contains_key("pos") {
        features.insert("pos".into(), IndexSet::new());
    }
    for (feature, atoms) in kinds
        .iter()
        .filter_map(|file| file.kind.inventory())
        .flatten()
    {
        if used.contains_key(feature) {
            let atoms = atoms.iter().filter(|atom| atom.len() <= MAX_NAME);
            features
                .entry(feature.clone())
                .or_default()
                .extend(atoms.cloned());
        }
    }
    for (feature, atoms) in used {
        features.entry(feature).or_default().extend(atoms);
    }
    features
}
