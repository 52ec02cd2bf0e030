//! Whether a table's tag and a lexicon's say the same.
//!
//! An imported lexicon keeps its table's tags, and then the labels have to be the same. A written one has atoms, and
//! then only the labels that name one of them count.

use super::paradigms::TagValues;
use crate::error::Result;
use ibl::Lexicon;
use ibl_analyze::tags::TagPaths;
use ibl_import::{Table, TagFeature};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// What separates the labels of a tag, in any table.
const SEPARATORS: [char; 11] = [':', ';', '|', '+', ',', '.', ' ', '<', '>', '(', ')'];

pub(super) struct Tags<'t> {
    /// For each tag of the table, what it asks of a reading.
    demands: FxHashMap<&'t str, Demand>,
    /// The labels that name no atom.
    pub ignored: BTreeSet<&'t str>,
}

enum Demand {
    /// The one value of the reading has these labels.
    Labels(BTreeSet<String>),
    Atoms(Vec<Label>),
}

/// The places in a tag's values where a label could stand, each with the atoms that would do there.
struct Label(Vec<(usize, BTreeSet<String>)>);

fn labels(tag: &str) -> impl Iterator<Item = &str> {
    tag.split(SEPARATORS).filter(|label| !label.is_empty())
}

/// The atom that a label spells: `pl` for `PL`, and `plur` for `Number=Plur`.
fn atom(label: &str) -> String {
    label.rsplit('=').next().unwrap_or(label).to_lowercase()
}

impl<'t> Tags<'t> {
    pub fn new(lexicon: &Lexicon, paths: &TagPaths, table: &'t Table) -> Result<Self> {
        let mut inventories = Vec::new();
        for path in &paths.tags {
            let ty = lexicon.types().at(path)?;
            inventories.push(ty.atoms().map(str::to_lowercase).collect());
        }
        let mut tags = Tags {
            demands: FxHashMap::default(),
            ignored: BTreeSet::new(),
        };
        if paths.tags.is_empty() {
            return Ok(tags);
        }
        for (tag, features) in table.features() {
            let demand = if paths.is_table_tag {
                Demand::Labels(labels(tag).map(String::from).collect())
            } else {
                tags.atom_demand(tag, &features, &inventories)
            };
            if !tag.is_empty() {
                tags.demands.insert(tag, demand);
            }
        }
        Ok(tags)
    }

    /// `inventories` has the atoms of each path of the lexicon's tag.
    fn atom_demand(
        &mut self,
        tag: &'t str,
        features: &[TagFeature],
        inventories: &[BTreeSet<String>],
    ) -> Demand {
        // A tag map can give a label another name, which counts too.
        let mapped = features.iter().flat_map(|feature| &feature.atoms);
        let mut atoms: BTreeSet<_> = mapped.map(|name| name.to_lowercase()).collect();
        let mut unknown = Vec::new();
        for label in labels(tag) {
            if inventories.iter().any(|known| known.contains(&atom(label))) {
                atoms.insert(atom(label));
            } else {
                unknown.push(label);
            }
        }
        let mut demanded = Vec::new();
        for name in &atoms {
            let mut places = Vec::new();
            for (place, known) in inventories.iter().enumerate() {
                if known.contains(name) {
                    // Several labels for one path are alternatives, as in `Case=Acc,Nom`.
                    places.push((place, known & &atoms));
                }
            }
            if !places.is_empty() {
                demanded.push(Label(places));
            }
        }
        if demanded.len() < labels(tag).count() {
            self.ignored.extend(unknown);
        }
        Demand::Atoms(demanded)
    }

    /// Whether a reading's values fit a tag. Anything fits where one side has no tag.
    pub fn agree(&self, tag: &str, values: &TagValues) -> bool {
        match self.demands.get(tag) {
            None => true,
            Some(Demand::Labels(wanted)) => match values[0].as_deref() {
                None | Some("") => true,
                Some(own) => {
                    own == tag || labels(own).collect::<BTreeSet<_>>().into_iter().eq(wanted)
                }
            },
            Some(Demand::Atoms(demanded)) => demanded.iter().all(|label| label.holds_in(values)),
        }
    }
}

impl Label {
    fn holds_in(&self, values: &TagValues) -> bool {
        self.0.iter().any(|(place, atoms)| match &values[*place] {
            Some(value) => atoms.contains(&value.to_lowercase()),
            None => true,
        })
    }
}

/// A reading's tag, as `ibl-analyze` prints it.
pub(super) fn text(values: &TagValues) -> String {
    let known: Vec<_> = values.iter().flatten().map(String::as_str).collect();
    known.join("+")
}
