//! Cuts every form into a prefix, a stem and a suffix.
//!
//! The first cut looks at one word alone: the stem spans the letters that all its forms share. That shows which
//! affixes each cell tends to have. Each word then takes the cut that costs the fewest bits, where an affix costs more
//! the rarer it is in its cell, and each further stem costs more the further it is from the lemma's.

use super::text::{common_subsequence, common_suffix, distance, window};
use super::{Cells, Form, Map, Particle, Word};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::cmp::Reverse;

/// Costs are in sixteenths of a bit, so that they are the same on every machine.
type Cost = i64;
const BIT: Cost = 16;
const STEM: Cost = 6 * BIT;
/// For each letter of an affix that no other word has, and of the difference between two stems.
const AFFIX_LETTER: Cost = 2 * BIT;
const STEM_LETTER: Cost = 4 * BIT;
/// Beyond this difference all stems cost the same, or a far one would be cut short to seem nearer.
const FAR: usize = 3;
/// A word with one stem and no dearer affix than this keeps its cut.
const COMMON: Cost = 5 * BIT;

const ROUNDS: usize = 3;
/// Affixes that are tried in a cell, cuts that are tried on a lemma, and stems that are weighed in a word.
const TRIED_AFFIXES: usize = 48;
const TRIED_ROOTS: usize = 4;
const WEIGHED_STEMS: usize = 24;

pub(super) fn segment(words: &mut [Word<'_>], cells: &Cells<'_>) {
    words.par_iter_mut().for_each(|word| {
        detach_particle(word);
        align(word);
    });
    for _ in 0..ROUNDS {
        let costs = Costs::count(words, cells);
        words.par_iter_mut().for_each(|word| recut(word, &costs));
    }
}

fn detach_particle(word: &mut Word<'_>) {
    let Some((particle, moves)) = fixed_tail(word)
        .map(|tail| (tail, false))
        .or_else(|| Some((moved_head(word)?, true)))
    else {
        return;
    };
    word.particle = particle;
    for form in word.forms.iter_mut().chain([&mut word.lemma]) {
        let head = form
            .whole
            .strip_suffix(particle)
            .and_then(|head| head.strip_suffix(' '));
        if let Some(head) = head {
            (form.particle, form.body.1) = (Particle::After, head.len() as u16);
        } else if moves && form.whole.len() > particle.len() && form.whole.starts_with(particle) {
            (form.particle, form.body.0) = (Particle::Before, particle.len() as u16);
        }
    }
}

/// The words that end the lemma and all its forms: `give up`, `gave up`.
fn fixed_tail<'a>(word: &Word<'a>) -> Option<&'a str> {
    let lemma = word.lemma();
    if word.forms.len() < 2 || !lemma.contains(' ') {
        return None;
    }
    let shared = word
        .forms
        .iter()
        .map(|form| common_suffix(lemma, form.whole))
        .min()?;
    lemma[lemma.len() - shared..]
        .split_once(' ')
        .map(|(_, tail)| tail)
}

/// The start of the lemma, if a form has it as its last word: `anfangen`, `fange an`.
fn moved_head<'a>(word: &Word<'a>) -> Option<&'a str> {
    word.forms.iter().find_map(|form| {
        let (head, last) = form.whole.rsplit_once(' ')?;
        let rest = word.lemma().strip_prefix(last)?.trim_start();
        head.chars()
            .zip(rest.chars())
            .take_while(|(a, b)| a == b)
            .nth(1)
            .map(|_| last)
    })
}

fn align(word: &mut Word<'_>) {
    let mut skeleton = Cow::Borrowed(word.forms[0].body());
    for form in word.forms.iter().chain([&word.lemma]) {
        if window(&skeleton, form.body()).is_none() {
            let common = common_subsequence(&skeleton, form.body());
            // A form that shares nothing is suppletive, and says nothing about the others.
            skeleton = if common.is_empty() {
                skeleton
            } else {
                Cow::Owned(common)
            };
        }
    }
    for form in word.forms.iter_mut().chain([&mut word.lemma]) {
        let length = form.body().len();
        let (start, end) = window(&skeleton, form.body()).unwrap_or((0, length));
        *form = form.cut(start, length - end);
    }
}

