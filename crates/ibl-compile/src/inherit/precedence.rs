//! Class precedence lists, as CLOS has them.

use crate::context::budget::Total;
use crate::context::limits::{MAX_CPL, MAX_CPL_TOTAL, MAX_ERRORS, MAX_LOCATED};
use crate::context::{Step, unless};
use crate::front::hierarchy::{Body, ClassId, Hierarchy, Super, SupersId};
use ibl_format::TermId;
use ibl_format::term::ReadTerms;
use ibl_syntax::{Diagnostic, Span};
use ibl_unify::limits::MAX_DEPTH;
use ibl_unify::{Arena, Limit, Schema};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BinaryHeap;

ibl_format::index! {
    /// A distinct precedence list of words, without the word itself.
    CplId
}

/// A member of a precedence list: a class at a location.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Member {
    /// The superclass.
    pub class: ClassId,
    /// A path term.
    pub location: TermId,
}

/// The precedence lists of all words and generators.
#[derive(Default)]
pub struct Precedence {
    /// The distinct lists, each without its word.
    pub lists: Vec<Vec<Member>>,
    of_supers: FxHashMap<SupersId, CplId>,
    /// What each member of the lists says, at its location and without slots.
    bodies: FxHashMap<Member, Body>,
}

/// Why there is no precedence list.
pub enum Fault {
    TooLong,
    TooDeep,
    /// Each first member has to precede the second, because of the third or, if `None`, of the heir itself.
    Contradiction(Vec<(Member, Member, Option<Member>)>),
}

/// A node of the graph of what must precede what. Node 0 is the heir.
struct Node {
    member: Member,
    /// How many features its location has.
    depth: usize,
    supers: SmallVec<[usize; 2]>,
    /// The nodes that must come later.
    followers: SmallVec<[usize; 2]>,
    /// Each node that must come earlier, with the node whose superclasses say so.
    leaders: SmallVec<[(usize, usize); 2]>,
}

impl Member {
    /// `name`, or `name at path`.
    pub fn text(self, hierarchy: &Hierarchy, schema: &Schema<'_>, terms: &Arena<'_>) -> String {
        match terms.path(self.location) {
            Ok((_, path)) if !path.is_empty() => {
                format!(
                    "{} at {}",
                    hierarchy[self.class].name,
                    schema.path_text(&path)
                )
            }
            _ => hierarchy[self.class].name.to_string(),
        }
    }
}

fn graph(
    hierarchy: &Hierarchy,
    direct: &[Super],
    terms: &mut Arena<'_>,
) -> Result<Vec<Node>, Fault> {
    let node = |member, depth| Node {
        member,
        depth,
        supers: SmallVec::new(),
        followers: SmallVec::new(),
        leaders: SmallVec::new(),
    };
    let mut nodes = vec![node(
        Member {
            class: ClassId(u32::MAX),
            location: TermId::ROOT,
        },
        0,
    )];
    let mut known = FxHashMap::default();
    let mut at = 0;
    while let Some(&Node {
        member: heir,
        depth,
        ..
    }) = nodes.get(at)
    {
        let mut leader = at;
        for (class, path) in if at == 0 {
            direct
        } else {
            &hierarchy.supers[hierarchy[heir.class].supers.at()]
        } {
            if depth + path.len() > MAX_DEPTH as usize {
                return Err(Fault::TooDeep);
            }
            let member = Member {
                class: *class,
                location: terms.steps(heir.location, path),
            };
            let next = *known.entry(member).or_insert(nodes.len());
            if next == MAX_CPL {
                return Err(Fault::TooLong);
            }
            nodes.extend((next == nodes.len()).then(|| node(member, depth + path.len())));
            nodes[at].supers.push(next);
            nodes[leader].followers.push(next);
            nodes[next].leaders.push((leader, at));
            leader = next;
        }
        at += 1;
    }
    Ok(nodes)
}

