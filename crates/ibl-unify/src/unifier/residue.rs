//! The residue of a case: all that its further cases, and the values that they give some paths, can depend on.
//!
//! Different choices often leave the same residue, because what they chose has no bearing on anything still open.
//! Following each residue once keeps such disjunctions from being multiplied out.

use super::Unifier;
use super::records::{NodeId, ROOT, Value};
use super::touches::{Read, Through};
use crate::Result;
use ibl_format::FeatureId;
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_128;

/// A residue as bytes. Nodes are numbered as they are met, so only what is shared with what counts.
#[derive(Default)]
struct Residue {
    bytes: Vec<u8>,
    numbers: FxHashMap<NodeId, u32>,
}

impl Residue {
    /// Stands between the lists that a residue consists of.
    const END: u32 = u32::MAX;

    fn push(&mut self, number: u32) {
        self.bytes.extend(number.to_le_bytes());
    }

    fn push_text(&mut self, text: &[u8]) {
        self.push(text.len() as u32);
        self.bytes.extend_from_slice(text);
    }
}

impl Unifier<'_> {
    /// A digest of the residue for `paths`, whose open nodes are in focus.
    pub(super) fn residue<'p>(
        &mut self,
        paths: impl Iterator<Item = &'p [FeatureId]>,
    ) -> Result<u128> {
        let mut residue = Residue::default();
        for path in paths {
            let mut id = self.find(ROOT);
            self.describe_node(id, &mut residue);
            for &feature in path {
                id = self.child(id, feature)?;
                self.describe_node(id, &mut residue);
            }
        }

        let start = self.list_open(0)?;
        self.s.survey.reads = Some(Vec::new());
        let surveyed = self.survey(start, Through::All);
        let mut reads = self.s.survey.reads.take().unwrap_or_default();
        surveyed?;
        // The case is consistent, so the groups that are out of focus have a branch whatever happens in this one.
        self.s.survey.link_touches();
        self.s.survey.link_all(&self.s.focus);
        let group = self.s.survey.group(self.s.focus[0]);
        let mut in_group = FxHashSet::default();
        for at in 0..self.s.survey.touches.len() {
            let touch = self.s.survey.touches[at];
            if self.s.survey.group(touch.node) == group {
                in_group.insert(touch.listed);
            }
        }
        reads.retain(|read| in_group.contains(&read.listed));
        reads.sort_by_key(|read| read.listed);
        for reads in reads.chunk_by(|a, b| a.listed == b.listed) {
            self.describe_disjunction(reads, &mut residue);
        }
        self.s.lists.truncate(start);

        residue.push(Residue::END);
        self.describe_waiting(group, &mut residue);
        self.spend(residue.bytes.len() / 8)?;
        Ok(xxh3_128(&residue.bytes))
    }

    /// `reads` are all those of one disjunction.
    fn describe_disjunction(&self, reads: &[Read], residue: &mut Residue) {
        let or = self.s.lists[reads[0].listed as usize].or;
        residue.push(self.s.pending[or.at()].term.0);
        for read in reads {
            self.describe_node(read.node, residue);
            if read.with_arcs {
                for arc in self.arcs(read.node) {
                    residue.push(arc.feature.0);
                    self.describe_node(arc.target, residue);
                }
                residue.push(Residue::END);
            }
        }
        residue.push(Residue::END);
    }

    fn describe_waiting(&mut self, group: u32, residue: &mut Residue) {
        for at in 0..self.s.waiting.len() {
            let waiting = self.s.waiting[at];
            let unknown = self.unknowns(waiting).next().filter(|_| !waiting.done);
            if unknown.is_some_and(|id| self.s.survey.group(id) == group) {
                residue.push(waiting.operator.0);
                residue.push(waiting.calls.map_or(0, |term| term.0));
                for &operand in &self.s.operands[waiting.operands.range()] {
                    self.describe_node(operand, residue);
                }
                residue.push(Residue::END);
            }
        }
    }

    /// Its number, and at the first time its value.
    fn describe_node(&self, id: NodeId, residue: &mut Residue) {
        let next = residue.numbers.len() as u32;
        let number = *residue.numbers.entry(self.find(id)).or_insert(next);
        residue.push(number);
        if number != next {
            return;
        }
        match self.value(id) {
            Value::Unknown => residue.push(Residue::END),
            Value::Known(string) => {
                residue.push_text(self.bytes(string));
                residue.push_text(self.template(string));
            }
            Value::Set(set) => {
                for stretch in self.members(set).stretches() {
                    residue.push(stretch.start);
                    residue.push(stretch.end);
                }
                residue.push(Residue::END);
            }
        }
    }
}
