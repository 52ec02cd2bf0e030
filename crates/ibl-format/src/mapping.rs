//! Mappings: which rule applies to a string.
//!
//! The rules of a mapping are stored longest first, so the first that matches at a position is the one that counts.

use crate::tables::{Mappings, MappingsData};
use crate::{Damaged, Result, Section};
use std::cmp::Reverse;
use std::ops::Range;

/// The edge of a rule that matches the empty text. UTF-8 never uses this byte.
const NO_EDGE: u8 = 0xFF;

/// Whether an anchor is `last` or `suffix`.
#[inline]
fn from_end(anchor: u32) -> bool {
    anchor % 2 == 1
}

/// The byte of a left side that is compared first: the one at the end where the search starts.
#[inline]
pub fn edge(anchor: u32, from: &[u8]) -> u8 {
    *if from_end(anchor) { from.last() } else { from.first() }.unwrap_or(&NO_EDGE)
}

/// What the rules of a mapping are sorted by.
pub fn rank(from: &[u8]) -> impl Ord {
    (Reverse(from.len()), from)
}

impl MappingsData {
    /// Adds a mapping. Of two rules with one left side, the first counts.
    pub fn push<'r>(&mut self, name: &str, anchor: u32, rules: impl Iterator<Item = (&'r str, &'r str)>) {
        let mut rules: Vec<_> = rules.collect();
        rules.sort_by_key(|&(from, _)| rank(from.as_bytes()));
        rules.dedup_by_key(|&mut (from, _)| from);
        for (from, to) in rules {
            self.from.push(from);
            self.to.push(to);
            self.edge.push(edge(anchor, from.as_bytes()));
        }
        self.name.push(name);
        self.anchor.push(anchor);
        self.rule_starts.push(self.edge.len() as u32);
    }
}

impl<'a> Mappings<'a> {
    /// What a mapping replaces in `text`, and with what.
    #[inline]
    pub fn find_match(&self, mapping: u32, text: &[u8]) -> Result<Option<(Range<usize>, &'a [u8])>> {
        let (anchor, rules) = (self.anchor.get(mapping)?, self.rule_starts.range(mapping)?);
        let edges = self.edge.get(rules.start as usize..rules.end as usize).ok_or(Damaged(Section::Mappings))?;
        // `prefix` and `suffix` try one position, where `first` and `last` go on inwards.
        let positions = if anchor < 2 { text.len() + 1 } else { 1 };
        for skipped in 0..positions {
            let rest = text.len() - skipped;
            let wanted = edge(anchor, if from_end(anchor) { &text[..rest] } else { &text[skipped..] });
            for (at, _) in edges.iter().enumerate().filter(|&(_, &edge)| edge == wanted || edge == NO_EDGE) {
                let rule = rules.start + at as u32;
                let from = self.from.bytes(rule)?;
                let Some(spare) = rest.checked_sub(from.len()) else { continue };
                let start = if from_end(anchor) { spare } else { skipped };
                // Left sides are a few bytes, so a loop is much faster than a call to `memcmp`.
                if from.iter().zip(&text[start..]).all(|(a, b)| a == b) {
                    return Ok(Some((start..start + from.len(), self.to.bytes(rule)?)));
                }
            }
        }
        Ok(None)
    }
}
