//! The ways to ask an analyser.

use crate::analyzer::Analyzer;
use crate::candidates::Candidates;
use crate::case::lower;
use crate::entries::{self, Extent, NewWord};
use crate::gather::{Gatherer, Need};
use crate::guess::Completion;
use crate::occurrence::Occurrence;
use crate::place::Place;
use crate::rank::{Ranker, clear_reading};
use crate::reading::{Element, Origin, Reading};
use crate::scene::Scene;
use crate::tag_sets::TagId;
use ibl::{Entry, Error};

use std::fmt;

/// The scratch memory for analysis on one thread, from [`Analyzer::worker`]. It keeps no word from call to call.
pub struct Worker {
    pub(crate) analyzer: Analyzer,
    pub(crate) gatherer: Gatherer,
    pub(crate) ranker: Ranker,
    /// The last answer, and after it readings that are kept for their memory.
    pub(crate) readings: Vec<Reading>,
    normal: String,
}

/// What has become of a token's candidates.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// The first is the one that is wanted.
    Clear,
    /// The ranker has them in order.
    Ranked,
}

impl Analyzer {
    /// Scratch memory for analysis on one thread.
    pub fn worker(&self) -> Worker {
        Worker {
            analyzer: self.clone(),
            gatherer: Gatherer::new(&self.setup),
            ranker: Ranker::default(),
            readings: Vec::new(),
            normal: String::new(),
        }
    }
}

impl Worker {
    /// How many tokens [`Self::look_ahead`] takes.
    pub(crate) const LOOK_AHEAD: usize = ibl::Worker::LOOK_AHEAD;

    /// Announces the next [`Self::LOOK_AHEAD`] tokens, in their order. That makes them faster, and changes no answer.
    pub(crate) fn look_ahead(&mut self, tokens: &[&str]) {
        let members = &self.analyzer.setup.members;
        for (worker, member) in self.gatherer.finder.workers.iter_mut().zip(members) {
            worker.look_ahead(&member.unfiltered.exact, tokens);
        }
    }

    /// The best `limit` readings of a token, best first. There is at least one, whatever the limit.
    ///
    /// Readings are in the order of their lemmas' scores, and those of one lemma in the order of their own.
    ///
    /// # Errors
    ///
    /// An archive is damaged, or an entry passes a limit.
    pub fn analyze(
        &mut self,
        token: &str,
        place: Place,
        limit: usize,
    ) -> Result<&[Reading], Error> {
        self.gather(token, place, Need::Readings, |_| false)?;
        let mut count = self.answer(token, limit.max(1))?;
        if count == 0 {
            self.gather(token, place, Need::Entries, |_| false)?;
            count = self.answer(token, limit.max(1))?;
        }
        Ok(&self.readings[..count])
    }

    /// The lemma of a token's best reading. This is faster than [`Self::analyze`].
    ///
    /// # Errors
    ///
    /// As for [`Self::analyze`].
    pub fn lemma<'w>(&'w mut self, token: &'w str, place: Place) -> Result<&'w str, Error> {
        if place == Place::Alone
            && let Some(row) = self.settled_row(token)
        {
            let setup = &*self.analyzer.setup;
            let lemma = setup
                .learnt()
                .ranking
                .as_ref()
                .map_or(Ok(token), |ranking| ranking.lemma(row));
            return lemma.map_err(|damage| setup.blame(damage.into()));
        }
        let mut best = self.best_lemma(token, place, Need::Lemmas)?;
        if best.is_none() {
            best = self.best_lemma(token, place, Need::Entries)?;
        }
        let found = &self.gatherer.finder.found;
        Ok(best.map_or(token, |best| found.lemma_of(&found.list[best], token)))
    }

    /// The row of the lemma that the corpus settles, if nothing can come before it or take it away.
    #[inline]
    fn settled_row(&mut self, token: &str) -> Option<u32> {
        let setup = &*self.analyzer.setup;
        let is_plain = setup.members.len() == 1 && !setup.has_filter && !setup.stack.hides_any();
        let ranking = setup.learnt().ranking.as_ref();
        let ranking = ranking.filter(|ranking| is_plain && ranking.has_forms())?;
        // The general way says where a section is damaged.
        self.gatherer.evidence.settle(ranking, token).ok()?
    }

