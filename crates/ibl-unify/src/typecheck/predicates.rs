//! Predicates, and the calls among their operands.

use super::checker::{Checker, Place, Result, error};
use crate::{Kind, recurse};
use ibl_format::TermId;
use ibl_format::term::{Operator, Predicate};
use ibl_syntax::Diagnostic;
use ibl_syntax::ast::{Name, Operand};

const BUILT_IN: [(&str, Predicate); 3] = [
    ("concat", Predicate::Concat),
    ("starts_with", Predicate::StartsWith),
    ("ends_with", Predicate::EndsWith),
];

/// Whether the language has a predicate of this name.
pub fn is_built_in(name: &str) -> bool {
    BUILT_IN.iter().any(|&(built_in, _)| built_in == name)
}

impl Checker<'_> {
    pub(super) fn predicate(
        &mut self,
        name: &Name,
        operands: &[Operand],
        positive: bool,
    ) -> Result<TermId> {
        let predicate = self.predicate_named(name)?;
        if operands.len() < 2 || operands.len() > 2 && predicate != Predicate::Concat {
            let wanted = if predicate == Predicate::Concat {
                "at least 2"
            } else {
                "2"
            };
            return error(
                name.span,
                format!("`{name}` takes {wanted} arguments, not {}", operands.len()),
            );
        }
        let mut places = Vec::new();
        let arguments = self.operands(name, operands, &mut places)?;
        // The negation also holds where one of the paths is not there.
        let mut alternatives = Vec::new();
        if !positive {
            for place in &places {
                alternatives.push(self.at_place(place, TermId::FAIL, false));
            }
        }
        alternatives.push(
            self.terms
                .predicate(Operator::new(predicate, !positive), &arguments),
        );
        Ok(self.terms.or(alternatives))
    }

    fn predicate_named(&self, name: &Name) -> Result<Predicate> {
        if let Some(&(_, predicate)) = BUILT_IN.iter().find(|(built_in, _)| *built_in == name.text)
        {
            return Ok(predicate);
        }
        let mappings = &self.schema.mappings;
        if let Ok(Some(mapping)) = mappings.find(&name.text) {
            return Ok(Predicate::Mapping(mapping));
        }
        let known = BUILT_IN
            .iter()
            .map(|&(name, _)| name)
            .chain(mappings.names());
        let error = Diagnostic::error(name.span, format!("unknown predicate or mapping `{name}`"));
        Err(error.suggest(&name.text, known).into())
    }

    /// The terms of the operands of `name`. The paths among them are added to `places`.
    fn operands(
        &mut self,
        name: &Name,
        operands: &[Operand],
        places: &mut Vec<Place>,
    ) -> Result<Vec<TermId>> {
        let mut arguments = Vec::new();
        for operand in operands {
            arguments.push(match operand {
                Operand::String(text) => self.string(text),
                Operand::Call(call) => recurse(|| self.call(&call.name, &call.operands, places))?,
                Operand::Path(path) => {
                    let place = self.place(path)?;
                    if self.schema.kind(place.end.domain) != Kind::String {
                        let ty = self.schema.type_name(place.end);
                        return error(
                            path.span(),
                            format!("`{name}` works on strings, and `{path}` has type `{ty}`"),
                        );
                    }
                    let term = self.terms.steps(place.origin, &place.features);
                    places.push(place);
                    term
                }
            });
        }
        Ok(arguments)
    }

    /// A `concat` or a mapping without its last operand, which stands for that.
    fn call(
        &mut self,
        name: &Name,
        operands: &[Operand],
        places: &mut Vec<Place>,
    ) -> Result<TermId> {
        let predicate = self.predicate_named(name)?;
        match predicate {
            Predicate::Mapping(_) if operands.len() != 1 => {
                return error(
                    name.span,
                    format!(
                        "as an argument, `{name}` takes 1 argument, not {}",
                        operands.len()
                    ),
                );
            }
            Predicate::Mapping(_) | Predicate::Concat => {}
            _ => {
                return error(
                    name.span,
                    format!("`{name}` is a test, and gives no string"),
                );
            }
        }
        self.has_calls = true;
        let arguments = self.operands(name, operands, places)?;
        Ok(self
            .terms
            .predicate(Operator::new(predicate, false), &arguments))
    }
}