/// The precedence list of a class with these direct superclasses, without that class.
pub fn order(
    hierarchy: &Hierarchy,
    direct: &[Super],
    terms: &mut Arena<'_>,
) -> Result<Vec<Member>, Fault> {
    let nodes = graph(hierarchy, direct, terms)?;
    let mut waits: Vec<_> = nodes.iter().map(|node| node.leaders.len()).collect();
    // When a node is free, all its direct subclasses are listed, so the rightmost of them is known.
    let mut rightmost = vec![0; nodes.len()];
    let mut free = BinaryHeap::from([(0, 0)]);
    let mut list = Vec::new();
    while let Some((_, at)) = free.pop() {
        for &superclass in nodes[at].supers.iter() {
            rightmost[superclass] = list.len();
        }
        list.push(nodes[at].member);
        for &follower in &nodes[at].followers {
            waits[follower] -= 1;
            free.extend((waits[follower] == 0).then_some((rightmost[follower], follower)));
        }
    }
    let Some(stuck) = waits.iter().position(|&waits| waits > 0) else {
        return Ok(list.split_off(1));
    };
    let leader = |at: usize| {
        nodes[at]
            .leaders
            .iter()
            .copied()
            .find(|&(leader, _)| waits[leader] > 0)
            .unwrap_or((at, 0))
    };
    let start = (0..nodes.len()).fold(stuck, |at, _| leader(at).0);
    let cycle = std::iter::successors(Some(start), |&at| {
        Some(leader(at).0).filter(|&next| next != start)
    });
    let demand = |at| {
        (
            nodes[leader(at).0].member,
            nodes[at].member,
            (leader(at).1 > 0).then(|| nodes[leader(at).1].member),
        )
    };
    Err(Fault::Contradiction(cycle.map(demand).collect()))
}

impl Fault {
    fn describe(
        self,
        name: &str,
        span: Span,
        hierarchy: &Hierarchy,
        text: impl Fn(Member) -> String,
    ) -> Diagnostic {
        let demands = match self {
            Fault::Contradiction(demands) => demands,
            Fault::TooDeep => {
                return Diagnostic::error(
                    span,
                    format!("`{name}` locates a class too deep: {}", Limit::Depth),
                );
            }
            Fault::TooLong => {
                let message = format!(
                    "`{name}` inherits too much: the limit on a precedence list is {MAX_CPL} classes"
                );
                return Diagnostic::error(span, message);
            }
        };
        let mut error = Diagnostic::error(span, "");
        let mut reasons = Vec::new();
        for &(first, second, by) in demands.iter().rev().take(12) {
            let heir = by.map_or_else(|| name.into(), &text);
            let earlier = text(first);
            let later = text(second);
            reasons.push(match by {
                _ if first == second => format!("`{heir}` inherits `{earlier}` twice"),
                Some(by) if by == first => format!("`{earlier}` precedes its superclass `{later}`"),
                _ => format!("`{heir}` puts `{earlier}` before `{later}`"),
            });
            error.places.extend(by.map(|by| {
                (
                    hierarchy[by.class].span,
                    format!("`{earlier}` before `{later}`"),
                )
            }));
        }
        error.message = format!(
            "the orders of superclasses contradict each other in `{name}`: {}",
            reasons.join(", and ")
        );
        error
    }
}

