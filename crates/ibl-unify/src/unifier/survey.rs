//! Which nodes a disjunction could change, and so which disjunctions interact.

use super::sets::Overlap;
use super::{DAMAGED, NONE, NodeId, Unifier, Value};
use crate::{Kind, Result};
use ibl_format::term::{Operator, Predicate, ReadTerms, Term};
use ibl_format::{FeatureId, TermId};

/// The result of [`Unifier::survey`]. It lasts until the next.
#[derive(Debug, Default)]
pub(super) struct Survey {
    /// A position in the list of disjunctions, and a node that the disjunction there could change.
    pub touches: Vec<(u32, NodeId)>,
    /// Like `touches`, for nodes that an alternative equates, with everything below them.
    equated: Vec<(u32, NodeId)>,
    current: u32,
    through: Through,
    /// Per node, a forest of groups.
    links: Vec<u32>,
    /// Per node, the last walk that saw it. Walks only count up, so nothing needs clearing.
    seen: Vec<u64>,
    walk: u64,
    /// Nodes to visit, each with its next arc.
    stack: Vec<(NodeId, u32)>,
}

impl Survey {
    pub fn group(&mut self, id: NodeId) -> u32 {
        let mut at = id.0;
        while self.links[at as usize] != at {
            self.links[at as usize] = self.links[self.links[at as usize] as usize];
            at = self.links[at as usize];
        }
        at
    }

    pub fn link(&mut self, a: NodeId, b: NodeId) {
        let (a, b) = (self.group(a), self.group(b));
        self.links[a.max(b) as usize] = a.min(b);
    }

    /// Puts all nodes that one disjunction touches into one group.
    pub fn link_touches(&mut self) {
        for at in 1..self.touches.len() {
            let (previous, touch) = (self.touches[at - 1], self.touches[at]);
            if previous.0 == touch.0 {
                self.link(previous.1, touch.1);
            }
        }
    }

    /// A number for a new walk, and the one after it.
    fn next_walk(&mut self, nodes: usize) -> u64 {
        self.seen.resize(self.seen.len().max(nodes), 0);
        self.walk += 2;
        self.walk
    }
}

/// The predicates that count: they touch their unknown operands, and put them into one group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Through {
    /// Those that can give a string its value.
    Computing,
    #[default]
    All,
}

impl Through {
    fn takes(self, operator: Operator) -> bool {
        let computes = matches!(
            operator.predicate(),
            Predicate::Concat | Predicate::Mapping(_)
        ) && !operator.negated();
        computes || self == Through::All
    }
}

