//! A structure back to a term.

use super::sets::Overlap;
use super::strings::StrId;
use super::{NodeId, ROOT, Unifier, Value};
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

#[derive(Clone, Copy)]
enum Visit {
    Unseen,
    /// First reached by this arc.
    By(NodeId, FeatureId),
    /// First reached by this path.
    At(TermId),
}

struct Freezer<'f> {
    visits: Vec<Visit>,
    /// The disjunctions to keep, sorted by their nodes.
    ors: Vec<(NodeId, TermId)>,
    program: Option<&'f mut Program>,
}

impl Unifier<'_> {
    /// The term that says exactly what the structure does.
    ///
    /// With a program, strings that came from slots are slots again. Without one, the term has no slots.
    pub fn freeze(&mut self, program: Option<&mut Program>) -> Result<TermId> {
        let concrete = program.is_none();
        let term = self.freeze_part(ROOT, program, |_| true)?;
        let s = &*self.s;
        Ok(if concrete {
            self.terms.fill(term, |slot| s.slot(slot))
        } else {
            term
        })
    }

    /// What is known of the nodes below `top`, with those disjunctions at them that `keep` takes.
    pub(super) fn freeze_part(
        &mut self,
        top: NodeId,
        program: Option<&mut Program>,
        keep: impl Fn(u32) -> bool,
    ) -> Result<TermId> {
        self.spend(self.s.nodes.len() + self.s.pending.len() + self.s.operands.len())?;
        let open = self
            .s
            .pending
            .iter()
            .zip(0..)
            .filter(|&(pending, or)| !pending.done && keep(or));
        let mut ors: Vec<_> = open
            .map(|(pending, _)| (self.find(pending.node), pending.term))
            .collect();
        ors.sort_by_key(|or| or.0);
        let mut freezer = Freezer {
            visits: vec![Visit::Unseen; self.s.nodes.len()],
            ors,
            program,
        };
        let top = self.find(top);
        freezer.visits[top.at()] = Visit::At(TermId::ROOT);
        let mut terms = vec![self.node_term(&mut freezer, top, self.schema.root().allows, 0)?];
        for at in 0..self.s.waiting.len() {
            let waiting = self.s.waiting[at];
            if waiting.done
                || self
                    .unknowns(waiting)
                    .any(|id| matches!(freezer.visits[id.at()], Visit::Unseen))
            {
                continue;
            }
            let operand = |at: u32| {
                let id = self.find(self.s.operands[at as usize]);
                match self.value(id) {
                    Value::Known(string) => self.string_term(&mut freezer, string),
                    _ => self.path_term(&mut freezer, id),
                }
            };
            let operands: Vec<_> = (waiting.operands.0..waiting.operands.1)
                .map(operand)
                .collect();
            terms.push(self.terms.predicate(waiting.operator, &operands));
        }
        Ok(self.terms.all(terms))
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
            Value::Set(set) => {
                let mut arcs: Vec<_> = self
                    .arcs(id)
                    .map(|arc| (arc.feature, self.find(arc.target)))
                    .collect();
                arcs.sort_unstable();
                let (mut implied, mut features) = (self.load_set(allows)?, Vec::new());
                for (feature, child) in arcs {
                    let value = if self.has(id, feature)? != Overlap::All {
                        TermId::ANY
                    } else if matches!(freezer.visits[child.at()], Visit::Unseen) {
                        freezer.visits[child.at()] = Visit::By(id, feature);
                        let allows = self.schema.value_type(feature).allows;
                        self.deeper(|u| u.node_term(freezer, child, allows, depth + 1))?
                    } else {
                        self.path_term(freezer, child)
                    };
                    if value != TermId::ANY {
                        features.push((feature, value));
                        let needs = self.load_set(self.needs(feature)?)?;
                        implied = self.meet(implied, needs)?;
                    }
                }
                let set = if self.meet(implied, set)? == implied {
                    TermId::ANY
                } else {
                    self.terms.set(&self.members(set))
                };
                vec![set, self.terms.record(&features)]
            }
        };
        let first = freezer.ors.partition_point(|or| or.0 < id);
        terms.extend(
            freezer.ors[first..]
                .iter()
                .take_while(|or| or.0 == id)
                .map(|or| or.1),
        );
        Ok(self.terms.conjoin(terms))
    }
}
