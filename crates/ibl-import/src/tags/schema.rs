//! The features of all the tags in a lexicon.

use super::kind::{FileTags, Kind};
use super::meaning::{Inventory, Meaning, Value};
use crate::error::{counted, excerpt};
use crate::rows::Strings;
use indexmap::{IndexMap, IndexSet};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// Tags that name their own features could bring any number, and each tag must state them all.
const MAX_FEATURES: usize = 250;
const MAX_NAME: usize = 100;
/// A first label that takes more values than this is no part of speech.
const MAX_GUESSED_POS: usize = 64;
/// So many of a tag's unknown labels are traits.
const MAX_UNKNOWN_TRAITS: usize = 8;

/// Something that inference may group a tag by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Trait {
    /// The index of a feature, or a number beyond those for what is no feature.
    pub dimension: usize,
    /// An index into [`Schema::labels`].
    pub label: usize,
}

/// A feature of a tag, with its atoms in order, as indexes into [`Schema::features`].
pub(crate) type Setting = (usize, Vec<usize>);

pub(crate) struct Tag<'a> {
    pub text: &'a str,
    /// The part of speech in capitals, as it stands in names.
    pub pos: String,
    /// In the order of the features.
    pub values: Vec<Setting>,
    /// Unknown labels count too.
    pub traits: Vec<Trait>,
    /// The value of `syn^ud`, if the lexicon has that.
    pub ud: Option<String>,
    /// Where the tag joins several whole tags, each of them with the text of all. `values` then has those of all.
    pub alternatives: Vec<Tag<'a>>,
}

impl Tag<'_> {
    /// The features that the tag has, in order.
    pub fn features(&self) -> impl Iterator<Item = usize> {
        self.values.iter().map(|&(feature, _)| feature)
    }

    /// Empty if the tag lacks the feature.
    pub fn atoms(&self, feature: usize) -> &[usize] {
        let found = self.values.binary_search_by_key(&feature, |&(own, _)| own);
        found.map_or(&[], |index| &self.values[index].1)
    }
}

/// A label that no feature stands for.
struct Unknown<'a> {
    /// How many tags have it.
    tags: usize,
    example: &'a str,
}

pub(crate) struct Schema<'a> {
    /// The features that some tag has.
    pub features: Inventory,
    /// In a grammar's order: singular before plural, nominative before dative.
    pub tags: Vec<Tag<'a>>,
    /// For each tag in the order of reading, its index in `tags`.
    pub rank: Vec<u32>,
    pub labels: IndexSet<String>,
    /// Whether the entries have `syn^ud`.
    pub has_ud: bool,
    unknown: IndexMap<String, Unknown<'a>>,
    suggestion: Option<Kind>,
}

impl<'a> Schema<'a> {
    /// `is_lenient` is for sets that were detected.
    pub fn new(texts: &'a Strings, files: &[FileTags], is_lenient: bool) -> Self {
        let mut meanings = Vec::with_capacity(texts.len());
        for file in files {
            for number in meanings.len()..file.end {
                meanings.push(file.read(texts.get(number as u32), is_lenient));
            }
        }
        let has_ud = files.iter().any(|file| file.kind.gives_ud());
        let used = features_in_use(&mut meanings, has_ud);
        let mut schema = Self {
            features: inventory(used, files),
            tags: Vec::new(),
            rank: vec![0; meanings.len()],
            labels: IndexSet::from(["alt".to_owned()]),
            has_ud,
            unknown: IndexMap::new(),
            suggestion: files.iter().find_map(|file| file.suggestion.clone()),
        };

        let guessed: BTreeSet<&str> = meanings.iter().filter_map(guess_pos).collect();
        let may_guess = guessed.len() <= MAX_GUESSED_POS;
        let mut numbered = Vec::new();
        for (number, meaning) in meanings.iter().enumerate() {
            let mut tag = schema.tag(texts.get(number as u32), meaning, may_guess);
            tag.traits = schema.traits(&tag, meaning);
            numbered.push((tag, number));
        }
        numbered.sort_by(|(a, _), (b, _)| {
            (&a.pos, &a.values, a.text).cmp(&(&b.pos, &b.values, b.text))
        });
        for (tag, number) in numbered {
            schema.rank[number] = schema.tags.len() as u32;
            schema.tags.push(tag);
        }
        schema
    }

