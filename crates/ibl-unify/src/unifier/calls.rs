//! Calls: a `concat` or a mapping that stands as an operand, for its result.
//!
//! A predicate with calls waits until all their operands are known. It then gives way to the same predicate on their
//! results, or is false if one has none.

use super::records::{Extent, NodeId, Waiting};
use super::{DAMAGED, Unifier};
use crate::Result;
use ibl_format::TermId;
use ibl_format::term::{Items, Operator, Predicate, ReadTerms, Term};

/// The progress of a walk over a predicate's term and its nodes side by side.
struct Walk {
    /// The position in [`super::Scratch::operands`] of the next operand that is no call.
    next: usize,
    /// Whether the predicate is negated, so that a call without a result does not make it fail.
    negated: bool,
}

impl Unifier<'_> {
    /// Like [`Self::run`]. `Some(true)` may mean that the predicate has been replaced.
    #[cold]
    pub(super) fn run_calls(&mut self, waiting: Waiting, term: TermId) -> Result<Option<bool>> {
        let Term::Predicate(operator, operands) = self.terms.term(term)? else {
            return Err(DAMAGED.into());
        };
        let first = waiting.operands.start as usize;
        if !self.calls_are_ready(operands, &mut first.clone(), false)? {
            return Ok(None);
        }
        let negated = operator.negated();
        let Some(results) = self.evaluate(
            operands,
            &mut Walk {
                next: first,
                negated,
            },
        )?
        else {
            return Ok(Some(negated));
        };
        self.add_waiting(operator, results, None)?;
        Ok(Some(true))
    }

    /// Whether each operand that lies within a call is known.
    fn calls_are_ready(
        &mut self,
        mut operands: Items,
        next: &mut usize,
        in_call: bool,
    ) -> Result<bool> {
        while let Some(operand) = self.terms.next(&mut operands)? {
            self.spend(1)?;
            let is_ready = if let Term::Predicate(_, inner) = self.terms.term(operand)? {
                self.deeper(|u| u.calls_are_ready(inner, next, true))?
            } else {
                *next += 1;
                !in_call || self.operand(*next - 1).is_some()
            };
            if !is_ready {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Pushes the operands anew, each call as its result. Gives `None` if a call has none.
    fn evaluate(&mut self, mut operands: Items, walk: &mut Walk) -> Result<Option<Extent>> {
        let base = self.s.arguments.len();
        while let Some(operand) = self.terms.next(&mut operands)? {
            let node = if let Term::Predicate(operator, inner) = self.terms.term(operand)? {
                self.deeper(|u| u.call(operator, inner, walk))?
            } else {
                walk.next += 1;
                Some(self.s.operands[walk.next - 1])
            };
            let Some(node) = node else {
                self.s.arguments.truncate(base);
                return Ok(None);
            };
            self.s.arguments.push(node);
        }
        let start = self.s.operands.len();
        self.s.operands.extend(self.s.arguments.drain(base..));
        Ok(Some(Extent::of(start..self.s.operands.len())))
    }

    /// A node with the result of a call whose operands are known.
    fn call(
        &mut self,
        operator: Operator,
        operands: Items,
        walk: &mut Walk,
    ) -> Result<Option<NodeId>> {
        let Some(arguments) = self.evaluate(operands, walk)?.map(Extent::range) else {
            return Ok(None);
        };
        let result = match operator.predicate() {
            Predicate::Concat => Some(self.join(arguments)?),
            predicate @ Predicate::Mapping(mapping) if arguments.len() == 1 => {
                let input = self.operand(arguments.start).ok_or(DAMAGED)?;
                match self.map(mapping, input)? {
                    None if !walk.negated => self.miss(predicate, input),
                    output => output,
                }
            }
            _ => return Err(DAMAGED.into()),
        };
        let Some(result) = result else {
            return Ok(None);
        };
        // Binding holds the result to the limit on strings.
        let node = self.add_node(crate::Type::default())?;
        self.bind(node, result)?;
        Ok(Some(node))
    }

    /// The term of a predicate with calls, with the next of `operands` in the place of each operand that is no call.
    pub(super) fn with_operands(
        &mut self,
        term: TermId,
        operands: &mut impl Iterator<Item = TermId>,
    ) -> Result<TermId> {
        let Term::Predicate(operator, items) = self.terms.term(term)? else {
            return Ok(operands.next().ok_or(DAMAGED)?);
        };
        let mut items = self.terms.collect(items)?;
        for item in &mut items {
            *item = self.deeper(|u| u.with_operands(*item, operands))?;
        }
        Ok(self.terms.predicate(operator, &items))
    }
}
