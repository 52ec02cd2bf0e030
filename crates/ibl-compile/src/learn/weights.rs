//! The weights of the features that rank lemmas, fitted so that a corpus predicts each of its words from the others.

use ibl_analyze::learning::{self, FEATURES, Features, HeldOut, lower, writing};
use ibl_analyze::{Analyzer, Place};
use rayon::prelude::*;

/// Of more distinct occurrences, only every so-manieth is used. There are few weights.
const MAX_SAMPLES: usize = 40_000;
/// An occurrence counts at most this often, so that a list with large counts does not drown the default weights.
const MAX_COUNT: u32 = 100;
/// How strongly a weight is drawn to its default.
const PULL: f32 = 1.0;
const STEPS: usize = 200;
const FIRST_STEP: f32 = 0.05;

/// A form with its right lemma.
#[derive(Clone, Copy, Debug)]
pub(super) struct Occurrence<'o> {
    pub form: &'o str,
    pub place: Place,
    pub lemma: &'o str,
    pub count: u32,
}

/// A lemma that competes.
struct Rival {
    /// The place and the value of each feature that is not 0.
    features: Vec<(usize, f32)>,
    is_right: bool,
}

/// Several lemmas, of which some are right and some are not.
struct Sample {
    rivals: Vec<Rival>,
    count: f32,
}

fn sample(
    worker: &mut ibl_analyze::Worker,
    occurrence: &Occurrence<'_>,
    place: Place,
) -> Option<Sample> {
    let held_out = HeldOut {
        lemma: occurrence.lemma,
        writing: writing(occurrence.form, occurrence.place),
    };
    let alternatives =
        learning::alternatives(worker, occurrence.form, place, Some(held_out)).ok()?;
    // A corpus need not write a lemma with the capital that the lexicon gives it, but if it does, that counts.
    let is_spelt = alternatives
        .iter()
        .any(|rival| rival.lemma == occurrence.lemma);
    let wanted = lower(occurrence.lemma);
    let mut rivals = Vec::new();
    for alternative in alternatives {
        let features = alternative.features.0.into_iter().enumerate();
        rivals.push(Rival {
            features: features.filter(|&(_, value)| value != 0.0).collect(),
            is_right: if is_spelt {
                alternative.lemma == occurrence.lemma
            } else {
                lower(&alternative.lemma) == wanted
            },
        });
    }
    let right = rivals.iter().filter(|rival| rival.is_right).count();
    let count = occurrence.count.min(MAX_COUNT) as f32;
    (right > 0 && right < rivals.len()).then_some(Sample { rivals, count })
}

/// The weights under which the right lemmas are likeliest.
pub(super) fn fit(analyzer: &Analyzer, occurrences: &[Occurrence<'_>]) -> Features {
    let mut questions = Vec::new();
    for occurrence in occurrences
        .iter()
        .step_by(occurrences.len() / MAX_SAMPLES + 1)
    {
        questions.push((occurrence, occurrence.place));
        // A word list has the capitals of running text without its sentences.
        if occurrence.place != Place::Alone && learning::starts_with_capital(occurrence.form) {
            questions.push((occurrence, Place::Alone));
        }
    }
    let ask = |worker: &mut _, &(occurrence, place): &(_, _)| sample(worker, occurrence, place);
    let samples = questions.par_iter().map_init(|| analyzer.worker(), ask);
    let samples: Vec<Sample> = samples.flatten_iter().collect();

    // Each weight has its own step, which grows while the slope keeps its sign and shrinks when that changes.
    let defaults = Features::default_weights();
    let mut weights = defaults;
    let mut steps = [FIRST_STEP; FEATURES];
    let mut last = [0.0; FEATURES];
    for _ in 0..STEPS {
        let mut slopes = slopes(&samples, &weights);
        for at in 0..FEATURES {
            slopes[at] -= PULL * (weights.0[at] - defaults.0[at]);
            if slopes[at] * last[at] < 0.0 {
                steps[at] *= 0.5;
                slopes[at] = 0.0;
            } else if slopes[at] != 0.0 {
                steps[at] = (steps[at] * 1.2).min(1.0);
                weights.0[at] += steps[at].copysign(slopes[at]);
            }
        }
        last = slopes;
    }
    weights
}

/// How the logarithm of the probability of all right lemmas changes with each weight.
fn slopes(samples: &[Sample], weights: &Features) -> [f32; FEATURES] {
    let mut slopes = [0.0; FEATURES];
    let mut odds = Vec::new();
    for Sample { rivals, count } in samples {
        let score = |rival: &Rival| {
            rival
                .features
                .iter()
                .map(|&(at, value)| weights.0[at] * value)
                .sum::<f32>()
        };
        odds.clear();
        odds.extend(rivals.iter().map(score));
        let best = odds.iter().copied().fold(f32::MIN, f32::max);
        let mut all = 0.0;
        let mut right = 0.0;
        for (odds, rival) in odds.iter_mut().zip(rivals) {
            *odds = libm::expf((*odds - best).max(-60.0));
            all += *odds;
            right += if rival.is_right { *odds } else { 0.0 };
        }
        for (odds, rival) in odds.iter().zip(rivals) {
            let wanted = if rival.is_right { odds / right } else { 0.0 };
            for &(at, value) in &rival.features {
                slopes[at] += count * value * (wanted - odds / all);
            }
        }
    }
    slopes
}
