//! The paths that a structure speaks of in any branch. Types can be recursive, so they alone do not say where to look.

use ibl::{Content, Operand, Structure};
use ibl_unify::recurse;
use rustc_hash::FxHashMap;

/// A place in an outline. Paths that share a value in some branch lead to the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node(usize);

/// What a structure says of a value outside its disjunctions.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Certain {
    #[default]
    Open,
    /// A string, or the atoms that are possible.
    Texts(Vec<String>),
    /// A list with a member.
    Cell,
    /// The empty list.
    End,
}

struct Facts {
    merged_into: Node,
    children: FxHashMap<String, Node>,
    certain: Certain,
    /// Whether a disjunction or a predicate speaks of it.
    is_doubtful: bool,
    /// Whether it is shared in some branches only.
    is_entangled: bool,
}

/// A graph of features, with a union-find over its nodes.
#[derive(Default)]
pub(crate) struct Outline {
    nodes: Vec<Facts>,
    tags: FxHashMap<u32, Node>,
    /// How many disjunctions lie around what is being added.
    depth: usize,
}

/// The names of the features in a path.
pub(crate) fn features(path: &str) -> Option<Vec<String>> {
    let names = ibl_syntax::parse_path(path).ok()?.0;
    Some(names.iter().map(|name| name.text.to_string()).collect())
}

impl Outline {
    pub fn of(structure: &Structure) -> Self {
        let mut outline = Outline::default();
        let root = outline.new_node();
        outline.add(root, structure);
        outline
    }

    pub fn root(&self) -> Node {
        self.find(Node(0))
    }

    pub fn child(&self, node: Node, feature: &str) -> Option<Node> {
        let child = self.facts(node).children.get(feature)?;
        Some(self.find(*child))
    }

    /// `None` if a disjunction or a predicate may say more.
    pub fn certain(&self, node: Node) -> Option<&Certain> {
        let facts = self.facts(node);
        (!facts.is_doubtful && !facts.is_entangled).then_some(&facts.certain)
    }

    pub fn is_entangled(&self, node: Node) -> bool {
        self.facts(node).is_entangled
    }

    fn facts(&self, node: Node) -> &Facts {
        &self.nodes[self.find(node).0]
    }

    fn facts_mut(&mut self, node: Node) -> &mut Facts {
        let node = self.find(node);
        &mut self.nodes[node.0]
    }

    fn find(&self, mut node: Node) -> Node {
        while self.nodes[node.0].merged_into != node {
            node = self.nodes[node.0].merged_into;
        }
        node
    }

    fn new_node(&mut self) -> Node {
        let node = Node(self.nodes.len());
        self.nodes.push(Facts {
            merged_into: node,
            children: FxHashMap::default(),
            certain: Certain::Open,
            is_doubtful: false,
            is_entangled: false,
        });
        node
    }

    fn step(&mut self, node: Node, feature: &str) -> Node {
        if let Some(child) = self.child(node, feature) {
            return child;
        }
        let child = self.new_node();
        self.facts_mut(node).children.insert(feature.into(), child);
        child
    }

    /// The node at a path, with all on the way to it in doubt. The empty path does not parse, and is the root.
    fn at(&mut self, path: &str) -> Node {
        let mut node = self.root();
        for feature in features(path).unwrap_or_default() {
            node = self.step(node, &feature);
            self.facts_mut(node).is_doubtful = true;
        }
        node
    }

    fn state(&mut self, node: Node, certain: Certain) {
        let is_in_disjunction = self.depth > 0;
        let facts = self.facts_mut(node);
        if is_in_disjunction {
            facts.is_doubtful = true;
        } else if certain != Certain::Open {
            facts.certain = certain;
        }
    }

    fn merge(&mut self, first: Node, second: Node) {
        let mut todo = vec![(first, second)];
        while let Some((first, second)) = todo.pop() {
            let first = self.find(first).0;
            let second = self.find(second).0;
            if first == second {
                continue;
            }
            let Ok([kept, gone]) = self
                .nodes
                .get_disjoint_mut([first.min(second), first.max(second)])
            else {
                continue;
            };
            gone.merged_into = kept.merged_into;
            kept.is_doubtful |= gone.is_doubtful;
            kept.is_entangled |= gone.is_entangled || self.depth > 0;
            if kept.certain == Certain::Open {
                kept.certain = std::mem::take(&mut gone.certain);
            }
            for (feature, child) in std::mem::take(&mut gone.children) {
                todo.push((child, *kept.children.entry(feature).or_insert(child)));
            }
        }
    }

    fn add_below(&mut self, node: Node, feature: &str, structure: &Structure) {
        let child = self.step(node, feature);
        recurse(|| self.add(child, structure));
    }

    fn add(&mut self, node: Node, structure: &Structure) {
        if let Some(tag) = structure.tag {
            let first = *self.tags.entry(tag).or_insert(node);
            self.merge(first, node);
        }
        for path in &structure.shared_with {
            let other = self.at(path);
            self.merge(other, node);
        }
        self.add_content(node, &structure.content);
        for (path, value) in &structure.elsewhere {
            let other = self.at(path);
            recurse(|| self.add(other, value));
        }
        self.depth += 1;
        for alternative in structure.disjunctions.iter().flatten() {
            recurse(|| self.add(node, alternative));
        }
        self.depth -= 1;
        let mut predicates: Vec<_> = structure.waiting.iter().collect();
        while let Some(predicate) = predicates.pop() {
            for operand in &predicate.operands {
                match operand {
                    Operand::Path(path) => _ = self.at(path),
                    Operand::Call(call) => predicates.push(call),
                    _ => {}
                }
            }
        }
    }

    fn add_content(&mut self, node: Node, content: &Content) {
        match content {
            Content::String(text) => self.state(node, Certain::Texts(vec![text.clone()])),
            Content::Atoms(atoms) => self.state(node, Certain::Texts(atoms.clone())),
            Content::Record { features, .. } => {
                for (feature, value) in features {
                    self.add_below(node, feature, value);
                }
            }
            Content::List { members, rest, .. } => {
                let mut cell = node;
                for member in members {
                    self.state(cell, Certain::Cell);
                    self.add_below(cell, "first", member);
                    cell = self.step(cell, "rest");
                }
                match rest {
                    Some(rest) => recurse(|| self.add(cell, rest)),
                    None => self.state(cell, Certain::End),
                }
            }
            _ => self.state(node, Certain::Open),
        }
    }
}