type Sides<'a> = (&'a str, &'a str);

fn sides<'a>(form: &Form<'a>) -> Sides<'a> {
    let affix = form.affix();
    (affix.prefix, affix.suffix)
}

/// The logarithm to base 2, linear between powers of two.
fn bits(count: usize) -> Cost {
    let count = count.max(1) as Cost;
    Cost::from(count.ilog2()) * BIT + ((count * BIT) >> count.ilog2()) - BIT
}

/// How often each affix occurs in one cell.
#[derive(Default)]
struct Usage<'a> {
    counts: FxHashMap<Sides<'a>, usize>,
    total: usize,
    common: Vec<(Sides<'a>, Cost)>,
}

impl<'a> Usage<'a> {
    fn add(&mut self, affix: Sides<'a>, count: usize) {
        *self.counts.entry(affix).or_default() += count;
        self.total += count;
    }

    fn rank(&mut self) {
        let mut shared: Vec<_> = self
            .counts
            .iter()
            .filter(|&(_, &count)| count > 1)
            .collect();
        shared.sort_unstable_by_key(|&(affix, count)| (Reverse(count), affix));
        self.common = shared
            .iter()
            .take(TRIED_AFFIXES)
            .map(|&(&affix, _)| (affix, self.cost(affix)))
            .collect();
    }

    fn cost(&self, affix: Sides<'a>) -> Cost {
        let count = self.counts.get(&affix).copied().unwrap_or(0);
        let letters = if count > 1 {
            0
        } else {
            affix.0.chars().count() + affix.1.chars().count()
        };
        bits(self.total) - bits(count) + AFFIX_LETTER * letters as Cost
    }

    /// The form's present cut, and its cuts by common affixes.
    fn cuts(&self, form: Form<'a>) -> impl Iterator<Item = (Form<'a>, Cost)> {
        let (body, present) = (form.body(), sides(&form));
        let fits = move |&&((prefix, suffix), _): &&(Sides<'a>, Cost)| {
            let surrounds = prefix.len() + suffix.len() < body.len() && body.ends_with(suffix);
            surrounds && body.starts_with(prefix) && (prefix, suffix) != present
        };
        let common = self.common.iter().filter(fits);
        let common = common
            .map(move |&((prefix, suffix), cost)| (form.cut(prefix.len(), suffix.len()), cost));
        [(form, self.cost(present))].into_iter().chain(common)
    }
}

struct Costs<'a> {
    lemma: Usage<'a>,
    cells: Vec<Usage<'a>>,
    /// For each group, its best attested cell.
    typical: Vec<u32>,
}

