//! Class partitions: groups of classes whose parts of a precedence list are evaluated apart.

mod census;
mod search;

use crate::context::limits::MAX_ELEMENTS;
use crate::context::{Step, unless};
use crate::front::hierarchy::Hierarchy;
use crate::inherit::precedence::{Member, Precedence};
use crate::options::Partition;
use census::Census;
use ibl_format::MAX_PARTS;
use ibl_syntax::Diagnostic;
use ibl_unify::{Arena, Schema};
use rustc_hash::FxHashSet;
use search::{MAX_GROUPS, cost, search};
use std::cmp::Reverse;

/// A list with more combinations of variants stays whole. Its parts would keep the combinations that only the other
/// parts rule out, and could so pass a limit that the whole list does not.
const MAX_SPLIT_COMBINATIONS: usize = MAX_ELEMENTS / 16;
/// A word takes some bytes to list its parts. For this many words, that is as much as even a large pe-result takes.
const WORDS_PER_PE_RESULT: usize = 256;
/// How many shared classes with variants are tried in every group.
const MAX_SHARED: usize = 4;
/// How many classes a group that was found is named after.
const NAMED_AFTER: usize = 3;

/// The group of each class. Any assignment gives right results; a good one gives few pe-results.
#[derive(Debug, Default)]
pub(crate) struct Groups {
    /// Per group: its most general classes. Empty without a partition.
    pub names: Vec<String>,
    /// Whether there is no partition, and [`Partition::Auto`] would give one.
    pub advisable: bool,
    census: Census,
    /// Per entry of the census.
    groups: Vec<usize>,
}

/// A precedence list in parts.
pub(crate) struct Split {
    /// Each with its group.
    pub parts: Vec<(u32, Vec<Member>)>,
    /// For each atomic default of the whole list, its part. Empty if that follows from the order of the parts.
    pub order: Vec<u8>,
}

impl Groups {
    pub fn new(
        partition: &Partition,
        hierarchy: &Hierarchy,
        precedence: &Precedence,
        schema: &Schema<'_>,
        terms: &Arena<'_>,
    ) -> Step<Self> {
        let census = Census::new(hierarchy, precedence, terms);
        let (names, pinned, most) = match partition {
            Partition::Named(names) if !names.is_empty() => {
                let below = below(names, hierarchy)?;
                let pinned = census
                    .entries
                    .iter()
                    .map(|entry| below[entry.member.class.at()])
                    .collect();
                // The classes below none of the names may form one more group.
                (names.clone(), pinned, names.len() + 1)
            }
            _ => (Vec::new(), vec![None; census.entries.len()], MAX_GROUPS),
        };
        let named = names.len();
        let mut groups = Groups {
            names,
            advisable: false,
            groups: search(&census, &pinned, most),
            census,
        };
        groups.place_shared(precedence, &pinned, named);
        let count = groups.renumber(named);
        if named == 0 {
            let gains = count > 1 && groups.gains(precedence, hierarchy.words().count());
            if !gains || *partition != Partition::Auto {
                return Ok(Groups {
                    advisable: gains,
                    ..Groups::default()
                });
            }
        }
        for group in named..count {
            let tops = groups.tops(group, hierarchy);
            let mut names: Vec<_> = tops
                .iter()
                .take(NAMED_AFTER)
                .map(|top| top.text(hierarchy, schema, terms))
                .collect();
            names.extend((tops.len() > NAMED_AFTER).then(|| "...".into()));
            groups.names.push(names.join(", "));
        }
        Ok(groups)
    }

    /// Numbers the groups after the `named` ones as they first appear, and gives how many there are.
    fn renumber(&mut self, named: usize) -> usize {
        let mut seen: Vec<_> = (0..named).collect();
        for group in self.groups.iter_mut().filter(|group| **group >= named) {
            *group = seen
                .iter()
                .position(|known| known == group)
                .unwrap_or_else(|| {
                    seen.push(*group);
                    seen.len() - 1
                });
        }
        seen.len()
    }

    /// The number of distinct parts, and that of the parts of all lists together.
    fn count(&self, precedence: &Precedence) -> (usize, usize) {
        let mut distinct = FxHashSet::default();
        let mut all = 0;
        for (_, members) in precedence
            .lists
            .iter()
            .flat_map(|list| self.split(list).parts)
        {
            distinct.insert(members);
            all += 1;
        }
        (distinct.len(), all)
    }

    /// Tries the classes with variants that many lists have in each group, and in a new one.
    ///
    /// Such a class falls off its part in the lists where variants alternate, which the search does not see.
    fn place_shared(&mut self, precedence: &Precedence, pinned: &[Option<usize>], named: usize) {
        let Census { entries, lists, .. } = &self.census;
        let is_shared = |&at: &usize| {
            pinned[at].is_none() && entries[at].variants > 1 && 4 * entries[at].lists.len() > *lists
        };
        let mut shared: Vec<_> = (0..entries.len()).filter(is_shared).collect();
        shared.sort_by_key(|&at| Reverse(entries[at].lists.len()));
        for at in shared.into_iter().take(MAX_SHARED) {
            let count = self.renumber(named);
            let own = self.groups[at];
            if count < 2 {
                return;
            }
            let best = (0..=count).min_by_key(|&group| {
                self.groups[at] = group;
                let (distinct, all) = self.count(precedence);
                (cost(distinct, all, precedence.lists.len()), group != own)
            });
            self.groups[at] = best.unwrap_or(own);
        }
    }

    /// Whether splitting saves at least a tenth of the pe-results, and enough for what it costs `words` words.
    fn gains(&self, precedence: &Precedence, words: usize) -> bool {
        let (distinct, _) = self.count(precedence);
        let saved = precedence.lists.len().saturating_sub(distinct);
        10 * saved >= precedence.lists.len() && WORDS_PER_PE_RESULT * saved >= words
    }

