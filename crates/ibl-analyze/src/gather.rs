//! The candidates of a token, from the surest source to the least sure.

use crate::candidates::Candidate;
use crate::case::{Casing, Lettering, lower, push_with_initial, same_letters, starts_with_capital};
use crate::compound::Compounding;
use crate::corpus::{self, Evidence, Seen};
use crate::entries;
use crate::finder::Finder;
use crate::guess::{Completion, Guessing};
use crate::occurrence::Occurrence;
use crate::place::Place;
use crate::reading::Origin;
use crate::setup::Setup;
use crate::variants::{self, Variants};
use crate::verbatim::is_verbatim;
use ibl::Error;
use smallvec::SmallVec;

/// How much a caller needs of the candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// Their lemmas. Those of the corpus may lack their entries, and guesses are not complete.
    Lemmas,
    /// The same with the entries for the corpus.
    Readings,
    /// The entries of all.
    Entries,
}

/// One thread's memory for finding candidates.
#[derive(Debug)]
pub(crate) struct Gatherer {
    pub finder: Finder,
    pub evidence: Evidence,
    pub compounding: Compounding,
    /// The word that was cut into constituents, if the token is not spelt so.
    pub cut_word: Option<String>,
    variants: Variants,
    pub guessing: Guessing,
    /// An unlisted word without its capital.
    small: String,
}

impl Gatherer {
    pub fn new(setup: &Setup) -> Self {
        Gatherer {
            finder: Finder::new(setup),
            evidence: Evidence::default(),
            compounding: Compounding::default(),
            cut_word: None,
            variants: Variants::default(),
            guessing: Guessing::default(),
            small: String::new(),
        }
    }

    /// Starts again.
    #[inline]
    pub fn clear(&mut self) {
        self.evidence.clear();
        self.finder.found.clear();
        self.cut_word = None;
    }

    /// Adds what the lexicons list for a token, in any spelling. Gives the token's own lettering.
    #[inline]
    pub fn add_listed(
        &mut self,
        setup: &Setup,
        token: &str,
        place: Place,
    ) -> Result<Lettering, Error> {
        let lettering = Lettering::of(token);
        self.variants
            .add(setup, &mut self.finder, (token, lettering), place)?;
        Ok(lettering)
    }

    /// Finds at least one candidate.
    pub fn gather(
        &mut self,
        setup: &Setup,
        occurrence: Occurrence<'_>,
        mut need: Need,
    ) -> Result<(), Error> {
        let Occurrence { token, place, .. } = occurrence;
        // Filters and hidden readings are about entries.
        if setup.has_filter || setup.stack.hides_any() {
            need = Need::Entries;
        }
        self.clear();
        let lettering = self.add_listed(setup, token, place)?;
        let is_word = token.len() <= crate::setup::MAX_WORD && lettering.has_letter();
        // No corpus says more about a number or a mark than that it is its own lemma.
        if is_word {
            let found = &mut self.finder.found;
            self.evidence
                .find(setup, found, occurrence, lettering)
                .map_err(|damage| setup.blame(damage.into()))?;
            if self.evidence.has_other_lemmas(found) {
                self.add_attested(setup, occurrence, need)?;
            }
        }
        if self.finder.found.list.is_empty() {
            if is_word && !is_verbatim(token) {
                let completion = if need == Need::Entries {
                    Completion::AtOnce
                } else {
                    Completion::OnDemand
                };
                self.add_unlisted(setup, token, place, completion)?;
            }
            self.add_token(setup, token);
        }
        Ok(())
    }

