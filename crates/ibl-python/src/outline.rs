//! The paths that a structure speaks of in any branch. Types can be recursive, so they alone do not say where to look.

use crate::shared::features;
use ibl::{Content, Operand, Structure};
use ibl_unify::recurse;
use rustc_hash::FxHashMap;

/// A place in an outline. Paths that share a value in some branch lead to the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node(usize);

/// A graph of features, with a union-find over its nodes.
#[derive(Default)]
pub(crate) struct Outline {
    merged_into: Vec<Node>,
    children: Vec<FxHashMap<String, Node>>,
    tags: FxHashMap<u32, Node>,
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
        self.children[self.find(node).0]
            .get(feature)
            .map(|&child| self.find(child))
    }

    fn find(&self, mut node: Node) -> Node {
        while self.merged_into[node.0] != node {
            node = self.merged_into[node.0];
        }
        node
    }

    fn new_node(&mut self) -> Node {
        let node = Node(self.children.len());
        self.merged_into.push(node);
        self.children.push(FxHashMap::default());
        node
    }

    fn step(&mut self, node: Node, feature: &str) -> Node {
        self.child(node, feature).unwrap_or_else(|| {
            let (parent, child) = (self.find(node), self.new_node());
            self.children[parent.0].insert(feature.into(), child);
            child
        })
    }

    /// The empty path does not parse, and is the root.
    fn at(&mut self, path: &str) -> Node {
        features(path)
            .unwrap_or_default()
            .iter()
            .fold(self.root(), |node, feature| self.step(node, feature))
    }

    fn merge(&mut self, a: Node, b: Node) {
        let mut todo = vec![(a, b)];
        while let Some((a, b)) = todo.pop() {
            let (a, b) = (self.find(a), self.find(b));
            let (kept, gone) = (a.0.min(b.0), a.0.max(b.0));
            if kept != gone {
                self.merged_into[gone] = Node(kept);
                for (feature, child) in std::mem::take(&mut self.children[gone]) {
                    todo.push((child, *self.children[kept].entry(feature).or_insert(child)));
                }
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
        match &structure.content {
            Content::Record { features, .. } => features
                .iter()
                .for_each(|(feature, value)| self.add_below(node, feature, value)),
            Content::List { members, rest, .. } => {
                let end = members.iter().fold(node, |cell, member| {
                    self.add_below(cell, "first", member);
                    self.step(cell, "rest")
                });
                rest.iter().for_each(|rest| recurse(|| self.add(end, rest)));
            }
            _ => {}
        }
        for (path, value) in &structure.elsewhere {
            let other = self.at(path);
            recurse(|| self.add(other, value));
        }
        structure
            .disjunctions
            .iter()
            .flatten()
            .for_each(|alternative| recurse(|| self.add(node, alternative)));
        for operand in structure
            .waiting
            .iter()
            .flat_map(|waiting| &waiting.operands)
        {
            if let Operand::Path(path) = operand {
                self.at(path);
            }
        }
    }
}
