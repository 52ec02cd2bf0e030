//! The words that are generated at lookup: for each stored word a tree, which many words share.
//!
//! A node stands for a word but for its strings, and an edge has the program that computes a child's strings from its
//! parent's. A word's *derivation* is the place of its node in the tree's pre-order, so the stored word has 0.

use crate::codec::{Ints, Starts, Texts, check, require, section};
use crate::index::Elements;
use crate::words::Heading;
use crate::{Checked, Damaged, Result, Section, WordAt, WordId};
use std::ops::Range;

/// Generators that fire one after the other. The language fixes it.
pub const MAX_CHAIN: usize = 8;

const DAMAGED: Damaged = Damaged(Section::Delayed);

section! {
    /// The trees. A node's children come before it.
    Delayed, DelayedWriter {
        /// Per stored word: its node plus 1, or 0 if it fires no delayed generator.
        root: Ints,
        node_pattern: Ints,
        /// Per node: how many nodes its tree has.
        node_size: Ints,
        edge_starts: Starts,
        edge_child: Ints,
        edge_offset: Ints,
        edge_name: Ints,
        edge_program: Ints,
        /// Per pattern: the two numbers of its heading. They are 0 for that of a stored word.
        pattern_shape: Ints,
        pattern_parts: Ints,
        value_starts: Starts,
        value_key: Ints,
        value_template: Ints,
        value_base: Ints,
        value_bits: Ints,
        /// The ends of names, the programs and the templates.
        texts: Texts,
    }
}

crate::index! {
    /// A node of the trees of delayed words.
    NodeId
}
crate::index! {
    /// An edge of the trees of delayed words.
    EdgeId
}

/// One firing of a generator. Its texts are rows for [`Delayed::text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// The generated word.
    pub child: NodeId,
    /// What it adds to the derivation.
    pub offset: u32,
    /// What it adds to the name.
    pub name: u32,
    /// One template for each of the child's strings.
    pub program: u32,
}

/// A value that some elements of a word have for a key.
#[derive(Clone, Debug)]
pub struct KeyValue {
    /// The number of the key.
    pub key: u32,
    /// The text that computes it from the word's own strings.
    pub template: u32,
    /// The elements.
    pub elements: Elements,
}

impl<'a> Delayed<'a> {
    /// The tree of a stored word, if it has one.
    #[inline]
    pub fn root(&self, word: WordId) -> Result<Option<NodeId>> {
        Ok(self.root.get(word.0)?.checked_sub(1).map(NodeId))
    }

    /// How many nodes there are.
    pub fn node_count(&self) -> u32 {
        self.node_size.len()
    }

    /// How many edges there are.
    pub fn edge_count(&self) -> u32 {
        self.edge_child.len()
    }

    /// How many words a stored word generates.
    pub fn offspring(&self, word: WordId) -> Result<u32> {
        match self.root(word)? {
            Some(node) => Ok(self.node_size.get(node.0)?.saturating_sub(1)),
            None => Ok(0),
        }
    }

    /// The edges from a node, by their offsets.
    #[inline]
    pub fn edges(&self, node: NodeId) -> Result<impl Iterator<Item = EdgeId> + use<>> {
        Ok(self.edge_starts.range(node.0)?.map(EdgeId))
    }

    /// An edge.
    #[inline]
    pub fn edge(&self, edge: EdgeId) -> Result<Edge> {
        Ok(Edge {
            child: NodeId(self.edge_child.get(edge.0)?),
            offset: self.edge_offset.get(edge.0)?,
            name: self.edge_name.get(edge.0)?,
            program: self.edge_program.get(edge.0)?,
        })
    }