    /// The lemma, the tag and the origin of a token's best reading, without the work for the rest of it.
    #[inline]
    pub(crate) fn best<'w>(
        &'w mut self,
        token: &'w str,
        place: Place,
    ) -> Result<(&'w str, &'w str, Origin), Error> {
        let mut best = self.best_reading(token, place, Need::Readings)?;
        if best.is_none() {
            best = self.best_reading(token, place, Need::Entries)?;
        }
        let Some((candidate, tag)) = best else {
            return Ok((token, "", Origin::Token));
        };
        let found = &self.gatherer.finder.found;
        let candidate = &found.list[candidate];
        Ok((
            found.lemma_of(candidate, token),
            found.tags.text(tag),
            candidate.origin,
        ))
    }

    /// Whether the last token had just one lemma to choose, so that the word before it did not matter.
    pub(crate) fn was_unambiguous(&self) -> bool {
        self.gatherer.finder.found.have_one_lemma()
    }

    /// Finds the candidates of a token, and ranks them unless `is_clear` says that they need no ranking.
    #[inline(always)]
    fn gather(
        &mut self,
        token: &str,
        place: Place,
        need: Need,
        is_clear: impl FnOnce(&Candidates) -> bool,
    ) -> Result<Outcome, Error> {
        let occurrence = Occurrence {
            token: ibl_syntax::nfc_in(token, &mut self.normal),
            place,
            held_out: None,
        };
        self.gatherer
            .gather(&self.analyzer.setup, occurrence, need)?;
        if is_clear(&self.gatherer.finder.found) {
            return Ok(Outcome::Clear);
        }
        rank(&mut self.ranker, &self.analyzer, &self.gatherer, occurrence);
        Ok(Outcome::Ranked)
    }

    /// A candidate with the best lemma. There is none if all are guesses whose words cannot be made.
    fn best_lemma(
        &mut self,
        token: &str,
        place: Place,
        need: Need,
    ) -> Result<Option<usize>, Error> {
        if self.gather(token, place, need, Candidates::have_one_lemma)? == Outcome::Clear {
            return Ok(Some(0));
        }
        for rank in 0..self.ranker.order.len() {
            let group = self.ranker.order[rank];
            let first = self.ranker.groups[group].first;
            let found = &self.gatherer.finder.found;
            let candidate = &found.list[first];
            let is_sure = candidate.model.is_none() || found.text(candidate.lemma) == token;
            if is_sure || self.complete_guesses(token, group, 1)? {
                return Ok(Some(first));
            }
        }
        Ok(None)
    }

    /// The same with the best tag.
    fn best_reading(
        &mut self,
        token: &str,
        place: Place,
        need: Need,
    ) -> Result<Option<(usize, TagId)>, Error> {
        let mut clear = None;
        self.gather(token, place, need, |found| {
            clear = clear_reading(found);
            clear.is_some()
        })?;
        if clear.is_some() {
            return Ok(clear);
        }
        for rank in 0..self.ranker.order.len() {
            self.read(token, rank, true)?;
            if let Some(best) = self.ranker.readings.first() {
                return Ok(Some((best.candidate, best.tag)));
            }
        }
        Ok(None)
    }

    /// Lets the ranker make the readings of the lemma that has a rank.
    #[inline]
    pub(crate) fn read(&mut self, token: &str, rank: usize, only_best: bool) -> Result<(), Error> {
        let group = self.ranker.order[rank];
        if self.ranker.groups[group].guess > 0.0 {
            self.complete_guesses(token, group, usize::MAX)?;
        }
        self.ranker
            .read(&self.gatherer.finder.found, group, only_best);
        Ok(())
    }

    /// Makes the words of a group's guesses, until `wanted` have entries. Gives whether any has.
    ///
    /// A token that is its own lemma keeps that even if no class has it.
    fn complete_guesses(
        &mut self,
        token: &str,
        group: usize,
        wanted: usize,
    ) -> Result<bool, Error> {
        let setup = &*self.analyzer.setup;
        let Gatherer {
            finder, guessing, ..
        } = &mut self.gatherer;
        let mut completed = 0;
        for at in self.ranker.members(group) {
            if completed < wanted && finder.found.list[at].model.is_some() {
                let draft = finder.found.list[at].clone();
                completed += usize::from(guessing.complete(setup, finder, &draft)?);
            }
        }
        let first = &finder.found.list[self.ranker.groups[group].first];
        if completed == 0 && first.model.is_some() && finder.found.text(first.lemma) == token {
            finder.found.add_bare(setup, token, Origin::Token);
        }
        self.ranker.adopt(&finder.found, group);
        Ok(completed > 0)
    }

    /// The best `limit` compounds and guesses for a word, whether or not it is listed. There may be none.
    #[doc(hidden)]
    pub fn guesses(&mut self, word: &str, limit: usize) -> Result<&[Reading], Error> {
        let setup = &*self.analyzer.setup;
        let token = ibl_syntax::nfc_in(word, &mut self.normal);
        self.gatherer.clear();

        if token.len() <= crate::setup::MAX_WORD {
            self.gatherer
                .add_unlisted(setup, token, Place::Alone, Completion::AtOnce)?;
        }
        let occurrence = Occurrence {
            token,
            place: Place::Alone,
            held_out: None,
        };
        rank(&mut self.ranker, &self.analyzer, &self.gatherer, occurrence);
        let count = self.answer(word, limit)?;
        Ok(&self.readings[..count])
    }

    /// The word that a guess or a compound would be if it were listed.
    #[doc(hidden)]
    pub fn new_word(&mut self, reading: &Reading) -> Result<Option<NewWord>, Error> {
        let members = &self.analyzer.setup.members;
        let Some(lexicon) = reading.lexicon().filter(|&place| place < members.len()) else {
            return Ok(None);
        };
        let worker = &mut self.gatherer.finder.workers[lexicon];
        entries::new_word(&members[lexicon], worker, &reading.handle, &reading.lemma)
    }

    /// Whether a lexicon lists `text`, as it is written or in another spelling.
    ///
    /// # Errors
    ///
    /// An archive is damaged.
    pub fn is_listed(&mut self, text: &str) -> Result<bool, Error> {
        let setup = &*self.analyzer.unfiltered;
        self.gatherer.clear();
        let text = ibl_syntax::nfc_in(text, &mut self.normal);
        self.gatherer.add_listed(setup, text, Place::Inside)?;
        Ok(!self.gatherer.finder.found.list.is_empty())
    }

    /// Whether some listed form starts with `text`, as it is written or in small letters.
    ///
    /// # Errors
    ///
    /// An archive is damaged.
    pub fn starts_listed(&mut self, text: &str) -> Result<bool, Error> {
        let setup = &*self.analyzer.setup;
        let text = ibl_syntax::nfc_in(text, &mut self.normal);
        let starts = |text: &str| {
            for member in &setup.members {
                if member.has_form_that_starts(text)? {
                    return Ok(true);
                }
            }
            Ok::<_, Error>(false)
        };
        Ok(starts(text)? || text.contains(char::is_uppercase) && starts(&lower(text))?)
    }

    /// The whole entry of one of this analyser's readings. A reading of the origin `token` has none.
    ///
    /// A reading from the corpus has the entry that suits it best, if any does, and that may have another lemma.
    ///
    /// # Errors
    ///
    /// As for [`Self::analyze`].
    pub fn entry(&mut self, reading: &Reading) -> Result<Option<Entry<'_>>, Error> {
        let setup = &*self.analyzer.setup;
        let Some(lexicon) = reading
            .lexicon()
            .filter(|&place| place < setup.members.len())
        else {
            return Ok(None);
        };
        let member = &setup.members[lexicon];
        let Some(queries) = &member.filtered else {
            return Ok(None);
        };
        let worker = &mut self.gatherer.finder.workers[lexicon];
        let Reading { handle, lemma, .. } = reading;
        let entries = entries::resolve(member, queries, worker, handle, lemma, Extent::Element)?;
        Ok(entries.and_then(|mut entries| entries.next()))
    }

    /// Every form of a reading's word with each of its tags, in the order of the word's extension.
    ///
    /// They have the origin, the score and the lemma of `reading`. No filter applies to them.
    ///
    /// # Errors
    ///
    /// As for [`Self::analyze`].
    pub fn forms(&mut self, reading: &Reading) -> Result<Vec<Reading>, Error> {
        let setup = &*self.analyzer.setup;
        let mut forms = Vec::new();
        let Some((lexicon, element)) = reading.handle.element else {
            return Ok(forms);
        };
        let Some(member) = setup.members.get(lexicon) else {
            return Ok(forms);
        };
        let worker = &mut self.gatherer.finder.workers[lexicon];
        let Reading { handle, lemma, .. } = reading;
        let queries = &member.unfiltered;
        let entries = entries::resolve(member, queries, worker, handle, lemma, Extent::Word)?;
        for entry in entries.into_iter().flatten() {
            member.each_form_and_tag(&entry, |form, tag| {
                let mut other = Reading {
                    form: form.into(),
                    lemma: lemma.clone(),
                    tag: tag.into(),
                    origin: reading.origin,
                    score: reading.score,
                    handle: handle.clone(),
                    ..Reading::default()
                };
                other.handle.key = form.into();
                other.handle.element = Some((lexicon, element.sibling(entry.position())));
                forms.push(other);
            })?;
        }
        Ok(forms)
    }
}

fn rank(ranker: &mut Ranker, analyzer: &Analyzer, gatherer: &Gatherer, occurrence: Occurrence<'_>) {
    let found = &gatherer.finder.found;
    ranker.group(found);
    if ranker.groups.len() > 1 {
        let scene = Scene::new(&analyzer.setup, gatherer, occurrence);
        ranker.score(&scene, &analyzer.weights);
    }
    ranker.sort(found);
}

impl Element {
    /// The element at `position` of the same word.
    fn sibling(self, position: ibl::Position) -> Self {
        match self {
            Element::Listed(own) => {
                // The entry of a compound does not know the word that it comes from.
                let [word, derivation, _] = own.to_numbers();
                let element = position.element().into();
                Element::Listed(ibl::Position::from_numbers([word, derivation, element]))
            }
            Element::Guessed {
                heading,
                fits_plans,
                example,
                ..
            } => Element::Guessed {
                heading,
                element: position.element(),
                fits_plans,
                example,
            },
        }
    }
}

impl fmt::Debug for Worker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Worker");
        fields
            .field("analyzer", &self.analyzer)
            .finish_non_exhaustive()
    }
}
