//! A lexicon's types: which paths its entries have, and which values those can take.

use crate::{Error, Lexicon};
use ibl_format::FeatureId;
use ibl_format::types as stored;
use std::fmt;
use std::ops::Range;

/// The types of a lexicon, from [`Lexicon::types`].
///
/// ```
/// # let source = r#"type num = {sg, pl}. type syn = [num: num]. type entry = [form: string, syn: syn].
/// #     root entry. word cat main form = "cat"."#;
/// # let sources = ibl_compile::Sources::from_text("nouns.ibl", source);
/// # let lexicon = ibl::Lexicon::from_bytes(ibl_compile::compile(&sources, &Default::default())?.into_bytes())?;
/// let types = lexicon.types();
/// let paths: Vec<String> = types.paths().map(|(path, _)| path).collect();
/// assert_eq!(paths, ["form", "syn^num"]);
/// assert!(types.at("syn^num")?.atoms().eq(["sg", "pl"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Types<'a> {
    lexicon: &'a Lexicon,
}

/// The declared type of the values at a path.
#[derive(Clone, Copy)]
pub struct Type<'a> {
    lexicon: &'a Lexicon,
    stored: stored::Type,
}

/// What the values of a [`Type`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Strings.
    String,
    /// Sets of atoms.
    Finite,
    /// Records with features.
    Record,
    /// Lists, which have the features `first` and `rest` unless they are empty.
    List,
}

impl Lexicon {
    /// Its types.
    pub fn types(&self) -> Types<'_> {
        Types { lexicon: self }
    }
}

impl<'a> Types<'a> {
    /// The type of entries.
    pub fn root(self) -> Type<'a> {
        Type {
            lexicon: self.lexicon,
            stored: self.lexicon.archive().schema.root(),
        }
    }

    /// The type at a path such as `syn^case`.
    ///
    /// # Errors
    ///
    /// The path is not in the lexicon's types.
    pub fn at(self, path: &str) -> Result<Type<'a>, Error> {
        let (_, stored) = self.lexicon.archive().resolve(path)?;
        let lexicon = self.lexicon;
        Ok(Type { lexicon, stored })
    }

    /// The paths to atoms and strings, as source text, depth first in the order in which features are declared.
    ///
    /// A path does not enter a family of records or a type of list that it is within already. Even so, a few types can
    /// have very many paths, so take only as many as you can use.
    pub fn paths(self) -> impl Iterator<Item = (String, Type<'a>)> {
        let root = self.root();
        Paths {
            levels: vec![(root, root.feature_numbers())],
            path: Vec::new(),
        }
    }
}

impl<'a> Type<'a> {
    /// The name that it was declared with, such as `case`, `string` or `list(arg)`.
    pub fn name(self) -> &'a str {
        self.lexicon.archive().schema.type_name(self.stored)
    }

    /// What its values are.
    pub fn kind(self) -> Kind {
        match self.lexicon.archive().schema.kind(self.stored.domain) {
            stored::Kind::String => Kind::String,
            stored::Kind::Finite => Kind::Finite,
            stored::Kind::Record => Kind::Record,
            stored::Kind::List => Kind::List,
        }
    }

    /// The atoms of a finite type, in their declared order. Other types have none.
    pub fn atoms(self) -> impl ExactSizeIterator<Item = &'a str> {
        let schema = &self.lexicon.archive().schema;
        let domain = self.stored.domain;
        let count = match self.kind() {
            Kind::Finite => schema.member_count(domain),
            _ => 0,
        };
        (0..count).map(move |atom| schema.member_name(domain, atom))
    }

    /// The features that a record or list can have, with their types. Those of a record are of its whole family.
    pub fn features(self) -> impl ExactSizeIterator<Item = (&'a str, Type<'a>)> {
        let schema = &self.lexicon.archive().schema;
        let features = self.feature_numbers().map(FeatureId);
        features.map(move |feature| (schema.feature_name(feature), self.value(feature)))
    }

    /// The type of the feature of this name.
    pub fn feature(self, name: &str) -> Option<Type<'a>> {
        let feature = self
            .lexicon
            .archive()
            .schema
            .feature(self.stored.domain, name)?;
        Some(self.value(feature))
    }

    fn feature_numbers(self) -> Range<u32> {
        self.lexicon
            .archive()
            .schema
            .feature_rows(self.stored.domain)
    }

    fn value(self, feature: FeatureId) -> Type<'a> {
        let stored = self.lexicon.archive().schema.value_type(feature);
        Type { stored, ..self }
    }
}

impl fmt::Debug for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Type").field(&self.name()).finish()
    }
}

/// Records that lead to no atom or string give no path, so the search for the next one is given up after this many.
const MAX_BARREN_STEPS: usize = 1_000_000;

struct Paths<'a> {
    /// The types from the root down, each with the features that have not been visited.
    levels: Vec<(Type<'a>, Range<u32>)>,
    /// The path to the last of them.
    path: Vec<FeatureId>,
}

impl<'a> Iterator for Paths<'a> {
    type Item = (String, Type<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        let mut steps = 0;
        while steps < MAX_BARREN_STEPS {
            steps += self.levels.len();
            let (owner, features) = self.levels.last_mut()?;
            let Some(feature) = features.next().map(FeatureId) else {
                self.levels.pop();
                self.path.pop();
                continue;
            };
            let value = owner.value(feature);
            if matches!(value.kind(), Kind::String | Kind::Finite) {
                let path = [&self.path[..], &[feature]].concat();
                return Some((value.lexicon.archive().schema.path_text(&path), value));
            }
            let mut above = self.levels.iter().map(|(owner, _)| owner.stored.domain);
            if !above.any(|domain| domain == value.stored.domain) {
                self.levels.push((value, value.feature_numbers()));
                self.path.push(feature);
            }
        }
        self.levels.clear();
        None
    }
}
