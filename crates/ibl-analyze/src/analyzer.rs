//! The analyser, and its workers.

use crate::case::lower;
use crate::entries::{self, Extent, NewWord};
use crate::features::Features;
use crate::gather::{Gatherer, Occurrence};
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
        let setup = &*self.analyzer.setup;
        let occurrence = Occurrence {
            token: ibl_syntax::nfc_in(token, &mut self.normal),
            place,
            held_out: None,
        };
        self.gatherer.gather(setup, occurrence, true)?;
        rank(&mut self.ranker, &self.analyzer, &self.gatherer, occurrence);
        self.answer(token, limit.max(1))
    }

    /// The lemma of a token's best reading. This is faster than [`Self::analyze`].
    ///
    /// # Errors
    ///
    /// As for [`Self::analyze`].
    pub fn lemma<'w>(&'w mut self, token: &'w str, place: Place) -> Result<&'w str, Error> {
        let setup = &*self.analyzer.setup;
        let occurrence = Occurrence {
            token: ibl_syntax::nfc_in(token, &mut self.normal),
            place,
            held_out: None,
        };
        self.gatherer.gather(setup, occurrence, false)?;
        let mut best = 0;
        if !self.gatherer.finder.found.agree() {
            rank(&mut self.ranker, &self.analyzer, &self.gatherer, occurrence);
            best = self.ranker.groups[self.ranker.best_group(&self.gatherer.finder.found)].first;
        }
        let found = &self.gatherer.finder.found;
        Ok(match &found.list[best] {
            candidate if candidate.origin == Origin::Token => token,
            candidate => found.text(candidate.lemma),
        })
    }

    /// The best `limit` compounds and guesses for a word, whether or not it is listed. There may be none.
    #[doc(hidden)]
    pub fn guesses(&mut self, word: &str, limit: usize) -> Result<&[Reading], Error> {
        let setup = &*self.analyzer.setup;
        let token = ibl_syntax::nfc_in(word, &mut self.normal);
        self.gatherer.clear();
        self.gatherer.evidence = Default::default();
        if token.len() <= crate::setup::MAX_WORD {
            self.gatherer.add_unlisted(setup, token, Place::Alone)?;
        }
        let occurrence = Occurrence {
            token,
            place: Place::Alone,
            held_out: None,
        };
        rank(&mut self.ranker, &self.analyzer, &self.gatherer, occurrence);
        self.answer(word, limit)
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

    /// Turns the best `limit` of the ranked candidates into readings of `token`.
    fn answer(&mut self, token: &str, limit: usize) -> Result<&[Reading], Error> {
        let selects = self.analyzer.setup.selected > 0;
        if limit == 1 && !selects {
            self.ranker.keep_best(&self.gatherer.finder.found);
        } else {
            self.ranker.sort(&self.gatherer.finder.found);
        }
        let mut count = 0;
        for at in 0..self.ranker.readings.len() {
            let ranked = self.ranker.readings[at];
            // Further readings may add their scores to rows that are there.
            if count >= limit && !selects {
                break;
            }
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
        }
        Ok(&self.readings[..count.min(limit)])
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
