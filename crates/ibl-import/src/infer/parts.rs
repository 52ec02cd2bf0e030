//! Divides paradigms into parts, such as singular and plural, so that they can share the endings of each.

use super::{Cells, Ending, Map, Paradigm, Set, Zones};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// A paradigm inherits one class per part.
const MAX_PARTS: usize = 24;

/// What it costs to write and read a class, a variant, a cell in a variant, and a superclass.
const CLASS: usize = 30;
const VARIANT: usize = 10;
const CELL: usize = 1;
const SUPERCLASS: usize = 3;

#[derive(Default)]
pub(crate) struct Part {
    /// The labels of the traits that set it apart.
    pub labels: Vec<usize>,
    /// Its distinct sets of endings, each with the paradigms that have it.
    pub tables: Map<Vec<Ending>, Vec<usize>>,
}

/// Splits by one dimension after another, for as long as that makes the description shorter.
pub(super) fn divide(paradigms: &[Paradigm], cells: &Cells<'_>, zones: &Zones) -> Vec<Part> {
    let tables = paradigms.iter().enumerate().map(|(i, paradigm)| (paradigm.endings.clone(), vec![i]));
    let mut whole = Part::default();
    tables.for_each(|(endings, users)| whole.tables.entry(endings).or_default().extend(users));
    let dimensions: BTreeSet<usize> = cells.list.iter().flat_map(|cell| &cell.traits).map(|t| t.0).collect();
    let mut pending = VecDeque::from_iter((!paradigms.is_empty()).then_some(whole));
    let mut parts = Vec::new();
    while let Some(part) = pending.pop_front() {
        let room = MAX_PARTS - parts.len() - pending.len();
        let splits = dimensions.iter().filter_map(|&dimension| part.split(dimension, room, cells));
        let best = splits.map(|pieces| (pieces.iter().map(|piece| piece.cost(zones)).sum::<usize>(), pieces));
        match best.min_by_key(|&(cost, _)| cost) {
            Some((cost, pieces)) if cost < part.cost(zones) => pending.extend(pieces),
            _ => parts.push(part),
        }
    }
    for part in &mut parts {
        part.tables.values_mut().for_each(|users| users.sort_unstable());
        part.tables.sort_by_key(|_, users| users[0]);
    }
    parts.sort_by_cached_key(|part| part.tables.keys().map(|endings| endings[0].0).min());
    parts
}

impl Part {
    /// `None` unless that gives from two to `most` pieces.
    fn split(&self, dimension: usize, most: usize, cells: &Cells<'_>) -> Option<Vec<Part>> {
        let label =
            |&(cell, _): &Ending| cells.list[cell as usize].traits.iter().find(|t| t.0 == dimension).map(|t| t.1);
        let labels: Set<Option<usize>> = self.tables.keys().flatten().map(label).collect();
        if !(2..=most).contains(&labels.len()) {
            return None;
        }
        let mut pieces = BTreeMap::<Option<usize>, Part>::new();
        for (endings, users) in &self.tables {
            let mut tables = BTreeMap::<Option<usize>, Vec<Ending>>::new();
            endings.iter().for_each(|ending| tables.entry(label(ending)).or_default().push(*ending));
            for (label, table) in tables {
                pieces.entry(label).or_default().tables.entry(table).or_default().extend(users);
            }
        }
        let named = |(label, piece)| Part { labels: self.labels.iter().copied().chain(label).collect(), ..piece };
        Some(pieces.into_iter().map(named).collect())
    }

    fn cost(&self, zones: &Zones) -> usize {
        let cost = |(endings, users): (&Vec<Ending>, &Vec<usize>)| {
            CLASS + VARIANT * zones.variants(endings).len() + CELL * endings.len() + SUPERCLASS * users.len()
        };
        self.tables.iter().map(cost).sum()
    }
}

impl Zones {
    /// The cells of each zone and affix.
    pub fn variants(&self, endings: &[Ending]) -> Map<(usize, u32), Vec<u32>> {
        let mut variants = Map::<_, Vec<u32>>::default();
        for &(cell, affix) in endings {
            variants.entry((self.of_cell[cell as usize], affix)).or_default().push(cell);
        }
        variants
    }
}
