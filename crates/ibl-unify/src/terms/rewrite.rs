//! New terms from old ones: copies, substitutions, differences, and digests for comparing across tables.

use crate::{Arena, recurse};
use ibl_format::term::{ReadTerms, Term, flag, tag};
use ibl_format::{FeatureId, TermId, varint};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

/// What each term has become.
pub type Memo = FxHashMap<TermId, TermId>;

/// A term with its children taken out.
struct Parts {
    tag: u8,
    /// The numbers after the tag, with `None` in the place of each child.
    numbers: Vec<Option<u64>>,
    text: Vec<u8>,
    children: Vec<TermId>,
}

impl Parts {
    fn of(terms: &(impl ReadTerms + ?Sized), id: TermId) -> Parts {
        let tag = terms
            .tail(id.0)
            .first()
            .map_or(tag::FAIL, |tag| tag & !flag::MASK);
        let mut parts = Parts {
            tag,
            numbers: Vec::new(),
            text: Vec::new(),
            children: Vec::new(),
        };
        match terms.term(id).unwrap_or(Term::Fail) {
            Term::Any | Term::Fail | Term::Root | Term::Out | Term::Here => {}
            Term::Step(parent, feature) => _ = parts.child(parent).number(feature.0),
            Term::Set(bits) => _ = parts.number(bits),
            Term::Slot(slot) => _ = parts.number(slot),
            Term::At(path, value) => _ = parts.child(path).child(value),
            Term::Text(items) => parts.number(items.left).text = terms.text(items).to_vec(),
            Term::Ranges(mut items) => {
                parts.number(items.left);
                while let Ok(Some((start, end))) = terms.next_range(&mut items) {
                    parts.number(start).number(end);
                }
            }
            Term::Record(mut items) => {
                parts.number(items.left);
                while let Ok(Some((feature, value))) = terms.next_feature(&mut items) {
                    parts.number(feature.0).child(value);
                }
            }
            term @ (Term::All(mut items)
            | Term::Or(mut items)
            | Term::List(mut items)
            | Term::Predicate(_, mut items)) => {
                if let Term::Predicate(operator, _) = term {
                    parts.number(operator.0);
                }
                parts.number(items.left);
                while let Ok(Some(item)) = terms.next(&mut items) {
                    parts.child(item);
                }
            }
        }
        parts
    }

    fn number(&mut self, number: impl Into<u64>) -> &mut Self {
        self.numbers.push(Some(number.into()));
        self
    }

    fn child(&mut self, child: TermId) -> &mut Self {
        self.numbers.push(None);
        self.children.push(child);
        self
    }

    fn encode(&self, bytes: &mut Vec<u8>) {
        let mut children = self.children.iter().map(|child| u64::from(child.0));
        self.numbers.iter().for_each(|number| {
            varint::push(bytes, number.or_else(|| children.next()).unwrap_or(0))
        });
        bytes.extend_from_slice(&self.text);
    }
}

