//! A reading as a sorted list of constraints, which does not depend on the order of features, atoms or alternatives.

use ibl::{Content, Operand, Structure};
use ibl_syntax::{Bare, Quoted};
use ibl_unify::recurse;
use rustc_hash::FxHashMap;

/// One constraint.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fact {
    pub text: String,
    /// The paths whose rows show all that it says, if there are such.
    pub columns: Option<Vec<String>>,
    pub is_disjunction: bool,
}

impl Fact {
    pub fn other(text: String) -> Self {
        Fact {
            text,
            columns: None,
            is_disjunction: false,
        }
    }

    fn value(path: &str, value: impl std::fmt::Display) -> Self {
        Fact {
            text: format!("{path} = {value}"),
            columns: Some(vec![path.into()]),
            is_disjunction: false,
        }
    }
}

/// Constraints as a description.
pub(super) fn description<'f>(facts: impl IntoIterator<Item = &'f Fact>) -> String {
    let texts: Vec<_> = facts.into_iter().map(|fact| fact.text.as_str()).collect();
    if texts.is_empty() {
        "()".into()
    } else {
        texts.join(", ")
    }
}

pub(super) fn facts(structure: &Structure) -> Vec<Fact> {
    let mut flattener = Flattener::default();
    let mut todo = vec![structure];
    while let Some(node) = todo.pop() {
        flattener.shared.extend(
            node.tag
                .filter(|_| node.content != Content::Open)
                .map(|tag| (tag, &node.content)),
        );
        match &node.content {
            Content::Record { features, .. } => {
                todo.extend(features.iter().map(|(_, value)| value))
            }
            Content::List { members, rest, .. } => {
                todo.extend(members.iter().chain(rest.as_deref()))
            }
            _ => {}
        }
    }
    flattener.sorted(structure, "")
}

#[derive(Default)]
struct Flattener<'f> {
    /// The content of each tag that has any.
    shared: FxHashMap<u32, &'f Content>,
    /// The first path of each tag, in the order of the features' names.
    first: FxHashMap<u32, String>,
    /// For the other paths of a tag, the first.
    aliases: FxHashMap<String, String>,
}

fn below(path: &str, feature: &str) -> String {
    if path.is_empty() {
        Bare(feature).to_string()
    } else {
        format!("{path}^{}", Bare(feature))
    }
}

fn either(names: &[String]) -> String {
    let mut names: Vec<_> = names.iter().map(|name| Bare(name).to_string()).collect();
    names.sort_unstable();
    names.join(" | ")
}

impl<'f> Flattener<'f> {
    fn sorted(&mut self, node: &'f Structure, path: &str) -> Vec<Fact> {
        let mut facts = Vec::new();
        self.node(node, path, &mut facts);
        facts.sort_unstable();
        facts.dedup();
        facts
    }

    fn node(&mut self, node: &'f Structure, path: &str, facts: &mut Vec<Fact>) {
        let content = node
            .tag
            .and_then(|tag| self.shared.get(&tag).copied())
            .unwrap_or(&node.content);
        // Whether a known string or atom is shared makes no difference to anything.
        let known = matches!(content, Content::String(_))
            || matches!(content, Content::Atoms(atoms) if atoms.len() == 1);
        match node
            .tag
            .filter(|_| !known)
            .map(|tag| self.first.entry(tag).or_insert_with(|| path.into()))
        {
            Some(first) if first != path => {
                facts.push(Fact::other(format!("{path} = ^{first}")));
                self.aliases.insert(path.into(), first.clone());
            }
            _ => recurse(|| self.content(content, path, facts)),
        }
        facts.extend(
            node.shared_with
                .iter()
                .map(|other| Fact::other(format!("{path} = ^{other}"))),
        );
        for (path, value) in &node.elsewhere {
            recurse(|| self.node(value, path, facts));
        }
        for alternatives in &node.disjunctions {
            let mut alternatives: Vec<_> = alternatives
                .iter()
                .map(|node| recurse(|| self.sorted(node, path)))
                .collect();
            alternatives.sort_unstable();
            alternatives.dedup();
            let columns = alternatives
                .iter()
                .flatten()
                .map(|fact| fact.columns.clone())
                .collect::<Option<Vec<_>>>();
            let text = format!(
                "({})",
                alternatives
                    .iter()
                    .map(description)
                    .collect::<Vec<_>>()
                    .join(" or ")
            );
            facts.push(Fact {
                text,
                columns: columns.map(|columns| columns.concat()),
                is_disjunction: true,
            });
        }
        for mut waiting in node.waiting.iter().cloned() {
            for operand in &mut waiting.operands {
                if let Operand::Path(path) = operand
                    && let Some(first) = self.aliases.get(path)
                {
                    path.clone_from(first);
                }
            }
            facts.push(Fact::other(waiting.to_string()));
        }
    }

    fn content(&mut self, content: &'f Content, path: &str, facts: &mut Vec<Fact>) {
        match content {
            Content::Atoms(atoms) => facts.push(Fact::value(path, either(atoms))),
            Content::String(text) => facts.push(Fact::value(path, Quoted(text))),
            Content::Record {
                types, features, ..
            } => {
                let shown = if path.is_empty() { "^" } else { path };
                facts.extend(
                    types
                        .iter()
                        .map(|types| Fact::other(format!("{shown} = {}", either(types)))),
                );
                let mut features: Vec<_> = features.iter().collect();
                features.sort_unstable_by_key(|(name, _)| name);
                for (name, value) in features {
                    self.node(value, &below(path, name), facts);
                }
            }
            Content::List { members, rest, .. } => {
                let mut path = path.to_owned();
                for member in members {
                    let first = below(&path, "first");
                    let before = facts.len();
                    self.node(member, &first, facts);
                    facts.extend(
                        (facts.len() == before).then(|| Fact::other(format!("{first} = []"))),
                    );
                    path = below(&path, "rest");
                }
                match rest {
                    Some(rest) => self.node(rest, &path, facts),
                    None => facts.push(Fact::other(format!("{path} = <>"))),
                }
            }
            Content::Failure => facts.push(Fact::other("not ()".into())),
            _ => {}
        }
    }
}