    /// The most general members of a group, the most widely inherited first. A top class that groups share is none.
    fn tops(&self, group: usize, hierarchy: &Hierarchy) -> Vec<Member> {
        let Census {
            entries,
            numbers,
            lists,
        } = &self.census;
        /// The direct subclasses of an entry.
        #[derive(Clone, Copy, Default)]
        struct Heirs {
            all: usize,
            in_other_groups: usize,
        }
        let mut heirs = vec![Heirs::default(); entries.len()];
        for (entry, &own) in entries.iter().zip(&self.groups) {
            let supers = hierarchy.supers[hierarchy[entry.member.class].supers.at()].iter();
            let supers = supers
                .filter(|(_, path)| path.is_empty())
                .map(|&(class, _)| Member {
                    class,
                    ..entry.member
                });
            for &at in supers.filter_map(|member| numbers.get(&member)) {
                heirs[at].all += 1;
                heirs[at].in_other_groups += usize::from(own != group);
            }
        }
        let mut members: Vec<_> = (0..entries.len())
            .filter(|&at| self.groups[at] == group)
            .collect();
        members.sort_by_key(|&at| {
            let Heirs {
                all,
                in_other_groups,
            } = heirs[at];
            let shared = in_other_groups > 0 && 4 * in_other_groups >= all;
            (
                entries[at].silent,
                shared,
                Reverse((entries[at].lists.len(), all > 0, at)),
            )
        });
        let mut covered = vec![false; *lists];
        members.retain(|&at| {
            let mut covers_more = false;
            for &list in &entries[at].lists {
                covers_more |= !covered[list as usize];
                covered[list as usize] = true;
            }
            covers_more
        });
        members.into_iter().map(|at| entries[at].member).collect()
    }

    /// Per group: how many nonlexical classes the precedence lists have in it.
    pub fn sizes(&self, hierarchy: &Hierarchy) -> Vec<u32> {
        let classes = self
            .census
            .entries
            .iter()
            .map(|entry| entry.member.class)
            .zip(&self.groups);
        let mut sizes = vec![0; self.names.len()];
        for (class, &group) in classes.collect::<FxHashSet<_>>() {
            sizes[group] += u32::from(!hierarchy[class].lexical);
        }
        sizes
    }

    /// Splits a list so that combining the parts' elements, the last part slowest, keeps the order of the extension.
    ///
    /// For that, the classes with variants must not alternate between parts. A group that would gets a further part.
    pub fn split(&self, list: &[Member]) -> Split {
        let whole = |group| Split {
            parts: vec![(group, list.to_vec())],
            order: Vec::new(),
        };
        let numbers = list
            .iter()
            .filter_map(|member| self.census.numbers.get(member));
        let entries = numbers.map(|&at| (&self.census.entries[at], self.groups[at] as u32));
        let entries: Vec<_> = entries.filter(|(entry, _)| !entry.silent).collect();
        let Some(&(_, first)) = entries.first() else {
            return whole(0);
        };
        let combinations = entries
            .iter()
            .map(|(entry, _)| entry.variants)
            .fold(1, usize::saturating_mul);
        let varying = entries.iter().filter(|(entry, _)| entry.variants > 1);
        // The group of each part. At first there is one for each run of classes with variants.
        let mut groups: Vec<_> = varying.map(|&(_, group)| group).collect();
        groups.dedup();
        let mut members = vec![Vec::new(); groups.len()];
        let mut order = Vec::new();
        // The part of the last class with variants. Any other class joins the nearest part of its group.
        let mut current = 0;
        for (entry, group) in entries {
            if entry.variants > 1 && groups[current] != group {
                current += 1;
            }
            let mut nearest_first = (current..groups.len()).chain((0..current).rev());
            let part = nearest_first
                .find(|&part| groups[part] == group)
                .unwrap_or(groups.len());
            if part == groups.len() {
                groups.push(group);
                members.push(Vec::new());
            }
            members[part].push(entry.member);
            order.extend(std::iter::repeat_n(part as u8, entry.defaults));
        }
        let parts: Vec<_> = groups.into_iter().zip(members).collect();
        if parts.len() > MAX_PARTS as usize || combinations > MAX_SPLIT_COMBINATIONS {
            return whole(first);
        }
        Split {
            parts,
            order: if order.is_sorted() { Vec::new() } else { order },
        }
    }
}

/// Per class: which of the named classes it is or inherits from. A class below several joins the first of them.
fn below(names: &[String], hierarchy: &Hierarchy) -> Step<Vec<Option<usize>>> {
    let mut groups = vec![None; hierarchy.classes.len()];
    let mut errors = Vec::new();
    for (group, name) in names.iter().enumerate() {
        let known = hierarchy.classes.iter().map(|class| class.name.as_str());
        let wanted = ibl_syntax::nfc(name);
        match known.clone().position(|known| known == wanted) {
            Some(class) if groups[class].is_some() => {
                errors.push(Diagnostic::unplaced(format!(
                    "the partition names the class `{name}` twice"
                )));
            }
            Some(class) => groups[class] = Some(group),
            None => errors.push(
                Diagnostic::unplaced(format!("the partition names an unknown class `{name}`"))
                    .suggest(name, known),
            ),
        }
    }
    for &class in &hierarchy.top_down {
        let supers = hierarchy.supers[hierarchy[class].supers.at()].iter();
        groups[class.at()] =
            groups[class.at()].or_else(|| supers.filter_map(|(class, _)| groups[class.at()]).min());
    }
    unless(errors, groups)
}
