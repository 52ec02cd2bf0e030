//! Descriptions to terms, checked against the types. Negation is pushed inward on the way.

use super::elsewhere;
use crate::limits::{
    EXPANSION_SHARE, MAX_ERRORS, MAX_EXPANSION, MAX_EXPANSION_TOTAL, MAX_MACRO_DEPTH,
};
use crate::{Arena, Kind, Members, Schema, Type, recurse};
use compact_str::CompactString;
use ibl_format::term::{Term, flag};
use ibl_format::{FeatureId, TermId};
use ibl_syntax::ast::{Constraint, ConstraintKind, Description, Name, Path, Value};
use ibl_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub(super) type Result<T> = std::result::Result<T, Box<Diagnostic>>;

pub(super) fn error<T>(span: Span, message: String) -> Result<T> {
    Err(Diagnostic::error(span, message).into())
}

/// Where macros are defined.
pub trait Macros {
    /// The value of a macro.
    fn value(&self, name: &str) -> Option<Cow<'_, Value>>;
    /// The names of all.
    fn names(&self) -> Vec<&str>;
}

/// What a description is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// A structure of this type.
    Class(Type),
    /// The entries `in` and `out`.
    Generator,
}

/// A checked path.
pub(super) struct Place {
    /// [`TermId::ROOT`] or [`TermId::OUT`].
    pub(super) origin: TermId,
    /// The type of the node that it starts at.
    pub(super) start: Type,
    pub(super) features: Vec<FeatureId>,
    /// The type of the node that it ends at.
    pub(super) end: Type,
}

/// A macro's name, the subject, the type of the node that it describes, and whether it is not negated.
type MacroUse = (CompactString, Subject, Type, bool);

/// A macro's term, and what it adds to a checker's `size` and `spent`.
type Expansion = (TermId, usize, usize);

/// Turns descriptions into terms.
pub struct Checker<'a> {
    /// Where the terms go.
    pub terms: Arena<'a>,
    /// What the next descriptions are about.
    pub subject: Subject,
    /// If present, the strings that descriptions spell out go here, and the terms have slots for them.
    pub slots: Option<Vec<CompactString>>,
    /// Whether some predicate has had a call among its operands.
    pub has_calls: bool,
    pub(super) schema: &'a Schema<'a>,
    macros: &'a dyn Macros,
    /// The macros that have been expanded.
    pub(super) expanded: FxHashMap<MacroUse, Expansion>,
    /// The macros that are being expanded.
    pub(super) active: Vec<CompactString>,
    /// Values in the present constraint so far.
    pub(super) size: usize,
    /// Records, lists and defaults that macros have expanded to in all constraints, and how many they may.
    pub(super) spent: usize,
    allowance: usize,
}

impl<'a> Checker<'a> {
    /// A checker for descriptions of entries.
    pub fn new(schema: &'a Schema<'a>, terms: Arena<'a>, macros: &'a dyn Macros) -> Self {
        let subject = Subject::Class(schema.root());
        let expanded = FxHashMap::default();
        Checker {
            terms,
            subject,
            slots: None,
            has_calls: false,
            schema,
            macros,
            expanded,
            active: Vec::new(),
            size: 0,
            spent: 0,
            allowance: MAX_EXPANSION_TOTAL,
        }
    }

    /// The term of one constraint at the top of a description.
    pub fn constraint(&mut self, constraint: &Constraint) -> Result<TermId> {
        self.begin();
        self.holds(constraint, true)
    }

    /// The term of a description. A constraint with an error is left out, and the error added to `errors`.
    pub fn description(
        &mut self,
        description: &Description,
        errors: &mut Vec<Diagnostic>,
    ) -> TermId {
        let check = |constraint| {
            (errors.len() <= MAX_ERRORS).then(|| {
                self.constraint(constraint)
                    .map_err(|error| errors.push(*error))
                    .ok()
            })
        };
        let terms: Vec<_> = description.0.iter().map_while(check).flatten().collect();
        self.terms.all(terms)
    }

