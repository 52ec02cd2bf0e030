//! What a term speaks of, judged by its looks.

use crate::text::atomic::below;
use ibl_format::term::{Operator, ReadTerms, Term};
use ibl_format::{FeatureId, TermId};
use ibl_unify::Arena;

type Path = Vec<FeatureId>;

/// The paths and predicates that occur in a term.
#[derive(Default)]
pub(super) struct Mentions {
    /// All paths but the inputs.
    pub paths: Vec<Path>,
    /// The operands of a predicate before its last path, from which that is usually computed.
    pub inputs: Vec<Path>,
    pub operators: Vec<Operator>,
}

impl Mentions {
    /// Only paths from `origin` count, which is the root or a generator's output.
    pub fn of(terms: &Arena<'_>, term: TermId, origin: TermId) -> Self {
        let mut mentions = Mentions::default();
        // Each term with the path that it stands at, unless that starts elsewhere than at `origin`.
        let start = (origin == TermId::ROOT).then(Path::new);
        let mut todo = vec![(start, term)];
        while let Some((here, term)) = todo.pop() {
            let target = |path: TermId| match terms.path(path).ok()? {
                (TermId::HERE, features) => Some([here.clone()?, features].concat()),
                (start, features) => (start == origin).then_some(features),
            };
            match terms.get(term) {
                Term::All(items) | Term::Or(items) => {
                    for item in terms.items(items) {
                        todo.push((here.clone(), item));
                    }
                }
                Term::Record(items) => {
                    for (feature, value) in terms.features(items) {
                        todo.push((here.as_ref().map(|here| below(here, feature)), value));
                    }
                }
                Term::At(path, value) => todo.push((target(path), value)),
                Term::Predicate(operator, items) => {
                    let mut operands = Vec::new();
                    mentions.flatten(terms, operator, terms.items(items), &mut operands);
                    let mut paths: Vec<_> = operands.into_iter().filter_map(target).collect();
                    mentions.paths.extend(paths.pop());
                    mentions.inputs.extend(paths);
                }
                _ => {
                    mentions.paths.extend(target(term));
                    mentions.paths.extend(here);
                }
            }
        }
        mentions
    }

    /// Notes a predicate and the calls in it, and gathers their other operands from left to right.
    fn flatten(
        &mut self,
        terms: &Arena<'_>,
        operator: Operator,
        items: Vec<TermId>,
        operands: &mut Vec<TermId>,
    ) {
        self.operators.push(operator);
        for item in items {
            match terms.get(item) {
                Term::Predicate(call, inner) => {
                    self.flatten(terms, call, terms.items(inner), operands)
                }
                _ => operands.push(item),
            }
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().chain(&self.inputs)
    }

    /// Whether it has this path, or one below it.
    pub fn reach(&self, path: &[FeatureId]) -> bool {
        self.all().any(|own| own.starts_with(path))
    }

    /// Whether both have one and the same path.
    pub fn overlap(&self, other: &Mentions) -> bool {
        self.all().any(|own| other.all().any(|path| path == own))
    }
}
