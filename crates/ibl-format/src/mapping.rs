//! Mappings: which rule applies to a string.
//!
//! The rules of a mapping are stored longest first, so the first that matches at a position is the one that counts.

use crate::tables::{Mappings, MappingsData};
use crate::{Damaged, Result, Section, window};
use std::cmp::Reverse;
use std::ops::Range;

/// The edge of a rule that matches the empty text. UTF-8 never uses this byte.
const NO_EDGE: u8 = 0xFF;

/// The anchors that try one position.
const PREFIX: u32 = 2;
const SUFFIX: u32 = 3;

/// Whether an anchor is `last` or `suffix`.
#[inline]
fn from_end(anchor: u32) -> bool {
    anchor % 2 == 1
}

/// The byte of a left side that is compared first: the one at the end where the search starts.
#[inline]
pub fn edge(anchor: u32, from: &[u8]) -> u8 {
    *if from_end(anchor) {
        from.last()
    } else {
        from.first()
    }
    .unwrap_or(&NO_EDGE)
}

/// What the rules of a mapping are sorted by.
pub fn rank(from: &[u8]) -> impl Ord {
    (Reverse(from.len()), from)
}

impl MappingsData {
    /// Adds a mapping. Of two rules with one left side, the first counts.
    pub fn push<'r>(
        &mut self,
        name: &str,
        anchor: u32,
        rules: impl Iterator<Item = (&'r str, &'r str)>,
    ) {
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

/// A part of a text, and what replaces it.
type Match<'a> = (Range<usize>, &'a [u8]);

/// The window of fewer than eight edges.
#[cold]
fn few(edges: &[u8]) -> u64 {
    edges
        .iter()
        .rev()
        .fold(0, |window, &edge| window << 8 | u64::from(edge))
}

impl<'a> Mappings<'a> {
    /// What a mapping replaces in `text`, and with what.
    #[inline(always)]
    pub fn find_match(&self, mapping: u32, text: &[u8]) -> Result<Option<Match<'a>>> {
        let (anchor, rules) = (self.anchor.get(mapping)?, self.rule_starts.range(mapping)?);
        match anchor {
            PREFIX => self.at_edge(PREFIX, rules, text),
            SUFFIX => self.at_edge(SUFFIX, rules, text),
            _ => self.inwards(anchor, rules, text),
        }
    }

    /// Tries every position, from the end where the search starts.
    #[inline(never)]
    fn inwards(&self, anchor: u32, rules: Range<u32>, text: &[u8]) -> Result<Option<Match<'a>>> {
        for skipped in 0..=text.len() {
            let (start, end) = if from_end(anchor) {
                (0, text.len() - skipped)
            } else {
                (skipped, text.len())
            };
            if let Some((part, to)) = self.at_edge(anchor, rules.clone(), &text[start..end])? {
                return Ok(Some((start + part.start..start + part.end, to)));
            }
        }
        Ok(None)
    }

    /// The longest match at the end of `text` where the search starts.
    #[inline(always)]
    fn at_edge(&self, anchor: u32, rules: Range<u32>, text: &[u8]) -> Result<Option<Match<'a>>> {
        let (wanted, count) = (edge(anchor, text), rules.len());
        let edges = self
            .edge
            .get(rules.start as usize..)
            .filter(|edges| count <= edges.len());
        let edges = edges.ok_or(Damaged(Section::Mappings))?;
        let part = |length| {
            if from_end(anchor) {
                text.len() - length..text.len()
            } else {
                0..length
            }
        };
        let mut passed = 0;
        while passed < count {
            let next = window::at(edges, passed).unwrap_or_else(|| few(&edges[passed..]));
            let mut bits = window::candidates(next, wanted)
                & u64::MAX >> (8 * (passed + 8).saturating_sub(count));
            while bits != 0 {
                let rule = rules.start + passed as u32 + bits.trailing_zeros() / 8;
                let from = self.from.bytes(rule)?;
                // Left sides are a few bytes, so a loop is much faster than a call to `memcmp`.
                if from.len() <= text.len()
                    && from
                        .iter()
                        .zip(&text[part(from.len())])
                        .all(|(a, b)| a == b)
                {
                    return Ok(Some((part(from.len()), self.to.bytes(rule)?)));
                }
                bits &= bits - 1;
            }
            passed += 8;
        }
        // An empty left side is the shortest, so it is the last.
        match edges[..count].last() {
            Some(&NO_EDGE) => Ok(Some((part(0), self.to.bytes(rules.end - 1)?))),
            _ => Ok(None),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every text of up to `length` letters.
    fn texts(length: usize) -> Vec<String> {
        let mut all = vec![String::new()];
        for at in 0..(0..length as u32).map(|power| 3usize.pow(power)).sum() {
            all.extend(["a", "b", "ä"].map(|letter| format!("{}{letter}", all[at])));
        }
        all
    }

    /// Lists every match, and takes the longest of those nearest to the anchor.
    fn naive<'r>(anchor: u32, rules: &[(&str, &'r str)], text: &str) -> Option<Match<'r>> {
        let places = (0..=text.len()).flat_map(|at| rules.iter().map(move |&rule| (at, rule)));
        let matches =
            places.filter(|&(at, (from, _))| text.as_bytes()[at..].starts_with(from.as_bytes()));
        let skipped = |part: &Range<usize>| {
            if from_end(anchor) {
                text.len() - part.end
            } else {
                part.start
            }
        };
        matches
            .map(|(at, (from, to))| (at..at + from.len(), to.as_bytes()))
            .filter(|(part, _)| anchor < PREFIX || skipped(part) == 0)
            .min_by_key(|(part, _)| (skipped(part), Reverse(part.len())))
    }

    #[test]
    fn the_longest_match_nearest_to_the_anchor_counts_for_any_number_of_rules() {
        let sides = texts(3);
        let numbers: Vec<_> = (0..sides.len()).map(|number| number.to_string()).collect();
        for (anchor, step, first) in
            (0..4).flat_map(|a| (1..42).flat_map(move |s| [0, 1, 5, 40].map(|f| (a, s, f))))
        {
            let all = sides
                .iter()
                .zip(&numbers)
                .map(|(from, to)| (&from[..], &to[..]));
            let rules: Vec<_> = all.skip(first).step_by(step).collect();
            // The first has another mapping's rules after its own, and the second ends the column.
            let mut data = MappingsData {
                rule_starts: vec![0],
                ..Default::default()
            };
            ["one", "two"]
                .iter()
                .for_each(|name| data.push(name, anchor, rules.iter().copied()));
            let (_, bytes) = data.write().unwrap();
            let mappings = Mappings::read(&bytes).unwrap();
            for (text, mapping) in texts(4).iter().flat_map(|text| [(text, 0), (text, 1)]) {
                let found = mappings.find_match(mapping, text.as_bytes());
                assert_eq!(
                    found,
                    Ok(naive(anchor, &rules, text)),
                    "{text:?}, anchor {anchor}, {rules:?}"
                );
            }
        }
    }
}
