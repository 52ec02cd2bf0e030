//! A generator's output on its own, without the element that it came from.

use super::survey::Through;
use super::{OUT, Program, Unifier};
use crate::Result;
use ibl_format::TermId;
use ibl_format::term::{ReadTerms, flag};

impl Unifier<'_> {
    /// What a consistent structure says about `out`, as a term for the root of a new entry.
    ///
    /// Each group of disjunctions that ties `out` to `in` becomes one disjunction of what its cases say about `out`.
    pub fn project(&mut self, program: &mut Program) -> Result<TermId> {
        self.prune()?;
        let (start, known) = (self.list_open(0)?, self.s.pending.len() as u32);
        self.divide(start)?;
        let listed = self.s.lists.split_off(start);
        let bare = self.freeze_part(OUT, Some(program), |_| false)?;
        let mut terms = vec![bare];
        for group in listed.chunk_by(|a, b| a.group == b.group) {
            let mut group: Vec<_> = group.iter().map(|listed| listed.or).collect();
            group.sort_unstable();
            let belongs = |or: u32| or >= known || group.binary_search(&or).is_ok();
            let mut cases = Vec::new();
            self.cases(&mut |u| u.tying(belongs), &mut |u| {
                let portable: Vec<_> = u.s.pending.iter().map(|or| u.terms.flags(or.term) & flag::PATH == 0).collect();
                let case = u.freeze_part(OUT, Some(program), |or| belongs(or) && portable[or as usize])?;
                cases.push(u.terms.subtract(case, bare));
                u.spend(200)
            })?;
            terms.push(self.terms.or(cases));
        }
        Ok(self.terms.all(terms))
    }

    /// The first disjunction of a group that bears on `out` and cannot be stated within it as it is.
    fn tying(&mut self, belongs: impl Fn(u32) -> bool) -> Result<Option<u32>> {
        let start = self.list_open(0)?;
        let open = self.s.lists.split_off(start);
        self.s.lists.extend(open.into_iter().filter(|listed| belongs(listed.or)));
        self.survey(start, Through::All)?;
        let mut inside = vec![false; self.s.nodes.len()];
        let (mut bears, mut tied) = (inside.clone(), inside.clone());
        self.s.focus.clear();
        self.each_below(OUT, |u, id| {
            u.s.focus.push(id);
            inside[id.at()] = true;
            bears[u.s.survey.group(id) as usize] = true;
        })?;
        for &waiting in self.s.waiting.iter().filter(|waiting| !waiting.done) {
            if self.unknowns(waiting).any(|id| !inside[id.at()]) {
                self.unknowns(waiting).for_each(|id| tied[id.at()] = true);
            }
        }
        // A predicate within `out` can pass a string on to one that is not.
        for id in (0..tied.len()).filter(|&id| tied[id]).collect::<Vec<_>>() {
            tied[self.s.survey.group(super::NodeId(id as u32)) as usize] = true;
        }
        let touches = std::mem::take(&mut self.s.survey.touches);
        let found = touches.iter().find_map(|&(at, id)| {
            let (or, group) = (self.s.lists[at as usize].or, self.s.survey.group(id) as usize);
            let pending = self.s.pending[or as usize];
            let portable = inside[self.find(pending.node).at()] && self.terms.flags(pending.term) & flag::PATH == 0;
            (bears[group] && (!portable || tied[group])).then_some(or)
        });
        self.s.lists.truncate(start);
        Ok(found)
    }
}
