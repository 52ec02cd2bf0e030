//! The analyser, and its workers.

use crate::case::lower;
use crate::entries::{self, Extent, NewWord};
use crate::features::Features;
use crate::gather::{Gatherer, Need, Occurrence};
use crate::guess::Completion;
use crate::member::Selected;
use crate::rank::{Ranked, Ranker, Scene};
use crate::reading::{Element, Origin, Place, Reading};
use crate::setup::Setup;
use crate::stack::Stack;
use ibl::{Entry, Error};
use std::fmt;
use std::sync::Arc;

/// Says what the tokens of real text most likely are. It is immutable, `Send + Sync`, and cheap to clone.
#[derive(Clone)]
pub struct Analyzer {
    pub(crate) setup: Arc<Setup>,
    /// The same without filters, which must not change where tokens end.
    unfiltered: Arc<Setup>,
    weights: Features,
}

impl Analyzer {
    /// An analyser for a [`Lexicon`](ibl::Lexicon) or a [`Stack`] of them. It copies nothing from the archives.
    ///
    /// # Errors
    ///
    /// An archive is damaged.
    pub fn new(stack: impl Into<Stack>) -> Result<Self, Error> {
        let setup = Arc::new(Setup::new(stack.into())?);
        Ok(Analyzer {
            weights: Features::weights(setup.learnt().ranking.as_ref()),
            unfiltered: setup.clone(),
            setup,
        })
    }

    /// Takes only the readings whose entries fit a description, as [`ibl::Query::filter`] does.
    ///
    /// A token that has no such reading is guessed among the classes that fit. A lexicon above the base whose types
    /// the description does not fit gives no reading.
    ///
    /// # Errors
    ///
    /// The description has a syntax error, or does not fit the types of the base.
    pub fn filter(mut self, description: &str) -> Result<Self, Error> {
        let setup = Arc::make_mut(&mut self.setup);
        let base = setup.base();
        for (place, member) in setup.members.iter_mut().enumerate() {
            let filtered = member.filter(description);
            if place == base {
                filtered?;
            }
        }
        setup.has_filter = true;
        Ok(self)
    }

    /// Fills [`Reading::values`] with the values at these paths. A reading is then one row of them.
    ///
    /// # Errors
    ///
    /// No lexicon of the stack has an atom or a string at one of the paths.
    pub fn select(mut self, paths: &[impl AsRef<str>]) -> Result<Self, Error> {
        let paths: Vec<&str> = paths.iter().map(AsRef::as_ref).collect();
        let setup = Arc::make_mut(&mut self.setup);
        for path in &paths {
            let lexicons = setup.stack.lexicons();
            if !lexicons.iter().any(|lexicon| lexicon.path(path).is_ok()) {
                setup.stack.base().path(path)?;
            }
        }
        for member in &mut setup.members {
            member.select(&paths)?;
        }
        setup.selected = paths.len();
        Ok(self)
    }

    /// The lexicons that it looks words up in.
    pub fn stack(&self) -> &Stack {
        &self.setup.stack
    }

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

/// The scratch memory for analysis on one thread, from [`Analyzer::worker`]. It keeps no word from call to call.
pub struct Worker {
    pub(crate) analyzer: Analyzer,
    pub(crate) gatherer: Gatherer,
    pub(crate) ranker: Ranker,
    /// The last answer, and after it readings that are kept for their memory.
    readings: Vec<Reading>,
    normal: String,
}

impl Worker {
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
        self.gather(token, place, Need::Readings)?;
        let mut count = self.answer(token, limit.max(1))?;
        if count == 0 {
            self.gather(token, place, Need::Entries)?;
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
        let mut best = self.best_candidate(token, place, Need::Lemmas)?;
        if best.is_none() {
            best = self.best_candidate(token, place, Need::Entries)?;
        }
        let found = &self.gatherer.finder.found;
        Ok(match best.map(|best| &found.list[best]) {
            Some(candidate) if candidate.origin != Origin::Token => found.text(candidate.lemma),
            _ => token,
        })
    }

    /// Finds and ranks the candidates of a token.
    #[inline]
    fn gather(&mut self, token: &str, place: Place, need: Need) -> Result<(), Error> {
        let occurrence = Occurrence {
            token: ibl_syntax::nfc_in(token, &mut self.normal),
            place,
            held_out: None,
        };
        self.gatherer
            .gather(&self.analyzer.setup, occurrence, need)?;
        if need != Need::Lemmas || !self.gatherer.finder.found.are_settled() {
            rank(&mut self.ranker, &self.analyzer, &self.gatherer, occurrence);
        }
        Ok(())
    }

