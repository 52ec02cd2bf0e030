//! The probability of each lemma of a token.

use crate::candidates::{Candidates, Span};
use crate::features::Features;
use crate::rank::{Group, Ranker};
use crate::reading::Origin;
use crate::scene::Scene;

/// A lemma whose score is further behind the best seldom gains enough by its relatives to be worth the search for them.
const CLOSE: f32 = 2.0;
/// The least by which the score of a lemma leads that a corpus settles.
const LEAD: f32 = 0.5;
/// What the readings of a lexicon count for beside those of the one above it in the stack.
const BELOW: f32 = 0.01;

impl Ranker {
    /// Gives each group its probability.
    pub fn score(&mut self, scene: &Scene<'_>, weights: &Features) {
        for at in 0..self.groups.len() {
            let mut sum = 0.0;
            let add = |feature: usize, value: f32| sum += weights.0[feature] * value;
            scene.features(self, at, add);
            self.groups[at].probability = sum;
        }
        if scene.found.list[0].origin > Origin::Corpus {
            self.refine_close_ones(scene, weights);
        }
        if let Some(lemma) = scene.evidence.settled() {
            self.put_first(scene.found, lemma);
        }
        // Each lexicon of the stack shares out its own probability, and those below get less.
        let mut share = 1.0;
        let mut total = 0.0;
        for lexicon in 0..scene.setup.members.len() {
            let is_own = |group: &Group| scene.found.list[group.first].lexicon == lexicon;
            let own = self.groups.iter().filter(|group| is_own(group));
            let Some(best) = own.map(|group| group.probability).reduce(f32::max) else {
                continue;
            };
            for group in self.groups.iter_mut().filter(|group| is_own(group)) {
                group.probability = share * (group.probability - best).exp();
                total += group.probability;
            }
            share *= BELOW;
        }
        for group in &mut self.groups {
            group.probability /= total;
        }
    }

    /// Raises the score of a lemma as far as it takes to lead.
    fn put_first(&mut self, found: &Candidates, lemma: Span) {
        let has_lemma = |group: &Group| found.are_equal(found.list[group.first].lemma, lemma);
        let others = self.groups.iter().filter(|group| !has_lemma(group));
        let best = others
            .map(|group| group.probability)
            .fold(f32::MIN, f32::max);
        for group in self.groups.iter_mut().filter(|group| has_lemma(group)) {
            group.probability = group.probability.max(best + LEAD);
        }
    }

    /// Adds the costly features to the scores that are close to the best, if there are several.
    #[inline(never)]
    fn refine_close_ones(&mut self, scene: &Scene<'_>, weights: &Features) {
        let scores = self.groups.iter().map(|group| group.probability);
        let bound = scores.fold(f32::MIN, f32::max) - CLOSE;
        let is_close = |group: &Group| group.probability > bound;
        if self.groups.iter().filter(|group| is_close(group)).count() < 2 {
            return;
        }
        for group in self.groups.iter_mut().filter(|group| is_close(group)) {
            let mut sum = group.probability;
            scene.costly_features(group, |feature, value| sum += weights.0[feature] * value);
            group.probability = sum;
        }
    }
}
