//! The right sides of equations.

use super::checker::{Checker, Place, Result, Subject, error};
use crate::{Kind, Members, Type, recurse};
use ibl_format::term::{Operator, Predicate};
use ibl_format::{FeatureId, TermId};
use ibl_syntax::ast::{Name, Path, Value};
use ibl_syntax::{Diagnostic, Span};

/// A lookup decodes all of a word's slots, so further and longer strings stay in the terms.
const MAX_SLOTS: usize = 64;
const MAX_SLOT_BYTES: usize = 1024;
/// Up to this many atoms, an inequality has one alternative for each.
const FEW_ATOMS: u32 = 64;

impl Checker<'_> {
    /// The term that says that a node of type `ty` is `value`, or with `positive` false that it is not.
    pub(super) fn value(&mut self, value: &Value, ty: Type, positive: bool) -> Result<TermId> {
        self.grow(1, value)?;
        if !self.active.is_empty()
            && matches!(self.schema.kind(ty.domain), Kind::Record | Kind::List)
        {
            self.spend(1, value)?;
        }
        recurse(|| match value {
            Value::Not(inner) => self.value(inner, ty, !positive),
            Value::Either(values) | Value::Both(values) => {
                let terms = values
                    .iter()
                    .map(|value| self.value(value, ty, positive))
                    .collect::<Result<_>>()?;
                Ok(self.combine(matches!(value, Value::Both(_)) == positive, ty, terms))
            }
            Value::Macro(name) => {
                let key = (name.text.clone(), self.subject, ty, positive);
                let before = (self.size, self.spent);
                if let Some(&(term, size, parts)) = self.expanded.get(&key) {
                    return self
                        .grow(size, value)
                        .and_then(|()| self.spend(parts, value))
                        .map(|()| term);
                }
                let slots = self.slots.take();
                let term = self.expand(name, |checker, value| checker.value(value, ty, positive));
                self.slots = slots;
                term.inspect(|&term| {
                    _ = self
                        .expanded
                        .insert(key, (term, self.size - before.0, self.spent - before.1))
                })
            }
            Value::Record(pairs, _) => {
                let check = |(path, value): &(Path, Value)| {
                    let place = self.descend(TermId::HERE, ty, &path.0)?;
                    let value = self.value(value, place.end, positive)?;
                    Ok(self.along(ty, &place.features, value, positive))
                };
                let terms = pairs.iter().map(check).collect::<Result<_>>()?;
                Ok(self.combine(positive, ty, terms))
            }
            Value::List {
                members,
                open,
                span,
            } => self.list(members, *open, *span, ty, positive),
            Value::String(text) if self.schema.kind(ty.domain) == Kind::String => {
                let text = self.string(text);
                Ok(if positive {
                    text
                } else {
                    self.unequal_string(text)
                })
            }
            Value::String(text) => {
                let message = format!(
                    "expected a value of type `{}`, found a string",
                    self.schema.type_name(ty)
                );
                let error = Diagnostic::error(text.span, message);
                let is_member = self.schema.member(ty.domain, &text.text).is_some();
                Err(if is_member {
                    error.help(format!("write `{text}` without double quotes"))
                } else {
                    error
                }
                .into())
            }
            Value::Path(path) => self.equation(&self.place(path)?, path.span(), ty, positive),
            Value::Name(name) => self.name(name, ty, positive),
        })
    }

    pub(super) fn string(&mut self, Name { text, .. }: &Name) -> TermId {
        if let Some(slots) = &mut self.slots
            && (1..=MAX_SLOT_BYTES).contains(&text.len())
        {
            let slot = slots
                .iter()
                .position(|slot| slot == text)
                .unwrap_or(slots.len());
            if slot < MAX_SLOTS {
                slots.extend((slot == slots.len()).then(|| text.clone()));
                return self.terms.slot(slot as u32);
            }
        }
        self.terms.string(text.as_bytes())
    }

    fn unequal_string(&mut self, other: TermId) -> TermId {
        self.terms.predicate(
            Operator::new(Predicate::Equal, true),
            &[TermId::HERE, other],
        )
    }

    fn list(
        &mut self,
        members: &[Value],
        open: bool,
        span: Span,
        ty: Type,
        positive: bool,
    ) -> Result<TermId> {
        if self.schema.kind(ty.domain) != Kind::List {
            return error(
                span,
                format!(
                    "expected a value of type `{}`, found a list",
                    self.schema.type_name(ty)
                ),
            );
        }
        let first = FeatureId(self.schema.feature_rows(ty.domain).start);
        let rest = FeatureId(first.0.saturating_add(1));
        let member_type = self.schema.value_type(first);
        let members: Vec<_> = members
            .iter()
            .map(|member| self.value(member, member_type, positive))
            .collect::<Result<_>>()?;
        let empty = self.terms.set(&Members::one(0));
        let end = match (open, positive) {
            (true, true) => TermId::ANY,
            (true, false) => TermId::FAIL,
            (false, true) => empty,
            (false, false) => self.terms.set(&Members::one(1)),
        };
        Ok(members.into_iter().rfold(end, |tail, member| {
            if positive {
                return self.terms.record(&[(first, member), (rest, tail)]);
            }
            let alternatives = [
                empty,
                self.terms.record(&[(first, member)]),
                self.terms.record(&[(rest, tail)]),
            ];
            self.terms.or(alternatives)
        }))
    }

    /// Whether a path could start with this name.
    fn is_top_level_feature(&self, name: &Name) -> bool {
        match self.subject {
            Subject::Generator => matches!(name.text.as_str(), "in" | "out"),
            Subject::Class(ty) => self
                .schema
                .feature(ty.domain, &name.text)
                .is_some_and(|f| !self.having(ty, f, true).is_empty()),
        }
    }

    fn name(&mut self, name: &Name, ty: Type, positive: bool) -> Result<TermId> {
        let kind = self.schema.kind(ty.domain);
        let Some(member) = self.schema.member(ty.domain, &name.text) else {
            return match self.resolve(std::slice::from_ref(name)) {
                Ok(place) => self.equation(&place, name.span, ty, positive),
                Err(_) => Err(self.unknown_name(name, ty).into()),
            };
        };
        if !name.quoted && self.is_top_level_feature(name) {
            let what = if kind == Kind::Finite { "atom" } else { "type" };
            let error = Diagnostic::error(
                name.span,
                format!("`{name}` is ambiguous: it names a feature and the {what}"),
            );
            return Err(error
                .help(format!(
                    "write `'{}'` for the {what}, or `^{name}` for the path",
                    name.text
                ))
                .into());
        }
        let descendants = || {
            self.terms
                .members(self.schema.member_set(ty.domain, member))
                .unwrap_or_default()
        };
        let members = if kind == Kind::Finite {
            Members::one(member)
        } else {
            descendants()
        };
        let members = if positive {
            members
        } else {
            self.allowed(ty).without(&members)
        };
        Ok(self.narrowed(ty, &members))
    }

    fn unknown_name(&self, name: &Name, ty: Type) -> Diagnostic {
        let type_name = self.schema.type_name(ty);
        let kind = self.schema.kind(ty.domain);
        let message = match kind {
            Kind::Finite => format!("type `{type_name}` has no atom `{name}`"),
            Kind::Record => {
                format!("`{name}` is neither a type in the family of `{type_name}` nor a path")
            }
            Kind::String | Kind::List => {
                format!("expected a value of type `{type_name}`, and `{name}` is not a path")
            }
        };
        let schema = self.schema;
        let members = || {
            (0..schema.member_count(ty.domain)).map(|member| schema.member_name(ty.domain, member))
        };
        let features = schema
            .feature_rows(self.subject_type().domain)
            .map(|feature| schema.feature_name(FeatureId(feature)));
        let error =
            Diagnostic::error(name.span, message).suggest(&name.text, members().chain(features));
        match kind {
            Kind::String => {
                let near = error
                    .help
                    .as_ref()
                    .map_or_else(String::new, |help| format!("; or {help}"));
                error.help(format!(
                    "a string stands in double quotes: \"{}\"{near}",
                    name.text
                ))
            }
            _ if error.help.is_some() => error,
            Kind::Finite if members().count() <= 24 => error.help(format!(
                "its atoms are {}",
                members().collect::<Vec<_>>().join(", ")
            )),
            _ => error,
        }
    }

    /// The node is the one at `other`, or with `positive` false it differs or `other` is not there.
    fn equation(&mut self, other: &Place, span: Span, ty: Type, positive: bool) -> Result<TermId> {
        if other.end.domain != ty.domain {
            let left = self.schema.type_name(ty);
            let right = self.schema.type_name(other.end);
            return error(
                span,
                format!("expected a value of type `{left}`, found a path of type `{right}`"),
            );
        }
        let path = self.terms.steps(other.origin, &other.features);
        let differs = match self.schema.kind(ty.domain) {
            _ if positive => return Ok(path),
            Kind::String => self.unequal_string(path),
            Kind::Finite => self.unequal_atoms(path, ty),
            Kind::Record | Kind::List => {
                let message = format!(
                    "two paths of type `{}` cannot be unequal",
                    self.schema.type_name(ty)
                );
                return Err(Diagnostic::error(span, message)
                    .help("only atoms and strings can be compared")
                    .into());
            }
        };
        let missing = self.along(other.start, &other.features, TermId::FAIL, false);
        let missing = self.terms.at(other.origin, missing);
        Ok(self.terms.or([missing, differs]))
    }

    fn unequal_atoms(&mut self, path: TermId, ty: Type) -> TermId {
        let count = self.schema.member_count(ty.domain);
        let all = self.allowed(ty);
        let sides: Vec<_> = if count <= FEW_ATOMS {
            (0..count).map(Members::one).collect()
        } else {
            // Two numbers differ when one of their bits does.
            let with_bit = |bit| {
                Members::of(
                    (0..count)
                        .filter(|atom| atom >> bit & 1 == 1)
                        .map(|atom| (atom, atom + 1)),
                )
            };
            (0..=count.ilog2())
                .map(with_bit)
                .flat_map(|side| [all.without(&side), side])
                .collect()
        };
        let alternative = |side: &Members| {
            let here = self.terms.set(side);
            let there = self.terms.set(&all.without(side));
            let there = self.terms.at(path, there);
            self.terms.all([here, there])
        };
        let alternatives: Vec<_> = sides.iter().map(alternative).collect();
        self.terms.or(alternatives)
    }
}