    /// The atomic defaults of a constraint at the top of a default section, each with the place of its value.
    pub fn defaults(&mut self, constraint: &Constraint) -> Result<Vec<(TermId, Span)>> {
        let ConstraintKind::Equation {
            path,
            negated: false,
            value,
        } = &constraint.kind
        else {
            return Ok(vec![(self.constraint(constraint)?, constraint.span)]);
        };
        self.begin();
        let Place {
            mut features, end, ..
        } = self.place(path)?;
        let mut atoms = Vec::new();
        self.split(&mut features, end, value, &mut atoms)?;
        Ok(atoms)
    }

    /// The features of a path in the subject, and the type that it leads to.
    pub fn path(&self, path: &Path) -> Result<(Vec<FeatureId>, Type)> {
        self.place(path).map(|place| (place.features, place.end))
    }

    fn split(
        &mut self,
        at: &mut Vec<FeatureId>,
        ty: Type,
        value: &Value,
        atoms: &mut Vec<(TermId, Span)>,
    ) -> Result<()> {
        self.grow(1, value)?;
        recurse(|| match value {
            Value::Record(pairs, _) if !pairs.is_empty() => {
                pairs.iter().try_for_each(|(path, value)| {
                    let depth = at.len();
                    let place = self.descend(TermId::HERE, ty, &path.0)?;
                    at.extend(place.features);
                    self.split(at, place.end, value, atoms)?;
                    at.truncate(depth);
                    Ok(())
                })
            }
            Value::Both(values) => values
                .iter()
                .try_for_each(|value| self.split(at, ty, value, atoms)),
            Value::Macro(name) => {
                let first = atoms.len();
                self.expand(name, |checker, value| checker.split(at, ty, value, atoms))?;
                for atom in atoms[first..].iter_mut() {
                    atom.1 = name.span;
                }
                Ok(())
            }
            _ => {
                self.grow(at.len(), value)?;
                self.spend(
                    if self.active.is_empty() {
                        0
                    } else {
                        1 + at.len() / 4
                    },
                    value,
                )?;
                let term = self.value(value, ty, true)?;
                atoms.push((self.terms.under(at, term), value.span()));
                Ok(())
            }
        })
    }

    fn begin(&mut self) {
        (self.size, self.allowance) = (0, self.allowance.saturating_add(EXPANSION_SHARE));
    }

    /// Counts what the compiler will take apart again at every use, unlike atoms and strings.
    pub(super) fn spend(&mut self, parts: usize, value: &Value) -> Result<()> {
        self.spent += parts;
        if parts > 0 && self.spent > self.allowance {
            let limit = format!("{MAX_EXPANSION_TOTAL} records, lists and defaults in all");
            return error(
                value.span(),
                format!(
                    "the limit on macro expansion is {limit}, and {EXPANSION_SHARE} more for each constraint"
                ),
            );
        }
        Ok(())
    }

    pub(super) fn grow(&mut self, by: usize, value: &Value) -> Result<()> {
        self.size += by;
        if self.size > MAX_EXPANSION {
            let message =
                format!("the limit on macro expansion is {MAX_EXPANSION} values in one constraint");
            return error(value.span(), message);
        }
        Ok(())
    }

    /// Calls `check` with the value of a macro.
    pub(super) fn expand<T>(
        &mut self,
        name: &Name,
        check: impl FnOnce(&mut Self, &Value) -> Result<T>,
    ) -> Result<T> {
        let macros = self.macros;
        let Some(value) = macros.value(&name.text) else {
            let error = Diagnostic::error(name.span, format!("unknown macro `{name}`"));
            return Err(error.suggest(&name.text, macros.names()).into());
        };
        if self.active.contains(&name.text) {
            return error(name.span, format!("macro `{name}` is defined by itself"));
        } else if self.active.len() >= MAX_MACRO_DEPTH {
            return error(
                name.span,
                format!("the limit on macro expansion is a depth of {MAX_MACRO_DEPTH} macros"),
            );
        }
        self.active.push(name.text.clone());
        let checked = check(self, &value);
        self.active.pop();
        let outermost = self.active.is_empty();
        checked.map_err(|error| {
            if outermost {
                error.also(name.span, "in the macro used here").into()
            } else {
                error
            }
        })
    }