impl<'a> Costs<'a> {
    fn count(words: &[Word<'a>], cells: &Cells<'_>) -> Self {
        let mut lemma = Usage::default();
        let mut by_group = FxHashMap::<_, usize>::default();
        for word in words {
            lemma.add(sides(&word.lemma), 1);
            word.forms
                .iter()
                .for_each(|form| *by_group.entry((form.group, sides(form))).or_default() += 1);
        }
        let mut usages: Vec<Usage<'a>> = cells.list.iter().map(|_| Usage::default()).collect();
        for ((group, affix), count) in by_group {
            cells.groups[group as usize]
                .iter()
                .for_each(|&cell| usages[cell as usize].add(affix, count));
        }
        usages.iter_mut().chain([&mut lemma]).for_each(Usage::rank);
        let typical = |group: &Vec<u32>| {
            group
                .iter()
                .copied()
                .max_by_key(|&cell| usages[cell as usize].total)
        };
        Self {
            lemma,
            typical: cells.groups.iter().filter_map(typical).collect(),
            cells: usages,
        }
    }

    fn of(&self, form: &Form<'_>) -> &Usage<'a> {
        &self.cells[self.typical[form.group as usize] as usize]
    }
}

/// For each possible stem, the forms that it can serve: an index, the cut, and the cost of its affix.
type Offers<'a> = Map<&'a str, Vec<(usize, Form<'a>, Cost)>>;

fn recut<'a>(word: &mut Word<'a>, costs: &Costs<'a>) {
    let is_plain = |form: &Form<'a>| {
        form.stem() == word.lemma.stem() && costs.of(form).cost(sides(form)) <= COMMON
    };
    // Any other affix of the lemma may hide the end of a stem that alternates.
    let has_usual_lemma = costs
        .lemma
        .common
        .first()
        .is_some_and(|&(affix, _)| affix == sides(&word.lemma));
    if has_usual_lemma && word.forms.iter().all(is_plain) {
        return;
    }
    let mut offers = Offers::default();
    for (i, &form) in word.forms.iter().enumerate() {
        costs
            .of(&form)
            .cuts(form)
            .for_each(|(cut, cost)| offers.entry(cut.stem()).or_default().push((i, cut, cost)));
    }
    let analyses = costs
        .lemma
        .cuts(word.lemma)
        .take(TRIED_ROOTS)
        .map(|(lemma, cost)| {
            let (forms, total) = choose_stems(lemma.stem(), &word.forms, &offers, costs);
            (cost + total, lemma, forms)
        });
    if let Some((_, lemma, forms)) = analyses.min_by_key(|&(cost, ..)| cost) {
        (word.lemma, word.forms) = (lemma, forms);
    }
}

/// Starts with the root alone, and adds the stem that saves most for as long as one pays.
fn choose_stems<'a>(
    root: &str,
    forms: &[Form<'a>],
    offers: &Offers<'a>,
    costs: &Costs<'a>,
) -> (Vec<Form<'a>>, Cost) {
    let price = |stem: &str| {
        if stem == root {
            0
        } else {
            STEM + STEM_LETTER * distance(root, stem).min(FAR) as Cost
        }
    };
    let prices: Vec<Cost> = offers.keys().map(|stem| price(stem)).collect();
    // A form that no chosen stem serves pays for one of its own.
    let mut best: Vec<(Form<'a>, Cost)> = forms.iter().map(|&form| (form, Cost::MAX)).collect();
    for (offer, price) in offers.values().zip(&prices) {
        offer
            .iter()
            .for_each(|&(i, cut, cost)| improve(&mut best[i], cut, cost + price));
    }
    let (mut next, mut total) = (Some(root), 0);
    for _ in 0..WEIGHED_STEMS {
        let Some(stem) = next else { break };
        total += price(stem);
        offers
            .get(stem)
            .into_iter()
            .flatten()
            .for_each(|&(i, cut, cost)| improve(&mut best[i], cut, cost));
        for (form, best) in forms.iter().zip(&mut best) {
            if let Some(start) = form.body().find(stem) {
                let cut = form.cut(start, form.body().len() - start - stem.len());
                improve(best, cut, costs.of(form).cost(sides(&cut)));
            }
        }
        let savings = offers.iter().zip(&prices).map(|((&stem, offer), price)| {
            (
                offer
                    .iter()
                    .map(|&(i, _, cost)| (best[i].1 - cost).max(0))
                    .sum::<Cost>()
                    - price,
                stem,
            )
        });
        next = savings
            .max()
            .filter(|&(saving, _)| saving > 0)
            .map(|(_, stem)| stem);
    }
    total += best.iter().map(|(_, cost)| cost).sum::<Cost>();
    (best.into_iter().map(|(form, _)| form).collect(), total)
}

fn improve<'a>(best: &mut (Form<'a>, Cost), cut: Form<'a>, cost: Cost) {
    if cost < best.1 {
        *best = (cut, cost);
    }
}