impl Unifier<'_> {
    pub(super) fn is_acyclic(&mut self, top: NodeId) -> Result<bool> {
        if self.s.nodes[top.at()].arcs == NONE {
            return Ok(true);
        }
        let entered = self.s.survey.next_walk(self.s.nodes.len());
        self.s.survey.stack.clear();
        self.s.survey.stack.push((top, self.s.nodes[top.at()].arcs));
        self.s.survey.seen[top.at()] = entered;
        while let Some((id, arc)) = self.s.survey.stack.pop() {
            self.spend(1)?;
            let Some(&arc) = self.s.arcs.get(arc as usize) else {
                self.s.survey.seen[id.at()] = entered + 1;
                continue;
            };
            let child = self.find(arc.target);
            let survey = &mut self.s.survey;
            survey.stack.push((id, arc.next));
            if survey.seen[child.at()] == entered {
                return Ok(false);
            } else if survey.seen[child.at()] < entered {
                survey.seen[child.at()] = entered;
                survey.stack.push((child, self.s.nodes[child.at()].arcs));
            }
        }
        Ok(true)
    }

    /// Calls `visit` once for a node and each node below it.
    pub(super) fn each_below(
        &mut self,
        top: NodeId,
        mut visit: impl FnMut(&mut Self, NodeId),
    ) -> Result<()> {
        let walk = self.s.survey.next_walk(self.s.nodes.len());
        self.s.survey.stack.clear();
        self.s.survey.stack.push((top, NONE));
        while let Some((id, _)) = self.s.survey.stack.pop() {
            self.spend(1)?;
            let id = self.find(id);
            if std::mem::replace(&mut self.s.survey.seen[id.at()], walk) != walk {
                visit(self, id);
                let mut at = self.s.nodes[id.at()].arcs;
                while let Some(arc) = self.s.arcs.get(at as usize) {
                    self.s.survey.stack.push((arc.target, NONE));
                    at = arc.next;
                }
            }
        }
        self.within_survey_size()
    }

    fn within_survey_size(&self) -> Result<()> {
        let size = self.s.survey.touches.len() + self.s.survey.equated.len();
        if size > 4 * crate::limits::MAX_NODES {
            Err(crate::Limit::Work.into())
        } else {
            Ok(())
        }
    }

    /// Whether a node is one atom or a known string, which unification can only contradict.
    pub(super) fn is_settled(&self, id: NodeId) -> bool {
        match self.value(id) {
            Value::Set(set) => {
                self.count(set) == 1
                    && self.schema.kind(self.s.nodes[id.at()].domain) == Kind::Finite
            }
            value => value != Value::Unknown,
        }
    }

    /// Finds what the disjunctions listed from `start` on could change, and groups nodes by waiting predicates.
    pub(super) fn survey(&mut self, start: usize, through: Through) -> Result<()> {
        self.survey_with(start, through, super::ROOT, &[])
    }

    /// Also surveys `terms` at a node, as if they were listed after the disjunctions.
    pub(super) fn survey_with(
        &mut self,
        start: usize,
        through: Through,
        id: NodeId,
        terms: &[TermId],
    ) -> Result<()> {
        self.s.survey.through = through;
        self.s.survey.touches.clear();
        self.s.survey.equated.clear();
        for at in start..self.s.lists.len() {
            let pending = self.s.pending[self.s.lists[at].or as usize];
            self.s.survey.current = at as u32;
            self.probe(pending.node, pending.term)?;
        }
        for (&term, at) in terms.iter().zip(self.s.lists.len() as u32..) {
            self.s.survey.current = at;
            self.probe(id, term)?;
        }
        self.s.survey.equated.sort_unstable();
        self.s.survey.equated.dedup();
        for at in 0..self.s.survey.equated.len() {
            let (current, top) = self.s.survey.equated[at];
            self.s.survey.current = current;
            self.each_below(top, |u, id| u.touch(id))?;
        }
        self.s.survey.touches.sort_unstable();
        self.s.survey.touches.dedup();
        self.spend((self.s.nodes.len() + self.s.operands.len()) / 4)?;
        self.s.survey.links.clear();
        self.s.survey.links.extend(0..self.s.nodes.len() as u32);
        for at in 0..self.s.waiting.len() {
            let waiting = self.s.waiting[at];
            let counts = !waiting.done && through.takes(waiting.operator);
            let Some(first) = self.unknowns(waiting).next().filter(|_| counts) else {
                continue;
            };
            for operand in waiting.operands.0..waiting.operands.1 {
                let id = self.find(self.s.operands[operand as usize]);
                if self.value(id) == Value::Unknown {
                    self.s.survey.link(first, id);
                }
            }
        }
        Ok(())
    }

    fn touch(&mut self, id: NodeId) {
        let id = self.find(id);
        if !self.is_settled(id) {
            self.s.survey.touches.push((self.s.survey.current, id));
        }
    }

    /// The child of a node, unless it cannot exist.
    fn probe_feature(&mut self, id: NodeId, feature: FeatureId) -> Result<Option<NodeId>> {
        match self.has(id, feature)? {
            Overlap::None => return Ok(None),
            Overlap::Some => self.touch(id),
            Overlap::All => {}
        }
        self.child(id, feature).map(Some)
    }

    fn probe(&mut self, id: NodeId, term: TermId) -> Result<()> {
        self.spend(1)?;
        self.within_survey_size()?;
        self.deeper(|u| {
            match u.terms.term(term)? {
                Term::Any | Term::Fail | Term::Here => {}
                Term::Set(_) | Term::Ranges(_) => {
                    if u.overlap(id, term)? == Overlap::Some {
                        u.touch(id);
                    }
                }
                Term::Text(_) | Term::Slot(_) => u.touch(id),
                Term::Root | Term::Out | Term::Step(..) => {
                    let id = u.find(id);
                    if let Some(other) = u
                        .walk(id, term, Self::probe_feature)?
                        .filter(|&other| other != id)
                    {
                        u.s.survey
                            .equated
                            .extend([id, other].map(|id| (u.s.survey.current, id)));
                    }
                }
                Term::At(path, value) => {
                    if let Some(other) = u.walk(id, path, Self::probe_feature)? {
                        u.probe(other, value)?;
                    }
                }
                Term::Record(mut items) => {
                    while let Some((feature, value)) = u.terms.next_feature(&mut items)? {
                        u.spend(1)?;
                        if let Some(child) = u.probe_feature(id, feature)? {
                            u.probe(child, value)?;
                        }
                    }
                }
                Term::All(mut items) | Term::Or(mut items) => {
                    while let Some(item) = u.terms.next(&mut items)? {
                        u.probe(id, item)?;
                    }
                }
                Term::Predicate(operator, mut items) => {
                    while let Some(operand) = u.terms.next(&mut items)? {
                        u.spend(1)?;
                        if !matches!(u.terms.term(operand)?, Term::Text(_) | Term::Slot(_))
                            && let Some(operand) = u.walk(id, operand, Self::probe_feature)?
                            && u.s.survey.through.takes(operator)
                        {
                            u.touch(operand);
                        }
                    }
                }
                Term::List(_) => return Err(DAMAGED.into()),
            }
            Ok(())
        })
    }
}
