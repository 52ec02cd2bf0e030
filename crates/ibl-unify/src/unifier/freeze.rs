//! A structure back to a term.

use super::Unifier;
use super::records::{NodeId, OrId, Pending, ROOT, Set, StrId, Value, Waiting};
use super::sets::Overlap;
use crate::limits::MAX_DEPTH;
use crate::{Interner, Limit, Result};
use ibl_format::template::{END, SLOT, WIDE_SLOT};
use ibl_format::{FeatureId, TermId, varint};

/// The templates of the strings that a term computes from a word's strings. They take the slots after the word's.
#[derive(Clone, Debug, Default)]
pub struct Program {
    templates: Interner,
}

impl Program {
    /// Each template with its end mark.
    pub fn bytes(&self) -> Vec<u8> {
        self.templates
            .iter()
            .flat_map(|template| template.iter().copied().chain([END]))
            .collect()
    }

    /// The templates, without their end marks.
    pub fn templates(&self) -> impl Iterator<Item = &[u8]> {
        self.templates.iter()
    }

    /// The slot that a template stands for, if it is just that.
    pub fn as_slot(template: &[u8]) -> Option<u32> {
        match *template {
            [byte @ SLOT..WIDE_SLOT] => Some(u32::from(byte - SLOT)),
            [WIDE_SLOT, ref number @ ..] => {
                let mut rest = number;
                varint::take(&mut rest).filter(|_| rest.is_empty())
            }
            _ => None,
        }
    }
}

/// How a node was first reached. Any other way to it becomes an equation with that one.
#[derive(Clone, Copy)]
enum Visit {
    Unseen,
    /// By this arc. The term of its path is made only if something refers to it.
    By(NodeId, FeatureId),
    /// By this path.
    At(TermId),
}

struct Freezer<'f> {
    /// Per node.
    visits: Vec<Visit>,
    /// The disjunctions to keep, sorted by their nodes.
    ors: Vec<Pending>,
    program: Option<&'f mut Program>,
}

impl Freezer<'_> {
    fn has_seen(&self, id: NodeId) -> bool {
        !matches!(self.visits[id.at()], Visit::Unseen)
    }

    fn disjunctions_at(&self, id: NodeId) -> impl Iterator<Item = TermId> {
        let first = self.ors.partition_point(|or| or.node < id);
        let own = self.ors[first..].iter().take_while(move |or| or.node == id);
        own.map(|or| or.term)
    }
}

