//! Cuts every form into a prefix, a stem and a suffix.
//!
//! The first cut looks at one word alone: the stem spans the letters that all its forms share. That
//! shows which affixes each cell tends to have. Each word then takes the cut that costs the fewest
//! bits, where an affix costs more the rarer it is in its cell, and each further stem costs more
//! the further it is from the root, which is the lemma's stem.

use super::cells::Cells;
use super::collections::Map;
use super::costs::{BIT, Cost, Costs, Cut};
use super::form::Form;
use super::particles;
use super::text::{common_subsequence, distance, find, shortest_cover};
use super::word::Word;
use rayon::prelude::*;
use std::borrow::Cow;

/// For each stem beside the root, and for each letter in which it differs from that.
const STEM: Cost = 6 * BIT;
const STEM_LETTER: Cost = 4 * BIT;
/// Beyond this difference all stems cost the same, or a far one would be cut short to seem nearer.
const FAR: usize = 3;
/// A word with one stem and no dearer affix than this keeps its cut.
const COMMON: Cost = 5 * BIT;

const ROUNDS: usize = 3;
/// Cuts that are tried on a lemma, and stems that are weighed in a word.
const TRIED_ROOTS: usize = 4;
const WEIGHED_STEMS: usize = 24;

pub(super) fn segment(words: &mut [Word<'_>], cells: &Cells<'_>) {
    words.par_iter_mut().for_each(|word| {
        particles::detach(word);
        align(word);
    });
    for _ in 0..ROUNDS {
        let costs = Costs::count(words, cells);
        words.par_iter_mut().for_each(|word| recut(word, &costs));
    }
}

/// Makes the first cut.
fn align(word: &mut Word<'_>) {
    let mut shared = Cow::Borrowed(word.forms[0].body());
    for form in word.forms.iter().chain([&word.lemma]) {
        if shortest_cover(&shared, form.body()).is_none() {
            let common = common_subsequence(&shared, form.body());
            // A form that shares nothing is suppletive, and says nothing about the others.
            if !common.is_empty() {
                shared = Cow::Owned(common);
            }
        }
    }
    for form in word.forms_and_lemma() {
        let length = form.body().len();
        let stem = shortest_cover(&shared, form.body()).unwrap_or(0..length);
        *form = form.cut(stem.start, length - stem.end);
    }
}

/// A cut for one of a word's forms. Its cost is that of the affix alone.
struct Offer<'a> {
    /// The index of the form.
    form: usize,
    cut: Cut<'a>,
}

/// For each possible stem, the forms that it can serve.
type Offers<'a> = Map<&'a str, Vec<Offer<'a>>>;

/// A cut of a whole word.
struct Analysis<'a> {
    lemma: Form<'a>,
    forms: Vec<Form<'a>>,
    cost: Cost,
}

fn recut<'a>(word: &mut Word<'a>, costs: &Costs<'a>) {
    let is_plain =
        |form: &Form<'a>| form.stem() == word.lemma.stem() && costs.of(form).cost(form) <= COMMON;
    // Any other affix of the lemma may hide the end of a stem that alternates.
    if costs.lemma.is_most_common(&word.lemma) && word.forms.iter().all(is_plain) {
        return;
    }
    let mut offers = Offers::default();
    for (index, form) in word.forms.iter().enumerate() {
        for cut in costs.of(form).cuts(*form) {
            let offer = Offer { form: index, cut };
            offers.entry(cut.form.stem()).or_default().push(offer);
        }
    }
    let cheapest = costs
        .lemma
        .cuts(word.lemma)
        .take(TRIED_ROOTS)
        .map(|lemma| choose_stems(lemma, &word.forms, &offers, costs))
        .min_by_key(|analysis| analysis.cost);
    if let Some(analysis) = cheapest {
        word.lemma = analysis.lemma;
        word.forms = analysis.forms;
    }
}

/// Starts with the root alone, and adds the stem that saves most for as long as one pays.
fn choose_stems<'a>(
    lemma: Cut<'a>,
    forms: &[Form<'a>],
    offers: &Offers<'a>,
    costs: &Costs<'a>,
) -> Analysis<'a> {
    let root = lemma.form.stem();
    let prices: Vec<Cost> = offers.keys().map(|stem| price(stem, root)).collect();

    // A form that no chosen stem serves pays for one of its own.
    let cost = Cost::MAX;
    let mut best: Vec<Cut<'a>> = forms.iter().map(|&form| Cut { form, cost }).collect();
    for (offered, price) in offers.values().zip(&prices) {
        for Offer { form, cut } in offered {
            improve(&mut best[*form], cut.form, cut.cost + price);
        }
    }

    let mut cost = lemma.cost;
    let mut next = Some(root);
    for _ in 0..WEIGHED_STEMS {
        let Some(stem) = next else { break };
        cost += price(stem, root);
        for Offer { form, cut } in offers.get(stem).into_iter().flatten() {
            improve(&mut best[*form], cut.form, cut.cost);
        }
        // The stem also serves forms in which it has a rare affix, and so made no offer.
        for (form, best) in forms.iter().zip(&mut best) {
            if let Some(start) = find(form.body(), stem) {
                let cut = form.cut(start, form.body().len() - start - stem.len());
                improve(best, cut, costs.of(form).cost(&cut));
            }
        }
        next = most_saving_stem(offers, &prices, &best);
    }
    Analysis {
        lemma: lemma.form,
        cost: cost + best.iter().map(|cut| cut.cost).sum::<Cost>(),
        forms: best.into_iter().map(|cut| cut.form).collect(),
    }
}

fn price(stem: &str, root: &str) -> Cost {
    if stem == root {
        0
    } else {
        STEM + STEM_LETTER * distance(root, stem).min(FAR) as Cost
    }
}

/// `None` if no stem saves more than its price.
fn most_saving_stem<'a>(offers: &Offers<'a>, prices: &[Cost], best: &[Cut<'a>]) -> Option<&'a str> {
    let saving_of = |offer: &Offer<'_>| (best[offer.form].cost - offer.cut.cost).max(0);
    let savings = offers.iter().zip(prices).map(|((&stem, offered), price)| {
        let saving: Cost = offered.iter().map(saving_of).sum();
        (saving - price, stem)
    });
    let (saving, stem) = savings.max()?;
    (saving > 0).then_some(stem)
}

fn improve<'a>(best: &mut Cut<'a>, form: Form<'a>, cost: Cost) {
    if cost < best.cost {
        *best = Cut { form, cost };
    }
}