    /// It has no traits yet.
    fn tag(&self, text: &'a str, meaning: &Meaning, may_guess: bool) -> Tag<'a> {
        let alternatives = meaning.alternatives.iter();
        let mut tag = Tag {
            text,
            pos: String::new(),
            values: self.settings(meaning),
            traits: Vec::new(),
            ud: self.has_ud.then(|| meaning.ud.to_string()),
            alternatives: alternatives.map(|one| self.tag(text, one, false)).collect(),
        };
        let stated = self.features.get_full("pos").and_then(|(pos, _, atoms)| {
            let &first = tag.atoms(pos).first()?;
            Some(atoms[first].as_str())
        });
        let guessed = guess_pos(meaning).filter(|_| may_guess);
        tag.pos = stated.or(guessed).unwrap_or("word").to_uppercase();
        tag
    }

    fn settings(&self, meaning: &Meaning) -> Vec<Setting> {
        let mut chosen = BTreeMap::<usize, BTreeSet<usize>>::new();
        for Value { feature, atom } in &meaning.values {
            if let Some((feature, _, atoms)) = self.features.get_full(feature)
                && let Some(atom) = atoms.get_index_of(atom)
            {
                chosen.entry(feature).or_default().insert(atom);
            }
        }
        // `non{PST}` also covers the joined atoms of other tags, such as `fut_rmt`, though not `pst_rmt`.
        for Value { feature, .. } in &meaning.excluded {
            let Some((index, _, atoms)) = self.features.get_full(feature) else {
                continue;
            };
            let is_excluded = |atom: &str| meaning.excluded.contains(&Value::new(feature, atom));
            for (number, atom) in atoms.iter().enumerate() {
                if atom.contains('_') && !is_excluded(atom) && !atom.split('_').any(is_excluded) {
                    chosen.entry(index).or_default().insert(number);
                }
            }
        }
        let setting = |(feature, atoms)| (feature, Vec::from_iter(atoms));
        chosen.into_iter().map(setting).collect()
    }

    /// Also notes the tag's unknown labels.
    fn traits(&mut self, tag: &Tag<'a>, meaning: &Meaning) -> Vec<Trait> {
        let mut traits = Vec::new();
        for &(dimension, ref atoms) in &tag.values {
            let name = self.feature_name(dimension);
            let atom = &self.features[dimension][atoms[0]];
            // `yes` would make a poor name.
            let label = if atom == "yes" { name } else { atom };
            if name != "pos" {
                let (label, _) = self.labels.insert_full(label.to_owned());
                traits.push(Trait { dimension, label });
            }
        }
        for (position, label) in meaning.unknown.iter().enumerate() {
            let first = Unknown {
                tags: 0,
                example: tag.text,
            };
            self.unknown.entry(label.clone()).or_insert(first).tags += 1;
            if position < MAX_UNKNOWN_TRAITS {
                let dimension = self.features.len() + position;
                let (label, _) = self.labels.insert_full(label.to_lowercase());
                traits.push(Trait { dimension, label });
            }
        }
        traits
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

    /// The warning about unknown labels, if there are any.
    pub fn unknown_labels(&self) -> Option<String> {
        const SHOWN: usize = 50;
        let mut labels: Vec<_> = self.unknown.iter().collect();
        labels.sort_by_key(|&(label, unknown)| (Reverse(unknown.tags), label));
        let (_, commonest) = labels.first()?;
        let first = labels.iter().take(SHOWN);
        let mut shown: Vec<String> = first.map(|(label, _)| excerpt(label)).collect();
        if labels.len() > SHOWN {
            shown.push("...".into());
        }
        let advice = match &self.suggestion {
            Some(kind) => format!(
                "these look like {}, of which --tags {} makes features",
                kind.description(),
                kind.name().unwrap_or_default()
            ),
            None => "a tag map given with --tags makes features of them".into(),
        };
        Some(format!(
            "{} kept in syn^tag only: {} (the first as in `{}`); {advice}",
            counted(labels.len(), "unknown label"),
            shown.join(", "),
            excerpt(commonest.example),
        ))
    }
}

/// Where no part of speech is known, the first of several labels is likely to be one.
fn guess_pos(meaning: &Meaning) -> Option<&str> {
    let first = meaning.unknown.first()?;
    let has_several = meaning.known + meaning.unknown.len() > 1;
    (first.len() <= MAX_NAME && has_several && !meaning.has("pos")).then_some(first)
}

type Used = BTreeMap<String, BTreeSet<String>>;

/// Values past the limits become unknown labels, and so do those whose feature would hide `syn^ud`.
fn features_in_use(meanings: &mut [Meaning], has_ud: bool) -> Used {
    let mut used = Used::new();
    for meaning in meanings {
        for value in std::mem::take(&mut meaning.values) {
            let Value { feature, atom } = &value;
            let is_short = feature.len().max(atom.len()) <= MAX_NAME;
            let has_room = used.len() < MAX_FEATURES || used.contains_key(feature);
            if is_short && has_room && !(has_ud && feature == "ud") {
                let atoms = used.entry(feature.clone()).or_default();
                atoms.insert(atom.clone());
                meaning.values.push(value);
            } else {
                meaning.unknown.push(format!("{feature}={atom}"));
            }
        }
    }
    used
}

/// The features in use, with all the atoms that their tag sets declare.
fn inventory(used: Used, files: &[FileTags]) -> Inventory {
    let mut features = Inventory::new();
    if used.contains_key("pos") {
        features.insert("pos".into(), IndexSet::new());
    }
    let declared = files.iter().filter_map(|file| file.kind.inventory());
    for (feature, atoms) in declared.flatten() {
        if used.contains_key(feature) {
            let atoms = atoms.iter().filter(|atom| atom.len() <= MAX_NAME);
            let own = features.entry(feature.clone()).or_default();
            own.extend(atoms.cloned());
        }
    }
    for (feature, atoms) in used {
        features.entry(feature).or_default().extend(atoms);
    }
    features
}
