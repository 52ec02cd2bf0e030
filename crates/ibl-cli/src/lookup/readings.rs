//! Results as readings: a lemma with tags, in the notation of another tool.

use super::notation::Notation;
use ibl::internal::{schema, within_answer};
use ibl::{Entries, Lexicon, Selection};
use ibl_format::FeatureId;
use ibl_unify::{Kind, Schema, Type};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::ops::Range;

/// Bounds on the search for default tags, as types can be large and recursive.
const MAX_TAGS: usize = 32;
const MAX_DEPTH: usize = 4;

/// How entries become readings.
pub(super) struct Readings {
    pub notation: Notation,
    /// None if the lexicon has neither a lemma nor anything like a tag.
    selection: Option<Selection>,
    /// Whether the first column is the lemma. Otherwise that is the name of the word.
    has_lemma: bool,
    /// Whether a value is a table's tag, such as `N;GEN;PL`, whose parts are the tags.
    splits: bool,
}

/// The readings of one answer by their hashes, as places in the output.
pub(super) type Seen = FxHashMap<u64, Range<usize>>;

impl Readings {
    /// The first path is the lemma and the others are tags. Without any, they are chosen from the lexicon's types.
    pub fn new(
        lexicon: &Lexicon,
        paths: &[String],
        notation: Notation,
    ) -> Result<Self, ibl::Error> {
        if !paths.is_empty() {
            return Ok(Readings {
                notation,
                selection: Some(lexicon.select(paths)?),
                has_lemma: true,
                splits: false,
            });
        }
        let exists = |path: &&str| lexicon.path(path).is_ok();
        let (lemma, tag) = (
            Some("lemma").filter(exists),
            ["syn^tag", "tag"].into_iter().find(exists),
        );
        let tags = tag.map_or_else(|| default_tags(schema(lexicon)), |tag| vec![tag.into()]);
        let paths: Vec<_> = lemma.map(String::from).into_iter().chain(tags).collect();
        Ok(Readings {
            notation,
            selection: if paths.is_empty() {
                None
            } else {
                Some(lexicon.select(&paths)?)
            },
            has_lemma: lemma.is_some(),
            splits: tag.is_some() && matches!(notation, Notation::Cg | Notation::Apertium { .. }),
        })
    }

    /// Appends the answer with each reading once, or nothing if there is none.
    pub fn write(
        &self,
        query: &str,
        entries: Entries<'_>,
        seen: &mut Seen,
        out: &mut Vec<u8>,
    ) -> Result<(), ibl::Error> {
        let start = out.len();
        seen.clear();
        // Clearing takes time by the capacity, which one large answer must not set for all that follow.
        seen.shrink_to(256);
        self.notation.open(query, out);
        for entry in entries {
            let name = if self.has_lemma {
                None
            } else {
                Some(entry.word()?)
            };
            let mut add = |row: &[Option<&str>]| {
                if within_answer(out).is_err() {
                    return;
                }
                let (lemma, values) = row.split_at(usize::from(self.has_lemma));
                let lemma = lemma
                    .first()
                    .copied()
                    .flatten()
                    .or(name)
                    .filter(|lemma| !lemma.is_empty());
                let tags = values
                    .iter()
                    .flatten()
                    .flat_map(|value| parts(value, self.splits));
                let at = out.len();
                self.notation
                    .reading(query, lemma.or(entry.key()).unwrap_or(query), tags, out);
                let first = seen
                    .entry(FxBuildHasher.hash_one(&out[at..]))
                    .or_insert(at..out.len());
                if first.start != at && out[first.clone()] == out[at..] {
                    out.truncate(at);
                }
            };
            match &self.selection {
                Some(selection) => entry.rows(selection, add)?,
                None => add(&[]),
            }
            within_answer(out)?;
        }
        if seen.is_empty() {
            out.truncate(start)
        } else {
            self.notation.close(out)
        }
        Ok(())
    }
}

/// The tags in a value: itself, or with `splits` what `:`, `;` and `|` separate outside of parentheses.
fn parts(value: &str, splits: bool) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let separates = move |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        splits && depth <= 0 && matches!(c, ':' | ';' | '|')
    };
    value.split(separates).filter(|part| !part.is_empty())
}

/// The paths of the atoms in `syn` and in its flat records, such as agreement; without `syn`, of those in the entry.
fn default_tags(schema: &Schema<'_>) -> Vec<String> {
    let syn = schema.feature(schema.root().domain, "syn");
    let mut search = TagSearch {
        schema,
        path: Vec::from_iter(syn),
        only_flat: syn.is_some(),
        left: 10_000,
        tags: vec![],
    };
    search.visit(schema.type_at(&search.path));
    search.tags
}

struct TagSearch<'s> {
    schema: &'s Schema<'s>,
    path: Vec<FeatureId>,
    only_flat: bool,
    /// How many more features it looks at.
    left: usize,
    tags: Vec<String>,
}

impl TagSearch<'_> {
    fn visit(&mut self, ty: Type) {
        let schema = self.schema;
        let features = || schema.feature_rows(ty.domain).map(FeatureId).take(256);
        let nests = |feature| {
            matches!(
                schema.kind(schema.value_type(feature).domain),
                Kind::Record | Kind::List
            )
        };
        match schema.kind(ty.domain) {
            // A `+` or `-` says nothing without its feature's name.
            Kind::Finite
                if schema.member(ty.domain, "+").is_some()
                    || schema.type_name(ty) == "generator" => {}
            Kind::Finite if self.tags.len() < MAX_TAGS => {
                self.tags.push(schema.path_text(&self.path))
            }
            Kind::Record if self.only_flat && self.path.len() > 1 && features().any(nests) => {}
            Kind::Record if self.path.len() < MAX_DEPTH => {
                for feature in features() {
                    let Some(left) = self.left.checked_sub(1) else {
                        return;
                    };
                    self.left = left;
                    self.path.push(feature);
                    self.visit(schema.value_type(feature));
                    self.path.pop();
                }
            }
            _ => {}
        }
    }
}
