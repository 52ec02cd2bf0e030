//! Dividing a structure's branches into cases, until no disjunction is left that bears on the nodes in focus.

use super::Unifier;
use super::records::{NodeId, OrId, Value};
use super::touches::{Through, Touch};
use crate::Result;
use ibl_format::TermId;
use ibl_format::term::ReadTerms;
use std::cell::Cell;

/// This many disjunctions are split into their alternatives, which is cheap and does not allocate. Where more bear on
/// the focus, that would multiply out choices that make no difference to it.
pub(super) const PLAIN_SPLITS: u32 = 3;

/// What to do with a case.
pub(super) enum Next {
    Split(OrId),
    Visit,
    /// It has nothing that an earlier case has not had.
    Skip,
}

/// Is given how many disjunctions have been split. It leaves the nodes that matter in [`super::Scratch::focus`].
type Choose<'c, U> = dyn FnMut(&mut U, u32) -> Result<Next> + 'c;
type Visit<'c, U> = dyn FnMut(&mut U) -> Result<()> + 'c;

enum Split {
    /// One case for each atom of a node.
    Atoms(NodeId),
    /// One case for each of these terms in the place of the disjunction.
    Terms(Vec<TermId>),
}

impl Unifier<'_> {
    /// Splits the disjunctions that `choose` picks, and calls `visit` in each consistent case that is left.
    pub(super) fn cases(
        &mut self,
        choose: &mut Choose<'_, Self>,
        visit: &mut Visit<'_, Self>,
    ) -> Result<()> {
        self.cases_at(0, choose, visit)
    }

    /// Calls `visit` in each consistent branch, until it says to stop. Gives whether it saw them all.
    pub fn each_branch(
        &mut self,
        visit: &mut dyn FnMut(&mut Self) -> Result<bool>,
    ) -> Result<bool> {
        let going = Cell::new(true);
        let mut choose = |u: &mut Self, _| {
            u.s.focus.clear();
            Ok(match u.s.pending.iter().position(|or| !or.done) {
                _ if !going.get() => Next::Skip,
                Some(or) => Next::Split(OrId(or as u32)),
                None => Next::Visit,
            })
        };
        self.cases(&mut choose, &mut |u| {
            going.set(visit(u)?);
            Ok(())
        })?;
        Ok(going.get())
    }

    fn cases_at(
        &mut self,
        depth: u32,
        choose: &mut Choose<'_, Self>,
        visit: &mut Visit<'_, Self>,
    ) -> Result<()> {
        match choose(self, depth)? {
            Next::Split(or) => self.split(or, depth, &mut |u| u.cases_at(depth + 1, choose, visit)),
            Next::Visit => visit(self),
            Next::Skip => Ok(()),
        }
    }

    /// Calls `visit` in each consistent case of one disjunction, after `depth` others have been split.
    pub(super) fn split(
        &mut self,
        or: OrId,
        depth: u32,
        visit: &mut Visit<'_, Self>,
    ) -> Result<()> {
        if depth < PLAIN_SPLITS || self.s.focus.is_empty() {
            let mut alternatives = self.alternatives(or)?;
            while let Some(alternative) = self.terms.next(&mut alternatives)? {
                self.case(|u| u.commit(or, alternative), visit)?;
            }
            return Ok(());
        }
        match self.coarse_split(or)? {
            Split::Terms(terms) => {
                for term in terms {
                    self.case(|u| u.commit(or, term), visit)?;
                }
            }
            Split::Atoms(id) => {
                let Value::Set(set) = self.value(id) else {
                    return Ok(());
                };
                for atom in self.members(set).iter() {
                    self.case(|u| u.restrict_to(id, atom), visit)?;
                }
            }
        }
        Ok(())
    }

    /// Calls `visit` if the structure is consistent after `narrow`, and undoes both.
    fn case(
        &mut self,
        narrow: impl FnOnce(&mut Self) -> Result<bool>,
        visit: &mut Visit<'_, Self>,
    ) -> Result<()> {
        let mark = self.mark();
        if narrow(self)? && self.consistent()? {
            self.deeper(visit)?;
        }
        self.undo(mark);
        Ok(())
    }

    /// Cases that tell apart no more than the focus can.
    fn coarse_split(&mut self, or: OrId) -> Result<Split> {
        let alternatives = self.terms.collect(self.alternatives(or)?)?;
        let touches = self.survey_alternatives(or, &alternatives)?;

        self.s.focus.sort_unstable();
        let in_focus = |id: &NodeId| self.s.focus.binary_search(id).is_ok();
        let mut touched = touches.iter().map(|touch| touch.node).filter(in_focus);
        if let Some(id) = touched.find(|&id| self.is_narrowed_finite(id)) {
            return Ok(Split::Atoms(id));
        }

        // Alternatives that reach the focus through no other disjunction either stay packed, as one case.
        let s = &mut *self.s;
        s.survey.link_touches();
        s.survey.link_all(&s.focus);
        let focus = s.survey.group(s.focus[0]);
        let mut bears = vec![false; alternatives.len()];
        for touch in touches {
            bears[touch.listed as usize] |= s.survey.group(touch.node) == focus;
        }
        if !bears.contains(&true) {
            return Ok(Split::Terms(alternatives));
        }
        let mut terms = Vec::new();
        let mut packed = Vec::new();
        for (alternative, bears) in alternatives.into_iter().zip(bears) {
            if bears {
                terms.push(alternative)
            } else {
                packed.push(alternative)
            }
        }
        terms.push(self.terms.or(packed));
        Ok(Split::Terms(terms))
    }

    /// Surveys the other disjunctions, and gives the touches of this one's alternatives, listed from 0.
    fn survey_alternatives(&mut self, or: OrId, alternatives: &[TermId]) -> Result<Vec<Touch>> {
        let all = (0..self.s.pending.len() as u32).map(OrId);
        let others: Vec<_> = all.filter(|&other| other != or).collect();
        let start = self.list(&others);
        let first = self.s.lists.len() as u32;
        self.survey_with(
            start,
            Through::All,
            self.s.pending[or.at()].node,
            alternatives,
        )?;
        self.s.lists.truncate(start);
        let touches = &mut self.s.survey.touches;
        let mut own = touches.split_off(touches.partition_point(|touch| touch.listed < first));
        for touch in &mut own {
            touch.listed -= first;
        }
        Ok(own)
    }
}
