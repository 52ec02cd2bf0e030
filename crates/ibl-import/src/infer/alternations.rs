//! Stem changes that recur, as mappings.

use super::text::{common_prefix, common_suffix};
use super::{Alternation, Category, Map, Set, Word};
use ibl_syntax::ast::Anchor;
use std::cmp::Reverse;

/// The fewest stems for which a rule is written, and the fewest words for which a class applies rules.
const MIN_STEMS: usize = 3;
const MIN_WORDS: usize = 4;
/// So many words are a class, however large their paradigm is.
const MANY_WORDS: usize = 20;
/// A lookup may try every rule of a mapping.
const MAX_RULES: usize = 100;

/// In the order of preference.
const ANCHORS: [Anchor; 4] = [Anchor::Suffix, Anchor::Last, Anchor::First, Anchor::Prefix];

/// What is replaced, and by what.
type Edit<'a> = (&'a str, &'a str);

/// One edit, in the contexts where it is made.
pub(crate) struct Mapping<'a> {
    pub anchor: Anchor,
    pub edit: Edit<'a>,
    pub rules: Vec<Edit<'a>>,
}

impl Mapping<'_> {
    fn gives(&self, (from, to): Edit<'_>) -> bool {
        let matches = self
            .rules
            .iter()
            .filter_map(|&rule| Some((find(self.anchor, rule.0, from)?, rule)));
        matches
            .max_by_key(|(_, rule)| rule.0.len())
            .is_some_and(|(at, rule)| replaces(rule, at, (from, to)))
    }
}

fn find(anchor: Anchor, pattern: &str, text: &str) -> Option<usize> {
    match anchor {
        Anchor::First => text.find(pattern),
        Anchor::Last => text.rfind(pattern),
        Anchor::Prefix => text.starts_with(pattern).then_some(0),
        Anchor::Suffix => text.strip_suffix(pattern).map(str::len),
    }
}

fn replaces(rule: Edit<'_>, at: usize, (from, to): Edit<'_>) -> bool {
    to.strip_prefix(&from[..at])
        .and_then(|rest| rest.strip_prefix(rule.1))
        == Some(&from[at + rule.0.len()..])
}

/// A rule and the mapping that it would join. Only `prefix` and `suffix` rules have a context, so the others stand alone.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Candidate<'a> {
    /// An index into [`ANCHORS`].
    anchor: usize,
    edit: Edit<'a>,
    rule: Edit<'a>,
}

/// The rules that turn one stem into the other.
fn candidates<'a>((from, to): Edit<'a>) -> Set<Candidate<'a>> {
    // Where letters repeat, the edit can be placed as late or as early as possible.
    let (start, end) = (common_prefix(from, to), common_suffix(from, to));
    let late = (start, common_suffix(&from[start..], &to[start..]));
    let early = (
        common_prefix(&from[..from.len() - end], &to[..to.len() - end]),
        end,
    );
    let mut found = Set::default();
    for (start, end) in [early, late] {
        let inner =
            |start: usize, end: usize| (&from[start..from.len() - end], &to[start..to.len() - end]);
        let edit = inner(start, end);
        for (anchor, rule) in [inner(start, 0), edit, edit, inner(0, end)]
            .into_iter()
            .enumerate()
        {
            let is_placed =
                !rule.0.is_empty() || matches!(ANCHORS[anchor], Anchor::Prefix | Anchor::Suffix);
            if is_placed
                && find(ANCHORS[anchor], rule.0, from)
                    .is_some_and(|at| replaces(rule, at, (from, to)))
            {
                found.insert(Candidate { anchor, edit, rule });
            }
        }
    }
    found
}