    /// A candidate with the best lemma. There is none if all are guesses whose words cannot be made.
    #[inline]
    fn best_candidate(
        &mut self,
        token: &str,
        place: Place,
        need: Need,
    ) -> Result<Option<usize>, Error> {
        self.ranker.order.clear();
        self.gather(token, place, need)?;
        if self.ranker.order.is_empty() {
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
        self.gatherer.evidence = Default::default();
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

    /// Turns the best `limit` of the ranked candidates into readings of `token`, and gives how many there are.
    fn answer(&mut self, token: &str, limit: usize) -> Result<usize, Error> {
        let selects = self.analyzer.setup.selected > 0;
        let mut count = 0;
        for rank in 0..self.ranker.order.len() {
            let group = self.ranker.order[rank];
            self.complete_guesses(token, group, usize::MAX)?;
            let only_best = limit == 1 && !selects;
            self.ranker
                .read(&self.gatherer.finder.found, group, only_best);
            for at in 0..self.ranker.readings.len() {
                let ranked = self.ranker.readings[at];
                // The token itself is a reading only for want of a better one.
                if count > 0
                    && self.gatherer.finder.found.list[ranked.candidate].origin == Origin::Token
                {
                    continue;
                }
                self.fill(count, token, ranked);
                count = if selects {
                    self.add_rows(count)?
                } else {
                    count + 1
                };
                // Further readings may add their scores to rows that are there.
                if count >= limit && !selects {
                    return Ok(limit);
                }
            }
        }
        Ok(count.min(limit))
    }

    fn fill(&mut self, at: usize, token: &str, ranked: Ranked) {
        if at == self.readings.len() {
            self.readings.push(Reading::default());
        }
        let found = &self.gatherer.finder.found;
        let candidate = &found.list[ranked.candidate];
        let lemma = match candidate.origin {
            Origin::Token => token,
            _ => found.text(candidate.lemma),
        };
        let reading = &mut self.readings[at];
        token.clone_into(&mut reading.form);
        lemma.clone_into(&mut reading.lemma);
        found.tags.text(ranked.tag).clone_into(&mut reading.tag);
        reading.origin = candidate.origin;
        reading.score = ranked.score;
        reading.values.clear();
        reading.handle.set(found, candidate);
        reading.constituents.clear();
        if candidate.origin == Origin::Compound {
            let ranges = &found.constituents[candidate.constituents.clone()];
            let word = self.gatherer.cut_word.as_deref();
            reading.constituents.extend(ranges.iter().map(|range| {
                crate::variants::offset_in(token, word, range.start)
                    ..crate::variants::offset_in(token, word, range.end)
            }));
        }
    }

    /// Replaces the reading at `at`, which is the last, by its rows. Gives the new number of readings.
    fn add_rows(&mut self, at: usize) -> Result<usize, Error> {
        let setup = &*self.analyzer.setup;
        let reading = self.readings[at].clone();
        let lexicon = reading.lexicon().unwrap_or(setup.base());
        let member = &setup.members[lexicon];
        let is_own_entry = matches!(reading.origin, Origin::Listed | Origin::Variant);
        let row = |cells: &[Option<&str>]| -> Vec<Option<String>> {
            let cell = |column: usize| cells.get(column).copied().flatten();
            let value = |selected: &Selected| match *selected {
                Selected::Lemma => Some(reading.lemma()),
                Selected::Form(column) if is_own_entry => cell(column),
                Selected::Form(_) => Some(reading.form()),
                Selected::Column(column) => cell(column),
                Selected::Missing => None,
            };
            let values = member.selected.iter().map(value);
            values.map(|value| value.map(String::from)).collect()
        };
        let mut rows = Vec::new();
        if let Some(queries) = &member.filtered {
            let worker = &mut self.gatherer.finder.workers[lexicon];
            let Reading { handle, lemma, .. } = &reading;
            let entries =
                entries::resolve(member, queries, worker, handle, lemma, Extent::Element)?;
            for entry in entries.into_iter().flatten() {
                member.each_row(&entry, &reading.tag, |cells| rows.push(row(cells)))?;
            }
        }
        if rows.is_empty() {
            rows.push(row(&[]));
        }

        let score = reading.score / rows.len() as f32;
        self.readings.truncate(at);
        for values in rows {
            // The rows of one lemma follow each other, so equal ones are seldom far apart.
            let mut recent = self.readings.iter_mut().rev().take(1024);
            match recent.find(|known| known.values == values) {
                Some(known) => known.score += score,
                None => self.readings.push(Reading {
                    values,
                    score,
                    ..reading.clone()
                }),
            }
        }
        Ok(self.readings.len())
    }
}

fn rank(ranker: &mut Ranker, analyzer: &Analyzer, gatherer: &Gatherer, occurrence: Occurrence<'_>) {
    let found = &gatherer.finder.found;
    ranker.group(found);
    let scene = Scene {
        setup: &analyzer.setup,
        found,
        evidence: &gatherer.evidence,
        occurrence,
    };
    ranker.score(scene, &analyzer.weights);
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

impl fmt::Debug for Analyzer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Analyzer");
        fields.field("stack", self.stack()).finish_non_exhaustive()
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
