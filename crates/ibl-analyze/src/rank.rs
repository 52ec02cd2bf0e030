//! From candidates to readings in order: first the lemmas compete, and then the tags within each lemma.

use crate::candidates::Candidates;
use crate::reading::Origin;
use crate::tag_sets::TagId;

/// What a reading counts for beside one of a surer origin with the same lemma.
const LESS_SURE: f32 = 0.05;

/// The candidates that one lexicon has with one lemma.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    /// The first of them, which has the surest origin.
    pub first: usize,
    last: usize,
    /// The sum of the weights of its readings.
    weight: f32,
    /// The sum of the frequencies of its listed tags.
    pub tag_frequency: f32,
    /// The sum of the probabilities of its guesses.
    pub guess: f32,
    pub compound_odds: Option<f32>,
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
        let is_same = |group: &Group| {
            let first = &found.list[group.first];
            first.lexicon == candidate.lexicon && found.are_equal(first.lemma, candidate.lemma)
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
    #[inline]
    pub fn sort(&mut self, found: &Candidates) {
        let mut order = std::mem::take(&mut self.order);
        order.clear();
        order.extend(0..self.groups.len());
        order.sort_unstable_by_key(|&group| self.rank_of(found, group));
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

/// The best candidate and tag, if there is just one, or if all are listed alike with one lemma and no two share a tag.
#[inline]
pub(crate) fn clear_reading(found: &Candidates) -> Option<(usize, TagId)> {
    let (first, others) = found.list.split_first()?;
    if first.model.is_some() || !others.is_empty() && first.origin > Origin::Variant {
        return None;
    }
    let mut best = (0, first.tags.best);
    let mut marks = first.tags.marks;
    for (other, at) in others.iter().zip(1..) {
        let is_alike = (other.origin, other.lexicon) == (first.origin, first.lexicon)
            && found.are_equal(other.lemma, first.lemma);
        if !is_alike || marks & other.tags.marks != 0 {
            return None;
        }
        marks |= other.tags.marks;
        if found.tags.frequency(other.tags.best) > found.tags.frequency(best.1) {
            best = (at, other.tags.best);
        }
    }
    Some(best)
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
