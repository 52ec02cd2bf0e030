//! Descriptions, checked against the types and with every negation pushed inward.

use super::refusal::{Refusal, Result, require};
use super::types::{EMPTY_LIST, NON_EMPTY_LIST, Set, Step, Type, Types};
use ibl_syntax::Span;
use ibl_syntax::ast::{
    Anchor, Constraint, ConstraintKind, Description, Mapping, Name, Operand, Piece, Rule, Value,
};
use std::collections::BTreeMap;

pub type Path = Vec<Step>;

#[derive(Clone, Debug)]
pub enum Formula {
    All(Vec<Formula>),
    Any(Vec<Formula>),
    /// The path exists, and its value is in the set.
    Within(Path, Set),
    Text(Path, String),
    Same(Path, Path),
    /// A predicate that must come out as the flag says. All of its paths exist.
    Test(Predicate, bool, Vec<Argument>),
}

#[derive(Clone, Debug)]
pub enum Argument {
    Text(String),
    Path(Path),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Predicate {
    Equal,
    Concat,
    StartsWith,
    EndsWith,
    Mapping(String),
}

/// What descriptions may refer to.
#[derive(Default)]
pub struct Names {
    pub types: Types,
    pub macros: BTreeMap<String, Value>,
    pub mappings: BTreeMap<String, Mapping>,
}

impl Names {
    /// `text` with the mapping's one match replaced.
    pub fn map(&self, mapping: &str, text: &str) -> Option<String> {
        let Mapping { anchor, rules, .. } = &self.mappings[mapping];
        let starts = (0..=text.len()).filter(|&start| text.is_char_boundary(start));
        let matches = starts.flat_map(|start| {
            let matching = rules
                .iter()
                .map(plain)
                .filter(move |(from, _)| text[start..].starts_with(from));
            matching.map(move |(from, to)| (start, start + from.len(), to))
        });
        let allowed = matches.filter(|&(start, end, _)| match anchor {
            Anchor::Prefix => start == 0,
            Anchor::Suffix => end == text.len(),
            Anchor::First | Anchor::Last => true,
            Anchor::Every => unreachable!("{NO_SOUND_CHANGES}"),
        });
        let (start, end, to) = allowed.min_by_key(|&(start, end, _)| match anchor {
            Anchor::First | Anchor::Prefix => (start, text.len() - end),
            Anchor::Last | Anchor::Suffix | Anchor::Every => (text.len() - end, start),
        })?;
        Some(format!("{}{to}{}", &text[..start], &text[end..]))
    }
}

const NO_SOUND_CHANGES: &str = "sound changes have a reference of their own";

/// Both sides of a rule that replaces one string by another.
pub fn plain(rule: &Rule) -> (&str, &str) {
    match (&rule.from, &rule.to[..]) {
        (Value::String(from), [Piece::String(to)]) => (&from.text, &to.text),
        _ => unreachable!("{NO_SOUND_CHANGES}"),
    }
}

pub fn exists(path: &[Step]) -> Formula {
    Formula::Within(path.to_vec(), Set::MAX)
}

fn missing(path: &[Step]) -> Formula {
    Formula::Any(
        (0..path.len())
            .map(|end| Formula::Within(path[..end].to_vec(), !path[end].owners))
            .collect(),
    )
}

/// The conjunction, or under a negation the disjunction.
fn both(holds: bool, operands: Vec<Formula>) -> Formula {
    if holds {
        Formula::All(operands)
    } else {
        Formula::Any(operands)
    }
}

fn within(path: &[Step], set: Set, holds: bool) -> Formula {
    if holds {
        Formula::Within(path.to_vec(), set)
    } else {
        Formula::Any(vec![missing(path), Formula::Within(path.to_vec(), !set)])
    }
}

/// A predicate is false where one of its paths is missing, too.
fn refuted(predicate: Predicate, arguments: Vec<Argument>) -> Formula {
    let mut ways = Vec::new();
    for argument in &arguments {
        if let Argument::Path(path) = argument {
            ways.push(missing(path));
        }
    }
    ways.push(Formula::Test(predicate, false, arguments));
    Formula::Any(ways)
}

/// Reads the descriptions of one class at one location. Throughout, `holds` is false under a negation.
pub struct Reader<'a> {
    pub names: &'a Names,
    pub ty: &'a Type,
    pub at: &'a [Step],
}

