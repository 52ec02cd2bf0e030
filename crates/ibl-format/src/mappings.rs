//! Mappings: which rule applies to a string.
//!
//! The rules of a mapping are stored longest first, so the first that matches at a position is the one that counts.

use crate::codec::{Bytes, Ints, Starts, Texts, check, context, require, section, window};
use crate::{Checked, Damaged, Result, Section};
use std::cmp::Reverse;
use std::ops::Range;

section! {
    /// The mappings, which are numbered in the byte order of their names.
    Mappings, MappingsWriter {
        name: Texts,
        /// Per mapping: its [`Anchor`].
        anchor: Ints,
        /// Per mapping: its rules.
        rule_starts: Starts,
        /// Per rule: what it matches. Within a mapping they are sorted by [`rank`], and distinct but for contexts.
        from: Texts,
        /// Per rule: the replacement.
        to: Texts,
        /// Per rule: the [`edge`] of what it matches.
        edge: Bytes,
        /// Per rule: its [context](crate::context). Only an archive with sound changes has the column.
        context: Option<Texts>,
    }
}

/// Added to the anchor of a mapping in which some rule has a context.
const IN_CONTEXT: u32 = 8;

/// The edge of a rule that matches the empty text. UTF-8 never uses this byte.
const NO_EDGE: u8 = 0xFF;

/// Which match a mapping replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// The one that starts earliest.
    First = 0,
    /// The one that ends latest.
    Last = 1,
    /// The one at the start.
    Prefix = 2,
    /// The one at the end.
    Suffix = 3,
    /// Each one from left to right. There need not be any.
    Every = 4,
}

impl Anchor {
    #[inline]
    fn searches_backwards(self) -> bool {
        matches!(self, Anchor::Last | Anchor::Suffix)
    }
}

/// A rule of a mapping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule<'a> {
    /// What it matches.
    pub from: &'a str,
    /// What replaces that.
    pub to: &'a str,
}

/// A rule, to be written.
#[derive(Clone, Debug)]
pub struct NewRule {
    /// What it matches.
    pub from: String,
    /// What replaces that.
    pub to: String,
    /// From [`context::encode`].
    pub context: Vec<u8>,
}

impl NewRule {
    /// A rule without a context.
    pub fn plain(from: &str, to: &str) -> Self {
        NewRule {
            from: from.into(),
            to: to.into(),
            context: Vec::new(),
        }
    }
}

/// The byte of a left side that is compared first: the one at the end where the search starts.
#[inline]
fn edge(anchor: Anchor, from: &[u8]) -> u8 {
    let byte = if anchor.searches_backwards() {
        from.last()
    } else {
        from.first()
    };
    byte.copied().unwrap_or(NO_EDGE)
}

/// What the rules of a mapping are sorted by.
fn rank(from: &[u8]) -> impl Ord {
    (Reverse(from.len()), from)
}

impl MappingsWriter {
    /// Adds the next mapping. Of two rules with one left side, the first counts where its context holds.
    pub fn push(&mut self, name: &str, anchor: Anchor, mut rules: Vec<NewRule>) {
        rules.sort_by(|a, b| rank(a.from.as_bytes()).cmp(&rank(b.from.as_bytes())));
        rules.dedup_by(|later, kept| later.from == kept.from && kept.context.is_empty());
        let has_contexts = rules.iter().any(|rule| !rule.context.is_empty());
        if (has_contexts || anchor == Anchor::Every) && self.context.is_none() {
            let contexts = self.context.insert(Default::default());
            for _ in &self.edge {
                contexts.push([]);
            }
        }
        for rule in rules {
            self.from.push(&rule.from);
            self.to.push(&rule.to);
            self.edge.push(edge(anchor, rule.from.as_bytes()));
            if let Some(contexts) = &mut self.context {
                contexts.push(&rule.context);
            }
        }
        self.name.push(name);
        self.anchor
            .push(anchor as u32 + if has_contexts { IN_CONTEXT } else { 0 });
        self.rule_starts.end_at(self.edge.len());
    }
}

/// A range of a text, and what replaces it.
type Match<'a> = (Range<usize>, &'a [u8]);

