//! What a corpus says about a token: how often it had each lemma, and lemmas that the lexicon does not give it.

use crate::candidates::{Candidate, Candidates};
use crate::case::{push_lower, same_letters};
use crate::reading::{Origin, Place};
use crate::setup::Setup;
use crate::variants;
use ibl_format::ranking::{Attested, Occurrences, Ranking, Writing};

/// How a token is written, as a corpus counts it.
pub fn writing(token: &str, place: Place) -> Writing {
    match (crate::case::starts_with_capital(token), place) {
        (false, _) => Writing::Small,
        (true, Place::Inside) => Writing::Capital,
        (true, Place::First | Place::Alone) => Writing::Initial,
    }
}

/// One occurrence of the token that the counts are to be read without, so that the corpus can test itself.
#[derive(Clone, Copy, Debug)]
pub struct HeldOut<'h> {
    /// As the section `ranking` spells it.
    pub lemma: &'h str,
    /// How the occurrence was written.
    pub writing: Writing,
}

/// A lemma that the corpus gives the token.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seen {
    /// Its place among the lemmas of the form.
    row: u32,
    lemma: crate::candidates::Span,
    pub occurrences: Occurrences,
}

/// The corpus's lemmas for the present token.
#[derive(Debug, Default)]
pub(crate) struct Evidence {
    seen: Vec<Seen>,
    key: String,
}

impl Evidence {
    /// Looks a token up.
    #[inline]
    pub fn find(
        &mut self,
        setup: &Setup,
        found: &mut Candidates,
        token: &str,
        held_out: Option<HeldOut<'_>>,
    ) -> ibl_format::Result<()> {
        self.seen.clear();
        let Some(ranking) = setup.learnt().ranking.as_ref().filter(|r| r.has_forms()) else {
            return Ok(());
        };
        self.key.clear();
        push_lower(token, &mut self.key);
        let mut rows = ranking.lemmas_of(&self.key)?;
        if rows.is_empty() && found.list.is_empty() {
            rows = self.other_spelling(setup, ranking)?;
        }
        for row in rows {
            let Attested {
                lemma,
                mut occurrences,
            } = ranking.attested(row)?;
            if let Some(held_out) = held_out.filter(|held_out| held_out.lemma == lemma) {
                occurrences.remove_one(held_out.writing);
            }
            if occurrences.total() > 0 {
                let lemma = found.keep(lemma);
                self.seen.push(Seen {
                    row,
                    lemma,
                    occurrences,
                });
            }
        }
        Ok(())
    }

    fn other_spelling(
        &mut self,
        setup: &Setup,
        ranking: &Ranking<'_>,
    ) -> ibl_format::Result<std::ops::Range<u32>> {
        match variants::plain(setup, &self.key) {
            Some(plain) => ranking.lemmas_of(&plain),
            None => Ok(0..0),
        }
    }

    /// How often the token had a lemma. A lemma in another case counts if no candidate is spelt as the corpus has it.
    #[inline]
    pub fn occurrences(&self, found: &Candidates, lemma: &str) -> Occurrences {
        let mut sum = Occurrences::default();
        for seen in &self.seen {
            let attested = found.text(seen.lemma);
            let is_spelt = |candidate: &Candidate| found.text(candidate.lemma) == attested;
            if attested == lemma
                || same_letters(attested, lemma) && !found.list.iter().any(is_spelt)
            {
                sum.add(seen.occurrences);
            }
        }
        sum
    }

    /// The lemmas that are worth a reading of their own.
    ///
    /// Those are the ones that no candidate has, and that were seen with a capital or without one as the token is.
    pub fn unlisted<'e>(
        &'e self,
        found: &'e Candidates,
        writing: Writing,
    ) -> impl Iterator<Item = Seen> + 'e {
        self.seen.iter().copied().filter(move |seen| {
            let lemma = found.text(seen.lemma);
            let has = |candidate: &Candidate| same_letters(found.text(candidate.lemma), lemma);
            let fits = seen.occurrences.compatible(writing) > 0 || found.list.is_empty();
            fits && !found.list.iter().any(has)
        })
    }
}

impl Seen {
    pub fn lemma<'c>(&self, found: &'c Candidates) -> &'c str {
        found.text(self.lemma)
    }

    /// The tag that the lexicon would most likely give this reading.
    pub fn tag<'s>(&self, setup: &'s Setup) -> ibl_format::Result<&'s str> {
        match &setup.learnt().ranking {
            Some(ranking) => ranking.borrowed_tag(self.row),
            None => Ok(""),
        }
    }

    /// Its candidate, with the entry of `lender` if there is one.
    pub fn candidate(&self, setup: &Setup, lender: Option<Candidate>) -> Candidate {
        Candidate {
            lemma: self.lemma,
            origin: Origin::Corpus,
            recased: false,
            evidence: 0.0,
            ..lender.unwrap_or(Candidate {
                lexicon: setup.base(),
                ..Candidate::default()
            })
        }
    }
}
