//! From tags to typed features.

mod hunspell;
mod map;
mod schema;
mod unimorph;
mod universal;

pub(crate) use schema::{Schema, Tag, Trait};

use crate::error::Error;
use crate::rows::{Row, Strings};
use indexmap::{IndexMap, IndexSet};
use map::TagMap;
use std::path::Path;
use std::sync::LazyLock;

static MORPHY: LazyLock<TagMap> = LazyLock::new(|| built_in(include_str!("morphy.tags")));
static UNIMORPH: LazyLock<TagMap> = LazyLock::new(|| built_in(include_str!("unimorph.tags")));

fn built_in(text: &str) -> TagMap {
    TagMap::parse("built-in", text).expect("the built-in tag maps are well formed")
}

/// Features with their atoms, in the order in which a grammar would list them.
pub(crate) type Inventory = IndexMap<String, IndexSet<String>>;

/// What could be read in one tag.
#[derive(Default)]
pub(crate) struct Reading {
    /// Features and atoms. Several atoms of one feature are alternatives.
    values: Vec<(String, String)>,
    known: usize,
    unknown: Vec<String>,
}

impl Reading {
    /// Adds the meaning of one part.
    fn add_all(
        &mut self,
        prefix: &str,
        values: impl IntoIterator<Item = (impl AsRef<str>, impl Into<String>)>,
    ) {
        self.known += 1;
        for (name, atom) in values {
            let name = format!("{prefix}{}", name.as_ref());
            // `syn^tag` is the whole tag, and a change of case may leave a name unnormalised.
            let name = if name == "tag" {
                "tag_part".into()
            } else {
                ibl_syntax::nfc(&name).into_owned()
            };
            self.values
                .push((name, ibl_syntax::nfc(&atom.into()).into_owned()));
        }
    }
}

/// A way to read tags as features: a built-in one, or a tag map file.
#[derive(Clone, Debug)]
pub struct TagSet {
    pub(crate) kind: Kind,
    /// The tag map file, if one was read.
    pub(crate) file: Option<std::path::PathBuf>,
}

/// The tag set of one file.
pub(crate) struct FileTags {
    pub kind: Kind,
    /// How many tags are known after the file.
    pub end: usize,
}

impl TagSet {
    /// The built-in set `unimorph`, `ud`, `morphy` or `none`, or else the tag map file at that path.
    ///
    /// # Errors
    ///
    /// The file cannot be read or is not a tag map.
    pub fn open(name: &Path) -> Result<Self, Error> {
        match name.to_str().map(str::to_lowercase).as_deref() {
            Some("unimorph") => Ok(Self::of(Kind::UniMorph)),
            Some("ud") => Ok(Self::of(Kind::Universal)),
            Some("morphy") => Ok(Self::of(Kind::Morphy)),
            Some("none") => Ok(Self::of(Kind::Opaque)),
            _ if !name.exists() => Err(Error::new(
                name.display(),
                "no such tag map file, and the built-in tag sets are unimorph, ud, morphy and none",
            )),
            _ => {
                let text = ibl_input::read_text(name, None)?;
                let mut set = Self::from_map(&name.display().to_string(), &text)?;
                set.file = Some(name.to_owned());
                Ok(set)
            }
        }
    }

    fn of(kind: Kind) -> Self {
        Self { kind, file: None }
    }

    /// Reads the text of a tag map. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// A line is malformed.
    pub fn from_map(name: &str, text: &str) -> Result<Self, Error> {
        TagMap::parse(name, text).map(|map| Self::of(Kind::Map(map.into())))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    UniMorph,
    Universal,
    Morphy,
    Hunspell,
    Apertium,
    Wiktionary,
    Map(std::sync::Arc<TagMap>),
    Opaque,
}

impl Kind {
    const BUILT_IN: [Kind; 3] = [Kind::Morphy, Kind::Universal, Kind::UniMorph];

    /// The built-in set that knows most of the parts in a sample of the rows, if that is more than chance.
    pub fn detect(rows: &[Row], tags: &Strings) -> Self {
        const SAMPLE: usize = 1000;
        let share = |kind: &Kind| {
            let readings = rows
                .iter()
                .step_by(rows.len() / SAMPLE + 1)
                .map(|row| kind.read(tags.get(row.tag)));
            let (known, unknown) = readings.fold((0, 0), |(k, u), reading| {
                (k + reading.known, u + reading.unknown.len())
            });
            known * 1000 / (known + unknown).max(1)
        };
        let best = Self::BUILT_IN
            .into_iter()
            .map(|kind| (share(&kind), kind))
            .max_by_key(|&(share, _)| share);
        best.filter(|&(share, _)| share >= 250)
            .map_or(Kind::Opaque, |(_, kind)| kind)
    }

    pub fn description(&self) -> &'static str {
        match self {
            Kind::UniMorph => "UniMorph tags",
            Kind::Universal => "Universal Dependencies tags",
            Kind::Morphy => "Morphy tags",
            Kind::Hunspell => "morphological fields as tags",
            Kind::Map(_) => "tags by the tag map",
            Kind::Opaque | Kind::Apertium | Kind::Wiktionary => "tags without features",
        }
    }

    fn read(&self, tag: &str) -> Reading {
        match self {
            Kind::UniMorph => unimorph::read(tag),
            Kind::Universal => universal::read(tag),
            Kind::Morphy => MORPHY.read(tag),
            Kind::Hunspell => hunspell::read(tag),
            Kind::Map(map) => map.read(tag),
            Kind::Opaque | Kind::Apertium | Kind::Wiktionary => {
                let parts = tag
                    .split(|c: char| !c.is_alphanumeric())
                    .filter(|part| !part.is_empty());
                Reading {
                    unknown: parts.map(str::to_owned).collect(),
                    ..Reading::default()
                }
            }
        }
    }

    /// Like `read`, but a tag that plainly belongs to another built-in set is read by that.
    fn read_leniently(&self, tag: &str) -> Reading {
        let own = self.read(tag);
        let other = match self {
            Kind::UniMorph if tag.contains(':') => Kind::Morphy,
            Kind::Morphy | Kind::Universal if tag.contains(';') => Kind::UniMorph,
            Kind::UniMorph | Kind::Morphy if tag.contains('=') => Kind::Universal,
            _ => return own,
        };
        Some(other.read(tag))
            .filter(|other| other.unknown.is_empty() && other.known > 1)
            .unwrap_or(own)
    }

    fn inventory(&self) -> Option<&Inventory> {
        match self {
            Kind::UniMorph => Some(&UNIMORPH.inventory),
            Kind::Morphy => Some(&MORPHY.inventory),
            Kind::Map(map) => Some(&map.inventory),
            Kind::Universal | Kind::Hunspell | Kind::Opaque | Kind::Apertium | Kind::Wiktionary => {
                None
            }
        }
    }
}