impl Arena<'_> {
    fn assemble(&mut self, parts: &Parts) -> TermId {
        let own = match parts.tag {
            tag::OR => flag::OR,
            tag::SLOT => flag::SLOT,
            _ => 0,
        };
        self.add(parts.tag | own, &parts.children, |bytes| {
            parts.encode(bytes)
        })
    }

    /// Copies a term from another table. The two tables have the same terms below the offset `shared`.
    pub fn copy(
        &mut self,
        from: &(impl ReadTerms + ?Sized),
        id: TermId,
        shared: u32,
        memo: &mut Memo,
    ) -> TermId {
        if id.0 < shared || id <= TermId::HERE {
            return id;
        } else if let Some(&copy) = memo.get(&id) {
            return copy;
        }
        let mut parts = Parts::of(from, id);
        parts
            .children
            .iter_mut()
            .for_each(|child| *child = recurse(|| self.copy(from, *child, shared, memo)));
        let copy = self.assemble(&parts);
        memo.insert(id, copy);
        copy
    }

    /// Replaces each term without children by what `leaf` gives. Only terms that have all of `flags` are entered.
    pub fn replace(
        &mut self,
        id: TermId,
        flags: u8,
        memo: &mut Memo,
        leaf: &mut impl FnMut(&mut Self, TermId) -> TermId,
    ) -> TermId {
        if self.flags(id) & flags != flags {
            return id;
        } else if let Some(&new) = memo.get(&id) {
            return new;
        }
        let mut parts = Parts::of(self, id);
        parts
            .children
            .iter_mut()
            .for_each(|child| *child = recurse(|| self.replace(*child, flags, memo, leaf)));
        let new = if parts.children.is_empty() {
            leaf(self, id)
        } else {
            self.assemble(&parts)
        };
        memo.insert(id, new);
        new
    }

    /// Locating inheritance: what `id` says of the root, said of the node at `location`.
    pub fn locate(&mut self, id: TermId, location: &[FeatureId]) -> TermId {
        if location.is_empty() {
            return id;
        }
        let mut reroot = |terms: &mut Self, leaf| {
            if leaf == TermId::ROOT {
                terms.steps(leaf, location)
            } else {
                leaf
            }
        };
        let moved = self.replace(id, flag::PATH, &mut Memo::default(), &mut reroot);
        self.under(location, moved)
    }

    /// The term with each slot replaced by its string.
    pub fn fill<'s>(&mut self, id: TermId, slots: impl Fn(u32) -> Option<&'s [u8]>) -> TermId {
        self.replace(
            id,
            flag::SLOT,
            &mut Memo::default(),
            &mut |terms, leaf| match terms.get(leaf) {
                Term::Slot(slot) => slots(slot).map_or(TermId::FAIL, |text| terms.string(text)),
                _ => leaf,
            },
        )
    }

    /// The features of the record among the conjuncts of a term, and the other conjuncts.
    fn divide(&self, id: TermId) -> (Vec<(FeatureId, TermId)>, Vec<TermId>) {
        let (mut features, mut others) = (Vec::new(), self.conjuncts(id));
        if let Some(at) = others
            .iter()
            .position(|&term| matches!(self.get(term), Term::Record(_)))
            && let Term::Record(items) = self.get(others.remove(at))
        {
            features = self.features(items);
        }
        (features, others)
    }

    /// The conjuncts that both terms have at the same place, without those that have any of the flags `avoid`.
    pub fn common(&mut self, a: TermId, b: TermId, avoid: u8) -> TermId {
        if a == b && self.flags(a) & avoid == 0 {
            return a;
        }
        let ((ours, mut kept), (theirs, mut others)) = (self.divide(a), self.divide(b));
        kept.retain(|&term| self.flags(term) & avoid == 0 && take(&mut others, term));
        let both = ours.into_iter().filter_map(|(feature, value)| {
            let value = recurse(|| Some(self.common(value, value_of(&theirs, feature)?, avoid)))?;
            (value != TermId::ANY).then_some((feature, value))
        });
        let features: Vec<_> = both.collect();
        kept.push(self.record(&features));
        self.all(kept)
    }

    /// The disjunction in `term`, if the rest of `term` only repeats what each alternative says. Otherwise `term`.
    pub(crate) fn without_common(&mut self, term: TermId) -> TermId {
        if self.flags(term) & flag::OR == 0 {
            return term;
        }
        let (_, conjuncts) = self.divide(term);
        let Some(&or) = conjuncts
            .iter()
            .find(|&&conjunct| matches!(self.get(conjunct), Term::Or(_)))
        else {
            return term;
        };
        let (rest, Term::Or(items)) = (self.subtract(term, or), self.get(or)) else {
            return term;
        };
        let is_implied = self
            .items(items)
            .into_iter()
            .all(|alternative| self.subtract(rest, alternative) == TermId::ANY);
        if is_implied { or } else { term }
    }

    /// The conjuncts of `a` that `b` does not have at the same place.
    pub fn subtract(&mut self, a: TermId, b: TermId) -> TermId {
        if a == b {
            return TermId::ANY;
        } else if b == TermId::ANY {
            return a;
        }
        let ((ours, mut kept), (theirs, mut others)) = (self.divide(a), self.divide(b));
        kept.retain(|&term| !take(&mut others, term));
        let left =
            ours.into_iter()
                .filter_map(|(feature, value)| match value_of(&theirs, feature) {
                    Some(known) => Some((feature, recurse(|| self.subtract(value, known))))
                        .filter(|f| f.1 != TermId::ANY),
                    None => Some((feature, value)),
                });
        let features: Vec<_> = left.collect();
        kept.push(self.record(&features));
        self.all(kept)
    }
}

fn value_of(features: &[(FeatureId, TermId)], feature: FeatureId) -> Option<TermId> {
    features
        .binary_search_by_key(&feature, |&(feature, _)| feature)
        .ok()
        .map(|at| features[at].1)
}

/// Removes one copy of `term`, if there is one.
fn take(terms: &mut Vec<TermId>, term: TermId) -> bool {
    terms
        .iter()
        .position(|&other| other == term)
        .map(|at| terms.swap_remove(at))
        .is_some()
}

/// Hashes of what terms say, which do not depend on their table or on the order of conjuncts and alternatives.
#[derive(Debug, Default)]
pub struct Digests {
    /// Terms below this offset are the same in every table that is passed.
    stable: u32,
    known: FxHashMap<TermId, u128>,
}

impl Digests {
    /// Remembers the digests of terms below the offset `stable`.
    pub fn new(stable: u32) -> Self {
        Digests {
            stable,
            known: FxHashMap::default(),
        }
    }

    /// The digest of a term. A slot counts as the slot, not as its string.
    pub fn of(&mut self, terms: &Arena<'_>, id: TermId) -> u128 {
        if let Some(&digest) = self.known.get(&id) {
            return digest;
        }
        let mut parts = Parts::of(terms, id);
        let mut children: Vec<_> = parts
            .children
            .drain(..)
            .map(|child| recurse(|| self.of(terms, child)))
            .collect();
        if matches!(parts.tag, tag::ALL | tag::OR) {
            children.sort_unstable();
        }
        let mut bytes = vec![parts.tag];
        parts.encode(&mut bytes);
        bytes.extend(children.iter().flat_map(|child| child.to_le_bytes()));
        let digest = xxh3_128(&bytes);
        if id.0 < self.stable {
            self.known.insert(id, digest);
        }
        digest
    }
}
