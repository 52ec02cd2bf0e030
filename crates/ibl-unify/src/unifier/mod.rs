//! The unifier: a graph of nodes with a trail, beside which predicates wait and disjunctions stay packed.
//!
//! A feature exists exactly when its node's set of types says so. A node may therefore have a child that does not
//! exist yet, and such a child says nothing. That lets a search look at a path without asserting it.

mod cases;
mod freeze;
mod misses;
mod project;
mod rows;
mod search;
mod sets;
mod strings;
mod survey;

pub use freeze::Program;
pub use misses::Miss;
pub use rows::{Cell, Rows};
pub use strings::Guards;

use crate::limits::{MAX_DEPTH, MAX_NODES, MAX_STEPS};
use crate::{Arena, Limit, Result, Schema, Type, recurse};
use ibl_format::term::{Operator, ReadTerms, Term};
use ibl_format::{Damaged, DomainId, FeatureId, Section, TermId};
use sets::Set;
use strings::{Str, StrId};

ibl_format::index! {
    /// A node of the structure.
    NodeId
}

const ROOT: NodeId = NodeId(0);
const OUT: NodeId = NodeId(1);
const NONE: u32 = u32::MAX;
const DAMAGED: Damaged = Damaged(Section::Terms);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Value {
    Set(Set),
    Unknown,
    Known(StrId),
}

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The node that this one was unified into, or itself.
    forward: NodeId,
    /// The newest of its arcs.
    arcs: u32,
    domain: DomainId,
    value: Value,
}

#[derive(Clone, Copy, Debug)]
struct Arc {
    feature: FeatureId,
    target: NodeId,
    next: u32,
}

/// A predicate. Its operands are a range of [`Scratch::operands`].
#[derive(Clone, Copy, Debug)]
struct Waiting {
    operator: Operator,
    operands: (u32, u32),
    done: bool,
}

/// A disjunction at a node.
#[derive(Clone, Copy, Debug)]
struct Pending {
    node: NodeId,
    term: TermId,
    done: bool,
    /// How often a search has found no alternative to fit. Undoing keeps the count.
    dead_ends: u32,
}

#[derive(Clone, Copy, Debug)]
enum Undo {
    Node(NodeId, Node),
    Waiting(u32),
    Pending(u32),
}

/// A state to go back to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    trail: u32,
    nodes: u32,
    arcs: u32,
    ranges: u32,
    strings: u32,
    text: u32,
    waiting: u32,
    operands: u32,
    pending: u32,
}