    /// The end of a name, a program or a template.
    #[inline]
    pub fn text(&self, row: u32) -> Result<&'a [u8]> {
        self.texts.bytes(row)
    }

    /// The heading of a generated word.
    #[inline]
    pub fn heading(&self, node: NodeId) -> Result<Heading> {
        let pattern = self.node_pattern.get(node.0)?;
        let numbers = [
            self.pattern_shape.get(pattern)?,
            self.pattern_parts.get(pattern)?,
        ];
        Ok(Heading::from_numbers(numbers))
    }

    /// The values that a generated word has for all keys.
    #[inline]
    pub fn values(&self, node: NodeId) -> Result<impl ExactSizeIterator<Item = Result<KeyValue>>> {
        let rows = self.value_starts.range(self.node_pattern.get(node.0)?)?;
        Ok(rows.map(|row| {
            Ok(KeyValue {
                key: self.value_key.get(row)?,
                template: self.value_template.get(row)?,
                elements: Elements::from_numbers([
                    self.value_base.get(row)?,
                    self.value_bits.get(row)?,
                ]),
            })
        }))
    }

    /// Calls `visit` with each edge on the way to a word, and gives its node.
    #[inline]
    pub fn descend(
        &self,
        word: WordAt,
        mut visit: impl FnMut(Edge) -> Result<()>,
    ) -> Result<NodeId> {
        let mut node = self.root(word.stored)?.ok_or(DAMAGED)?;
        let mut rest = u32::try_from(word.derivation).map_err(|_| DAMAGED)?;
        for _ in 0..MAX_CHAIN {
            if rest == 0 {
                break;
            }
            let edge = self.edge(self.edge_towards(node, rest)?)?;
            rest = rest.checked_sub(edge.offset).ok_or(DAMAGED)?;
            node = edge.child;
            visit(edge)?;
        }
        if rest == 0 { Ok(node) } else { Err(DAMAGED) }
    }

    /// The last edge from a node whose offset is at most `derivation`.
    #[inline]
    fn edge_towards(&self, node: NodeId, derivation: u32) -> Result<EdgeId> {
        let Range { mut start, mut end } = self.edge_starts.range(node.0)?;
        if start == end {
            return Err(DAMAGED);
        }
        while end - start > 1 {
            let middle = start.midpoint(end);
            if self.edge_offset.get(middle)? <= derivation {
                start = middle;
            } else {
                end = middle;
            }
        }
        Ok(EdgeId(start))
    }

    /// The derivation of the word whose name is that of `stored` and then `name_end`.
    pub fn derivation_named(&self, stored: WordId, name_end: &[u8]) -> Result<Option<u64>> {
        let Some(root) = self.root(stored)? else {
            return Ok(None);
        };
        // One generator's name can start another's, so an edge that fits may still lead nowhere.
        let mut ways = vec![(root, 0, name_end)];
        for _ in 0..MAX_CHAIN {
            for (node, derivation, rest) in std::mem::take(&mut ways).into_iter().take(MAX_CHAIN) {
                for edge in self.edges(node)? {
                    let edge = self.edge(edge)?;
                    let derivation = derivation + u64::from(edge.offset);
                    match rest.strip_prefix(self.text(edge.name)?) {
                        Some([]) => return Ok(Some(derivation)),
                        Some(rest @ [b'/', ..]) => ways.push((edge.child, derivation, rest)),
                        _ => {}
                    }
                }
            }
        }
        Ok(None)
    }

    /// Reads all of the section, for an archive with so many stored words and keys. It runs no program.
    pub fn validate(&self, words: u32, keys: u32) -> Checked {
        let nodes = self.node_count();
        let patterns = self.pattern_shape.len();
        let values = self.value_key.len();
        check::rows(words, &[self.root])?;
        check::rows(nodes, &[self.node_pattern])?;
        check::rows(
            self.edge_count(),
            &[self.edge_offset, self.edge_name, self.edge_program],
        )?;
        check::rows(patterns, &[self.pattern_parts])?;
        check::rows(
            values,
            &[self.value_template, self.value_base, self.value_bits],
        )?;
        check::starts(&self.edge_starts, nodes, self.edge_count())?;
        check::starts(&self.value_starts, patterns, values)?;
        check::below(&self.root, nodes.saturating_add(1), "node")?;
        check::below(&self.node_pattern, patterns, "pattern")?;
        check::below(&self.value_key, keys, "key")?;
        for column in [self.edge_name, self.edge_program, self.value_template] {
            check::below(&column, self.texts.len(), "text")?;
        }
        let mut heights: Vec<usize> = Vec::new();
        for node in 0..nodes {
            let mut size = 1;
            let mut height = 0;
            for edge in self.edges(NodeId(node))? {
                let edge = self.edge(edge)?;
                require!(edge.child.0 < node, "node {node} comes before its child");
                require!(
                    u64::from(edge.offset) == size,
                    "an edge from node {node} has a wrong offset"
                );
                let name = self.texts.get(edge.name)?;
                require!(
                    name.starts_with('/'),
                    "an edge from node {node} has a wrong name"
                );
                size += u64::from(self.node_size.get(edge.child.0)?);
                height = height.max(heights[edge.child.at()] + 1);
            }
            require!(
                u64::from(self.node_size.get(node)?) == size,
                "node {node} has a wrong size"
            );
            require!(
                height <= MAX_CHAIN,
                "node {node} starts a chain longer than {MAX_CHAIN}"
            );
            heights.push(height);
        }
        Ok(())
    }
}

impl DelayedWriter {
    /// Adds the tree of the next stored word.
    pub fn push_root(&mut self, root: Option<NodeId>) {
        self.root.push(root.map_or(0, |node| node.0 + 1));
    }

    /// Adds the next node, whose tree has `size` nodes.
    pub fn push_node(&mut self, pattern: u32, size: u32, edges: &[Edge]) {
        for edge in edges {
            self.edge_child.push(edge.child.0);
            self.edge_offset.push(edge.offset);
            self.edge_name.push(edge.name);
            self.edge_program.push(edge.program);
        }
        self.edge_starts.end_at(self.edge_child.len());
        self.node_pattern.push(pattern);
        self.node_size.push(size);
    }

    /// Adds the next pattern: what the words have in common that take the same steps when they are completed.
    pub fn push_pattern(&mut self, heading: Heading, values: &[KeyValue]) {
        for value in values {
            let [base, bits] = value.elements.to_numbers();
            self.value_key.push(value.key);
            self.value_template.push(value.template);
            self.value_base.push(base);
            self.value_bits.push(bits);
        }
        self.value_starts.end_at(self.value_key.len());
        let [shape, parts] = heading.to_numbers();
        self.pattern_shape.push(shape);
        self.pattern_parts.push(parts);
    }

    /// Adds the next text.
    pub fn push_text(&mut self, text: &[u8]) {
        self.texts.push(text);
    }
}
