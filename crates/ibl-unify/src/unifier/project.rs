//! A generator's output on its own, without the element that it came from.

use super::survey::Through;
use super::{OUT, Program, Unifier, Value};
use crate::Result;
use ibl_format::TermId;
use ibl_format::term::{ReadTerms, flag};

impl Unifier<'_> {
    /// What a consistent structure says about `out`, as a term for the root of a new entry.
    pub fn project(&mut self, program: &mut Program) -> Result<TermId> {
        self.prune()?;
        self.project_case(
            TermId::ANY,
            (0..self.s.pending.len() as u32).collect(),
            0,
            program,
        )
    }

    /// What the structure and the disjunctions `ors` say about `out`, beyond what is `said` already.
    ///
    /// Disjunctions that meet only within `out` can be stated there one by one. A group that meets elsewhere is split.
    fn project_case(
        &mut self,
        said: TermId,
        ors: Vec<u32>,
        depth: u32,
        program: &mut Program,
    ) -> Result<TermId> {
        let start = self.list(&ors);
        self.divide_with(start, |u| {
            // A string in `out` can wake a predicate that will be dropped, so strings still join disjunctions.
            let mut apart = vec![false; u.s.nodes.len()];
            u.each_below(OUT, |u, id| apart[id.at()] = u.value(id) != Value::Unknown)?;
            u.s.survey.touches.retain(|touch| !apart[touch.1.at()]);
            Ok(())
        })?;
        let listed = self.s.lists.split_off(start);
        let bare = self.freeze_part(OUT, Some(program), |_| false)?;
        let mut terms = vec![self.terms.subtract(bare, said)];
        for group in listed.chunk_by(|a, b| a.group == b.group) {
            let mut group: Vec<_> = group.iter().map(|listed| listed.or).collect();
            group.sort_unstable();
            if let Some(or) = self.tying(&group)? {
                let (known, mut cases) = (self.s.pending.len() as u32, Vec::new());
                self.split(or, depth, &mut |u| {
                    let ors = group
                        .iter()
                        .copied()
                        .chain(known..u.s.pending.len() as u32)
                        .collect();
                    cases.push(u.project_case(bare, ors, depth + 1, program)?);
                    u.spend(200)
                })?;
                terms.push(self.terms.or(cases));
            } else {
                group.retain(|&or| {
                    self.terms.flags(self.s.pending[or as usize].term) & flag::PATH == 0
                });
                let packed =
                    self.freeze_part(OUT, Some(program), |or| group.binary_search(&or).is_ok())?;
                terms.push(self.terms.subtract(packed, bare));
            }
        }
        Ok(self.terms.all(terms))
    }

    /// The first disjunction of a group that bears on `out` and cannot be stated within it as it is.
    fn tying(&mut self, group: &[u32]) -> Result<Option<u32>> {
        let start = self.list(group);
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
            let (or, group) = (
                self.s.lists[at as usize].or,
                self.s.survey.group(id) as usize,
            );
            let pending = self.s.pending[or as usize];
            let portable = inside[self.find(pending.node).at()]
                && self.terms.flags(pending.term) & flag::PATH == 0;
            (bears[group] && (!portable || tied[group])).then_some(or)
        });
        self.s.lists.truncate(start);
        Ok(found)
    }
}