impl Precedence {
    /// Computes the lists of words and generators, and makes sure that every other class has one too.
    pub fn new(hierarchy: &Hierarchy, schema: &Schema<'_>, terms: &mut Arena<'_>) -> Step<Self> {
        let mut precedence = Precedence::default();
        let mut errors = Vec::new();
        let mut total = 0;
        let mut located = 0;
        let mut known = FxHashMap::default();
        let mut sound = vec![None; hierarchy.supers.len()];
        let classes = hierarchy.top_down.iter().map(|&class| &hierarchy[class]);
        let classes = classes.map(|class| (&class.name, class.span, class.supers, class.lexical));
        for (name, span, id, used) in classes.chain(
            hierarchy
                .generators
                .iter()
                .map(|g| (&g.name, g.span, g.supers, true)),
        ) {
            let direct = &hierarchy.supers[id.at()];
            // A fault is reported where it arises, and one superclass alone gives rise to none.
            if direct
                .iter()
                .any(|(class, _)| sound[hierarchy[*class].supers.at()] == Some(false))
            {
                sound[id.at()] = Some(false);
            }
            let needed = if used {
                !precedence.of_supers.contains_key(&id)
            } else {
                sound[id.at()].is_none() && direct.len() > 1
            };
            if !needed || sound[id.at()] == Some(false) || errors.len() >= MAX_ERRORS {
                continue;
            }
            let list = order(hierarchy, direct, terms);
            sound[id.at()] = Some(list.is_ok());
            for &member in list.iter().flatten() {
                let supers = &hierarchy.supers[hierarchy[member.class].supers.at()];
                total += supers
                    .iter()
                    .map(|(_, path)| 1 + path.len())
                    .sum::<usize>()
                    .max(1);
                located += if used {
                    precedence.locate(member, hierarchy, terms)
                } else {
                    0
                };
                if total > MAX_CPL_TOTAL {
                    let message = format!(
                        "the limit on all precedence lists together is {MAX_CPL_TOTAL} superclasses"
                    );
                    return Err(vec![Diagnostic::error(span, message)]);
                } else if located > MAX_LOCATED {
                    let message = format!(
                        "the limit on the locations of all classes together is {MAX_LOCATED} features"
                    );
                    return Err(vec![Diagnostic::error(span, message)]);
                }
                let allowed = Total::Terms.allows(terms.layer().bytes().len());
                allowed.map_err(|limit| vec![Diagnostic::error(span, limit.to_string())])?;
            }
            match list {
                Err(fault) => errors.push(
                    fault.describe(name, span, hierarchy, |m| m.text(hierarchy, schema, terms)),
                ),
                Ok(list) if used => {
                    let next = CplId(known.len() as u32);
                    precedence
                        .of_supers
                        .insert(id, *known.entry(list).or_insert(next));
                }
                Ok(_) => {}
            }
        }
        precedence.lists = vec![Vec::new(); known.len()];
        for (list, id) in known {
            precedence.lists[id.at()] = list;
        }
        unless(errors, precedence)
    }

    /// Gives how many features it has put in front of the class's structures. At the limit on those, it leaves them unfinished.
    fn locate(&mut self, member: Member, hierarchy: &Hierarchy, terms: &mut Arena<'_>) -> usize {
        let mut features = 0;
        self.bodies.entry(member).or_insert_with(|| {
            let class = &hierarchy[member.class];
            let (_, path) = terms.path(member.location).unwrap_or_default();
            let mut place = |terms: &mut Arena<'_>, term| {
                features += path.len();
                if features > MAX_LOCATED {
                    return TermId::FAIL;
                }
                let filled = terms.fill(term, |slot| class.slots().nth(slot as usize));
                terms.locate(filled, &path)
            };
            let main = terms.all([
                class.body.main,
                if path.is_empty() {
                    TermId::ANY
                } else {
                    class.ty.allows
                },
            ]);
            let [variants, defaults] = [class.body.variants, class.body.defaults].map(|list| {
                let placed: Vec<_> = items(terms, list)
                    .into_iter()
                    .map(|term| place(terms, term))
                    .collect();
                terms.list_of(&placed)
            });
            Body {
                main: place(terms, main),
                variants,
                defaults,
            }
        });
        features
    }

    /// The list of a word or generator with these superclasses.
    pub fn of(&self, supers: SupersId) -> CplId {
        self.of_supers[&supers]
    }

    /// What a member of one of the lists says.
    pub fn body(&self, member: Member) -> Body {
        self.bodies[&member]
    }

    /// What a word and each class of its precedence list say.
    pub fn bodies(&self, hierarchy: &Hierarchy, word: ClassId) -> Vec<Body> {
        let inherited = self.lists[self.of(hierarchy[word].supers).at()]
            .iter()
            .map(|&member| self.body(member));
        [hierarchy[word].body]
            .into_iter()
            .chain(inherited)
            .collect()
    }
}

/// The items of a list term.
pub fn items(terms: &Arena<'_>, list: TermId) -> Vec<TermId> {
    terms
        .list(list)
        .map(|items| terms.items(items))
        .unwrap_or_default()
}
