//! A growing table of interned terms.

use super::members::{self, Members};
use crate::{Interner, recurse};
use ibl_format::term::{Items, Operator, PRELUDE, ReadTerms, Term, flag, tag};
use ibl_format::{FeatureId, TermId, varint};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// Terms whose offsets follow those of a table below.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    start: u32,
    terms: Interner,
}

impl Layer {
    /// No terms yet, above `base`.
    pub fn above(base: &[u8]) -> Self {
        Layer {
            start: base.len() as u32,
            terms: Interner::default(),
        }
    }

    /// The encoded terms.
    pub fn bytes(&self) -> &[u8] {
        self.terms.bytes()
    }

    /// The offset of its first term.
    pub fn start(&self) -> u32 {
        self.start
    }
}

impl ReadTerms for Layer {
    #[inline]
    fn tail(&self, offset: u32) -> &[u8] {
        self.terms.bytes().tail(offset.wrapping_sub(self.start))
    }
}

/// Terms that cannot change, and a layer of new ones on top.
#[derive(Debug)]
pub struct Arena<'a> {
    base: &'a [u8],
    /// The base, if its terms can be found by content. Then equal terms have equal ids throughout.
    below: Option<&'a Layer>,
    top: Cow<'a, Layer>,
    encoded: Vec<u8>,
}

impl ReadTerms for Arena<'_> {
    #[inline(always)]
    fn tail(&self, offset: u32) -> &[u8] {
        if (offset as usize) < self.base.len() {
            &self.base[offset as usize..]
        } else {
            self.top.tail(offset)
        }
    }
}

impl Default for Arena<'_> {
    fn default() -> Self {
        let mut layer = Layer::default();
        for term in PRELUDE {
            layer.terms.intern(&[term]);
        }
        Arena::on(&[], Cow::Owned(layer))
    }
}

impl<'a> Arena<'a> {
    /// `top` above the terms of an archive, or above none. It is copied if a term is added.
    #[inline]
    pub fn on(base: &'a [u8], top: Cow<'a, Layer>) -> Self {
        Arena {
            base,
            below: None,
            top,
            encoded: Vec::new(),
        }
    }

    /// An empty layer above one that starts at 0.
    pub fn over(below: &'a Layer) -> Self {
        Arena {
            below: Some(below),
            ..Self::on(below.bytes(), Cow::Owned(Layer::above(below.bytes())))
        }
    }

    /// The top layer.
    pub fn layer(&self) -> &Layer {
        &self.top
    }

    /// The top layer.
    pub fn into_layer(self) -> Layer {
        self.top.into_owned()
    }

    /// The term at `id`. What cannot be decoded never holds.
    pub fn get(&self, id: TermId) -> Term {
        self.term(id).unwrap_or(Term::Fail)
    }

    /// The terms of a conjunction, disjunction, predicate or list.
    pub fn items(&self, items: Items) -> Vec<TermId> {
        self.collect(items).unwrap_or_else(|_| vec![TermId::FAIL])
    }

    /// The features of a record.
    pub fn features(&self, mut items: Items) -> Vec<(FeatureId, TermId)> {
        std::iter::from_fn(|| self.next_feature(&mut items).ok().flatten()).collect()
    }

    /// The terms that a term is the conjunction of.
    pub fn conjuncts(&self, id: TermId) -> Vec<TermId> {
        match self.get(id) {
            Term::Any => Vec::new(),
            Term::All(items) => self.items(items),
            _ => vec![id],
        }
    }

    /// The members of a set term, or `None` for any other term.
    pub fn members(&self, id: TermId) -> Option<Members> {
        match self.get(id) {
            Term::Set(bits) => Some(Members::union(members::stretches(bits))),
            Term::Ranges(mut items) => {
                let ranges = std::iter::from_fn(|| self.next_range(&mut items).ok()?);
                Some(Members::of(ranges))
            }
            _ => None,
        }
    }

    /// Interns the term with this tag, the flags of `children`, and the bytes that `body` writes.
    pub(crate) fn add(
        &mut self,
        tag: u8,
        children: &[TermId],
        body: impl FnOnce(&mut Vec<u8>),
    ) -> TermId {
        let flags = children
            .iter()
            .fold(0, |flags, &child| flags | self.flags(child));
        self.encoded.clear();
        self.encoded.push(tag | flags);
        body(&mut self.encoded);
        if let Some(below) = self.below
            && let Some(number) = below.terms.find(&self.encoded)
        {
            return TermId(below.terms.start(number));
        }
        let top = self.top.to_mut();
        let number = top.terms.intern(&self.encoded);
        TermId(top.start.wrapping_add(top.terms.start(number)))
    }

    /// A term that is an optional number, a count and that many items.
    pub(crate) fn sequence(&mut self, tag: u8, head: Option<u32>, items: &[TermId]) -> TermId {
        self.add(tag, items, |bytes| {
            if let Some(head) = head {
                varint::push(bytes, head);
            }
            varint::push(bytes, items.len() as u32);
            for item in items {
                varint::push(bytes, item.0);
            }
        })
    }

    /// The node is one of `members`.
    pub fn set(&mut self, members: &Members) -> TermId {
        let stretches = members.stretches();
        match members::bits(stretches) {
            Some(0) => TermId::FAIL,
            Some(bits) => self.add(tag::SET, &[], |bytes| varint::push(bytes, bits)),
            None => self.add(tag::RANGES, &[], |bytes| {
                varint::push(bytes, stretches.len() as u32);
                for stretch in stretches {
                    varint::push(bytes, stretch.start);
                    varint::push(bytes, stretch.end);
                }
            }),
        }
    }

