//! Terms as source text.

use ibl_format::term::{Operator, Predicate, ReadTerms, Term};
use ibl_format::{FeatureId, TermId};
use ibl_syntax::{Bare, Quoted};
use ibl_unify::{Arena, Kind, Members, Schema, Type, recurse};

/// An atomic feature structure: a path, and a term for its value that is no record and no conjunction.
pub(super) type Atom = (Vec<FeatureId>, TermId);

/// Where a path term leads when it stands at `here`.
fn target(terms: &Arena<'_>, here: &[FeatureId], path: TermId) -> Vec<FeatureId> {
    let (start, features) = terms.path(path).unwrap_or_default();
    if start == TermId::HERE {
        [here, &features].concat()
    } else {
        features
    }
}

/// The atomic feature structures of a term that stands at `path`. A disjunction is one, and so is a predicate.
pub(super) fn atoms(terms: &Arena<'_>, path: &[FeatureId], term: TermId) -> Vec<Atom> {
    let (mut atoms, mut todo) = (Vec::new(), vec![(path.to_vec(), term)]);
    while let Some((here, term)) = todo.pop() {
        match terms.get(term) {
            Term::Any if here == path => {}
            Term::All(items) => todo.extend(
                terms
                    .items(items)
                    .into_iter()
                    .rev()
                    .map(|item| (here.clone(), item)),
            ),
            Term::Record(items) => {
                let features = terms.features(items).into_iter().rev();
                todo.extend(
                    features.map(|(feature, value)| ([&here[..], &[feature]].concat(), value)),
                );
            }
            Term::At(there, value) => todo.push((target(terms, &here, there), value)),
            _ => atoms.push((here, term)),
        }
    }
    atoms
}

/// Prints terms without slots. One from an archive must have passed `describe`, which bounds its size.
pub(super) struct Printer<'p> {
    pub schema: &'p Schema<'p>,
    pub terms: &'p Arena<'p>,
    /// The type that paths start at.
    pub subject: Type,
}

impl Printer<'_> {
    /// What a term says of the value at `path`.
    pub fn description(&self, path: &[FeatureId], term: TermId) -> String {
        let constraints: Vec<_> = atoms(self.terms, path, term)
            .iter()
            .map(|atom| self.constraint(atom))
            .collect();
        if constraints.is_empty() {
            "()".into()
        } else {
            constraints.join(", ")
        }
    }

    pub fn constraint(&self, (path, term): &Atom) -> String {
        match (self.terms.get(*term), self.value(path, *term)) {
            (Term::Predicate(operator, items), _) => {
                self.predicate(path, operator, &self.terms.items(items))
            }
            (Term::Or(items), value) if value.is_none() || path.is_empty() => {
                let alternatives = self.terms.items(items).into_iter();
                let alternatives: Vec<_> = alternatives
                    .map(|term| recurse(|| self.description(path, term)))
                    .collect();
                format!("({})", alternatives.join(" or "))
            }
            (_, Some(value)) => format!("{} = {value}", self.path(path)),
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

    fn type_at(&self, path: &[FeatureId]) -> Type {
        if path.is_empty() {
            self.subject
        } else {
            self.schema.type_at(path)
        }
    }

    /// The right side of an equation, unless the term needs more than that.
    pub fn value(&self, path: &[FeatureId], term: TermId) -> Option<String> {
        let each = |items| {
            self.terms
                .items(items)
                .into_iter()
                .map(|item| recurse(|| self.value(path, item)))
        };
        Some(match self.terms.get(term) {
            Term::Any | Term::Here => "[]".into(),
            Term::Set(_) | Term::Ranges(_) => {
                self.members(self.type_at(path), &self.terms.members(term)?)
            }
            Term::Text(items) => {
                Quoted(&String::from_utf8_lossy(self.terms.text(items))).to_string()
            }
            Term::Root | Term::Step(..) => {
                let other = self.path(&target(self.terms, path, term));
                if self
                    .schema
                    .member(self.type_at(path).domain, &other)
                    .is_some()
                {
                    format!("^{other}")
                } else {
                    other
                }
            }
            Term::Record(items) => {
                let pair = |(feature, value)| {
                    let value = recurse(|| self.value(&[path, &[feature]].concat(), value))?;
                    Some(format!(
                        "{}: {value}",
                        Bare(self.schema.feature_name(feature))
                    ))
                };
                format!(
                    "[{}]",
                    self.terms
                        .features(items)
                        .into_iter()
                        .map(pair)
                        .collect::<Option<Vec<_>>>()?
                        .join(", ")
                )
            }
            Term::All(items) => {
                let factor = |text: String| {
                    if text.contains('|') {
                        format!("({text})")
                    } else {
                        text
                    }
                };
                each(items)
                    .map(|text| text.map(factor))
                    .collect::<Option<Vec<_>>>()?
                    .join(" & ")
            }
            Term::Or(items) => each(items).collect::<Option<Vec<_>>>()?.join(" | "),
            _ => return None,
        })
    }

    fn members(&self, Type { domain, .. }: Type, set: &Members) -> String {
        let all = Members::of([(0, self.schema.member_rows(domain).len() as u32)]);
        let set = all.meet(set);
        let name = |member| match Bare(self.schema.member_name(domain, member)).to_string() {
            name if self.schema.feature(self.subject.domain, &name).is_some() => {
                format!("'{name}'")
            }
            name => name,
        };
        let alternatives: Vec<_> = match self.schema.kind(domain) {
            Kind::List => set
                .iter()
                .map(|member| if member == 0 { "<>" } else { "~<>" }.into())
                .collect(),
            Kind::Record => {
                // A type's name stands for its descendants as well.
                let family = |member| {
                    all.meet(
                        &self
                            .terms
                            .members(self.schema.member_set(domain, member))
                            .unwrap_or_default(),
                    )
                };
                let (mut widest, mut covered): (Vec<_>, _) =
                    (set.iter().collect(), Members::default());
                widest
                    .sort_by_cached_key(|&member| std::cmp::Reverse(family(member).iter().count()));
                let alternative = |member: u32| {
                    if Members::one(member).without(&covered).is_empty() {
                        return None;
                    }
                    let excluded = family(member).without(&set);
                    let allowed = excluded
                        .iter()
                        .fold(family(member), |left, other| left.without(&family(other)));
                    covered = all.without(&all.without(&covered).without(&allowed));
                    Some(excluded.iter().fold(name(member), |text, other| {
                        format!("{text} & ~{}", name(other))
                    }))
                };
                widest.into_iter().filter_map(alternative).collect()
            }
            Kind::Finite | Kind::String => set.iter().map(name).collect(),
        };
        alternatives.join(" | ")
    }

    fn predicate(&self, path: &[FeatureId], operator: Operator, operands: &[TermId]) -> String {
        let operand = |&term: &TermId| match self.terms.get(term) {
            Term::Text(items) => {
                Quoted(&String::from_utf8_lossy(self.terms.text(items))).to_string()
            }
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
            Predicate::Mapping(row) => self.schema.mappings.name.get(row).unwrap_or_default(),
        };
        format!(
            "{}{}({})",
            if operator.negated() { "not " } else { "" },
            Bare(name),
            operands.join(", ")
        )
    }
}

/// The name of a class as source.
pub(super) fn class_name(name: &str) -> String {
    if Bare(name).to_string() == name {
        name.into()
    } else {
        Quoted(name).to_string()
    }
}
