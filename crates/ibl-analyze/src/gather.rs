//! The candidates of a token, from the surest source to the least sure.

use crate::candidates::Candidate;
use crate::case::{
    Casing, has_letter, lower, push_with_initial, same_letters, starts_with_capital,
};
use crate::compound::Compounding;
use crate::corpus::{self, Evidence, HeldOut, Seen};
use crate::entries;
use crate::finder::Finder;
use crate::guess::Guessing;
use crate::reading::{Origin, Place};
use crate::setup::Setup;
use crate::variants::{self, Variants};
use crate::verbatim::is_verbatim;
use ibl::Error;

/// A token in NFC, and where it stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence<'o> {
    pub token: &'o str,
    pub place: Place,
    pub held_out: Option<HeldOut<'o>>,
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
    guessing: Guessing,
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
        }
    }

    /// Starts again.
    pub fn clear(&mut self) {
        self.finder.found.clear();
        self.cut_word = None;
    }

    /// Adds what the lexicons list for a token, in any spelling.
    #[inline]
    pub fn add_listed(&mut self, setup: &Setup, token: &str, place: Place) -> Result<(), Error> {
        self.variants.add(setup, &mut self.finder, token, place)
    }

    /// Finds at least one candidate. Without `wants_entries`, those of the corpus may lack theirs.
    #[inline]
    pub fn gather(
        &mut self,
        setup: &Setup,
        occurrence: Occurrence<'_>,
        wants_entries: bool,
    ) -> Result<(), Error> {
        let Occurrence { token, place, .. } = occurrence;
        self.clear();
        self.add_listed(setup, token, place)?;
        let is_word = token.len() <= crate::setup::MAX_WORD && has_letter(token);
        // No corpus says more about a number or a mark than that it is its own lemma.
        let key = if is_word { token } else { "" };
        let found = &mut self.finder.found;
        self.evidence
            .find(setup, found, key, occurrence.held_out)
            .map_err(|damage| setup.blame(damage.into()))?;
        let writing = corpus::writing(token, place);
        if self.evidence.unlisted(found, writing).next().is_some() {
            let attested: Vec<Seen> = self.evidence.unlisted(found, writing).collect();
            // Hidden readings are told by their tags.
            let needs_entries = wants_entries || setup.has_filter || setup.stack.hides_any();
            self.add_attested(setup, occurrence, &attested, needs_entries)?;
        }
        if self.finder.found.list.is_empty() {
            if is_word && !is_verbatim(token) {
                self.add_unlisted(setup, token, place)?;
            }
            self.add_token(setup, token);
        }
        Ok(())
    }

    /// Adds the lemmas that only the corpus gives. Each borrows the entry that suits it best.
    fn add_attested(
        &mut self,
        setup: &Setup,
        occurrence: Occurrence<'_>,
        attested: &[Seen],
        needs_entries: bool,
    ) -> Result<(), Error> {
        let listed = self.finder.found.list.len();

        if needs_entries && listed == 0 {
            self.add_unlisted(setup, occurrence.token, occurrence.place)?;
        }
        let found = &mut self.finder.found;
        let mut added = Vec::new();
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
            let candidates = found.list.iter();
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
        found.list.append(&mut added);
        Ok(())
    }

    /// Adds the compounds and the guesses for a token.
    pub fn add_unlisted(&mut self, setup: &Setup, token: &str, place: Place) -> Result<(), Error> {
        let mut respelt = variants::plain(setup, token);
        let word = respelt.as_deref().unwrap_or(token);
        let has_capital = starts_with_capital(word);
        if Casing::of(word) == Casing::Upper {
            let mut capitalised = String::new();
            push_with_initial(&lower(word), true, &mut capitalised);
            respelt = Some(capitalised);
        }
        let word = respelt.as_deref().unwrap_or(token);

        self.compounding.add(setup, &mut self.finder, word, place)?;
        if setup.has_filter {
            entries::keep_passing(setup, &mut self.finder)?;
        }
        self.add_guesses(setup, word, has_capital)?;
        self.cut_word = respelt;
        Ok(())
    }

    /// Adds the guesses for a word. One with a capital may also be a word without one.
    fn add_guesses(&mut self, setup: &Setup, word: &str, has_capital: bool) -> Result<(), Error> {
        self.guessing.add(setup, &mut self.finder, word, false)?;
        if has_capital {
            let mut small = String::new();
            push_with_initial(word, false, &mut small);
            self.guessing.add(setup, &mut self.finder, &small, true)?;
        }
        Ok(())
    }

    /// Adds the token as its own lemma, if nothing else was found, or if it may be a name that no class has.
    fn add_token(&mut self, setup: &Setup, token: &str) {
        let found = &mut self.finder.found;
        let is_own = |candidate: &Candidate| found.text(candidate.lemma) == token;
        let may_be_name = starts_with_capital(token) && !setup.has_filter;
        if found.list.is_empty() || may_be_name && !found.list.iter().any(is_own) {
            found.add_bare(setup, token, Origin::Token);
        }
    }
}
