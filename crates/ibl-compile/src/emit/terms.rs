//! The archive's terms: only those that its sections refer to, and the most used ones first.

use ibl_format::TermId;
use ibl_unify::{Arena, Layer, Memo};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::cmp::Reverse;

/// A reference to a term below this offset takes at most two bytes.
const NEAR: usize = 1 << 14;

pub(super) struct Kept<'k> {
    from: &'k Arena<'k>,
    pub terms: Arena<'k>,
    /// The terms below this offset are the same in both.
    shared: u32,
    memo: Memo,
}

impl<'k> Kept<'k> {
    /// `types` are the terms that `from` starts with. `roots` are those that will be kept.
    pub fn new(from: &'k Arena<'k>, types: &'k Layer, roots: Vec<TermId>) -> Self {
        let mut kept = Kept {
            from,
            terms: Arena::on(&[], Cow::Borrowed(types)),
            shared: types.bytes().len() as u32,
            memo: Memo::default(),
        };
        for term in by_references(from, roots) {
            if kept.terms.layer().bytes().len() < NEAR {
                kept.keep(term);
            }
        }
        kept
    }

    /// The place of a term in the archive.
    pub fn keep(&mut self, term: TermId) -> TermId {
        self.terms
            .copy(self.from, term, self.shared, &mut self.memo)
    }
}

/// The terms that several others refer to. Those with the most references for their size come first.
fn by_references(terms: &Arena<'_>, mut pending: Vec<TermId>) -> Vec<TermId> {
    /// Keeps some digits of a quotient.
    const SCALE: usize = 64;
    let mut references = FxHashMap::<TermId, usize>::default();
    // In the order in which they are met, as their offsets depend on how threads have shared the work.
    let mut met = Vec::new();
    let mut sizes = FxHashMap::default();
    while let Some(term) = pending.pop() {
        if sizes.contains_key(&term) {
            continue;
        }
        let children = terms.children(term);
        sizes.insert(term, 1 + 2 * children.len());
        met.push(term);
        for &child in &children {
            *references.entry(child).or_default() += 1;
        }
        pending.extend(children);
    }
    met.retain(|term| references.get(term).is_some_and(|&count| count > 1));
    met.sort_by_cached_key(|term| Reverse(SCALE * references[term] / sizes[term]));
    met
}
