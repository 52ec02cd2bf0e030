//! Divides paradigms into parts, such as singular and plural, so that they can share the endings of each.

use super::{Cells, Ending, Map, Paradigm, Zones};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::VecDeque;

/// A paradigm inherits one class per part.
const MAX_PARTS: usize = 16;
/// The division is chosen on the most common paradigms, with so many endings in all, and by so many traits.
const WEIGHED_ENDINGS: usize = 50_000;
const WEIGHED_TRAITS: usize = 64;

/// What it costs to write and read a class, a variant, a cell in a variant, and a superclass.
const CLASS: usize = 6;
const VARIANT: usize = 10;
const CELL: usize = 1;
const SUPERCLASS: usize = 3;

/// Distinct sets of endings, each with the paradigms that have it.
type Tables = Map<Vec<Ending>, Vec<usize>>;

pub(crate) struct Part {
    pub cells: Vec<u32>,
    pub tables: Tables,
}

/// Splits off the cells with one trait after another, for as long as that makes the description shorter.
pub(super) fn divide(paradigms: &[Paradigm], cells: &Cells<'_>, zones: &Zones) -> Vec<Part> {
    let mut endings = 0;
    let fits = |paradigm: &&Paradigm| {
        endings += paradigm.endings.len();
        endings - paradigm.endings.len() < WEIGHED_ENDINGS
    };
    let weighed = &paradigms[..paradigms.iter().take_while(fits).count()];
    let cost = |members: &[u32]| cost(&tables(weighed, members, cells), cells, zones);
    let mut pending = VecDeque::from([(0..cells.list.len() as u32).collect::<Vec<_>>()]);
    let mut parts = Vec::new();
    while let Some(members) = pending.pop_front() {
        let has_room = parts.len() + pending.len() + 1 < MAX_PARTS;
        let split = |by: &(usize, usize)| {
            members
                .iter()
                .partition(|&&cell| cells.list[cell as usize].traits.contains(by))
        };
        let traits = if has_room {
            dividing_traits(&members, cells)
        } else {
            Vec::new()
        };
        let splits = traits
            .par_iter()
            .map(split)
            .map(|(a, b): (Vec<u32>, Vec<u32>)| (cost(&a) + cost(&b), [a, b]));
        match splits.min() {
            Some((least, pieces)) if least < cost(&members) => pending.extend(pieces),
            _ => parts.push(Part {
                tables: tables(paradigms, &members, cells),
                cells: members,
            }),
        }
    }
    parts.retain(|part| !part.tables.is_empty());
    parts.sort_by_key(|part| part.cells[0]);
    parts
}

/// The most attested traits that some of these cells have and others lack.
fn dividing_traits(members: &[u32], cells: &Cells<'_>) -> Vec<(usize, usize)> {
    let (mut traits, total) = cells.traits(members, |cell| cells.uses(cell));
    traits.retain(|_, uses| *uses < total);
    traits.sort_by_key(|_, &uses| Reverse(uses));
    traits.into_keys().take(WEIGHED_TRAITS).collect()
}

fn tables(paradigms: &[Paradigm], members: &[u32], cells: &Cells<'_>) -> Tables {
    let mut is_member = vec![false; cells.list.len()];
    members
        .iter()
        .for_each(|&cell| is_member[cell as usize] = true);
    let mut tables = Tables::default();
    for (number, paradigm) in paradigms.iter().enumerate() {
        let endings: Vec<Ending> = paradigm
            .endings
            .iter()
            .copied()
            .filter(|&(cell, _)| is_member[cell as usize])
            .collect();
        if !endings.is_empty() {
            tables.entry(endings).or_default().push(number);
        }
    }
    tables
}

fn cost(tables: &Tables, cells: &Cells<'_>, zones: &Zones) -> usize {
    let cost = |(endings, users): (&Vec<Ending>, &Vec<usize>)| {
        CLASS
            + VARIANT * zones.variants(endings, cells).len()
            + CELL * endings.len()
            + SUPERCLASS * users.len()
    };
    tables.iter().map(cost).sum()
}

impl Zones {
    /// The cells of each zone and affix.
    pub fn variants(&self, endings: &[Ending], cells: &Cells<'_>) -> Map<(usize, u32), Vec<u32>> {
        let mut variants = Map::<_, Vec<u32>>::default();
        for &(cell, affix) in endings {
            variants
                .entry((self.of_cell[cell as usize], affix))
                .or_default()
                .push(cells.original(cell));
        }
        variants
            .values_mut()
            .for_each(|cells| cells.sort_unstable());
        variants
    }
}
