//! The unifier: a graph of nodes with a trail, beside which predicates wait and disjunctions stay packed.
//!
//! A feature exists exactly when its node's set of types says so. A node may therefore have a child that does not
//! exist yet, and such a child says nothing. That lets a search look at a path without asserting it.

mod calls;
mod cases;
mod defaults;
mod freeze;
mod graph;
mod guards;
mod misses;
mod predicates;
mod project;
mod records;
mod residue;
mod rows;
mod scratch;
mod search;
mod select;
mod sets;
mod strings;
mod survey;
mod touches;

pub use freeze::Program;
pub use guards::{Guards, guard_holds};
pub use misses::Miss;
pub use rows::{Cell, Rows};
pub use scratch::{Mark, Scratch};

use crate::limits::{MAX_DEPTH, MAX_NODES, MAX_STEPS};

use crate::{Arena, Limit, Result, Schema, Type, recurse};
use ibl_format::term::{Items, ReadTerms, Term};
use ibl_format::{Damaged, Section, TermId};
use records::{NodeId, OUT, Pending, ROOT, Undo};

const DAMAGED: Damaged = Damaged(Section::Terms);

/// Unifies terms into a structure.
pub struct Unifier<'a> {
    /// The terms that it reads, and where it freezes structures to.
    pub terms: Arena<'a>,
    schema: &'a Schema<'a>,
    s: &'a mut Scratch,
}

impl<'a> Unifier<'a> {
    /// A unifier for the structure in `scratch`, which must have been [started](Self::start) with the same terms.
    #[inline]
    pub fn new(schema: &'a Schema<'a>, terms: Arena<'a>, scratch: &'a mut Scratch) -> Self {
        Unifier {
            terms,
            schema,
            s: scratch,
        }
    }

    /// The types and mappings.
    pub fn schema(&self) -> &'a Schema<'a> {
        self.schema
    }