/// The structure that a [`Unifier`] works on, and its working memory. Once warm, it does not allocate.
#[derive(Debug, Default)]
pub struct Scratch {
    nodes: Vec<Node>,
    arcs: Vec<Arc>,
    ranges: Vec<(u32, u32)>,
    strings: Vec<Str>,
    text: Vec<u8>,
    waiting: Vec<Waiting>,
    operands: Vec<NodeId>,
    pending: Vec<Pending>,
    trail: Vec<Undo>,
    /// The first strings are those of the slots.
    slots: u32,
    /// Whether a waiting predicate may be able to run.
    awake: bool,
    steps_left: u64,
    depth: u32,
    pairs: Vec<(NodeId, NodeId)>,
    features: Vec<FeatureId>,
    focus: Vec<NodeId>,
    lists: Vec<search::Listed>,
    order: search::Order,
    survey: survey::Survey,
    guards: Guards,
    misses: misses::Misses,
}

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
        self.undo(Mark {
            trail: 0,
            nodes: 0,
            arcs: 0,
            ranges: 0,
            strings: 0,
            text: 0,
            waiting: 0,
            operands: 0,
            pending: 0,
        });
        self.s.lists.clear();
        self.s.guards.clear();
        self.s.misses.clear();
        self.s.depth = 0;
        self.refuel();
        self.fill_slots(slots, symbolic)?;
        self.add_node(ty)?;
        self.add_node(ty).map(drop)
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
                Undo::Pending(at) => s.pending[at as usize].done = false,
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
        let mark = self.mark();
        let holds = self.unify(term)? && (self.mark() == mark || self.consistent()?);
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
            depth if !depth.is_multiple_of(16) => level(self),
            depth if depth > 8 * MAX_DEPTH => Err(Limit::Depth.into()),
            _ => recurse(|| level(self)),
        };
        self.s.depth -= 1;
        result
    }

    #[inline]
    fn find(&self, mut id: NodeId) -> NodeId {
        while self.s.nodes[id.at()].forward != id {
            id = self.s.nodes[id.at()].forward;
        }
        id
    }

    #[inline]
    fn value(&self, id: NodeId) -> Value {
        self.s.nodes[self.find(id).at()].value
    }

    #[inline]
    fn change(&mut self, id: NodeId) -> &mut Node {
        let node = &mut self.s.nodes[id.at()];
        self.s.trail.push(Undo::Node(id, *node));
        node
    }

    fn add_node(&mut self, Type { domain, allows }: Type) -> Result<NodeId> {
        let value = if allows == TermId::ANY {
            Value::Unknown
        } else {
            Value::Set(self.load_set(allows)?)
        };
        let id = NodeId(self.s.nodes.len() as u32);
        self.s.nodes.push(Node {
            forward: id,
            arcs: NONE,
            domain,
            value,
        });
        self.within_size()?;
        Ok(id)
    }

    #[inline]
    fn within_size(&self) -> Result<()> {
        let s = &*self.s;
        let largest = s.nodes.len().max(s.pending.len()).max(s.waiting.len());
        let most = s
            .trail
            .len()
            .max(s.operands.len())
            .max(s.ranges.len())
            .max(s.strings.len());
        if largest.max(most / 4) > MAX_NODES {
            Err(Limit::Size.into())
        } else {
            Ok(())
        }
    }

    /// The arcs of a node that has not been unified into another.
    fn arcs(&self, id: NodeId) -> impl Iterator<Item = Arc> {
        let arc = |at: u32| self.s.arcs.get(at as usize).copied();
        std::iter::successors(arc(self.s.nodes[id.at()].arcs), move |previous| {
            arc(previous.next)
        })
    }

    #[inline]
    fn follow(&mut self, id: NodeId, feature: FeatureId) -> Result<Option<NodeId>> {
        let mut passed = 0;
        let arc = self
            .arcs(id)
            .inspect(|_| passed += 1)
            .find(|arc| arc.feature == feature);
        self.spend(1 + passed / 8)?;
        Ok(arc.map(|arc| self.find(arc.target)))
    }

    fn add_arc(&mut self, id: NodeId, feature: FeatureId, target: NodeId) {
        let at = self.s.arcs.len() as u32;
        let next = std::mem::replace(&mut self.change(id).arcs, at);
        self.s.arcs.push(Arc {
            feature,
            target,
            next,
        });
    }

    /// The child of a node, whether or not it exists.
    #[inline]
    fn child(&mut self, id: NodeId, feature: FeatureId) -> Result<NodeId> {
        let id = self.find(id);
        if let Some(child) = self.follow(id, feature)? {
            return Ok(child);
        }
        let types = &self.schema.types;
        let (domain, allows) = (
            types.feature_domain.get(feature.0)?,
            types.feature_allows.get(feature.0)?,
        );
        let child = self.add_node(Type {
            domain: DomainId(domain),
            allows: TermId(allows),
        })?;
        self.add_arc(id, feature, child);
        Ok(child)
    }

    #[inline]
    fn needs(&self, feature: FeatureId) -> Result<TermId> {
        Ok(TermId(self.schema.types.feature_needs.get(feature.0)?))
    }

    /// Makes a feature exist, and gives its node.
    #[inline]
    fn enter(&mut self, id: NodeId, feature: FeatureId) -> Result<Option<NodeId>> {
        if self.narrow(id, self.needs(feature)?)? {
            self.child(id, feature).map(Some)
        } else {
            Ok(None)
        }
    }

    /// The node at a path term, reached by `step`.
    fn walk(
        &mut self,
        here: NodeId,
        mut path: TermId,
        step: impl Fn(&mut Self, NodeId, FeatureId) -> Result<Option<NodeId>>,
    ) -> Result<Option<NodeId>> {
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
            Term::Record(mut items) => self.deeper(|u| {
                while let Some((feature, value)) = u.terms.next_feature(&mut items)? {
                    match u.enter(id, feature)? {
                        Some(child) if u.impose(child, value)? => {}
                        _ => return Ok(false),
                    }
                }
                Ok(true)
            }),
            Term::All(mut items) => self.deeper(|u| {
                while let Some(item) = u.terms.next(&mut items)? {
                    if !u.impose(id, item)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }),
            Term::Or(_) => {
                self.s.pending.push(Pending {
                    node: id,
                    term,
                    done: false,
                    dead_ends: 0,
                });
                self.within_size().map(|()| true)
            }
            Term::Predicate(operator, operands) => self.post(id, operator, operands),
            Term::List(_) => Err(DAMAGED.into()),
        }
    }

    /// Makes two nodes one.
    fn equate(&mut self, first: NodeId, second: NodeId) -> Result<bool> {
        self.s.pairs.clear();
        self.s.pairs.push((first, second));
        while let Some((a, b)) = self.s.pairs.pop() {
            let (a, b) = (self.find(a), self.find(b));
            if a == b {
                continue;
            }
            let (kept, gone) = (a.min(b), a.max(b));
            let Node {
                value, mut arcs, ..
            } = self.s.nodes[gone.at()];
            self.change(gone).forward = kept;
            self.s.awake |= value == Value::Unknown;
            let holds = match value {
                Value::Unknown => true,
                Value::Known(string) => self.bind(kept, string)?,
                Value::Set(set) => self.restrict(kept, set)?,
            };
            if !holds {
                return Ok(false);
            }
            while let Some(&Arc {
                feature,
                target,
                next,
            }) = self.s.arcs.get(arcs as usize)
            {
                match self.follow(kept, feature)? {
                    Some(child) => self.s.pairs.push((child, target)),
                    None => self.add_arc(kept, feature, target),
                }
                arcs = next;
            }
        }
        self.within_size()?;
        // Every node that was merged lies below this one, so any new cycle does too.
        self.is_acyclic(self.find(first))
    }
}
