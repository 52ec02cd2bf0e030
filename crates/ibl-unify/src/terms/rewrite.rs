//! New terms from old ones: copies, substitutions, differences, and digests for comparing across tables.

use crate::{Arena, recurse};
use ibl_format::term::{ReadTerms, Term, flag, tag};
use ibl_format::{FeatureId, TermId, varint};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

/// What each term has become.
pub type Memo = FxHashMap<TermId, TermId>;

/// A term with its children taken out.
struct Opened {
    tag: u8,
    /// The numbers after the tag, with `None` in the place of each child.
    numbers: Vec<Option<u64>>,
    text: Vec<u8>,
    children: Vec<TermId>,
}

impl Opened {
    fn of(terms: &(impl ReadTerms + ?Sized), id: TermId) -> Opened {
        let tag = terms
            .tail(id.0)
            .first()
            .map_or(tag::FAIL, |tag| tag & !flag::MASK);
        let mut opened = Opened {
            tag,
            numbers: Vec::new(),
            text: Vec::new(),
            children: Vec::new(),
        };
        match terms.term(id).unwrap_or(Term::Fail) {
            Term::Any | Term::Fail | Term::Root | Term::Out | Term::Here => {}
            Term::Step(parent, feature) => _ = opened.child(parent).number(feature.0),
            Term::Set(bits) => _ = opened.number(bits),
            Term::Slot(slot) => _ = opened.number(slot),
            Term::At(path, value) => _ = opened.child(path).child(value),
            Term::Text(items) => opened.number(items.left).text = terms.text(items).to_vec(),
            Term::Ranges(mut items) => {
                opened.number(items.left);
                while let Ok(Some((start, end))) = terms.next_range(&mut items) {
                    opened.number(start).number(end);
                }
            }
            Term::Record(mut items) => {
                opened.number(items.left);
                while let Ok(Some((feature, value))) = terms.next_feature(&mut items) {
                    opened.number(feature.0).child(value);
                }
            }
            term @ (Term::All(mut items)
            | Term::Or(mut items)
            | Term::List(mut items)
            | Term::Predicate(_, mut items)) => {
                if let Term::Predicate(operator, _) = term {
                    opened.number(operator.0);
                }
                opened.number(items.left);
                while let Ok(Some(item)) = terms.next(&mut items) {
                    opened.child(item);
                }
            }
        }
        opened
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
        for number in &self.numbers {
            let number = number.or_else(|| children.next());
            varint::push(bytes, number.unwrap_or(0));
        }
        bytes.extend_from_slice(&self.text);
    }
}

impl Arena<'_> {
    fn assemble(&mut self, opened: &Opened) -> TermId {
        let own = match opened.tag {
            tag::OR => flag::OR,
            tag::SLOT => flag::SLOT,
            _ => 0,
        };
        self.add(opened.tag | own, &opened.children, |bytes| {
            opened.encode(bytes)
        })
    }

    /// The terms that a term refers to.
    pub fn children(&self, id: TermId) -> Vec<TermId> {
        Opened::of(self, id).children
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
        let mut opened = Opened::of(from, id);
        for child in &mut opened.children {
            *child = recurse(|| self.copy(from, *child, shared, memo));
        }
        let copy = self.assemble(&opened);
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
        let mut opened = Opened::of(self, id);
        for child in &mut opened.children {
            *child = recurse(|| self.replace(*child, flags, memo, leaf));
        }
        let new = if opened.children.is_empty() {
            leaf(self, id)
        } else {
            self.assemble(&opened)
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
        let mut spell = |terms: &mut Self, leaf| match terms.get(leaf) {
            Term::Slot(slot) => slots(slot).map_or(TermId::FAIL, |text| terms.string(text)),
            _ => leaf,
        };
        self.replace(id, flag::SLOT, &mut Memo::default(), &mut spell)
    }

    fn divide(&self, id: TermId) -> Divided {
        let mut others = self.conjuncts(id);
        for at in 0..others.len() {
            if let Term::Record(items) = self.get(others[at]) {
                others.remove(at);
                return Divided {
                    features: self.features(items),
                    others,
                };
            }
        }
        Divided {
            features: Vec::new(),
            others,
        }
    }

    fn rejoin(
        &mut self,
        Divided {
            features,
            mut others,
        }: Divided,
    ) -> TermId {
        others.push(self.record(&features));
        self.all(others)
    }

    /// The conjuncts that both terms have at the same place, without those that have any of the flags `avoid`.
    pub fn common(&mut self, a: TermId, b: TermId, avoid: u8) -> TermId {
        if a == b && self.flags(a) & avoid == 0 {
            return a;
        }
        let mut ours = self.divide(a);
        let mut theirs = self.divide(b);
        ours.others
            .retain(|&term| self.flags(term) & avoid == 0 && theirs.take(term));
        ours.features.retain_mut(|(feature, value)| {
            let Some(their) = theirs.value(*feature) else {
                return false;
            };
            *value = recurse(|| self.common(*value, their, avoid));
            *value != TermId::ANY
        });
        self.rejoin(ours)
    }

    /// The disjunction in `term`, if the rest of `term` only repeats what each alternative says. Otherwise `term`.
    pub(crate) fn without_common(&mut self, term: TermId) -> TermId {
        if self.flags(term) & flag::OR == 0 {
            return term;
        }
        let disjunction = |conjunct| match self.get(conjunct) {
            Term::Or(items) => Some((conjunct, items)),
            _ => None,
        };
        let Some((or, items)) = self.conjuncts(term).into_iter().find_map(disjunction) else {
            return term;
        };
        let rest = self.subtract(term, or);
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
        let mut ours = self.divide(a);
        let mut theirs = self.divide(b);
        ours.others.retain(|&term| !theirs.take(term));
        ours.features.retain_mut(|(feature, value)| {
            let Some(their) = theirs.value(*feature) else {
                return true;
            };
            *value = recurse(|| self.subtract(*value, their));
            *value != TermId::ANY
        });
        self.rejoin(ours)
    }
}

/// A conjunction as the features of its record, and its other conjuncts.
struct Divided {
    features: Vec<(FeatureId, TermId)>,
    others: Vec<TermId>,
}

impl Divided {
    fn value(&self, wanted: FeatureId) -> Option<TermId> {
        let at = self
            .features
            .binary_search_by_key(&wanted, |&(feature, _)| feature)
            .ok()?;
        let (_, value) = self.features[at];
        Some(value)
    }

    /// Removes one copy of a conjunct, and gives whether there was one.
    fn take(&mut self, term: TermId) -> bool {
        let found = self.others.iter().position(|&other| other == term);
        if let Some(at) = found {
            self.others.swap_remove(at);
        }
        found.is_some()
    }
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
        let mut opened = Opened::of(terms, id);
        let mut children: Vec<_> = opened
            .children
            .drain(..)
            .map(|child| recurse(|| self.of(terms, child)))
            .collect();
        if matches!(opened.tag, tag::ALL | tag::OR) {
            children.sort_unstable();
        }
        let mut bytes = vec![opened.tag];
        opened.encode(&mut bytes);
        bytes.extend(children.iter().flat_map(|child| child.to_le_bytes()));
        let digest = xxh3_128(&bytes);
        if id.0 < self.stable {
            self.known.insert(id, digest);
        }
        digest
    }
}