impl Unifier<'_> {
    /// The term that says exactly what the structure does.
    ///
    /// With a program, strings that came from slots are slots again. Without one, the term has no slots.
    pub fn freeze(&mut self, program: Option<&mut Program>) -> Result<TermId> {
        let keeps_slots = program.is_some();
        let term = self.freeze_below(ROOT, program, |_| true)?;
        if keeps_slots {
            return Ok(term);
        }
        // Disjunctions are kept as they were written, with their slots.
        let s = &*self.s;
        Ok(self.terms.fill(term, |slot| s.slot(slot)))
    }

    /// What is known of the nodes below `top`, with those disjunctions at them that `keep` takes.
    pub(super) fn freeze_below(
        &mut self,
        top: NodeId,
        program: Option<&mut Program>,
        keep: impl Fn(OrId) -> bool,
    ) -> Result<TermId> {
        self.spend(self.s.nodes.len() + self.s.pending.len() + self.s.operands.len())?;
        let mut ors = Vec::new();
        for (&pending, or) in self.s.pending.iter().zip(0..) {
            if !pending.done && keep(OrId(or)) {
                ors.push(Pending {
                    node: self.find(pending.node),
                    ..pending
                });
            }
        }
        ors.sort_by_key(|or| or.node);
        let visits = vec![Visit::Unseen; self.s.nodes.len()];
        let mut freezer = Freezer {
            visits,
            ors,
            program,
        };
        let top = self.find(top);
        freezer.visits[top.at()] = Visit::At(TermId::ROOT);
        let mut terms = vec![self.node_term(&mut freezer, top, self.schema.root().allows, 0)?];
        for at in 0..self.s.waiting.len() {
            let waiting = self.s.waiting[at];
            // One that waits for a string outside of `top` is dropped.
            if !waiting.done && self.unknowns(waiting).all(|id| freezer.has_seen(id)) {
                terms.push(self.predicate_term(&mut freezer, waiting)?);
            }
        }
        Ok(self.terms.all(terms))
    }

    fn predicate_term(&mut self, freezer: &mut Freezer<'_>, waiting: Waiting) -> Result<TermId> {
        let mut operands = Vec::new();
        for at in waiting.operands.range() {
            let id = self.find(self.s.operands[at]);
            operands.push(match self.value(id) {
                Value::Known(string) => self.string_term(freezer, string),
                _ => self.path_term(freezer, id),
            });
        }
        match waiting.calls {
            Some(term) => self.with_operands(term, &mut operands.into_iter()),
            None => Ok(self.terms.predicate(waiting.operator, &operands)),
        }
    }

    fn string_term(&mut self, freezer: &mut Freezer<'_>, string: StrId) -> TermId {
        match &mut freezer.program {
            Some(program) if !self.is_constant(string) => {
                let template = self.template(string);
                let slot = Program::as_slot(template)
                    .unwrap_or_else(|| self.s.slots + program.templates.intern(template));
                self.terms.slot(slot)
            }
            _ => self.terms.string(self.s.bytes(string)),
        }
    }

    fn path_term(&mut self, freezer: &mut Freezer<'_>, id: NodeId) -> TermId {
        match freezer.visits[id.at()] {
            Visit::At(path) => path,
            Visit::Unseen => TermId::FAIL,
            Visit::By(parent, feature) => {
                let parent = crate::recurse(|| self.path_term(freezer, parent));
                let path = self.terms.steps(parent, &[feature]);
                freezer.visits[id.at()] = Visit::At(path);
                path
            }
        }
    }

    /// The term of a node at its first visit, by a feature that `allows` a set.
    fn node_term(
        &mut self,
        freezer: &mut Freezer<'_>,
        id: NodeId,
        allows: TermId,
        depth: u32,
    ) -> Result<TermId> {
        if depth > MAX_DEPTH {
            return Err(Limit::Depth.into());
        }
        let mut terms = match self.value(id) {
            Value::Unknown => Vec::new(),
            Value::Known(string) => vec![self.string_term(freezer, string)],
            Value::Set(set) => self.set_and_record(freezer, id, set, allows, depth)?.into(),
        };
        terms.extend(freezer.disjunctions_at(id));
        Ok(self.terms.conjoin(terms))
    }

    /// The terms for a node's set and for its features. The set is left out if the type and the features imply it.
    fn set_and_record(
        &mut self,
        freezer: &mut Freezer<'_>,
        id: NodeId,
        set: Set,
        allows: TermId,
        depth: u32,
    ) -> Result<[TermId; 2]> {
        let mut arcs: Vec<_> = self.arcs(id).collect();
        arcs.sort_unstable_by_key(|arc| arc.feature);
        let mut implied = self.load_set(allows)?;
        let mut features = Vec::new();
        for arc in arcs {
            if self.has(id, arc.feature)? != Overlap::All {
                continue;
            }
            let child = self.find(arc.target);
            let value = if freezer.has_seen(child) {
                self.path_term(freezer, child)
            } else {
                freezer.visits[child.at()] = Visit::By(id, arc.feature);
                let allows = self.schema.value_type(arc.feature).allows;
                self.deeper(|u| u.node_term(freezer, child, allows, depth + 1))?
            };
            if value != TermId::ANY {
                features.push((arc.feature, value));
                let needs = self.load_set(self.needs(arc.feature)?)?;
                implied = self.meet(implied, needs)?;
            }
        }
        let set = if self.meet(implied, set)? == implied {
            TermId::ANY
        } else {
            self.terms.set(&self.members(set))
        };
        Ok([set, self.terms.record(&features)])
    }
}
