//! What a survey finds: the nodes that each disjunction touches, and the groups that nodes form.

use super::records::NodeId;
use crate::limits::MAX_NODES;
use crate::{Limit, Result};
use ibl_format::term::{Operator, Predicate};

/// A node that a disjunction could change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Touch {
    /// The disjunction's position in the stack of lists.
    pub listed: u32,
    pub node: NodeId,
    /// Whether it could only share the node with another that is just as open, which gives neither a value.
    pub only_shares: bool,
}

/// A node whose value a disjunction depends on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Read {
    pub listed: u32,
    pub node: NodeId,
    /// Whether its arcs count too, as it may be equated with another.
    pub with_arcs: bool,
}

/// The result of a survey. It lasts until the next.
#[derive(Debug, Default)]
pub(super) struct Survey {
    /// Sorted, with one for each disjunction and node.
    pub touches: Vec<Touch>,
    /// The pairs of open nodes that an alternative shares.
    pub shares: Vec<[NodeId; 2]>,
    /// Nodes that an alternative equates in any other way. It touches everything below them.
    pub equated: Vec<Touch>,
    /// Filled only if it is there when the survey starts.
    pub reads: Option<Vec<Read>>,
    /// The disjunction that is being surveyed.
    pub current: u32,
    pub through: Through,
    /// Per node, a forest of groups.
    links: Vec<u32>,
    /// Per node, the last walk that saw it. Walks only count up, so nothing needs clearing.
    pub seen: Vec<u64>,
    walk: u64,
    pub stack: Vec<Frame>,
}

/// A node that a walk is at, and the next of its arcs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub node: NodeId,
    pub arc: u32,
}

impl Survey {
    /// Puts each of this many nodes into a group of its own.
    pub fn unlink(&mut self, nodes: usize) {
        self.links.clear();
        self.links.extend(0..nodes as u32);
    }

    /// The group of a node, named by its oldest node.
    pub fn group(&mut self, id: NodeId) -> u32 {
        let mut at = id.0;
        while self.links[at as usize] != at {
            // Halving the way keeps later ones short.
            let parent = self.links[at as usize];
            let grandparent = self.links[parent as usize];
            self.links[at as usize] = grandparent;
            at = grandparent;
        }
        at
    }

    pub fn link(&mut self, a: NodeId, b: NodeId) {
        let a = self.group(a);
        let b = self.group(b);
        self.links[a.max(b) as usize] = a.min(b);
    }

    pub fn link_all(&mut self, nodes: &[NodeId]) {
        for &id in nodes {
            self.link(nodes[0], id);
        }
    }

    /// Puts all nodes that one disjunction touches into one group.
    pub fn link_touches(&mut self) {
        for at in 1..self.touches.len() {
            let previous = self.touches[at - 1];
            let touch = self.touches[at];
            if previous.listed == touch.listed {
                self.link(previous.node, touch.node);
            }
        }
    }

    /// Puts open nodes that may come to be shared into one group.
    pub fn link_shares(&mut self) {
        for at in 0..self.shares.len() {
            let [a, b] = self.shares[at];
            self.link(a, b);
        }
    }

    /// The first touch in the group of a node that `counts`.
    pub fn first_touch(&mut self, id: NodeId, counts: impl Fn(Touch) -> bool) -> Option<Touch> {
        let wanted = self.group(id);
        for at in 0..self.touches.len() {
            let touch = self.touches[at];
            if counts(touch) && self.group(touch.node) == wanted {
                return Some(touch);
            }
        }
        None
    }

    /// A number for a new walk. The number after it is the walk's own too.
    pub fn next_walk(&mut self, nodes: usize) -> u64 {
        self.seen.resize(self.seen.len().max(nodes), 0);
        self.stack.clear();
        self.walk += 2;
        self.walk
    }

    pub fn read(&mut self, node: NodeId, with_arcs: bool) {
        if let Some(reads) = &mut self.reads {
            reads.push(Read {
                listed: self.current,
                node,
                with_arcs,
            });
        }
    }

    pub fn within_size(&self) -> Result<()> {
        let reads = self.reads.as_ref().map_or(0, Vec::len);
        let size = self.touches.len() + self.equated.len() + self.shares.len() + reads;
        if size > 4 * MAX_NODES {
            Err(Limit::Work.into())
        } else {
            Ok(())
        }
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
    pub fn takes(self, operator: Operator) -> bool {
        let computes = matches!(
            operator.predicate(),
            Predicate::Concat | Predicate::Mapping(_)
        );
        self == Through::All || computes && !operator.negated()
    }
}
