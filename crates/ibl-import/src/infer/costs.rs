//! What an affix costs: more bits the rarer it is in its cell.

use super::cells::{CellId, Cells};
use super::form::{Form, GroupId};
use super::word::Word;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::hash::{Hash, Hasher};

/// Costs are in sixteenths of a bit, so that they are the same on every machine.
pub(super) type Cost = i64;
pub(super) const BIT: Cost = 16;

/// For each letter of an affix that no other word has.
const AFFIX_LETTER: Cost = 2 * BIT;
/// So many of a cell's most common affixes are tried on each form.
const TRIED_AFFIXES: usize = 48;

/// An affix without regard to the particle.
#[derive(Clone, Copy, Eq, PartialOrd, Ord)]
struct Sides<'a> {
    prefix: &'a str,
    suffix: &'a str,
}

/// Affixes are too short for a call that compares them.
impl PartialEq for Sides<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let same = |a: &str, b: &str| a.len() == b.len() && a.bytes().eq(b.bytes());
        same(self.suffix, other.suffix) && same(self.prefix, other.prefix)
    }
}

impl Hash for Sides<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(self.suffix.as_bytes());
        if !self.prefix.is_empty() {
            state.write(self.prefix.as_bytes());
        }
    }
}

impl<'a> Sides<'a> {
    fn of(form: &Form<'a>) -> Self {
        let affix = form.affix();
        Self {
            prefix: affix.prefix,
            suffix: affix.suffix,
        }
    }

    /// Whether `body` has this affix around a stem that is not empty.
    fn surround(&self, body: &str) -> bool {
        // Affixes are too short for a call that compares them, and most differ at once.
        let agree = |(own, other): (u8, u8)| own == other;
        self.prefix.len() + self.suffix.len() < body.len()
            && self.suffix.bytes().rev().zip(body.bytes().rev()).all(agree)
            && self.prefix.bytes().zip(body.bytes()).all(agree)
    }
}

/// One way to cut a form.
#[derive(Clone, Copy)]
pub(super) struct Cut<'a> {
    pub form: Form<'a>,
    pub cost: Cost,
}

/// The logarithm to base 2, linear between powers of two.
fn bits(count: usize) -> Cost {
    let count = count.max(1) as Cost;
    let whole = Cost::from(count.ilog2()) * BIT;
    let fraction = ((count * BIT) >> count.ilog2()) - BIT;
    whole + fraction
}

/// How often each affix occurs in one cell, or in the lemmas.
#[derive(Default)]
pub(super) struct Usage<'a> {
    counts: FxHashMap<Sides<'a>, usize>,
    total: usize,
    /// The most common first.
    common: Vec<(Sides<'a>, Cost)>,
}

impl<'a> Usage<'a> {
    fn add(&mut self, affix: Sides<'a>, count: usize) {
        *self.counts.entry(affix).or_default() += count;
        self.total += count;
    }

    fn find_common(&mut self) {
        let counts = self.counts.iter();
        let mut shared: Vec<_> = counts.filter(|&(_, &count)| count > 1).collect();
        shared.sort_unstable_by_key(|&(affix, count)| (Reverse(count), affix));
        self.common = shared
            .into_iter()
            .take(TRIED_AFFIXES)
            .map(|(&affix, _)| (affix, self.cost_of(affix)))
            .collect();
    }

    fn cost_of(&self, affix: Sides<'a>) -> Cost {
        let count = self.counts.get(&affix).copied().unwrap_or(0);
        let spelt_out = if count > 1 {
            0
        } else {
            affix.prefix.chars().count() + affix.suffix.chars().count()
        };
        bits(self.total) - bits(count) + AFFIX_LETTER * spelt_out as Cost
    }

    /// The cost of the form's affix as it is cut now.
    pub fn cost(&self, form: &Form<'a>) -> Cost {
        self.cost_of(Sides::of(form))
    }

    pub fn is_most_common(&self, form: &Form<'a>) -> bool {
        let first = self.common.first();
        first.is_some_and(|&(affix, _)| affix == Sides::of(form))
    }

    /// The form's present cut, and then its cuts by common affixes.
    pub fn cuts(&self, form: Form<'a>) -> impl Iterator<Item = Cut<'a>> {
        let body = form.body();
        let present = Sides::of(&form);
        let others = self
            .common
            .iter()
            .filter(move |(affix, _)| affix.surround(body) && *affix != present)
            .map(move |&(affix, cost)| Cut {
                form: form.cut(affix.prefix.len(), affix.suffix.len()),
                cost,
            });
        let cost = self.cost_of(present);
        std::iter::once(Cut { form, cost }).chain(others)
    }
}

/// The usage of affixes in all the words of a category, as they are cut now.
pub(super) struct Costs<'a> {
    pub lemma: Usage<'a>,
    by_cell: Vec<Usage<'a>>,
    /// For each group, its best attested cell.
    typical: Vec<CellId>,
}

impl<'a> Costs<'a> {
    pub fn count(words: &[Word<'a>], cells: &Cells<'_>) -> Self {
        let mut lemma = Usage::default();
        // A form may fill many cells, so counting by group first saves most of the work.
        let mut by_group = FxHashMap::<(GroupId, Sides<'a>), usize>::default();
        for word in words {
            lemma.add(Sides::of(&word.lemma), 1);
            for form in &word.forms {
                *by_group.entry((form.group, Sides::of(form))).or_default() += 1;
            }
        }
        let mut by_cell: Vec<Usage<'a>> = cells.ids().map(|_| Usage::default()).collect();
        for ((group, affix), count) in by_group {
            for cell in &cells.groups[group.index()] {
                by_cell[cell.index()].add(affix, count);
            }
        }
        lemma.find_common();
        for usage in &mut by_cell {
            usage.find_common();
        }

        let mut typical = Vec::with_capacity(cells.groups.len());
        for group in &cells.groups {
            let best = group.iter().max_by_key(|cell| by_cell[cell.index()].total);
            typical.push(*best.expect("a form fills at least one cell"));
        }
        Self {
            lemma,
            by_cell,
            typical,
        }
    }

    pub fn of(&self, form: &Form<'_>) -> &Usage<'a> {
        let cell = self.typical[form.group.index()];
        &self.by_cell[cell.index()]
    }
}
