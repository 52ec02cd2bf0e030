//! A term as the paper's atomic feature structures, each of which prints as one constraint.

use ibl_format::term::{ReadTerms, Term};
use ibl_format::{FeatureId, TermId};
use ibl_unify::Arena;

/// An atomic feature structure. A disjunction is one, and so is a predicate.
#[derive(Clone, Debug)]
pub(crate) struct Atomic {
    pub path: Vec<FeatureId>,
    /// No record and no conjunction.
    pub value: TermId,
}

impl Atomic {
    /// Whether it only says of which type the whole structure is.
    pub fn is_root_type(&self, terms: &Arena<'_>) -> bool {
        self.path.is_empty() && terms.members(self.value).is_some()
    }

    pub fn is_predicate(&self, terms: &Arena<'_>) -> bool {
        matches!(terms.get(self.value), Term::Predicate(..))
    }
}

/// The atomic feature structures of a term that describes the root.
pub(crate) fn atomics(terms: &Arena<'_>, term: TermId) -> Vec<Atomic> {
    atomics_at(terms, &[], term)
}

/// The atomic feature structures of a term that stands at `start`, in their written order.
pub(crate) fn atomics_at(terms: &Arena<'_>, start: &[FeatureId], term: TermId) -> Vec<Atomic> {
    let mut found = Vec::new();
    let mut todo = vec![(start.to_vec(), term)];
    while let Some((path, value)) = todo.pop() {
        match terms.get(value) {
            // Further down, even this says that its path exists.
            Term::Any if path == start => {}
            Term::All(items) => {
                for item in terms.items(items).into_iter().rev() {
                    todo.push((path.clone(), item));
                }
            }
            Term::Record(items) => {
                for (feature, item) in terms.features(items).into_iter().rev() {
                    todo.push((below(&path, feature), item));
                }
            }
            Term::At(there, item) => todo.push((target(terms, &path, there), item)),
            _ => found.push(Atomic { path, value }),
        }
    }
    found
}

/// The path that goes on from `path` by one feature.
pub(crate) fn below(path: &[FeatureId], feature: FeatureId) -> Vec<FeatureId> {
    [path, &[feature]].concat()
}

/// Where a path term leads when it stands at `here`.
pub(crate) fn target(terms: &Arena<'_>, here: &[FeatureId], path: TermId) -> Vec<FeatureId> {
    let (start, features) = terms.path(path).unwrap_or_default();
    if start == TermId::HERE {
        [here, &features].concat()
    } else {
        features
    }
}
