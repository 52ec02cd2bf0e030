//! A term as a tree of names, for people and for other programs.

use crate::limits::{MAX_DEPTH, MAX_MATRIX};
use crate::{Arena, Kind, Limit, Members, Result, Schema, Type, recurse};
use ibl_format::term::{Operator, Predicate, ReadTerms, Term};
use ibl_format::{Damaged, FeatureId, Section, TermId};
use rustc_hash::FxHashMap;

/// Everything that is known about one value. It prints as an attribute-value matrix.
///
/// A feature about which nothing is known is left out.
#[derive(Default)]
#[non_exhaustive]
pub struct Structure {
    /// The name of the value's declared type, such as `string`, `case` or `list(arg)`.
    pub type_name: String,
    /// The value itself.
    pub content: Content,
    /// Structures with the same number are one shared value. The first of them has the content.
    pub tag: Option<u32>,
    /// In an alternative: the paths from the entry's root that this value is shared with.
    pub shared_with: Vec<String>,
    /// In an alternative: what it says about other values, each with its path. The root's path is empty.
    pub elsewhere: Vec<(String, Structure)>,
    /// Disjunctions that all hold, each as its alternatives. An alternative says more about this same value.
    pub disjunctions: Vec<Vec<Structure>>,
    /// The predicates that still wait.
    pub waiting: Vec<Waiting>,
}

/// The value of a [`Structure`], apart from disjunctions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// Anything that the type allows.
    #[default]
    Open,
    /// One of these atoms.
    Atoms(Vec<String>),
    /// This string.
    String(String),
    /// A record.
    #[non_exhaustive]
    Record {
        /// The types that it may be, if they are fewer than its declared type and its features allow.
        types: Option<Vec<String>>,
        /// Its features, in the order of their declaration.
        features: Vec<(String, Structure)>,
    },
    /// A list.
    #[non_exhaustive]
    List {
        /// The first members.
        members: Vec<Structure>,
        /// The list of the members after them, or `None` if it is empty.
        rest: Option<Box<Structure>>,
    },
    /// Nothing: the description contradicts itself. No result of a lookup has this.
    Failure,
}

/// A predicate that cannot run until more of its operands are known.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waiting {
    /// `concat`, `starts_with`, `ends_with`, the name of a mapping, or `=` for a string inequality.
    pub predicate: String,
    /// Whether it has to be false.
    pub negated: bool,
    /// Its operands.
    pub operands: Vec<Operand>,
}

/// An operand of a [`Waiting`] predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operand {
    /// A known string.
    String(String),
    /// A path from the entry's root.
    Path(String),
    /// The result of a `concat` or a mapping, which has all its operands but that.
    Call(Waiting),
}

/// Builds the tree of a term without slots that describes a `ty`.
pub fn describe(
    schema: &Schema<'_>,
    terms: &Arena<'_>,
    term: TermId,
    ty: Type,
) -> Result<Structure> {
    let mut builder = Builder {
        schema,
        terms,
        path: Vec::new(),
        tags: FxHashMap::default(),
        numbered: 0,
        size: 0,
        depth: 0,
    };
    builder.find_shared(term)?;
    builder.node(&[term], ty, true)
}

const DAMAGED: Damaged = Damaged(Section::Terms);

struct Builder<'b> {
    schema: &'b Schema<'b>,
    terms: &'b Arena<'b>,
    path: Vec<FeatureId>,
    /// The paths that others share outside of disjunctions, each with its tag once it has one.
    tags: FxHashMap<Vec<FeatureId>, Option<u32>>,
    numbered: u32,
    size: usize,
    depth: u32,
}

/// What the conjuncts at one node say about its content.
#[derive(Default)]
struct Found {
    set: Option<Members>,
    features: Vec<(FeatureId, TermId)>,
}

