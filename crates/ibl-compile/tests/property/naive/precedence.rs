//! Class precedence lists.

use super::refusal::{Refusal, Result, require};
use ibl_syntax::ast::{Class, Name, Super};
use std::collections::BTreeMap;

pub type Classes = BTreeMap<String, Class>;

/// A class at a location.
#[derive(Clone)]
pub struct Member<'a> {
    pub class: &'a Class,
    pub at: Vec<Name>,
}

impl Member<'_> {
    pub fn label(&self) -> String {
        let name = &self.class.name.text;
        if self.at.is_empty() {
            return name.to_string();
        }
        let at: Vec<_> = self.at.iter().map(Name::to_string).collect();
        format!("{name} at {}", at.join("^"))
    }
}

struct Node<'a> {
    member: Member<'a>,
    /// The indexes of its direct superclasses in the graph.
    supers: Vec<usize>,
}

pub fn class_named<'a>(classes: &'a Classes, name: &Name) -> Result<&'a Class> {
    classes
        .get(&*name.text)
        .ok_or(Refusal::Invalid(name.span, "no such class"))
}

/// Adds a member and all above it to `graph`, and gives its index.
fn collect<'a>(
    classes: &'a Classes,
    member: Member<'a>,
    depth: usize,
    graph: &mut Vec<Node<'a>>,
) -> Result<usize> {
    require(
        depth <= classes.len(),
        member.class.name.span,
        "a class inherits from itself",
    )?;
    // A generated word, which comes first, may have the name of a class.
    let is_same =
        |known: &Member| std::ptr::eq(known.class, member.class) && known.label() == member.label();
    if let Some(index) = graph.iter().position(|node| is_same(&node.member)) {
        return Ok(index);
    }
    let index = graph.len();
    graph.push(Node {
        member: member.clone(),
        supers: Vec::new(),
    });
    for Super { class, at } in &member.class.supers {
        let class = class_named(classes, class)?;
        let at = [&member.at[..], at.as_ref().map_or(&[], |at| &at.0)].concat();
        let above = collect(classes, Member { class, at }, depth + 1, graph)?;
        graph[index].supers.push(above);
    }
    Ok(index)
}

/// The precedence list of `class`.
pub fn members<'a>(classes: &'a Classes, class: &'a Class) -> Result<Vec<Member<'a>>> {
    let mut graph = Vec::new();
    collect(
        classes,
        Member {
            class,
            at: Vec::new(),
        },
        0,
        &mut graph,
    )?;

    // A class comes before its first superclass, and each superclass before the next.
    let mut predecessors = vec![Vec::new(); graph.len()];
    for (index, node) in graph.iter().enumerate() {
        let mut before = index;
        for &after in &node.supers {
            predecessors[after].push(before);
            before = after;
        }
    }

    let mut list: Vec<usize> = Vec::new();
    while list.len() < graph.len() {
        let is_free = |next: &usize| {
            !list.contains(next)
                && predecessors[*next]
                    .iter()
                    .all(|before| list.contains(before))
        };
        let last_subclass = |next: &usize| {
            list.iter()
                .rposition(|&below| graph[below].supers.contains(next))
        };
        let Some(next) = (0..graph.len()).filter(is_free).max_by_key(last_subclass) else {
            return Err(Refusal::Invalid(
                class.name.span,
                "the orders contradict each other",
            ));
        };
        list.push(next);
    }
    Ok(list
        .iter()
        .map(|&index| graph[index].member.clone())
        .collect())
}
