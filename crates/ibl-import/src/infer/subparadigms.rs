//! Divides paradigms into subparadigms, such as singular and plural, so that they can share the
//! endings of each.

use super::cells::{CellId, Cells, Ending, WeighedTraits};
use super::collections::Map;
use super::paradigms::Paradigm;
use super::zones::Zones;
use crate::tags::Trait;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::VecDeque;

/// A paradigm inherits one class for each.
const MAX_SUBPARADIGMS: usize = 16;
/// The division is chosen on the most common paradigms, with so many endings in all, and by so many
/// traits.
const WEIGHED_ENDINGS: usize = 50_000;
const WEIGHED_TRAITS: usize = 64;

/// What it costs to write and read a class, a variant, a cell in a variant, and a superclass.
const CLASS: usize = 6;
const VARIANT: usize = 10;
const CELL: usize = 1;
const SUPERCLASS: usize = 3;

/// Distinct sets of endings, each with the paradigms that have it.
type Tables = Map<Vec<Ending>, Vec<usize>>;

pub(crate) struct Subparadigm {
    pub cells: Vec<CellId>,
    pub tables: Tables,
}

/// Splits off the cells with one trait after another, for as long as that makes the description
/// shorter.
pub(super) fn divide(paradigms: &[Paradigm], cells: &Cells<'_>, zones: &Zones) -> Vec<Subparadigm> {
    let scales = Scales {
        paradigms: most_common(paradigms),
        cells,
        zones,
    };
    let mut pending: VecDeque<Vec<CellId>> = VecDeque::from([cells.ids().collect()]);
    let mut done = Vec::new();
    while let Some(members) = pending.pop_front() {
        let has_room = done.len() + pending.len() + 1 < MAX_SUBPARADIGMS;
        if has_room && let Some(split) = scales.best_split(&members) {
            pending.extend([split.with, split.without]);
        } else {
            done.push(Subparadigm {
                tables: tables(paradigms, &members, cells),
                cells: members,
            });
        }
    }
    done.retain(|subparadigm| !subparadigm.tables.is_empty());
    done.sort_by_key(|subparadigm| subparadigm.cells[0]);
    done
}

fn most_common(paradigms: &[Paradigm]) -> &[Paradigm] {
    let mut endings = 0;
    for (count, paradigm) in paradigms.iter().enumerate() {
        if endings >= WEIGHED_ENDINGS {
            return &paradigms[..count];
        }
        endings += paradigm.endings.len();
    }
    paradigms
}

/// The cells with a trait and those without. The least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Split {
    cost: usize,
    with: Vec<CellId>,
    without: Vec<CellId>,
}

/// Weighs sets of cells by the length of the classes that would give them.
struct Scales<'a> {
    paradigms: &'a [Paradigm],
    cells: &'a Cells<'a>,
    zones: &'a Zones,
}

impl Scales<'_> {
    /// `None` if no split is shorter than the whole.
    fn best_split(&self, members: &[CellId]) -> Option<Split> {
        let traits = dividing_traits(members, self.cells);
        let best = traits.par_iter().map(|by| self.split(members, by)).min()?;
        (best.cost < self.cost(members)).then_some(best)
    }

    fn split(&self, members: &[CellId], by: &Trait) -> Split {
        let (with, without): (Vec<CellId>, Vec<CellId>) = members
            .iter()
            .partition(|&&cell| self.cells[cell].traits.contains(by));
        Split {
            cost: self.cost(&with) + self.cost(&without),
            with,
            without,
        }
    }

    fn cost(&self, members: &[CellId]) -> usize {
        let mut cost = 0;
        for (endings, users) in &tables(self.paradigms, members, self.cells) {
            let variants = self.zones.variants(endings, self.cells).len();
            cost += CLASS + VARIANT * variants + CELL * endings.len() + SUPERCLASS * users.len();
        }
        cost
    }
}

/// The most attested traits that some of these cells have and others lack.
fn dividing_traits(members: &[CellId], cells: &Cells<'_>) -> Vec<Trait> {
    let WeighedTraits { mut weights, total } = cells.weigh_traits(members, |cell| cells[cell].uses);
    weights.retain(|_, uses| *uses < total);
    weights.sort_by_key(|_, &uses| Reverse(uses));
    weights.into_keys().take(WEIGHED_TRAITS).collect()
}

/// The endings that the paradigms have in the cells `members`.
fn tables(paradigms: &[Paradigm], members: &[CellId], cells: &Cells<'_>) -> Tables {
    let mut is_member = vec![false; cells.list.len()];
    for cell in members {
        is_member[cell.index()] = true;
    }
    let mut tables = Tables::default();
    for (number, paradigm) in paradigms.iter().enumerate() {
        let all = paradigm.endings.iter().copied();
        let endings: Vec<Ending> = all.filter(|own| is_member[own.cell.index()]).collect();
        if !endings.is_empty() {
            tables.entry(endings).or_default().push(number);
        }
    }
    tables
}
