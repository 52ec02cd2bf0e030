//! The trees of the delayed words, as section `delayed` has them.

use crate::front::hierarchy::ClassId;
use crate::plan::{Heading, KeyValues};
use compact_str::CompactString;
use ibl_format::delayed::{DelayedWriter, Edge, KeyValue, NodeId};
use ibl_format::words;
use ibl_unify::Interner;
use rustc_hash::FxHashMap;

/// What words have in common that take the same steps when they are completed.
#[derive(Debug)]
pub(crate) struct Pattern {
    /// That of the first word, or `None` if its words are stored.
    pub generator: Option<u32>,
    /// It means nothing for stored words.
    pub heading: Heading,
    pub keys: Vec<KeyValues>,
    pub guards: Option<Vec<u8>>,
    /// The strings of the first word.
    pub example: Box<[CompactString]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub pattern: usize,
    pub edges: Vec<Edge>,
    /// How many nodes its tree has.
    pub size: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Forest {
    pub patterns: Vec<Pattern>,
    /// Children come first.
    pub nodes: Vec<Node>,
    /// The stored words that fire a delayed generator.
    pub roots: FxHashMap<ClassId, NodeId>,
    /// The names and programs of the edges.
    pub texts: Interner,
}

impl Forest {
    /// How many words there are beside the stored ones.
    pub fn words(&self) -> u64 {
        self.roots
            .values()
            .map(|root| u64::from(self.nodes[root.at()].size) - 1)
            .sum()
    }

    /// The node at a place in the pre-order of a tree, which has that many.
    pub fn descendant(&self, root: NodeId, mut derivation: u32) -> &Node {
        let mut node = &self.nodes[root.at()];
        while let Some(edge) = node.edges.iter().rfind(|edge| edge.offset <= derivation) {
            derivation -= edge.offset;
            node = &self.nodes[edge.child.at()];
        }
        node
    }

    /// `words` are in the archive's order, and `store` gives a heading as the archive has it.
    pub fn section(
        &self,
        words: &[ClassId],
        mut store: impl FnMut(Heading) -> words::Heading,
    ) -> DelayedWriter {
        let mut writer = DelayedWriter::default();
        for word in words {
            writer.push_root(self.roots.get(word).copied());
        }
        for node in &self.nodes {
            writer.push_node(node.pattern as u32, node.size, &node.edges);
        }
        let mut texts = self.texts.clone();
        for pattern in &self.patterns {
            if pattern.generator.is_none() {
                writer.push_pattern(words::Heading::default(), &[]);
                continue;
            }
            let mut values = Vec::new();
            for (of_key, key) in pattern.keys.iter().zip(0..) {
                for (template, sets) in of_key.templates.iter().zip(&of_key.elements) {
                    let template = texts.intern(template);
                    values.extend(sets.iter().map(|elements| KeyValue {
                        key,
                        template,
                        elements: elements.clone(),
                    }));
                }
            }
            writer.push_pattern(store(pattern.heading), &values);
        }
        for text in texts.iter() {
            writer.push_text(text);
        }
        writer
    }
}