    /// The node is this string.
    pub fn string(&mut self, text: &[u8]) -> TermId {
        self.add(tag::TEXT, &[], |bytes| varint::push_bytes(bytes, text))
    }

    /// The node is the string in a slot.
    pub fn slot(&mut self, slot: u32) -> TermId {
        self.add(tag::SLOT | flag::SLOT, &[], |bytes| {
            varint::push(bytes, slot)
        })
    }

    /// The path that continues `from` with `features`.
    pub fn steps(&mut self, from: TermId, features: &[FeatureId]) -> TermId {
        features.iter().fold(from, |path, feature| {
            self.add(tag::STEP, &[path], |bytes| {
                varint::push(bytes, path.0);
                varint::push(bytes, feature.0);
            })
        })
    }

    /// The node has these features, which ascend.
    pub fn record(&mut self, features: &[(FeatureId, TermId)]) -> TermId {
        if features.is_empty() {
            return TermId::ANY;
        } else if features.iter().any(|&(_, value)| value == TermId::FAIL) {
            return TermId::FAIL;
        }
        let flags = features
            .iter()
            .fold(0, |flags, &(_, value)| flags | self.flags(value));
        self.add(tag::RECORD | flags, &[], |bytes| {
            varint::push(bytes, features.len() as u32);
            for (feature, value) in features {
                varint::push(bytes, feature.0);
                varint::push(bytes, value.0);
            }
        })
    }

    /// `features` lead from the node to one where `value` holds.
    pub fn under(&mut self, features: &[FeatureId], value: TermId) -> TermId {
        features
            .iter()
            .rfold(value, |value, &feature| self.record(&[(feature, value)]))
    }

    /// `value` holds at `path`.
    pub fn at(&mut self, path: TermId, value: TermId) -> TermId {
        if value == TermId::FAIL {
            return value;
        }
        self.add(tag::AT, &[path, value], |bytes| {
            varint::push(bytes, path.0);
            varint::push(bytes, value.0);
        })
    }

    /// A predicate.
    pub fn predicate(&mut self, operator: Operator, operands: &[TermId]) -> TermId {
        self.sequence(tag::PREDICATE, Some(operator.0), operands)
    }

    /// A sequence for a table to refer to.
    pub fn list_of(&mut self, items: &[TermId]) -> TermId {
        self.sequence(tag::LIST, None, items)
    }

    /// The disjunction, with exactly the branches of its alternatives.
    pub fn or(&mut self, alternatives: impl IntoIterator<Item = TermId>) -> TermId {
        let mut seen = FxHashSet::default();
        let mut flat = Vec::new();
        for alternative in alternatives {
            match self.get(alternative) {
                Term::Fail => {}
                Term::Or(items) => flat.extend(self.items(items)),
                _ => flat.push(alternative),
            }
        }
        flat.retain(|&alternative| seen.insert(alternative));
        match flat[..] {
            [] => TermId::FAIL,
            [only] => only,
            _ => self.sequence(tag::OR | flag::OR, None, &flat),
        }
    }

    /// The conjunction, as at most one set, then at most one record, then the rest.
    pub fn all(&mut self, terms: impl IntoIterator<Item = TermId>) -> TermId {
        let terms: Vec<_> = terms
            .into_iter()
            .filter(|&term| term != TermId::ANY)
            .collect();
        if terms.len() < 2 {
            return terms.first().copied().unwrap_or(TermId::ANY);
        }
        let mut set = None::<Members>;
        let mut features = Vec::new();
        let mut rest = Vec::new();
        let mut seen = FxHashSet::default();
        for term in terms.iter().flat_map(|&term| self.conjuncts(term)) {
            match self.get(term) {
                Term::Fail => return TermId::FAIL,
                Term::Record(items) => features.extend(self.features(items)),
                Term::Set(_) | Term::Ranges(_) => {
                    let members = self.members(term).unwrap_or_default();
                    set = Some(match set {
                        Some(set) => set.meet(&members),
                        None => members,
                    });
                }
                // Two copies of a disjunction have more branches than one.
                _ if self.flags(term) & flag::OR != 0 || seen.insert(term) => rest.push(term),
                _ => {}
            }
        }
        let features = self.merged(features);
        let set = set.map_or(TermId::ANY, |set| self.set(&set));
        let record = self.record(&features);
        rest.splice(..0, [set, record]);
        self.conjoin(rest)
    }

    /// The features in ascending order, each once, with the conjunction of its values.
    fn merged(&mut self, mut features: Vec<(FeatureId, TermId)>) -> Vec<(FeatureId, TermId)> {
        features.sort_by_key(|&(feature, _)| feature);
        let mut merged = Vec::new();
        for same in features.chunk_by(|(a, _), (b, _)| a == b) {
            let (feature, mut value) = same[0];
            if same.len() > 1 {
                let values: Vec<_> = same.iter().map(|&(_, value)| value).collect();
                value = recurse(|| self.all(values));
            }
            merged.push((feature, value));
        }
        merged
    }

    /// The conjunction of terms that are in the order of [`Self::all`] already.
    pub(crate) fn conjoin(&mut self, mut terms: Vec<TermId>) -> TermId {
        terms.retain(|&term| term != TermId::ANY);
        match terms[..] {
            [] => TermId::ANY,
            [only] => only,
            _ if terms.contains(&TermId::FAIL) => TermId::FAIL,
            _ => self.sequence(tag::ALL, None, &terms),
        }
    }
}
