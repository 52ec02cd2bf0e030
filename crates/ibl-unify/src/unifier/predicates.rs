//! Predicates: each waits until enough of its operands are known, and then runs once.

use super::records::{Extent, NodeId, StrId, Undo, Value, Waiting};
use super::{DAMAGED, Unifier};
use crate::Result;
use ibl_format::TermId;
use ibl_format::term::{Items, Operator, Predicate, ReadTerms, Term};

impl Unifier<'_> {
    /// Adds the predicate that `term` is. It runs at the next [`Self::wake`].
    pub(super) fn post(
        &mut self,
        here: NodeId,
        term: TermId,
        operator: Operator,
        operands: Items,
    ) -> Result<bool> {
        if operands.left < 2 || operands.left > 2 && operator.predicate() != Predicate::Concat {
            return Err(DAMAGED.into());
        }
        let start = self.s.operands.len();
        let mut has_calls = false;
        if !self.push_operands(here, operands, &mut has_calls)? {
            return Ok(false);
        }
        let operands = Extent::of(start..self.s.operands.len());
        self.add_waiting(operator, operands, has_calls.then_some(term))?;
        Ok(true)
    }

    pub(super) fn add_waiting(
        &mut self,
        operator: Operator,
        operands: Extent,
        calls: Option<TermId>,
    ) -> Result<()> {
        self.s.waiting.push(Waiting {
            operator,
            operands,
            calls,
            done: false,
        });
        self.s.awake = true;
        self.within_size()
    }

    /// Enters the paths among some operands, and pushes the nodes of all. Gives whether the paths can exist.
    fn push_operands(
        &mut self,
        here: NodeId,
        mut operands: Items,
        has_calls: &mut bool,
    ) -> Result<bool> {
        self.spend(operands.left as usize)?;
        while let Some(operand) = self.terms.next(&mut operands)? {
            let node = match self.terms.term(operand)? {
                literal @ (Term::Text(_) | Term::Slot(_)) => {
                    let string = self.literal(literal)?;
                    Some(self.string_node(string)?)
                }
                Term::Predicate(_, inner) => {
                    *has_calls = true;
                    self.within_size()?;
                    if self.deeper(|u| u.push_operands(here, inner, has_calls))? {
                        continue;
                    }
                    None
                }
                _ => self.walk(here, operand, Self::enter)?,
            };
            let Some(node) = node else {
                return Ok(false);
            };
            self.s.operands.push(node);
        }
        Ok(true)
    }

    /// Runs predicates until none can run. Gives whether all held.
    pub(super) fn wake(&mut self) -> Result<bool> {
        while std::mem::take(&mut self.s.awake) {
            self.spend(self.s.waiting.len() / 2)?;
            for at in 0..self.s.waiting.len() {
                let waiting = self.s.waiting[at];
                if waiting.done {
                    continue;
                }
                let verdict = match waiting.calls {
                    None => self.run(waiting)?,
                    Some(term) => self.run_calls(waiting, term)?,
                };
                match verdict {
                    None => {}
                    Some(false) => return Ok(false),
                    Some(true) => {
                        self.s.waiting[at].done = true;
                        self.s.trail.push(Undo::Waiting(at as u32));
                    }
                }
            }
        }
        Ok(true)
    }

    /// Whether a predicate without calls holds, or `None` if it has to wait.
    fn run(&mut self, waiting: Waiting) -> Result<Option<bool>> {
        let operands = waiting.operands.range();
        let first = operands.start;
        let last = operands.end - 1;
        let negated = waiting.operator.negated();
        self.spend((last - first) / 4)?;
        let mut unknowns = operands.filter(|&at| self.operand(at).is_none());
        let unknown = unknowns.next();
        if unknowns.next().is_some() || unknown.is_some() && negated {
            return Ok(None);
        }
        let predicate = waiting.operator.predicate();
        let holds = match (predicate, unknown, self.operand(first), self.operand(last)) {
            (Predicate::Concat, Some(gap), _, Some(whole)) => {
                let before = self.join(first..gap)?;
                let after = self.join(gap + 1..last)?;
                let rest = self.cut(whole, before, after)?;
                let rest = rest.or_else(|| self.miss(predicate, whole));
                self.bind_operand(gap, rest)?
            }
            (Predicate::Concat, ..) => {
                let whole = self.join(first..last)?;
                self.bind_operand(last, Some(whole))?
            }
            (Predicate::Mapping(mapping), _, Some(input), _) => {
                let mut output = self.map(mapping, input)?;
                // With both strings known, a mapping is only a test.
                if output.is_none() && unknown.is_some() {
                    output = self.miss(predicate, input);
                }
                self.bind_operand(last, output)?
            }
            (Predicate::Equal, None, string, _) => self.bind_operand(last, string)?,
            (Predicate::StartsWith, _, Some(whole), Some(prefix)) => {
                let empty = self.join(0..0)?;
                self.cut(whole, prefix, empty)?.is_some()
            }
            (Predicate::EndsWith, _, Some(whole), Some(suffix)) => {
                let empty = self.join(0..0)?;
                self.cut(whole, empty, suffix)?.is_some()
            }
            _ => return Ok(None),
        };
        Ok(Some(holds != negated))
    }

    /// Whether a string was computed, and an operand is or becomes that string.
    fn bind_operand(&mut self, at: usize, computed: Option<StrId>) -> Result<bool> {
        match computed {
            Some(string) => self.bind(self.s.operands[at], string),
            None => Ok(false),
        }
    }

    /// The operands of a predicate that are not known.
    pub(super) fn unknowns(&self, waiting: Waiting) -> impl Iterator<Item = NodeId> {
        let operands = &self.s.operands[waiting.operands.range()];
        let nodes = operands.iter().map(|&id| self.find(id));
        nodes.filter(|&id| self.value(id) == Value::Unknown)
    }
}