    /// Adds the lemmas that only the corpus gives. Each borrows the entry that suits it best.
    #[inline(never)]
    fn add_attested(
        &mut self,
        setup: &Setup,
        occurrence: Occurrence<'_>,
        need: Need,
    ) -> Result<(), Error> {
        let writing = corpus::writing(occurrence.token, occurrence.place);
        let attested = self.evidence.unlisted(&self.finder.found, writing);
        let attested: &[Seen] = &attested.collect::<SmallVec<[_; 4]>>();
        if attested.is_empty() {
            return Ok(());
        }
        let listed = self.finder.found.list.len();

        if need != Need::Lemmas && listed == 0 {
            self.add_lenders(setup, occurrence, attested)?;
        }
        let found = &mut self.finder.found;
        let mut added = SmallVec::<[_; 2]>::new();
        for seen in attested {
            let tag = seen
                .tag(setup)
                .map_err(|damage| setup.blame(damage.into()))?;
            let has_tag = |candidate: &&Candidate| {
                let mut tags = found.tags_of(candidate).iter();
                tags.any(|&own| found.tags.text(own) == tag)
            };
            let has_lemma = |candidate: &&Candidate| {
                same_letters(found.text(candidate.lemma), seen.lemma(found))
            };
            let candidates = found
                .list
                .iter()
                .filter(|candidate| candidate.model.is_none());
            let mut by_tag = candidates
                .clone()
                .filter(has_tag)
                .filter(|c| listed > 0 || has_lemma(c));
            let by_tag = by_tag.next().cloned();
            let keeps_tags = by_tag.is_none();
            let lender = by_tag.or_else(|| candidates.clone().find(has_lemma).cloned());
            let has_entry = lender.is_some();
            let mut candidate = seen.candidate(setup, lender);
            if !has_entry || !keeps_tags {
                candidate.tags = found.tags.only(setup, if has_entry { tag } else { "" });
            }
            let tag = found
                .tags_of(&candidate)
                .first()
                .map(|&tag| found.tags.text(tag));
            let is_hidden = setup.stack.hides(occurrence.token, seen.lemma(found), tag);
            if !is_hidden && (has_entry || !setup.has_filter) {
                added.push(candidate);
            }
        }
        found.list.truncate(listed);
        found.list.extend(added);
        Ok(())
    }

    /// Adds the compounds and the guesses that may lend their entries to the lemmas of the corpus.
    fn add_lenders(
        &mut self,
        setup: &Setup,
        occurrence: Occurrence<'_>,
        attested: &[Seen],
    ) -> Result<(), Error> {
        let Occurrence { token, place, .. } = occurrence;
        if setup.has_filter {
            return self.add_unlisted(setup, token, place, Completion::AtOnce);
        }
        self.add_unlisted(setup, token, place, Completion::OnDemand)?;
        for at in 0..self.finder.found.list.len() {
            let found = &self.finder.found;
            let draft = found.list[at].clone();
            let is_attested =
                |seen: &Seen| same_letters(found.text(draft.lemma), seen.lemma(found));
            if draft.model.is_some() && attested.iter().any(is_attested) {
                self.guessing.complete(setup, &mut self.finder, &draft)?;
            }
        }
        Ok(())
    }

    /// Adds the compounds and the guesses for a token.
    #[inline(never)]
    pub fn add_unlisted(
        &mut self,
        setup: &Setup,
        token: &str,
        place: Place,
        completion: Completion,
    ) -> Result<(), Error> {
        let mut respelt = variants::plain(setup, token);
        let word = respelt.as_deref().unwrap_or(token);
        let has_capital = starts_with_capital(word);
        let is_upper = Lettering::of(word).casing() == Casing::Upper;
        if is_upper {
            let mut capitalised = String::new();
            push_with_initial(&lower(word), true, &mut capitalised);
            respelt = Some(capitalised);
        }
        let word = respelt.as_deref().unwrap_or(token);

        self.compounding.add(setup, &mut self.finder, word, place)?;
        if setup.has_filter {
            entries::keep_passing(setup, &mut self.finder)?;
        }
        self.guessing.start(setup, word)?;
        self.guessing
            .add(setup, &mut self.finder, word, false, completion)?;
        // A word with a capital may also be a word without one. Where many words have one, it takes a reason to doubt it.
        let is_in_doubt = is_upper || place == Place::First || setup.has_filter;
        if has_capital && (is_in_doubt || setup.trust_in_small_words > 0.0) {
            self.small.clear();
            push_with_initial(word, false, &mut self.small);
            self.guessing
                .add(setup, &mut self.finder, &self.small, true, completion)?;
        }
        self.cut_word = respelt;
        Ok(())
    }

    /// Adds the token as its own lemma, if nothing else was found, or if it may be a name that no class has.
    fn add_token(&mut self, setup: &Setup, token: &str) {
        let found = &mut self.finder.found;
        let is_own = |candidate: &Candidate| found.bytes(candidate.lemma) == token.as_bytes();
        let may_be_name = || starts_with_capital(token) && !setup.has_filter;
        if found.list.is_empty() || may_be_name() && !found.list.iter().any(is_own) {
            found.add_bare(setup, token, Origin::Token);
        }
    }
}
