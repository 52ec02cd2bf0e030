//! Nodes and arcs: following paths, and making two nodes one.

use super::records::{Arc, NO_ARC, Node, NodeId, OUT, ROOT, Undo, Value};
use super::{DAMAGED, Unifier};
use crate::{Result, Type};
use ibl_format::term::{ReadTerms, Term};
use ibl_format::{DomainId, FeatureId, TermId};

/// A node with this many arcs has them all in [`super::Scratch::wide_arcs`] too.
const WIDE: u32 = 64;

impl Unifier<'_> {
    /// The node that stands for all that were unified with this one.
    #[inline]
    pub(super) fn find(&self, mut id: NodeId) -> NodeId {
        while self.s.nodes[id.at()].forward != id {
            id = self.s.nodes[id.at()].forward;
        }
        id
    }

    #[inline]
    pub(super) fn value(&self, id: NodeId) -> Value {
        self.s.nodes[self.find(id).at()].value
    }

    #[inline]
    pub(super) fn domain(&self, id: NodeId) -> DomainId {
        self.s.nodes[id.at()].domain
    }

    /// A node to change, which undoing will restore.
    #[inline]
    pub(super) fn change(&mut self, id: NodeId) -> &mut Node {
        let node = &mut self.s.nodes[id.at()];
        self.s.trail.push(Undo::Node(id, *node));
        node
    }

    pub(super) fn add_node(&mut self, Type { domain, allows }: Type) -> Result<NodeId> {
        let is_string = allows == TermId::ANY;
        let value = if is_string {
            Value::Unknown
        } else {
            Value::Set(self.load_set(allows)?)
        };
        let id = NodeId(self.s.nodes.len() as u32);
        self.s.nodes.push(Node {
            forward: id,
            arcs: NO_ARC,
            arc_count: 0,
            domain,
            value,
        });
        self.within_size()?;
        Ok(id)
    }

    /// The arcs of a node that has not been unified into another, the newest first.
    pub(super) fn arcs(&self, id: NodeId) -> impl Iterator<Item = Arc> {
        let arc = |at: u32| self.s.arcs.get(at as usize).copied();
        std::iter::successors(arc(self.s.nodes[id.at()].arcs), move |previous| {
            arc(previous.next)
        })
    }

    #[inline]
    fn follow(&mut self, id: NodeId, feature: FeatureId) -> Result<Option<NodeId>> {
        self.spend(1)?;
        let target = if self.s.nodes[id.at()].arc_count < WIDE {
            let arc = self.arcs(id).find(|arc| arc.feature == feature);
            arc.map(|arc| arc.target)
        } else {
            self.s.wide_arcs.get(&(id, feature)).copied()
        };
        Ok(target.map(|target| self.find(target)))
    }

    fn add_arc(&mut self, id: NodeId, feature: FeatureId, target: NodeId) {
        let at = self.s.arcs.len() as u32;
        let node = self.change(id);
        let next = std::mem::replace(&mut node.arcs, at);
        node.arc_count += 1;
        let count = node.arc_count;
        self.s.arcs.push(Arc {
            feature,
            target,
            next,
        });
        if count >= WIDE {
            self.index_arcs(id, if count == WIDE { WIDE } else { 1 });
        }
    }

    /// Adds the newest arcs of a node to the table of wide ones.
    #[cold]
    fn index_arcs(&mut self, id: NodeId, count: u32) {
        let mut at = self.s.nodes[id.at()].arcs;
        for _ in 0..count {
            let arc = self.s.arcs[at as usize];
            self.s.wide_arcs.insert((id, arc.feature), arc.target);
            self.s.trail.push(Undo::WideArc(id, arc.feature));
            at = arc.next;
        }
    }

    /// The child of a node, whether or not it exists.
    #[inline]
    pub(super) fn child(&mut self, id: NodeId, feature: FeatureId) -> Result<NodeId> {
        let id = self.find(id);
        if let Some(child) = self.follow(id, feature)? {
            return Ok(child);
        }
        let child = self.add_node(self.schema.types.value_type(feature)?)?;
        self.add_arc(id, feature, child);
        Ok(child)
    }

    /// The set term of the members that have a feature.
    #[inline]
    pub(super) fn needs(&self, feature: FeatureId) -> Result<TermId> {
        Ok(self.schema.types.needs(feature)?)
    }

    /// Makes a feature exist, and gives its node.
    #[inline]
    pub(super) fn enter(&mut self, id: NodeId, feature: FeatureId) -> Result<Option<NodeId>> {
        if self.narrow(id, self.needs(feature)?)? {
            self.child(id, feature).map(Some)
        } else {
            Ok(None)
        }
    }

    /// The node at a path term, reached by `step`.
    pub(super) fn walk(
        &mut self,
        here: NodeId,
        mut path: TermId,
        step: impl Fn(&mut Self, NodeId, FeatureId) -> Result<Option<NodeId>>,
    ) -> Result<Option<NodeId>> {
        // A path term has its last feature outermost.
        self.s.features.clear();
        let mut id = loop {
            match self.terms.term(path)? {
                Term::Root => break ROOT,
                Term::Out => break OUT,
                Term::Here => break here,
                Term::Step(parent, feature) => {
                    self.spend(1)?;
                    self.s.features.push(feature);
                    path = parent;
                }
                _ => return Err(DAMAGED.into()),
            }
        };
        while let Some(feature) = self.s.features.pop() {
            let Some(child) = step(self, id, feature)? else {
                return Ok(None);
            };
            id = child;
        }
        Ok(Some(self.find(id)))
    }

    /// Makes two nodes one.
    pub(super) fn equate(&mut self, first: NodeId, second: NodeId) -> Result<bool> {
        self.s.pairs.clear();
        self.s.pairs.push((first, second));
        while let Some((a, b)) = self.s.pairs.pop() {
            let a = self.find(a);
            let b = self.find(b);
            // The older node stays, so the root is never unified into another.
            if a != b && !self.merge(a.max(b), a.min(b))? {
                return Ok(false);
            }
        }
        self.within_size()?;
        // Every node that was merged lies below this one, so any new cycle does too.
        self.is_acyclic(self.find(first))
    }

    /// Moves the value and the arcs of a node to another. Children for the same feature are left as pairs to merge.
    #[inline]
    fn merge(&mut self, gone: NodeId, kept: NodeId) -> Result<bool> {
        let Node {
            value, mut arcs, ..
        } = self.s.nodes[gone.at()];
        self.change(gone).forward = kept;
        let holds = match value {
            Value::Unknown => {
                self.s.awake = true;
                true
            }
            Value::Known(string) => self.bind(kept, string)?,
            Value::Set(set) => self.restrict(kept, set)?,
        };
        if !holds {
            return Ok(false);
        }
        while let Some(&arc) = self.s.arcs.get(arcs as usize) {
            match self.follow(kept, arc.feature)? {
                Some(child) => self.s.pairs.push((child, arc.target)),
                None => self.add_arc(kept, arc.feature, arc.target),
            }
            arcs = arc.next;
        }
        Ok(true)
    }
}
