//! Packed disjunctions: whether a branch is left, and which alternatives are.
//!
//! The search tries the first alternatives that fit. If that fails, it takes the forced ones, divides the rest into
//! groups that do not interact, and branches within each group alone. No one order of branching suits
//! every problem, so two take turns, with ever more steps.

use super::survey::Through;
use super::{DAMAGED, Mark, Undo, Unifier};
use crate::{Limit, Result, Stop};
use ibl_format::TermId;
use ibl_format::term::{Items, ReadTerms, Term};
use std::cmp::Reverse;
use std::ops::Range;

/// Steps for the first turn of each [`Order`].
const FIRST_ALLOWANCE: u64 = 1 << 20;
/// Steps for pruning, which only saves later work.
const PRUNING_ALLOWANCE: u64 = 1 << 22;

/// Which disjunction of a group to branch on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Order {
    /// The one that touches the most nodes, as that is likely to divide the group.
    #[default]
    Widest,
    /// The one that has been a dead end most often, which finds a small contradiction in a large group.
    Failing,
}

/// A disjunction in one of the lists on the stack [`super::Scratch::lists`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Listed {
    /// Its position among the pending ones.
    pub or: u32,
    pub group: u32,
    /// How many nodes it touches.
    reach: u32,
}

impl Unifier<'_> {
    /// Whether the structure has a consistent branch.
    pub fn consistent(&mut self) -> Result<bool> {
        if self.s.pending.is_empty() {
            return Ok(true);
        }
        let (mut allowance, mut order) = (FIRST_ALLOWANCE, Order::Widest);
        loop {
            self.s.order = order;
            let attempt = |u: &mut Self| u.list_open(0).and_then(|start| u.solve(start));
            if let Some(holds) = self.attempt(&mut allowance.clone(), attempt)? {
                return Ok(holds);
            }
            (allowance, order) = match order {
                Order::Widest => (allowance, Order::Failing),
                Order::Failing => (allowance.saturating_mul(8), Order::Widest),
            };
        }
    }

    /// Runs a search and undoes it. Gives `None` if it uses up `allowance`.
    fn attempt<T>(
        &mut self,
        allowance: &mut u64,
        search: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let (mark, lists, reserve) = (
            self.mark(),
            self.s.lists.len(),
            self.s.steps_left.saturating_sub(*allowance),
        );
        self.s.steps_left -= reserve;
        let result = search(self);
        *allowance = self.s.steps_left;
        self.s.steps_left += reserve;
        self.s.lists.truncate(lists);
        self.undo(mark);
        match result {
            Err(Stop::Limit(Limit::Work)) if reserve > 0 => Ok(None),
            result => result.map(Some),
        }
    }

    /// Drops the alternatives of a consistent structure that are in no consistent branch, and unifies sole ones in.
    ///
    /// Where that is hard to tell, alternatives stay. The structure has the same branches either way.
    pub fn prune(&mut self) -> Result<()> {
        let (mut fresh, mut allowance) = (0, PRUNING_ALLOWANCE);
        self.s.order = Order::Widest;
        while fresh < self.s.pending.len() {
            let (start, known) = (self.list_open(0)?, self.s.pending.len());
            self.divide(start)?;
            let mut survivors = Vec::new();
            let mut at = start;
            while let Some(group) = self.group_at(at, self.s.lists.len()) {
                at = group.end;
                for or in group
                    .clone()
                    .map(|at| self.s.lists[at].or)
                    .filter(|&or| or as usize >= fresh)
                    .collect::<Vec<_>>()
                {
                    let left = self.attempt(&mut allowance, |u| u.survivors(or, group.clone()))?;
                    survivors.extend(left.map(|left| (or, left)));
                }
            }
            self.s.lists.truncate(start);
            survivors.sort_unstable();
            let (sole, several): (Vec<_>, Vec<_>) =
                survivors.into_iter().partition(|(_, left)| left.len() == 1);
            for (or, left) in several {
                if left.len() < self.alternatives(or)?.left as usize {
                    let term = self.terms.or(left);
                    self.commit(or, term)?;
                }
            }
            // Only the disjunctions inside a sole alternative have not been pruned.
            fresh = self.s.pending.len().max(known);
            for (or, left) in sole {
                self.commit(or, left[0])?;
            }
        }
        Ok(())
    }

    fn survivors(&mut self, or: u32, group: Range<usize>) -> Result<Vec<TermId>> {
        let (mut alternatives, mut left) = (self.alternatives(or)?, Vec::new());
        while let Some(alternative) = self.terms.next(&mut alternatives)? {
            let mark = self.mark();
            left.extend(
                self.solve_with(or, alternative, group.clone())?
                    .then_some(alternative),
            );
            self.undo(mark);
        }
        Ok(left)
    }

    /// Pushes the open disjunctions from position `from` on, and gives where they start in the stack of lists.
    pub(super) fn list_open(&mut self, from: u32) -> Result<usize> {
        let s = &mut *self.s;
        let (start, pending) = (s.lists.len(), &s.pending[from as usize..]);
        let open = pending
            .iter()
            .zip(from..)
            .filter(|(pending, _)| !pending.done);
        s.lists.extend(open.map(|(_, or)| Listed {
            or,
            group: 0,
            reach: 0,
        }));
        let passed = pending.len();
        self.spend(passed / 4).map(|()| start)
    }

    /// Like [`Self::list_open`], for those among `ors`.
    pub(super) fn list(&mut self, ors: &[u32]) -> usize {
        let (start, s) = (self.s.lists.len(), &mut *self.s);
        let open = ors.iter().filter(|&&or| !s.pending[or as usize].done);
        s.lists.extend(open.map(|&or| Listed {
            or,
            group: 0,
            reach: 0,
        }));
        start
    }

    pub(super) fn alternatives(&self, or: u32) -> Result<Items> {
        let Term::Or(items) = self.terms.term(self.s.pending[or as usize].term)? else {
            return Err(DAMAGED.into());
        };
        Ok(items)
    }

    /// Replaces a disjunction by a term.
    pub(super) fn commit(&mut self, or: u32, alternative: TermId) -> Result<bool> {
        self.s.pending[or as usize].done = true;
        self.s.trail.push(Undo::Pending(or));
        Ok(self.impose(self.s.pending[or as usize].node, alternative)? && self.wake()?)
    }

    /// Commits to the first alternative left in `alternatives` that unifies, and gives it with the state before.
    fn first_fit(&mut self, or: u32, alternatives: &mut Items) -> Result<Option<(TermId, Mark)>> {
        while let Some(alternative) = self.terms.next(alternatives)? {
            let mark = self.mark();
            if self.commit(or, alternative)? {
                return Ok(Some((alternative, mark)));
            }
            self.undo(mark);
        }
        Ok(None)
    }

    /// Whether the disjunctions listed from `start` on have a consistent branch. It may leave one chosen.
    fn solve(&mut self, start: usize) -> Result<bool> {
        if self.guess(start)? {
            return Ok(true);
        } else if !self.propagate(start)? {
            return Ok(false);
        }
        self.divide(start)?;
        let (mut at, end) = (start, self.s.lists.len());
        while let Some(group) = self.group_at(at, end) {
            at = group.end;
            if !self.branch(group)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes the first alternative that fits of each, and changes nothing if that comes to a dead end.
    fn guess(&mut self, start: usize) -> Result<bool> {
        let (before, end) = (self.mark(), self.s.lists.len());
        let mut at = start;
        while let Some(&Listed { or, .. }) = self.s.lists.get(at) {
            let Some((_, mark)) = self.first_fit(or, &mut self.alternatives(or)?)? else {
                self.blame(or);
                self.undo(before);
                self.s.lists.truncate(end);
                return Ok(false);
            };
            self.list_open(mark.pending)?;
            at += 1;
        }
        Ok(true)
    }

    /// Commits to every alternative that is the only one to fit, and takes its disjunction off the list.
    fn propagate(&mut self, start: usize) -> Result<bool> {
        let (mut changed, mut backwards) = (true, false);
        while std::mem::take(&mut changed) {
            let end = self.s.lists.len();
            for step in 0..end - start {
                let or = self.s.lists[if backwards {
                    end - 1 - step
                } else {
                    start + step
                }]
                .or;
                let mut alternatives = self.alternatives(or)?;
                let Some((first, mark)) = self.first_fit(or, &mut alternatives)? else {
                    self.blame(or);
                    return Ok(false);
                };
                self.undo(mark);
                if self.first_fit(or, &mut alternatives)?.is_some() {
                    self.undo(mark);
                } else {
                    self.commit(or, first)?;
                    self.list_open(mark.pending)?;
                    changed = true;
                }
            }
            let mut kept = start;
            for at in start..self.s.lists.len() {
                self.s.lists[kept] = self.s.lists[at];
                kept += usize::from(!self.s.pending[self.s.lists[at].or as usize].done);
            }
            self.s.lists.truncate(kept);
            // Then a chain takes two passes, whichever end it is forced from.
            backwards = !backwards;
        }
        Ok(true)
    }

    fn blame(&mut self, or: u32) {
        let dead_ends = &mut self.s.pending[or as usize].dead_ends;
        *dead_ends = dead_ends.saturating_add(1);
    }

    /// Sorts the list from `start` on into groups that do not interact, each with its widest disjunctions first.
    fn divide(&mut self, start: usize) -> Result<()> {
        self.divide_with(start, |_| Ok(()))
    }

    /// Like [`Self::divide`], but `amend` may first take touches out of the survey.
    pub(super) fn divide_with(
        &mut self,
        start: usize,
        amend: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        for (listed, alone) in self.s.lists[start..].iter_mut().zip(0..) {
            (listed.group, listed.reach) = (u32::MAX - alone, 0);
        }
        if self.s.lists.len() - start > 1 {
            self.survey(start, Through::All)?;
            amend(self)?;
            let s = &mut *self.s;
            s.survey.link_touches();
            for touch in 0..s.survey.touches.len() {
                let (at, id) = s.survey.touches[touch];
                s.lists[at as usize].group = s.survey.group(id);
                s.lists[at as usize].reach += 1;
            }
            s.lists[start..]
                .sort_unstable_by_key(|listed| (listed.group, Reverse(listed.reach), listed.or));
        }
        Ok(())
    }

    pub(super) fn group_at(&self, at: usize, end: usize) -> Option<Range<usize>> {
        let rest = &self.s.lists[at..end];
        let group = rest.first()?.group;
        Some(
            at..at
                + rest
                    .iter()
                    .take_while(|listed| listed.group == group)
                    .count(),
        )
    }

    fn branch(&mut self, group: Range<usize>) -> Result<bool> {
        // Of equally wide ones the middle one, which cuts a chain in half.
        let list = &self.s.lists[group.clone()];
        let widest = list[list
            .iter()
            .take_while(|listed| listed.reach == list[0].reach)
            .count()
            / 2]
        .or;
        let or = match self.s.order {
            Order::Widest => widest,
            Order::Failing => {
                let ors = list.iter().map(|listed| listed.or).chain([widest]);
                ors.max_by_key(|&or| self.s.pending[or as usize].dead_ends)
                    .unwrap_or(widest)
            }
        };
        let mut alternatives = self.alternatives(or)?;
        while let Some(alternative) = self.terms.next(&mut alternatives)? {
            let mark = self.mark();
            if self.solve_with(or, alternative, group.clone())? {
                return Ok(true);
            }
            self.undo(mark);
        }
        Ok(false)
    }

    /// Commits to an alternative, and solves the rest of its group.
    fn solve_with(&mut self, or: u32, alternative: TermId, group: Range<usize>) -> Result<bool> {
        let (start, fresh) = (self.s.lists.len(), self.s.pending.len() as u32);
        if !self.commit(or, alternative)? {
            return Ok(false);
        }
        self.spend(4 * group.len())?;
        for at in group {
            let listed = self.s.lists[at];
            self.s.lists.extend((listed.or != or).then_some(listed));
        }
        self.list_open(fresh)?;
        let holds = self.deeper(|u| u.solve(start))?;
        self.s.lists.truncate(start);
        Ok(holds)
    }
}
