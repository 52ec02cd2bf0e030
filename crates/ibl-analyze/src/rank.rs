//! From candidates to readings in order: first the lemmas compete, and then the tags within each lemma.

use crate::candidates::Candidates;
use crate::case::{Casing, same_letters, starts_with_capital};
use crate::corpus::{self, Evidence};
use crate::features::{Features, General, Situated, Situation};
use crate::gather::Occurrence;
use crate::reading::{Origin, Place};
use crate::setup::Setup;
use crate::tag_sets::TagId;

/// Added to a guess's probability, so that a compound can win without a guess on its side.
const GUESS_FLOOR: f32 = 0.003;
/// With this share of forms with a capital, those without say nothing more about them.
const ENOUGH_CAPITALS: f32 = 0.2;
/// What a reading counts for beside one of a surer origin with the same lemma.
const LESS_SURE: f32 = 0.05;
/// What the readings of a lexicon count for beside those of the one above it in the stack.
const BELOW: f32 = 0.01;

/// The candidates that one lexicon has with one lemma.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    /// The first of them, which has the surest origin.
    pub first: usize,
    last: usize,
    /// The sum of the weights of its readings.
    weight: f32,
    tag_frequency: f32,
    guess: f32,
    compound_odds: Option<f32>,
    pub probability: f32,
}

/// A candidate with one of its tags.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranked {
    pub candidate: usize,
    pub tag: TagId,
    pub score: f32,
}

/// What a candidate is in its group.
#[derive(Clone, Copy, Debug)]
struct Share {
    /// Times the frequency of a tag, this is the weight of a reading.
    factor: f32,
    /// The group's next candidate.
    next: Option<usize>,
}

/// One thread's memory for ranking.
#[derive(Debug, Default)]
pub(crate) struct Ranker {
    pub groups: Vec<Group>,
    pub readings: Vec<Ranked>,
    /// Per candidate.
    shares: Vec<Share>,
    /// Per tag: its place among the readings, if the reading there has it.
    places: Vec<usize>,
    /// The numbers of the groups, best first.
    pub order: Vec<usize>,
}

fn situation(occurrence: Occurrence<'_>) -> Situation {
    match (Casing::of(occurrence.token), occurrence.place) {
        (Casing::Lower, _) => Situation::Small,
        (Casing::Upper, _) => Situation::Upper,
        (Casing::Capitalised, Place::First) => Situation::First,
        (Casing::Capitalised, Place::Inside) => Situation::Inside,
        (Casing::Capitalised, Place::Alone) => Situation::Alone,
    }
}

/// All that the features of a group depend on.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'s> {
    pub setup: &'s Setup,
    pub found: &'s Candidates,
    pub evidence: &'s Evidence,
    pub occurrence: Occurrence<'s>,
}

impl Ranker {
    /// Sorts the candidates into groups, and weighs each reading within its group.
    pub fn group(&mut self, found: &Candidates) {
        self.groups.clear();
        self.shares.clear();
        for (at, candidate) in found.list.iter().enumerate() {
            let number = self.group_of(found, at);
            let group = &mut self.groups[number];
            match candidate.origin {
                Origin::Guess => group.guess += candidate.evidence,
                Origin::Compound => {
                    let known = group.compound_odds.unwrap_or(f32::MIN);
                    group.compound_odds = Some(known.max(candidate.evidence));
                }
                _ => group.tag_frequency += candidate.tags.frequency,
            }
            self.join(found, number);
        }
    }

    /// Puts the candidates that have been added since they were sorted into one group. That changes no lemma's rank.
    pub fn adopt(&mut self, found: &Candidates, group: usize) {
        while self.shares.len() < found.list.len() {
            self.join(found, group);
        }
    }

    /// Puts the first candidate that is in no group into one.
    #[inline(always)]
    fn join(&mut self, found: &Candidates, group: usize) {
        let at = self.shares.len();
        let group = &mut self.groups[group];
        let candidate = &found.list[at];
        let first = &found.list[group.first];
        let total = candidate.tags.frequency;
        let mut factor = match candidate.origin {
            _ if candidate.tags.is_empty() => 0.0,
            Origin::Listed | Origin::Variant => 1.0,
            Origin::Guess => candidate.evidence / total,
            _ => 1.0 / total,
        };
        if candidate.origin != first.origin && first.origin != Origin::Guess {
            factor *= LESS_SURE;
        }
        group.weight += factor * total;
        self.shares.push(Share { factor, next: None });
        if at > group.first {
            self.shares[group.last].next = Some(at);
            group.last = at;
        }
    }