/// Gives an alternation to the words that change their stems as several others of their paradigm do.
pub(super) fn alternations<'a>(
    words: &mut [Word<'a>],
    category: &Category<'_>,
) -> (Vec<Mapping<'a>>, Vec<Alternation>) {
    let Category {
        zones,
        paradigms,
        cells,
        ..
    } = category;
    let change = |word: &Word<'a>, zone: usize| (word.stem(zones.parent[zone]), word.stem(zone));
    let inherits = |word: &Word<'a>| word.paradigm.filter(|_| !word.has_own_forms());
    let members = words.iter().filter(|word| inherits(word).is_some());
    let changes: Set<Edit<'a>> = members
        .flat_map(|word| word.changed_zones(zones).map(|zone| change(word, zone)))
        .collect();
    let (mappings, mapping_of) = mappings(&changes);
    let mut groups = Map::<Alternation, Vec<usize>>::default();
    for (w, word) in words.iter().enumerate() {
        let mapped = |zone| {
            Some((
                zone,
                mapping_of[changes.get_index_of(&change(word, zone))?]?,
            ))
        };
        let changes: Vec<_> = word.changed_zones(zones).filter_map(mapped).collect();
        if let Some(paradigm) = inherits(word).filter(|_| !changes.is_empty()) {
            groups
                .entry(Alternation { paradigm, changes })
                .or_default()
                .push(w);
        }
    }
    // The archive evaluates all the variants again for a further class, which only enough words repay.
    let variants = |paradigm: usize| zones.variants(&paradigms[paradigm].endings, cells).len();
    groups.retain(|own, members| {
        members.len()
            >= variants(own.paradigm)
                .div_ceil(2)
                .clamp(MIN_WORDS, MANY_WORDS)
    });
    groups.sort_by_key(|alternation, members| (alternation.paradigm, Reverse(members.len())));
    for (alternation, members) in groups.values().enumerate() {
        members
            .iter()
            .for_each(|&w| words[w].alternation = Some(alternation));
    }
    (mappings, groups.into_keys().collect())
}

/// Also gives the mapping that makes each change, if one does.
fn mappings<'a>(changes: &Set<Edit<'a>>) -> (Vec<Mapping<'a>>, Vec<Option<usize>>) {
    let mut support = Map::<Candidate<'a>, usize>::default();
    changes
        .iter()
        .flat_map(|&change| candidates(change))
        .for_each(|rule| *support.entry(rule).or_default() += 1);
    // The best mapping makes the most changes per rule.
    let mut totals = Map::<_, (usize, usize)>::default();
    for (rule, &count) in &support {
        let (changes, rules) = totals.entry((rule.anchor, rule.edit)).or_default();
        (*changes, *rules) = (*changes + count, *rules + 1);
    }
    let rank = |rule: &Candidate<'a>| {
        let (changes, rules) = totals[&(rule.anchor, rule.edit)];
        (
            support[rule] < MIN_STEMS,
            Reverse(changes * 10 / rules),
            rule.anchor,
        )
    };
    let best = |&change| candidates(change).into_iter().min_by_key(rank);
    let chosen: Vec<Option<Candidate<'a>>> = changes.iter().map(best).collect();
    let mut uses = Map::<Candidate<'a>, usize>::default();
    chosen
        .iter()
        .flatten()
        .for_each(|&rule| *uses.entry(rule).or_default() += 1);
    uses.sort_by_key(|_, &count| Reverse(count));
    let mut mappings = Map::default();
    for (Candidate { anchor, edit, rule }, _) in uses
        .into_iter()
        .take_while(|&(_, count)| count >= MIN_STEMS)
    {
        let mapping = mappings.entry((anchor, edit)).or_insert(Mapping {
            anchor: ANCHORS[anchor],
            edit,
            rules: Vec::new(),
        });
        if mapping.rules.len() < MAX_RULES {
            mapping.rules.push(rule);
        }
    }
    mappings
        .values_mut()
        .for_each(|mapping| mapping.rules.sort_unstable());
    let mapping_of = chosen.iter().zip(changes).map(|(&rule, &change)| {
        let (number, _, mapping) = mappings.get_full(&(rule?.anchor, rule?.edit))?;
        mapping.gives(change).then_some(number)
    });
    let mapping_of = mapping_of.collect();
    (mappings.into_values().collect(), mapping_of)
}
