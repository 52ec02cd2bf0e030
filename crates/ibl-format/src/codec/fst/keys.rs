//! Walks that give several keys.

use super::{DAMAGED, Fst, Node, State};
use crate::Result;

impl<'a> Fst<'a> {
    /// The keys that `text` starts with, the shortest first, each as its length and its value.
    pub fn prefixes<'t>(&self, text: &'t [u8]) -> Prefixes<'a, 't> {
        Prefixes {
            fst: *self,
            text,
            length: 0,
            state: Some(self.root()),
        }
    }

    /// The keys that start with `prefix`, in byte order.
    pub fn stream(&self, prefix: &[u8]) -> Result<Stream<'a>> {
        let fresh = self.walk(self.root(), prefix)?;
        Ok(Stream {
            fst: *self,
            key: prefix.to_vec(),
            stack: Vec::new(),
            fresh,
            left: self.keys,
        })
    }
}

/// The keys that a text starts with.
#[derive(Debug)]
pub struct Prefixes<'a, 't> {
    fst: Fst<'a>,
    text: &'t [u8],
    /// How much of the text leads to `state`.
    length: usize,
    state: Option<State>,
}

impl Prefixes<'_, '_> {
    fn advance(&mut self) -> Result<Option<(usize, u64)>> {
        while let Some(state) = self.state.take() {
            let length = self.length;
            if let Some(&input) = self.text.get(length) {
                self.state = self.fst.step(state, input)?;
                self.length += 1;
            }
            if let Some(value) = self.fst.value(state)? {
                return Ok(Some((length, value)));
            }
        }
        Ok(None)
    }
}

impl Iterator for Prefixes<'_, '_> {
    type Item = Result<(usize, u64)>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().transpose()
    }
}

/// A walk over keys in byte order.
#[derive(Debug)]
pub struct Stream<'a> {
    fst: Fst<'a>,
    key: Vec<u8>,
    stack: Vec<(Node<'a>, usize)>,
    /// A state that has been reached and not yet looked at.
    fresh: Option<State>,
    left: u64,
}

impl Stream<'_> {
    /// The key that [`Self::advance`] has given last.
    pub fn key(&self) -> &[u8] {
        &self.key
    }

    /// The next key and its value.
    pub fn advance(&mut self) -> Result<Option<(&[u8], u64)>> {
        loop {
            if let Some(state) = self.fresh.take() {
                let node = self.fst.node(state)?;
                self.stack.push((node, 0));
                match node.value()? {
                    Some(value) => {
                        self.left = self.left.checked_sub(1).ok_or(DAMAGED)?;
                        return Ok(Some((&self.key, value)));
                    }
                    // Without dead ends, the work is bounded by the keys that are found.
                    None if node.count == 0 && !self.key.is_empty() => return Err(DAMAGED),
                    None => {}
                }
            }
            let Some((node, next)) = self.stack.last_mut() else {
                return Ok(None);
            };
            if *next == node.count {
                self.stack.pop();
                self.key.pop();
            } else {
                self.key.push(node.input(*next)?);
                self.fresh = Some(node.follow(*next)?);
                *next += 1;
            }
        }
    }
}