impl Reader<'_> {
    pub fn description(&self, description: &Description, holds: bool) -> Result<Formula> {
        Ok(both(
            holds,
            description
                .0
                .iter()
                .map(|operand| self.constraint(operand, holds))
                .collect::<Result<_>>()?,
        ))
    }

    pub fn atomic_defaults(
        &self,
        description: &Description,
        defaults: &mut Vec<Formula>,
    ) -> Result<()> {
        for constraint in &description.0 {
            match &constraint.kind {
                ConstraintKind::Equation {
                    path,
                    negated: false,
                    value,
                } => {
                    self.split(&self.path(&path.0)?, value, defaults)?;
                }
                _ => defaults.push(self.constraint(constraint, true)?),
            }
        }
        Ok(())
    }

    fn split(&self, path: &[Step], value: &Value, defaults: &mut Vec<Formula>) -> Result<()> {
        // The whole is read first, so that it is checked whether or not it splits.
        let whole = self.value(path, value, true)?;
        match value {
            Value::Macro(name) => self.split(path, self.expand(name)?, defaults)?,
            Value::Both(values) => {
                for value in values {
                    self.split(path, value, defaults)?;
                }
            }
            Value::Record(pairs, _) if !pairs.is_empty() => {
                for (inner, value) in pairs {
                    self.split(&self.below(path, &inner.0)?, value, defaults)?;
                }
            }
            _ => defaults.push(whole),
        }
        Ok(())
    }

    fn path(&self, names: &[Name]) -> Result<Path> {
        Ok([self.at, &self.names.types.path(self.ty, names)?].concat())
    }

    fn below(&self, path: &[Step], names: &[Name]) -> Result<Path> {
        Ok([path, &self.names.types.path(type_of(path), names)?].concat())
    }

    fn expand(&self, name: &Name) -> Result<&Value> {
        self.names
            .macros
            .get(&*name.text)
            .ok_or(Refusal::Invalid(name.span, "no such macro"))
    }

    fn constraint(&self, constraint: &Constraint, holds: bool) -> Result<Formula> {
        match &constraint.kind {
            ConstraintKind::Not(inner) => self.constraint(inner, !holds),
            ConstraintKind::Group(alternatives) => Ok(both(
                !holds,
                alternatives
                    .iter()
                    .map(|one| self.description(one, holds))
                    .collect::<Result<_>>()?,
            )),
            ConstraintKind::Equation {
                path,
                negated,
                value,
            } => self.value(&self.path(&path.0)?, value, holds != *negated),
            ConstraintKind::Predicate { name, operands } => self.predicate(name, operands, holds),
        }
    }

    fn predicate(&self, name: &Name, operands: &[Operand], holds: bool) -> Result<Formula> {
        let predicate = match (&*name.text, operands.len()) {
            ("concat", 2..) => Predicate::Concat,
            ("starts_with", 2) => Predicate::StartsWith,
            ("ends_with", 2) => Predicate::EndsWith,
            (mapping, 2) if self.names.mappings.contains_key(mapping) => {
                Predicate::Mapping(mapping.into())
            }
            _ => return Err(Refusal::Invalid(name.span, "no such predicate")),
        };
        let arguments = operands.iter().map(|operand| match operand {
            Operand::String(text) => Ok(Argument::Text(text.text.to_string())),
            Operand::Path(written) => {
                let path = self.path(&written.0)?;
                require(
                    *type_of(&path) == Type::String,
                    written.span(),
                    "an operand is no string",
                )?;
                Ok(Argument::Path(path))
            }
            Operand::Call(_) => unreachable!("{NO_SOUND_CHANGES}"),
        });
        let arguments = arguments.collect::<Result<_>>()?;
        Ok(if holds {
            Formula::Test(predicate, true, arguments)
        } else {
            refuted(predicate, arguments)
        })
    }

    fn is_top_level_feature(&self, name: &Name) -> bool {
        let types = &self.names.types;
        types
            .step(self.ty, &name.text)
            .is_some_and(|step| step.owners & types.all(self.ty) != 0)
    }

    /// The set that a value stands for, if it is made of atoms or types alone.
    fn set(&self, ty: &Type, value: &Value) -> Option<Set> {
        match value {
            Value::Name(name) if name.quoted || !self.is_top_level_feature(name) => {
                self.names.types.named(ty, &name.text)
            }
            Value::Macro(name) => self.set(ty, self.expand(name).ok()?),
            Value::Not(inner) => Some(!self.set(ty, inner)?),
            // Each alternative between record types is a branch, with the features of its own type.
            Value::Either(_) | Value::Both(_) if !matches!(ty, Type::Finite(_)) => None,
            Value::Either(values) => values
                .iter()
                .try_fold(0, |set, value| Some(set | self.set(ty, value)?)),
            Value::Both(values) => values
                .iter()
                .try_fold(Set::MAX, |set, value| Some(set & self.set(ty, value)?)),
            _ => None,
        }
    }

    fn value(&self, path: &[Step], value: &Value, holds: bool) -> Result<Formula> {
        let types = &self.names.types;
        let ty = type_of(path);
        if let Some(set) = self.set(ty, value) {
            return Ok(within(path, set, holds));
        }
        let each = |values: &[Value]| {
            values
                .iter()
                .map(|value| self.value(path, value, holds))
                .collect::<Result<_>>()
        };
        Ok(match value {
            Value::Macro(name) => self.value(path, self.expand(name)?, holds)?,
            Value::Both(values) => both(holds, each(values)?),
            Value::Either(values) => both(!holds, each(values)?),
            Value::Not(inner) => both(
                holds,
                vec![
                    within(path, Set::MAX, holds),
                    self.value(path, inner, !holds)?,
                ],
            ),
            Value::Path(other) => self.equation(path, self.path(&other.0)?, holds, other.span())?,
            Value::Name(name) => {
                require(
                    types.named(ty, &name.text).is_none(),
                    name.span,
                    "an ambiguous name",
                )?;
                self.equation(
                    path,
                    self.path(std::slice::from_ref(name))?,
                    holds,
                    name.span,
                )?
            }
            Value::String(text) => {
                require(*ty == Type::String, text.span, "a string where none can be")?;
                let text = text.text.to_string();
                if holds {
                    Formula::Text(path.to_vec(), text)
                } else {
                    refuted(
                        Predicate::Equal,
                        vec![Argument::Path(path.to_vec()), Argument::Text(text)],
                    )
                }
            }
            Value::Record(pairs, _) => {
                let mut operands = vec![within(path, Set::MAX, holds)];
                for (inner, value) in pairs {
                    operands.push(self.value(&self.below(path, &inner.0)?, value, holds)?);
                }
                both(holds, operands)
            }
            Value::List {
                members,
                open,
                span,
            } => {
                require(
                    matches!(ty, Type::List(_)),
                    *span,
                    "a list where none can be",
                )?;
                let step = |name| types.step(ty, name).expect("lists have both features");
                let mut cell = path.to_vec();
                let mut operands = Vec::new();
                for member in members {
                    operands.push(within(&cell, NON_EMPTY_LIST, holds));
                    operands.push(self.value(
                        &[&cell[..], &[step("first")]].concat(),
                        member,
                        holds,
                    )?);
                    cell.push(step("rest"));
                }
                if !open {
                    operands.push(within(&cell, EMPTY_LIST, holds));
                }
                both(holds, operands)
            }
        })
    }

    fn equation(&self, left: &[Step], right: Path, holds: bool, span: Span) -> Result<Formula> {
        let types = &self.names.types;
        let ty = type_of(left);
        require(
            types.can_equate(ty, type_of(&right)),
            span,
            "the two sides differ in type",
        )?;
        match ty {
            _ if holds => Ok(Formula::Same(left.to_vec(), right)),
            Type::String => Ok(refuted(
                Predicate::Equal,
                vec![Argument::Path(left.to_vec()), Argument::Path(right)],
            )),
            Type::Finite(_) => {
                let differ = |atom: usize| {
                    Formula::All(vec![
                        within(left, 1 << atom, true),
                        within(&right, !(1 << atom), true),
                    ])
                };
                let ways = [missing(left), missing(&right)]
                    .into_iter()
                    .chain((0..types.atoms(ty).len()).map(differ));
                Ok(Formula::Any(ways.collect()))
            }
            _ => Err(Refusal::Invalid(
                span,
                "an inequality between records or lists",
            )),
        }
    }
}

pub fn type_of(path: &[Step]) -> &Type {
    &path.last().expect("a written path has a feature").ty
}
