//! The memory of a structure.

use super::guards::Guards;
use super::records::{
    Arc, Listed, Misses, Node, NodeId, Order, Pending, Str, StrId, Undo, Waiting,
};
use super::touches::Survey;
use crate::terms::members::Stretch;
use ibl_format::FeatureId;
use rustc_hash::FxHashMap;

/// A state to go back to: the length of each vector that the structure consists of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub(super) trail: u32,
    pub(super) nodes: u32,
    pub(super) arcs: u32,
    pub(super) ranges: u32,
    pub(super) strings: u32,
    pub(super) text: u32,
    pub(super) waiting: u32,
    pub(super) operands: u32,
    pub(super) pending: u32,
}

/// The structure that a [`crate::Unifier`] works on, and its working memory. Once warm, it does not allocate.
#[derive(Debug, Default)]
pub struct Scratch {
    pub(super) nodes: Vec<Node>,
    pub(super) arcs: Vec<Arc>,
    /// The arcs of the nodes that have too many to search their lists.
    pub(super) wide_arcs: FxHashMap<(NodeId, FeatureId), NodeId>,
    /// The members of the sets that do not fit a word.
    pub(super) ranges: Vec<Stretch>,
    pub(super) strings: Vec<Str>,
    pub(super) text: Vec<u8>,
    pub(super) waiting: Vec<Waiting>,
    pub(super) operands: Vec<NodeId>,
    pub(super) pending: Vec<Pending>,
    pub(super) trail: Vec<Undo>,
    /// The first strings are those of the slots.
    pub(super) slots: u32,
    /// Whether a waiting predicate may be able to run.
    pub(super) awake: bool,
    pub(super) steps_left: u64,
    /// The levels of recursion in progress.
    pub(super) depth: u32,
    pub(super) guards: Guards,
    pub(super) misses: Misses,

    // The rest only saves allocations.
    /// Nodes that are still to be made one.
    pub(super) pairs: Vec<(NodeId, NodeId)>,
    /// The features of a path that are still to be followed, the next one last.
    pub(super) features: Vec<FeatureId>,
    /// The operands of the calls that are being evaluated.
    pub(super) arguments: Vec<NodeId>,
    /// The nodes whose values a split into cases is to settle.
    pub(super) focus: Vec<NodeId>,
    /// A stack of lists of disjunctions, one for each search in progress.
    pub(super) lists: Vec<Listed>,
    pub(super) order: Order,
    pub(super) survey: Survey,
}

impl Scratch {
    pub(super) fn slot(&self, slot: u32) -> Option<&[u8]> {
        (slot < self.slots).then(|| self.bytes(StrId(slot)))
    }

    pub(super) fn bytes(&self, string: StrId) -> &[u8] {
        &self.text[self.strings[string.at()].value.range()]
    }
}
