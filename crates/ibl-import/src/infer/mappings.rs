//! Stem changes that recur, as mappings.

use super::collections::{Map, Set};
use super::text::{common_prefix, common_suffix};
use ibl_syntax::ast::Anchor;
use std::cmp::Reverse;

/// The fewest stems for which a rule is written.
const MIN_STEMS: usize = 3;
/// A lookup may try every rule of a mapping.
const MAX_RULES: usize = 100;

/// In the order of preference.
const ANCHORS: [Anchor; 4] = [Anchor::Suffix, Anchor::Last, Anchor::First, Anchor::Prefix];

/// What is replaced, and by what. A *change* is an edit of a whole stem, and a *rule* one that a
/// mapping lists.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edit<'a> {
    pub from: &'a str,
    pub to: &'a str,
}

impl<'a> Edit<'a> {
    /// Without so many bytes at the start and at the end of both sides.
    fn trimmed(self, start: usize, end: usize) -> Self {
        Self {
            from: &self.from[start..self.from.len() - end],
            to: &self.to[start..self.to.len() - end],
        }
    }

    /// Whether this rule makes the change, if it is applied at the offset `at`.
    fn makes_at(self, at: usize, change: Edit<'_>) -> bool {
        let before = &change.from[..at];
        let after = &change.from[at + self.from.len()..];
        let rest = change.to.strip_prefix(before);
        rest.and_then(|rest| rest.strip_prefix(self.to)) == Some(after)
    }
}

/// One edit, in the contexts where it is made.
pub(crate) struct Mapping<'a> {
    pub anchor: Anchor,
    pub edit: Edit<'a>,
    pub rules: Vec<Edit<'a>>,
}

impl Mapping<'_> {
    fn makes(&self, change: Edit<'_>) -> bool {
        let matches = self.rules.iter().filter_map(|rule| {
            let at = find(self.anchor, rule.from, change.from)?;
            Some((rule, at))
        });
        let longest = matches.max_by_key(|(rule, _)| rule.from.len());
        longest.is_some_and(|(rule, at)| rule.makes_at(at, change))
    }
}

fn find(anchor: Anchor, pattern: &str, text: &str) -> Option<usize> {
    match anchor {
        Anchor::First | Anchor::Every => text.find(pattern),
        Anchor::Last => text.rfind(pattern),
        Anchor::Prefix => text.starts_with(pattern).then_some(0),
        Anchor::Suffix => text.strip_suffix(pattern).map(str::len),
    }
}

/// What the rules of one mapping have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MappingKey<'a> {
    /// An index into [`ANCHORS`].
    anchor: usize,
    edit: Edit<'a>,
}

/// A rule and the mapping that it would join.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Candidate<'a> {
    mapping: MappingKey<'a>,
    rule: Edit<'a>,
}

/// The rules that make a change.
fn candidates(change: Edit<'_>) -> Set<Candidate<'_>> {
    // Where letters repeat, the edit can be placed as early or as late as possible.
    let longest_end = common_suffix(change.from, change.to);
    let heads = change.trimmed(0, longest_end);
    let early = (common_prefix(heads.from, heads.to), longest_end);
    let longest_start = common_prefix(change.from, change.to);
    let tails = change.trimmed(longest_start, 0);
    let late = (longest_start, common_suffix(tails.from, tails.to));

    let mut found = Set::default();
    for (start, end) in [early, late] {
        let edit = change.trimmed(start, end);
        for (index, anchor) in ANCHORS.into_iter().enumerate() {
            // Only `prefix` and `suffix` rules have a context, which also places an insertion.
            let rule = match anchor {
                Anchor::Suffix => change.trimmed(start, 0),
                Anchor::Prefix => change.trimmed(0, end),
                Anchor::First | Anchor::Last if edit.from.is_empty() => continue,
                Anchor::First | Anchor::Last | Anchor::Every => edit,
            };
            if find(anchor, rule.from, change.from).is_some_and(|at| rule.makes_at(at, change)) {
                let mapping = MappingKey {
                    anchor: index,
                    edit,
                };
                found.insert(Candidate { mapping, rule });
            }
        }
    }
    found
}

pub(super) struct Learned<'a> {
    pub mappings: Vec<Mapping<'a>>,
    /// For each change, the mapping that makes it, if one does.
    pub of_change: Vec<Option<usize>>,
}

pub(super) fn learn<'a>(changes: &Set<Edit<'a>>) -> Learned<'a> {
    let chosen = choose_rules(changes);
    let mut uses = Map::<Candidate<'a>, usize>::default();
    for &candidate in chosen.iter().flatten() {
        *uses.entry(candidate).or_default() += 1;
    }
    uses.retain(|_, count| *count >= MIN_STEMS);
    uses.sort_by_key(|_, &count| Reverse(count));

    let mut mappings = Map::<MappingKey<'a>, Mapping<'a>>::default();
    for Candidate { mapping: key, rule } in uses.into_keys() {
        let mapping = mappings.entry(key).or_insert(Mapping {
            anchor: ANCHORS[key.anchor],
            edit: key.edit,
            rules: Vec::new(),
        });
        if mapping.rules.len() < MAX_RULES {
            mapping.rules.push(rule);
        }
    }
    for mapping in mappings.values_mut() {
        mapping.rules.sort_unstable();
    }

    // The rule of a change may have been left out, or a longer one may now come before it.
    let mapping_of = |(candidate, &change): (&Option<Candidate<'a>>, &Edit<'a>)| {
        let (number, _, mapping) = mappings.get_full(&candidate.as_ref()?.mapping)?;
        mapping.makes(change).then_some(number)
    };
    Learned {
        of_change: chosen.iter().zip(changes).map(mapping_of).collect(),
        mappings: mappings.into_values().collect(),
    }
}

/// What a mapping would come to with all its candidates.
#[derive(Default)]
struct Size {
    changes: usize,
    rules: usize,
}

/// For each change, the best rule that makes it.
fn choose_rules<'a>(changes: &Set<Edit<'a>>) -> Vec<Option<Candidate<'a>>> {
    let mut support = Map::<Candidate<'a>, usize>::default();
    for &change in changes {
        for candidate in candidates(change) {
            *support.entry(candidate).or_default() += 1;
        }
    }
    let mut sizes = Map::<MappingKey<'a>, Size>::default();
    for (candidate, &count) in &support {
        let size = sizes.entry(candidate.mapping).or_default();
        size.changes += count;
        size.rules += 1;
    }
    // The best mapping makes the most changes per rule.
    let rank = |candidate: &Candidate<'a>| {
        let size = &sizes[&candidate.mapping];
        let is_rare = support[candidate] < MIN_STEMS;
        let tenths_per_rule = size.changes * 10 / size.rules;
        (is_rare, Reverse(tenths_per_rule), candidate.mapping.anchor)
    };
    let best = |&change| candidates(change).into_iter().min_by_key(rank);
    changes.iter().map(best).collect()
}
