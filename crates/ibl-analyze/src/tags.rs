//! Where a lexicon's entries have their lemma and their tag.

use ibl::Lexicon;
use ibl_format::FeatureId;
use ibl_unify::{Kind, Schema, Type};

// Bounds on the search for tags, as types can be large and recursive.
const MAX_TAGS: usize = 32;
const MAX_DEPTH: usize = 4;
const MAX_FEATURES_OF_RECORD: usize = 256;
const MAX_FEATURES: usize = 10_000;

/// The paths that make an entry a reading.
#[derive(Clone, Debug)]
pub struct TagPaths {
    /// Without it, the lemma is the name of the word.
    pub lemma: Option<String>,
    /// A reading's tag is the values at these paths that are not open, with `+` between them.
    pub tags: Vec<String>,
    /// Whether the one path has the tag of a table, such as `N;GEN;PL`, which is made of labels.
    pub is_table_tag: bool,
}

impl TagPaths {
    /// Chooses them from the lexicon's types.
    pub fn of(lexicon: &Lexicon) -> Self {
        let exists = |path: &&str| lexicon.path(path).is_ok();
        let table_tag = ["syn^tag", "tag"].into_iter().find(exists);
        TagPaths {
            lemma: Some("lemma").filter(exists).map(String::from),
            tags: match table_tag {
                Some(path) => vec![path.into()],
                None => atom_paths(&lexicon.archive().schema),
            },
            is_table_tag: table_tag.is_some(),
        }
    }

    /// The path of the lemma, if there is one, and then those of the tag.
    pub fn all(&self) -> Vec<String> {
        self.lemma.iter().chain(&self.tags).cloned().collect()
    }
}

/// The labels of a table's tag: what `:`, `;` and `|` separate outside of parentheses.
pub(crate) fn labels(tag: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let separates = move |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth <= 0 && matches!(c, ':' | ';' | '|')
    };
    tag.split(separates).filter(|label| !label.is_empty())
}

/// The paths of the atoms in `syn` and in its flat records, such as agreement; without `syn`, of those in the entry.
fn atom_paths(schema: &Schema<'_>) -> Vec<String> {
    let syn = schema.feature(schema.root().domain, "syn");
    let mut search = AtomSearch {
        schema,
        path: Vec::from_iter(syn),
        only_flat: syn.is_some(),
        features_left: MAX_FEATURES,
        found: Vec::new(),
    };
    search.visit(schema.type_at(&search.path));
    search.found
}

struct AtomSearch<'s> {
    schema: &'s Schema<'s>,
    path: Vec<FeatureId>,
    only_flat: bool,
    features_left: usize,
    found: Vec<String>,
}

impl<'s> AtomSearch<'s> {
    fn visit(&mut self, ty: Type) {
        match self.schema.kind(ty.domain) {
            Kind::Finite if self.makes_tags(ty) && self.found.len() < MAX_TAGS => {
                self.found.push(self.schema.path_text(&self.path));
            }
            Kind::Record if self.enters(ty) => {
                for feature in self.features(ty) {
                    if self.features_left == 0 {
                        return;
                    }
                    self.features_left -= 1;
                    self.path.push(feature);
                    self.visit(self.schema.value_type(feature));
                    self.path.pop();
                }
            }
            _ => {}
        }
    }

    fn makes_tags(&self, finite: Type) -> bool {
        // A `+` or `-` says nothing without its feature's name.
        let is_sign = self.schema.member(finite.domain, "+").is_some();
        !is_sign && self.schema.type_name(finite) != "generator"
    }

    fn enters(&self, record: Type) -> bool {
        let nests = |feature| {
            let kind = self.schema.kind(self.schema.value_type(feature).domain);
            matches!(kind, Kind::Record | Kind::List)
        };
        let must_be_flat = self.only_flat && self.path.len() > 1;
        self.path.len() < MAX_DEPTH && !(must_be_flat && self.features(record).any(nests))
    }

    fn features(&self, record: Type) -> impl Iterator<Item = FeatureId> + use<'s> {
        let rows = self.schema.feature_rows(record.domain);
        rows.map(FeatureId).take(MAX_FEATURES_OF_RECORD)
    }
}
