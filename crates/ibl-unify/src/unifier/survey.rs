//! Which nodes a disjunction could change, and so which disjunctions interact.

use super::records::{NO_ARC, NodeId, ROOT, Value};
use super::sets::Overlap;
use super::touches::{Frame, Through, Touch};
use super::{DAMAGED, Unifier};
use crate::{Kind, Result};
use ibl_format::term::{Items, ReadTerms, Term};
use ibl_format::{FeatureId, TermId};

impl Unifier<'_> {
    /// Whether no node below `top` lies below itself.
    pub(super) fn is_acyclic(&mut self, top: NodeId) -> Result<bool> {
        let arc = self.s.nodes[top.at()].arcs;
        if arc == NO_ARC {
            return Ok(true);
        }
        let entered = self.s.survey.next_walk(self.s.nodes.len());
        let left = entered + 1;
        self.s.survey.stack.push(Frame { node: top, arc });
        self.s.survey.seen[top.at()] = entered;
        while let Some(Frame { node, arc }) = self.s.survey.stack.pop() {
            self.spend(1)?;
            let Some(&arc) = self.s.arcs.get(arc as usize) else {
                self.s.survey.seen[node.at()] = left;
                continue;
            };
            let child = self.find(arc.target);
            let survey = &mut self.s.survey;
            survey.stack.push(Frame {
                node,
                arc: arc.next,
            });
            if survey.seen[child.at()] == entered {
                return Ok(false);
            } else if survey.seen[child.at()] != left {
                survey.seen[child.at()] = entered;
                survey.stack.push(Frame {
                    node: child,
                    arc: self.s.nodes[child.at()].arcs,
                });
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
        self.s.survey.stack.push(Frame {
            node: top,
            arc: NO_ARC,
        });
        while let Some(frame) = self.s.survey.stack.pop() {
            self.spend(1)?;
            let id = self.find(frame.node);
            if self.s.survey.seen[id.at()] == walk {
                continue;
            }
            self.s.survey.seen[id.at()] = walk;
            visit(self, id);
            let mut at = self.s.nodes[id.at()].arcs;
            while let Some(arc) = self.s.arcs.get(at as usize) {
                self.s.survey.stack.push(Frame {
                    node: arc.target,
                    arc: NO_ARC,
                });
                at = arc.next;
            }
        }
        self.s.survey.within_size()
    }

    /// Whether a node is one atom or a known string, which unification can only contradict.
    pub(super) fn is_settled(&self, id: NodeId) -> bool {
        match self.value(id) {
            Value::Set(set) => {
                self.count(set) == 1 && self.schema.kind(self.domain(id)) == Kind::Finite
            }
            value => value != Value::Unknown,
        }
    }

    /// Whether a node is a set that lacks some atom. Such a value is open in no branch.
    pub(super) fn is_narrowed_finite(&self, id: NodeId) -> bool {
        let domain = self.domain(id);
        let lacks = |set| self.count(set) < u64::from(self.schema.member_count(domain));
        self.schema.kind(domain) == Kind::Finite
            && matches!(self.value(id), Value::Set(set) if lacks(set))
    }

    /// Whether a node is a string or a set of atoms about which nothing is known.
    fn is_open(&self, id: NodeId) -> bool {
        match self.value(id) {
            Value::Set(_) => {
                self.schema.kind(self.domain(id)) == Kind::Finite && !self.is_narrowed_finite(id)
            }
            value => value == Value::Unknown,
        }
    }

    /// Finds what the disjunctions listed from `start` on could change, and groups nodes by waiting predicates.
    pub(super) fn survey(&mut self, start: usize, through: Through) -> Result<()> {
        self.survey_with(start, through, ROOT, &[])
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
        self.s.survey.shares.clear();
        self.s.survey.equated.clear();
        for at in start..self.s.lists.len() {
            let pending = self.s.pending[self.s.lists[at].or.at()];
            self.s.survey.current = at as u32;
            self.probe(pending.node, pending.term)?;
        }
        for (&term, at) in terms.iter().zip(self.s.lists.len() as u32..) {
            self.s.survey.current = at;
            self.probe(id, term)?;
        }
        // Only now are all the children there that some alternative speaks of.
        self.touch_below_equated()?;
        self.s.survey.touches.sort_unstable();
        self.s
            .survey
            .touches
            .dedup_by_key(|touch| (touch.listed, touch.node));
        self.link_waiting(through)
    }

    fn touch_below_equated(&mut self) -> Result<()> {
        self.s.survey.equated.sort_unstable();
        self.s.survey.equated.dedup();
        for at in 0..self.s.survey.equated.len() {
            let top = self.s.survey.equated[at];
            self.s.survey.current = top.listed;
            self.each_below(top.node, |u, id| {
                u.s.survey.read(id, true);
                u.touch(id);
            })?;
        }
        Ok(())
    }

    /// Starts the groups anew, with the unknown operands of each predicate that counts in one.
    fn link_waiting(&mut self, through: Through) -> Result<()> {
        self.spend((self.s.nodes.len() + self.s.operands.len()) / 4)?;
        self.s.survey.unlink(self.s.nodes.len());
        for at in 0..self.s.waiting.len() {
            let waiting = self.s.waiting[at];
            if waiting.done || !through.takes(waiting.operator) {
                continue;
            }
            let mut first = None;
            for operand in waiting.operands.range() {
                let id = self.find(self.s.operands[operand]);
                if self.value(id) == Value::Unknown {
                    self.s.survey.link(*first.get_or_insert(id), id);
                }
            }
        }
        Ok(())
    }

    fn touch(&mut self, id: NodeId) {
        let node = self.find(id);
        if !self.is_settled(node) {
            let listed = self.s.survey.current;
            self.s.survey.touches.push(Touch {
                listed,
                node,
                only_shares: false,
            });
        }
    }

    /// The child of a node, unless it cannot exist.
    fn probe_feature(&mut self, id: NodeId, feature: FeatureId) -> Result<Option<NodeId>> {
        self.s.survey.read(id, false);
        match self.has(id, feature)? {
            Overlap::None => return Ok(None),
            Overlap::Some => self.touch(id),
            Overlap::All => {}
        }
        let child = self.child(id, feature)?;
        self.s.survey.read(child, false);
        Ok(Some(child))
    }

    /// Notes what a term could change at a node, in any of its alternatives.
    fn probe(&mut self, id: NodeId, term: TermId) -> Result<()> {
        self.spend(1)?;
        self.s.survey.within_size()?;
        self.s.survey.read(id, false);
        self.deeper(|u| {
            match u.terms.term(term)? {
                Term::Any | Term::Fail | Term::Here => {}
                Term::Set(_) | Term::Ranges(_) => {
                    if u.overlap(id, term)? == Overlap::Some {
                        u.touch(id);
                    }
                }
                Term::Text(_) | Term::Slot(_) => u.touch(id),
                Term::Root | Term::Out | Term::Step(..) => u.probe_equation(id, term)?,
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
                Term::Predicate(operator, operands) => {
                    let counts = u.s.survey.through.takes(operator);
                    u.probe_operands(id, operands, counts)?;
                }
                Term::List(_) => return Err(DAMAGED.into()),
            }
            Ok(())
        })
    }

    fn probe_equation(&mut self, id: NodeId, path: TermId) -> Result<()> {
        let id = self.find(id);
        let other = self.walk(id, path, Self::probe_feature)?;
        let Some(other) = other.filter(|&other| other != id) else {
            return Ok(());
        };
        let pair = [id, other];
        let only_shares = pair
            .iter()
            .all(|&id| self.is_open(id) && !self.is_settled(id));
        let survey = &mut self.s.survey;
        let touches = pair.map(|node| Touch {
            listed: survey.current,
            node,
            only_shares,
        });
        if only_shares {
            survey.touches.extend(touches);
            survey.shares.push(pair);
        } else {
            survey.equated.extend(touches);
        }
        Ok(())
    }

    fn probe_operands(&mut self, here: NodeId, mut operands: Items, counts: bool) -> Result<()> {
        while let Some(operand) = self.terms.next(&mut operands)? {
            self.spend(1)?;
            match self.terms.term(operand)? {
                Term::Text(_) | Term::Slot(_) => {}
                Term::Predicate(_, inner) => {
                    self.s.survey.within_size()?;
                    self.deeper(|u| u.probe_operands(here, inner, counts))?;
                }
                _ => {
                    if let Some(node) = self.walk(here, operand, Self::probe_feature)?
                        && counts
                    {
                        self.touch(node);
                    }
                }
            }
        }
        Ok(())
    }
}
