//! The pairs of endings that lemmas with one stem often have, such as those of a verb and its agent.

use ibl_format::guesser::{MAX_TAIL, MIN_STEM};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// How many of the lemmas that follow one in byte order are compared with it.
const NEIGHBOURS: usize = 5;
/// So many pairs may be chance.
const BY_CHANCE: f32 = 3.0;
/// Added to the number of lemmas with an ending, so that a rare one needs more evidence.
const TAIL_SMOOTHING: f32 = 100.0;
/// The share of the lemmas with an ending that have a relative with another, from which on that starts to count.
const TELLING_SHARE: f32 = 0.004;
/// A smaller weight is not worth storing.
const MIN_WEIGHT: f32 = 0.8;

/// What is left of two lemmas after the start that they share, if that is a stem and these are short.
fn tails<'l>(first: &'l str, second: &'l str) -> Option<[&'l str; 2]> {
    let pairs = first.bytes().zip(second.bytes());
    let shared = first.floor_char_boundary(pairs.take_while(|(a, b)| a == b).count());
    let tails = [&first[shared..], &second[shared..]];
    let is_short = |tail: &&str| tail.chars().nth(MAX_TAIL).is_none();
    (tails.iter().all(is_short) && first[..shared].chars().count() >= MIN_STEM).then_some(tails)
}

/// For the ending of a new lemma and that of a listed one, how much the listed one speaks for the new one.
///
/// `lemmas` are distinct and ascend.
pub(super) fn weights<'l>(lemmas: &[&'l str]) -> BTreeMap<[&'l str; 2], f32> {
    let mut pairs = FxHashMap::<[&str; 2], u32>::default();
    for (at, lemma) in lemmas.iter().enumerate() {
        for other in lemmas[at + 1..].iter().take(NEIGHBOURS) {
            if let Some(pair) = tails(lemma, other) {
                *pairs.entry(pair).or_default() += 1;
            }
        }
    }
    pairs.retain(|_, &mut count| count as f32 > BY_CHANCE);

    let tails = pairs.keys().flatten();
    let mut lemmas_with: FxHashMap<&str, u32> = tails.map(|&tail| (tail, 0)).collect();
    for lemma in lemmas {
        let starts = lemma.char_indices().rev().take(MAX_TAIL).map(|(at, _)| at);
        for start in starts.chain([lemma.len()]) {
            if let Some(count) = lemmas_with.get_mut(&lemma[start..]) {
                *count += 1;
            }
        }
    }

    let mut weights = BTreeMap::new();
    for (&[first, second], &count) in &pairs {
        for [new, listed] in [[first, second], [second, first]] {
            let share = (count as f32 - BY_CHANCE) / (lemmas_with[listed] as f32 + TAIL_SMOOTHING);
            let weight = libm::log1pf(share / TELLING_SHARE);
            if weight >= MIN_WEIGHT {
                weights.insert([new, listed], weight);
            }
        }
    }
    weights
}