    pub(super) fn subject_type(&self) -> Type {
        if let Subject::Class(ty) = self.subject {
            ty
        } else {
            self.schema.root()
        }
    }

    pub(super) fn place(&self, path: &Path) -> Result<Place> {
        self.resolve(&path.0)
    }

    pub(super) fn resolve(&self, names: &[Name]) -> Result<Place> {
        match (self.subject, names) {
            (Subject::Generator, [first, rest @ ..]) => match first.text.as_str() {
                "in" => self.descend(TermId::ROOT, self.schema.root(), rest),
                "out" => self.descend(TermId::OUT, self.schema.root(), rest),
                _ => error(
                    first.span,
                    format!("a path in a generator starts with `in` or `out`, not with `{first}`"),
                ),
            },
            _ => self.descend(TermId::ROOT, self.subject_type(), names),
        }
    }

    pub(super) fn descend(&self, origin: TermId, start: Type, names: &[Name]) -> Result<Place> {
        let mut place = Place {
            origin,
            start,
            features: Vec::with_capacity(names.len()),
            end: start,
        };
        for name in names {
            let Some(feature) = self.schema.feature(place.end.domain, &name.text) else {
                return Err(self.no_feature(&place, name).into());
            };
            place.features.push(feature);
            place.end = self.schema.value_type(feature);
        }
        Ok(place)
    }

    /// The error for a feature that the end of `place` lacks.
    fn no_feature(&self, place: &Place, name: &Name) -> Diagnostic {
        let schema = self.schema;
        let message = format!(
            "type `{}` has no feature `{name}`",
            schema.type_name(place.end)
        );
        let siblings = schema
            .feature_rows(place.end.domain)
            .map(|feature| schema.feature_name(FeatureId(feature)));
        let error = Diagnostic::error(name.span, message).suggest(&name.text, siblings);
        let mut paths = elsewhere::paths_to(schema, place.start, |other| other == name.text);
        if paths.is_empty() && error.help.is_none() {
            let near =
                ibl_syntax::nearest(&name.text, elsewhere::feature_names(schema, place.start));
            paths = elsewhere::paths_to(schema, place.start, |other| near.contains(&other));
        }
        if paths.is_empty() {
            return error;
        }
        let origin = match (self.subject, place.origin) {
            (Subject::Generator, TermId::ROOT) => "in^",
            (Subject::Generator, TermId::OUT) => "out^",
            _ => "",
        };
        let paths: Vec<_> = paths
            .iter()
            .map(|path| format!("`{origin}{path}`"))
            .collect();
        error.help(format!("did you mean {}?", paths.join(" or ")))
    }

    pub(super) fn allowed(&self, ty: Type) -> Members {
        self.terms.members(ty.allows).unwrap_or_default()
    }

    /// The members of `ty` that have a feature, or with `has` false those that lack it.
    pub(super) fn having(&self, ty: Type, feature: FeatureId, has: bool) -> Members {
        let needs = self
            .terms
            .members(self.schema.needs(feature))
            .unwrap_or_default();
        if has {
            self.allowed(ty).meet(&needs)
        } else {
            self.allowed(ty).without(&needs)
        }
    }

    /// `value` holds at the end of `features`; or, unless `exists`, the path is not there.
    pub(super) fn along(
        &mut self,
        start: Type,
        features: &[FeatureId],
        value: TermId,
        exists: bool,
    ) -> TermId {
        if exists {
            return self.terms.under(features, value);
        }
        (0..features.len()).rfold(value, |value, i| {
            let ty = if i == 0 {
                start
            } else {
                self.schema.value_type(features[i - 1])
            };
            let lacks = self.having(ty, features[i], false);
            let alternatives = [
                self.terms.set(&lacks),
                self.terms.record(&[(features[i], value)]),
            ];
            self.terms.or(alternatives)
        })
    }

