//! Dividing a structure's branches into cases, until no disjunction is left that bears on the nodes in focus.

use super::survey::Through;
use super::{NodeId, Unifier, Value};
use crate::{Kind, Result};
use ibl_format::TermId;
use ibl_format::term::ReadTerms;

/// This many disjunctions are split into their alternatives, which is cheap and does not allocate. Where more bear on
/// the focus, that would multiply out choices that make no difference to it.
const PLAIN_SPLITS: u32 = 3;

/// Picks the next disjunction to split, and leaves the nodes that matter in [`super::Scratch::focus`].
type Choose<'c, U> = dyn FnMut(&mut U) -> Result<Option<u32>> + 'c;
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
        let going = std::cell::Cell::new(true);
        let mut choose = |u: &mut Self| {
            u.s.focus.clear();
            Ok(u.s
                .pending
                .iter()
                .position(|or| going.get() && !or.done)
                .map(|or| or as u32))
        };
        self.cases(&mut choose, &mut |u| {
            going.set(going.get() && visit(u)?);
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
        let Some(or) = choose(self)? else {
            return visit(self);
        };
        self.split(or, depth, &mut |u| u.cases_at(depth + 1, choose, visit))
    }

    /// Calls `visit` in each consistent case of one disjunction, after `depth` others have been split.
    pub(super) fn split(&mut self, or: u32, depth: u32, visit: &mut Visit<'_, Self>) -> Result<()> {
        let mut case = |u: &mut Self, narrow: &dyn Fn(&mut Self) -> Result<bool>| {
            let mark = u.mark();
            if narrow(u)? && u.consistent()? {
                u.deeper(&mut *visit)?;
            }
            u.undo(mark);
            Ok(())
        };
        if depth < PLAIN_SPLITS || self.s.focus.is_empty() {
            let mut alternatives = self.alternatives(or)?;
            while let Some(alternative) = self.terms.next(&mut alternatives)? {
                case(self, &|u| u.commit(or, alternative))?;
            }
            return Ok(());
        }
        match self.coarse_split(or)? {
            Split::Terms(terms) => terms
                .into_iter()
                .try_for_each(|term| case(self, &|u| u.commit(or, term))),
            Split::Atoms(id) => {
                let Value::Set(set) = self.value(id) else {
                    return Ok(());
                };
                self.members(set).iter().try_for_each(|atom| {
                    case(self, &|u| {
                        let atom = u.singleton(atom);
                        u.restrict(id, atom)
                    })
                })
            }
        }
    }

    /// Cases that tell apart no more than the focus can.
    fn coarse_split(&mut self, or: u32) -> Result<Split> {
        let alternatives = self.terms.collect(self.alternatives(or)?)?;
        let start = self.list(
            &(0..self.s.pending.len() as u32)
                .filter(|&other| other != or)
                .collect::<Vec<_>>(),
        );
        let first = self.s.lists.len() as u32;
        self.survey_with(
            start,
            Through::All,
            self.s.pending[or as usize].node,
            &alternatives,
        )?;
        self.s.lists.truncate(start);
        let own = self
            .s
            .survey
            .touches
            .partition_point(|touch| touch.0 < first);
        let own = self.s.survey.touches.split_off(own);

        self.s.focus.sort_unstable();
        let mut in_focus = own
            .iter()
            .map(|touch| touch.1)
            .filter(|id| self.s.focus.binary_search(id).is_ok());
        if let Some(id) = in_focus.find(|&id| self.is_narrowed_finite(id)) {
            return Ok(Split::Atoms(id));
        }
        // Alternatives that reach the focus through no other disjunction either stay packed, as one case.
        let s = &mut *self.s;
        s.survey.link_touches();
        s.focus.iter().for_each(|&id| s.survey.link(s.focus[0], id));
        let (focus, mut bears) = (s.survey.group(s.focus[0]), vec![false; alternatives.len()]);
        own.iter()
            .for_each(|&(at, id)| bears[(at - first) as usize] |= s.survey.group(id) == focus);
        let those = |wanted| {
            alternatives
                .iter()
                .zip(&bears)
                .filter(move |pair| *pair.1 == wanted)
                .map(|pair| *pair.0)
        };
        let mut terms: Vec<_> = those(true).collect();
        if terms.is_empty() {
            return Ok(Split::Terms(alternatives));
        }
        terms.push(self.terms.or(those(false)));
        Ok(Split::Terms(terms))
    }

    /// Whether a node is a set that lacks some atom. Such a value is open in no branch, so it may be split into atoms.
    fn is_narrowed_finite(&self, id: NodeId) -> bool {
        let domain = self.s.nodes[id.at()].domain;
        let lacks = |set| self.count(set) < self.schema.member_rows(domain).len() as u64;
        self.schema.kind(domain) == Kind::Finite
            && matches!(self.value(id), Value::Set(set) if lacks(set))
    }
}
