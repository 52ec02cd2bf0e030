//! Packed disjunctions: whether a branch is left, and which alternatives are.
//!
//! The search tries the first alternatives that fit. If that fails, it takes the forced ones, divides the rest into
//! groups that do not interact, and branches within each group alone. No one order of branching suits
//! every problem, so two take turns, with ever more steps.

use super::records::{Listed, OrId, Order, Undo};
use super::touches::Through;
use super::{DAMAGED, Mark, Unifier};
use crate::{Limit, Result, Stop};
use ibl_format::TermId;
use ibl_format::term::{Items, ReadTerms, Term};
use std::cmp::Reverse;
use std::ops::Range;

/// Steps for the first turn of each [`Order`].
const FIRST_ALLOWANCE: u64 = 1 << 20;
/// Steps for pruning, which only saves later work.
const PRUNING_ALLOWANCE: u64 = 1 << 22;

/// An alternative that has been committed to.
struct Fit {
    alternative: TermId,
    before: Mark,
}

/// The alternatives of a disjunction that are in some consistent branch.
struct Survivors {
    or: OrId,
    left: Vec<TermId>,
}

impl Unifier<'_> {
    /// Whether the structure has a consistent branch.
    pub fn consistent(&mut self) -> Result<bool> {
        if self.s.pending.is_empty() {
            return Ok(true);
        }
        self.search(|u| u.list_open(0))
    }

    /// Like [`Self::consistent`], if the other disjunctions have a branch and do not interact with `ors`.
    pub(super) fn consistent_among(&mut self, ors: &[OrId]) -> Result<bool> {
        self.search(|u| Ok(u.list(ors)))
    }

    /// Whether the disjunctions that `list` pushes have a consistent branch.
    fn search(&mut self, list: impl Fn(&mut Self) -> Result<usize>) -> Result<bool> {
        let mut allowance = FIRST_ALLOWANCE;
        loop {
            for order in [Order::Widest, Order::Failing] {
                self.s.order = order;
                let mut steps = allowance;
                let outcome = self.attempt(&mut steps, |u| {
                    let start = list(u)?;
                    u.solve(start)
                });
                if let Some(holds) = outcome? {
                    return Ok(holds);
                }
            }
            allowance = allowance.saturating_mul(8);
        }
    }

    /// Runs a search and undoes it. Gives `None` if it uses up `allowance`, from which its steps are taken.
    fn attempt<T>(
        &mut self,
        allowance: &mut u64,
        search: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let mark = self.mark();
        let lists = self.s.lists.len();
        let reserve = self.s.steps_left.saturating_sub(*allowance);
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
        let mut allowance = PRUNING_ALLOWANCE;
        let mut fresh = 0;
        self.s.order = Order::Widest;
        while fresh < self.s.pending.len() {
            let all = self.all_survivors(fresh, &mut allowance)?;
            for Survivors { or, left } in all.iter().filter(|survivors| survivors.left.len() != 1) {
                if left.len() < self.alternatives(*or)?.left as usize {
                    let term = self.terms.or(left.iter().copied());
                    self.commit(*or, term)?;
                }
            }
            // Only the disjunctions inside a sole alternative have not been pruned.
            fresh = self.s.pending.len();
            for Survivors { or, left } in all {
                if let [sole] = left[..] {
                    self.commit(or, sole)?;
                }
            }
        }
        Ok(())
    }

    /// The survivors of the open disjunctions from position `fresh` on, in order, as far as `allowance` goes.
    fn all_survivors(&mut self, fresh: usize, allowance: &mut u64) -> Result<Vec<Survivors>> {
        let start = self.list_open(0)?;
        self.divide(start)?;
        let mut all = Vec::new();
        let mut next = start;
        while let Some(group) = self.group_at(next, self.s.lists.len()) {
            next = group.end;
            for at in group.clone() {
                let or = self.s.lists[at].or;
                if or.at() >= fresh
                    && let Some(left) =
                        self.attempt(allowance, |u| u.survivors(or, group.clone()))?
                {
                    all.push(Survivors { or, left });
                }
            }
        }
        self.s.lists.truncate(start);
        all.sort_unstable_by_key(|survivors| survivors.or);
        Ok(all)
    }

    fn survivors(&mut self, or: OrId, group: Range<usize>) -> Result<Vec<TermId>> {
        let mut alternatives = self.alternatives(or)?;
        let mut left = Vec::new();
        while let Some(alternative) = self.terms.next(&mut alternatives)? {
            let mark = self.mark();
            if self.solve_with(or, alternative, group.clone())? {
                left.push(alternative);
            }
            self.undo(mark);
        }
        Ok(left)
    }

    /// Pushes the open disjunctions from position `from` on, and gives where they start in the stack of lists.
    pub(super) fn list_open(&mut self, from: u32) -> Result<usize> {
        let s = &mut *self.s;
        let start = s.lists.len();
        let candidates = &s.pending[from as usize..];
        for (pending, or) in candidates.iter().zip(from..) {
            if !pending.done {
                s.lists.push(Listed::new(OrId(or)));
            }
        }
        let passed = candidates.len();
        self.spend(passed / 4)?;
        Ok(start)
    }

    /// Like [`Self::list_open`], for those among `ors`.
    pub(super) fn list(&mut self, ors: &[OrId]) -> usize {
        let s = &mut *self.s;
        let start = s.lists.len();
        let open = ors.iter().filter(|or| !s.pending[or.at()].done);
        s.lists.extend(open.map(|&or| Listed::new(or)));
        start
    }

    pub(super) fn alternatives(&self, or: OrId) -> Result<Items> {
        match self.terms.term(self.s.pending[or.at()].term)? {
            Term::Or(items) => Ok(items),
            _ => Err(DAMAGED.into()),
        }
    }

    /// Replaces a disjunction by a term.
    pub(super) fn commit(&mut self, or: OrId, alternative: TermId) -> Result<bool> {
        let pending = &mut self.s.pending[or.at()];
        debug_assert!(!pending.done, "undoing would open it too early");
        pending.done = true;
        let node = pending.node;
        self.s.trail.push(Undo::Pending(or));
        Ok(self.impose(node, alternative)? && self.wake()?)
    }

    /// Commits to the first alternative left in `alternatives` that unifies.
    fn first_fit(&mut self, or: OrId, alternatives: &mut Items) -> Result<Option<Fit>> {
        while let Some(alternative) = self.terms.next(alternatives)? {
            let before = self.mark();
            if self.commit(or, alternative)? {
                return Ok(Some(Fit {
                    alternative,
                    before,
                }));
            }
            self.undo(before);
        }
        Ok(None)
    }

    /// Whether the disjunctions listed from `start` on have a consistent branch. It may leave one chosen.
    fn solve(&mut self, start: usize) -> Result<bool> {
        if self.guess(start)? {
            return Ok(true);
        }
        if !self.propagate(start)? {
            return Ok(false);
        }
        self.divide(start)?;
        let end = self.s.lists.len();
        let mut next = start;
        while let Some(group) = self.group_at(next, end) {
            next = group.end;
            if !self.branch(group)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes the first alternative that fits of each, and changes nothing if that comes to a dead end.
    fn guess(&mut self, start: usize) -> Result<bool> {
        let before = self.mark();
        let end = self.s.lists.len();
        let mut at = start;
        while let Some(&Listed { or, .. }) = self.s.lists.get(at) {
            let Some(fit) = self.first_fit(or, &mut self.alternatives(or)?)? else {
                self.blame(or);
                self.undo(before);
                self.s.lists.truncate(end);
                return Ok(false);
            };
            // The disjunctions inside the alternative join the list.
            self.list_open(fit.before.pending)?;
            at += 1;
        }
        Ok(true)
    }

    /// Commits to every alternative that is the only one to fit, and takes its disjunction off the list.
    fn propagate(&mut self, start: usize) -> Result<bool> {
        let mut changed = true;
        let mut backwards = false;
        while std::mem::take(&mut changed) {
            let end = self.s.lists.len();
            for step in 0..end - start {
                let at = if backwards {
                    end - 1 - step
                } else {
                    start + step
                };
                let or = self.s.lists[at].or;
                let mut alternatives = self.alternatives(or)?;
                let Some(first) = self.first_fit(or, &mut alternatives)? else {
                    self.blame(or);
                    return Ok(false);
                };
                self.undo(first.before);
                if self.first_fit(or, &mut alternatives)?.is_some() {
                    self.undo(first.before);
                } else {
                    self.commit(or, first.alternative)?;
                    self.list_open(first.before.pending)?;
                    changed = true;
                }
            }
            self.unlist_done(start);
            // Then a chain takes two passes, whichever end it is forced from.
            backwards = !backwards;
        }
        Ok(true)
    }

    fn unlist_done(&mut self, start: usize) {
        let s = &mut *self.s;
        let mut kept = start;
        for at in start..s.lists.len() {
            if !s.pending[s.lists[at].or.at()].done {
                s.lists[kept] = s.lists[at];
                kept += 1;
            }
        }
        s.lists.truncate(kept);
    }

    fn blame(&mut self, or: OrId) {
        let dead_ends = &mut self.s.pending[or.at()].dead_ends;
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
        // One that touches nothing stays in a group of its own, whose number is that of no node.
        for (listed, alone) in self.s.lists[start..].iter_mut().zip(0..) {
            listed.group = u32::MAX - alone;
            listed.reach = 0;
        }
        if self.s.lists.len() - start < 2 {
            return Ok(());
        }
        self.survey(start, Through::All)?;
        amend(self)?;
        let s = &mut *self.s;
        s.survey.link_touches();
        for at in 0..s.survey.touches.len() {
            let touch = s.survey.touches[at];
            let listed = &mut s.lists[touch.listed as usize];
            listed.group = s.survey.group(touch.node);
            listed.reach += 1;
        }
        s.lists[start..]
            .sort_unstable_by_key(|listed| (listed.group, Reverse(listed.reach), listed.or));
        Ok(())
    }

    /// The group that starts at a position of a list that has been divided.
    fn group_at(&self, at: usize, end: usize) -> Option<Range<usize>> {
        let rest = &self.s.lists[at..end];
        let group = rest.first()?.group;
        let count = rest
            .iter()
            .take_while(|listed| listed.group == group)
            .count();
        Some(at..at + count)
    }

    /// Tries each alternative of one disjunction of a group.
    fn branch(&mut self, group: Range<usize>) -> Result<bool> {
        let or = self.pivot(&self.s.lists[group.clone()]);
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

    /// The disjunction of a group to branch on.
    fn pivot(&self, group: &[Listed]) -> OrId {
        // Of equally wide ones the middle one, which cuts a chain in half.
        let equally_wide = group
            .iter()
            .take_while(|listed| listed.reach == group[0].reach);
        let widest = group[equally_wide.count() / 2].or;
        match self.s.order {
            Order::Widest => widest,
            Order::Failing => {
                // The last of equals wins, so the widest breaks a tie.
                let ors = group.iter().map(|listed| listed.or).chain([widest]);
                let failing = ors.max_by_key(|or| self.s.pending[or.at()].dead_ends);
                failing.unwrap_or(widest)
            }
        }
    }

    /// Commits to an alternative, and solves the rest of its group.
    fn solve_with(&mut self, or: OrId, alternative: TermId, group: Range<usize>) -> Result<bool> {
        let start = self.s.lists.len();
        let fresh = self.s.pending.len() as u32;
        if !self.commit(or, alternative)? {
            return Ok(false);
        }
        self.spend(4 * group.len())?;
        for at in group {
            let listed = self.s.lists[at];
            if listed.or != or {
                self.s.lists.push(listed);
            }
        }
        self.list_open(fresh)?;
        let holds = self.deeper(|u| u.solve(start))?;
        self.s.lists.truncate(start);
        Ok(holds)
    }
}
