//! A generator's output on its own, without the element that it came from.

use super::records::{NodeId, OUT, OrId, Value};
use super::touches::Through;
use super::{Program, Unifier};
use crate::Result;
use ibl_format::TermId;
use ibl_format::term::{ReadTerms, flag};

/// What a case costs beside the steps of the unifier, for the terms that it makes.
const STEPS_PER_CASE: usize = 200;

impl Unifier<'_> {
    /// What a consistent structure says about `out`, as a term for the root of a new entry.
    pub fn project(&mut self, program: &mut Program) -> Result<TermId> {
        self.prune()?;
        let all: Vec<_> = self.disjunctions_from(0).collect();
        self.project_case(TermId::ANY, &all, 0, program)
    }

    fn disjunctions_from(&self, first: usize) -> impl Iterator<Item = OrId> + use<> {
        (first as u32..self.s.pending.len() as u32).map(OrId)
    }

    fn has_paths(&self, or: OrId) -> bool {
        self.terms.flags(self.s.pending[or.at()].term) & flag::PATH != 0
    }

    /// What the structure and the disjunctions `ors` say about `out`, beyond what is `said` already.
    ///
    /// Disjunctions that meet only within `out` can be stated there one by one. A group that meets elsewhere is split.
    fn project_case(
        &mut self,
        said: TermId,
        ors: &[OrId],
        depth: u32,
        program: &mut Program,
    ) -> Result<TermId> {
        let groups = self.groups_outside(ors)?;
        let bare = self.freeze_below(OUT, Some(program), |_| false)?;
        let mut terms = vec![self.terms.subtract(bare, said)];
        for mut group in groups {
            if let Some(or) = self.tying(&group)? {
                let known = self.s.pending.len();
                let mut cases = Vec::new();
                self.split(or, depth, &mut |u| {
                    let mut ors = group.clone();
                    ors.extend(u.disjunctions_from(known));
                    cases.push(u.project_case(bare, &ors, depth + 1, program)?);
                    u.spend(STEPS_PER_CASE)
                })?;
                terms.push(self.terms.or(cases));
            } else {
                // One with paths that ties nothing has no bearing on `out`.
                group.retain(|&or| !self.has_paths(or));
                let in_group = |or| group.binary_search(&or).is_ok();
                let packed = self.freeze_below(OUT, Some(program), in_group)?;
                terms.push(self.terms.subtract(packed, bare));
            }
        }
        Ok(self.terms.all(terms))
    }

    /// The open ones among `ors`, in groups that meet only within `out`. Each group is sorted.
    fn groups_outside(&mut self, ors: &[OrId]) -> Result<Vec<Vec<OrId>>> {
        let start = self.list(ors);
        self.divide_with(start, |u| {
            // A string in `out` can wake a predicate that will be dropped, so strings still join disjunctions.
            let mut apart = vec![false; u.s.nodes.len()];
            u.each_below(OUT, |u, id| apart[id.at()] = u.value(id) != Value::Unknown)?;
            u.s.survey.touches.retain(|touch| !apart[touch.node.at()]);
            Ok(())
        })?;
        let mut groups = Vec::new();
        for group in self.s.lists[start..].chunk_by(|a, b| a.group == b.group) {
            let mut group: Vec<_> = group.iter().map(|listed| listed.or).collect();
            group.sort_unstable();
            groups.push(group);
        }
        self.s.lists.truncate(start);
        Ok(groups)
    }

    /// The first disjunction of a group that bears on `out` and cannot be stated within it as it is.
    fn tying(&mut self, group: &[OrId]) -> Result<Option<OrId>> {
        let start = self.list(group);
        self.survey(start, Through::All)?;
        // Per node, whether it lies in `out`; per group of nodes, whether one of them does.
        let mut inside = vec![false; self.s.nodes.len()];
        let mut bears = inside.clone();
        self.s.focus.clear();
        self.each_below(OUT, |u, id| {
            u.s.focus.push(id);
            inside[id.at()] = true;
            bears[u.s.survey.group(id) as usize] = true;
        })?;
        let tied = self.tied_groups(&inside);
        let mut found = None;
        for at in 0..self.s.survey.touches.len() {
            let touch = self.s.survey.touches[at];
            let or = self.s.lists[touch.listed as usize].or;
            let group = self.s.survey.group(touch.node) as usize;
            let node = self.find(self.s.pending[or.at()].node);
            let is_portable = inside[node.at()] && !self.has_paths(or);
            if bears[group] && (!is_portable || tied[group]) {
                found = Some(or);
                break;
            }
        }
        self.s.lists.truncate(start);
        Ok(found)
    }

    /// Per group of nodes: whether a predicate waits for one of them and for a string that is not `inside`.
    ///
    /// It is by group, since a predicate within `out` can pass a string on to one that is not.
    fn tied_groups(&mut self, inside: &[bool]) -> Vec<bool> {
        let mut nodes = Vec::<NodeId>::new();
        for &waiting in self.s.waiting.iter().filter(|waiting| !waiting.done) {
            if self.unknowns(waiting).any(|id| !inside[id.at()]) {
                nodes.extend(self.unknowns(waiting));
            }
        }
        let mut tied = vec![false; inside.len()];
        for id in nodes {
            tied[self.s.survey.group(id) as usize] = true;
        }
        tied
    }
}
