//! The values that the features have for the lemmas of one token.

use crate::candidates::Candidates;
use crate::case::{Casing, Lettering, same_letters, starts_with_capital};
use crate::corpus::{self, Evidence};
use crate::features::{General, Situated, Situation};
use crate::gather::Gatherer;
use crate::occurrence::Occurrence;
use crate::place::{Place, Previous};
use crate::rank::{Group, Ranker};
use crate::reading::Origin;
use crate::relatives;
use crate::setup::Setup;
use ibl_format::ranking::{MAX_CATEGORIES, Ranking};

/// Added to a guess's probability, so that a compound can win without a guess on its side.
const GUESS_FLOOR: f32 = 0.003;

/// A lemma is compared with this many others at most, which bounds the work on a form with very many.
const MAX_RIVALS: usize = 64;

/// All that the features of a lemma depend on. A section that is damaged under its checksum says nothing here.
pub(crate) struct Scene<'s> {
    pub setup: &'s Setup,
    pub found: &'s Candidates,
    pub evidence: &'s Evidence,
    occurrence: Occurrence<'s>,
    situation: Situation,
    /// If it has a corpus's counts.
    ranking: Option<&'s Ranking<'s>>,
    /// What the word before says about each category.
    lifts: Option<[f32; MAX_CATEGORIES]>,
}

fn situation(occurrence: Occurrence<'_>) -> Situation {
    match (Lettering::of(occurrence.token).casing(), occurrence.place) {
        (Casing::Lower, _) => Situation::Small,
        (Casing::Upper, _) => Situation::Upper,
        (Casing::Capitalised, Place::First) => Situation::First,
        (Casing::Capitalised, Place::Inside | Place::After(_)) => Situation::Inside,
        (Casing::Capitalised, Place::Alone) => Situation::Alone,
    }
}

/// The logarithm of one more than a count.
fn log_count(count: u64) -> f32 {
    (count as f32 + 1.0).ln()
}

impl<'s> Scene<'s> {
    #[inline]
    pub fn new(setup: &'s Setup, gatherer: &'s Gatherer, occurrence: Occurrence<'s>) -> Self {
        let ranking = setup.learnt().ranking.as_ref();
        let ranking = ranking.filter(|ranking| ranking.has_counts());
        Scene {
            setup,
            found: &gatherer.finder.found,
            evidence: &gatherer.evidence,
            occurrence,
            situation: situation(occurrence),
            ranking,
            lifts: match (occurrence.place, ranking) {
                (Place::After(Previous(word)), Some(ranking)) => {
                    ranking.lifts(word).unwrap_or(None)
                }
                _ => None,
            },
        }
    }

    /// Calls `add` with the place and the value of each feature that a group has, but for the costly ones.
    #[inline]
    pub fn features(&self, ranker: &Ranker, group: usize, mut add: impl FnMut(usize, f32)) {
        let first = &self.found.list[ranker.groups[group].first];
        let lemma = self.found.text(first.lemma);
        match first.origin {
            Origin::Listed | Origin::Variant => self.of_listed(ranker, group, lemma, &mut add),
            Origin::Corpus => add(Situated::Corpus.at(self.situation), 1.0),
            Origin::Compound | Origin::Guess | Origin::Token => {
                self.of_unlisted(ranker, &ranker.groups[group], lemma, &mut add);
            }
        }
        if let Some(ranking) = self.ranking {
            self.of_corpus(ranking, lemma, &mut add);
        }
    }

    #[inline]
    fn of_listed(
        &self,
        ranker: &Ranker,
        number: usize,
        lemma: &str,
        add: &mut impl FnMut(usize, f32),
    ) {
        let group = &ranker.groups[number];
        let mut flag =
            |feature: Situated, holds: bool| add(feature.at(self.situation), holds.into());
        flag(Situated::Recased, self.found.list[group.first].recased);
        flag(
            Situated::ListedAsToken,
            same_letters(lemma, self.occurrence.token),
        );
        flag(Situated::ListedCapital, starts_with_capital(lemma));

        let rivals = ranker.groups.iter().take(MAX_RIVALS);
        let highest = rivals.fold(group.tag_frequency, |most, rival| {
            most.max(rival.tag_frequency)
        });
        if group.tag_frequency < highest {
            add(
                General::TagFrequency.at(),
                (group.tag_frequency / highest).ln(),
            );
        }
        if self.ranking.is_none() {
            add(
                General::ListedLength.at(),
                log_count(lemma.chars().count() as u64),
            );
        }
        if let Some(lifts) = &self.lifts {
            add(General::Category.at(), self.lift(ranker, number, lifts));
        }
    }