    /// Starts an empty entry with these strings in its slots.
    ///
    /// If `symbolic`, each computed string keeps its template, and each decision that depends on a slot adds a guard.
    pub fn start<'s>(
        &mut self,
        slots: impl IntoIterator<Item = &'s [u8]>,
        symbolic: bool,
    ) -> Result<()> {
        self.start_as(self.schema.root(), slots, symbolic)
    }

    /// Like [`Self::start`], for a structure of any type.
    pub fn start_as<'s>(
        &mut self,
        ty: Type,
        slots: impl IntoIterator<Item = &'s [u8]>,
        symbolic: bool,
    ) -> Result<()> {
        self.s.trail.clear();
        self.undo(Mark::default());
        self.s.wide_arcs.clear();
        self.s.arguments.clear();
        self.s.lists.clear();
        self.s.guards.clear();
        self.s.misses.clear();
        self.s.depth = 0;
        self.refuel();
        self.fill_slots(slots, symbolic)?;
        let root = self.add_node(ty)?;
        let out = self.add_node(ty)?;
        debug_assert!(root == ROOT && out == OUT);
        Ok(())
    }

    /// Gives the next element its own allowance of work.
    #[inline]
    pub fn refuel(&mut self) {
        self.s.steps_left = MAX_STEPS;
    }

    /// The present state.
    #[inline]
    pub fn mark(&self) -> Mark {
        let s = &*self.s;
        Mark {
            trail: s.trail.len() as u32,
            nodes: s.nodes.len() as u32,
            arcs: s.arcs.len() as u32,
            ranges: s.ranges.len() as u32,
            strings: s.strings.len() as u32,
            text: s.text.len() as u32,
            waiting: s.waiting.len() as u32,
            operands: s.operands.len() as u32,
            pending: s.pending.len() as u32,
        }
    }

    /// Goes back to an earlier state.
    pub fn undo(&mut self, mark: Mark) {
        let s = &mut *self.s;
        for change in s.trail.drain(mark.trail as usize..).rev() {
            match change {
                Undo::Node(id, node) => s.nodes[id.at()] = node,
                Undo::Waiting(at) => s.waiting[at as usize].done = false,
                Undo::Pending(or) => s.pending[or.at()].done = false,
                Undo::WideArc(id, feature) => _ = s.wide_arcs.remove(&(id, feature)),
            }
        }
        s.nodes.truncate(mark.nodes as usize);
        s.arcs.truncate(mark.arcs as usize);
        s.ranges.truncate(mark.ranges as usize);
        s.strings.truncate(mark.strings as usize);
        s.text.truncate(mark.text as usize);
        s.waiting.truncate(mark.waiting as usize);
        s.operands.truncate(mark.operands as usize);
        s.pending.truncate(mark.pending as usize);
        // Marks are taken only when no predicate can run.
        s.awake = false;
    }

    /// Unifies a term in and runs the predicates that can run. Disjunctions are only noted: see [`Self::consistent`].
    ///
    /// After `false` or an error, the structure is good only for [`Self::undo`] or [`Self::start`].
    pub fn unify(&mut self, term: TermId) -> Result<bool> {
        Ok(self.impose(ROOT, term)? && self.wake()?)
    }

    /// Unifies a term into a consistent structure if that stays consistent, and otherwise changes nothing.
    pub fn try_unify(&mut self, term: TermId) -> Result<bool> {
        self.try_unify_with(term, Self::consistent)
    }

    /// Like [`Self::try_unify`]. `consistent` is asked only if the term has changed something.
    #[inline]
    fn try_unify_with(
        &mut self,
        term: TermId,
        consistent: impl FnOnce(&mut Self) -> Result<bool>,
    ) -> Result<bool> {
        let mark = self.mark();
        let holds = self.unify(term)? && (self.mark() == mark || consistent(self)?);
        if !holds {
            self.undo(mark);
        }
        Ok(holds)
    }

    /// Whether a consistent structure would stay so with a term.
    pub fn allows(&mut self, term: TermId) -> Result<bool> {
        let mark = self.mark();
        let holds = self.try_unify(term)?;
        self.undo(mark);
        Ok(holds)
    }

    /// Makes a term hold at a node. Predicates and disjunctions are only noted.
    fn impose(&mut self, id: NodeId, term: TermId) -> Result<bool> {
        self.spend(1)?;
        match self.terms.term(term)? {
            Term::Any | Term::Here => Ok(true),
            Term::Fail => Ok(false),
            Term::Set(_) | Term::Ranges(_) => self.narrow(id, term),
            literal @ (Term::Text(_) | Term::Slot(_)) => {
                let string = self.literal(literal)?;
                self.bind(id, string)
            }
            Term::Root | Term::Out | Term::Step(..) => match self.walk(id, term, Self::enter)? {
                Some(other) => self.equate(id, other),
                None => Ok(false),
            },
            Term::At(path, value) => match self.walk(id, path, Self::enter)? {
                Some(other) => self.deeper(|u| u.impose(other, value)),
                None => Ok(false),
            },
            Term::Record(features) => self.deeper(|u| u.impose_features(id, features)),
            Term::All(conjuncts) => self.deeper(|u| u.impose_all(id, conjuncts)),
            Term::Or(_) => {
                self.s.pending.push(Pending {
                    node: id,
                    term,
                    done: false,
                    dead_ends: 0,
                });
                self.within_size()?;
                Ok(true)
            }
            Term::Predicate(operator, operands) => self.post(id, term, operator, operands),
            Term::List(_) => Err(DAMAGED.into()),
        }
    }

    #[inline]
    fn impose_features(&mut self, id: NodeId, mut features: Items) -> Result<bool> {
        while let Some((feature, value)) = self.terms.next_feature(&mut features)? {
            let Some(child) = self.enter(id, feature)? else {
                return Ok(false);
            };
            if !self.impose(child, value)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    fn impose_all(&mut self, id: NodeId, mut conjuncts: Items) -> Result<bool> {
        while let Some(conjunct) = self.terms.next(&mut conjuncts)? {
            if !self.impose(id, conjunct)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn spend(&mut self, steps: usize) -> Result<()> {
        self.s.steps_left = self.s.steps_left.saturating_sub(steps as u64);
        if self.s.steps_left == 0 {
            Err(Limit::Work.into())
        } else {
            Ok(())
        }
    }

    /// Runs one level of a recursion. A term may take a few levels for each feature of a path.
    #[inline(always)]
    fn deeper<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.s.depth += 1;
        let result = match self.s.depth {
            // Looking at the stack costs more than most levels do.
            depth if !depth.is_multiple_of(16) => level(self),
            depth if depth > 8 * MAX_DEPTH => Err(Limit::Depth.into()),
            _ => recurse(|| level(self)),
        };
        self.s.depth -= 1;
        result
    }

    #[inline]
    fn within_size(&self) -> Result<()> {
        let s = &*self.s;
        let limited = s.nodes.len().max(s.pending.len()).max(s.waiting.len());
        // A node accounts for a few of each of these.
        let accessory = s
            .trail
            .len()
            .max(s.operands.len())
            .max(s.ranges.len())
            .max(s.strings.len());
        if limited.max(accessory / 4) > MAX_NODES {
            Err(Limit::Size.into())
        } else {
            Ok(())
        }
    }
}
