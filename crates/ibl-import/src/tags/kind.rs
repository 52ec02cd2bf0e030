//! The tag sets, and how each reads a tag.

use super::bundled;
use super::map::TagMap;
use super::meaning::{Inventory, Meaning, Value};
use super::{hunspell, unimorph, universal};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    UniMorph,
    UniMorphUd,
    Universal,
    Morphy,
    MorphyUd,
    Penn,
    Russian,
    Polish,
    Apertium,
    Wiktionary,
    Lefff,
    Multext,
    Dela,
    Grammar,
    Hunspell,
    Map(Arc<TagMap>),
    Opaque,
}

/// What `--tags` calls the bundled sets.
pub(super) const NAMES: [(&str, Kind); 15] = [
    ("unimorph", Kind::UniMorph),
    ("unimorph-ud", Kind::UniMorphUd),
    ("ud", Kind::Universal),
    ("morphy", Kind::Morphy),
    ("morphy-ud", Kind::MorphyUd),
    ("penn", Kind::Penn),
    ("russian", Kind::Russian),
    ("polish", Kind::Polish),
    ("apertium", Kind::Apertium),
    ("wiktionary", Kind::Wiktionary),
    ("lefff", Kind::Lefff),
    ("multext", Kind::Multext),
    ("dela", Kind::Dela),
    ("grammar", Kind::Grammar),
    ("none", Kind::Opaque),
];

impl Kind {
    /// `None` for a user's map.
    pub fn name(&self) -> Option<&'static str> {
        let variant = std::mem::discriminant(self);
        let is_same = |(_, kind): &(_, Kind)| std::mem::discriminant(kind) == variant;
        NAMES.into_iter().find(is_same).map(|(name, _)| name)
    }

    pub fn description(&self) -> &'static str {
        match self {
            Kind::UniMorph | Kind::UniMorphUd => "UniMorph tags",
            Kind::Universal => "Universal Dependencies tags",
            Kind::Morphy | Kind::MorphyUd => "Morphy tags",
            Kind::Penn => "Penn Treebank tags",
            Kind::Russian => "LanguageTool's Russian tags",
            Kind::Polish => "tags of the National Corpus of Polish",
            Kind::Apertium => "Apertium tags",
            Kind::Wiktionary => "Wiktionary tags",
            Kind::Lefff => "Lefff tags",
            Kind::Multext => "MULTEXT-East tags",
            Kind::Dela => "DELA tags",
            Kind::Grammar => "tags in the terms of a school grammar",
            Kind::Hunspell => "morphological fields as tags",
            Kind::Map(_) => "tags by the tag map",
            Kind::Opaque => "tags without features",
        }
    }

    fn map(&self) -> Option<&TagMap> {
        let bundled = match self {
            Kind::UniMorph | Kind::UniMorphUd => &bundled::UNIMORPH,
            Kind::Morphy => &bundled::MORPHY,
            Kind::MorphyUd => &bundled::MORPHY_UD,
            Kind::Penn => &bundled::PENN,
            Kind::Russian => &bundled::RUSSIAN,
            Kind::Polish => &bundled::POLISH,
            Kind::Apertium => &bundled::APERTIUM,
            Kind::Wiktionary => &bundled::WIKTIONARY,
            Kind::Lefff => &bundled::LEFFF,
            Kind::Multext => &bundled::MULTEXT,
            Kind::Dela => &bundled::DELA,
            Kind::Grammar => &bundled::GRAMMAR,
            Kind::Map(map) => return Some(map),
            Kind::Universal | Kind::Hunspell | Kind::Opaque => return None,
        };
        Some(bundled.map())
    }

    pub(super) fn inventory(&self) -> Option<&Inventory> {
        self.map().map(|map| &map.inventory)
    }

    /// The part of speech of a tag, to tell whether two rows are of one word.
    pub fn part_of_speech(&self, tag: &str) -> Option<String> {
        self.read(tag).atoms("pos").next().map(str::to_owned)
    }

    /// Whether the entries get `syn^ud`.
    pub(super) fn gives_ud(&self) -> bool {
        matches!(self, Kind::UniMorphUd) || self.map().is_some_and(TagMap::gives_ud)
    }

    pub(super) fn read(&self, tag: &str) -> Meaning {
        match (self, self.map()) {
            (Kind::UniMorph, _) => unimorph::read(tag),
            (Kind::UniMorphUd, _) => unimorph::read_with_ud(tag),
            (Kind::Universal, _) => universal::read(tag),
            (Kind::Hunspell, _) => hunspell::read(tag),
            // A map would find an empty label before the first bracket of `<n><sg>`.
            (Kind::Apertium, Some(map)) => map.read(&tag.replace("><", ".").replacen('<', "", 1)),
            (_, Some(map)) => map.read(tag),
            (_, None) => {
                let labels = tag.split(|c: char| !c.is_alphanumeric());
                let labels = labels.filter(|label| !label.is_empty());
                Meaning {
                    unknown: labels.map(str::to_owned).collect(),
                    ..Meaning::default()
                }
            }
        }
    }

    /// Like `read`, but a tag that plainly belongs to another set is read by that.
    pub(super) fn read_leniently(&self, tag: &str) -> Meaning {
        let other = match self {
            Kind::UniMorph if tag.contains(':') => Kind::Morphy,
            Kind::Morphy | Kind::Universal if tag.contains(';') => Kind::UniMorph,
            Kind::UniMorph | Kind::Morphy if tag.contains('=') => Kind::Universal,
            _ => return self.read(tag),
        };
        let by_other = other.read(tag);
        if by_other.unknown.is_empty() && by_other.known > 1 {
            by_other
        } else {
            self.read(tag)
        }
    }
}

/// How the tags of one file are read.
pub(crate) struct FileTags {
    pub kind: Kind,
    /// A set that knows the tags, and that the user has to ask for.
    pub suggestion: Option<Kind>,
    /// The features that have columns of their own, with which a tag ends: `|case=nom|number=sg`.
    pub named: Vec<String>,
    /// How many tags are known after the file.
    pub end: usize,
}

impl FileTags {
    /// `is_lenient` is for a set that was detected.
    pub(super) fn read(&self, tag: &str, is_lenient: bool) -> Meaning {
        let (base, named) = split_named(tag, &self.named);
        let mut meaning = if is_lenient {
            self.kind.read_leniently(base)
        } else {
            self.kind.read(base)
        };
        // A column says more surely what a feature is than a label does.
        let has_column = |value: &Value| named.iter().any(|own| own.feature == value.feature);
        meaning.values.retain(|value| !has_column(value));
        for Value { feature, atom } in named {
            let atoms = atom.split([',', '/']).map(str::trim);
            let atoms = atoms.filter(|atom| !atom.is_empty()).map(str::to_lowercase);
            let values: Vec<Value> = atoms.map(|atom| Value::new(&feature, atom)).collect();
            for alternative in &mut meaning.alternatives {
                alternative.values.retain(|value| value.feature != feature);
                alternative.add_label("", values.clone());
            }
            meaning.add_label("", values);
        }
        meaning
    }
}

/// What the columns of tags have given a tag, and then what those of the features `names` have.
pub(super) fn split_named<'a>(tag: &'a str, names: &[String]) -> (&'a str, Vec<Value>) {
    let mut base = tag;
    let mut named = Vec::new();
    loop {
        let (before, last) = base.rsplit_once('|').unwrap_or(("", base));
        match last.split_once('=') {
            Some((name, atom)) if names.iter().any(|own| own == name) => {
                named.push(Value::new(name, atom));
            }
            _ => return (base, named),
        }
        base = before;
    }
}
