//! What a tag says.

use indexmap::{IndexMap, IndexSet};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// Features with their atoms, in the order in which a grammar would list them.
pub(crate) type Inventory = IndexMap<String, IndexSet<String>>;

/// A feature under `syn` with one of its atoms.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Value {
    pub feature: String,
    pub atom: String,
}

impl Value {
    pub fn new(feature: impl Into<String>, atom: impl Into<String>) -> Self {
        Self {
            feature: feature.into(),
            atom: atom.into(),
        }
    }
}

/// What could be read in one tag.
#[derive(Default)]
pub(super) struct Meaning {
    /// Several atoms of one feature are alternatives.
    pub values: Vec<Value>,
    /// The tag has every other atom of these features, also those that only other tags bring.
    pub excluded: Vec<Value>,
    /// How many labels the tag set knows.
    pub known: usize,
    pub unknown: Vec<String>,
    pub ud: UdTag,
    /// Where the tag joins several whole tags, the meaning of each. `values` then has those of all.
    pub alternatives: Vec<Meaning>,
}

impl Meaning {
    /// Adds the values of one label. `prefix` starts the names of their features.
    pub fn add_label(&mut self, prefix: &str, values: impl IntoIterator<Item = Value>) {
        self.known += 1;
        for Value { feature, atom } in values {
            let name = format!("{prefix}{feature}");
            // `syn^tag` is the whole tag, and a change of case may leave a name unnormalised.
            let name = if name == "tag" {
                "tag_part".into()
            } else {
                ibl_syntax::nfc(&name)
            };
            self.values.push(Value::new(name, ibl_syntax::nfc(&atom)));
        }
    }

    pub fn atoms<'a>(&'a self, feature: &'a str) -> impl Iterator<Item = &'a str> {
        let values = self.values.iter();
        let own = values.filter(move |value| value.feature == feature);
        own.map(|value| value.atom.as_str())
    }

    pub fn has(&self, feature: &str) -> bool {
        self.atoms(feature).next().is_some()
    }

    pub fn is_complete(&self) -> bool {
        self.known > 0 && self.unknown.is_empty()
    }
}

/// The part of speech and the features of Universal Dependencies. It prints as a treebank's tag: `NOUN|Case=Acc,Nom`.
#[derive(Default)]
pub(super) struct UdTag {
    pos: Option<String>,
    /// CoNLL-U sorts features without regard to case, so the key is the name in lower case and then as written.
    features: BTreeMap<(String, String), BTreeSet<String>>,
}

impl UdTag {
    /// A word has one part of speech, so a later label overrules an earlier one: `NN:Name` is `PROPN`.
    pub fn add(&mut self, Value { feature, atom }: Value) {
        if feature == "pos" {
            self.pos = Some(atom);
        } else {
            let key = (feature.to_lowercase(), feature);
            self.features.entry(key).or_default().insert(atom);
        }
    }
}

impl fmt::Display for UdTag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.pos.as_deref().unwrap_or("_"))?;
        for ((_, name), values) in &self.features {
            let values: Vec<&str> = values.iter().map(String::as_str).collect();
            write!(f, "|{name}={}", values.join(","))?;
        }
        Ok(())
    }
}