    /// [`Self::along`] a place, as a term for the root.
    pub(super) fn at_place(&mut self, place: &Place, value: TermId, exists: bool) -> TermId {
        let term = self.along(place.start, &place.features, value, exists);
        if place.origin == TermId::ROOT {
            term
        } else {
            self.terms.at(place.origin, term)
        }
    }

    /// The conjunction or the disjunction of terms for a node of type `ty`.
    pub(super) fn combine(&mut self, all: bool, ty: Type, terms: Vec<TermId>) -> TermId {
        if all {
            self.terms.all(terms)
        } else {
            self.either(ty, terms)
        }
    }

    /// A disjunction, as small and as far down the structure as its branches allow.
    fn either(&mut self, ty: Type, alternatives: Vec<TermId>) -> TermId {
        // Pruning does not look inside alternatives, so a disjunction of disjunctions must become one.
        let alternatives: Vec<_> = alternatives
            .into_iter()
            .map(|term| self.terms.without_common(term))
            .collect();
        let plain = self.terms.or(alternatives);
        let Term::Or(items) = self.terms.get(plain) else {
            return plain;
        };
        let mut alternatives = self.terms.items(items);
        let only_feature = |&term: &TermId| match self.terms.get(term) {
            Term::Record(items) if items.left == 1 => self.terms.features(items).pop(),
            _ => None,
        };
        if let Some(pairs) = alternatives
            .iter()
            .map(only_feature)
            .collect::<Option<Vec<_>>>()
            && let Some(&(feature, _)) = pairs.first()
            && pairs.iter().all(|pair| pair.0 == feature)
        {
            let values = pairs.into_iter().map(|pair| pair.1).collect();
            let value = recurse(|| self.either(self.schema.value_type(feature), values));
            return self.terms.record(&[(feature, value)]);
        }
        // Sets of record types stay apart: a branch of one type may be sure of a feature that the union is not.
        if self.schema.kind(ty.domain) == Kind::Finite {
            let mut atoms = Vec::new();
            let set = |term| {
                if term == TermId::ANY {
                    Some(self.allowed(ty))
                } else {
                    self.terms.members(term)
                }
            };
            alternatives.retain(|&term| {
                set(term)
                    .map(|set| atoms.extend_from_slice(set.stretches()))
                    .is_none()
            });
            alternatives.insert(0, self.narrowed(ty, &Members::union(atoms)));
            return self.terms.or(alternatives);
        }
        // What all alternatives say is also said beside them, where it can be read without a search.
        let mut common = alternatives.pop().unwrap_or(TermId::ANY);
        while let Some(alternative) = alternatives.pop().filter(|_| common != TermId::ANY) {
            common = self
                .terms
                .common(common, alternative, flag::OR | flag::PATH);
        }
        self.terms.all([common, plain])
    }

    /// The node, which is of type `ty`, is one of `members`.
    pub(super) fn narrowed(&mut self, ty: Type, members: &Members) -> TermId {
        let allowed = self.allowed(ty);
        let members = allowed.meet(members);
        if members == allowed {
            TermId::ANY
        } else {
            self.terms.set(&members)
        }
    }

    /// The term that says that a constraint holds, or with `positive` false that it does not.
    fn holds(&mut self, constraint: &Constraint, positive: bool) -> Result<TermId> {
        recurse(|| match &constraint.kind {
            ConstraintKind::Not(inner) => self.holds(inner, !positive),
            ConstraintKind::Equation {
                path,
                negated,
                value,
            } => {
                let place = self.place(path)?;
                let positive = positive != *negated;
                let value = self.value(value, place.end, positive)?;
                Ok(self.at_place(&place, value, positive))
            }
            ConstraintKind::Group(alternatives) => {
                let ty = self.subject_type();
                let check = |description: &Description| {
                    let terms = description
                        .0
                        .iter()
                        .map(|inner| self.holds(inner, positive))
                        .collect::<Result<_>>()?;
                    Ok(self.combine(positive, ty, terms))
                };
                let terms = alternatives.iter().map(check).collect::<Result<_>>()?;
                Ok(self.combine(!positive, ty, terms))
            }
            ConstraintKind::Predicate { name, operands } => {
                self.predicate(name, operands, positive)
            }
        })
    }
}