impl Builder<'_> {
    fn grow(&mut self, by: usize) -> Result<()> {
        self.size += by;
        if self.size > MAX_MATRIX {
            Err(Limit::Matrix.into())
        } else {
            Ok(())
        }
    }

    fn name(&mut self, text: impl Into<String>) -> Result<String> {
        let text = text.into();
        self.grow(1 + text.len() / 64).map(|()| text)
    }

    fn features_of(&mut self, path: TermId) -> Result<Vec<FeatureId>> {
        let (start, mut features) = self.terms.path(path)?;
        if start == TermId::HERE {
            features.splice(..0, self.path.iter().copied());
        }
        self.grow(features.len() / 16).map(|()| features)
    }

    fn path_text(&mut self, path: &[FeatureId]) -> Result<String> {
        self.grow(
            path.iter()
                .map(|&feature| self.schema.feature_name(feature).len())
                .sum::<usize>()
                / 64,
        )?;
        Ok(self.schema.path_text(path))
    }

    fn find_shared(&mut self, term: TermId) -> Result<()> {
        let mut todo = vec![term];
        while let Some(term) = todo.pop() {
            let before = todo.len();
            match self.terms.term(term)? {
                Term::All(items) => todo.extend(self.terms.collect(items)?),
                Term::Record(items) => {
                    todo.extend(self.terms.features(items).into_iter().map(|pair| pair.1))
                }
                Term::Step(..) => {
                    let path = self.features_of(term)?;
                    self.tags.insert(path, None);
                }
                _ => {}
            }
            self.grow(todo.len() - before)?;
        }
        Ok(())
    }

    fn tag(&mut self, path: &[FeatureId]) -> Option<u32> {
        Some(*self.tags.get_mut(path)?.get_or_insert_with(|| {
            self.numbered += 1;
            self.numbered
        }))
    }

    /// The paths that go on from the present one and need a place in the tree for their tag.
    fn shared_below(&mut self) -> Result<Vec<(FeatureId, TermId)>> {
        self.grow(self.tags.len() / 64)?;
        let next = self
            .tags
            .keys()
            .filter_map(|path| path.strip_prefix(&self.path[..])?.first());
        Ok(next.map(|&feature| (feature, TermId::ANY)).collect())
    }

    fn node(&mut self, terms: &[TermId], ty: Type, definite: bool) -> Result<Structure> {
        self.depth += 1;
        if self.depth > MAX_DEPTH + 1 {
            return Err(Limit::Depth.into());
        }
        let mut node = Structure::default();
        node.type_name = self.name(self.schema.type_name(ty))?;
        let mut found = Found::default();
        if definite {
            node.tag = self.tag(&self.path.clone());
            found.features = self.shared_below()?;
        }
        let mut todo: Vec<_> = terms.iter().rev().copied().collect();
        while let Some(term) = todo.pop() {
            self.grow(1)?;
            match self.terms.term(term)? {
                Term::All(items) => {
                    self.grow(items.left as usize)?;
                    todo.extend(self.terms.collect(items)?.into_iter().rev());
                }
                _ => recurse(|| self.conjunct(term, ty, definite, &mut node, &mut found))?,
            }
        }
        if node.content == Content::Open {
            node.content = recurse(|| self.content(found, ty, definite))?;
        }
        if !definite && node.has_failed_part() {
            node.content = Content::Failure;
        }
        self.depth -= 1;
        Ok(node)
    }

    fn conjunct(
        &mut self,
        term: TermId,
        ty: Type,
        definite: bool,
        node: &mut Structure,
        found: &mut Found,
    ) -> Result<()> {
        match self.terms.term(term)? {
            Term::Any | Term::Here | Term::All(_) => {}
            Term::Fail => node.content = Content::Failure,
            Term::Set(_) | Term::Ranges(_) => {
                let set = self.terms.members(term).unwrap_or_default();
                self.grow(set.stretches().len() / 8)?;
                found.set = Some(
                    found
                        .set
                        .take()
                        .map_or_else(|| set.clone(), |old| old.meet(&set)),
                );
            }
            Term::Text(items) => {
                let text =
                    Content::String(self.name(String::from_utf8_lossy(self.terms.text(items)))?);
                let fits = node.content == Content::Open || node.content == text;
                node.content = if fits { text } else { Content::Failure };
            }
            Term::Record(items) => {
                self.grow(items.left as usize)?;
                found.features.extend(self.terms.features(items));
            }
            Term::Root | Term::Out | Term::Step(..) => {
                let path = self.features_of(term)?;
                match self.tag(&path).filter(|_| definite && node.tag.is_none()) {
                    Some(tag) => node.tag = Some(tag),
                    None => node.shared_with.push(self.path_text(&path)?),
                }
            }
            Term::At(path, mut value) => {
                let mut path = self.features_of(path)?;
                while let Term::Record(mut items) = self.terms.term(value)?
                    && let (1, Some((feature, inner))) =
                        (items.left, self.terms.next_feature(&mut items)?)
                {
                    self.grow(1)?;
                    path.push(feature);
                    value = inner;
                }
                let text = self.path_text(&path)?;
                let ty = self.schema.type_at(&path);
                let here = std::mem::replace(&mut self.path, path);
                node.elsewhere.push((text, self.node(&[value], ty, false)?));
                self.path = here;
            }
            Term::Or(items) => {
                let alternatives = self
                    .terms
                    .collect(items)?
                    .into_iter()
                    .map(|item| self.node(&[item], ty, false));
                let mut alternatives: Vec<_> = alternatives.collect::<Result<_>>()?;
                alternatives.retain(|alternative| alternative.content != Content::Failure);
                if alternatives.is_empty() {
                    node.content = Content::Failure;
                } else {
                    node.disjunctions.push(alternatives);
                }
            }
            Term::Predicate(operator, items) => node
                .waiting
                .push(self.waiting(operator, &self.terms.collect(items)?)?),
            Term::Slot(_) | Term::List(_) => return Err(DAMAGED.into()),
        }
        Ok(())
    }

    fn waiting(&mut self, operator: Operator, operands: &[TermId]) -> Result<Waiting> {
        let predicate = self.name(match operator.predicate() {
            Predicate::Equal => "=",
            Predicate::Concat => "concat",
            Predicate::StartsWith => "starts_with",
            Predicate::EndsWith => "ends_with",
            Predicate::Mapping(row) => self.schema.mappings.name(row)?,
        })?;
        let operand = |&term: &TermId| match self.terms.term(term)? {
            Term::Predicate(operator, items) => {
                let operands = self.terms.collect(items)?;
                self.grow(1)?;
                recurse(|| self.waiting(operator, &operands)).map(Operand::Call)
            }
            Term::Text(items) => self
                .name(String::from_utf8_lossy(self.terms.text(items)))
                .map(Operand::String),
            _ => self
                .grow(1)
                .and(self.features_of(term))
                .and_then(|path| self.path_text(&path))
                .map(Operand::Path),
        };
        Ok(Waiting {
            predicate,
            negated: operator.negated(),
            operands: operands.iter().map(operand).collect::<Result<_>>()?,
        })
    }

    fn member_names(&mut self, ty: Type, set: &Members) -> Result<Vec<String>> {
        let all = Members::of([(0, self.schema.member_count(ty.domain))]);
        all.meet(set)
            .iter()
            .map(|member| self.name(self.schema.member_name(ty.domain, member)))
            .collect()
    }

    fn child(
        &mut self,
        feature: FeatureId,
        features: &[(FeatureId, TermId)],
        definite: bool,
    ) -> Result<Structure> {
        let terms: Vec<_> = features
            .iter()
            .filter(|pair| pair.0 == feature)
            .map(|pair| pair.1)
            .collect();
        self.path.push(feature);
        let child = self.node(&terms, self.schema.value_type(feature), definite);
        self.path.pop();
        child
    }

    fn content(
        &mut self,
        Found { set, mut features }: Found,
        ty: Type,
        definite: bool,
    ) -> Result<Content> {
        if set.is_none() && features.is_empty() {
            return Ok(Content::Open);
        }
        let kind = self.schema.kind(ty.domain);
        if kind == Kind::List {
            if set.as_ref().is_some_and(|set| {
                !features.is_empty() && *set == Members::one(0) || set.is_empty()
            }) {
                return Ok(Content::Failure);
            }
            if features.is_empty() && set == Some(Members::one(0)) {
                return Ok(Content::List {
                    members: Vec::new(),
                    rest: None,
                });
            }
            let first = FeatureId(self.schema.feature_rows(ty.domain).start);
            let mut members = vec![self.child(first, &features, definite)?];
            let mut rest = self.child(FeatureId(first.0.saturating_add(1)), &features, definite)?;
            let plain = rest.is_plain() && rest.tag.is_none();
            return Ok(match &mut rest.content {
                Content::List {
                    members: more,
                    rest,
                } if plain => {
                    members.append(more);
                    Content::List {
                        members,
                        rest: rest.take(),
                    }
                }
                _ => Content::List {
                    members,
                    rest: Some(Box::new(rest)),
                },
            });
        }
        let names = set.map(|set| self.member_names(ty, &set)).transpose()?;
        if kind != Kind::Record {
            return Ok(Content::Atoms(names.unwrap_or_default()));
        }
        features.sort_by_key(|pair| pair.0);
        let feature = |same: &[(FeatureId, TermId)]| {
            Ok((
                self.name(self.schema.feature_name(same[0].0))?,
                self.child(same[0].0, same, definite)?,
            ))
        };
        Ok(Content::Record {
            types: names,
            features: features
                .chunk_by(|a, b| a.0 == b.0)
                .map(feature)
                .collect::<Result<_>>()?,
        })
    }
}

impl Structure {
    fn has_failed_part(&self) -> bool {
        let failed = |part: &Structure| part.content == Content::Failure;
        self.elsewhere.iter().any(|(_, part)| failed(part))
            || match &self.content {
                Content::Atoms(atoms) => atoms.is_empty(),
                Content::Record { features, .. } => features.iter().any(|(_, part)| failed(part)),
                Content::List { members, rest } => {
                    members.iter().chain(rest.as_deref()).any(failed)
                }
                _ => false,
            }
    }

    /// Whether it has no more than its content and its tag.
    pub(crate) fn is_plain(&self) -> bool {
        self.shared_with.is_empty()
            && self.elsewhere.is_empty()
            && self.disjunctions.is_empty()
            && self.waiting.is_empty()
    }
}