    /// The logarithm of how much likelier the word before makes the listed tags of a group.
    fn lift(&self, ranker: &Ranker, group: usize, lifts: &[f32]) -> f32 {
        let tags = &self.found.tags;
        let candidates = ranker.members(group).map(|at| &self.found.list[at]);
        let mut usual = 0.0;
        let mut lifted = 0.0;
        for &tag in candidates.flat_map(|candidate| self.found.tags_of(candidate)) {
            let factor = lifts.get(tags.category(tag)).map_or(1.0, |lift| lift.exp());
            usual += tags.frequency(tag);
            lifted += tags.frequency(tag) * factor;
        }
        (lifted / usual).ln()
    }

    fn of_unlisted(
        &self,
        ranker: &Ranker,
        group: &Group,
        lemma: &str,
        add: &mut impl FnMut(usize, f32),
    ) {
        let situation = self.situation;
        let mut flag = |feature: Situated, holds: bool| add(feature.at(situation), holds.into());
        flag(
            Situated::UnlistedAsToken,
            same_letters(lemma, self.occurrence.token),
        );
        flag(
            Situated::UnlistedRecased,
            situation != Situation::Small && !starts_with_capital(lemma),
        );
        flag(Situated::Compound, group.compound_odds.is_some());
        flag(
            Situated::Token,
            self.found.list[group.first].origin == Origin::Token,
        );
        let guess = self.guess_in_any_case(ranker, group);
        add(Situated::Guess.at(situation), (guess + GUESS_FLOOR).ln());
        add(
            General::CompoundOdds.at(),
            group.compound_odds.unwrap_or(0.0),
        );
    }

    /// Like [`Self::features`], for those that take a search among the listed lemmas.
    pub fn costly_features(&self, group: &Group, mut add: impl FnMut(usize, f32)) {
        let first = &self.found.list[group.first];
        if first.origin > Origin::Corpus {
            let kinship =
                relatives::kinship(self.setup, self.found.text(first.lemma)).unwrap_or_default();
            add(General::Relative.at(), kinship.relative);
            add(General::Homonym.at(), kinship.is_listed.into());
        }
    }

    /// The guesser's probability of a lemma with or without a capital. A name inflects like the common words that it
    /// ends like.
    fn guess_in_any_case(&self, ranker: &Ranker, group: &Group) -> f32 {
        let trust = self.setup.trust_in_small_words;
        if trust <= 0.0 {
            return group.guess;
        }
        let lemma = |group: &Group| self.found.text(self.found.list[group.first].lemma);
        let rivals = ranker.groups.iter().take(MAX_RIVALS);
        let guessed = rivals.filter(|rival| rival.first != group.first && rival.guess > 0.0);
        let twins = guessed.filter(|rival| same_letters(lemma(rival), lemma(group)));
        group.guess + trust * twins.map(|twin| twin.guess).sum::<f32>()
    }

    #[inline]
    fn of_corpus(&self, ranking: &Ranking<'_>, lemma: &str, add: &mut impl FnMut(usize, f32)) {
        let Occurrence {
            token,
            place,
            held_out,
        } = self.occurrence;
        let (occurrences, after) = self.evidence.counts(self.found, lemma);
        if occurrences.total() > 0 {
            let alike = occurrences.written(corpus::writing(token, place));
            add(General::Seen.at(), 1.0);
            add(General::Occurrences.at(), log_count(occurrences.total()));
            add(General::OccurrencesAlike.at(), log_count(alike.into()));
        }
        if after > 0 {
            add(General::OccurrencesAfter.at(), log_count(after));
        }
        let is_held_out = held_out.is_some_and(|held_out| held_out.lemma == lemma);
        let count = ranking.lemma_count(lemma).unwrap_or(0);
        let count = count.saturating_sub(is_held_out.into());
        if count > 0 {
            add(General::LemmaCount.at(), log_count(count.into()));
        }
    }
}
