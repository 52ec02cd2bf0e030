//! Walks that give several keys.

use super::{DAMAGED, Fst, Node, State};
use crate::Result;

impl<'a> Fst<'a> {
    /// Calls `visit` with the length and the value of each key that `text` starts with, the shortest first.
    #[inline]
    pub fn each_prefix(&self, text: &[u8], mut visit: impl FnMut(usize, u64)) -> Result<()> {
        let mut state = self.root();
        for length in 0.. {
            // Most nodes end no key, and their state byte shows that.
            let may_be_final = |byte: &u8| state.address == 0 || byte >> 6 == 1;
            if self.bytes.get(state.address).is_none_or(may_be_final)
                && let Some(value) = self.value(state)?
            {
                visit(length, value);
            }
            let Some(&input) = text.get(length) else {
                break;
            };
            let Some(next) = self.step(state, input)? else {
                break;
            };
            state = next;
        }
        Ok(())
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
