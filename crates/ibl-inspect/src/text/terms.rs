//! Terms as source text.

use super::atomic::{Atomic, atomics_at, below, target};
use super::phrases::{description, joined};
use ibl_format::term::{Operator, Predicate, ReadTerms, Term};
use ibl_format::{DomainId, FeatureId, TermId};
use ibl_syntax::{Bare, Quoted};
use ibl_unify::{Arena, Kind, Members, Schema, Type, recurse};
use std::cmp::Reverse;

/// In the domain of a list, the member that stands for the empty one.
const EMPTY_LIST: u32 = 0;

/// Prints terms without slots. One from an archive must have passed `describe`, which bounds its size.
pub(crate) struct Printer<'p> {
    schema: &'p Schema<'p>,
    terms: &'p Arena<'p>,
    /// The type that paths start at.
    subject: Type,
}

impl<'p> Printer<'p> {
    /// For terms that describe an entry.
    pub fn new(schema: &'p Schema<'p>, terms: &'p Arena<'p>) -> Self {
        Self::describing(schema, terms, schema.root())
    }

    pub fn describing(schema: &'p Schema<'p>, terms: &'p Arena<'p>, subject: Type) -> Self {
        Printer {
            schema,
            terms,
            subject,
        }
    }

    /// What a term says of the subject.
    pub fn description(&self, term: TermId) -> String {
        self.description_at(&[], term)
    }

    fn description_at(&self, path: &[FeatureId], term: TermId) -> String {
        let atomics = atomics_at(self.terms, path, term);
        description(atomics.iter().map(|atomic| self.constraint(atomic)))
    }

    pub fn constraint(&self, atomic: &Atomic) -> String {
        let path = &atomic.path;
        let right_side = self.value(path, atomic.value);
        match (self.terms.get(atomic.value), right_side) {
            (Term::Predicate(operator, operands), _) => {
                self.predicate(path, operator, &self.terms.items(operands))
            }
            (Term::Or(items), right_side) if right_side.is_none() || path.is_empty() => {
                let items = self.terms.items(items).into_iter();
                let alternatives = items.map(|item| recurse(|| self.description_at(path, item)));
                format!("({})", joined(alternatives, " or "))
            }
            (_, Some(right_side)) => format!("{} = {right_side}", self.path(path)),
            (_, None) => "not ()".into(),
        }
    }

    fn path(&self, path: &[FeatureId]) -> String {
        if path.is_empty() {
            "^".into()
        } else {
            self.schema.path_text(path)
        }
    }

    fn domain_at(&self, path: &[FeatureId]) -> DomainId {
        if path.is_empty() {
            self.subject.domain
        } else {
            self.schema.type_at(path).domain
        }
    }

    /// The right side of an equation for `path`, unless the term needs more than an equation.
    pub fn value(&self, path: &[FeatureId], term: TermId) -> Option<String> {
        Some(match self.terms.get(term) {
            Term::Any | Term::Here => "[]".into(),
            Term::Set(_) | Term::Ranges(_) => {
                self.members(self.domain_at(path), &self.terms.members(term)?)
            }
            Term::Text(text) => quoted(self.terms.text(text)),
            Term::Root | Term::Step(..) => {
                let other = self.path(&target(self.terms, path, term));
                let is_also_an_atom = self.schema.member(self.domain_at(path), &other).is_some();
                if is_also_an_atom {
                    format!("^{other}")
                } else {
                    other
                }
            }
            Term::Record(items) => {
                let mut pairs = Vec::new();
                for (feature, item) in self.terms.features(items) {
                    let name = Bare(self.schema.feature_name(feature));
                    let value = recurse(|| self.value(&below(path, feature), item))?;
                    pairs.push(format!("{name}: {value}"));
                }
                format!("[{}]", pairs.join(", "))
            }
            Term::All(items) => {
                let mut factors = self.values(path, self.terms.items(items))?;
                for factor in &mut factors {
                    if factor.contains('|') {
                        *factor = format!("({factor})");
                    }
                }
                factors.join(" & ")
            }
            Term::Or(items) => self.values(path, self.terms.items(items))?.join(" | "),
            _ => return None,
        })
    }