fn is_inside_character(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The window of fewer than eight edges.
#[cold]
fn few(edges: &[u8]) -> u64 {
    edges
        .iter()
        .rev()
        .fold(0, |window, &edge| window << 8 | u64::from(edge))
}

impl<'a> Mappings<'a> {
    /// How many there are.
    pub fn count(&self) -> u32 {
        self.name.len()
    }

    /// The name of a mapping.
    pub fn name(&self, mapping: u32) -> Result<&'a str> {
        self.name.get(mapping)
    }

    /// The names that can be read.
    pub fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.name.among(0..self.count())
    }

    /// The mapping of this name.
    pub fn find(&self, name: &str) -> Result<Option<u32>> {
        self.name.find(name, 0..self.count(), Ok)
    }

    /// Which match a mapping replaces.
    #[inline(always)]
    pub fn anchor(&self, mapping: u32) -> Result<Anchor> {
        match self.anchor.get(mapping)? & !IN_CONTEXT {
            4 => Ok(Anchor::Every),
            0 => Ok(Anchor::First),
            1 => Ok(Anchor::Last),
            2 => Ok(Anchor::Prefix),
            3 => Ok(Anchor::Suffix),
            _ => Err(Damaged(Section::Mappings)),
        }
    }

    /// The rules of a mapping, the longest first.
    pub fn rules(&self, mapping: u32) -> Result<impl ExactSizeIterator<Item = Result<Rule<'a>>>> {
        let rule = |row| {
            Ok(Rule {
                from: self.from.get(row)?,
                to: self.to.get(row)?,
            })
        };
        Ok(self.rule_starts.range(mapping)?.map(rule))
    }

    /// Reads all of the section.
    pub fn validate(&self) -> Checked {
        let rules = check::texts(&self.from)?;
        check::ascending(&self.name, (0..self.count()).map(Ok))?;
        check::rows(self.count(), &[self.anchor])?;
        check::below(
            &self.anchor,
            if self.has_sound_changes() {
                2 * IN_CONTEXT
            } else {
                4
            },
            "anchor",
        )?;
        require!(
            self.context.is_none_or(|contexts| contexts.len() == rules),
            "the columns of a table differ in length"
        );
        let same = check::texts(&self.to)? == rules && self.edge.len() == rules as usize;
        require!(same, "the columns of a table differ in length");
        check::starts(&self.rule_starts, self.count(), rules)?;
        for mapping in 0..self.count() {
            let anchor = self.anchor(mapping)?;
            let mut previous = None;
            for rule in self.rule_starts.range(mapping)? {
                let from = self.from.bytes(rule)?;
                require!(
                    self.edge[rule as usize] == edge(anchor, from),
                    "rule {rule} has a wrong edge"
                );
                let context = self.context(rule)?;
                let may_have_context = self.anchor.get(mapping)? & IN_CONTEXT != 0;
                require!(
                    context.is_empty() || may_have_context && context::is_sound(context),
                    "rule {rule} has a malformed context"
                );
                let is_alternative = previous == Some(from) && !self.context(rule - 1)?.is_empty();
                require!(
                    is_alternative || previous.map(rank) < Some(rank(from)),
                    "rule {rule} is out of order"
                );
                previous = Some(from);
            }
        }
        Ok(())
    }

    /// The section as version 1.0 defines it, for an archive that does not require sound changes.
    pub(crate) fn without_contexts(self) -> Self {
        Mappings {
            context: None,
            ..self
        }
    }

    /// Whether some mapping has a context, or replaces every match.
    pub fn has_sound_changes(&self) -> bool {
        self.context.is_some()
    }

    /// Whether a mapping is for [`Self::replace_every`], and not for [`Self::find_match`].
    #[inline(always)]
    pub fn replaces_every(&self, mapping: u32) -> bool {
        self.has_sound_changes() && self.anchor(mapping) == Ok(Anchor::Every)
    }

    /// Whether a mapping has a result for any string.
    pub fn is_total(&self, mapping: u32) -> Result<bool> {
        if self.replaces_every(mapping) {
            return Ok(true);
        }
        let Some(last) = self.rule_starts.range(mapping)?.next_back() else {
            return Ok(false);
        };
        Ok(self.from.bytes(last)?.is_empty() && self.context(last)?.is_empty())
    }

    fn context(&self, rule: u32) -> Result<&'a [u8]> {
        self.context
            .map_or(Ok(&[]), |contexts| contexts.bytes(rule))
    }

    /// What a mapping replaces in `text`, and with what.
    #[inline(always)]
    pub fn find_match(&self, mapping: u32, text: &[u8]) -> Result<Option<Match<'a>>> {
        let rules = self.rule_starts.range(mapping)?;
        let has_contexts = self.has_sound_changes() && self.anchor.get(mapping)? & IN_CONTEXT != 0;
        match self.anchor(mapping)? {
            anchor if has_contexts => self.in_context(anchor, rules, text),
            Anchor::Prefix => self.at_edge(Anchor::Prefix, rules, text),
            Anchor::Suffix => self.at_edge(Anchor::Suffix, rules, text),
            anchor => self.inwards(anchor, rules, text),
        }
    }

    /// Like [`Self::find_match`], for rules with contexts.
    #[inline(never)]
    fn in_context(
        &self,
        anchor: Anchor,
        rules: Range<u32>,
        text: &[u8],
    ) -> Result<Option<Match<'a>>> {
        let most_skipped = if matches!(anchor, Anchor::Prefix | Anchor::Suffix) {
            0
        } else {
            text.len()
        };
        for skipped in 0..=most_skipped {
            let at = if anchor.searches_backwards() {
                text.len() - skipped
            } else {
                skipped
            };
            if text.get(at).is_some_and(|&byte| is_inside_character(byte)) {
                continue;
            }
            let (before, after) = text.split_at(at);
            if let Some((length, to)) = self.between(anchor, rules.clone(), before, after)? {
                let start = if anchor.searches_backwards() {
                    at - length
                } else {
                    at
                };
                return Ok(Some((start..start + length, to)));
            }
        }
        Ok(None)
    }

    /// The length and the replacement of the first rule that applies where two texts meet. Its match starts there, or
    /// ends there if the search goes backwards.
    fn between(
        &self,
        anchor: Anchor,
        rules: Range<u32>,
        before: &[u8],
        after: &[u8],
    ) -> Result<Option<(usize, &'a [u8])>> {
        let damaged = Damaged(Section::Mappings);
        let wanted = edge(
            anchor,
            if anchor.searches_backwards() {
                before
            } else {
                after
            },
        );
        let edges = self
            .edge
            .get(rules.start as usize..rules.end as usize)
            .ok_or(damaged)?;
        for (rule, _) in rules
            .zip(edges)
            .filter(|&(_, &own)| own == wanted || own == NO_EDGE)
        {
            let from = self.from.bytes(rule)?;
            let around = if anchor.searches_backwards() {
                before.strip_suffix(from).map(|before| (before, after))
            } else {
                after.strip_prefix(from).map(|after| (before, after))
            };
            if let Some((before, after)) = around
                && context::holds(self.context(rule)?, before, after).ok_or(damaged)?
            {
                return Ok(Some((from.len(), self.to.bytes(rule)?)));
            }
        }
        Ok(None)
    }

    /// Sets `changed` to `text` with every match replaced. It stops early once that is longer than `limit`.
    ///
    /// What a match comes after is the changed text, so that one change can lead to the next.
    pub fn replace_every(
        &self,
        mapping: u32,
        mut text: &[u8],
        changed: &mut Vec<u8>,
        limit: usize,
    ) -> Result<()> {
        let rules = self.rule_starts.range(mapping)?;
        let edges = self.edge.get(rules.start as usize..rules.end as usize);
        let edges = edges.ok_or(Damaged(Section::Mappings))?;
        let may_start_match =
            |&byte: &u8| edges.iter().any(|&edge| edge == byte || edge == NO_EDGE);
        changed.clear();
        while changed.len() <= limit {
            let unmatched = text.iter().position(may_start_match).unwrap_or(text.len());
            changed.extend_from_slice(&text[..unmatched]);
            text = &text[unmatched..];
            let (length, to) = self
                .between(Anchor::Every, rules.clone(), changed, text)?
                .unwrap_or_default();
            changed.extend_from_slice(to);
            if length > 0 {
                text = &text[length..];
                continue;
            }
            let Some((_, rest)) = text.split_first() else {
                break;
            };
            let inner = rest
                .iter()
                .take_while(|&&byte| is_inside_character(byte))
                .count();
            changed.extend_from_slice(&text[..=inner]);
            text = &rest[inner..];
        }
        Ok(())
    }

    /// Tries every position, from the end where the search starts.
    #[inline(never)]
    fn inwards(&self, anchor: Anchor, rules: Range<u32>, text: &[u8]) -> Result<Option<Match<'a>>> {
        for skipped in 0..=text.len() {
            let (start, end) = if anchor.searches_backwards() {
                (0, text.len() - skipped)
            } else {
                (skipped, text.len())
            };
            if let Some((span, to)) = self.at_edge(anchor, rules.clone(), &text[start..end])? {
                return Ok(Some((start + span.start..start + span.end, to)));
            }
        }
        Ok(None)
    }

    /// The longest match at the end of `text` where the search starts.
    #[inline(always)]
    fn at_edge(&self, anchor: Anchor, rules: Range<u32>, text: &[u8]) -> Result<Option<Match<'a>>> {
        let wanted = edge(anchor, text);
        let count = rules.len();
        let edges = self
            .edge
            .get(rules.start as usize..)
            .filter(|edges| count <= edges.len());
        let edges = edges.ok_or(Damaged(Section::Mappings))?;
        let span = |length| {
            if anchor.searches_backwards() {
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
                        .zip(&text[span(from.len())])
                        .all(|(a, b)| a == b)
                {
                    return Ok(Some((span(from.len()), self.to.bytes(rule)?)));
                }
                bits &= bits - 1;
            }
            passed += 8;
        }
        // An empty left side is the shortest, so it is the last.
        match edges[..count].last() {
            Some(&NO_EDGE) => Ok(Some((span(0), self.to.bytes(rules.end - 1)?))),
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
    fn naive<'r>(anchor: Anchor, rules: &[(&str, &'r str)], text: &str) -> Option<Match<'r>> {
        let places = (0..=text.len()).flat_map(|at| rules.iter().map(move |&rule| (at, rule)));
        let matches =
            places.filter(|&(at, (from, _))| text.as_bytes()[at..].starts_with(from.as_bytes()));
        let skipped = |span: &Range<usize>| {
            if anchor.searches_backwards() {
                text.len() - span.end
            } else {
                span.start
            }
        };
        matches
            .map(|(at, (from, to))| (at..at + from.len(), to.as_bytes()))
            .filter(|(span, _)| {
                matches!(anchor, Anchor::First | Anchor::Last) || skipped(span) == 0
            })
            .min_by_key(|(span, _)| (skipped(span), Reverse(span.len())))
    }

    #[test]
    fn the_longest_match_nearest_to_the_anchor_counts_for_any_number_of_rules() {
        let sides = texts(3);
        let numbers: Vec<_> = (0..sides.len()).map(|number| number.to_string()).collect();
        for (anchor, step, first) in [Anchor::First, Anchor::Last, Anchor::Prefix, Anchor::Suffix]
            .into_iter()
            .flat_map(|a| (1..42).flat_map(move |s| [0, 1, 5, 40].map(|f| (a, s, f))))
        {
            let all = sides
                .iter()
                .zip(&numbers)
                .map(|(from, to)| (&from[..], &to[..]));
            let rules: Vec<_> = all.skip(first).step_by(step).collect();
            // The first has another mapping's rules after its own, and the second ends the column.
            let mut data = MappingsWriter::default();
            for name in ["one", "two"] {
                data.push(
                    name,
                    anchor,
                    rules
                        .iter()
                        .map(|(from, to)| NewRule::plain(from, to))
                        .collect(),
                );
            }
            let (_, bytes) = data.write().unwrap();
            let mappings = Mappings::read(&bytes).unwrap();
            for (text, mapping) in texts(4).iter().flat_map(|text| [(text, 0), (text, 1)]) {
                let found = mappings.find_match(mapping, text.as_bytes());
                assert_eq!(
                    found,
                    Ok(naive(anchor, &rules, text)),
                    "{text:?}, {anchor:?}, {rules:?}"
                );
            }
        }
    }
}