    /// The places of a group's candidates.
    pub fn members(&self, group: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.groups[group].first), |&at| self.shares[at].next)
    }

    #[inline]
    fn group_of(&mut self, found: &Candidates, at: usize) -> usize {
        let candidate = &found.list[at];
        let lemma = found.text(candidate.lemma);
        let is_same = |group: &Group| {
            let first = &found.list[group.first];
            first.lexicon == candidate.lexicon && found.text(first.lemma) == lemma
        };
        // A word's elements follow each other, and so may very many words.
        let recent = self.groups.len().saturating_sub(64);
        if let Some(known) = self.groups[recent..].iter().rposition(is_same) {
            return recent + known;
        }
        self.groups.push(Group {
            first: at,
            last: at,
            weight: 0.0,
            tag_frequency: 0.0,
            guess: 0.0,
            compound_odds: None,
            probability: 1.0,
        });
        self.groups.len() - 1
    }

    /// Calls `add` with the place and the value of each feature that a group has.
    #[inline]
    pub fn features(&self, scene: Scene<'_>, group: &Group, mut add: impl FnMut(usize, f32)) {
        let Scene {
            found, occurrence, ..
        } = scene;
        let situation = situation(occurrence);
        let first = &found.list[group.first];
        let lemma = found.text(first.lemma);
        let ranking = scene.setup.learnt().ranking.as_ref();
        let has_counts = ranking.is_some_and(|ranking| ranking.has_counts());
        let as_token = same_letters(lemma, occurrence.token);
        let mut flag = |feature: Situated, holds: bool| {
            if holds {
                add(feature.at(situation), 1.0);
            }
        };
        match first.origin {
            Origin::Listed | Origin::Variant => {
                flag(Situated::Recased, first.recased);
                flag(Situated::ListedAsToken, as_token);
                flag(Situated::ListedCapital, starts_with_capital(lemma));
                add(General::TagFrequency.at(), self.relative_frequency(group));
                if !has_counts {
                    add(
                        General::ListedLength.at(),
                        (lemma.chars().count() as f32).ln_1p(),
                    );
                }
            }
            Origin::Corpus => flag(Situated::Corpus, true),
            Origin::Compound | Origin::Guess | Origin::Token => {
                let has_lost_capital = situation != Situation::Small && !starts_with_capital(lemma);
                flag(Situated::UnlistedAsToken, as_token);
                flag(Situated::UnlistedRecased, has_lost_capital);
                flag(Situated::Compound, group.compound_odds.is_some());
                flag(Situated::Token, first.origin == Origin::Token);
                add(
                    Situated::Guess.at(situation),
                    (self.guess_in_any_case(scene, group) + GUESS_FLOOR).ln(),
                );
                add(
                    General::CompoundOdds.at(),
                    group.compound_odds.unwrap_or(0.0),
                );
            }
        }

        let occurrences = scene.evidence.occurrences(found, lemma);
        if occurrences.total() > 0 {
            let alike = occurrences.written(corpus::writing(occurrence.token, occurrence.place));
            add(General::Seen.at(), 1.0);
            add(
                General::Occurrences.at(),
                (occurrences.total() as f32).ln_1p(),
            );
            add(General::OccurrencesAlike.at(), (alike as f32).ln_1p());
        }
        // A section that is damaged under its checksum counts nothing.
        let count = ranking.map_or(0, |ranking| ranking.lemma_count(lemma).unwrap_or(0));
        let is_held_out = occurrence
            .held_out
            .is_some_and(|held_out| held_out.lemma == lemma);
        let count = count.saturating_sub(is_held_out.into());
        if count > 0 {
            add(General::LemmaCount.at(), (count as f32).ln_1p());
        }
    }

    /// The guesser's probability of a lemma with or without a capital. A name inflects like the common words that it
    /// ends like. That counts for less the more forms with a capital the lexicon has to learn from.
    fn guess_in_any_case(&self, scene: Scene<'_>, group: &Group) -> f32 {
        let found = scene.found;
        let guesser = scene.setup.learnt().guesser.as_ref();
        let capitals = guesser.and_then(|guesser| guesser.capitals().ok());
        let trust = (1.0 - capitals.unwrap_or(0.0) / ENOUGH_CAPITALS).max(0.0);
        let lemma = |group: &Group| found.text(found.list[group.first].lemma);
        let others = self
            .groups
            .iter()
            .take(64)
            .filter(|other| other.first != group.first && other.guess > 0.0);
        let twins = others.filter(|other| same_letters(lemma(other), lemma(group)));
        group.guess + trust * twins.map(|twin| twin.guess).sum::<f32>()
    }

    fn relative_frequency(&self, group: &Group) -> f32 {
        let others = self.groups.iter().take(64).map(|other| other.tag_frequency);
        (group.tag_frequency / others.fold(group.tag_frequency, f32::max)).ln()
    }

    /// Gives each group its probability.
    pub fn score(&mut self, scene: Scene<'_>, weights: &Features) {
        if self.groups.len() < 2 {
            return;
        }
        for at in 0..self.groups.len() {
            let mut sum = 0.0;
            let add = |feature: usize, value: f32| sum += weights.0[feature] * value;
            self.features(scene, &self.groups[at], add);
            self.groups[at].probability = sum;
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

    /// The order of groups: by their lexicon, by their probability, and else as they were found.
    fn rank_of(&self, found: &Candidates, group: usize) -> impl Ord + use<> {
        let Group {
            first, probability, ..
        } = self.groups[group];
        // The bits of positive floats are in the order of their values.
        (
            found.list[first].lexicon,
            std::cmp::Reverse(probability.to_bits()),
            group,
        )
    }

    /// Puts the groups in order.
    pub fn sort(&mut self, found: &Candidates) {
        let mut order = std::mem::take(&mut self.order);
        order.clear();
        order.extend(0..self.groups.len());
        order.sort_by_key(|&group| self.rank_of(found, group));
        self.order = order;
    }

    /// Makes the readings of a group, best first. With `only_best`, there is at most one.
    pub fn read(&mut self, found: &Candidates, group: usize, only_best: bool) {
        self.readings.clear();
        let group = self.groups[group];
        let tags = found.list[group.first].tags;
        if only_best && group.first == group.last && !tags.is_empty() {
            let weight = self.shares[group.first].factor * found.tags.frequency(tags.best);
            return self.readings.push(Ranked {
                candidate: group.first,
                tag: tags.best,
                score: weight * group.scale(),
            });
        }
        self.add_readings(found, &group);
        if only_best {
            let best = self.readings.iter().copied().min_by(by_score);
            self.readings.clear();
            self.readings.extend(best);
        } else {
            self.readings.sort_by(by_score);
        }
    }

    /// Adds the readings of a group, by their candidates and then by the texts of their tags.
    ///
    /// One that says what an earlier one says adds its score to that.
    fn add_readings(&mut self, found: &Candidates, group: &Group) {
        self.places.resize(found.tags.count(), 0);
        let mut next = Some(group.first);
        while let Some(candidate) = next {
            let share = self.shares[candidate];
            for &tag in found.tags_of(&found.list[candidate]) {
                let score = share.factor * found.tags.frequency(tag);
                let place = &mut self.places[tag.0 as usize];
                match self.readings.get_mut(*place) {
                    Some(twin) if twin.tag == tag => twin.score += score,
                    _ => {
                        *place = self.readings.len();
                        self.readings.push(Ranked {
                            candidate,
                            tag,
                            score,
                        });
                    }
                }
            }
            next = share.next;
        }
        let scale = group.scale();
        for reading in &mut self.readings {
            reading.score *= scale;
        }
    }
}

/// The better first.
fn by_score(a: &Ranked, b: &Ranked) -> std::cmp::Ordering {
    b.score.total_cmp(&a.score)
}

impl Group {
    /// Turns the weight of one of its readings into a score.
    fn scale(&self) -> f32 {
        self.probability / self.weight.max(f32::MIN_POSITIVE)
    }
}
