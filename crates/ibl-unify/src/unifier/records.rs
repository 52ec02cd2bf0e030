//! What a structure is made of. Each refers to others by their positions in a [`super::Scratch`].

use ibl_format::term::{Operator, Predicate};
use ibl_format::{DomainId, FeatureId, TermId};
use std::ops::Range;

ibl_format::index! {
    /// A node of the structure.
    NodeId
}

ibl_format::index! {
    /// A disjunction of the structure: its position in [`super::Scratch::pending`].
    OrId
}

pub(super) const ROOT: NodeId = NodeId(0);
/// The root of a generator's output.
pub(super) const OUT: NodeId = NodeId(1);
/// The end of a list of arcs.
pub(super) const NO_ARC: u32 = u32::MAX;
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value {
    /// The atoms or record types that it may still be.
    Set(Set),
    Unknown,
    Known(StrId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// The node that this one was unified into, or itself.
    pub forward: NodeId,
    /// The newest of its arcs.
    pub arcs: u32,
    pub arc_count: u32,
    pub domain: DomainId,
    pub value: Value,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub feature: FeatureId,
    pub target: NodeId,
    /// The arc that its node got before this one.
    pub next: u32,
}

/// A range of one of the vectors of a [`super::Scratch`], which the limits keep within 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Extent {
    pub start: u32,
    pub end: u32,
}

impl Extent {
    #[inline]
    pub fn of(range: Range<usize>) -> Self {
        Extent {
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A predicate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Waiting {
    pub operator: Operator,
    /// In [`super::Scratch::operands`]. A call among them is replaced by its own operands, at any depth.
    pub operands: Extent,
    /// The predicate's term if it has calls, which only that can tell apart.
    pub calls: Option<TermId>,
    pub done: bool,
}

/// A disjunction at a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pending {
    pub node: NodeId,
    pub term: TermId,
    pub done: bool,
    /// How often a search has found no alternative to fit. Undoing keeps the count.
    pub dead_ends: u32,
}

/// A change to something that is older than the change. What is newer than a [`super::Mark`] is simply cut off.
#[derive(Clone, Copy, Debug)]
pub(super) enum Undo {
    Node(NodeId, Node),
    Waiting(u32),
    Pending(OrId),
    WideArc(NodeId, FeatureId),
}

/// Bits for members below 63. With the top bit set, the start and length of its stretches in [`super::Scratch::ranges`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Set(pub u64);

ibl_format::index! {
    /// A string of the structure.
    StrId
}

/// Two extents of [`super::Scratch::text`]. They are one extent if no slot went into the string.
#[derive(Clone, Copy, Debug)]
pub(super) struct Str {
    pub value: Extent,
    pub template: Extent,
}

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
    pub or: OrId,
    pub group: u32,
    /// How many nodes it touches.
    pub reach: u32,
}

impl Listed {
    pub fn new(or: OrId) -> Self {
        Listed {
            or,
            group: 0,
            reach: 0,
        }
    }
}

/// The last miss. Undoing does not forget it.
#[derive(Debug, Default)]
pub(super) struct Misses {
    pub predicate: Option<Predicate>,
    pub input: Vec<u8>,
    /// Whether a predicate that misses gives its input, and so does not fail.
    pub forgiven: bool,
}

impl Misses {
    pub fn clear(&mut self) {
        self.predicate = None;
        self.forgiven = false;
    }
}