    fn values(&self, path: &[FeatureId], terms: Vec<TermId>) -> Option<Vec<String>> {
        let value = |term| recurse(|| self.value(path, term));
        terms.into_iter().map(value).collect()
    }

    fn all_members(&self, domain: DomainId) -> Members {
        Members::of([(0, self.schema.member_count(domain))])
    }

    fn members(&self, domain: DomainId, set: &Members) -> String {
        let set = self.all_members(domain).meet(set);
        let alternatives: Vec<String> = match self.schema.kind(domain) {
            Kind::List => {
                let list = |member| if member == EMPTY_LIST { "<>" } else { "~<>" };
                set.iter().map(|member| list(member).into()).collect()
            }
            Kind::Record => self.record_types(domain, &set),
            Kind::Finite | Kind::String => {
                set.iter().map(|atom| self.member(domain, atom)).collect()
            }
        };
        alternatives.join(" | ")
    }

    /// The name of an atom or type, in quotes if it would be read as a path.
    fn member(&self, domain: DomainId, member: u32) -> String {
        let name = Bare(self.schema.member_name(domain, member)).to_string();
        if self.schema.feature(self.subject.domain, &name).is_some() {
            format!("'{name}'")
        } else {
            name
        }
    }

    /// A set of record types as alternatives. A type's name stands for its descendants as well, so each alternative
    /// takes those away that are not in the set.
    fn record_types(&self, domain: DomainId, set: &Members) -> Vec<String> {
        let all = self.all_members(domain);
        let with_descendants = |member| {
            let family = self.terms.members(self.schema.member_set(domain, member));
            all.meet(&family.unwrap_or_default())
        };
        let mut widest_first: Vec<_> = set.iter().collect();
        widest_first.sort_by_cached_key(|&member| Reverse(with_descendants(member).iter().count()));

        let mut uncovered = all.clone();
        let mut alternatives = Vec::new();
        for member in widest_first {
            if uncovered.meet(&Members::one(member)).is_empty() {
                continue;
            }
            let mut text = self.member(domain, member);
            let mut covered = with_descendants(member);
            for excluded in with_descendants(member).without(set).iter() {
                text += &format!(" & ~{}", self.member(domain, excluded));
                covered = covered.without(&with_descendants(excluded));
            }
            uncovered = uncovered.without(&covered);
            alternatives.push(text);
        }
        alternatives
    }

    fn predicate(&self, path: &[FeatureId], operator: Operator, operands: &[TermId]) -> String {
        let operand = |&term: &TermId| match self.terms.get(term) {
            Term::Text(text) => quoted(self.terms.text(text)),
            Term::Predicate(call, items) => self.predicate(
                path,
                call,
                &self.terms.items(items).into_iter().collect::<Vec<_>>(),
            ),
            _ => self.path(&target(self.terms, path, term)),
        };
        let mut operands: Vec<_> = operands.iter().map(operand).collect();
        let name = match operator.predicate() {
            Predicate::Equal => {
                // The left side of an inequality is a path.
                operands.sort_by_key(|operand| operand.starts_with('"'));
                return operands.join(if operator.negated() { " != " } else { " = " });
            }
            Predicate::Concat => "concat",
            Predicate::StartsWith => "starts_with",
            Predicate::EndsWith => "ends_with",
            Predicate::Mapping(row) => self.schema.mappings.name(row).unwrap_or_default(),
        };
        let not = if operator.negated() { "not " } else { "" };
        format!("{not}{}({})", Bare(name), operands.join(", "))
    }
}

fn quoted(text: &[u8]) -> String {
    Quoted(&String::from_utf8_lossy(text)).to_string()
}
